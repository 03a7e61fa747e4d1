/* Chips that share a bus or a line, and the lines that a chip claims. */
#include "fixture.h"

#include <poll.h>

static struct segpanel_chip *add_neighbour(const struct wiring *wiring)
{
    struct segpanel_config other = config_of(wiring);
    struct segpanel_chip *neighbour = NULL;
    assert_ok(segpanel_sim_attach(board, "n", &other, &error));
    assert_ok(segpanel_chip_open(board, &other, &neighbour, &error));
    assert_ok(segpanel_chip_reset(neighbour, &error));
    return neighbour;
}

static void check_pair(enum wiring_name name, const struct wiring *other)
{
    start(name);
    struct segpanel_chip *neighbour = add_neighbour(other);
    for (uint16_t i = 1; i < 20; i++) {
        struct segpanel_frame ours = pattern(i), theirs = {.digits = {i, 0x7F, 0, i + 1}};
        struct segpanel_key_event events[SEGPANEL_MAX_KEY_EVENTS];
        assert_ok(segpanel_chip_show(chip, &ours, &error));
        assert_int_equal(segpanel_chip_read_keys(neighbour, events, &error), 0);
        assert_ok(segpanel_chip_show(neighbour, &theirs, &error));
        assert_string_equal(read_once(), "");
        assert_lit(&ours);
        assert_lit_on("n", &theirs, 4);
    }
    segpanel_chip_close(neighbour);
    struct segpanel_frame frame = pattern(0);
    assert_ok(segpanel_chip_show(chip, &frame, &error));
    assert_lit(&frame);
}

static void two_chips_share_an_i2c_bus(void **state)
{
    (void)state;
    check_pair(ZLG72128, &wirings[ZLG72128B_SECOND_ADDRESS]);
    check_pair(ZLG7290, &wirings[ZLG72128B]);
    check_pair(HT16K33, &wirings[TM1650]);
}

static void different_models_share_a_spidev_device(void **state)
{
    (void)state;
    check_pair(ZLG7289_GPIO_SELECT,
               &(struct wiring){"fzh100", {.device = "/dev/spidev0.0", .cs = "CS2"}});
}

static void chips_of_different_modes_share_clock_and_data_lines(void **state)
{
    (void)state;
    check_pair(ZLG7289_GPIO,
               &(struct wiring){"fzh100", {.clk = "CLK", .data = "DATA", .cs = "CS2"}});
    /* A MAX7219 shifts in its neighbour's bits, too. */
    check_pair(MAX7219_GPIO,
               &(struct wiring){"tm1638", {.clk = "CLK", .data = "DATA", .cs = "CS2"}});
}

static void a_failed_open_gives_its_lines_back(void **state)
{
    (void)state;
    start(ZLG7289_GPIO);
    struct segpanel_chip *neighbour = NULL;
    struct segpanel_config crossed =
        config_of(&(struct wiring){"fzh100", {.clk = "DATA", .data = "CLK", .cs = "CS2"}});
    assert_int_equal(segpanel_chip_open(board, &crossed, &neighbour, &error), -EBUSY);
    assert_int_equal(segpanel_chip_open(board, &config, &neighbour, &error), -EBUSY);
    assert_null(neighbour);
    segpanel_chip_close(
        add_neighbour(&(struct wiring){"fzh100", {.clk = "CLK", .data = "DATA", .cs = "CS2"}}));
}

static bool has_edge(const struct segpanel_key_line *line)
{
    return poll(&(struct pollfd){.fd = segpanel_key_line_fd(line), .events = POLLIN}, 1, 0) == 1;
}

static void a_shared_key_line_rises_when_both_chips_are_read(void **state)
{
    (void)state;
    start(ZLG72128);
    struct segpanel_chip *neighbour = add_neighbour(&wirings[ZLG72128B_SECOND_ADDRESS]);
    struct segpanel_key_event events[SEGPANEL_MAX_KEY_EVENTS];
    struct segpanel_key_line *line = NULL;
    assert_ok(segpanel_key_line_open(board, "INT", &line, &error));
    assert_int_equal(segpanel_key_line_read(line, &error), 0);
    sim("c key k1 down");
    sim("n key k2 down");
    sim("clock advance 50");
    assert_true(has_edge(line));
    assert_int_equal(segpanel_key_line_read(line, &error), 1);
    assert_false(has_edge(line));
    assert_string_equal(read_once(), "+k1");
    assert_int_equal(segpanel_key_line_read(line, &error), 1);
    assert_int_equal(segpanel_chip_read_keys(neighbour, events, &error), 1);
    assert_int_equal(segpanel_key_line_read(line, &error), 0);
    segpanel_key_line_close(line);
    segpanel_chip_close(neighbour);
}

static void a_reset_line_is_used_instead_of_the_command(void **state)
{
    (void)state;
    const struct wiring with_reset[] = {
        {"zlg72128", {.device = "/dev/i2c-1", .reset = "RESET"}},
        {"zlg7290", {.device = "/dev/i2c-1", .reset = "RESET"}},
        {"zlg7289", {.device = "/dev/spidev0.0", .reset = "RESET"}},
    };
    for (size_t i = 0; i < LENGTH(with_reset); i++) {
        start_wired(&with_reset[i]);
        struct segpanel_frame frame = pattern(1);
        assert_ok(segpanel_chip_show(chip, &frame, &error));
        assert_sends(segpanel_chip_reset(chip, &error), "");
        assert_lit(&(struct segpanel_frame){0});
        assert_ok(segpanel_chip_show(chip, &frame, &error));
        assert_lit(&frame);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        CHIP_TEST(two_chips_share_an_i2c_bus),
        CHIP_TEST(different_models_share_a_spidev_device),
        CHIP_TEST(chips_of_different_modes_share_clock_and_data_lines),
        CHIP_TEST(a_failed_open_gives_its_lines_back),
        CHIP_TEST(a_shared_key_line_rises_when_both_chips_are_read),
        CHIP_TEST(a_reset_line_is_used_instead_of_the_command),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
