/* A panel's `led.alarm = front:11.a` and `colon.2 = front:1.dp`. */
#include <string.h>

#include "base/memory.h"
#include "config/boards.h"
#include "config/builder.h"
#include "ini/names.h"
#include "ini/spelling.h"
#include "ini/values.h"

static bool find_output(const struct setting *setting, const char *segment,
                        struct lamp_layout *lamp)
{
    const struct chip_layout *chip = lamp->chip;
    unsigned outputs = segpanel_config_outputs(&chip->config);
    int output = output_named(chip, segment);
    lamp->output = output < 0 ? MAX_OUTPUTS : (unsigned)output;
    if (output >= 0 && chip_has_output(chip, lamp->digit, lamp->output))
        return true;
    if (chip->wires)
        return refuse_setting(setting,
                              "no grid.N line of [chip %s] has %u.%s; choose an LED that "
                              "is wired",
                              chip->name, lamp->digit, abridged(segment).text);
    if (lamp->output < outputs)
        return refuse_setting(setting, "a %s has no output %s; choose another",
                              segpanel_model_name(chip->config.model), abridged(segment).text);
    if (chip->face != &seven_face)
        return refuse_setting(setting, "[chip %s] has no segment '%s'; its segments are %s",
                              chip->name, abridged(segment).text,
                              segment_list(setting, chip->face));
    if (outputs > 8)
        return refuse_setting(setting,
                              "[chip %s] has no segment '%s'; use a to g, dp, or seg9 to seg%u",
                              chip->name, abridged(segment).text, outputs);
    return refuse_setting(setting, "[chip %s] has no segment '%s'; use a to g%s", chip->name,
                          abridged(segment).text, outputs == 8 ? " or dp" : "");
}

static bool board_wires_digit(const struct panel_layout *board, unsigned digit)
{
    bool is_wired = false;
    for (unsigned i = 0; i < board->digit_count; i++)
        is_wired |= board->digits[i].digit == digit;
    for (unsigned i = 0; i < board->colon_count; i++)
        is_wired |= board->colons[i].lamp.digit == digit;
    for (unsigned i = 0; i < board->led_count; i++)
        is_wired |= board->leds[i].lamp.digit == digit;
    return is_wired;
}

/* "out:1" */
static bool read_line_number(const struct setting *setting, const char *text,
                             struct lamp_layout *lamp)
{
    const struct chip_layout *chip = lamp->chip;
    unsigned count = segpanel_config_outputs(&chip->config), number;
    if (!chip_is_outputs(chip))
        return refuse_setting(
            setting,
            "[chip %s] lights nothing; give an LED's line to a chip with 'model = outputs'",
            chip->name);
    if (!text || !parse_index(text, &number) || number < 1 || number > count)
        return refuse_setting(setting,
                              "write an output by its place in 'lines', from %s:1 to %s:%u",
                              chip->name, chip->name, count);
    lamp->output = number - 1;
    return true;
}

static bool read_lamp(const struct builder *builder, const struct setting *setting,
                      struct lamp_layout *lamp)
{
    char **items = value_list(setting), *text = items[0] && !items[1] ? items[0] : NULL;
    const char *name = strsep(&text, ":");
    *lamp = (struct lamp_layout){.chip = name ? chip_named(builder->layout, name) : NULL};
    if (lamp->chip && chip_is_plain(lamp->chip))
        return read_line_number(setting, text, lamp);
    if (lamp->chip && lamp->chip->face == &matrix_face)
        return refuse_setting(setting,
                              "[chip %s] is a matrix, whose dots all show its text; put "
                              "this LED on another chip",
                              lamp->chip->name);
    const char *digit = strsep(&text, ".");
    /* This may be meant for outputs, with their name misspelt. */
    if (digit && !text && !require_chip(builder, setting, name))
        return false;
    if (!text || !parse_index(digit, &lamp->digit)) {
        refuse_setting(setting,
                       "write one LED as CHIP:DIGIT.SEGMENT, as in %s:1.dp; a lamp on a GPIO line "
                       "needs a [chip] with 'model = outputs'",
                       builder->layout->chips[0].name);
        return false;
    }
    lamp->chip = require_chip(builder, setting, name);
    if (!lamp->chip)
        return false;
    if (lamp->digit >= lamp->chip->digit_count)
        return refuse_setting(setting, "[chip %s] has no digit %u; its digits are 0 to %u",
                              lamp->chip->name, lamp->digit, lamp->chip->digit_count - 1);
    const struct board *board = builder->claims[lamp->chip->index].board;
    if (board && !board_wires_digit(&board->panel, lamp->digit % digits_per_link(lamp->chip)))
        warn_setting(setting,
                     "a %s board has nothing on the chip's digit %u, so this never lights; if you "
                     "wired an LED there, give [chip %s] a 'model' in place of its 'board'",
                     lamp->chip->board, lamp->digit, lamp->chip->name);
    return find_output(setting, text, lamp);
}

/* A lamp may be the dot or a spare output of a digit, if its own panel shows that digit. */
static bool spoils_digit(const struct builder *builder, const struct panel_layout *panel,
                         const struct lamp_layout *lamp)
{
    const struct panel_layout *owner = builder->claims[lamp->chip->index].digits[lamp->digit].panel;
    const struct face *face = lamp->chip->face;
    bool forms_characters = lamp->output < face->slot_lights &&
                            lamp->output != lamp->chip->output_of_segment[dot_segment(face)];
    return owner && (owner != panel || forms_characters);
}

bool claim_free_lamp(struct builder *builder, const struct panel_layout *panel,
                     const struct lamp_layout *lamp, unsigned line)
{
    unsigned *used_on = &builder->claims[lamp->chip->index].lamp_lines[lamp->digit][lamp->output];
    if (*used_on || spoils_digit(builder, panel, lamp))
        return false;
    *used_on = line;
    return true;
}

static bool claim_lamp(struct builder *builder, const struct panel_layout *panel,
                       const struct setting *setting, const struct lamp_layout *lamp)
{
    if (claim_free_lamp(builder, panel, lamp, setting->line))
        return true;
    const struct chip_claims *claims = &builder->claims[lamp->chip->index];
    const struct claim *digit = &claims->digits[lamp->digit];
    unsigned line = claims->lamp_lines[lamp->digit][lamp->output];
    if (line)
        return refuse_setting(setting, "this LED is already used on line %u; choose another", line);
    return refuse_setting(setting, "digit %s:%u is already used by [panel %s] on line %u; %s",
                          lamp->chip->name, lamp->digit, digit->panel->name, digit->line,
                          digit->panel == panel ? "take its dp, or leave it out of 'digits'"
                                                : "move this line to that panel");
}

static bool check_led(const struct panel_layout *panel, const struct setting *setting)
{
    const char *name = setting_name(setting);
    if (!is_fit_name(name))
        return refuse_setting(setting, "this name is unfit for a topic; " NAME_RULE);
    for (unsigned i = 0; i < panel->led_count; i++) {
        if (strcasecmp(panel->leds[i].name, name) == 0)
            return refuse_setting(setting, "duplicate of line %u; rename one of them",
                                  section_find(setting->section, setting->key)->line);
    }
    return panel->led_count < MAX_PANEL_LEDS ||
           refuse_setting(setting, "more than the limit of %d LEDs a panel", MAX_PANEL_LEDS);
}

static bool find_colon_place(const struct panel_layout *panel, const struct setting *setting,
                             unsigned *after)
{
    if (!panel->digit_count)
        return refuse_setting(setting, "a colon needs digits; add a 'digits' line, or make it "
                                       "an LED with led.NAME");
    if (!panel->face->dot)
        return refuse_setting(setting, "a matrix draws its own colons; remove this line");
    if (!parse_index(setting_name(setting), after) || *after < 1 || *after > panel->digit_count)
        return refuse_setting(setting,
                              "number a colon by the digits to its left: colon.1 to colon.%u",
                              panel->digit_count);
    for (unsigned i = 0; i < panel->colon_count; i++) {
        if (panel->colons[i].after == *after)
            return refuse_setting(setting, "duplicate of an earlier colon.%u; keep one of them",
                                  *after);
    }
    return true;
}

void use_all_outputs(struct builder *builder, struct panel_layout *panel,
                     const struct chip_layout *chip)
{
    for (unsigned i = 0; i < segpanel_config_outputs(&chip->config); i++)
        *APPEND(panel->leds, panel->led_count) = (struct led_layout){
            .name = pool_keep(&builder->document->pool, xasprintf("led%u", i + 1)),
            .lamp = {.chip = chip, .output = i},
        };
}

void build_lamps(struct builder *builder, struct panel_layout *panel, struct section *section)
{
    for (struct setting *at = NULL; (at = section_take_next(section, "led.NAME", at));) {
        struct lamp_layout lamp;
        if (!value_is_none(at) && check_led(panel, at) && read_lamp(builder, at, &lamp) &&
            claim_lamp(builder, panel, at, &lamp))
            *APPEND(panel->leds, panel->led_count) =
                (struct led_layout){.name = setting_name(at), .lamp = lamp};
    }
    for (struct setting *at = NULL; (at = section_take_next(section, "colon.N", at));) {
        struct colon_layout colon;
        if (!value_is_none(at) && find_colon_place(panel, at, &colon.after) &&
            read_lamp(builder, at, &colon.lamp) && claim_lamp(builder, panel, at, &colon.lamp))
            *APPEND(panel->colons, panel->colon_count) = colon;
    }
}
