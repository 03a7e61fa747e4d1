#include "debouncer.h"

#include "bits.h"

void debouncer_take(struct debouncer *debouncer, uint32_t closed, int64_t at_us)
{
    uint32_t moved = closed ^ debouncer->closed;
    for (uint32_t fresh = moved & ~debouncer->waiting; fresh; fresh &= fresh - 1)
        debouncer->ends_at_us[lowest_bit(fresh)] = at_us + debouncer->window_us;
    debouncer->waiting |= moved;
    debouncer->closed = closed;
}

static unsigned first_due(const struct debouncer *debouncer)
{
    unsigned first = lowest_bit(debouncer->waiting);
    for (uint32_t left = debouncer->waiting; left; left &= left - 1)
        if (debouncer->ends_at_us[lowest_bit(left)] < debouncer->ends_at_us[first])
            first = lowest_bit(left);
    return first;
}

int64_t debouncer_due_us(const struct debouncer *debouncer)
{
    return debouncer->ends_at_us[first_due(debouncer)];
}

bool debouncer_end_window(struct debouncer *debouncer, int64_t by_us)
{
    if (!debouncer->waiting || debouncer_due_us(debouncer) > by_us)
        return false;
    uint32_t bit = BIT(first_due(debouncer));
    debouncer->waiting &= ~bit;
    debouncer->settled = (debouncer->settled & ~bit) | (debouncer->closed & bit);
    return true;
}
