/*
 * A program written for libsegpanel 0.1.0, which is compiled against that release's header. It
 * calls every function, on each of that release's chips, and prints what happens. Its output on
 * that release is released/output.txt.
 */
#include <segpanel.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static struct segpanel_board *board;
static struct segpanel_error error;

static void simulate(const char *command)
{
    if (segpanel_sim_command(board, command, NULL, &error) < 0)
        printf("%s: %s\n", command, error.message);
}

static void print_lit(void)
{
    char *dump = NULL;
    const char *lit =
        segpanel_sim_command(board, "c dump", &dump, &error) < 0 ? NULL : strstr(dump, "\"lit\"");
    printf("  %.*s]\n", lit ? (int)strcspn(lit, "]") : 0, lit ? lit : "");
    free(dump);
}

static void describe(const struct segpanel_config *config)
{
    const struct segpanel_model *model = config->model;
    int key = segpanel_model_key_find(model, "K5");
    printf("%s: buses %u, features %u, steps %u, flashes %d\n", segpanel_model_name(model),
           segpanel_model_buses(model), segpanel_model_features(model),
           segpanel_model_brightness_steps(model), segpanel_model_can_flash_at(model, 500, 500));
    printf("  %u keys; %s is %d with traits %u\n", segpanel_model_key_count(model),
           segpanel_model_key_name(model, (unsigned)key), key,
           segpanel_model_key_traits(model, (unsigned)key));
    printf("  bus %d, address 0x%02x, %u Hz, delay %u, grids %u, %u digits of %u\n", config->bus,
           config->address, config->speed_hz, config->write_delay_us, config->grids,
           segpanel_config_digits(config), segpanel_config_outputs(config));
}

static void print_result(int result)
{
    printf(" %d", result);
}

static void send_commands(struct segpanel_chip *chip)
{
    printf("  commands:");
    print_result(segpanel_chip_reset(chip, &error));
    print_result(segpanel_chip_set_scan_count(chip, 8, &error));
    print_result(segpanel_chip_decode(chip, 0, 7, SEGPANEL_DECODE_DOT, &error));
    print_result(segpanel_chip_set_digit(chip, 1, 0x76, &error));
    print_result(segpanel_chip_set_digit(chip, SEGPANEL_MAX_DIGITS, 0, &error));
    print_result(segpanel_chip_set_segment(chip, 2, 6, true, &error));
    print_result(segpanel_chip_shift(chip, SEGPANEL_LEFT, 1, false, &error));
    print_result(segpanel_chip_set_flash(chip, 1, &error));
    print_result(segpanel_chip_set_flash_timing(chip, 400, 400, &error));
    print_result(segpanel_chip_set_blank(chip, 0, &error));
    print_result(segpanel_chip_set_brightness(chip, true, 3, &error));
    print_result(segpanel_chip_set_system_bit(chip, 1, false, &error));
    printf("\n");
    print_lit();
    printf("  test: %d\n", segpanel_chip_test(chip, &error));
}

static void show_frames(struct segpanel_chip *chip)
{
    uint8_t glyphs[4];
    size_t needed = segpanel_text_render("21.5", glyphs, sizeof glyphs);
    /* What follows the frame in memory must not be taken for more of it. */
    struct {
        struct segpanel_frame frame;
        uint8_t after[128];
    } memory = {.frame.digits = {glyphs[0], glyphs[1], glyphs[2], glyphs[3]}};
    memset(memory.after, 0xFF, sizeof memory.after);
    printf("  %zu digits: %d\n", needed, segpanel_chip_show(chip, &memory.frame, &error));
    print_lit();

    simulate("c brownout");
    simulate("clock advance 1000");
    memory.frame.digits[0] = 0x40;
    segpanel_chip_invalidate(chip);
    segpanel_chip_stage(chip, &memory.frame);
    int more = 1;
    while (more > 0)
        more = segpanel_chip_step(chip, &error);
    printf("  healed: %d, rest %u\n", more, segpanel_chip_rest_us(chip));
    print_lit();
}

static void read_keys(struct segpanel_chip *chip, const char *key_int)
{
    struct segpanel_key_line *line = NULL;
    simulate("c key k5 down");
    simulate("clock advance 100");
    if (key_int && segpanel_key_line_open(board, key_int, &line, &error) == 0)
        printf("  line: has fd %d, low %d\n", segpanel_key_line_fd(line) >= 0,
               segpanel_key_line_read(line, &error));
    segpanel_key_line_close(line);
    for (unsigned read = 0; read < 4; read++) {
        struct segpanel_key_event events[SEGPANEL_MAX_KEY_EVENTS];
        int count = segpanel_chip_read_keys(chip, events, &error);
        printf("  read %d, again in %u", count, segpanel_chip_key_recheck_us(chip));
        for (int i = 0; i < count; i++)
            printf("; action %d, key %u, modifiers %u, repeat %u", events[i].action, events[i].key,
                   events[i].modifiers, events[i].repeat);
        printf("\n");
        simulate(read == 1 ? "c key k5 up" : "clock advance 1");
        simulate("clock advance 100");
    }
}

static void drive(struct segpanel_config config)
{
    struct segpanel_chip *chip = NULL;
    if (segpanel_config_resolve(&config, NULL, &error) < 0 ||
        segpanel_sim_attach(board, "c", &config, &error) < 0 ||
        segpanel_chip_open(board, &config, &chip, &error) < 0) {
        puts(error.message);
        return;
    }
    describe(&config);
    send_commands(chip);
    show_frames(chip);
    read_keys(chip, config.key_int);
    segpanel_chip_close(chip);
    segpanel_sim_detach(board, "c");
}

static void make_mistakes(void)
{
    const char *field = NULL;
    struct segpanel_chip *chip = NULL;
    struct segpanel_config config = {
        .model = segpanel_model_find("ZLG7290"),
        .device = "/nonexistent/i2c-1",
        .address = 0x70,
    };
    int result = segpanel_config_resolve(&config, &field, &error);
    printf("wrong %s: %d\n", field, result);
    config.address = 0;
    struct segpanel_board *real = segpanel_board_new();
    printf("no device: %d\n", segpanel_chip_open(real, &config, &chip, &error));
    segpanel_board_free(real);
}

int main(void)
{
    const struct segpanel_config configs[] = {
        {.model = segpanel_model_at(0), .device = "/dev/i2c-1", .key_int = "INT"},
        {.model = segpanel_model_at(1),
         .device = "/dev/spidev0.0",
         .three_wire = true,
         .reset = "RESET"},
        {.model = segpanel_model_at(2), .device = "/dev/i2c-1", .write_delay_us = 6000},
        {.model = segpanel_model_at(3),
         .clk = "CLK",
         .data = "DATA",
         .cs = "CS",
         .speed_hz = 20000},
        {.model = segpanel_model_at(4), .device = "/dev/spidev0.1", .grids = 5},
        {.model = segpanel_model_at(4),
         .clk = "CLK",
         .data = "DATA",
         .cs = "CS",
         .common_anode = true},
    };
    for (size_t i = 0; i < sizeof configs / sizeof configs[0]; i++) {
        board = segpanel_board_new_simulated();
        simulate("clock manual");
        drive(configs[i]);
        segpanel_board_free(board);
    }
    make_mistakes();
    return 0;
}
