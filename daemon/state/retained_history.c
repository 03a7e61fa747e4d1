#include "state/retained_history.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "protocol/limits.h"
#include "protocol/topics.h"

struct topic_record {
    char *topic, *target;
    uint64_t payload;    /* its fingerprint */
    json_t *candidates;  /* or NULL: an older file's fingerprints, of which any may be the last */
    uint64_t overridden; /* the same of one whose effect another message has since replaced */
    bool is_on_broker;   /* the broker has said that it retains a message on the topic */
    bool is_outrun;      /* the target has been set on this connection */
};

struct retained_history {
    struct topic_record *records; /* oldest first */
    unsigned count;
};

struct retained_history *retained_history_new(void)
{
    return xcalloc(1, sizeof(struct retained_history));
}

static void remove_record(struct retained_history *history, struct topic_record *record)
{
    free(record->topic);
    free(record->target);
    json_decref(record->candidates);
    memmove(record, record + 1, (history->records + --history->count - record) * sizeof *record);
}

void retained_history_free(struct retained_history *history)
{
    if (!history)
        return;
    while (history->count)
        remove_record(history, &history->records[history->count - 1]);
    free(history->records);
    free(history);
}

/* A long topic goes by its fingerprint, after a '#', which no topic has. */
static char *name_of(const char *topic)
{
    size_t length = strlen(topic);
    return length > LONGEST_SAVED_TOPIC ? xasprintf("#%" PRIx64, fingerprint(topic, length))
                                        : xstrdup(topic);
}

static struct topic_record *find_record(const struct retained_history *history, const char *topic)
{
    char *name = name_of(topic);
    unsigned index = 0;
    while (index < history->count && strcmp(history->records[index].topic, name) != 0)
        index++;
    free(name);
    return index < history->count ? &history->records[index] : NULL;
}

/* Only the topics under a wildcard and the names of pages are unbounded, so those are evicted. */
static struct topic_record *choose_eviction(const struct retained_history *history)
{
    for (unsigned i = 0; i < history->count; i++)
        if (strcmp(history->records[i].target, FOLLOWED_BY_WILDCARD) == 0)
            return &history->records[i];
    for (unsigned i = 0; i < history->count; i++)
        if (topic_below(history->records[i].target, "page"))
            return &history->records[i];
    return history->records;
}

static void put_record(struct retained_history *history, const char *topic, const char *target,
                       struct topic_record record)
{
    struct topic_record *place = find_record(history, topic);
    if (!place) {
        if (history->count == MAX_REMEMBERED_TOPICS)
            remove_record(history, choose_eviction(history));
        history->records = xreallocarray(history->records, history->count + 1, sizeof record);
        place = &history->records[history->count++];
        *place = (struct topic_record){.topic = name_of(topic)};
    }
    free(place->target);
    json_decref(place->candidates);
    record.topic = place->topic;
    record.target = xstrdup(target);
    *place = record;
}

static bool is_followed(const char *target)
{
    return strncmp(target, FOLLOWED_BY_NAME, strlen(FOLLOWED_BY_NAME)) == 0;
}

static bool holds(const struct topic_record *record, uint64_t payload)
{
    size_t index;
    json_t *candidate;
    json_array_foreach(record->candidates, index, candidate)
        if ((uint64_t)json_integer_value(candidate) == payload)
            return true;
    return record->payload == payload;
}

enum novelty retained_history_judge(const struct retained_history *history,
                                    const struct message *message)
{
    if (message->retention != SENT_FROM_STORE)
        return MESSAGE_NEW;
    const struct topic_record *record = find_record(history, message->topic);
    if (!record)
        return history->count == MAX_REMEMBERED_TOPICS ? MESSAGE_UNSURE : MESSAGE_NEW;
    if (!holds(record, fingerprint(message->payload, message->length)))
        return MESSAGE_NEW;
    /* Older files have "follow/PAGE/..." */
    bool names_page = is_followed(record->target) && strchr(strchr(record->target, '/') + 1, '/');
    return names_page ? MESSAGE_REPLAYED_UNDATED : MESSAGE_REPLAYED;
}

static bool sets_main_page(const char *target)
{
    return strcmp(target, "display") == 0 || face_of_raw(target) ||
           strcmp(target, "page/main") == 0;
}

/* PANEL/set, whose target is "", can change the page `main` and every setting. */
static bool targets_overlap(const char *a, const char *b)
{
    if (is_followed(a) || is_followed(b))
        return strcmp(a, FOLLOWED_BY_WILDCARD) == 0 && strcmp(a, b) == 0;
    if (!*a || !*b)
        return sets_main_page(*a ? a : b) || !topic_below(*a ? a : b, "page");
    return strcmp(a, b) == 0 || (sets_main_page(a) && sets_main_page(b));
}

bool retained_history_note(struct retained_history *history, const char *target,
                           const struct message *message)
{
    struct topic_record *own = find_record(history, message->topic);
    struct topic_record next = own ? *own : (struct topic_record){0};
    bool is_live = message->retention == SENT_LIVE;
    next.payload = is_live ? 0 : fingerprint(message->payload, message->length);
    bool is_replay = message->retention == SENT_FROM_STORE && own && holds(own, next.payload);
    for (unsigned i = 0; !is_replay && i < history->count; i++) {
        struct topic_record *other = &history->records[i];
        bool is_own = own && other == own;
        if (is_own || targets_overlap(other->target, target)) {
            other->overridden = other->payload;
            other->is_outrun |= is_own || !is_followed(target);
        }
    }
    if (is_live)
        return false;
    bool is_known = message->retention != SENT_LIVE_UNKNOWN;
    bool returns = is_known && !is_replay && next.payload == next.overridden;
    next.overridden = returns ? 0 : next.overridden;
    next.is_on_broker = message->length && (next.is_on_broker || is_known);
    next.is_outrun = true;
    next.candidates = NULL;
    /* A full history stays full, which is how it knows that it may have forgotten a topic. */
    if (message->length || (own && history->count == MAX_REMEMBERED_TOPICS))
        put_record(history, message->topic, target, next);
    else if (own)
        remove_record(history, own);
    return returns;
}

void retained_history_await_replays(struct retained_history *history, json_t *topics)
{
    for (unsigned i = 0; i < history->count; i++) {
        struct topic_record *record = &history->records[i];
        record->is_outrun = false;
        if (record->is_on_broker && record->topic[0] != '#')
            json_object_set_new(topics, record->topic, json_true());
    }
}

const char *retained_history_note_gone(struct retained_history *history, const char *topic)
{
    struct topic_record *record = find_record(history, topic);
    if (!record || !record->is_on_broker)
        return NULL;
    record->is_on_broker = false;
    return record->is_outrun ? NULL : record->target;
}

static bool may_follow(const struct value_layout *follow, const char *name)
{
    return follow->topic && (name[0] == '#' || topic_matches(follow->topic, name));
}

static bool has_place_in(const struct panel_layout *layout, const struct topic_record *record)
{
    const char *target = record->target;
    const char *led = topic_below(target, "led"), *page = topic_below(target, "page");
    if (is_followed(target)) {
        bool has_follower = false;
        for (unsigned i = 0; i < layout->follower_count; i++)
            has_follower |= may_follow(layout->followers[i], record->topic);
        return has_follower;
    }
    for (unsigned i = 0; led && i < layout->led_count; i++)
        if (strcmp(layout->leds[i].name, led) == 0)
            return !led_is_followed(&layout->leds[i]);
    for (unsigned i = 0; page && i < layout->page_count; i++)
        if (strcmp(layout->pages[i].name, page) == 0)
            return false;
    if (topic_below(target, "value"))
        return panel_find_control(layout, topic_below(target, "value"));
    if (strcmp(target, "brightness") == 0)
        return layout->can_dim;
    return !led && (layout->digit_count || !(page || sets_main_page(target)));
}

void retained_history_rebind(struct retained_history *history, const struct panel_layout *layout)
{
    for (unsigned i = history->count; i--;)
        if (!has_place_in(layout, &history->records[i]))
            remove_record(history, &history->records[i]);
}

json_t *retained_history_save(const struct retained_history *history)
{
    json_t *saved = json_array();
    for (unsigned i = 0; i < history->count; i++) {
        const struct topic_record *record = &history->records[i];
        json_t *payloads = record->candidates ? json_copy(record->candidates)
                                              : json_pack("[I]", (json_int_t)record->payload);
        json_array_append_new(saved, json_pack("{ss ss so so*}", "topic", record->topic, "target",
                                               record->target, "payloads", payloads, "on_broker",
                                               record->is_on_broker ? json_true() : NULL));
    }
    return saved;
}

static bool restore_record(struct retained_history *history, json_t *saved)
{
    const char *topic, *target;
    json_t *payloads;
    json_int_t payload;
    int is_on_broker = false;
    if (json_unpack(saved, "{ss ss so s?b !}", "topic", &topic, "target", &target, "payloads",
                    &payloads, "on_broker", &is_on_broker) < 0 ||
        json_unpack(payloads, "[I]", &payload) < 0)
        return false;
    /* Older files may have several for a topic, in one record or in one for each page. */
    const struct topic_record *twin = find_record(history, topic);
    json_t *candidates = allocated(json_copy(payloads));
    if (twin && json_array_extend(candidates, twin->candidates) < 0)
        json_array_append_new(candidates, json_integer((json_int_t)twin->payload));
    if (json_array_size(candidates) == 1) {
        json_decref(candidates);
        candidates = NULL;
    }
    /* No file says whether it was overridden. Assuming so costs one write at most. */
    put_record(history, topic, target,
               (struct topic_record){.payload = payload,
                                     .candidates = candidates,
                                     .overridden = payload,
                                     .is_on_broker = is_on_broker});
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
    return history;
}
