#include "state/retained_history.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "protocol/topics.h"

#define MAX_RECORDS 512
#define MAX_CANDIDATES 32

struct topic_record {
    char *topic, *target;
    /* Fingerprints of the payloads of which one may be the retained message, oldest first. */
    uint64_t *payloads;
    unsigned count;
    bool is_on_broker;  /* the broker has said that it retains a message on the topic */
    bool is_awaited;    /* that was on an earlier connection */
    bool is_superseded; /* another message has changed the target since */
    bool changed_on_this_connection;
    bool is_superseded_in_file;
    uint64_t payload_in_file;
};

struct retained_history {
    struct topic_record *records; /* oldest first */
    unsigned count;
};

/* FNV-1a, cut to what any JSON reader holds exactly. It is part of the saved format. */
static uint64_t fingerprint(const struct message *message)
{
    uint64_t hash = UINT64_C(0xcbf29ce484222325);
    for (size_t i = 0; i < message->length; i++)
        hash = (hash ^ (unsigned char)message->payload[i]) * UINT64_C(0x100000001b3);
    return hash & ((UINT64_C(1) << 53) - 1);
}

struct retained_history *retained_history_new(void)
{
    return xcalloc(1, sizeof(struct retained_history));
}

static void remove_record(struct retained_history *history, unsigned index)
{
    struct topic_record *record = &history->records[index];
    free(record->topic);
    free(record->target);
    free(record->payloads);
    memmove(record, record + 1, (--history->count - index) * sizeof *record);
}

void retained_history_free(struct retained_history *history)
{
    if (!history)
        return;
    while (history->count)
        remove_record(history, history->count - 1);
    free(history->records);
    free(history);
}

static struct topic_record *find_record(const struct retained_history *history, const char *topic,
                                        const char *target)
{
    for (struct topic_record *record = history->records;
         record && record < history->records + history->count; record++)
        if (strcmp(record->target, target) == 0 && strcmp(record->topic, topic) == 0)
            return record;
    return NULL;
}

static bool is_one_of_many(const struct retained_history *history, unsigned index)
{
    for (unsigned i = index + 1; i < history->count; i++)
        if (strcmp(history->records[i].target, history->records[index].target) == 0)
            return true;
    return false;
}

/* Only the topics under a wildcard and the names of pages are unbounded, so those are evicted. */
static unsigned choose_eviction(const struct retained_history *history)
{
    for (unsigned i = 0; i < history->count; i++) {
        const struct topic_record *record = &history->records[i];
        if (topic_below(record->target, "follow") && is_one_of_many(history, i))
            return i;
    }
    for (unsigned i = 0; i < history->count; i++)
        if (topic_below(history->records[i].target, "page"))
            return i;
    return 0;
}

static struct topic_record *obtain_record(struct retained_history *history, const char *topic,
                                          const char *target)
{
    struct topic_record *record = find_record(history, topic, target);
    if (record)
        return record;
    if (history->count == MAX_RECORDS)
        remove_record(history, choose_eviction(history));
    history->records = xreallocarray(history->records, history->count + 1, sizeof *record);
    record = &history->records[history->count++];
    *record = (struct topic_record){.topic = xstrdup(topic), .target = xstrdup(target)};
    return record;
}

static bool holds(const struct topic_record *record, uint64_t payload)
{
    for (unsigned i = 0; i < record->count; i++)
        if (record->payloads[i] == payload)
            return true;
    return false;
}

static void add_candidate(struct topic_record *record, uint64_t payload)
{
    if (holds(record, payload))
        return;
    /* The first is the likeliest to be the retained one, so it is never pushed out. */
    if (record->count == MAX_CANDIDATES)
        memmove(record->payloads + 1, record->payloads + 2, (--record->count - 1) * sizeof payload);
    record->payloads = xreallocarray(record->payloads, record->count + 1, sizeof payload);
    record->payloads[record->count++] = payload;
}

bool retained_history_is_replay(struct retained_history *history, const char *target,
                                const struct message *message)
{
    if (message->retention != SENT_FROM_STORE)
        return false;
    struct topic_record *record = find_record(history, message->topic, target);
    uint64_t payload = record ? fingerprint(message) : 0;
    if (!record || !holds(record, payload))
        return false;
    /* The other candidates were not retained. */
    record->is_superseded |= record->count > 1;
    record->count = 0;
    add_candidate(record, payload);
    record->is_on_broker = message->length > 0;
    record->is_awaited = false;
    return true;
}

static bool sets_main_page(const char *target)
{
    return strcmp(target, "display") == 0 || strcmp(target, "segments") == 0 ||
           strcmp(target, "page/main") == 0;
}

/* PANEL/set, whose target is "", can change the page `main` and every setting. */
static bool whole_panel_covers(const char *target)
{
    return sets_main_page(target) ||
           (!topic_below(target, "page") && !topic_below(target, "follow"));
}

static bool targets_overlap(const char *a, const char *b)
{
    if (!*a || !*b)
        return whole_panel_covers(*a ? a : b);
    return strcmp(a, b) == 0 || (sets_main_page(a) && sets_main_page(b));
}

bool retained_history_note_applied(struct retained_history *history, const char *target,
                                   const struct message *message)
{
    for (unsigned i = 0; i < history->count; i++) {
        struct topic_record *other = &history->records[i];
        if (targets_overlap(other->target, target))
            other->is_superseded = other->changed_on_this_connection = true;
    }
    if (message->retention == SENT_LIVE)
        return false;

    struct topic_record *record = obtain_record(history, message->topic, target);
    uint64_t payload = fingerprint(message);
    record->is_superseded = false;
    record->changed_on_this_connection = true;
    if (message->retention == SENT_LIVE_UNKNOWN) {
        record->is_on_broker &= message->length > 0;
        add_candidate(record, payload);
        return false;
    }
    record->is_on_broker = message->length > 0;
    record->is_awaited = false;
    record->count = 0;
    add_candidate(record, payload);
    return record->is_superseded_in_file && record->payload_in_file == payload;
}

void retained_history_await_replays(struct retained_history *history)
{
    for (unsigned i = 0; i < history->count; i++) {
        history->records[i].is_awaited = history->records[i].is_on_broker;
        history->records[i].changed_on_this_connection = false;
    }
}

json_t *retained_history_awaited(const struct retained_history *history)
{
    json_t *awaited = allocated(json_array());
    for (unsigned i = 0; i < history->count; i++) {
        const struct topic_record *record = &history->records[i];
        if (record->is_awaited)
            json_array_append_new(awaited, json_pack("[ss]", record->topic, record->target));
    }
    return awaited;
}

bool retained_history_note_gone(struct retained_history *history, const char *topic,
                                const char *target)
{
    struct topic_record *record = find_record(history, topic, target);
    if (!record || !record->is_awaited)
        return false;
    record->is_awaited = record->is_on_broker = false;
    return !record->changed_on_this_connection;
}

static bool is_follower(const struct follow_layout *follow, const struct topic_record *record)
{
    return follow && strcmp(follow->target, record->target) == 0 &&
           topic_matches(follow->topic, record->topic);
}

static bool is_followed(const struct panel_layout *layout, const struct topic_record *record)
{
    for (unsigned i = 0; i < layout->page_count; i++)
        if (is_follower(layout->pages[i].follow, record))
            return true;
    for (unsigned i = 0; i < layout->led_count; i++)
        if (is_follower(layout->leds[i].follow, record))
            return true;
    return false;
}

static bool has_place_in(const struct panel_layout *layout, const struct topic_record *record)
{
    const char *target = record->target;
    const char *led = topic_below(target, "led"), *page = topic_below(target, "page");
    if (topic_below(target, "follow"))
        return is_followed(layout, record);
    for (unsigned i = 0; led && i < layout->led_count; i++)
        if (strcmp(layout->leds[i].name, led) == 0)
            return !layout->leds[i].follow;
    for (unsigned i = 0; page && i < layout->page_count; i++)
        if (strcmp(layout->pages[i].name, page) == 0)
            return false;
    if (strcmp(target, "brightness") == 0)
        return layout->can_dim;
    return !led && (layout->digit_count || !(page || sets_main_page(target)));
}

void retained_history_rebind(struct retained_history *history, const struct panel_layout *layout)
{
    for (unsigned i = history->count; i--;)
        if (!has_place_in(layout, &history->records[i]))
            remove_record(history, i);
}

json_t *retained_history_save(const struct retained_history *history)
{
    json_t *saved = json_array();
    for (unsigned i = 0; i < history->count; i++) {
        const struct topic_record *record = &history->records[i];
        json_t *payloads = json_array();
        for (unsigned j = 0; j < record->count; j++)
            json_array_append_new(payloads, json_integer((json_int_t)record->payloads[j]));
        json_array_append_new(saved, json_pack("{ss ss so so*}", "topic", record->topic, "target",
                                               record->target, "payloads", payloads, "on_broker",
                                               record->is_on_broker ? json_true() : NULL));
    }
    return saved;
}

void retained_history_note_saved(struct retained_history *history)
{
    for (unsigned i = 0; i < history->count; i++) {
        struct topic_record *record = &history->records[i];
        record->is_superseded_in_file = record->is_superseded && record->count;
        record->payload_in_file = record->count ? record->payloads[0] : 0;
    }
}

static bool restore_record(struct retained_history *history, json_t *saved)
{
    const char *topic, *target;
    json_t *payloads, *payload;
    size_t index;
    int is_on_broker = false;
    if (json_unpack(saved, "{ss ss so s?b !}", "topic", &topic, "target", &target, "payloads",
                    &payloads, "on_broker", &is_on_broker) < 0 ||
        !json_is_array(payloads))
        return false;
    struct topic_record *record = obtain_record(history, topic, target);
    record->is_on_broker = is_on_broker;
    record->is_superseded = true; /* the file does not say, and this costs one write at most */
    json_array_foreach(payloads, index, payload) {
        if (!json_is_integer(payload))
            return false;
        add_candidate(record, json_integer_value(payload));
    }
    return true;
}

struct retained_history *retained_history_restore(const json_t *saved,
                                                  const struct panel_layout *layout,
                                                  struct cause *cause)
{
    struct retained_history *history = retained_history_new();
    bool is_sound = json_is_array(saved);
    for (size_t i = 0; is_sound && i < json_array_size(saved); i++)
        is_sound = restore_record(history, json_array_get(saved, i));
    if (!is_sound) {
        retained_history_free(history);
        refuse(cause, "the list of retained messages is malformed");
        return NULL;
    }
    retained_history_rebind(history, layout);
    retained_history_note_saved(history);
    return history;
}
