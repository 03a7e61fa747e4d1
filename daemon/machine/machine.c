#include "machine/machine.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/utf8.h"
#include "machine/address.h"
#include "machine/file_reader.h"

struct machine {
    sd_event *event;
    struct value_store *values;
    void (*changed)(void *context);
    void *context;
    const struct layout *layout;
    struct file_reader **readers; /* one for each path */
    unsigned reader_count;
    sd_event_source *addresses; /* or NULL */
};

static bool is_fact(const struct value_layout *value)
{
    return value->source == SOURCE_SYSTEM && !value->path;
}

/* A fact is as old as its last change. */
static void give(const struct machine *machine, const struct value_layout *value,
                 const struct sample *sample)
{
    struct cause cause;
    struct reading reading = sample_pick(sample, value, instant_now(), &cause);
    const json_t *before = store_reading(machine->values, value)->picked;
    if (reading.picked && !(is_fact(value) && json_equal(before, reading.picked)))
        store_take(machine->values, value, &reading);
    json_decref(reading.picked);
}

static void on_file(void *context, const char *path, const struct sample *sample)
{
    const struct machine *machine = context;
    for (unsigned i = 0; i < machine->layout->value_count; i++)
        if (same_text(machine->layout->values[i]->path, path))
            give(machine, machine->layout->values[i], sample);
    machine->changed(machine->context);
}

static void look_at_facts(const struct machine *machine)
{
    for (unsigned i = 0; i < machine->layout->value_count; i++) {
        const struct value_layout *value = machine->layout->values[i];
        struct sample sample = {0};
        if (!is_fact(value))
            continue;
        sample_fact(&sample, value->fact);
        give(machine, value, &sample);
        free(sample.bytes);
    }
}

static int on_addresses(sd_event_source *source, int fd, uint32_t events, void *context)
{
    (void)source, (void)events;
    const struct machine *machine = context;
    address_watch_clear(fd);
    look_at_facts(machine);
    machine->changed(machine->context);
    return 0;
}

static void watch_facts(struct machine *machine)
{
    bool has_fact = false;
    for (unsigned i = 0; i < machine->layout->value_count; i++)
        has_fact |= is_fact(machine->layout->values[i]);
    machine->addresses = sd_event_source_disable_unref(machine->addresses);
    if (has_fact && !(machine->addresses = address_watch(machine->event, on_addresses, machine)))
        log_warning("cannot watch this machine's addresses (%s): reload after they change",
                    strerror(errno));
    look_at_facts(machine);
}

/* A reader carries on, so that reloads do not pile up threads on a file that hangs. */
static void watch_files(struct machine *machine)
{
    json_t *intervals = allocated(json_object()), *interval;
    for (unsigned i = 0; i < machine->layout->value_count; i++) {
        const struct value_layout *value = machine->layout->values[i];
        interval = value->path ? json_object_get(intervals, value->path) : NULL;
        if (value->path && (!interval || value->every < json_integer_value(interval)))
            json_object_set_new_nocheck(intervals, value->path, json_integer(value->every));
    }
    unsigned kept = 0;
    for (unsigned i = 0; i < machine->reader_count; i++) {
        struct file_reader *reader = machine->readers[i];
        interval = json_object_get(intervals, file_reader_path(reader));
        if (!interval) {
            file_reader_free(reader);
            continue;
        }
        file_reader_start(reader, json_integer_value(interval));
        json_object_del(intervals, file_reader_path(reader));
        machine->readers[kept++] = reader;
    }
    machine->readers = xreallocarray(machine->readers, kept + json_object_size(intervals) + 1,
                                     sizeof *machine->readers);
    const char *path;
    json_object_foreach(intervals, path, interval) {
        machine->readers[kept] = file_reader_new(machine->event, path, on_file, machine);
        file_reader_start(machine->readers[kept++], json_integer_value(interval));
    }
    machine->reader_count = kept;
    json_decref(intervals);
}

void machine_rebind(struct machine *machine, const struct layout *layout)
{
    machine->layout = layout;
    watch_facts(machine);
    watch_files(machine);
}

struct machine *machine_new(sd_event *event, struct value_store *values,
                            void (*changed)(void *context), void *context)
{
    struct machine *machine = xcalloc(1, sizeof *machine);
    *machine =
        (struct machine){.event = event, .values = values, .changed = changed, .context = context};
    return machine;
}

void machine_free(struct machine *machine)
{
    for (unsigned i = 0; i < machine->reader_count; i++)
        file_reader_free(machine->readers[i]);
    sd_event_source_disable_unref(machine->addresses);
    free(machine->readers);
    free(machine);
}
