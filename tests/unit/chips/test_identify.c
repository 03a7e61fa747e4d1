/* What --identify puts on a chip, and what it learns about KEY_INT. */
#include "fixture.h"

#include <stdio.h>
#include <string.h>

#include "identify/probe.h"

static struct chip_layout layout;

static struct probe start_probe(enum wiring_name name)
{
    start(name);
    layout = (struct chip_layout){
        .name = "c",
        .config = config,
        .face = &seven_face,
        .output_of_segment = {0, 1, 2, 3, 4, 5, 6, 7},
        .digit_count = segpanel_config_digits(&config),
    };
    return (struct probe){.layout = &layout, .chip = chip, .tried = layout};
}

static void each_digit_shows_its_index_on_every_wiring(void **state)
{
    (void)state;
    const struct segpanel_frame indexes = {
        .digits = {0x3F, 0x06, 0x5B, 0x4F, 0x66, 0x6D, 0x7D, 0x07, 0x7F, 0x6F, 0x77, 0x7C},
    };
    for (enum wiring_name name = 0; name < WIRING_COUNT; name++) {
        struct probe probe = start_probe(name);
        probe_show_indexes(&probe, 1);
        probe_paint(&probe);
        assert_lit(&indexes);
    }
}

static void indexes_follow_the_segment_map_and_outputs_do_not(void **state)
{
    (void)state;
    struct probe probe = start_probe(FZH100_GPIO);
    memcpy(probe.tried.output_of_segment, (uint8_t[]){7, 6, 5, 4, 3, 2, 1, 0}, 8);
    probe_show_indexes(&probe, 1);
    probe_paint(&probe);
    assert_lit(&(struct segpanel_frame){.digits = {0xFC, 0x60, 0xDA, 0xF2}});
    probe_show_output(&probe, 1);
    probe_paint(&probe);
    assert_lit(&(struct segpanel_frame){.digits = {2, 2, 2, 2}});
    probe_show_lamp(&probe, 2, 13);
    probe_paint(&probe);
    assert_lit(&(struct segpanel_frame){.digits = {0, 0, 0x2000, 0}});
}

static bool doubts_key_line(const char *line_name)
{
    struct probe probe = start_probe(ZLG72128);
    assert_ok(segpanel_key_line_open(board, line_name, &probe.key_line, &error));
    char logged[512] = "";
    FILE *real_stdout = stdout, *real_stderr = stderr;
    stdout = stderr = fmemopen(logged, sizeof logged - 1, "w");
    for (unsigned key = 1; key <= 3; key++) {
        sim("c key k%u tap", key);
        sim("clock advance 100");
        probe_read_keys(&probe, stdout);
    }
    fclose(stdout);
    stdout = real_stdout;
    stderr = real_stderr;
    assert_non_null(strstr(logged, "key.k2 = c:k2"));
    segpanel_key_line_close(probe.key_line);
    return strstr(logged, "never went low");
}

static void a_key_int_on_the_wrong_line_is_noticed(void **state)
{
    (void)state;
    assert_false(doubts_key_line("INT"));
    assert_true(doubts_key_line("UNWIRED"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        CHIP_TEST(each_digit_shows_its_index_on_every_wiring),
        CHIP_TEST(indexes_follow_the_segment_map_and_outputs_do_not),
        CHIP_TEST(a_key_int_on_the_wrong_line_is_noticed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
