/* What a program can find out about a chip and its bus. */
#include "driver.h"
#include "errors.h"

void segpanel_chip_set_trace(struct segpanel_chip *chip, segpanel_trace_function trace,
                             void *context)
{
    chip->wire.trace = (struct trace){.function = trace, .context = context};
}

int segpanel_chip_probe(struct segpanel_chip *chip, struct segpanel_error *error)
{
    if (!chip->driver->probe)
        return error_set(error, -ENOTSUP,
                         "the %s sends nothing that shows whether it is there: light it and look",
                         chip->model->name);
    chip->wire.trace.reading_keys = true; /* most chips have nothing else to read */
    int result = chip->driver->probe(chip, error);
    chip->wire.trace.reading_keys = false;
    return result;
}

void segpanel_chip_observe(struct segpanel_chip *chip)
{
    chip->observing = true;
}

static const char *late_frames_sentence(const struct wire *wire)
{
    enum bitbang_lateness lateness = wire->bitbang ? bitbang_lateness(wire->bitbang) : NEVER_LATE;
    if (lateness == SENT_LATE)
        return "this host could not keep the chip's limit on gaps between clock edges, even "
               "after several tries: use SPI, or GPIO lines that are not on an expander";
    if (lateness == REDONE_IN_TIME)
        return "the host was interrupted in a frame, which was sent again in time";
    return NULL;
}

const char *segpanel_chip_observation(const struct segpanel_chip *chip, unsigned index)
{
    for (uint32_t left = chip->observed; left; left &= left - 1)
        if (index-- == 0)
            return chip->driver->observations[lowest_bit(left)];
    return index == 0 ? late_frames_sentence(&chip->wire) : NULL;
}
