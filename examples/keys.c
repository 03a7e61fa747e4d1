/*
 * Shows the name of each key pressed on a ZLG72128, and ends at k1.
 *
 *     cc keys.c $(pkg-config --cflags --libs segpanel) -o keys
 *     ./keys /dev/i2c-1
 *     ./keys --simulate
 */
#include <segpanel.h>

#include <poll.h>
#include <stdio.h>
#include <string.h>

#define DIGITS 4

static int show_text(struct segpanel_chip *chip, const char *text, struct segpanel_error *error)
{
    uint8_t glyphs[DIGITS];
    struct segpanel_frame frame = {0};
    segpanel_text_render(text, glyphs, DIGITS);
    /* ZLG's reference circuit has digit 0 at the right. */
    for (unsigned i = 0; i < DIGITS; i++)
        frame.digits[DIGITS - 1 - i] = glyphs[i];
    return segpanel_chip_show(chip, &frame, error);
}

static int echo_keys(struct segpanel_chip *chip, const struct segpanel_config *config,
                     struct segpanel_error *error)
{
    int poll_ms = (int)(segpanel_config_poll_us(config) / 1000);
    for (;; poll(NULL, 0, poll_ms)) {
        struct segpanel_key_event events[SEGPANEL_MAX_KEY_EVENTS];
        int count = segpanel_chip_read_keys(chip, events, error);
        if (count < 0)
            return count;
        for (int i = 0; i < count; i++) {
            if (events[i].action != SEGPANEL_KEY_DOWN)
                continue;
            const char *name = segpanel_model_key_name(config->model, events[i].key);
            puts(name);
            int result = show_text(chip, name, error);
            if (result < 0 || strcmp(name, "k1") == 0)
                return result;
        }
    }
}

static int run(struct segpanel_board *board, const struct segpanel_config *config,
               struct segpanel_error *error)
{
    struct segpanel_chip *chip = NULL;
    int result = segpanel_chip_open(board, config, &chip, error);
    if (result == 0)
        result = show_text(chip, "HI", error);
    if (result == 0)
        result = echo_keys(chip, config, error);
    segpanel_chip_close(chip);
    return result;
}

static int run_simulated(struct segpanel_board *board, const struct segpanel_config *config,
                         struct segpanel_error *error)
{
    if (segpanel_sim_attach(board, "front", config, error) < 0 ||
        segpanel_sim_command(board, "front key k12 tap", NULL, error) < 0 ||
        segpanel_sim_command(board, "front key k1 tap", NULL, error) < 0)
        return -1;
    return run(board, config, error);
}

int main(int argc, char **argv)
{
    if (argc != 2) {
        fputs("usage: keys /dev/i2c-N | --simulate\n", stderr);
        return 2;
    }
    bool simulate = strcmp(argv[1], "--simulate") == 0;
    struct segpanel_config config = {
        .model = segpanel_model_find("zlg72128"),
        .device = simulate ? "/dev/i2c-1" : argv[1],
    };
    struct segpanel_error error = {"out of memory"};
    struct segpanel_board *board = simulate ? segpanel_board_new_simulated() : segpanel_board_new();
    int result = board ? segpanel_config_resolve(&config, NULL, &error) : -1;
    if (result == 0)
        result = simulate ? run_simulated(board, &config, &error) : run(board, &config, &error);
    segpanel_board_free(board);
    if (result < 0)
        fprintf(stderr, "%s\n", error.message);
    return result < 0;
}
