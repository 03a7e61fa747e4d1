#include "record.h"

#include "bus.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void sim_record_free(struct sim_record *record)
{
    for (unsigned i = 0; i < record->violation_count; i++)
        free(record->violations[i]);
}

void sim_record_access(struct sim_record *record, const struct sim_access *access)
{
    record->log[(record->log_first + record->log_count) % SIM_LOG_LENGTH] = *access;
    if (record->log_count < SIM_LOG_LENGTH)
        record->log_count++;
    else
        record->log_first = (record->log_first + 1) % SIM_LOG_LENGTH;

    if (access->read) {
        record->reads++;
    } else {
        record->writes++;
        record->bytes_written += access->sent;
    }
}

void sim_violation(struct sim_chip *chip, const char *format, ...)
{
    struct sim_record *record = &chip->record;
    if (record->violation_count == SIM_MAX_VIOLATIONS || chip->swapped)
        return;
    char text[80];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);

    for (unsigned i = 0; i < record->violation_count; i++)
        if (strcmp(record->violations[i], text) == 0)
            return;
    if ((record->violations[record->violation_count] = strdup(text)))
        record->violation_count++;
}

void sim_require_pause(struct sim_chip *chip, int64_t pause_us, uint32_t least_us,
                       const char *where)
{
    if (least_us && pause_us < least_us)
        sim_violation(chip, "no pause of %u us %s", least_us, where);
}

void sim_require_pulse(struct sim_chip *chip, int64_t pulse_us, uint32_t max_hz)
{
    /* Setting a pin takes a system call, which is slow enough for any chip faster than this. */
    if (max_hz <= 1000000 && pulse_us < sim_bits_us(1, 2 * max_hz))
        sim_violation(chip, "clock pulse too short for %u Hz", max_hz);
}

void sim_require_speed(struct sim_chip *chip, uint32_t hz, uint32_t max_hz)
{
    if (hz > max_hz)
        sim_violation(chip, "clock of %u Hz is above %u Hz", hz, max_hz);
}

bool sim_require_length(struct sim_chip *chip, uint8_t command, size_t count, size_t expected)
{
    if (count != expected)
        sim_violation(chip, "command %02X has length %zu, not %zu", command, count, expected);
    return count == expected;
}
