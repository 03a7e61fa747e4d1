#include "identify/board_map.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

void board_map_clear(struct board_map *map)
{
    for (unsigned i = 0; i < map->lamp_count; i++)
        free(map->lamps[i].name);
    free(map->lamps);
    free(map->digits);
    *map = (struct board_map){
        .panel_name = map->panel_name,
        .probes = map->probes,
        .probe_count = map->probe_count,
    };
}

bool board_map_is_empty(const struct board_map *map)
{
    for (unsigned i = 0; i < map->probe_count; i++)
        if (map->probes[i].keys_pressed)
            return false;
    return !map->digit_count && !map->lamp_count;
}

const struct face *board_map_face(const struct board_map *map)
{
    return map->digit_count ? map->digits->probe->layout->face : &seven_face;
}

/* Prints nothing if the order is the assumed one. */
static void print_segments(const struct probe *probe, const uint8_t *assumed, FILE *stream)
{
    const struct chip_layout *chip = &probe->tried;
    unsigned count = chip->face->slot_lights;
    if (memcmp(chip->output_of_segment, assumed, count) == 0)
        return;
    fputs("segments =", stream);
    for (unsigned output = 0; output < count && probe_has_output(probe, output); output++)
        fprintf(stream, " %s", output_name(chip->face, chip->output_of_segment, output));
    fputc('\n', stream);
}

static void print_grid(const struct chip_layout *chip, unsigned grid, FILE *stream)
{
    unsigned printed = 0;
    for (unsigned output = 0; output < MAX_OUTPUTS; output++) {
        for (unsigned led = 0; led < chip->digit_count * MAX_OUTPUTS; led++) {
            unsigned digit = led / MAX_OUTPUTS, light = led % MAX_OUTPUTS;
            struct wire_end end = chip->wires[digit][light];
            if (end.grid != grid || end.output != 1U << output)
                continue;
            if (!printed)
                fprintf(stream, "grid.%u =", grid);
            while (printed++ < output)
                fputs(" none", stream);
            fprintf(stream, " %u.%s", digit,
                    output_name(chip->face, chip->output_of_segment, light));
        }
    }
    if (printed)
        fputc('\n', stream);
}

static void print_matrix(const struct board_map *map, const struct probe *probe, FILE *stream)
{
    unsigned count = 0;
    bool ends_at_host = false;
    for (unsigned i = 0; i < map->digit_count; i++) {
        if (map->digits[i].probe == probe) {
            count++;
            ends_at_host = map->digits[i].digit == 0;
        }
    }
    if (!count)
        return;
    fprintf(stream, "wiring = %s\nchain = %u\n", wiring_names[probe->tried.wiring], count);
    /* `upside_down` reverses the modules too. */
    bool is_reversed = count > 1 && ends_at_host == probe->is_turned;
    if (is_reversed || probe->layout->config.chain_reversed)
        fprintf(stream, "chain_reversed = %s\n", is_reversed ? "yes" : "no");
}

/* Masks of one chip's digits. */
struct chip_digits {
    uint64_t shown, dotted;
};

static struct chip_digits digits_on(const struct board_map *map, const struct probe *probe)
{
    struct chip_digits digits = {0};
    for (unsigned i = 0; i < map->digit_count; i++) {
        uint64_t bit = map->digits[i].probe == probe ? UINT64_C(1) << map->digits[i].digit : 0;
        digits.shown |= bit;
        digits.dotted |= map->digits[i].has_dot ? bit : 0;
    }
    return digits;
}

static bool dots_differ(const struct board_map *map, const struct probe *probe, uint64_t dotless)
{
    struct chip_digits digits = digits_on(map, probe);
    return map->knows_dots && probe_has_dots(probe) && digits.dotted != (digits.shown & ~dotless);
}

static void print_dots(struct chip_digits digits, FILE *stream)
{
    uint64_t dotted = digits.dotted;
    if (!dotted || dotted == digits.shown) {
        fprintf(stream, "dots = %s\n", dotted ? "all" : "none");
        return;
    }
    const char *separator = "dots = ";
    for (; dotted; dotted &= dotted - 1, separator = ", ")
        fprintf(stream, "%s%d", separator, __builtin_ctzll(dotted));
    fputc('\n', stream);
}

/* All of a [chip] section that does not depend on how the host is wired. */
static void print_whole_chip(const struct board_map *map, const struct probe *probe, FILE *stream)
{
    static const uint8_t plain_order[MAX_OUTPUTS] = {0, 1, 2,  3,  4,  5,  6,  7,
                                                     8, 9, 10, 11, 12, 13, 14, 15};
    const struct segpanel_config *config = &probe->layout->config;
    fprintf(stream, "model = %s\n", segpanel_model_name(config->model));
    if (config->common_anode)
        fputs("common = anode\n", stream);
    else if (segpanel_model_features(config->model) & SEGPANEL_FEATURE_GRIDS)
        fprintf(stream, "grids = %u\n", config->grids);
    if (probe->layout->face != &seven_face)
        fprintf(stream, "face = %s\n", probe->layout->face->name);
    if (probe_is_matrix(probe))
        print_matrix(map, probe, stream);
    for (unsigned grid = 0; probe->layout->wires && grid < segpanel_config_digits(config); grid++)
        print_grid(probe->layout, grid, stream);
    print_segments(probe, plain_order, stream);
    if (dots_differ(map, probe, 0))
        print_dots(digits_on(map, probe), stream);
}

/*
 * Whether the chip's `board` has a colon, and other dots than were seen. It is then another board,
 * and that colon must not be inherited, so the chip's lines include `model` and replace `board`.
 * Digits that were read through grid.N lines have proved the board, whatever its dots do.
 */
static bool rejects_board(const struct board_map *map, const struct probe *probe)
{
    bool may_have_colons = !probe->panel || probe->panel->colon_count;
    return probe->layout->board && !probe->layout->wires && may_have_colons &&
           dots_differ(map, probe, probe->layout->dotless);
}

void board_map_print_chip(const struct board_map *map, const struct probe *probe, FILE *stream)
{
    if (rejects_board(map, probe)) {
        print_whole_chip(map, probe, stream);
        return;
    }
    if (probe_is_matrix(probe))
        print_matrix(map, probe, stream);
    print_segments(probe, probe->layout->output_of_segment, stream);
    if (dots_differ(map, probe, probe->layout->dotless))
        print_dots(digits_on(map, probe), stream);
}

static bool continues_run(const struct mapped_digit *digit)
{
    return digit[1].probe == digit->probe && abs((int)digit[1].digit - (int)digit->digit) == 1;
}

/* Writes runs as ranges: "front:2-0, front:5-3". A matrix is used whole, so that `chain` counts. */
static void print_digits(const struct board_map *map, FILE *stream)
{
    const struct mapped_digit *digits = map->digits;
    for (unsigned first = 0, last; first < map->digit_count; first = last + 1) {
        last = first;
        while (last + 1 < map->digit_count && continues_run(&digits[last]))
            last++;
        fprintf(stream, "%s%s", first ? ", " : "digits = ", digits[first].probe->layout->name);
        if (probe_is_matrix(digits[first].probe))
            continue;
        fprintf(stream, ":%u", digits[first].digit);
        if (last > first)
            fprintf(stream, "-%u", digits[last].digit);
    }
    if (map->digit_count)
        fputc('\n', stream);
}

static void print_lamps(const struct board_map *map, FILE *stream)
{
    for (unsigned i = 0; i < map->lamp_count; i++) {
        const struct mapped_lamp *lamp = &map->lamps[i];
        bool is_colon = lamp->name[0] == ':';
        char *place =
            lamp_name(&(struct lamp_layout){lamp->probe->layout, lamp->digit, lamp->output},
                      lamp->probe->tried.output_of_segment);
        fprintf(stream, "%s.%s = %s\n", is_colon ? "colon" : "led", lamp->name + is_colon, place);
        free(place);
    }
}

static void print_key_names(const struct board_map *map, FILE *stream)
{
    for (unsigned i = 0; i < map->probe_count; i++)
        for (unsigned press = 0; press < map->probes[i].keys_pressed; press++)
            probe_print_key(&map->probes[i], map->probes[i].keys[press], stream);
}

/* Most modules have no keys, and listing such a chip would have it polled for nothing. */
static bool has_keypad(const struct probe *probe)
{
    return probe->keys_pressed || probe->layout->keys_used || probe->layout->config.key_int;
}

static void print_mounting(const struct probe *probe, FILE *stream)
{
    if (probe->is_turned || (probe->panel && probe->panel->upside_down))
        fprintf(stream, "upside_down = %s\n", probe->is_turned ? "yes" : "no");
}

void board_map_print_panel(const struct board_map *map, FILE *stream)
{
    print_digits(map, stream);
    if (board_map_face(map) == &matrix_face)
        print_mounting(map->digits->probe, stream);
    print_lamps(map, stream);
    probes_print_keys_line(map->probes, map->probe_count, has_keypad, stream);
}

void board_map_print(const struct board_map *map, FILE *stream)
{
    for (unsigned i = 0; i < map->probe_count; i++) {
        char *lines = NULL;
        size_t length;
        FILE *memory = allocated(open_memstream(&lines, &length));
        board_map_print_chip(map, &map->probes[i], memory);
        fclose(memory);
        if (length)
            fprintf(stream, "# Put this in [chip %s]%s:\n%s", map->probes[i].layout->name,
                    rejects_board(map, &map->probes[i]) ? ", in place of its board line" : "",
                    lines);
        free(lines);
    }
    fprintf(stream, "\n[panel %s]\n", map->panel_name);
    board_map_print_panel(map, stream);
    print_key_names(map, stream);
}

void board_map_print_board_file(const struct board_map *map, FILE *stream)
{
    const struct probe *probe = map->probes;
    fprintf(stream, "# %s module; %s: %u, colons and LEDs: %u, keys: %u\n",
            segpanel_model_name(probe->layout->config.model), probe->layout->face->digits_name,
            map->digit_count, map->lamp_count, probe->keys_pressed);
    fprintf(stream, "\n[chip %s]\n", probe->layout->name);
    print_whole_chip(map, probe, stream);
    fprintf(stream, "\n[panel %s]\n", probe->layout->name);
    print_digits(map, stream);
    print_lamps(map, stream);
    print_key_names(map, stream);
}
