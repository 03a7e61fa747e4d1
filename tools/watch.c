/* Follows one panel: live on a terminal, and otherwise as a still picture at each change. */
#include <ctype.h>
#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "events.h"
#include "output.h"
#include "roll_call.h"
#include "terminal.h"
#include "topic.h"

/* A frame says what flashes but not how fast. */
#define FLASH_PHASE (500 * MILLISECOND)
#define NEWS_LINES 3
#define QUIT_STROKE "q"

#define BOLD "\033[1m"
#define FAINT "\033[2m"
#define RED "\033[31m"
#define GREEN "\033[32m"
#define AMBER "\033[38;5;214m"
#define PLAIN "\033[m"

struct watch {
    struct client *client;
    json_t *fleet;
    const char *panel;
    struct style style;
    json_t *last_picture;
    bool is_live; /* flashing is played; a still picture describes it instead */
    bool is_dark_phase, has_keyboard, wants_to_quit;
    json_t *keymap; /* or NULL */
    json_t *news;   /* the latest events and errors, as printable strings; or NULL */
    struct stroke_reader strokes;
};

/* Lays items side by side, starting a new line where the next would not fit. */
struct flow {
    FILE *stream;
    const struct style *style;
    int column;
};

static const char *ink(const struct style *style, const char *code)
{
    return style->colour ? code : "";
}

static void flow_add(struct flow *flow, const char *code, const char *mark, const char *name)
{
    char *label = utf8_printable(name, NULL);
    int width = text_width(mark) + (*label ? 1 + text_width(label) : 0);
    if (flow->column) {
        bool fits = flow->column + 2 + width <= flow->style->columns;
        fputs(fits ? "  " : "\n", flow->stream);
        flow->column = fits ? flow->column + 2 : 0;
    }
    fprintf(flow->stream, "%s%s%s%s%s", ink(flow->style, code), mark, ink(flow->style, PLAIN),
            *label ? " " : "", label);
    flow->column += width;
    free(label);
}

static void flow_end(struct flow *flow)
{
    fputs(flow->column ? "\n" : "", flow->stream);
}

static void draw_title(FILE *stream, const struct watch *watch)
{
    const struct style *style = &watch->style;
    enum health health = fleet_health(watch->fleet, watch->panel);
    fputs(ink(style, BOLD), stream);
    print_text(stream, watch->panel);
    fprintf(stream, "%s  %s%s%s\n", ink(style, PLAIN),
            ink(style, health == HEALTH_ONLINE ? GREEN : RED), health_name(health),
            ink(style, PLAIN));
}

static void draw_leds(FILE *stream, const struct watch *watch, json_t *leds)
{
    static const char *const marks[2][2] = {{"( )", "(*)"}, {"○", "●"}};
    struct flow flow = {.stream = stream, .style = &watch->style};
    const char *name;
    json_t *state;
    json_object_foreach(leds, name, state) {
        bool is_lit = same_text(json_string_value(state), "on") ||
                      (same_text(json_string_value(state), "flash") && !watch->is_dark_phase);
        flow_add(&flow, is_lit ? AMBER : FAINT, marks[watch->style.blocks][is_lit], name);
    }
    flow_end(&flow);
}

static void describe(FILE *stream, const char *label, json_t *value)
{
    char *text = printable_value(value);
    if (*text)
        fprintf(stream, "%s: %s\n", label, text);
    free(text);
}

static void draw_frame(FILE *stream, const struct watch *watch)
{
    json_t *frame = fleet_panel_value(watch->fleet, watch->panel, "frame");
    json_t *colons = json_object_get(fleet_info(watch->fleet, watch->panel), "colons");
    if (!frame && fleet_health(watch->fleet, watch->panel) != HEALTH_NODE_SILENT)
        fputs("(no frame is published)\n", stream);
    digits_draw(stream, frame, colons, &watch->style, watch->is_dark_phase);
    if (watch->is_live) {
        draw_leds(stream, watch, json_object_get(frame, "leds"));
    } else {
        describe(stream, "flashing", json_object_get(frame, "flash"));
        fputs(json_object_get(frame, "blinking") ? "blinking: colon\n" : "", stream);
        describe(stream, "leds", json_object_get(frame, "leds"));
    }
}

static void draw_keymap(FILE *stream, const struct watch *watch)
{
    struct flow flow = {.stream = stream, .style = &watch->style};
    const char *stroke;
    json_t *key;
    json_object_foreach(watch->keymap, stroke, key) {
        const char *name = json_string_value(key);
        char *mark = xasprintf("[%s]", stroke);
        flow_add(&flow, BOLD, mark, strcasecmp(stroke, name) == 0 ? "" : name);
        free(mark);
    }
    flow_add(&flow, BOLD, "[" QUIT_STROKE "]", "quit");
    flow_end(&flow);
}

/* Whole lines, which the caller frees. */
static char *render(const struct watch *watch)
{
    char *text;
    size_t length, index;
    json_t *line;
    FILE *stream = allocated(open_memstream(&text, &length));
    draw_title(stream, watch);
    draw_frame(stream, watch);
    if (watch->keymap)
        draw_keymap(stream, watch);
    json_array_foreach(watch->news, index, line)
        fprintf(stream, "%s\n", json_string_value(line));
    fclose(stream);
    return text;
}

static void print_if_changed(struct watch *watch)
{
    bool has_asked = watch->client->options->given[OPTION_ONCE];
    json_t *picture =
        json_pack("{ss ss ss* sO? sO*}", "panel", watch->panel, "status",
                  health_name(fleet_health(watch->fleet, watch->panel)), "problem",
                  fleet_problem(watch->fleet, watch->panel), "frame",
                  fleet_panel_value(watch->fleet, watch->panel, "frame"), "unconfirmed",
                  has_asked ? fleet_unconfirmed(watch->fleet, watch->panel) : NULL);
    if (!json_equal(picture, watch->last_picture)) {
        char *text = render(watch);
        if (watch->client->as_json)
            print_json(picture);
        else
            printf("%s%s", watch->last_picture ? "\n" : "", text);
        free(text);
        watch->client->prints_left--;
    }
    json_decref(watch->last_picture);
    watch->last_picture = picture;
}

static void print_message(struct client *client, const struct received *message)
{
    struct watch *watch = client->listener_context;
    json_t *event = event_from(client, message);
    if (event)
        event_print(event, watch->client->as_json);
    json_decref(event);
    print_if_changed(watch);
}

static int print_pictures(struct watch *watch)
{
    struct client *client = watch->client;
    client->listener = print_message;
    print_if_changed(watch);
    int status = client_listen(client);
    json_decref(watch->last_picture);
    return status ? status : fleet_check_health(client->fleet, watch->panel);
}

/* Takes the text, which is printable. */
static void add_news(struct watch *watch, const char *label, char *text)
{
    char clock[16];
    time_t now = time(NULL);
    struct tm local;
    strftime(clock, sizeof clock, "%H:%M:%S", localtime_r(&now, &local));
    json_array_append_new(watch->news, json_sprintf("%s  %s%s", clock, label, text));
    if (json_array_size(watch->news) > NEWS_LINES)
        json_array_remove(watch->news, 0);
    free(text);
}

static void note_message(struct client *client, const struct received *message)
{
    struct watch *watch = client->listener_context;
    const char *leaf = topic_below(message->topic, watch->panel);
    json_t *value = event_from(client, message);
    if (value)
        add_news(watch, "", event_text(value));
    else if (leaf && strcmp(leaf, "error") == 0 && (value = received_object(message)))
        add_news(watch, json_is_true(json_object_get(value, "applied")) ? "hint: " : "refused: ",
                 printable_value(json_object_get(value, "error")));
    json_decref(value);
}

/* In order of preference. */
static const struct {
    const char *name, *stroke;
} natural_strokes[] = {
    {"up", "Up"},       {"down", "Down"},   {"left", "Left"},
    {"right", "Right"}, {"enter", "Enter"}, {"submit", "Enter"},
    {"ok", "Enter"},    {"ok", "Space"},    {"backspace", "Backspace"},
};

static const char spare_strokes[] =
    "abcdefghijklmnoprstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ1234567890-=[];',./";

static void assign(json_t *keymap, json_t *unbound, const char *stroke, const char *name)
{
    if (json_object_get(keymap, stroke) || strcmp(stroke, QUIT_STROKE) == 0 ||
        !json_object_get(unbound, name) || !is_name(name))
        return;
    json_object_set_new(keymap, stroke, json_string(name));
    json_object_del(unbound, name);
}

/* A key named "5" or "k5" is on 5. */
static const char *own_character(const char *name)
{
    if (name[0] == 'k' && isdigit((unsigned char)name[1]))
        name++;
    return isalnum((unsigned char)name[0]) && !name[1] ? name : NULL;
}

/* A new object from strokes to the names in `keys`: what presses a simulated panel's keys. */
static json_t *keymap_new(json_t *keys)
{
    json_t *keymap = allocated(json_object()), *unbound = json_copy(keys), *types;
    const char *name;
    for (size_t i = 0; i < ARRAY_LENGTH(natural_strokes); i++)
        assign(keymap, unbound, natural_strokes[i].stroke, natural_strokes[i].name);
    json_object_foreach(keys, name, types)
        if (own_character(name))
            assign(keymap, unbound, own_character(name), name);
    json_object_foreach(keys, name, types)
        for (const char *spare = spare_strokes; *spare && json_object_get(unbound, name); spare++)
            assign(keymap, unbound, (char[]){*spare, 0}, name);
    json_decref(unbound);
    return keymap;
}

/* A reload may change the keys at any time. */
static void update_keymap(struct watch *watch)
{
    json_t *keys = json_object_get(fleet_info(watch->fleet, watch->panel), "keys");
    bool can_press = fleet_info_lists(watch->fleet, watch->panel, "abilities", "simulate");
    json_decref(watch->keymap);
    watch->keymap = watch->has_keyboard ? keymap_new(can_press ? keys : NULL) : NULL;
}

static void take_stroke(struct watch *watch, const char *stroke)
{
    const char *key = json_string_value(json_object_get(watch->keymap, stroke));
    if (key) {
        char *path = topic_join("simulate", key);
        client_command(watch->client, watch->panel, path, "tap");
        free(path);
    }
    watch->wants_to_quit = strcmp(stroke, QUIT_STROKE) == 0;
}

static void read_keyboard(struct watch *watch)
{
    char bytes[64];
    if (poll(&(struct pollfd){.fd = STDIN_FILENO, .events = POLLIN}, 1, 0) < 1)
        return;
    ssize_t count = read(STDIN_FILENO, bytes, sizeof bytes);
    watch->wants_to_quit = count == 0 || (count < 0 && errno != EINTR && errno != EAGAIN);
    for (ssize_t i = 0; i < count && !watch->wants_to_quit; i++) {
        const char *stroke = stroke_read(&watch->strokes, bytes[i]);
        if (stroke)
            take_stroke(watch, stroke);
    }
}

static int paint_and_wait(struct watch *watch)
{
    /* A clock's colon is lit for the first half of each second. */
    int64_t wall = instant_now().wall;
    int64_t next_phase = monotonic_now() + FLASH_PHASE - wall % FLASH_PHASE;
    watch->is_dark_phase = wall / FLASH_PHASE % 2;
    watch->style = terminal_style();
    update_keymap(watch);
    char *text = render(watch);
    terminal_paint(text);
    free(text);
    int status = flush_output();
    if (!status)
        status = client_wait(watch->client, next_phase, watch->has_keyboard ? STDIN_FILENO : -1);
    if (!status && watch->has_keyboard)
        read_keyboard(watch);
    return status;
}

static int show_live(struct watch *watch)
{
    int status = 0;
    watch->client->listener = note_message;
    watch->news = allocated(json_array());
    watch->has_keyboard = terminal_enter();
    while (!status && !watch->wants_to_quit)
        status = paint_and_wait(watch);
    terminal_leave();
    json_decref(watch->keymap);
    json_decref(watch->news);
    /* Presses typed just before quitting must reach the broker before the socket closes. */
    watch->client->listener = NULL;
    return status ? status : client_sync(watch->client);
}

static int find_one_panel(struct client *client)
{
    int status = client_connect(client);
    if (status || (status = client_require_panels(client)))
        return status;
    if (client_panel_count(client) > 1) {
        char *names = some_names(client->panels);
        complain(0, "watch draws one panel; choose one of %s", names);
        free(names);
        return EXIT_NO_PANEL;
    }
    target_narrow(&client->target, client_panel(client, 0));
    status = client_follow(client, (const char *[]){"key/+", "entry", "error", NULL});
    return status ? status : client_fetch(client, (const char *[]){"frame", NULL});
}

int run_watch(struct client *client)
{
    int status = find_one_panel(client);
    if (!status && client->options->given[OPTION_ONCE])
        status = roll_call(client);
    if (status)
        return status;
    struct watch watch = {
        .client = client,
        .fleet = client->fleet,
        .panel = client_panel(client, 0),
        .style = terminal_style(),
        .is_live = !client->options->count && !client->options->given[OPTION_ONCE] &&
                   !client->as_json && terminal_is_present(),
    };
    client->listener_context = &watch;
    status = watch.is_live ? show_live(&watch) : print_pictures(&watch);
    client->listener = NULL;
    client->listener_context = NULL;
    return status;
}
