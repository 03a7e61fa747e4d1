/*
 * Buttons and a rotary encoder, worked by one hand. It takes its requests in turn, and makes each
 * as a few moves: a contact changes, bounces, and then rests for as long as a quick person's would.
 */
#include "board.h"
#include "contact.h"
#include "errors.h"
#include "keys.h"
#include "plain.h"

#include <stdlib.h>
#include <strings.h>
#include <sys/param.h>

enum {
    USUAL_CHATTER_US = 2000,
    MOST_REBOUNDS = 3,
    DETENT_US = 20000,
    MARGIN_US = 1000,
};

/* An encoder's keys, and its contacts. */
enum {
    CLOCKWISE,
    ANTICLOCKWISE,
    PUSH,
};

enum {
    CONTACT_A,
    CONTACT_B,
};

struct hand_request {
    uint8_t key, action;
};

struct switches {
    struct sim_contact contacts[SEGPANEL_MAX_LINES];
    unsigned count;
    unsigned steps; /* 0 for buttons */
    int64_t debounce_us;

    struct hand_request requests[SIM_MAX_TAPS];
    unsigned first_request, request_count;
    unsigned moves_made; /* for the first request */

    struct sim_contact *moving;
    unsigned edges_left;
    int64_t next_at; /* of an edge, or the end of a rest; SIM_NEVER while the hand is idle */
    int64_t bounce_ends_at, rest_ends_at;
};

static bool attach(struct sim_chip *chip, const struct segpanel_config *config)
{
    struct switches *switches = chip->twin = calloc(1, sizeof *switches);
    if (!switches)
        return false;
    switches->steps = config->steps;
    switches->debounce_us = (int64_t)config->debounce_ms * 1000;
    switches->next_at = SIM_NEVER;
    chip->keys.chatter_us = USUAL_CHATTER_US;
    chip->edge_queue_length = SIM_LONGEST_EDGE_QUEUE;
    for (; config->lines[switches->count]; switches->count++)
        if (!sim_contact_connect(&switches->contacts[switches->count], chip,
                                 config->lines[switches->count],
                                 config->active == SEGPANEL_ACTIVE_HIGH))
            return false;
    return true;
}

static void detach(struct sim_chip *chip)
{
    struct switches *switches = chip->twin;
    for (unsigned i = 0; i < switches->count; i++)
        sim_contact_disconnect(&switches->contacts[i]);
    free(switches);
}

static void begin_move(struct sim_chip *chip, unsigned contact, int64_t duration_us)
{
    struct switches *switches = chip->twin;
    unsigned rebounds = chip->keys.chatter_us ? 1 + sim_chip_noise(chip) % MOST_REBOUNDS : 0;
    switches->moving = &switches->contacts[contact];
    switches->edges_left = 1 + 2 * rebounds;
    switches->bounce_ends_at = switches->next_at + chip->keys.chatter_us;
    switches->rest_ends_at = switches->next_at + duration_us;
    switches->moves_made++;
}

static void note_press(struct sim_chip *chip)
{
    const struct switches *switches = chip->twin;
    chip->record.pressed_at_us =
        sim_monotonic_us() - (sim_board_now(chip->board) - switches->next_at);
}

/* Clockwise A leads, so B follows whenever they differ. A knob has nothing to let go of. */
static bool turn_further(struct sim_chip *chip, struct hand_request request)
{
    const struct switches *switches = chip->twin;
    if (request.action == SIM_KEY_UP || switches->moves_made == switches->steps)
        return false;
    bool agree = switches->contacts[CONTACT_A].closed == switches->contacts[CONTACT_B].closed;
    begin_move(chip, agree == (request.key == CLOCKWISE) ? CONTACT_A : CONTACT_B,
               MAX(DETENT_US / switches->steps, chip->keys.chatter_us + MARGIN_US));
    if (switches->moves_made == switches->steps)
        note_press(chip);
    return true;
}

static bool press_further(struct sim_chip *chip, struct hand_request request)
{
    const struct switches *switches = chip->twin;
    bool is_closed = switches->contacts[request.key].closed;
    bool closes = request.action == SIM_KEY_DOWN ||
                  (request.action == SIM_KEY_TAP && !switches->moves_made && !is_closed);
    if (closes == is_closed)
        return false;
    begin_move(chip, request.key, chip->keys.chatter_us + switches->debounce_us + MARGIN_US);
    if (closes)
        note_press(chip);
    return true;
}

/* A tap is meant to be seen, so it waits until the host has the lines. */
static bool can_go_on(const struct switches *switches)
{
    if (!switches->request_count)
        return false;
    if (switches->moves_made || switches->requests[switches->first_request].action != SIM_KEY_TAP)
        return true;
    for (unsigned i = 0; i < switches->count; i++)
        if (!switches->contacts[i].port)
            return false;
    return true;
}

static void work_request(struct sim_chip *chip)
{
    struct switches *switches = chip->twin;
    struct hand_request request = switches->requests[switches->first_request];
    bool is_turn = switches->steps && request.key != PUSH;
    if (is_turn ? turn_further(chip, request) : press_further(chip, request))
        return;
    switches->first_request = (switches->first_request + 1) % SIM_MAX_TAPS;
    switches->request_count--;
    switches->moves_made = 0;
}

static void make_edge(struct sim_chip *chip)
{
    struct switches *switches = chip->twin;
    switches->moving->closed = !switches->moving->closed;
    sim_contact_update(switches->moving, switches->next_at);
    if (--switches->edges_left == 0) {
        switches->next_at = switches->rest_ends_at;
        return;
    }
    int64_t longest_gap = (switches->bounce_ends_at - switches->next_at) / switches->edges_left;
    switches->next_at += longest_gap * (1 + sim_chip_noise(chip)) / 256;
}

static void catch_up(struct sim_chip *chip)
{
    struct switches *switches = chip->twin;
    int64_t now = sim_board_now(chip->board);
    if (switches->next_at == SIM_NEVER)
        switches->next_at = now;
    while (switches->next_at <= now) {
        if (switches->edges_left)
            make_edge(chip);
        else if (can_go_on(switches))
            work_request(chip);
        else
            switches->next_at = SIM_NEVER;
    }
    for (unsigned i = 0; i < switches->count; i++) {
        sim_contact_update(&switches->contacts[i], now);
        sim_contact_set_timer(&switches->contacts[i], i ? SIM_NEVER : switches->next_at);
    }
}

static int find_key(const struct switches *switches, const char *name)
{
    static const char *const of_encoder[] = {"cw", "ccw", "push"};
    for (unsigned key = 0; key < switches->count; key++) {
        char numbered[12];
        snprintf(numbered, sizeof numbered, "k%u", key + 1);
        if (strcasecmp(name, switches->steps && key <= PUSH ? of_encoder[key] : numbered) == 0)
            return (int)key;
    }
    return -1;
}

static int work_key(struct sim_chip *chip, const char *name, enum sim_key_action action,
                    struct segpanel_error *error)
{
    struct switches *switches = chip->twin;
    int key = find_key(switches, name);
    if (key < 0 && switches->steps)
        return error_set(error, -ENOENT, "%s has no key %s: its keys are cw%s", chip->name, name,
                         switches->count > PUSH ? ", ccw and push" : " and ccw");
    if (key < 0)
        return error_set(error, -ENOENT, "%s has no key %s: its keys are k1 to k%u", chip->name,
                         name, switches->count);
    if (switches->request_count == SIM_MAX_TAPS)
        return error_set(error, -ENOBUFS, "%d taps are already waiting", SIM_MAX_TAPS);
    switches->requests[(switches->first_request + switches->request_count++) % SIM_MAX_TAPS] =
        (struct hand_request){(uint8_t)key, (uint8_t)action};
    return 0;
}

static unsigned taps_waiting(const struct sim_chip *chip)
{
    return ((const struct switches *)chip->twin)->request_count;
}

static void report(const struct sim_chip *chip, FILE *out)
{
    const struct switches *switches = chip->twin;
    unsigned closed = 0, edges = 0;
    for (unsigned i = 0; i < SEGPANEL_MAX_LINES; i++) {
        closed |= (unsigned)switches->contacts[i].closed << i;
        edges += sim_contact_edges_waiting(&switches->contacts[i]);
    }
    fprintf(out, ",\"closed\":%u,\"edges_waiting\":%u", closed, edges);
}

static const struct sim_plain_rules rules = {attach, detach, catch_up, work_key, taps_waiting};

const struct sim_model sim_buttons = {.name = "buttons", .plain = &rules, .report = report};
const struct sim_model sim_encoder = {.name = "encoder", .plain = &rules, .report = report};
