#include "value/held.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "expression/decimal.h"
#include "protocol/limits.h"
#include "value/reading.h"

const char *const control_kind_names[CONTROL_STOPWATCH + 1] = {"number", "choice", "timer",
                                                               "stopwatch"};

bool held_is_known(const struct held *held)
{
    return !held->is_running || held->since.state == AGE_KNOWN;
}

static int64_t time_on(const struct control_layout *control, const struct held *held, int64_t now)
{
    int64_t time = llround((held->is_set ? held->amount : control->initial) * SECOND);
    int64_t run = held->is_running ? later(now - held->since.since.mono, 0) : 0;
    return control->kind == CONTROL_TIMER ? later(time - run, 0) : time + run;
}

double held_amount(const struct control_layout *control, const struct held *held, int64_t now)
{
    if (control_counts_time(control))
        return (double)time_on(control, held, now) / SECOND;
    return held->is_set ? held->amount : control->initial;
}

int64_t held_end(const struct control_layout *control, const struct held *held)
{
    bool runs_down = control->kind == CONTROL_TIMER && held->is_running && held_is_known(held);
    return runs_down ? held->since.since.mono + llround(held->amount * SECOND) : NEVER;
}

/* A timer reads 0 only at its end, and a stopwatch 1 only after a whole second. */
static struct value time_value(const struct control_layout *control, const struct held *held,
                               int64_t now, int64_t *due)
{
    int64_t time = time_on(control, held, now);
    bool counts_down = control->kind == CONTROL_TIMER;
    int64_t shown = (time + (counts_down ? SECOND - 1 : 0)) / SECOND * SECOND;
    bool runs = held->is_running && (time || !counts_down);
    if (runs)
        *due = now + (counts_down ? time - shown : shown - time) + SECOND;
    return (struct value){VALUE_DURATION, xasprintf("%lld", (long long)(shown / SECOND)),
                          .duration = shown,
                          .direction = !runs         ? 0
                                       : counts_down ? -1
                                                     : 1};
}

static int count_places(const char *number)
{
    const char *point = strchr(number, '.');
    return point ? (int)strlen(point + 1) : 0;
}

/* With steps of 0.5 it reads 21.0, so that the figures keep their places. */
static char *number_text(const struct control_layout *control, double amount)
{
    struct decimal number = decimal_of_result(amount);
    int places = count_places(decimal_of_result(control->step).text);
    return count_places(number.text) < places ? xasprintf("%.*f", places, amount + 0.0)
                                              : xstrdup(number.text);
}

double held_round(const struct control_layout *control, double amount)
{
    double scale = pow(10, count_places(decimal_of_result(control->step).text) + 3);
    return round(amount * scale) / scale;
}

struct value held_value(const struct control_layout *control, const struct held *held, int64_t now,
                        int64_t *due)
{
    *due = NEVER;
    if (!held_is_known(held))
        return (struct value){VALUE_MISSING, .text = xstrdup("")};
    if (control_counts_time(control))
        return time_value(control, held, now, due);
    double amount = held_amount(control, held, now);
    return (struct value){VALUE_TEXT, .text = control->kind == CONTROL_CHOICE
                                                  ? xstrdup(control->options[(unsigned)amount])
                                                  : number_text(control, amount)};
}

int find_option(const struct control_layout *control, const char *text)
{
    for (unsigned i = 0; i < control->option_count; i++)
        if (text_is_word(text, control->options[i]))
            return (int)i;
    for (unsigned i = 0; i < control->option_count; i++)
        if (same_number(text, control->options[i]))
            return (int)i;
    return -1;
}

bool held_read_report(const struct control_layout *control, const struct value *report,
                      double *amount)
{
    if (!value_is_there(report))
        return false;
    if (control->kind == CONTROL_CHOICE)
        return (*amount = find_option(control, report->text)) >= 0;
    struct quantity quantity;
    bool is_number = parse_quantity(report->text, &quantity);
    *amount = held_round(control, quantity.amount);
    return is_number && fabs(*amount) <= LARGEST_HELD_NUMBER;
}

void held_fit(struct held *held, enum control_kind kind, const char *option,
              const struct control_layout *control)
{
    double amount = option ? find_option(control, option) : held->amount;
    held->amount = fmax(amount, control->min);
    if (kind != CONTROL_STOPWATCH && !held->is_running) /* a timer keeps its end */
        held->amount = fmin(held->amount, control->max);
    /* Nobody has asked a device for the limit, and no other option stands for one that is gone. */
    if (kind != control->kind || (held->amount != amount && (option || control->is_set_point)))
        *held = (struct held){0};
}
