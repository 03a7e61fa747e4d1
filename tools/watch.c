/* Follows one panel: live on a terminal, and otherwise as a still picture at each change. */
#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "base/memory.h"
#include "events.h"
#include "keymap.h"
#include "output.h"
#include "screen.h"
#include "subcommands.h"
#include "terminal.h"
#include "topic.h"

/* A frame says what flashes but not how fast. */
#define FLASH_PHASE (500 * MILLISECOND)
#define NEWS_LINES 3

struct watch {
    struct client *client;
    struct screen screen;
    bool as_json;
    int64_t pictures_left;
    json_t *last_picture;
    struct stroke_reader strokes;
    bool has_keyboard, wants_to_quit;
};

static void print_if_changed(struct watch *watch)
{
    const struct screen *screen = &watch->screen;
    json_t *picture = json_pack("{ss ss ss* sO?}", "panel", screen->panel, "status",
                                health_name(fleet_health(screen->fleet, screen->panel)), "problem",
                                fleet_problem(screen->fleet, screen->panel), "frame",
                                fleet_panel_value(screen->fleet, screen->panel, "frame"));
    if (!json_equal(picture, watch->last_picture)) {
        char *text = screen_render(screen);
        if (watch->as_json)
            print_json(picture);
        else
            printf("%s%s", watch->last_picture ? "\n" : "", text);
        free(text);
        watch->pictures_left--;
    }
    json_decref(watch->last_picture);
    watch->last_picture = picture;
}

static void print_message(void *context, const struct received *message)
{
    struct watch *watch = context;
    if (!watch->pictures_left)
        return;
    json_t *event = event_from(watch->client, message);
    if (event)
        event_print(event, watch->as_json);
    json_decref(event);
    print_if_changed(watch);
}

static int print_pictures(struct watch *watch)
{
    struct client *client = watch->client;
    int status;
    client->listener = print_message;
    print_if_changed(watch);
    while (!(status = flush_output()) && watch->pictures_left)
        if ((status = session_wait(client->session, NEVER, -1)))
            break;
    json_decref(watch->last_picture);
    return status ? status : fleet_check_health(client->fleet, watch->screen.panel);
}

/* Takes the text, which is printable. */
static void add_news(struct watch *watch, const char *label, char *text)
{
    char clock[16];
    time_t now = time(NULL);
    struct tm local;
    strftime(clock, sizeof clock, "%H:%M:%S", localtime_r(&now, &local));
    json_array_append_new(watch->screen.news, json_sprintf("%s  %s%s", clock, label, text));
    if (json_array_size(watch->screen.news) > NEWS_LINES)
        json_array_remove(watch->screen.news, 0);
    free(text);
}

static void note_message(void *context, const struct received *message)
{
    struct watch *watch = context;
    const char *leaf = topic_below(message->topic, watch->screen.panel);
    json_t *value = event_from(watch->client, message);
    if (value)
        add_news(watch, "", event_text(value));
    else if (leaf && strcmp(leaf, "error") == 0 && (value = received_object(message)))
        add_news(watch, "refused: ", printable_value(json_object_get(value, "error")));
    json_decref(value);
}

/* A reload may change the keys at any time. */
static void update_keymap(struct watch *watch)
{
    struct screen *screen = &watch->screen;
    json_t *keys = json_object_get(fleet_info(screen->fleet, screen->panel), "keys");
    bool can_press = fleet_info_lists(screen->fleet, screen->panel, "abilities", "simulate");
    json_decref(screen->keymap);
    screen->keymap = watch->has_keyboard ? keymap_new(can_press ? keys : NULL) : NULL;
}

static void take_stroke(struct watch *watch, const char *stroke)
{
    const char *key = json_string_value(json_object_get(watch->screen.keymap, stroke));
    if (key) {
        char *path = topic_join("simulate", key);
        session_command(watch->client->session, watch->screen.panel, path, "tap");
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
    int64_t phase = monotonic_now() / FLASH_PHASE;
    watch->screen.is_dark_phase = phase % 2;
    watch->screen.style = terminal_style();
    update_keymap(watch);
    char *text = screen_render(&watch->screen);
    terminal_paint(text);
    free(text);
    int status = flush_output();
    if (!status)
        status = session_wait(watch->client->session, (phase + 1) * FLASH_PHASE,
                              watch->has_keyboard ? STDIN_FILENO : -1);
    if (!status && watch->has_keyboard)
        read_keyboard(watch);
    return status;
}

static int show_live(struct watch *watch)
{
    int status = 0;
    watch->client->listener = note_message;
    watch->screen.is_live = true;
    watch->screen.news = allocated(json_array());
    watch->has_keyboard = terminal_enter();
    while (!status && !watch->wants_to_quit)
        status = paint_and_wait(watch);
    terminal_leave();
    json_decref(watch->screen.keymap);
    json_decref(watch->screen.news);
    /* Presses typed just before quitting must reach the broker before the socket closes. */
    watch->client->listener = NULL;
    return status ? status : session_sync(watch->client->session);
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

int run_watch(struct client *client, const struct options *options)
{
    int status = find_one_panel(client);
    if (status)
        return status;
    long count = options->extras & EXTRA_ONCE ? 1 : options->count;
    struct watch watch = {
        .client = client,
        .screen = {.fleet = client->fleet,
                   .panel = client_panel(client, 0),
                   .style = terminal_style()},
        .as_json = options->json,
        .pictures_left = count ? count : INT64_MAX,
    };
    client->listener_context = &watch;
    bool is_live = !count && !options->json && terminal_is_present();
    status = is_live ? show_live(&watch) : print_pictures(&watch);
    client->listener = NULL;
    client->listener_context = NULL;
    return status;
}
