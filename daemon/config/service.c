/* [daemon], [mqtt] and [homeassistant]. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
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

void build_service(struct builder *builder)
{
    struct section **sections = builder->document->sections;
    read_daemon(sections[SECTION_DAEMON], builder->layout);
    broker_settings_read(sections[SECTION_MQTT], &builder->layout->broker);
    read_homeassistant(sections[SECTION_HOMEASSISTANT], builder->layout);
}
