#include "support.h"

#include "ini/names.h"

static void defaults(void **state)
{
    (void)state;
    unsetenv("STATE_DIRECTORY");
    const struct layout *layout = parse(FRONT);
    assert_true(is_fit_name(layout->node));
    assert_null(layout->state_dir);
    assert_string_equal(layout->broker.prefix, "segpanel");
    assert_string_equal(layout->broker.host, "localhost");
    assert_int_equal(layout->broker.port, 1883);
    assert_false(layout->broker.tls);
    assert_null(layout->broker.username);
    assert_int_equal(layout->broker.keepalive, 60 * SECOND);
    assert_int_equal(layout->broker.key_max_age, 5 * SECOND);
    assert_true(layout->discovery);
    assert_string_equal(layout->discovery_prefix, "homeassistant");
}

static void every_key_is_read(void **state)
{
    (void)state;
    const struct layout *layout =
        parse(FRONT "[daemon]\nnode = Hall_1\nstate_dir = state\n"
                    "[mqtt]\nhost = fe80::1%eth0\ntls = On\nusername = u\npassword_file = ../pw\n"
                    "ca_file = /ca\ncert_file = my cert\nkey_file = key\nprefix = home/panels\n"
                    "keepalive = 5s\nkey_max_age = 250ms\n"
                    "[homeassistant]\ndiscovery = FALSE\nprefix = ha\n");
    assert_string_equal(layout->node, "Hall_1");
    assert_string_equal(layout->state_dir, "/etc/s/state");
    assert_string_equal(layout->broker.host, "fe80::1%eth0");
    assert_true(layout->broker.tls);
    assert_int_equal(layout->broker.port, 8883);
    assert_string_equal(layout->broker.username, "u");
    assert_string_equal(layout->broker.password_file, "/etc/s/../pw");
    assert_string_equal(layout->broker.ca_file, "/ca");
    assert_string_equal(layout->broker.cert_file, "/etc/s/my cert");
    assert_string_equal(layout->broker.key_file, "/etc/s/key");
    assert_string_equal(layout->broker.prefix, "home/panels");
    assert_int_equal(layout->broker.keepalive, 5 * SECOND);
    assert_int_equal(layout->broker.key_max_age, 250 * MILLISECOND);
    assert_false(layout->discovery);
    assert_string_equal(layout->discovery_prefix, "ha");
    assert_int_equal(parse(FRONT "[mqtt]\nport = 8883\ntls = no")->broker.port, 8883);
}

static void the_state_directory_comes_from_systemd(void **state)
{
    (void)state;
    setenv("STATE_DIRECTORY", "/var/lib/a:/var/lib/b", 1);
    assert_string_equal(parse(FRONT)->state_dir, "/var/lib/a");
    assert_string_equal(parse(FRONT "[daemon]\nstate_dir = /x")->state_dir, "/x");
}

static void any_host_name_gives_a_fit_node(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"Pi-4.example.org", "Pi-4"}, {"(none)", "-none-"}, {"a+b/#", "a-b--"}, {"", "localhost"},
        {"group.lan", "group-node"},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        char *node = node_name_from_host(cases[i][0]);
        assert_string_equal(node, cases[i][1]);
        free(node);
    }
}

static void refusals(void **state)
{
    (void)state;
    static const struct refusal cases[] = {
        {"[daemon]\nnode = group", 2, "reserved"},
        {"[daemon]\nnode = a.b", 2, "unfit for a topic"},
        {"[daemon]\nstate_dir = ~/state", 2, "not expanded"},
        {"[daemon]\nstate_dir = \"\"", 2, "has no value"},
        {"[mqtt]\nhost = broker:1883", 2, "only a host name"},
        {"[mqtt]\nport = 0", 2, "from 1 to 65535"},
        {"[mqtt]\nport = 4294969179", 2, "from 1 to 65535"},
        {"[mqtt]\nport = 1,883", 2, "no unit or separator"},
        {"[mqtt]\nport = 8883", 2, "add 'tls = yes'"},
        {"[mqtt]\ntls = maybe", 2, "yes or no"},
        {"[mqtt]\nca_file = ca", 2, "would not be encrypted"},
        {"[mqtt]\ntls = no\ncert_file = c\nkey_file = k", 3, "would not be encrypted"},
        {"[mqtt]\ntls = yes\ncert_file = c", 3, "needs a 'key_file'"},
        {"[mqtt]\ntls = yes\nkey_file = k", 3, "needs a 'cert_file'"},
        {"[mqtt]\npassword = " SECRET, 2, "needs a 'username'"},
        {"[mqtt]\npassword = " SECRET "\npassword_file = f", 3, "keep one"},
        {"[mqtt]\nkeepalive = 4s", 2, "from 5s to 18h"},
        {"[mqtt]\nkeepalive = 5.5s", 2, "whole number of seconds"},
        {"[mqtt]\nprefix = a/+", 2, "unfit for a topic"},
        {"[mqtt]\nprefix = $SYS", 2, "unfit for a topic"},
        {"[homeassistant]\nprefix = ha/", 2, "spare '/'"},
        {"[mqtt]\nuser = me", 2, "did you mean 'username'?"},
        {"[homeassistant]\ndiscover = no", 2, "did you mean 'discovery'?"},
    };
    assert_all_refused(FRONT, cases);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(defaults),
        cmocka_unit_test(every_key_is_read),
        cmocka_unit_test(the_state_directory_comes_from_systemd),
        cmocka_unit_test(any_host_name_gives_a_fit_node),
        cmocka_unit_test(refusals),
    };
    return cmocka_run_group_tests(tests, NULL, forget_layout);
}
