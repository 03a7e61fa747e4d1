#include "node/panel_publisher.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "node/control_publisher.h"
#include "panel/page_list.h"
#include "panel/settings.h"
#include "panel/wiring.h"
#include "protocol/topics.h"

#define CONTENT_INTERVAL (50 * MILLISECOND)
/* A scrolling matrix changes with every column. Its frames go no faster than digits scroll. */
#define SCROLLING_COLUMNS_INTERVAL (SECOND / 3)
/* The list may be long, and it changes with every value on any page. */
#define PAGES_INTERVAL LONGEST_PUBLISH_DELAY
/* Nor is it built for every repaint of a flood that changes nothing. Ticks are further apart. */
#define UNCHANGED_PAGES_INTERVAL (20 * MILLISECOND)
#define MAX_PINGS 32
#define MAX_PING_TOKEN 64
/* Past this many bytes, the problems of further chips are only in the log. */
#define LONGEST_PROBLEM_LIST 1024

enum retained_topic {
    AVAILABILITY,
    PROBLEM,
    FRAME,
    STATE,
    SHOWING,
    LAYER,
    PAGES,
    RETAINED_TOPICS,
};

static const char *const retained_names[] = {"availability", "problem", "frame", "state",
                                             "showing",      "layer",   "pages"};

static const char *const layer_names[] = {
    [LAYER_PAGE] = "page",   [LAYER_NOTIFICATION] = "notification",
    [LAYER_BLANK] = "blank", [LAYER_MAX_BRIGHTNESS] = "max_brightness",
    [LAYER_NIGHT] = "night", [LAYER_BRIGHTNESS] = "brightness",
    [LAYER_OFF] = "off",     [LAYER_ENTRY] = "entry",
    [LAYER_TEST] = "test",
};

struct panel_publisher {
    char *topics[RETAINED_TOPICS], *pong_topic;
    char *published[RETAINED_TOPICS];
    json_t *published_controls;
    const char *availability;
    struct view view;
    enum layer layer; /* of the latest repaint, even if no chip took it, like `showing` */
    bool has_view, has_news;
    int64_t next_turn;
    bool frame_may_differ, pages_may_differ;
    int64_t next_columns_turn;
    int64_t next_pages_turn;

    char *pings[MAX_PINGS];
    unsigned ping_count;
    unsigned pings_in_repaint, pings_answerable; /* both count from the oldest */
};

struct panel_publisher *panel_publisher_new(const char *panel_topic)
{
    struct panel_publisher *publisher = xcalloc(1, sizeof *publisher);
    publisher->published_controls = allocated(json_object());
    panel_publisher_rebind(publisher, panel_topic);
    return publisher;
}

void panel_publisher_rebind(struct panel_publisher *publisher, const char *panel_topic)
{
    for (unsigned i = 0; i < RETAINED_TOPICS; i++) {
        free(publisher->topics[i]);
        publisher->topics[i] = topic_join(panel_topic, retained_names[i]);
    }
    free(publisher->pong_topic);
    publisher->pong_topic = topic_join(panel_topic, "pong");
    publisher->has_view = false;
    json_object_clear(publisher->published_controls);
}

void panel_publisher_free(struct panel_publisher *publisher)
{
    for (unsigned i = 0; i < RETAINED_TOPICS; i++) {
        free(publisher->topics[i]);
        free(publisher->published[i]);
    }
    for (unsigned i = 0; i < publisher->ping_count; i++)
        free(publisher->pings[i]);
    json_decref(publisher->published_controls);
    free(publisher->pong_topic);
    free(publisher);
}

void panel_publisher_repeat(struct panel_publisher *publisher)
{
    for (unsigned i = 0; i < RETAINED_TOPICS; i++) {
        free(publisher->published[i]);
        publisher->published[i] = NULL;
    }
    json_object_clear(publisher->published_controls);
    publisher->has_news = true;
    publisher->next_columns_turn = publisher->next_pages_turn = 0;
}

/* Not retained: the broker has them already, and a cluster would replicate each once more. */
void panel_publisher_repeat_for_discovery(const struct panel_publisher *publisher,
                                          struct mqtt_client *mqtt, const char *panel_topic,
                                          const struct panel_layout *layout)
{
    if (same_text(publisher->published[PROBLEM], ""))
        mqtt_client_publish(mqtt, publisher->topics[PROBLEM], "", 0);
    if (layout->page_count && publisher->published[STATE])
        mqtt_client_publish(mqtt, publisher->topics[STATE], publisher->published[STATE], 0);
    if (same_text(publisher->published[SHOWING], ""))
        mqtt_client_publish(mqtt, publisher->topics[SHOWING], "", 0);
    repeat_controls(mqtt, panel_topic, publisher->published_controls);
}

int panel_publisher_add_ping(struct panel_publisher *publisher, const char *token, size_t length,
                             struct cause *cause)
{
    if (length > MAX_PING_TOKEN)
        return refuse(cause, "a ping's token is limited to %d bytes", MAX_PING_TOKEN);
    if (publisher->ping_count == MAX_PINGS)
        return refuse(cause, "waiting pings are limited to %d", MAX_PINGS);
    publisher->pings[publisher->ping_count++] = utf8_from_bytes(token, length);
    return 0;
}

void panel_publisher_repaint_began(struct panel_publisher *publisher, enum layer layer)
{
    publisher->layer = layer;
    publisher->pings_in_repaint = publisher->ping_count;
}

void panel_publisher_note_progress(struct panel_publisher *publisher,
                                   struct repaint_progress progress, const struct view *view)
{
    if (progress.health != HEALTH_UNKNOWN)
        publisher->availability = progress.health == HEALTH_ONLINE ? "online" : "offline";
    if (progress.is_lit)
        publisher->view = *view;
    if (progress.has_ended)
        publisher->pings_answerable = publisher->pings_in_repaint;
    publisher->has_view |= progress.is_lit;
    publisher->has_news |= progress.is_lit || progress.has_ended;
}

/* Of each digit, only the lights that `mask` has too. */
static json_t *slots_json(const struct panel_layout *layout, const uint64_t *lights,
                          const uint64_t *mask)
{
    const struct face *face = layout->face;
    json_t *slots = json_array();
    for (unsigned i = 0; i < layout->digit_count; i++)
        for (unsigned slot = 0; slot < face->slots; slot++)
            json_array_append_new(slots,
                                  json_integer(face_slot_of(face, lights[i] & mask[i], slot)));
    return slots;
}

/* Returns NULL if nothing that is lit blinks. */
static json_t *blinking_json(const struct panel_layout *layout, const struct view *view)
{
    if (!wiring_has_blinking_mark(view))
        return NULL;
    return json_pack("{so so}", layout->face->raw_name,
                     slots_json(layout, view->lights, view->blinking_lights), "colons",
                     positions_json(view->colons & view->blinking_colons, 1));
}

static json_t *frame_json(const struct panel_layout *layout, const struct view *view)
{
    return json_pack(
        "{so so so so so*}", layout->face->raw_name, slots_json(layout, view->lights, view->lights),
        "flash", positions_json(view->flash, 0), "colons", positions_json(view->colons, 1), "leds",
        leds_json(view->leds, layout), "blinking", blinking_json(layout, view));
}

/* Takes the payload. Returns whether it was new. */
static bool publish_if_changed(struct panel_publisher *publisher, struct mqtt_client *mqtt,
                               enum retained_topic topic, char *payload)
{
    bool changed = !same_text(publisher->published[topic], payload);
    if (changed)
        mqtt_client_publish(mqtt, publisher->topics[topic], payload, PUBLISH_RETAINED);
    free(publisher->published[topic]);
    publisher->published[topic] = payload;
    return changed;
}

static void answer_pings(struct panel_publisher *publisher, struct mqtt_client *mqtt)
{
    unsigned answered = publisher->pings_answerable;
    for (unsigned i = 0; i < answered; i++) {
        mqtt_client_publish(mqtt, publisher->pong_topic, publisher->pings[i], 0);
        free(publisher->pings[i]);
    }
    publisher->ping_count -= answered;
    publisher->pings_in_repaint -= answered;
    publisher->pings_answerable = 0;
    memmove(publisher->pings, publisher->pings + answered,
            publisher->ping_count * sizeof *publisher->pings);
}

static void add_problem(char **text, const char *problem)
{
    if (!*problem || strstr(*text, problem) || strlen(*text) >= LONGEST_PROBLEM_LIST)
        return;
    char *longer = xasprintf("%s%s%s", *text, **text ? "; " : "", problem);
    free(*text);
    *text = longer;
}

static char *problem_text(const struct services *services, const struct panel_layout *layout)
{
    char *text = xstrdup("");
    add_problem(&text, mqtt_client_problem(services->mqtt));
    for (unsigned i = 0; i < layout->chip_count; i++)
        add_problem(&text, hardware_status(services->hardware, layout->chips[i])->problem);
    char *valid = utf8_from_bytes(text, strlen(text));
    free(text);
    return valid;
}

/* An earlier run's problem stands until the chips have been tried. The cause precedes `offline`. */
static void publish_health(struct panel_publisher *publisher, const struct services *services,
                           const struct panel_layout *layout)
{
    if (!publisher->availability)
        return;
    publish_if_changed(publisher, services->mqtt, PROBLEM, problem_text(services, layout));
    publish_if_changed(publisher, services->mqtt, AVAILABILITY, xstrdup(publisher->availability));
}

/* Returns whether it sent one. A pong vouches for the frame, and does not wait for its turn. */
static bool publish_frame(struct panel_publisher *publisher, struct mqtt_client *mqtt,
                          const struct panel_layout *layout, int64_t now)
{
    bool is_moving = layout->face == &matrix_face && publisher->view.is_scrolling;
    if (!publisher->frame_may_differ ||
        (is_moving && now < publisher->next_columns_turn && !publisher->pings_answerable))
        return false;
    publisher->frame_may_differ = false;
    if (!layout->publish_frames) { /* an earlier run may have left one */
        publish_if_changed(publisher, mqtt, FRAME, xstrdup(""));
        return false;
    }
    if (!publisher->has_view ||
        !publish_if_changed(publisher, mqtt, FRAME,
                            payload_from_json(frame_json(layout, &publisher->view))))
        return false;
    publisher->next_columns_turn = now + SCROLLING_COLUMNS_INTERVAL;
    return true;
}

static int64_t publish_content(struct panel_publisher *publisher, const struct services *services,
                               const struct panel_layout *layout, const struct panel *panel,
                               int64_t now)
{
    struct mqtt_client *mqtt = services->mqtt;
    if (!publisher->has_news)
        return NEVER;
    if (now < publisher->next_turn)
        return publisher->next_turn;
    publisher->has_news = false;
    publisher->frame_may_differ = publisher->pages_may_differ = true;

    bool changed = publish_frame(publisher, mqtt, layout, now);
    changed |= publish_if_changed(publisher, mqtt, STATE, payload_from_json(panel_state(panel)));
    changed |= publish_if_changed(publisher, mqtt, SHOWING, panel_showing(panel));
    changed |= publish_if_changed(publisher, mqtt, LAYER, xstrdup(layer_names[publisher->layer]));
    changed |= publish_controls(services, layout, publisher->published_controls);
    if (changed)
        publisher->next_turn = now + CONTENT_INTERVAL;
    return NEVER;
}

/* A pong vouches for the list too, and does not wait for its turn. */
static int64_t publish_pages(struct panel_publisher *publisher, struct mqtt_client *mqtt,
                             const struct panel_layout *layout, const struct panel *panel,
                             int64_t now)
{
    if (!publisher->pages_may_differ)
        return NEVER;
    if (now < publisher->next_pages_turn && !publisher->pings_answerable)
        return publisher->next_pages_turn;
    publisher->pages_may_differ = false;

    char *payload = layout->digit_count ? payload_from_json(page_list_json(panel)) : xstrdup("");
    bool changed = publish_if_changed(publisher, mqtt, PAGES, payload);
    publisher->next_pages_turn = now + (changed ? PAGES_INTERVAL : UNCHANGED_PAGES_INTERVAL);
    return NEVER;
}

int64_t panel_publisher_publish(struct panel_publisher *publisher, const struct services *services,
                                const struct panel_layout *layout, const struct panel *panel,
                                int64_t now)
{
    struct mqtt_client *mqtt = services->mqtt;
    if (!mqtt_client_is_ready(mqtt))
        return NEVER;
    int64_t again = publish_content(publisher, services, layout, panel, now);
    if (again == NEVER)
        publish_frame(publisher, mqtt, layout, now);
    bool frame_waits = again == NEVER && publisher->frame_may_differ;
    if (again == NEVER)
        again = publish_pages(publisher, mqtt, layout, panel, now);
    publish_health(publisher, services, layout);
    if (again == NEVER)
        answer_pings(publisher, mqtt);
    return frame_waits ? earlier(again, publisher->next_columns_turn) : again;
}

void panel_publisher_retract(struct mqtt_client *mqtt, const char *panel_topic)
{
    for (unsigned i = 0; i < RETAINED_TOPICS; i++) {
        char *topic = topic_join(panel_topic, retained_names[i]);
        mqtt_client_publish(mqtt, topic, "", PUBLISH_RETAINED);
        free(topic);
    }
}
