/* A [chip]'s face, and which of its outputs lights what: `segments`, `grid.N`, `dots`, `wiring`. */
#include <string.h>
#include <sys/param.h>

#include "base/memory.h"
#include "config/boards.h"
#include "config/builder.h"
#include "ini/spelling.h"
#include "ini/values.h"

#define SEGMENT_RULE "list each of %s once, in the order of the chip's outputs"

struct face_lines take_face_lines(struct section *section)
{
    struct face_lines lines = {.face = section_take(section, "face"),
                               .wiring = section_take(section, "wiring")};
    for (struct setting *at = NULL; (at = section_take_next(section, "grid.N", at));)
        lines.grid = lines.grid ? lines.grid : at;
    lines.segments = section_take(section, "segments");
    lines.dots = section_take(section, "dots");
    return lines;
}

static const struct face *read_face_name(const struct setting *setting)
{
    const char *names[FACE_COUNT];
    for (unsigned i = 0; i < FACE_COUNT; i++)
        names[i] = faces[i]->name;
    return faces[value_choice(setting, names, FACE_COUNT, 0)];
}

const struct face *read_face(const struct section *section, const struct board *board)
{
    const struct setting *setting = section_find(section, "face");
    const struct face *face = read_face_name(setting);
    if (board &&
        face != read_face_name(section_find(board->document.sections[SECTION_CHIP], "face")))
        refuse_setting(setting,
                       "a %s board has another face; remove this line, or choose a board "
                       "from 'segpaneld --list-boards'",
                       board->file->name);
    return face;
}

const char *segment_list(const struct setting *setting, const struct face *face)
{
    struct cause list = {""};
    for (unsigned segment = 0; segment < face->slot_lights; segment++)
        cause_add(&list, "%s%s", segment ? " " : "", face->segment_names[segment]);
    return keep_with(setting, xstrdup(list.text));
}

/* A list without dp leaves it on the last output. */
static void read_segments(const struct setting *setting, struct chip_layout *chip)
{
    const struct face *face = chip->face;
    const char *all = segment_list(setting, face);
    unsigned seen = 0, output = 0, dot = dot_segment(face);
    for (char **item = value_list(setting); *item; item++, output++) {
        int segment = segment_named(face, *item);
        if (segment < 0 || seen & 1U << segment) {
            refuse_setting(setting, "'%s' is %s; " SEGMENT_RULE, abridged(*item).text,
                           segment < 0 ? "no segment" : "there twice", all);
            break;
        }
        seen |= 1U << segment;
        chip->output_of_segment[segment] = output;
    }
    for (unsigned segment = 0; segment < dot; segment++) {
        if (!(seen & 1U << segment))
            refuse_setting(setting, "'%s' is missing; " SEGMENT_RULE, face->segment_names[segment],
                           all);
    }
    if (chip->output_of_segment[dot] != dot && segpanel_config_outputs(&chip->config) <= dot)
        refuse_setting(setting, "wired this way the chip has no output for dp; list only a to %s",
                       face->segment_names[dot - 1]);
}

/* "2.dp" is on this output of this grid. "none" leaves the output unused. */
static void read_wire(const struct setting *setting, char *item, unsigned grid, unsigned output,
                      struct chip_layout *chip)
{
    if (strcasecmp(item, "none") == 0)
        return;
    struct phrase written = abridged(item);
    unsigned digit;
    const char *number = strsep(&item, ".");
    int light = item ? output_named(chip, item) : -1;
    if (light < 0 || !parse_index(number, &digit) || digit >= MAX_PANEL_DIGITS) {
        refuse_setting(setting,
                       "'%s' is no LED; write DIGIT.SEGMENT, as in 0.a, or none for an unused "
                       "output; with 'face = %s' the segments are %s",
                       written.text, chip->face->name, segment_list(setting, chip->face));
    } else if (output >= MAX_OUTPUTS ||
               !(segpanel_config_output_mask(&chip->config) >> output & 1)) {
        refuse_setting(setting, "the chip has no output %u for '%s'", output + 1, written.text);
    } else if (chip->wires[digit][light].output) {
        refuse_setting(setting, "'%s' is there twice; an LED has one output", written.text);
    } else {
        chip->wires[digit][light] = (struct wire_end){grid, 1U << output};
        chip->digit_count = MAX(chip->digit_count, digit + 1);
    }
}

static void read_grids(struct section *section, struct setting *first, struct chip_layout *chip)
{
    unsigned grid_count = chip->digit_count, grid;
    uint64_t seen = 0;
    chip->digit_count = 0;
    chip->wires = keep_with(first, xcalloc(MAX_PANEL_DIGITS, sizeof *chip->wires));
    for (struct setting *at = first; at; at = section_take_next(section, "grid.N", at)) {
        if (!parse_index(setting_name(at), &grid) || grid >= grid_count || seen >> grid & 1) {
            refuse_setting(at, "the chip's grids are grid.0 to grid.%u; give each once at most",
                           grid_count - 1);
            return;
        }
        seen |= UINT64_C(1) << grid;
        char **items = value_list(at);
        for (unsigned output = 0; items[output]; output++)
            read_wire(at, items[output], grid, output, chip);
    }
}

/* Returns the digits that have no dot. */
static uint64_t read_dots(const struct setting *setting, const struct chip_layout *chip)
{
    uint64_t wired = 0;
    for (unsigned digit = 0; digit < chip->digit_count; digit++)
        wired |= (uint64_t)chip_has_output(chip, digit, dot_segment(chip->face)) << digit;
    if (!setting)
        return ~wired;
    if (value_is_none(setting) || strcasecmp(setting->value, "no") == 0)
        return UINT64_MAX;
    if (!wired)
        refuse_setting(setting, "wired this way the chip has no output for dp; remove this line");
    if (strcasecmp(setting->value, "all") == 0 || strcasecmp(setting->value, "yes") == 0)
        return ~wired;
    uint64_t dots = 0;
    for (char **item = value_list(setting); *item; item++) {
        unsigned first, last;
        if (parse_range(*item, &first, &last) && MAX(first, last) < chip->digit_count)
            dots |= UINT64_MAX << MIN(first, last) & UINT64_MAX >> (63 - MAX(first, last));
        else
            refuse_setting(setting, "use all, none, or the digits that have a dot, as in 0-%u",
                           chip->digit_count - 1);
    }
    return ~(dots & wired);
}

static void require_every_segment(const struct face_lines *lines, const struct chip_layout *chip)
{
    for (unsigned digit = 0; digit < MAX(chip->digit_count, 1U); digit++)
        for (unsigned segment = 0; segment < dot_segment(chip->face); segment++) {
            if (chip_has_output(chip, digit, segment))
                continue;
            if (lines->grid)
                refuse_section(lines->grid->section,
                               "no grid.N line has %u.%s; each digit needs every "
                               "segment",
                               digit, chip->face->segment_names[segment]);
            else
                refuse_setting(lines->face,
                               "a %s has too few outputs for that; it takes an ht16k33, "
                               "or grid.N lines that say where each segment is",
                               segpanel_model_name(chip->config.model));
            return;
        }
}

static void read_matrix(const struct face_lines *lines, struct chip_layout *chip)
{
    const struct setting *unfit = lines->segments ? lines->segments
                                  : lines->dots   ? lines->dots
                                                  : lines->grid;
    if (!(segpanel_model_features(chip->config.model) & SEGPANEL_FEATURE_CHAIN))
        refuse_setting(lines->face, "a matrix needs a max7219; write 'board = max7219-matrix'");
    if (unfit)
        refuse_setting(unfit, "a matrix has no segments; remove this line, and choose a 'wiring' "
                              "with 'segpaneld --identify'");
    chip->wiring =
        value_choice(lines->wiring, wiring_names, MATRIX_WIRING_COUNT, SEGPANEL_WIRING_FC16);
    chip->digit_count = chain_length(chip);
}

void build_face(struct section *section, const struct face_lines *lines, struct chip_layout *chip)
{
    for (unsigned output = 0; output < MAX_OUTPUTS; output++)
        chip->output_of_segment[output] = output;
    if (chip_is_plain(chip))
        return;
    if (chip->face == &matrix_face) {
        read_matrix(lines, chip);
        return;
    }
    chip->digit_count = segpanel_config_digits(&chip->config);
    if (lines->wiring)
        refuse_setting(lines->wiring, "only a matrix takes this; remove it, or write 'board = "
                                      "max7219-matrix'");
    if (lines->grid && (lines->segments || chain_length(chip) > 1))
        refuse_setting(lines->segments ? lines->segments : section_find(section, "chain"),
                       "grid.N lines already say what each output lights; remove this line");
    else if (lines->grid)
        read_grids(section, lines->grid, chip);
    else if (lines->segments)
        read_segments(lines->segments, chip);
    require_every_segment(lines, chip);
    chip->dotless = read_dots(lines->dots, chip);
}
