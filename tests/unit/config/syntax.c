#include <uchar.h>

#include "support.h"

#define BOM "\xEF\xBB\xBF"
#define NBSP "\xC2\xA0"
#define PAGE FRONT "[page front/p]\n"
#define LOGIN FRONT "[mqtt]\nusername = u\n"

static void assert_is_front(const struct layout *layout)
{
    assert_int_equal(layout->chip_count, 1);
    assert_string_equal(layout->chips[0].name, "front");
    assert_string_equal(segpanel_model_name(layout->chips[0].config.model), "zlg72128");
    assert_string_equal(layout->chips[0].config.device, "/dev/i2c-1");
}

static void every_way_of_typing_gives_the_same_chip(void **state)
{
    (void)state;
    static const char *const forms[] = {
        BOM FRONT,
        BOM BOM FRONT,
        "# one file\n" BOM "# joined to another\n" FRONT,
        "[chip front]\r\nmodel = zlg72128\r\ndevice = /dev/i2c-1\r\n",
        "[chip front]\rmodel = zlg72128\rdevice = /dev/i2c-1",
        "  [ chip \t front ]\n    model = zlg72128\n\tdevice = /dev/i2c-1 \t\n\n \n",
        "[chip front]\n\v\n\vmodel\v= zlg72128\n\f\ndevice = /dev/i2c-1\n\v# a\n",
        "[CHIP front]\nMODEL=ZLG72128\nDevice: /dev/i2c-1\n",
        "[chip front] # a [b]\nmodel = zlg72128 ; c = d\ndevice = /dev/i2c-1\t#e\n;f\n",
        "[chip front]\nmodel = \"zlg72128\" # \"a\"\ndevice = '/dev/i2c-1'\n",
        "[chip front]\nmodel = “zlg72128”\ndevice = ‘/dev/i2c-1’\n",
        "[chip front]\nmodel = „zlg72128“\ndevice = ”/dev/i2c-1\"\n",
        "[chip" NBSP "front]\n" NBSP "model" NBSP "=" NBSP "zlg72128" NBSP "# a\n"
        "\u3000device = /dev/i2c-1\u200B\n",
        "# caf\xE9 \xCA\xFD\n[chip front] ; \xB0\nmodel = zlg72128 # \xB0\ndevice = /dev/i2c-1",
    };
    for (size_t i = 0; i < ARRAY_LENGTH(forms); i++)
        assert_is_front(parse(forms[i]));
}

static void utf16_is_read_in_either_order_with_or_without_a_mark(void **state)
{
    (void)state;
    static const char16_t text[] = u"\uFEFF# 数码管\r\n" PAGE "text = 21°\U0001F321\r\n";
    for (unsigned form = 0; form < 4; form++) {
        char bytes[sizeof text];
        size_t length = 0;
        for (const char16_t *unit = text + form / 2; *unit; unit++, length += 2) {
            bytes[length + form % 2] = (char)(*unit & 0xFF);
            bytes[length + 1 - form % 2] = (char)(*unit >> 8);
        }
        const struct layout *layout = parse_bytes(bytes, length);
        assert_is_front(layout);
        assert_string_equal(layout->panels[0].pages[0].text, "21°\U0001F321");
        assert_bytes_refused(bytes, length - 5, 6, "not UTF-8");
    }
}

static void what_is_not_text_is_named(void **state)
{
    (void)state;
    static const char utf32[] = "\xFF\xFE\0\0[\0\0\0";
    static const char cut_short[] = FRONT "\0\0\0\0";
    assert_bytes_refused(utf32, sizeof utf32 - 1, 1, "UTF-32; save the file as UTF-8");
    assert_bytes_refused(cut_short, sizeof cut_short - 1, 4, "NUL");
    assert_refused(PAGE "text = 21\xB0", 5, "save the file as UTF-8");
    assert_refused(PAGE "text = a\033[0m", 5, "control character");
    assert_refused("[chip k\xFC]", 1, "save the file as UTF-8");
}

static void long_lines_are_whole(void **state)
{
    (void)state;
    char *text = xasprintf("#%0*d = 1\n" LOGIN "password%*s= %0*d\n", 5000, 0, 300, "", 3000, 7);
    const char *password = parse(text)->broker.password;
    assert_int_equal(strlen(password), 3000);
    assert_string_equal(password + 2998, "07");
    free(text);

    text = xasprintf("[chip n%063d]\nmodel = zlg7290\ndevice = /dev/i2c-1\n", 7);
    assert_string_equal(parse(text)->chips[0].name + 62, "07");
    free(text);
}

static void assert_password(const char *written, const char *meant)
{
    char *text = xasprintf(LOGIN "password =%s\n", written);
    assert_string_equal(parse(text)->broker.password, meant);
    free(text);
}

static void passwords_are_exact(void **state)
{
    (void)state;
    assert_password(" a;b#c", "a;b#c");
    assert_password("#a", "#a");
    assert_password(" correct  horse ", "correct  horse");
    assert_password(" a=b:c\\n\"", "a=b:c\\n\"");
    assert_password(" \"a ;b #c \"  # \"old\"", "a ;b #c ");
    assert_password(" \"a\"#b\"", "a\"#b");
    assert_password(" '\"a\"'", "\"a\"");
    assert_password(" \"a" NBSP "b\"", "a" NBSP "b");
}

static void a_doubtful_password_is_refused_and_never_repeated(void **state)
{
    (void)state;
    static const struct refusal refusals[] = {
        {"password = " SECRET " ;x", 1, "put quotes round the password"},
        {"password = " SECRET " #x", 1, "put quotes round the password"},
        {"password = " SECRET " #1", 1, "put quotes round the password"},
        {"password =  #" SECRET, 1, "in quotes if it starts with '#'"},
        {"password = #" SECRET, 1, "put quotes round the password"},
        {"password = " SECRET NBSP "x", 1, "unusual space"},
        {"password = \"" SECRET, 1, "does not end with one"},
        {"password = \"a\"" SECRET, 1, "does not end with one"},
        {"password = " SECRET "\xE9", 1, "not UTF-8"},
        {"password " SECRET, 1, "expected 'key = value'"},
        {"password " SECRET "==", 1, "unknown key in [mqtt]"},
        {"password = a\n  " SECRET, 2, "cannot continue"},
        {"password = a\n" SECRET "=", 2, "unknown key in [mqtt]"},
        {"pasword = " SECRET, 1, "did you mean 'password'?"},
        {"password = a\npassword = " SECRET, 2, "duplicate of line 6"},
        {"host = mqtt://u:" SECRET "@broker", 1, "only a host name"},
        {"port = 1 password = " SECRET, 1, "whole number"},
        {"[daemon]\npassword = " SECRET, 2, "unknown key 'password' in [daemon]"},
        {"[daemon]\npassword-" SECRET ":", 2, "unknown key in [daemon]"},
        {"[daemon]\nnode = a password = " SECRET, 2, "unfit"},
        {"[mqtt password = " SECRET "]", 1, "takes no name"},
        {"[daemon] password = " SECRET, 1, "line to itself"},
    };
    assert_all_refused(LOGIN, refusals);
    assert_refused("password = " SECRET, 1, "before any section");
}

static void text_keeps_what_was_meant(void **state)
{
    (void)state;
    assert_string_equal(parse(PAGE "text = Room  # lobby")->panels[0].pages[0].text, "Room");
    assert_string_equal(parse(PAGE "text = \"Room #1\"")->panels[0].pages[0].text, "Room #1");
    assert_string_equal(parse(PAGE "text = it's" NBSP "6\"")->panels[0].pages[0].text, "it's 6\"");
    assert_string_equal(parse(PAGE "text = ''")->panels[0].pages[0].text, "");
    assert_refused(PAGE "text = Room #1", 5, "put quotes round the value");
}

static void a_comment_after_any_value_changes_nothing(void **state)
{
    (void)state;
    static const char *const comments[] = {" # a", "  # it's \"a\"", "  #a",
                                           "\t;a", " ; 1",           "  #1"};
    for (size_t i = 0; i < ARRAY_LENGTH(comments); i++) {
        const char *c = comments[i];
        char *text = xasprintf(
            LOGIN "password = p w%s\n[page front/p]\ntext = Hi%s\nprefix = ' '%s", c, c, c);
        const struct layout *layout = parse(text);
        assert_string_equal(layout->broker.password, "p w");
        assert_string_equal(layout->panels[0].pages[0].text, "Hi");
        assert_string_equal(layout->panels[0].pages[0].prefix, " ");
        free(text);
    }
}

static void a_tight_comment_is_one_where_it_could_be_nothing_else(void **state)
{
    (void)state;
    const struct layout *layout =
        parse(PAGE "topic = a/b #2nd floor\njson = t #1\nsuffix = °C #celsius\n"
                   "[page front/c]\nclock = %H:%M #24h\n"
                   "[mqtt]\nusername = u #admin\npassword_file = /p ;secret");
    const struct page_layout *pages = layout->panels[0].pages;
    assert_string_equal(pages[0].value->topic, "a/b");
    assert_string_equal(pages[0].value->json_path, "t");
    assert_string_equal(pages[0].suffix, "°C");
    assert_string_equal(pages[1].text, "%H:%M");
    assert_string_equal(layout->broker.username, "u");
    assert_string_equal(layout->broker.password_file, "/p");
}

static void mistakes_name_their_line_and_fix(void **state)
{
    (void)state;
    static const struct refusal refusals[] = {
        {"adress = 0x30", 1, "unknown key 'adress' in [chip]; did you mean 'address'?"},
        {"key-int = GPIO4", 1, "did you mean 'key_int'?"},
        {"key int = GPIO4", 1, "did you mean 'key_int'?"},
        {"colour = red", 1,
         "unknown key 'colour' in [chip], which takes board, model, bus, device"},
        {"colour = red", 1, "segments or dots"},
        {"\r\n\r\rMODEL = zlg7290", 4, "duplicate of line 2"},
        {"[chip FRONT]", 1, "duplicate of line 1"},
        {"[mqtt]\n[mqtt]", 2, "duplicate of line 4"},
        {"[pannel a]", 1, "unknown section [pannel]; did you mean 'panel'?"},
        {"[display]", 1,
         "use daemon, mqtt, homeassistant, chip, panel, page, entry, led, key, value or rule"},
        {"[panel]", 1, "write [panel NAME]"},
        {"[panel a", 1, "ends with ']'"},
        {"[panel a]\nleds.alarm = front:1.a", 2, "did you mean 'led.NAME'?"},
        {"[panel a]\nkey_ok = front:k1", 2, "did you mean 'key.NAME'?"},
        {"stray\n[bad]", 1, "expected 'key = value'"},
        {"key_int =", 1, "has no value"},
        {"key_int = # later", 1, "has only a comment"},
        {"key_int = GPIO4;irq", 1, "start a comment with a space and '#'"},
        {"key_int = \"GPIO4  # irq\"", 1, "a comment is inside the quotes"},
        {"segments = 'a b c d e f g ; x'", 1, "a comment is inside the quotes"},
        {"[daemon]\nstate_dir = '/var/x # y'", 2, "a comment is inside the quotes"},
        {"key_int = GPIO4 // irq", 1, "start a comment with a space and '#'"},
        {"[panel a]\ndigits = front:0–3", 2, "U+2013 is not plain ASCII"},
    };
    assert_all_refused(FRONT, refusals);
    assert_refused("[chip a]\nmodle = zlg7290", 2, "did you mean 'model'?");
    assert_refused("", 1, "no chip is described; add");
}

static int64_t refresh_of(const char *written)
{
    char *text = xasprintf(FRONT "refresh = %s", written);
    int64_t refresh = parse(text)->chips[0].refresh;
    free(text);
    return refresh;
}

static void durations_have_units_and_bounds(void **state)
{
    (void)state;
    assert_int_equal(refresh_of("50ms"), 50000);
    assert_int_equal(refresh_of("60000us"), 60000);
    assert_int_equal(refresh_of("1.1 S"), 1100000);
    assert_int_equal(refresh_of(".5s"), 500000);
    assert_int_equal(refresh_of("2m"), 120000000);
    assert_int_equal(refresh_of("2min"), 120000000);
    assert_int_equal(refresh_of("2h"), 7200000000);
    assert_int_equal(refresh_of("1d"), 86400000000);
    static const struct refusal refusals[] = {
        {"refresh = 5", 1, "needs a unit, as in 5s or 5ms"},
        {"refresh = 0", 1, "from 50ms to 1d"},
        {"refresh = 49ms", 1, "from 50ms to 1d"},
        {"refresh = 99999999999999999999999d", 1, "from 50ms to 1d"},
        {"refresh = -5s", 1, "a number and one unit"},
        {"refresh = 1,5s", 1, "a number and one unit"},
        {"refresh = 1m30s", 1, "a number and one unit"},
        {"refresh = s", 1, "a number and one unit"},
    };
    assert_all_refused(FRONT, refusals);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_way_of_typing_gives_the_same_chip),
        cmocka_unit_test(utf16_is_read_in_either_order_with_or_without_a_mark),
        cmocka_unit_test(what_is_not_text_is_named),
        cmocka_unit_test(long_lines_are_whole),
        cmocka_unit_test(passwords_are_exact),
        cmocka_unit_test(a_doubtful_password_is_refused_and_never_repeated),
        cmocka_unit_test(text_keeps_what_was_meant),
        cmocka_unit_test(a_comment_after_any_value_changes_nothing),
        cmocka_unit_test(a_tight_comment_is_one_where_it_could_be_nothing_else),
        cmocka_unit_test(mistakes_name_their_line_and_fix),
        cmocka_unit_test(durations_have_units_and_bounds),
    };
    return cmocka_run_group_tests(tests, NULL, forget_layout);
}
