#include "fixture.h"

#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void names_addresses_and_selects_are_taken_once(void **state)
{
    (void)state;
    attach("zlg72128", ON_I2C);
    assert_int_equal(attach_another("chip", "zlg7290", ON_I2C), -EEXIST);
    assert_int_equal(attach_another("b", "zlg72128b", ON_I2C), -EEXIST);
    assert_int_equal(attach_another("c", "zlg7289", ON_SPI), 0);
    assert_int_equal(attach_another("d", "fzh100", ON_SPI), -EEXIST);
    assert_int_equal(attach_another("e", "zlg7289", ON_GPIO), 0);
    assert_int_equal(attach_another("f", "fzh100", ON_GPIO), -EEXIST);
    segpanel_sim_detach(fixture.board, "e");
    segpanel_sim_detach(fixture.board, "e");
    assert_int_equal(attach_another("f", "fzh100", ON_GPIO), 0);
    assert_int_equal(attach_another("two words", "zlg7290", ON_I2C), -EINVAL);
    assert_true(attach_another("g", "zlg7290", ON_SPI) < 0);
}

static void an_open_port_follows_its_chip_coming_and_going(void **state)
{
    (void)state;
    attach("zlg72128", ON_I2C);
    segpanel_sim_detach(fixture.board, "chip");
    assert_int_equal(try_write("10 06"), -ENXIO);
    attach_another("chip", "zlg72128", ON_I2C);
    i2c_write("10 06");
    sim("chip key k1 down");
    assert_true(has_edge(0));
}

static void a_line_opens_once(void **state)
{
    (void)state;
    attach("zlg72128", ON_I2C);
    struct gpio_line *line;
    assert_int_equal(fixture.backend->open_gpio(fixture.backend, "INT", GPIO_INPUT, &line, NULL),
                     -EBUSY);
    assert_int_equal(fixture.key_int->set(fixture.key_int, GPIO_OUTPUT_LOW, NULL), -EINVAL);
}

static void a_real_board_takes_no_models(void **state)
{
    (void)state;
    struct segpanel_board *real = segpanel_board_new();
    assert_int_equal(segpanel_sim_attach(real, "chip", &ON_I2C, NULL), -EINVAL);
    assert_int_equal(segpanel_sim_command(real, "clock manual", NULL, NULL), -EINVAL);
    segpanel_sim_detach(real, "chip");
    segpanel_board_free(real);
}

static void bad_commands_name_their_cause(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"", "expected a chip and a command, such as: front dump"},
        {"side dump", "there is no simulated chip named side"},
        {"chip explode", "unknown command explode"},
        {"chip dump a b c d e", "dump takes nothing more"},
        {"chip key k11 tap", "a fzh100 has no key k11: its keys are k1 to k10"},
        {"chip key k0 tap", "a fzh100 has no key k0: its keys are k1 to k10"},
        {"chip key k1", "key takes a key, then down, up or tap"},
        {"chip key k1 poke", "key takes a key, then down, up or tap"},
        {"chip power maybe", "power takes on or off"},
        {"chip scramble -1", "scramble takes a seed from 0 to 4294967295"},
        {"chip scramble 4294967296", "scramble takes a seed from 0 to 4294967295"},
        {"chip timeout 5s", "timeout takes up to 86400000 milliseconds, or off"},
        {"chip key-int stuck", "a fzh100 has no KEY_INT"},
        {"chip key-register sticky", "a fzh100 has no variants of its Key register"},
        {"clock advance", "clock takes manual, real, or advance and up to 86400000 ms"},
    };
    attach("fzh100", ON_SPI);
    for (size_t i = 0; i < COUNT(cases); i++) {
        struct segpanel_error error;
        char *reply = error.message;
        assert_true(segpanel_sim_command(fixture.board, cases[i][0], &reply, &error) < 0);
        assert_string_equal(error.message, cases[i][1]);
        assert_null(reply);
    }
}

static void an_unknown_key_is_answered_with_those_that_the_chip_has(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"zlg72128b", "a zlg72128b has no key s1: its keys are k1 to k24 and f0 to f7"},
        {"zlg7289", "a zlg7289 has no key s1: its keys are k0 to k63"},
        {"max7219", "a max7219 has no keys"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        struct segpanel_error error;
        attach(cases[i][0], ON_SPI);
        assert_true(segpanel_sim_command(fixture.board, "chip key s1 tap", NULL, &error) < 0);
        assert_string_equal(error.message, cases[i][1]);
    }
}

static void a_chip_may_be_named_clock(void **state)
{
    (void)state;
    attach_another("clock", "zlg7290", ON_I2C);
    char *reply;
    assert_int_equal(segpanel_sim_command(fixture.board, " clock  advance 5\r\n", &reply, NULL), 0);
    assert_string_equal(reply, "{}");
    free(reply);
    assert_string_equal(reply_member("clock dump", "lit"), "[0,0,0,0,0,0,0,0]");
}

static unsigned count_strings(const char *json)
{
    unsigned quotes = 0;
    for (; *json; json++)
        quotes += *json == '"';
    return quotes / 2;
}

static void the_log_keeps_the_latest_and_violations_the_first(void **state)
{
    (void)state;
    attach("zlg72128", ON_I2C);
    for (unsigned reg = 0x20; reg < 0x90; reg++)
        fixture.i2c->write(fixture.i2c, reg, &(uint8_t){0}, 1, NULL);
    const char *log = reply_member("chip log", "wire");
    assert_int_equal(count_strings(log), 64);
    assert_memory_equal(log, "[\"W 50 00\"", 10);
    assert_log("[]");
    const char *violations = reply_member("chip dump", "violations");
    assert_int_equal(count_strings(violations), 16);
    assert_non_null(strstr(violations, "register 20"));
    fixture.config.model = NULL;
}

enum {
    TAPS = 200
};

static atomic_bool all_read;

static void *read_taps(void *mistakes)
{
    for (int tap = 0; tap < TAPS; tap++) {
        uint8_t key = 0;
        while (!key_int_is_low())
            has_edge(-1);
        *(int *)mistakes +=
            fixture.i2c->read(fixture.i2c, 0x01, &key, 1, NULL) != 0 || key != tap % 24 + 1;
    }
    all_read = true;
    return NULL;
}

static void *write_to_visitor(void *port)
{
    struct i2c_port *i2c = port;
    while (!all_read)
        i2c->write(i2c, 0x10, &(uint8_t){0x06}, 1, NULL);
    return NULL;
}

static void chips_come_and_go_while_buses_run(void **state)
{
    (void)state;
    const struct segpanel_config visitor = {.device = "/dev/i2c-2", .key_int = "INT"};
    attach("zlg72128", ON_I2C);
    sim("clock real");
    struct i2c_port *port;
    assert_int_equal(fixture.backend->open_i2c(fixture.backend, visitor.device, 0x30, &port, NULL),
                     0);
    int mistakes = 0;
    pthread_t reader, writer;
    assert_int_equal(pthread_create(&reader, NULL, read_taps, &mistakes), 0);
    assert_int_equal(pthread_create(&writer, NULL, write_to_visitor, port), 0);
    for (int i = 0; i < TAPS; i++) {
        char tap[32];
        snprintf(tap, sizeof tap, "chip key k%d tap", i % 24 + 1);
        assert_int_equal(attach_another("visitor", "zlg72128", visitor), 0);
        sim("visitor pace 100000");
        sim(tap);
        segpanel_sim_detach(fixture.board, "visitor");
    }
    pthread_join(reader, NULL);
    pthread_join(writer, NULL);
    port->close(port);
    assert_int_equal(mistakes, 0);
    assert_dump("keys_reported", "200");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        FIXTURE_TEST(names_addresses_and_selects_are_taken_once),
        FIXTURE_TEST(an_open_port_follows_its_chip_coming_and_going),
        FIXTURE_TEST(a_line_opens_once),
        FIXTURE_TEST(a_real_board_takes_no_models),
        FIXTURE_TEST(bad_commands_name_their_cause),
        FIXTURE_TEST(an_unknown_key_is_answered_with_those_that_the_chip_has),
        FIXTURE_TEST(a_chip_may_be_named_clock),
        FIXTURE_TEST(the_log_keeps_the_latest_and_violations_the_first),
        FIXTURE_TEST(chips_come_and_go_while_buses_run),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
