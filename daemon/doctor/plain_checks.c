/* Buttons, encoders, input devices and outputs. Like the others, it never says which key it read.
 */
#include "doctor/checks.h"

#include <poll.h>
#include <termios.h>
#include <unistd.h>

#include "base/memory.h"
#include "hardware/trace.h"

#define WAIT_AT_REST (300 * MILLISECOND)
#define TIME_ON_MS 300
#define KNOB_LINES 3u /* a and b */

/* What a while of reading has seen. Bit n of a mask is key n, or line n. */
struct watch {
    uint32_t held, released;
    bool saw_press, was_skipped;
};

static struct segpanel_chip *open_as(const struct chip_check *check,
                                     const struct segpanel_config *config, struct chip_trace *trace)
{
    struct segpanel_chip *handle;
    struct segpanel_error error;
    if (segpanel_chip_open(check->board, config, &handle, &error) < 0) {
        found_fault(check->findings, "device", "%s", error.message);
        return NULL;
    }
    trace_transfers(handle, trace);
    return handle;
}

static void note_events(struct watch *watch, const struct segpanel_key_event *events, int count)
{
    for (int i = 0; i < count; i++) {
        uint32_t bit = events[i].key < SEGPANEL_MAX_LINES ? 1u << events[i].key : 0;
        bool is_press = events[i].action == SEGPANEL_KEY_DOWN;
        watch->saw_press |= is_press;
        watch->held = is_press ? watch->held | bit : watch->held & ~bit;
        watch->released |= is_press ? 0 : bit;
    }
}

/* If it `asks`, a press or Enter ends it early. Returns false after reporting a fault. */
static bool watch_keys(const struct chip_check *check, struct segpanel_chip *handle, bool asks,
                       struct watch *watch)
{
    int64_t end = monotonic_now() + (asks ? WAIT_FOR_PERSON : WAIT_AT_REST);
    for (;;) {
        struct segpanel_key_event events[SEGPANEL_MAX_KEYS];
        struct segpanel_error error;
        int64_t left = end - monotonic_now();
        int count = segpanel_chip_read_key_events(handle, events, ARRAY_LENGTH(events), &error);
        if (count < 0) {
            found_fault(check->findings, "keys", "%s", error.message);
            return false;
        }
        note_events(watch, events, count);
        if (left <= 0 || (asks && watch->saw_press))
            return true;
        uint32_t recheck = segpanel_chip_key_recheck_us(handle);
        struct pollfd watched[] = {{asks ? STDIN_FILENO : -1, POLLIN, 0},
                                   {segpanel_chip_key_fd(handle), POLLIN, 0}};
        poll(watched, ARRAY_LENGTH(watched), (int)((recheck ? recheck : left) / MILLISECOND) + 1);
        if ((watch->was_skipped = watched[0].revents)) {
            tcflush(STDIN_FILENO, TCIFLUSH);
            return true;
        }
    }
}

static void report_active_line(const struct chip_check *check, unsigned index, bool comes_and_goes)
{
    const struct segpanel_config *config = &check->chip->config;
    bool is_low = config->active == SEGPANEL_ACTIVE_LOW;
    if (comes_and_goes)
        found_fault(check->findings, "rest",
                    "%s changes by itself: if nobody touched it, it floats. Some SoCs ignore the "
                    "request for a pull-%s, so add a resistor of 10 kOhm to %s",
                    config->lines[index], is_low ? "up" : "down", is_low ? "3.3 V" : "ground");
    else
        found_fault(check->findings, "rest",
                    "%s is %s at rest, as if pressed. If its switch goes to %s, set active = %s. "
                    "Otherwise look for a short, or add a resistor of 10 kOhm to %s, as some SoCs "
                    "ignore the request for a pull-%s",
                    config->lines[index], is_low ? "low" : "high", is_low ? "3.3 V" : "ground",
                    is_low ? "high" : "low", is_low ? "3.3 V" : "ground", is_low ? "up" : "down");
}

/* An encoder is opened as buttons here, which shows the level of each of its lines. */
static bool check_rest(const struct chip_check *check, struct chip_trace *trace)
{
    const struct segpanel_config *config = &check->chip->config;
    struct segpanel_config as_buttons = {.model = segpanel_model_find("buttons")};
    as_buttons.lines = config->lines;
    as_buttons.active = config->active;
    as_buttons.debounce_ms = 1;
    struct segpanel_chip *handle = open_as(check, &as_buttons, trace);
    if (!handle)
        return false;
    found_ok(check->findings, "device", "opened its lines");
    struct watch watch = {0};
    bool was_read = watch_keys(check, handle, false, &watch);
    segpanel_chip_close(handle);
    if (!was_read)
        return false;

    bool knob_is_closed = config->steps && (watch.held & KNOB_LINES) == KNOB_LINES;
    if (knob_is_closed && config->steps == 2)
        watch.held &= ~KNOB_LINES;
    else if (knob_is_closed)
        found_note(check->findings, "steps",
                   "if a and b read as closed only at every second click, set steps = 2");
    uint32_t faulty = watch.held | watch.released;
    for (unsigned i = 0; config->lines[i]; i++)
        if (faulty >> i & 1)
            report_active_line(check, i, watch.released >> i & 1);
    if (!faulty)
        found_ok(check->findings, "rest", "no line reads as pressed");
    return !faulty;
}

static void check_press(const struct chip_check *check, struct segpanel_chip *handle)
{
    const struct chip_layout *chip = check->chip;
    struct watch watch = {0};
    if (check->has_person)
        fprintf(stderr, "%s of chip %s, or press Enter to skip.\n",
                chip->config.steps ? "Turn the knob" : "Press a key", chip->name);
    if (!watch_keys(check, handle, check->has_person, &watch))
        return;
    if (watch.saw_press)
        found_ok(check->findings, "keys", "a press was read");
    else if (!check->has_person)
        found_note(check->findings, "keys",
                   "no press was seen. Run this in a terminal, and press a key when it asks");
    else if (watch.was_skipped)
        found_note(check->findings, "keys", "skipped");
    else
        found_note(check->findings, "keys", "no press was read. If you did make one, %s",
                   chip->config.lines
                       ? "check the wires, the common one too, and `active`"
                       : "try the device's other names in /dev/input/by-id, and see what it sends "
                         "with --trace");
}

static void check_switches(const struct chip_check *check, struct chip_trace *trace)
{
    struct segpanel_chip *handle =
        check_rest(check, trace) ? open_as(check, &check->chip->config, trace) : NULL;
    if (handle)
        check_press(check, handle);
    segpanel_chip_close(handle);
}

static void check_input_device(const struct chip_check *check, struct chip_trace *trace)
{
    const struct segpanel_config *config = &check->chip->config;
    struct segpanel_chip *handle = open_as(check, config, trace);
    struct segpanel_error error;
    if (handle && segpanel_chip_probe(handle, &error) < 0) {
        found_fault(check->findings, "device", "%s", error.message);
    } else if (handle) {
        found_ok(check->findings, "device", "opened and grabbed %s", config->device);
        check_press(check, handle);
    }
    segpanel_chip_close(handle);
}

/* An output may be a relay, so none is turned on unless a person agrees. */
static void check_outputs(const struct chip_check *check, struct chip_trace *trace)
{
    const struct segpanel_config *config = &check->chip->config;
    struct segpanel_chip *handle = open_as(check, config, trace);
    if (!handle)
        return;
    found_ok(check->findings, "device", "opened its lines");
    found_note(check->findings, "outputs",
               "all are off now. If one is on, set active = %s in [chip %s]",
               config->active == SEGPANEL_ACTIVE_LOW ? "high" : "low", check->chip->name);
    if (check->has_person)
        fprintf(stderr, "Turn each output of chip %s on for a moment? (y/N) ", check->chip->name);
    bool may_turn_on = check->has_person && read_answer() == 'y';
    for (unsigned i = 0; may_turn_on && config->lines[i]; i++) {
        struct segpanel_error error;
        if (segpanel_chip_set_digit(handle, 0, 1u << i, &error) < 0)
            found_fault(check->findings, "outputs", "%s", error.message);
        else
            found_ok(check->findings, "outputs", "turned %s on", config->lines[i]);
        poll(NULL, 0, TIME_ON_MS);
    }
    segpanel_chip_close(handle);
}

void check_plain_chip(const struct chip_check *check)
{
    const struct segpanel_config *config = &check->chip->config;
    struct chip_trace trace = trace_describe(check->layout, check->chip);
    /* Nobody can hold a device that is absent, and that is worth saying. */
    if (check->in_use && (!config->device || access(config->device, F_OK) == 0))
        print_left_alone(check);
    else if (config->bus == SEGPANEL_BUS_INPUT)
        check_input_device(check, &trace);
    else if (chip_is_outputs(check->chip))
        check_outputs(check, &trace);
    else
        check_switches(check, &trace);
}
