/* What is legal but surely unmeant. Each warning says what will happen, and the line to write. */
#include <string.h>

#include "base/memory.h"
#include "config/boards.h"
#include "config/builder.h"
#include "text/line.h"

static void warn_of_chip(const struct builder *builder, const struct chip_layout *chip)
{
    const struct section *section = builder->claims[chip->index].section;
    const struct setting *key_int = section_find(section, "key_int");
    const struct setting *poll = section_find(section, "poll");
    const struct setting *reversed = section_find(section, "chain_reversed");
    bool is_unused = !chip->lit_by_panels && !chip->keys_used;
    if (is_unused && chip_is_plain(chip))
        warn_section(section,
                     "no panel uses this chip; add '%s = %s%s' to a [panel], or remove the section",
                     chip_is_outputs(chip) ? "led.NAME" : "keys", chip->name,
                     chip_is_outputs(chip) ? ":1" : "");
    else if (is_unused)
        warn_section(section,
                     "no panel uses this chip, so it stays dark; add 'digits = %s' to a [panel], "
                     "or remove the section",
                     chip->name);
    if (key_int && !chip->keys_used)
        warn_setting(key_int,
                     "no panel uses this chip's keys, so presses are ignored; add 'keys = %s' to a "
                     "[panel], or remove this line",
                     chip->name);
    if (poll && !chip->keys_used)
        warn_setting(poll, "no panel uses this chip's keys, so it is not polled; remove this line");
    if (chip->config.chain_reversed && chain_length(chip) == 1)
        warn_setting(reversed, "a single chip has no order; add 'chain = N', or reverse its digits "
                               "with 'digits' in a [panel]");
}

/* Few boards have as many digits as their chip can drive. */
static void warn_of_default_panel(const struct builder *builder, const struct chip_layout *chip)
{
    const struct section *section = builder->claims[chip->index].section;
    if (chip->board || chip_is_plain(chip) || section_find(section, "grids") || chip->wires ||
        chip->face == &matrix_face || chain_length(chip) > 1)
        return;
    bool has_keys = segpanel_model_key_count(chip->config.model) > 0;
    warn_section(section,
                 "with no board or [panel], all %u digits are assumed and numbers sit at the "
                 "right, so a board with fewer may stay dark; add a 'board' line (segpaneld "
                 "--list-boards), or [panel %s] with a line such as 'digits = %s:0-3'%s%s%s "
                 "(segpaneld --identify)",
                 chip->digit_count, chip->name, chip->name, has_keys ? " and 'keys = " : "",
                 has_keys ? chip->name : "", has_keys ? "'" : "");
}

/* A chip with `key_int` has its own warning, and one with a board has only the board's keys. */
static void warn_of_unused_keys(const struct panel_layout *panel, const struct section *section)
{
    if (section_find(section, "keys"))
        return;
    for (unsigned i = 0; i < panel->chip_count; i++) {
        const struct chip_layout *chip = panel->chips[i];
        if (!chip->keys_used && !chip->board && !chip->config.key_int &&
            segpanel_model_key_count(chip->config.model)) {
            warn_section(section,
                         "no panel uses the keys of [chip %s], so presses are ignored; add 'keys = "
                         "%s', or 'keys = none' if it has none",
                         chip->name, chip->name);
            return;
        }
    }
}

static void warn_of_no_digits(const struct section *section)
{
    static const char *const keys[] = {"upside_down", "scroll_step"};
    for (size_t i = 0; i < ARRAY_LENGTH(keys); i++) {
        const struct setting *setting = section_find(section, keys[i]);
        if (setting)
            warn_setting(setting, "the panel has no digits, so this does nothing; add a 'digits' "
                                  "line, or remove this one");
    }
}

/* Returns NULL if every page of the panel can give way. */
static const struct page_layout *highest_permanent_page(const struct panel_layout *panel)
{
    const struct page_layout *highest = NULL;
    for (const struct page_layout *page = panel->pages; page < panel->pages + panel->page_count;
         page++) {
        bool is_permanent =
            !page->when && (page->value ? page->keeps_turn : !page->lifetime && *page->text);
        if (is_permanent && (!highest || page->priority > highest->priority))
            highest = page;
    }
    return highest;
}

static void warn_of_decimals(const struct section *section, const struct panel_layout *panel,
                             const struct page_layout *page)
{
    const struct setting *decimals = section_find(section, "decimals");
    if (page->decimals > 0 && !panel->has_a_dot)
        warn_setting(decimals,
                     "[panel %s] has no dots, so numbers are rounded to whole ones; remove this "
                     "line, or add 'dots = all' to the [chip] if its dots do work",
                     panel->name);
    else if (panel->face->dot && page->decimals >= (int)panel->digit_count)
        warn_setting(decimals, "[panel %s] has %u digits, so at most %u decimals will show",
                     panel->name, panel->digit_count, panel->digit_count - 1);
}

/* A label with a space is taken for words that are meant to scroll. */
static void warn_of_labels(const struct section *section, const struct panel_layout *panel,
                           const struct page_layout *page)
{
    struct line line;
    line_lay_out(&line, panel->face, "0",
                 &(struct line_style){.prefix = page->prefix, .suffix = page->suffix},
                 panel_width(panel));
    bool has_space =
        (page->prefix && strchr(page->prefix, ' ')) || (page->suffix && strchr(page->suffix, ' '));
    if (page->value && !section_find(section, "text") && line.width > panel_width(panel) &&
        !has_space)
        warn_section(section,
                     "the prefix and suffix leave none of the %u %s for the value, so it will "
                     "always scroll; shorten them, or set them off with a space, as in prefix = "
                     "\"Out \", if it is meant to",
                     panel->digit_count, panel->face->digits_name);
}

static void warn_of_moment(const struct page_layout *page, const char *key,
                           const struct value_layout *condition)
{
    enum value_format format = page->value ? page->value->format : FORMAT_PLAIN;
    if (condition && (format == FORMAT_UNTIL || format == FORMAT_SINCE) &&
        expression_reads(condition->expression, "value") &&
        !expression_reads(condition->expression, "now"))
        warn_setting(section_find(page->section, key),
                     "value is a Unix time here; for the seconds, write %s",
                     format == FORMAT_UNTIL ? "value - now" : "now - value");
}

static void warn_of_placeholder(const struct setting *setting)
{
    if (setting && strstr(setting->value, "${"))
        warn_setting(setting, "a ${...} stays as it is written here; use it in 'text' or 'label'");
}

static void warn_of_page(const struct panel_layout *panel, const struct page_layout *page)
{
    const struct section *section = page->section;
    warn_of_decimals(section, panel, page);
    warn_of_labels(section, panel, page);
    warn_of_moment(page, "when", page->when);
    warn_of_moment(page, "flash", page->flash);
    warn_of_placeholder(section_find(section, "prefix"));
    warn_of_placeholder(section_find(section, "suffix"));
    if (page->pm_dot && panel->face->dot &&
        (panel->upside_down || panel->digits[panel->digit_count - 1].dot != DOT_PRESENT))
        warn_setting(
            section_find(section, "pm_dot"),
            "[panel %s] has no dot after its last digit; use an [led] with when = hour >= 12",
            panel->name);
    const struct page_layout *highest = highest_permanent_page(panel);
    if (highest && highest->priority > page->priority)
        warn_section(section,
                     "this page never takes a turn, because page '%s' has a higher priority and "
                     "never ends; give both the same priority",
                     highest->name);
}

void warn_of_unmeant(struct builder *builder)
{
    const struct layout *layout = builder->layout;
    struct section *const *sections = builder->document->sections;
    for (unsigned i = 0; i < layout->chip_count; i++) {
        warn_of_chip(builder, &layout->chips[i]);
        if (!sections[SECTION_PANEL])
            warn_of_default_panel(builder, &layout->chips[i]);
    }
    for (unsigned i = 0; i < layout->panel_count && builder->panel_sections[i]; i++) {
        warn_of_unused_keys(&layout->panels[i], builder->panel_sections[i]);
        if (!layout->panels[i].digit_count)
            warn_of_no_digits(builder->panel_sections[i]);
    }
    for (unsigned i = 0; i < layout->panel_count; i++)
        for (unsigned j = 0; j < layout->panels[i].page_count; j++)
            warn_of_page(&layout->panels[i], &layout->panels[i].pages[j]);
}
