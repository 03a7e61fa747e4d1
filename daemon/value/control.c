#include "value/control.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "expression/decimal.h"
#include "ini/values.h"
#include "value/reading.h"

/* An alarm that comes later than this, after a stop, would only confuse. */
#define LATEST_DONE (60 * SECOND)
/* More than two clocks read one after the other can differ by. */
#define SMALLEST_CLOCK_STEP (10 * MILLISECOND)

static const char *const verbs[] = {"", "up", "down", "reset", "start", "stop", "toggle"};

/* 90, 1:30 as a timer shows it, 1:02:03, 5min or PT5M. */
static bool read_seconds(const char *text, double *seconds)
{
    char *copy = xstrdup(text), *rest = copy;
    const char *first = strsep(&rest, ":");
    unsigned minutes, second;
    int64_t length = 0;
    bool is_short_form = rest && strlen(rest) == 2 && parse_index(first, &minutes) &&
                         parse_index(rest, &second) && second < 60;
    free(copy);
    double duration;
    if (is_short_form)
        *seconds = 60.0 * minutes + second;
    else if (timestamp_parse_length(text, &length))
        *seconds = (double)length / SECOND;
    else if (parse_duration(text, &duration))
        *seconds = duration / SECOND;
    else
        return parse_decimal(text, seconds);
    return true;
}

static bool read_amount(const struct control_layout *control, const char *text, double *amount)
{
    return control_counts_time(control) ? read_seconds(text, amount) : parse_decimal(text, amount);
}

static int refuse_text(const struct value_layout *value, const char *text, struct cause *cause)
{
    const struct control_layout *control = value->control;
    refuse(cause, "value %s does not take \"%.*s\"; send ", value->name, utf8_fit(text, 60), text);
    for (unsigned i = 0; i < control->option_count; i++)
        cause_add(cause, "%s, ", control->options[i]);
    cause_add(cause, "%s%s",
              control->kind == CONTROL_NUMBER ? "a number, "
              : control_counts_time(control)
                  ? "seconds or a time such as 1:30, start, stop, toggle, "
                  : "",
              control->is_set_point ? "up or down" : "up, down or reset");
    return -EINVAL;
}

static int read_step(struct control_request *request, const char *text, struct cause *cause)
{
    const struct control_layout *control = request->value->control;
    bool is_choice = control->kind == CONTROL_CHOICE;
    request->amount = control->step;
    if (*text && (!read_amount(control, text, &request->amount) || request->amount < 0 ||
                  request->amount > LARGEST_HELD_NUMBER ||
                  (is_choice && request->amount != floor(request->amount))))
        return refuse(cause, "after %s, give nothing or %s from 0 to %g, not \"%.*s\"",
                      verbs[request->verb], is_choice ? "a whole number" : "an amount",
                      LARGEST_HELD_NUMBER, utf8_fit(text, 60), text);
    return 0;
}

static bool takes_verb(const struct control_layout *control, enum control_verb verb)
{
    return verb == VERB_RESET ? !control->is_set_point : control_counts_time(control);
}

int control_read(struct control_request *request, const struct value_layout *value,
                 const char *text, bool prefers_verbs, struct cause *cause)
{
    const struct control_layout *control = value->control;
    size_t length = strcspn(text, " ");
    const char *rest = text + length + strspn(text + length, " ");
    char *word = allocated(strndup(text, length));
    int verb = find_word(word, verbs, ARRAY_LENGTH(verbs)), option = find_option(control, text);
    free(word);
    bool is_step = verb == VERB_UP || verb == VERB_DOWN;
    bool is_verb = is_step || (verb > VERB_DOWN && !*rest && takes_verb(control, verb));
    *request = (struct control_request){value, VERB_SET, .amount = option};
    if (is_verb && (option < 0 || prefers_verbs)) {
        request->verb = verb;
        return is_step ? read_step(request, rest, cause) : 0;
    }
    if (control->kind == CONTROL_CHOICE ? option < 0
                                        : !read_amount(control, text, &request->amount))
        return refuse_text(value, text, cause);
    if (request->amount < control->min || request->amount > control->max)
        return refuse(cause, "%.15g is out of range: value %s is at %s %.15g", request->amount,
                      value->name, request->amount < control->min ? "least" : "most",
                      request->amount < control->min ? control->min : control->max);
    return 0;
}

/* So that ten steps of 0.1 make 1, and not a little less. */
static double without_noise(double amount)
{
    parse_decimal(decimal_of_result(amount).text, &amount);
    return amount;
}

/* A device may be beyond a limit, and then `up` must not turn it down. */
static double take_step(const struct control_layout *control, double from, double by)
{
    double to = without_noise(from + by);
    if (!control->wrap || (to >= control->min && to <= control->max))
        return by > 0 ? fmax(from, fmin(fmax(to, control->min), control->max))
                      : fmin(from, fmax(fmin(to, control->max), control->min));
    double last = floor(without_noise((control->max - control->min) / control->step));
    double period = (last + 1) * control->step;
    to = without_noise(to - floor(without_noise((to - control->min) / period)) * period);
    return to >= control->min && to <= control->max ? to : by > 0 ? control->min : control->max;
}

/* Whatever is next done to a timer that has run out, its `done` is still owed. */
static bool finish_if_ended(const struct control_layout *control, struct held *held,
                            struct instant now)
{
    int64_t end = held_end(control, held);
    if (now.mono < end)
        return false;
    *held = (struct held){.is_set = true,
                          .since = age_starting(now),
                          .owes_change = held->owes_change,
                          .owes_done = now.mono - end <= LATEST_DONE};
    return true;
}

/* Returns false for a set-point whose device has given nothing to step from. */
static bool find_amount(const struct value_store *store, const struct value_layout *value,
                        const struct held *held, int64_t now, double *amount)
{
    *amount = held_amount(value->control, held, now);
    if (!value->control->is_set_point || held->is_set)
        return true;
    const struct result *report = store_result(store, value);
    return result_holds(report) && held_read_report(value->control, &report->value, amount);
}

static int find_outcome(const struct value_store *store, const struct control_request *request,
                        bool has_amount, struct held *next, struct cause *cause)
{
    const struct value_layout *value = request->value;
    const struct control_layout *control = value->control;
    double by = request->verb == VERB_UP ? request->amount : -request->amount;
    if (request->verb == VERB_SET) {
        next->amount = without_noise(request->amount);
    } else if (request->verb == VERB_RESET) {
        next->amount = control->initial;
        next->is_set = next->is_running = false;
    } else if (request->verb >= VERB_START) {
        next->is_running =
            request->verb == VERB_TOGGLE ? !next->is_running : request->verb == VERB_START;
        if (next->is_running && control->kind == CONTROL_TIMER && next->amount == 0 &&
            (next->amount = control->initial) == 0)
            return refuse(cause, "timer %s is at zero; give it a time first", value->name);
    } else if (has_amount) {
        next->amount = take_step(control, next->amount, by);
    } else if (control->kind == CONTROL_CHOICE && result_holds(store_result(store, value))) {
        next->amount = by > 0 ? control->min : control->max; /* from a mode that is no option */
    } else {
        return refuse(cause, "value %s has nothing to step from, as its device has reported no %s",
                      value->name, control->kind == CONTROL_CHOICE ? "option" : "number");
    }
    /* Whoever turns a timer down to zero has cancelled it. */
    next->is_running &= control->kind != CONTROL_TIMER || next->amount > 0;
    return 0;
}

int control_apply(struct value_store *store, const struct control_request *request,
                  struct instant now, struct cause *cause)
{
    const struct value_layout *value = request->value;
    struct held held = *store_held(store, value);
    bool is_lost = !held_is_known(&held);
    if (is_lost) /* An hour meter keeps what it had counted before. */
        held = (struct held){value->control->kind == CONTROL_STOPWATCH, .amount = held.amount};
    if (finish_if_ended(value->control, &held, now))
        store_hold(store, value, &held);

    struct held next = held;
    bool has_amount = find_amount(store, value, &held, now.mono, &next.amount);
    double before = next.amount;
    next.is_set = true;
    if (find_outcome(store, request, has_amount, &next, cause) < 0)
        return -EINVAL;
    if (is_lost || !has_amount || next.amount != before || next.is_running != held.is_running) {
        next.since = age_starting(now);
        next.owes_change |= !request->is_silent;
        store_hold(store, value, &next);
    } else if (held.is_set && !next.is_set) { /* so that it follows an edit of `initial` */
        held.is_set = false;
        store_hold(store, value, &held);
    }
    store_settle(store, now);
    return 0;
}

static enum control_event find_event(const struct value_store *store,
                                     const struct value_layout *value, struct held *held,
                                     int64_t now, int64_t *due)
{
    const struct control_layout *control = value->control;
    int64_t settled = held->since.since.mono + control->settle;
    if (held->owes_done) {
        held->owes_done = false;
        return EVENT_DONE;
    }
    if (held->owes_change) {
        held->owes_change = now < settled;
        *due = earlier(*due, held->owes_change ? settled : NEVER);
        return held->owes_change ? EVENT_NONE : EVENT_CHANGE;
    }
    if (!control->is_set_point || !held->is_set)
        return EVENT_NONE;
    /* An older report may be about to be overtaken, by the answer to an earlier request. */
    const struct result *result = store_result(store, value);
    bool is_unconfirmed = result->is_unconfirmed;
    held->is_set = (is_unconfirmed || age_is_older(&result->age, &held->since)) &&
                   now < settled + control->confirm;
    *due = earlier(*due, held->is_set ? settled + control->confirm : NEVER);
    return is_unconfirmed && !held->is_set ? EVENT_UNCONFIRMED : EVENT_NONE;
}

enum control_event control_take_event(struct value_store *store, const struct value_layout *value,
                                      struct instant now, int64_t *due)
{
    const struct held *before = store_held(store, value);
    struct held held = *before;
    bool has_ended = finish_if_ended(value->control, &held, now);
    enum control_event event = find_event(store, value, &held, now.mono, due);
    if (has_ended || event || held.is_set != before->is_set) {
        store_hold(store, value, &held);
        store_settle(store, now);
    }
    return event;
}

void control_notice_clock(struct value_store *store, const struct value_layout *value,
                          struct instant now)
{
    struct held held = *store_held(store, value);
    struct instant *since = &held.since.since;
    int64_t step = (now.wall - now.mono) - (since->wall - since->mono);
    if (!held.is_running || held.since.rests_on_wall || llabs(step) < SMALLEST_CLOCK_STEP)
        return;
    since->wall += step;
    store_hold(store, value, &held);
}
