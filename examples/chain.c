/*
 * Shows a text on two chained MAX7219 boards of eight digits, and prints each transfer.
 *
 *     cc chain.c $(pkg-config --cflags --libs segpanel) -o chain
 *     ./chain /dev/spidev0.0 3.14159265358979
 *     ./chain --simulate 3.14159265358979
 */
#include <segpanel.h>

#include <stdio.h>
#include <string.h>

#define CHIPS 2
#define DIGITS (8 * CHIPS)

static void print_transfer(void *context, const struct segpanel_transfer *transfer)
{
    fprintf(context, "%s\n", transfer->text);
}

static int show_text(struct segpanel_board *board, const struct segpanel_config *config,
                     const char *text, struct segpanel_error *error)
{
    uint8_t glyphs[DIGITS];
    struct segpanel_wide_frame frame = {.dimming = 8}; /* about half the full brightness */
    segpanel_text_render(text, glyphs, sizeof glyphs);
    /* These boards have digit 0 at the right, and the farthest board is at the left. */
    for (unsigned i = 0; i < DIGITS; i++)
        frame.digits[DIGITS - 1 - i] = glyphs[i];

    struct segpanel_chip *chip = NULL;
    int result = segpanel_chip_open(board, config, &chip, error);
    if (result < 0)
        return result;
    segpanel_chip_set_trace(chip, print_transfer, stdout);
    result = segpanel_chip_show_wide(chip, &frame, error);
    segpanel_chip_close(chip);
    return result;
}

int main(int argc, char **argv)
{
    if (argc != 3) {
        fputs("usage: chain /dev/spidevB.C|--simulate TEXT\n", stderr);
        return 2;
    }
    bool simulate = strcmp(argv[1], "--simulate") == 0;
    struct segpanel_config config = {
        .model = segpanel_model_find("max7219"),
        .device = simulate ? "/dev/spidev0.0" : argv[1],
        .chain = CHIPS,
    };
    struct segpanel_error error = {"out of memory"};
    struct segpanel_board *board = simulate ? segpanel_board_new_simulated() : segpanel_board_new();
    int result = board ? 0 : -1;
    if (result == 0 && simulate)
        result = segpanel_sim_attach(board, "front", &config, &error);
    if (result == 0)
        result = show_text(board, &config, argv[2], &error);
    segpanel_board_free(board);
    if (result < 0)
        fprintf(stderr, "%s\n", error.message);
    return result < 0;
}
