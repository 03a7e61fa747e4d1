#include "config/config.h"

#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "config/boards.h"
#include "config/builder.h"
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

static void read_daemon(struct section *section, struct layout *layout)
{
    layout->node = read_node_name(section_take(section, "node"));
    layout->state_dir = read_state_dir(section_take(section, "state_dir"));
    if (section)
        section_finish(section);
}

static void read_homeassistant(struct section *section, struct layout *layout)
{
    layout->discovery = value_boolean(section_take(section, "discovery"), true);
    layout->discovery_prefix = read_topic_prefix(section_take(section, "prefix"), "homeassistant");
    if (section)
        section_finish(section);
}

static void build_service(struct builder *builder)
{
    struct section **sections = builder->document->sections;
    read_daemon(sections[SECTION_DAEMON], builder->layout);
    broker_settings_read(sections[SECTION_MQTT], &builder->layout->broker);
    read_homeassistant(sections[SECTION_HOMEASSISTANT], builder->layout);
}

static void (*const steps[])(struct builder *builder) = {
    build_service, build_chips,   check_chip_sharing, build_panels, build_pages,     build_entries,
    build_leds,    build_actions, find_follow_loops,  check_nights, warn_of_unmeant,
};

/* Clears the document. */
static struct layout *build(struct document *document)
{
    struct builder builder = {.document = document, .layout = xcalloc(1, sizeof(struct layout))};
    for (size_t i = 0; i < ARRAY_LENGTH(steps) && !document->failed; i++)
        steps[i](&builder);
    for (unsigned i = 0; builder.key_names && i < builder.layout->panel_count; i++)
        name_table_free(builder.key_names[i]);
    for (unsigned i = 0; builder.claims && i < builder.layout->chip_count; i++)
        board_free(builder.claims[i].board);
    free(builder.key_names);
    free(builder.panel_sections);
    free(builder.claims);
    builder.layout->warnings = document->warnings;
    builder.layout->warning_count = document->warning_count;
    document->warnings = NULL;
    document->warning_count = 0;
    bool failed = document->failed;
    document_clear(document);
    if (!failed)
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
