#include "panel/saved_age.h"

#include <errno.h>
#include <stdio.h>

#include "ini/spelling.h"

/* More than two clocks read one after the other can differ by. */
#define CLOCK_JITTER (100 * MILLISECOND)

/* Follows a step of the wall clock since then, in whole seconds so that saves stay equal. */
static int64_t wall_time_of(struct instant since, struct instant now)
{
    int64_t step = (now.wall - now.mono) - (since.wall - since.mono) + CLOCK_JITTER;
    return since.wall + step - (step % SECOND + SECOND) % SECOND;
}

static struct phrase unchecked_name(const char *name)
{
    struct phrase unchecked;
    snprintf(unchecked.text, sizeof unchecked.text, "%s_unchecked", name);
    return unchecked;
}

void age_save(const struct age *age, json_t *object, const char *name, struct instant now)
{
    if (age->state == AGE_KNOWN) {
        json_object_set_new(object, name, json_integer(wall_time_of(age->since, now)));
    } else if (age->state == AGE_AWAITS_CLOCK) {
        json_object_set_new(object, name, json_integer(age->since.wall));
        json_object_set_new(object, unchecked_name(name).text, json_true());
    }
}

int age_restore(struct age *age, const json_t *object, const char *name, struct instant now,
                bool wall_clock_trusted, struct cause *cause)
{
    *age = (struct age){.state = AGE_UNKNOWN, .since = now};
    struct field time = field_of(object, name);
    if (!time.value)
        return 0;
    if (!json_is_integer(time.value))
        return field_refuse(time, "a time in microseconds", cause);
    bool is_unchecked = false;
    if (field_bool(field_of(object, unchecked_name(name).text), &is_unchecked, cause) < 0)
        return -EINVAL;

    *age = (struct age){AGE_AWAITS_CLOCK, {now.mono, json_integer_value(time.value)}, true};
    if (wall_clock_trusted && !is_unchecked) {
        age_judge(age, now, now.wall);
        age->rests_on_wall = age->state != AGE_KNOWN;
    }
    return 0;
}
