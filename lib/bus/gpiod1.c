#include "gpiod_compat.h"

#include "delay.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define KERNEL_QUEUE_LENGTH 16

_Static_assert(EDGES_PER_READ == KERNEL_QUEUE_LENGTH, "one read must show that the queue was full");

struct line_claim {
    struct gpiod_line *line;
};

static int or_errno(int result)
{
    return result < 0 ? -errno : result;
}

bool compat_chip_has_label(struct gpiod_chip *chip, const char *label)
{
    return !strcmp(gpiod_chip_label(chip), label);
}

unsigned compat_chip_line_count(struct gpiod_chip *chip)
{
    return gpiod_chip_num_lines(chip);
}

int compat_chip_find_line(struct gpiod_chip *chip, const char *name)
{
    struct gpiod_line *line = gpiod_chip_find_line(chip, name);
    return line ? (int)gpiod_line_offset(line) : -ENOENT;
}

void compat_chip_consumer(struct gpiod_chip *chip, unsigned offset, char *name, size_t size)
{
    struct gpiod_line *line = gpiod_chip_get_line(chip, offset);
    const char *consumer = line ? gpiod_line_consumer(line) : NULL;
    if (consumer)
        snprintf(name, size, "%s", consumer);
}

static struct gpiod_line_request_config describe(enum gpio_mode mode)
{
    struct gpiod_line_request_config config = {
        .consumer = GPIO_CONSUMER,
        .request_type = GPIOD_LINE_REQUEST_DIRECTION_OUTPUT,
    };
    if (mode != GPIO_OUTPUT_LOW && mode != GPIO_OUTPUT_HIGH) {
        config.request_type = mode == GPIO_INPUT ? GPIOD_LINE_REQUEST_DIRECTION_INPUT
                                                 : GPIOD_LINE_REQUEST_EVENT_BOTH_EDGES;
        config.flags = mode == GPIO_CONTACT_PULLED_DOWN ? GPIOD_LINE_REQUEST_FLAG_BIAS_PULL_DOWN
                                                        : GPIOD_LINE_REQUEST_FLAG_BIAS_PULL_UP;
    }
    return config;
}

static int request(struct gpiod_line *line, enum gpio_mode mode)
{
    struct gpiod_line_request_config config = describe(mode);
    int result = or_errno(gpiod_line_request(line, &config, mode == GPIO_OUTPUT_HIGH));
    if (result != -EINVAL || !config.flags)
        return result;
    config.flags = 0; /* Linux before 5.5 has no bias */
    return or_errno(gpiod_line_request(line, &config, 0));
}

struct line_claim *claim_new(struct gpiod_chip *chip, unsigned offset, enum gpio_mode mode)
{
    struct line_claim *claim = malloc(sizeof *claim);
    if (!claim)
        return NULL;
    claim->line = gpiod_chip_get_line(chip, offset);
    if (claim->line && request(claim->line, mode) == 0)
        return claim;
    free(claim);
    return NULL;
}

void claim_free(struct line_claim *claim)
{
    gpiod_line_release(claim->line);
    free(claim);
}

int claim_reconfigure(struct line_claim *claim, enum gpio_mode mode)
{
    struct gpiod_line_request_config config = describe(mode);
    int level = mode == GPIO_OUTPUT_HIGH;
    if (gpiod_line_set_config(claim->line, config.request_type, config.flags, level) == 0)
        return 0;
    gpiod_line_release(claim->line); /* Linux before 5.5 cannot change a line that is held */
    return request(claim->line, mode);
}

int claim_set_level(struct line_claim *claim, bool high)
{
    return or_errno(gpiod_line_set_value(claim->line, high));
}

int claim_get_level(struct line_claim *claim)
{
    return or_errno(gpiod_line_get_value(claim->line));
}

int claim_edge_fd(struct line_claim *claim)
{
    return gpiod_line_event_get_fd(claim->line);
}

static int64_t microseconds(struct timespec time)
{
    return (int64_t)time.tv_sec * 1000000 + time.tv_nsec / 1000;
}

/* Linux before 5.7 stamps an edge with the time of day, which is far ahead of the time since boot.
 */
static int64_t monotonic_us_of(struct timespec stamp)
{
    int64_t at_us = microseconds(stamp), now_us = monotonic_ns() / 1000;
    if (at_us <= now_us)
        return at_us;
    struct timespec today;
    clock_gettime(CLOCK_REALTIME, &today);
    int64_t age_us = microseconds(today) - at_us;
    return age_us > 0 ? now_us - age_us : now_us;
}

int claim_read_edges(struct line_claim *claim, struct gpio_edge edges[EDGES_PER_READ])
{
    struct gpiod_line_event events[EDGES_PER_READ];
    int waiting = or_errno(gpiod_line_event_wait(claim->line, &(struct timespec){0}));
    if (waiting <= 0)
        return waiting;
    int count = or_errno(gpiod_line_event_read_multiple(claim->line, events, EDGES_PER_READ));
    for (int i = 0; i < count; i++)
        edges[i] = (struct gpio_edge){
            .at_us = monotonic_us_of(events[i].ts),
            .high = events[i].event_type == GPIOD_LINE_EVENT_RISING_EDGE,
            .may_precede_gap = i + 1 == KERNEL_QUEUE_LENGTH,
        };
    return count;
}
