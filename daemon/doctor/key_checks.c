#include "doctor/checks.h"

#include <poll.h>
#include <termios.h>
#include <unistd.h>

#include "base/memory.h"
#include "hardware/trace.h"

/* Long enough for the slowest chip to scan its keys a few times. */
#define WAIT_ALONE (500 * MILLISECOND)
/* The ZLG chips repeat a held key after 1 s or after 2 s: their datasheets say both. */
#define WAIT_FOR_REPEAT (3 * SECOND)
#define POLL_MS 35

static void watch_line(struct key_check *check)
{
    if (!check->line)
        return;
    struct pollfd edges = {.fd = segpanel_key_line_fd(check->line), .events = POLLIN};
    bool had_edge = poll(&edges, 1, 0) > 0;
    int level = segpanel_key_line_read(check->line, &check->line_error);
    if (level >= 0 && (had_edge || level != check->is_low))
        trace_key_int(check->chip->config.key_int, level, level == check->is_low);
    check->is_low = level == 1;
    check->was_low |= check->is_low || had_edge;
}

void key_check_begin(struct key_check *check, struct segpanel_board *board)
{
    const char *name = check->chip->config.key_int;
    if (!name || segpanel_key_line_open(board, name, &check->line, &check->line_error) < 0)
        return;
    /* Switching the pull-up on may itself make an edge, so only the level counts here. */
    check->was_low = check->is_low = segpanel_key_line_read(check->line, NULL) == 1;
}

void key_check_end(struct key_check *check)
{
    segpanel_key_line_close(check->line);
}

static int read_keys(struct key_check *check, struct segpanel_error *error)
{
    struct segpanel_key_event events[SEGPANEL_MAX_KEYS];
    watch_line(check);
    int count = segpanel_chip_read_key_events(check->handle, events, ARRAY_LENGTH(events), error);
    watch_line(check);
    int64_t now = monotonic_now();
    for (int i = 0; i < count; i++) {
        if (events[i].action == SEGPANEL_KEY_DOWN)
            check->pressed_at = now;
        /* A key that was already repeating gives its press and a repeat in one read. */
        if (events[i].action == SEGPANEL_KEY_REPEAT && events[i].repeat == 1)
            check->first_repeat_after = now - check->pressed_at;
    }
    return count;
}

/* Pauses between two reads. Returns whether the person pressed Enter meanwhile. */
static bool is_skipped(bool has_person)
{
    struct pollfd input = {.fd = has_person ? STDIN_FILENO : -1, .events = POLLIN};
    if (poll(&input, 1, POLL_MS) <= 0)
        return false;
    tcflush(STDIN_FILENO, TCIFLUSH);
    return true;
}

static int watch_keys(struct key_check *check, struct segpanel_error *error)
{
    bool asks = check->has_person;
    if (asks)
        fprintf(stderr, "Hold a key of chip %s for three seconds, or press Enter to skip.\n",
                check->chip->name);
    int64_t began = monotonic_now();
    for (int64_t end = began + WAIT_ALONE; monotonic_now() < end;) {
        if ((check->was_skipped = is_skipped(asks)))
            break;
        int result = read_keys(check, error);
        if (result < 0)
            return result;
        if (asks)
            end = check->pressed_at
                      ? earlier(check->pressed_at, began + WAIT_FOR_PERSON) + WAIT_FOR_REPEAT
                      : began + WAIT_FOR_PERSON;
    }
    /* Give the person time to let go, before the line's idle level is judged. */
    for (int64_t end = monotonic_now() + WAIT_FOR_REPEAT;
         asks && check->pressed_at && check->is_low && monotonic_now() < end;) {
        is_skipped(false);
        read_keys(check, NULL);
    }
    return 0;
}

static void report_line(const struct key_check *check, bool chip_answers)
{
    struct findings *findings = check->findings;
    const char *name = check->chip->config.key_int;
    if (check->line_error.message[0])
        found_fault(findings, "key_int", "%s", check->line_error.message);
    else if (check->is_low && !check->pressed_at)
        found_fault(findings, "key_int",
                    "%s stays low with no key to read: check that wire and its pull-up%s", name,
                    chip_answers ? ", or remove key_int to poll the keys"
                                 : ". If a key is held, the chip's reply is not being heard: check "
                                   "whether its clock and data wires are swapped, and on SPI try "
                                   "GPIO lines instead");
    else if (check->is_low)
        found_fault(findings, "key_int",
                    "%s stays low: let go of every key, or check that wire and its pull-up", name);
    else if (check->pressed_at && !check->was_low)
        found_fault(findings, "key_int",
                    "a key was pressed, but %s never went low, so it is not wired to the chip's "
                    "KEY_INT pin: connect it, or remove key_int from [chip %s] to poll the keys",
                    name, check->chip->name);
    else if (check->pressed_at)
        found_ok(findings, "key_int", "%s is high when idle, and goes low for a key", name);
    else
        found_ok(findings, "key_int", "%s is high when idle", name);
}

static void report_observations(const struct key_check *check)
{
    if (check->first_repeat_after)
        found_note(check->findings, "observed", "a held key began to repeat after %.1f s",
                   (double)check->first_repeat_after / SECOND);
    const char *sentence;
    for (unsigned i = 0; (sentence = segpanel_chip_observation(check->handle, i)); i++)
        found_note(check->findings, "observed", "%s", sentence);
}

static void report_no_press(const struct key_check *check)
{
    const struct segpanel_config *config = &check->chip->config;
    const char *untested =
        config->key_int ? ", and only a press shows whether key_int is wired" : "";
    bool needs_miso = config->bus == SEGPANEL_BUS_SPI && !config->three_wire;
    if (!check->has_person)
        found_note(check->findings, "keys",
                   "no press was seen%s. Run this in a terminal, and press a key when it asks",
                   untested);
    else if (check->was_skipped)
        found_note(check->findings, "keys", "skipped%s", untested);
    else
        found_note(check->findings, "keys",
                   "no press was read. If you did hold a key, check %s, and `board` or `model`",
                   needs_miso ? "that MISO is joined to the chip's data pin"
                              : "the wires of the keys and of the chip's data pin");
}

void key_check_finish(struct key_check *check, bool chip_answers)
{
    const struct chip_layout *chip = check->chip;
    struct segpanel_error error;
    if (!chip->keys_used)
        return;
    segpanel_chip_observe(check->handle);
    if (watch_keys(check, &error) < 0) {
        found_fault(check->findings, "keys", "%s", error.message);
        return;
    }
    if (check->pressed_at)
        found_ok(check->findings, "keys", "a press was read");
    else
        report_no_press(check);
    if (chip->config.key_int)
        report_line(check, chip_answers);
    report_observations(check);
}
