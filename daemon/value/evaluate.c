#include "value/evaluate.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/memory.h"
#include "value/reading.h"

static const struct operand no_operand = {.kind = OPERAND_MISSING};

/* What an expression's scope needs to answer it. */
struct reader {
    struct evaluation *evaluation;
    const json_t *x;
    bool is_literal;
    const char *lacking_name;     /* of what it found missing */
    const struct result *lacking; /* the same, if that is a value */
};

bool result_holds(const struct result *result)
{
    return !result->is_expired && value_is_there(&result->value);
}

static struct operand number_operand(double number)
{
    return (struct operand){OPERAND_NUMBER, .number = number};
}

static struct operand boolean_operand(bool truth)
{
    return (struct operand){OPERAND_BOOLEAN, .number = truth};
}

/* "9" < "10" is false, so what a panel would show as a number is one. */
static struct operand operand_of_text(const char *text, bool is_literal)
{
    struct quantity quantity;
    if (!is_literal && parse_quantity(text, &quantity))
        return (struct operand){OPERAND_NUMBER, quantity.amount, .text = text};
    if (!is_literal && (text_is_word(text, "true") || text_is_word(text, "false")))
        return (struct operand){OPERAND_BOOLEAN, text_is_word(text, "true"), .text = text};
    return (struct operand){OPERAND_TEXT, .text = text};
}

static struct operand operand_of_value(const struct value *value)
{
    if (value->kind == VALUE_DURATION)
        return number_operand((double)value->duration / SECOND);
    if (value_is_moment(value))
        return number_operand((double)value->time.wall / SECOND);
    if (value->kind == VALUE_OFF || value->kind == VALUE_ON)
        return boolean_operand(value->kind == VALUE_ON);
    return operand_of_text(value->text, value->kind == VALUE_LITERAL);
}

static struct operand read_member(void *context, const json_t *json)
{
    struct reader *reader = context;
    const char *text = json_string_value(json);
    if (json_is_null(json) || (text && !reader->is_literal && reading_is_missing(text)))
        return no_operand;
    if (text)
        return operand_of_text(text, reader->is_literal);
    if (json_is_boolean(json))
        return boolean_operand(json_is_true(json));
    return json_is_number(json) ? number_operand(json_number_value(json))
                                : (struct operand){OPERAND_JSON, .json = json};
}

static void changes_at(struct evaluation *evaluation, int64_t due)
{
    evaluation->due = earlier(evaluation->due, due);
    evaluation->result.is_steady = false;
}

/* The day is looked at each hour, which follows daylight saving with no need to foresee it. */
static struct operand read_clock(struct evaluation *evaluation, enum name_kind kind)
{
    struct instant now = evaluation->now;
    changes_at(evaluation, NEVER);
    if (evaluation->surroundings->clock_is_wrong)
        return no_operand;
    time_t seconds = (time_t)(now.wall / SECOND);
    struct tm local = {0};
    localtime_r(&seconds, &local);
    int64_t left = kind == NAME_NOW      ? 1
                   : kind == NAME_MINUTE ? 60 - local.tm_sec
                                         : 3600 - 60 * local.tm_min - local.tm_sec;
    changes_at(evaluation, now.mono - now.wall % SECOND + later(left, 1) * SECOND);
    return number_operand(kind == NAME_NOW      ? (double)seconds
                          : kind == NAME_MINUTE ? local.tm_min
                          : kind == NAME_HOUR   ? local.tm_hour
                                                : (local.tm_wday + 6) % 7 + 1);
}

static void rest_on(struct result *result, const struct result *read)
{
    if (read->has_source && (!result->has_source || age_is_older(&read->age, &result->age)))
        result->age = read->age;
    result->has_source |= read->has_source;
    if (read->is_unconfirmed) {
        result->wanted_at = later(result->wanted_at, read->wanted_at);
        result->is_unconfirmed = true;
    }
}

static struct operand read_age(struct evaluation *evaluation, const struct result *read)
{
    if (read->value.kind == VALUE_NONE || read->age.state != AGE_KNOWN)
        return no_operand;
    int64_t seconds = (evaluation->now.mono - read->age.since.mono) / SECOND;
    changes_at(evaluation, read->age.since.mono + (seconds + 1) * SECOND);
    return number_operand((double)seconds);
}

static struct operand read_value(struct reader *reader, const struct value_layout *value,
                                 enum question question)
{
    struct evaluation *evaluation = reader->evaluation;
    const struct result *read = &evaluation->surroundings->results[value->index];
    evaluation->result.is_steady &= read->is_steady;
    evaluation->result.awaits |= read->awaits;
    if (question == ASK_HAS)
        return boolean_operand(result_holds(read));
    if (question == ASK_VALUE)
        rest_on(&evaluation->result, read);
    struct operand operand = question == ASK_AGE  ? read_age(evaluation, read)
                             : result_holds(read) ? operand_of_value(&read->value)
                                                  : no_operand;
    if (operand.kind == OPERAND_MISSING && !result_holds(read))
        reader->lacking = read;
    return operand;
}

static const char *pretended(const struct surroundings *surroundings, const char *name)
{
    return json_string_value(json_object_get(surroundings->pretended, name));
}

static struct operand read_name(struct reader *reader, const struct reference *reference,
                                enum question question)
{
    const struct surroundings *surroundings = reader->evaluation->surroundings;
    if (reference->kind == NAME_OF_VALUE)
        return read_value(reader, reference->value, question);
    if (pretended(surroundings, reference->name))
        return operand_of_text(pretended(surroundings, reference->name), false);
    if (reference->kind == NAME_X)
        return read_member(reader, reader->x);
    if (reference->kind == NAME_NODE)
        return operand_of_text(surroundings->node, true);
    if (reference->kind != NAME_ONLINE)
        return read_clock(reader->evaluation, reference->kind);
    changes_at(reader->evaluation, NEVER);
    reader->evaluation->result.awaits |= surroundings->has_been_online ? 0 : AWAITS_BROKER;
    return boolean_operand(surroundings->is_online);
}

static struct operand answer(void *context, const struct reference *reference,
                             enum question question)
{
    struct reader *reader = context;
    struct operand operand = read_name(reader, reference, question);
    if (operand.kind == OPERAND_MISSING)
        reader->lacking_name = reference->name;
    return operand;
}

static void set_value(struct evaluation *evaluation, struct value value)
{
    free(evaluation->result.value.text);
    evaluation->result.value = value;
}

static void set_lack(struct evaluation *evaluation, enum value_kind kind)
{
    set_value(evaluation, (struct value){.kind = kind, .text = xstrdup("")});
}

/* A result lacks in the same way as what it read: it has expired, or has yet to come. */
static void pass_on_lack(struct evaluation *evaluation, const struct result *lacking)
{
    evaluation->result.is_expired = lacking && lacking->is_expired;
    set_lack(evaluation,
             !lacking || value_is_there(&lacking->value) ? VALUE_MISSING : lacking->value.kind);
}

static bool copy_original(struct reader *reader, const struct value_layout *original)
{
    if (read_value(reader, original, ASK_VALUE).kind == OPERAND_MISSING) {
        pass_on_lack(reader->evaluation, reader->lacking);
        return false;
    }
    struct value value = reader->evaluation->surroundings->results[original->index].value;
    value.text = xstrdup(value.text);
    set_value(reader->evaluation, value);
    return true;
}

/* Returns whether the later steps have anything to work on. */
static bool compute(struct reader *reader, const struct expression *expression)
{
    struct evaluation *evaluation = reader->evaluation;
    char *text;
    enum outcome outcome = expression_evaluate(
        expression, &(struct scope){answer, read_member, reader}, &text, &evaluation->fault);
    if (text && check_text_length(text, "the result", &evaluation->fault) < 0)
        outcome = OUTCOME_FAULT;
    evaluation->has_fault = outcome == OUTCOME_FAULT;
    if (outcome == OUTCOME_RESULT)
        set_value(evaluation,
                  value_of_reading(text, reader->is_literal || expression->is_template));
    else
        pass_on_lack(evaluation, reader->lacking);
    if (text && !*text)
        evaluation->result.value.kind = VALUE_SKIPPED;
    free(text);
    return outcome == OUTCOME_RESULT;
}

/* Likewise. A list or an object is only a placeholder here, until the expression has read it. */
static bool take_reading(struct evaluation *evaluation, const struct value_layout *steps,
                         const struct reading *reading)
{
    const json_t *picked = reading->picked;
    evaluation->result.has_source = true;
    evaluation->result.age = reading->age;
    evaluation->result.is_steady = steps->topic;
    evaluation->has_fault = reading->failure;
    if (reading->failure)
        refuse(&evaluation->fault, "%s", reading->failure);
    if (!picked || json_is_false(picked))
        set_lack(evaluation, picked ? VALUE_SKIPPED : VALUE_NONE);
    else if (json_is_string(picked))
        set_value(evaluation,
                  value_of_reading(json_string_value(picked), steps->format == FORMAT_TEXT));
    else
        set_value(evaluation, value_of_reading(json_is_null(picked) ? "null" : "x", false));
    return picked && !json_is_false(picked);
}

/* When its oldest reading came, by the wall clock as it is now. */
static int64_t time_received(const struct result *result, struct instant now)
{
    struct instant since = result->age.since;
    if (!result->has_source || !since.wall)
        return now.wall;
    return result->age.state == AGE_KNOWN ? now.wall - (now.mono - since.mono) : since.wall;
}

static void convert(struct evaluation *evaluation, const struct value_layout *steps)
{
    struct result *result = &evaluation->result;
    result->value.received = time_received(result, evaluation->now);
    evaluation->has_fault |=
        convert_value(steps, &result->value, evaluation->observe, &evaluation->fault) < 0;
    /* A time of day that no message renews moves on to the next day. */
    int64_t left =
        result->value.time.wall + time_of_day_lag(result->value.kind) - evaluation->now.wall;
    if (!result->has_source && value_is_moment(&result->value) && left >= 0)
        changes_at(evaluation, evaluation->now.mono + left + 1);
}

static void run_steps(struct evaluation *evaluation, const struct value_layout *steps,
                      const struct reading *reading)
{
    struct reader reader = {evaluation, reading->picked,
                            .is_literal = steps->format == FORMAT_TEXT};
    bool goes_on = !steps->origin || take_reading(evaluation, steps, reading);
    if (steps->expression && (!steps->origin || value_is_there(&evaluation->result.value))) {
        goes_on = steps->original ? copy_original(&reader, steps->original)
                                  : compute(&reader, steps->expression);
        if (evaluation->observe)
            evaluation->observe("value", &evaluation->result.value,
                                evaluation->has_fault ? &evaluation->fault : NULL);
    }
    if (goes_on)
        convert(evaluation, steps);
}

/* What --set gives stands for every step but `format`. */
static void run_pretence(struct evaluation *evaluation, const struct value_layout *steps,
                         const char *text)
{
    set_value(evaluation, value_of_reading(text, steps->format == FORMAT_TEXT));
    convert(evaluation, &(struct value_layout){.format = steps->format});
}

/* A countdown to a saved time cannot be told until the clock is right. */
static void expire(struct evaluation *evaluation, int64_t lifetime)
{
    struct result *result = &evaluation->result;
    int64_t end = age_end(&result->age, lifetime);
    bool counts = result->value.kind == VALUE_UNTIL || result->value.kind == VALUE_SINCE;
    if (evaluation->now.mono >= end || (counts && result->age.state == AGE_AWAITS_CLOCK))
        result->is_expired = true;
    if (lifetime)
        changes_at(evaluation, result->is_expired ? NEVER : end);
}

static void note_awaited(struct evaluation *evaluation, const struct value_layout *steps,
                         const struct reading *reading)
{
    struct result *result = &evaluation->result;
    if (!steps->origin || result_holds(result))
        return;
    if (reading->age.state == AGE_AWAITS_CLOCK || (steps->path && !reading->picked))
        result->awaits |= AWAITS_MACHINE;
    else if (steps->topic && (!reading->picked || reading->age.state != AGE_KNOWN ||
                              reading->age.since.mono < evaluation->surroundings->loaded.mono))
        result->awaits |= AWAITS_BROKER;
}

static void show_held(struct evaluation *evaluation, const struct control_layout *control,
                      const struct held *held)
{
    int64_t due;
    set_value(evaluation, held_value(control, held, evaluation->now.mono, &due));
    if (held->is_running)
        changes_at(evaluation, due);
}

static void run_held(struct evaluation *evaluation, const struct control_layout *control)
{
    show_held(evaluation, control, evaluation->held);
    if (evaluation->held->since.state)
        evaluation->result.age = evaluation->held->since;
    if (evaluation->observe)
        evaluation->observe("initial", &evaluation->result.value, NULL);
}

/* What is wanted covers what the device reports, and is marked until the two agree. */
static void cover_report(struct evaluation *evaluation, const struct control_layout *control)
{
    const struct held *wanted = evaluation->held;
    struct result *result = &evaluation->result;
    struct held report = {.is_set = true};
    bool has_report =
        result_holds(result) && held_read_report(control, &result->value, &report.amount);
    if (wanted->is_set && (!has_report || report.amount != held_round(control, wanted->amount))) {
        *result = (struct result){result->value, wanted->since, .has_source = true,
                                  .is_unconfirmed = true, .wanted_at = wanted->since.since.mono};
        show_held(evaluation, control, wanted);
    } else if (has_report) {
        show_held(evaluation, control, &report);
    }
}

void evaluate_value(struct evaluation *evaluation, const struct value_layout *steps,
                    const struct reading *reading)
{
    const struct surroundings *surroundings = evaluation->surroundings;
    const char *text = steps->owner == SECTION_VALUE ? pretended(surroundings, steps->name) : NULL;
    evaluation->due = NEVER;
    evaluation->result =
        (struct result){.age = age_starting(surroundings->loaded), .is_steady = true};
    if (text)
        run_pretence(evaluation, steps, text);
    else if (steps->control && !steps->control->is_set_point)
        run_held(evaluation, steps->control);
    else
        run_steps(evaluation, steps, reading);
    expire(evaluation, steps->lifetime);
    note_awaited(evaluation, steps, reading);
    if (steps->control && steps->control->is_set_point)
        cover_report(evaluation, steps->control);
}

char *evaluate_template(const struct surroundings *surroundings, const struct expression *template,
                        struct instant now, struct cause *cause)
{
    struct evaluation evaluation = {surroundings, now, .due = NEVER};
    struct reader reader = {.evaluation = &evaluation};
    char *text;
    if (expression_evaluate(template, &(struct scope){answer, read_member, &reader}, &text,
                            cause) == OUTCOME_MISSING)
        refuse(cause, "%s %s", reader.lacking_name,
               reader.lacking && reader.lacking->is_expired && reader.lacking->value.kind
                   ? "has expired"
                   : "is missing");
    return text;
}
