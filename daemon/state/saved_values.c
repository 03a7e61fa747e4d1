#include "state/saved_values.h"

#include <errno.h>
#include <math.h>

#include "base/memory.h"
#include "panel/field.h"
#include "panel/saved_age.h"

static json_t *held_json(const struct control_layout *control, const struct held *held,
                         struct instant now)
{
    json_t *item = allocated(json_pack("{so}", control_kind_names[control->kind],
                                       control->kind == CONTROL_CHOICE
                                           ? json_string(control->options[(unsigned)held->amount])
                                           : json_real(held->amount)));
    if (!held->is_running)
        return item;
    json_object_set_new(item, "running", json_true());
    age_save(&held->since, item, "since", now);
    if (held_is_known(held))
        json_object_set_new(item, "since_boot", json_integer(held->since.since.mono));
    return item;
}

json_t *saved_values_json(const struct value_store *store, const struct layout *layout,
                          struct instant now)
{
    json_t *saved = allocated(json_object());
    for (unsigned i = 0; i < layout->control_count; i++) {
        const struct value_layout *value = layout->controls[i];
        const struct held *held = store_held(store, value);
        if (held->is_set && !value->control->is_set_point)
            json_object_set_new(saved, value->name, held_json(value->control, held, now));
    }
    return saved;
}

/* Within one boot the monotonic clock tells the time, whatever became of the wall clock. */
static int read_start(struct held *held, const json_t *item, bool is_same_boot, struct instant now,
                      struct cause *cause)
{
    const json_t *start = json_object_get(item, "since_boot");
    int64_t mono = json_integer_value(start);
    if (age_restore(&held->since, item, "since", now, false, cause) < 0)
        return -EINVAL;
    if (is_same_boot && json_is_integer(start) && mono <= now.mono &&
        mono >= now.mono - (int64_t)(LONGEST_DURATION * SECOND))
        held->since = age_starting((struct instant){mono, now.wall - (now.mono - mono)});
    return 0;
}

static int restore_held(struct value_store *store, const struct value_layout *value, json_t *item,
                        bool is_same_boot, struct instant now, struct cause *cause)
{
    enum control_kind kind = value->control->kind;
    struct field amount = field_of(item, control_kind_names[kind]);
    struct held held = {true, .amount = json_number_value(amount.value),
                        .since = age_starting(now)};
    const char *option = NULL;
    if (field_check_object((struct field){item, "it"},
                           "number, choice, timer, stopwatch, running, since, since_unchecked, "
                           "since_boot",
                           cause) < 0)
        return -EINVAL;
    if (!amount.value) /* it is now a value of another kind */
        return 0;
    if (kind == CONTROL_CHOICE && field_string(amount, &option, cause) < 0)
        return -EINVAL;
    if (!option && (!json_is_number(amount.value) || fabs(held.amount) > LARGEST_HELD_NUMBER))
        return field_refuse(amount, "a number", cause);
    if (control_counts_time(value->control) &&
        (field_bool(field_of(item, "running"), &held.is_running, cause) < 0 ||
         (held.is_running && read_start(&held, item, is_same_boot, now, cause) < 0)))
        return -EINVAL;
    held_fit(&held, kind, option, value->control);
    store_hold(store, value, &held);
    return 0;
}

int saved_values_restore(struct value_store *store, const struct layout *layout,
                         const json_t *saved, bool is_same_boot, struct instant now,
                         struct cause *cause)
{
    int result = saved && !json_is_object(saved) ? refuse(cause, "values must be an object") : 0;
    for (unsigned i = 0; i < layout->control_count; i++) {
        const struct value_layout *value = layout->controls[i];
        json_t *item = json_object_get(saved, value->name);
        if (item && !value->control->is_set_point &&
            restore_held(store, value, item, is_same_boot, now, cause) < 0)
            result = refuse_in(cause, "value %s", value->name);
    }
    return result;
}
