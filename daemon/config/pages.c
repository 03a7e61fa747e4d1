/* [page PANEL/NAME] */
#include <string.h>

#include "base/memory.h"
#include "config/builder.h"
#include "config/clock_format.h"
#include "ini/names.h"
#include "ini/values.h"

static void check_clock(const struct setting *setting)
{
    const struct setting *decimals = section_find(setting->section, "decimals");
    struct cause cause;
    if (decimals)
        refuse_setting(decimals, "this does not apply to a clock; remove the line");
    else if (!strchr(setting->value, '%'))
        refuse_setting(setting, "use a strftime format, as in %%H:%%M");
    else if (clock_check_format(setting->value, &cause) < 0)
        refuse_setting(setting, "%s", cause.text);
}

/* Returns the setting that says what the page shows, or NULL. */
static const struct setting *read_source(struct section *section, struct page_layout *page)
{
    static const char *const keys[] = {
        [PAGE_TEXT] = "text", [PAGE_CLOCK] = "clock", [PAGE_TOPIC] = "topic"};
    const struct setting *found = NULL;
    for (size_t source = 0; source < ARRAY_LENGTH(keys); source++) {
        const struct setting *setting = section_take(section, keys[source]);
        if (setting && found) {
            refuse_setting(setting,
                           "line %u gives '%s' too; a page has one of text, clock or topic",
                           found->line, keys[page->source]);
        } else if (setting) {
            found = setting;
            page->source = source;
        }
    }
    size_t limit = page->source == PAGE_TOPIC ? MAX_TOPIC_LENGTH : MAX_TEXT_LENGTH;
    page->value = page->source == PAGE_TEXT ? value_label(found) : value_text(found, limit);
    return found;
}

static void read_options(struct section *section, struct page_layout *page)
{
    page->decimals = value_integer(section_take(section, "decimals"), 0, MAX_DECIMALS, -1);
    page->prefix = value_label(section_take(section, "prefix"));
    page->suffix = value_label(section_take(section, "suffix"));
    page->blink_colon = value_boolean(section_take(section, "blink_colon"), false);
    page->priority =
        value_integer(section_take(section, "priority"), -MAX_PRIORITY, MAX_PRIORITY, 0);
    page->duration = value_duration(section_take(section, "duration"), MIN_DURATION, MAX_DURATION,
                                    DEFAULT_DURATION);
    page->lifetime = value_duration(section_take(section, "lifetime"), 0, MAX_DURATION, 0);
}

static void check_options(const struct section *section, const struct page_layout *page)
{
    const struct setting *blink = section_find(section, "blink_colon");
    const struct setting *decimals = section_find(section, "decimals");
    if (page->blink_colon && page->source != PAGE_CLOCK)
        refuse_setting(blink, "only a clock's colon blinks; give the page a 'clock', or remove "
                              "the line");
    if (decimals && page->follow && page->follow->format != FORMAT_PLAIN)
        refuse_setting(decimals, "this does not apply to 'format = %s'; remove the line",
                       follow_format_names[page->follow->format]);
}

static void read_page(const struct layout *layout, struct section *section,
                      struct panel_layout *panel, struct page_layout *page)
{
    const struct setting *source = read_source(section, page);
    take_follow_steps(section);
    read_options(section, page);
    if (!section_finish(section))
        return;
    if (!source) {
        refuse_section(section, "the page shows nothing; add one of text, clock or topic");
    } else if (page->source == PAGE_TOPIC) {
        page->follow =
            add_follower(layout, panel, source, page->name, page - panel->pages, page->lifetime);
    } else {
        refuse_follow_steps(section);
        if (page->source == PAGE_CLOCK)
            check_clock(source);
    }
    check_options(section, page);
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
        read_page(builder->layout, section, panel, page);
    }
}
