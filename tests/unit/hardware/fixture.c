#include "fixture.h"

#include <jansson.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/log.h"
#include "config/config.h"

#define PATIENCE (60 * SECOND)

/* Far ahead of the kernel's clock, so that no timer of the simulator fires by itself. */
static int64_t fake_now = 1000000000 * SECOND;
static struct layout *layout;
static struct segpanel_board *board;
static struct worker_queue queue;
static struct chip_runner *runner;
static char log_text[16384];

/* These three replace the C library's and the daemon's own. */

int clock_gettime(clockid_t clock_id, struct timespec *tp)
{
    (void)clock_id;
    fake_now++; /* so that a busy wait ends */
    *tp = (struct timespec){.tv_sec = fake_now / SECOND, .tv_nsec = fake_now % SECOND * 1000};
    return 0;
}

int clock_nanosleep(clockid_t clock_id, int flags, const struct timespec *req, struct timespec *rem)
{
    (void)clock_id, (void)rem;
    assert_int_equal(flags, TIMER_ABSTIME);
    fake_now = later(fake_now, req->tv_sec * SECOND + req->tv_nsec / 1000);
    return 0;
}

void log_line(int priority, const char *format, ...)
{
    (void)priority;
    size_t length = strlen(log_text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(log_text + length, sizeof log_text - length, format, arguments);
    va_end(arguments);
}

unsigned logged(const char *words)
{
    unsigned count = 0;
    for (const char *at = log_text; (at = strstr(at, words)); at++)
        count++;
    return count;
}

static json_t *dump(void)
{
    char *reply;
    assert_int_equal(segpanel_sim_command(board, "c dump", &reply, NULL), 0);
    json_t *state = json_loads(reply, 0, NULL);
    free(reply);
    return state;
}

int finish(void **state)
{
    (void)state;
    if (!runner)
        return 0;
    json_t *chip = dump();
    const char *violation =
        json_string_value(json_array_get(json_object_get(chip, "violations"), 0));
    assert_string_equal(violation ? violation : "", "");
    json_decref(chip);
    key_int_free(runner->key_int);
    chip_runner_free(runner);
    runner = NULL;
    worker_queue_destroy(&queue);
    segpanel_board_free(board);
    layout_free(layout);
    return 0;
}

void prepare(const char *chip_lines, const char *panel_lines)
{
    finish(NULL);
    struct cause cause;
    char *text =
        xasprintf("[daemon]\nnode = n\n[chip c]\n%s[panel p]\n%s", chip_lines, panel_lines);
    layout = config_parse("test.conf", text, strlen(text), &cause);
    free(text);
    if (!layout) {
        fail_msg("%s", cause.text);
        return;
    }
    const struct chip_layout *chip = &layout->chips[0];
    board = segpanel_board_new_simulated();
    assert_int_equal(segpanel_sim_attach(board, "c", &chip->config, NULL), 0);
    queue = (struct worker_queue){0};
    worker_queue_init(&queue);
    runner = chip_runner_new(&queue, board);
    chip_runner_bind(runner, layout, chip,
                     chip->config.key_int ? key_int_new(board, chip->config.key_int) : NULL);
    log_text[0] = '\0';
    /* Refreshes fall on multiples of their period, so every test starts just after one. */
    fake_now = (fake_now / chip->refresh + 1) * chip->refresh;
    show(&(struct segpanel_wide_frame){0});
}

void start(const char *chip_lines, const char *panel_lines)
{
    prepare(chip_lines, panel_lines);
    run_for(500 * MILLISECOND);
    assert_int_equal(status()->health, HEALTH_ONLINE);
}

int64_t take_turn(void)
{
    struct pollfd line = {.fd = chip_runner_key_fd(runner), .events = POLLIN};
    if (poll(&line, 1, 0) > 0)
        chip_runner_notice_edge(runner);
    return chip_runner_work(runner);
}

void run_for(int64_t duration)
{
    for (int64_t end = fake_now + duration; fake_now < end;) {
        int64_t due = take_turn();
        fake_now = later(fake_now, earlier(due, end));
    }
}

void run_until(bool (*condition)(void))
{
    for (int64_t end = fake_now + PATIENCE, due = 0; !condition(); due = take_turn()) {
        assert_true(due < end && fake_now < end);
        fake_now = later(fake_now, due);
    }
}

void take_turn_then_wait(int64_t duration)
{
    take_turn();
    fake_now += duration;
}

struct key_int *key_int(void)
{
    return runner->key_int;
}

uint64_t show(const struct segpanel_wide_frame *frame)
{
    return show_and_then(frame, &(struct later_frames){0});
}

uint64_t show_and_then(const struct segpanel_wide_frame *frame,
                       const struct later_frames *following)
{
    runner->mailbox.request.frame = *frame;
    runner->mailbox.request.later = *following;
    return ++runner->mailbox.request.number;
}

void request_reset(void)
{
    runner->mailbox.request.resets++;
    runner->mailbox.request.number++;
}

const struct chip_status *status(void)
{
    return &runner->mailbox.status;
}

struct hardware_counters counters(void)
{
    return queue.counters;
}

const char *take_keys(void)
{
    static char text[512];
    text[0] = '\0';
    for (struct queued_key key; worker_queue_take_key(&queue, &key);) {
        size_t length = strlen(text);
        snprintf(text + length, sizeof text - length, "%s%c%s", length ? " " : "",
                 "+-*"[key.event.action],
                 segpanel_model_key_name(key.chip->config.model, key.event.key));
    }
    return text;
}

void sim(const char *format, ...)
{
    char command[128];
    struct segpanel_error error;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(command, sizeof command, format, arguments);
    va_end(arguments);
    if (segpanel_sim_command(board, command, NULL, &error) < 0)
        fail_msg("%s: %s", command, error.message);
}

int64_t dumped(const char *field)
{
    json_t *chip = dump();
    const json_t *value = json_object_get(chip, field);
    assert_non_null(value);
    int64_t number = json_is_true(value) + json_integer_value(value);
    json_decref(chip);
    return number;
}

unsigned lit(unsigned digit)
{
    json_t *chip = dump();
    unsigned segments = json_integer_value(json_array_get(json_object_get(chip, "lit"), digit));
    json_decref(chip);
    return segments;
}

void press(const char *key)
{
    sim("c key %s down", key);
    run_for(100 * MILLISECOND);
    sim("c key %s up", key);
    run_for(100 * MILLISECOND);
}
