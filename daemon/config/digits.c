/* A panel's `digits = front:7-0, side:2,1,0, back`. */
#include <string.h>
#include <sys/param.h>

#include "base/memory.h"
#include "config/boards.h"
#include "config/builder.h"
#include "ini/values.h"

struct digit_list {
    struct builder *builder;
    struct panel_layout *panel;
    const struct setting *setting;
    const struct chip_layout *chip; /* that bare numbers continue, or NULL */
};

static void claim_digit(struct builder *builder, struct panel_layout *panel,
                        const struct chip_layout *chip, unsigned digit, unsigned line)
{
    builder->claims[chip->index].digits[digit] = (struct claim){panel, line};
    panel->face = chip->face;
    *APPEND(panel->digits, panel->digit_count) =
        (struct digit_layout){.chip = chip, .digit = digit};
}

static unsigned whole_chip_width(const struct builder *builder, const struct chip_layout *chip)
{
    const struct board *board = builder->claims[chip->index].board;
    return board ? board->panel.digit_count * chain_length(chip) : chip->digit_count;
}

/*
 * The digit at a position, from the left, of a chip that is used whole. The last chip of a chain
 * comes first. Only the order of a board or a matrix is known, so only they are reversed when
 * upside down.
 */
static unsigned whole_chip_digit(const struct builder *builder, const struct panel_layout *panel,
                                 const struct chip_layout *chip, unsigned position)
{
    const struct board *board = builder->claims[chip->index].board;
    unsigned width = board ? board->panel.digit_count : digits_per_link(chip);
    if ((board || chip->face == &matrix_face) && panel->upside_down)
        position = whole_chip_width(builder, chip) - 1 - position;
    if (chip->face == &matrix_face)
        return position;
    unsigned link = chain_length(chip) - 1 - position / width, place = position % width;
    return link * digits_per_link(chip) + (board ? board->panel.digits[place].digit : place);
}

void use_all_digits(struct builder *builder, struct panel_layout *panel,
                    const struct chip_layout *chip)
{
    const struct chip_claims *claims = &builder->claims[chip->index];
    for (unsigned i = 0; i < whole_chip_width(builder, chip); i++)
        claim_digit(builder, panel, chip, whole_chip_digit(builder, panel, chip, i),
                    claims->section->line);
}

static bool add_digit(struct digit_list *list, const struct chip_layout *chip, unsigned digit)
{
    const struct claim *claim = &list->builder->claims[chip->index].digits[digit];
    if (claim->panel)
        return refuse_setting(list->setting,
                              "digit %s:%u is already used by [panel %s] on line %u; a digit can "
                              "be used once",
                              chip->name, digit, claim->panel->name, claim->line);
    if (list->panel->digit_count && list->panel->face != chip->face)
        return refuse_setting(list->setting,
                              "[chip %s] has the face %s, but [chip %s] has %s; a panel has one "
                              "face, so give each a [panel] of its own",
                              chip->name, chip->face->name, list->panel->digits[0].chip->name,
                              list->panel->face->name);
    if (list->panel->digit_count == MAX_PANEL_DIGITS)
        return refuse_setting(list->setting, "more than the limit of %d digits a panel",
                              MAX_PANEL_DIGITS);
    claim_digit(list->builder, list->panel, chip, digit, list->setting->line);
    return true;
}

static const struct chip_layout *require_digits(const struct digit_list *list, const char *name)
{
    const struct chip_layout *chip = require_chip(list->builder, list->setting, name);
    if (!chip || chip->digit_count)
        return chip;
    refuse_setting(list->setting, "[chip %s] has no digits; write '%s = %s%s' instead", chip->name,
                   chip_is_outputs(chip) ? "led.NAME" : "keys", chip->name,
                   chip_is_outputs(chip) ? ":1" : "");
    return NULL;
}

static bool add_whole_chip(struct digit_list *list, const struct chip_layout *chip)
{
    for (unsigned i = 0; i < whole_chip_width(list->builder, chip); i++) {
        if (!add_digit(list, chip, whole_chip_digit(list->builder, list->panel, chip, i)))
            return false;
    }
    return true;
}

/* "3" or "7-0" */
static bool add_numbers(struct digit_list *list, char *range)
{
    unsigned first, last;
    const struct chip_layout *chip = list->chip;
    if (!chip || !parse_range(range, &first, &last))
        return refuse_setting(list->setting, "write digits as in %s:0-3 or %s:2,1,0",
                              list->builder->layout->chips[0].name,
                              list->builder->layout->chips[0].name);
    if (MAX(first, last) >= chip->digit_count)
        return refuse_setting(list->setting, "[chip %s] has no digit %u; its digits are 0 to %u",
                              chip->name, MAX(first, last), chip->digit_count - 1);
    for (unsigned digit = first; add_digit(list, chip, digit); first < last ? digit++ : digit--) {
        if (digit == last)
            return true;
    }
    return false;
}

static bool add_item(struct digit_list *list, char *item)
{
    if (strchr(item, ':')) {
        list->chip = require_digits(list, strsep(&item, ":"));
        return list->chip && add_numbers(list, item);
    }
    if (!item[strspn(item, "0123456789-")]) {
        if (!chip_named(list->builder->layout, item))
            return add_numbers(list, item);
        if (list->chip)
            return refuse_setting(
                list->setting, "'%s' could be a chip or a digit; write each as CHIP:DIGITS", item);
    }
    list->chip = NULL;
    const struct chip_layout *chip = require_digits(list, item);
    return chip && add_whole_chip(list, chip);
}

void build_digits(struct builder *builder, struct panel_layout *panel,
                  const struct setting *setting)
{
    if (value_is_none(setting) && !chip_named(builder->layout, setting->value))
        return;
    struct digit_list list = {builder, panel, setting, NULL};
    for (char **item = value_list(setting); *item && add_item(&list, *item);)
        item++;
}
