/*
 * What a panel gets from the boards that it shows, where the file's own lines leave it free.
 * A colon or LED goes with the digit that it is wired to. Keys, and LEDs on no digit, go to the
 * board's main panel.
 */
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "base/memory.h"
#include "config/boards.h"
#include "config/builder.h"
#include "ini/values.h"

/* One panel, while its boards' parts are being added to it. */
struct board_merge {
    struct builder *builder;
    struct panel_layout *panel;
    const struct section *section;    /* or NULL */
    const struct chip_layout **chips; /* that have a board */
    unsigned chip_count;
    json_t *offered; /* "led.NAME" and "colon.N" of all that the boards have here */
};

static const struct board *board_of(const struct board_merge *merge, const struct chip_layout *chip)
{
    return merge->builder->claims[chip->index].board;
}

/* That is the first that shows a digit of the board, else the one with the chip's name. */
static bool is_main_panel(const struct board_merge *merge, const struct chip_layout *chip)
{
    const struct panel_layout *first = NULL;
    for (unsigned digit = 0; digit < chip->digit_count; digit++) {
        const struct panel_layout *owner = merge->builder->claims[chip->index].digits[digit].panel;
        if (owner && (!first || owner < first))
            first = owner;
    }
    return first ? first == merge->panel : strcasecmp(chip->name, merge->panel->name) == 0;
}

/* Notes that a board has `key`, which it frees. Returns false if the panel has such a line. */
static bool offer(struct board_merge *merge, char *key)
{
    bool is_wanted = name_table_find(merge->offered, key) < 0 && !section_find(merge->section, key);
    name_table_add(&merge->offered, key, 0);
    free(key);
    return is_wanted;
}

static struct lamp_layout lamp_on(const struct chip_layout *chip, unsigned link,
                                  const struct lamp_layout *lamp)
{
    return (struct lamp_layout){chip, link * digits_per_link(chip) + lamp->digit, lamp->output};
}

/* Where the panel shows the board's digit `place`, or -1. */
static int position_of(const struct board_merge *merge, const struct chip_layout *chip,
                       unsigned link, unsigned place)
{
    unsigned digit =
        link * digits_per_link(chip) + board_of(merge, chip)->panel.digits[place].digit;
    for (unsigned i = 0; i < merge->panel->digit_count; i++) {
        if (merge->panel->digits[i].chip == chip && merge->panel->digits[i].digit == digit)
            return (int)i;
    }
    return -1;
}

/* A colon needs the digits on both its sides to be neighbours still. Returns 0 if they are not. */
static unsigned colon_place(const struct board_merge *merge, const struct chip_layout *chip,
                            unsigned link, unsigned after)
{
    int left = position_of(merge, chip, link, after - 1);
    if (left < 0)
        return 0;
    if (after == board_of(merge, chip)->panel.digit_count)
        return merge->panel->upside_down ? left : left + 1;
    int right = position_of(merge, chip, link, after);
    return right >= 0 && abs(right - left) == 1 ? MAX(left, right) : 0;
}

static void inherit_colons(struct board_merge *merge, const struct chip_layout *chip, unsigned link)
{
    const struct board *board = board_of(merge, chip);
    struct panel_layout *panel = merge->panel;
    for (unsigned i = 0; i < board->panel.colon_count; i++) {
        const struct colon_layout *wired = &board->panel.colons[i];
        struct colon_layout colon = {colon_place(merge, chip, link, wired->after),
                                     lamp_on(chip, link, &wired->lamp)};
        if (colon.after && offer(merge, xasprintf("colon.%u", colon.after)) &&
            claim_free_lamp(merge->builder, panel, &colon.lamp, board->setting->line))
            *APPEND(panel->colons, panel->colon_count) = colon;
    }
}

/* "led1", or "left-led1" among several boards with LEDs, or "led1-2" on a chain's second chip. */
static char *name_led(const struct board_merge *merge, const struct chip_layout *chip,
                      unsigned link, const char *name)
{
    unsigned boards = 0;
    for (unsigned i = 0; i < merge->chip_count; i++)
        boards += board_of(merge, merge->chips[i])->panel.led_count > 0;
    char number[16] = "";
    if (chain_length(chip) > 1)
        snprintf(number, sizeof number, "-%u", chain_length(chip) - link);
    return xasprintf("%s%s%s%s", boards > 1 ? chip->name : "", boards > 1 ? "-" : "", name, number);
}

static void inherit_led(struct board_merge *merge, const struct board *board, const char *name,
                        const struct lamp_layout *lamp)
{
    struct panel_layout *panel = merge->panel;
    if (!offer(merge, xasprintf("led.%s", name)) ||
        !claim_free_lamp(merge->builder, panel, lamp, board->setting->line))
        return;
    if (!is_fit_name(name))
        refuse_setting(board->setting,
                       "the LED name '%s' is longer than the limit of %d characters; shorten the "
                       "chip's name",
                       name, MAX_NAME_LENGTH);
    else if (panel->led_count == MAX_PANEL_LEDS)
        refuse_setting(board->setting, "[panel %s] would have more than the limit of %d LEDs",
                       panel->name, MAX_PANEL_LEDS);
    else
        *APPEND(panel->leds, panel->led_count) = (struct led_layout){.name = name, .lamp = *lamp};
}

static void inherit_leds(struct board_merge *merge, const struct chip_layout *chip, unsigned link)
{
    const struct board *board = board_of(merge, chip);
    const struct claim *digits = merge->builder->claims[chip->index].digits;
    for (unsigned i = 0; i < board->panel.led_count; i++) {
        struct lamp_layout lamp = lamp_on(chip, link, &board->panel.leds[i].lamp);
        const struct panel_layout *owner = digits[lamp.digit].panel;
        if (owner ? owner != merge->panel : !is_main_panel(merge, chip))
            continue;
        char *name = name_led(merge, chip, link, board->panel.leds[i].name);
        inherit_led(merge, board, pool_keep(&merge->builder->document->pool, name), &lamp);
    }
}

static void inherit_keys(const struct board_merge *merge, const struct chip_layout *chip)
{
    if (board_of(merge, chip)->panel.key_count && is_main_panel(merge, chip) &&
        !section_find(merge->section, "keys") && !merge->builder->claims[chip->index].keys_panel)
        use_all_keys(merge->builder, merge->panel, chip, NULL);
}

/* `led.NAME = none` must name something, or a typo would pass in silence. */
static void check_removals(const struct board_merge *merge)
{
    for (const struct setting *at = merge->section->settings; at; at = at->next) {
        if (strchr(at->key, '.') && value_is_none(at) &&
            name_table_find(merge->offered, at->key) < 0)
            refuse_setting(at, "no board of this panel has that; check the name with 'segpaneld "
                               "--check', or remove the line");
    }
}

void inherit_from_boards(struct builder *builder, struct panel_layout *panel)
{
    struct board_merge merge = {.builder = builder,
                                .panel = panel,
                                .section =
                                    builder->panel_sections[panel - builder->layout->panels]};
    for (unsigned i = 0; i < panel->digit_count; i++)
        if (panel->digits[i].chip->board)
            list_chip_once(&merge.chips, &merge.chip_count, panel->digits[i].chip);
    const struct chip_layout *namesake = chip_named(builder->layout, panel->name);
    if (namesake && namesake->board && !panel->digit_count && is_main_panel(&merge, namesake))
        list_chip_once(&merge.chips, &merge.chip_count, namesake);

    for (unsigned i = 0; i < merge.chip_count; i++) {
        for (unsigned link = chain_length(merge.chips[i]); link-- > 0;) {
            inherit_colons(&merge, merge.chips[i], link);
            inherit_leds(&merge, merge.chips[i], link);
        }
        inherit_keys(&merge, merge.chips[i]);
    }
    if (merge.section)
        check_removals(&merge);
    json_decref(merge.offered);
    free(merge.chips);
}
