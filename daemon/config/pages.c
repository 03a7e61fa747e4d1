/* [page PANEL/NAME] */
#include <string.h>

#include "base/memory.h"
#include "config/builder.h"
#include "config/clock_format.h"
#include "ini/names.h"
#include "ini/values.h"

#define MAX_ZEROS 16

static const char *read_clock(const struct setting *setting)
{
    const struct setting *decimals = section_find(setting->section, "decimals");
    struct cause cause;
    if (!value_text(setting, MAX_TEXT_LENGTH))
        return "";
    if (decimals)
        refuse_setting(decimals, "this does not apply to a clock; remove the line");
    else if (!strchr(setting->value, '%'))
        refuse_setting(setting, "use a strftime format, as in %%H:%%M");
    else if (clock_check_format(setting->value, &cause) < 0)
        refuse_setting(setting, "%s", cause.text);
    return setting->value;
}

/* Returns NULL if the text has no ${...}. */
static struct value_layout *add_text_value(struct builder *builder,
                                           const struct panel_layout *panel,
                                           const struct page_layout *page, const char *key)
{
    const struct setting *setting = section_find(page->section, key);
    const struct expression *template =
        read_template(builder, setting, setting->value, page->value);
    if (!template)
        return NULL;
    struct value_layout *value = add_value(builder, panel, page->section, page->name, key);
    value->line = setting->line;
    value->expression = template;
    return value;
}

static void refuse_second_source(const struct setting *first, const struct setting *second)
{
    refuse_setting(second,
                   "line %u gives '%s' too; a page has one of text, clock, topic, file, system or "
                   "value",
                   first->line, first->key);
}

/* check_page() refuses a `clock` beside a value that turns out to be no time. */
static void read_content(struct builder *builder, const struct panel_layout *panel,
                         struct page_layout *page, struct setting *source)
{
    const struct section *section = page->section;
    const struct setting *text = section_find(section, "text"),
                         *clock = section_find(section, "clock");
    int64_t lifetime = value_duration(section_find(section, "lifetime"), 0, MAX_DURATION, 0);
    page->text = clock ? read_clock(clock) : DEFAULT_CLOCK_FORMAT;
    if (text && (clock || source)) {
        refuse_second_source(text, clock ? clock : source);
    } else if (source) {
        page->value = add_value(builder, panel, section, page->name, NULL);
        read_value(builder, source, page->value);
    } else if (text || clock) {
        refuse_value_steps(section);
        page->text = text ? value_label(text) : page->text;
        page->value = text && page->text ? add_text_value(builder, panel, page, "text") : NULL;
        *(page->value ? &page->value->lifetime : &page->lifetime) = lifetime;
    } else {
        refuse_section(section, "the page shows nothing; add one of text, clock, topic, file, "
                                "system or value");
    }
    page->source = page->value ? PAGE_VALUE : clock ? PAGE_CLOCK : PAGE_TEXT;
}

static void read_options(struct section *section, struct page_layout *page)
{
    static const char *const expiries[] = {"skip", "dashes"};
    page->decimals = value_integer(section_take(section, "decimals"), 0, MAX_DECIMALS, -1);
    page->prefix = value_label(section_take(section, "prefix"));
    page->suffix = value_label(section_take(section, "suffix"));
    page->label = value_label(section_take(section, "label"));
    page->zeros = value_integer(section_take(section, "zeros"), 1, MAX_ZEROS, 0);
    page->align =
        ALIGN_LEFT + value_choice(section_take(section, "align"), align_names + ALIGN_LEFT,
                                  ARRAY_LENGTH(align_names) - ALIGN_LEFT, ALIGN_AUTO - ALIGN_LEFT);
    page->blink_colon = value_boolean(section_take(section, "blink_colon"), false);
    page->pm_dot = value_boolean(section_take(section, "pm_dot"), false);
    page->priority =
        value_integer(section_take(section, "priority"), -MAX_PRIORITY, MAX_PRIORITY, 0);
    page->duration = value_duration(section_take(section, "duration"), MIN_DURATION, MAX_DURATION,
                                    DEFAULT_DURATION);
    page->keeps_turn =
        value_choice(section_take(section, "expired"), expiries, ARRAY_LENGTH(expiries), 0);
}

void check_page(const struct page_layout *page)
{
    const struct section *section = page->section;
    const struct setting *clock = section_find(section, "clock");
    const struct setting *decimals = section_find(section, "decimals");
    const struct setting *figures = decimals ? decimals : section_find(section, "zeros");
    enum value_format format = page->value ? page->value->format : FORMAT_PLAIN;
    if (clock && page->value && format != FORMAT_TIME)
        refuse_setting(clock,
                       "line %u gives a value too; a page shows one or the other, or with 'format "
                       "= time' that value as a time",
                       page->value->line);
    if (page->blink_colon && page->source != PAGE_CLOCK)
        refuse_setting(section_find(section, "blink_colon"),
                       "only a clock's colon blinks; give the page a 'clock', or remove the line");
    if (page->pm_dot && !clock && format != FORMAT_TIME)
        refuse_setting(section_find(section, "pm_dot"),
                       "only a time has an afternoon; give the page a 'clock', or remove the line");
    if (page->zeros && clock)
        refuse_setting(figures, "this does not apply to a clock; remove the line");
    if (figures && format != FORMAT_PLAIN)
        refuse_setting(figures, "this does not apply to 'format = %s'; remove the line",
                       value_format_names[format]);
    if (page->keeps_turn && !page->value)
        refuse_setting(section_find(section, "expired"),
                       "this is for a page with a value that can expire; remove the line");
}

static void read_page(struct builder *builder, struct section *section, struct panel_layout *panel,
                      struct page_layout *page)
{
    section_take(section, "text");
    section_take(section, "clock");
    struct setting *source = take_value_keys(section);
    const struct setting *when = section_take(section, "when"),
                         *flash = section_take(section, "flash");
    read_options(section, page);
    if (!section_finish(section))
        return;
    read_content(builder, panel, page, source);
    page->when = read_condition(builder, panel, when, page->name, page->value);
    page->flash = read_condition(builder, panel, flash, page->name, page->value);
    page->label_value = page->label ? add_text_value(builder, panel, page, "label") : NULL;
}

static bool check_place(const struct section *section, const struct panel_layout *panel,
                        const char *name)
{
    if (!is_fit_name(name))
        return refuse_section(section, "this name is unfit for a topic; " NAME_RULE);
    if (strcmp(name, "main") == 0)
        return refuse_section(section, "'main' is reserved for what display/set shows; choose "
                                       "another name");
    if (strcmp(name, "next") == 0 || strcmp(name, "previous") == 0)
        warn_section(section,
                     "'turn %s' goes to the %s page in order, so it cannot ask for this one by "
                     "name; choose another name",
                     name, name);
    if (!panel->digit_count)
        return refuse_section(section, "[panel %s] has no digits to show a page on; give it some",
                              panel->name);
    return panel->page_count < MAX_PAGES ||
           refuse_section(section, "more than the limit of %d pages a panel, besides 'main'",
                          MAX_PAGES);
}

void build_page(struct builder *builder, struct section *section)
{
    const char *name;
    struct panel_layout *panel = require_section_panel(builder, section, "clock", &name);
    if (panel && check_place(section, panel, name)) {
        struct page_layout *page = APPEND(panel->pages, panel->page_count);
        page->name = name;
        page->section = section;
        read_page(builder, section, panel, page);
    }
}
