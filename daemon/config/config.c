#include "config/config.h"

#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "config/boards.h"
#include "config/builder.h"
#include "config/digest.h"
#include "ini/values.h"

static char *read_state_dir(const struct setting *setting)
{
    if (setting)
        return value_path(setting);
    /* systemd joins several directories with colons. */
    const char *directories = getenv("STATE_DIRECTORY");
    size_t length = directories ? strcspn(directories, ":") : 0;
    return length ? allocated(strndup(directories, length)) : NULL;
}

static void build_service(struct builder *builder)
{
    struct layout *layout = builder->layout;
    struct section *section = builder->document->sections[SECTION_DAEMON];
    layout->node = read_node_name(section_take(section, "node"));
    layout->state_dir = read_state_dir(section_take(section, "state_dir"));
    section_finish(section);

    broker_settings_read(builder->document->sections[SECTION_MQTT], &layout->broker);

    section = builder->document->sections[SECTION_HOMEASSISTANT];
    layout->discovery = value_boolean(section_take(section, "discovery"), true);
    layout->discovery_prefix = read_topic_prefix(section_take(section, "prefix"), "homeassistant");
    section_finish(section);
}

static void build_panel_parts(struct builder *builder)
{
    static void (*const builders[SECTION_TYPE_COUNT])(struct builder *, struct section *) = {
        [SECTION_PAGE] = build_page,   [SECTION_ENTRY] = build_entry, [SECTION_LED] = build_led,
        [SECTION_KEY] = build_binding, [SECTION_RULE] = build_rule,
    };
    for (enum section_type type = SECTION_PAGE; type < SECTION_TYPE_COUNT; type++) {
        struct section *section = builder->document->sections[type];
        for (; builders[type] && section && !builder->document->failed; section = section->next)
            builders[type](builder, section);
    }
}

static void check_pages(struct builder *builder)
{
    const struct layout *layout = builder->layout;
    for (unsigned i = 0; i < layout->panel_count; i++)
        for (unsigned j = 0; j < layout->panels[i].page_count; j++)
            check_page(&layout->panels[i].pages[j]);
}

static void (*const steps[])(struct builder *builder) = {
    build_service,     build_chips, check_chip_sharing, build_panels,      build_values,
    build_panel_parts, link_values, check_pages,        find_follow_loops, warn_of_unmeant,
};

/* The layout takes over all that the document holds. */
static struct layout *build(struct document *document)
{
    struct builder builder = {.document = document, .layout = xcalloc(1, sizeof(struct layout))};
    if (!document->failed)
        builder.layout->digest = pool_keep(&document->pool, config_digest(document));
    for (size_t i = 0; i < ARRAY_LENGTH(steps) && !document->failed; i++)
        steps[i](&builder);
    for (unsigned i = 0; builder.key_names && i < builder.layout->panel_count; i++)
        json_decref(builder.key_names[i]);
    for (unsigned i = 0; builder.claims && i < builder.layout->chip_count; i++) {
        board_free(builder.claims[i].board);
        free(builder.claims[i].keys);
    }
    free(builder.key_names);
    free(builder.panel_sections);
    free(builder.claims);
    builder.layout->warnings = document->warnings;
    builder.layout->warning_count = document->warning_count;
    builder.layout->pool = document->pool;
    if (!document->failed)
        return builder.layout;
    layout_free(builder.layout);
    return NULL;
}

struct layout *config_parse(const char *path, const char *bytes, size_t length, struct cause *cause)
{
    struct document document = {.path = path, .cause = cause};
    document_read(&document, bytes, length);
    return build(&document);
}

struct layout *config_load(const char *path, struct cause *cause)
{
    struct document document = {.path = path, .cause = cause};
    document_load(&document);
    return build(&document);
}

void config_log_warnings(const struct layout *layout)
{
    for (unsigned i = 0; i < layout->warning_count; i++)
        log_warning("%s", layout->warnings[i]);
}
