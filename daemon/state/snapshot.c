#include "state/snapshot.h"

#include <errno.h>
#include <string.h>

#include "base/memory.h"
#include "state/saved_values.h"

/* Each version only adds to the last, but an older reader refuses what it does not know. */
#define FORMAT_VERSION 3

json_t *snapshot_new(const char *boot)
{
    return allocated(json_pack("{si ss s{}}", "version", FORMAT_VERSION, "boot", boot, "panels"));
}

void snapshot_set_broker_epoch(json_t *snapshot, const char *epoch)
{
    json_object_set_new(snapshot, "broker_epoch", json_string(epoch));
}

const char *snapshot_broker_epoch(const json_t *snapshot)
{
    const char *epoch = json_string_value(json_object_get(snapshot, "broker_epoch"));
    return epoch ? epoch : "";
}

void snapshot_add_panel(json_t *snapshot, const char *name, const struct panel *panel,
                        const struct retained_history *history, enum saved_ages ages,
                        struct instant now)
{
    json_object_set_new(json_object_get(snapshot, "panels"), name,
                        json_pack("{so so}", "content", panel_save(panel, ages, now), "retained",
                                  retained_history_save(history)));
}

void snapshot_add_values(json_t *snapshot, const struct layout *layout,
                         const struct value_store *values, const struct rules *rules,
                         struct instant now)
{
    if (layout->control_count)
        json_object_set_new(snapshot, "values", saved_values_json(values, layout, now));
    if (layout->rule_count)
        json_object_set_new(snapshot, "rules", rules_save(rules));
}

static int check(json_t *snapshot, struct cause *cause)
{
    const json_t *version = json_object_get(snapshot, "version");
    if (!json_is_integer(version))
        return refuse(cause, "it has no version");
    json_int_t number = json_integer_value(version);
    if (number < 1 || number > FORMAT_VERSION)
        return refuse(cause,
                      "its version is %" JSON_INTEGER_FORMAT ", and this release reads 1 to %d",
                      number, FORMAT_VERSION);
    if (!json_is_string(json_object_get(snapshot, "boot")) ||
        !json_is_object(json_object_get(snapshot, "panels")))
        return refuse(cause, "its version is %d, but it lacks `boot` or `panels`", (int)number);
    return 0;
}

json_t *snapshot_read(FILE *file, struct cause *cause)
{
    json_error_t error;
    json_t *snapshot = json_loadf(file, JSON_REJECT_DUPLICATES, &error);
    if (!snapshot) {
        /* jansson gives no text for most allocations that fail. */
        if (!*error.text || json_error_code(&error) == json_error_out_of_memory)
            refuse(cause, "it is too large for the memory");
        else
            refuse(cause, "it is not JSON at byte %d", error.position);
        return NULL;
    }
    if (check(snapshot, cause) == 0)
        return snapshot;
    json_decref(snapshot);
    return NULL;
}

bool snapshot_is_from_boot(const json_t *snapshot, const char *boot)
{
    return boot[0] && strcmp(json_string_value(json_object_get(snapshot, "boot")), boot) == 0;
}

int snapshot_restore_values(const json_t *snapshot, const struct layout *layout,
                            struct value_store *values, struct rules *rules, bool is_same_boot,
                            struct instant now, struct cause *cause)
{
    int result = rules_restore(rules, json_object_get(snapshot, "rules"), cause);
    return saved_values_restore(values, layout, json_object_get(snapshot, "values"), is_same_boot,
                                now, cause) < 0
               ? -EINVAL
               : result;
}

int snapshot_restore_panel(const json_t *snapshot, const struct panel_layout *layout,
                           struct panel *panel, struct retained_history **history,
                           struct instant now, bool wall_clock_trusted, struct cause *cause)
{
    const json_t *saved = json_object_get(json_object_get(snapshot, "panels"), layout->name);
    if (!saved)
        return 0;
    const json_t *content = json_object_get(saved, "content");
    if (!content)
        return refuse(cause, "panel %s has no content", layout->name);
    struct retained_history *restored =
        retained_history_restore(json_object_get(saved, "retained"), layout, cause);
    if (!restored || panel_restore(panel, content, now, wall_clock_trusted, cause) < 0) {
        retained_history_free(restored);
        return refuse_in(cause, "panel %s", layout->name);
    }
    retained_history_free(*history);
    *history = restored;
    return 0;
}
