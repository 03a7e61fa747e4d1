#include <unistd.h>

#include "support.h"

static char directory[] = "/tmp/segpanel-config-XXXXXX";
static char *path;

static int make_directory(void **state)
{
    (void)state;
    if (!mkdtemp(directory))
        return -1;
    path = xasprintf("%s/mqtt-password", directory);
    return 0;
}

static int remove_directory(void **state)
{
    (void)state;
    unlink(path);
    free(path);
    return rmdir(directory);
}

static void save(const char *bytes, size_t length)
{
    FILE *file = allocated(fopen(path, "we"));
    assert_int_equal(fwrite(bytes, 1, length, file), length);
    assert_int_equal(fclose(file), 0);
}

#define SAVE(literal) save(literal, sizeof(literal) - 1)

static void assert_password(struct broker_settings broker, const char *expected)
{
    struct cause cause;
    char *password;
    assert_int_equal(broker_read_password(&broker, &password, &cause), 0);
    assert_string_equal(password ? password : "(none)", expected);
    free(password);
}

static void assert_no_password(const char *words)
{
    struct cause cause;
    char *password;
    struct broker_settings broker = {.password_file = path};
    assert_true(broker_read_password(&broker, &password, &cause) < 0);
    assert_null(password);
    assert_non_null(strstr(cause.text, path));
    assert_non_null(strstr(cause.text, words));
    assert_null(strstr(cause.text, SECRET));
}

static void a_password_file_is_one_exact_line(void **state)
{
    (void)state;
    const struct broker_settings broker = {.password_file = path};
    SAVE(" \"a\" #b\xE9 ");
    assert_password(broker, " \"a\" #b\xE9 ");
    SAVE("\xEF\xBB\xBFnew\r\n\r\n");
    assert_password(broker, "new");
    SAVE("\xFF\xFEp\0w\0\r\0\n\0");
    assert_password(broker, "pw");
}

static void a_bad_password_file_is_named(void **state)
{
    (void)state;
    SAVE("user\n" SECRET "\n");
    assert_no_password("several lines");
    SAVE("\n");
    assert_no_password("empty");
    SAVE(SECRET "\0x");
    assert_no_password("NUL");
    assert_int_equal(truncate(path, 65536), 0);
    assert_no_password("limit of 65535 bytes");
    unlink(path);
    assert_no_password("No such file");
}

static void the_credential_is_the_last_resort(void **state)
{
    (void)state;
    SAVE("credential\n");
    unsetenv("CREDENTIALS_DIRECTORY");
    assert_password((struct broker_settings){0}, "(none)");
    setenv("CREDENTIALS_DIRECTORY", directory, 1);
    assert_password((struct broker_settings){0}, "credential");
    assert_password((struct broker_settings){.password = "inline"}, "inline");
    unlink(path);
    assert_password((struct broker_settings){0}, "(none)");
}

static void loading_says_why_it_failed(void **state)
{
    (void)state;
    struct cause cause;
    assert_null(config_load(directory, &cause));
    assert_non_null(strstr(cause.text, "Is a directory"));
    SAVE(FRONT);
    struct layout *layout = config_load(path, &cause);
    assert_non_null(layout);
    layout_free(layout);
    assert_int_equal(truncate(path, 5 << 20), 0);
    assert_null(config_load(path, &cause));
    assert_non_null(strstr(cause.text, "limit of 1 MiB"));
    unlink(path);
    assert_null(config_load(path, &cause));
    assert_non_null(strstr(cause.text, "No such file"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_password_file_is_one_exact_line),
        cmocka_unit_test(a_bad_password_file_is_named),
        cmocka_unit_test(the_credential_is_the_last_resort),
        cmocka_unit_test(loading_says_why_it_failed),
    };
    return cmocka_run_group_tests(tests, make_directory, remove_directory);
}
