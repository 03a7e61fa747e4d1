#include "gpiod_compat.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The kernel's default of 16 edges is two clicks of a knob that bounces. */
#define CONTACT_QUEUE_LENGTH 256

struct line_claim {
    unsigned offset;
    struct gpiod_line_request *request;
    struct gpiod_edge_event_buffer *edges;
    unsigned long last_edge_number; /* the kernel counts them from 1 */
};

static int or_errno(int result)
{
    return result < 0 ? -errno : result;
}

bool compat_chip_has_label(struct gpiod_chip *chip, const char *label)
{
    struct gpiod_chip_info *info = gpiod_chip_get_info(chip);
    bool matches = info && !strcmp(gpiod_chip_info_get_label(info), label);
    gpiod_chip_info_free(info);
    return matches;
}

unsigned compat_chip_line_count(struct gpiod_chip *chip)
{
    struct gpiod_chip_info *info = gpiod_chip_get_info(chip);
    size_t count = info ? gpiod_chip_info_get_num_lines(info) : 0;
    gpiod_chip_info_free(info);
    return (unsigned)count;
}

int compat_chip_find_line(struct gpiod_chip *chip, const char *name)
{
    return or_errno(gpiod_chip_get_line_offset_from_name(chip, name));
}

void compat_chip_consumer(struct gpiod_chip *chip, unsigned offset, char *name, size_t size)
{
    struct gpiod_line_info *info = gpiod_chip_get_line_info(chip, offset);
    const char *consumer = info ? gpiod_line_info_get_consumer(info) : NULL;
    if (consumer)
        snprintf(name, size, "%s", consumer);
    gpiod_line_info_free(info);
}

static enum gpiod_line_value value_of(bool high)
{
    return high ? GPIOD_LINE_VALUE_ACTIVE : GPIOD_LINE_VALUE_INACTIVE;
}

static void apply_mode(struct gpiod_line_settings *settings, enum gpio_mode mode)
{
    if (mode == GPIO_OUTPUT_LOW || mode == GPIO_OUTPUT_HIGH) {
        gpiod_line_settings_set_direction(settings, GPIOD_LINE_DIRECTION_OUTPUT);
        gpiod_line_settings_set_output_value(settings, value_of(mode == GPIO_OUTPUT_HIGH));
        return;
    }
    gpiod_line_settings_set_direction(settings, GPIOD_LINE_DIRECTION_INPUT);
    gpiod_line_settings_set_bias(settings, mode == GPIO_CONTACT_PULLED_DOWN
                                               ? GPIOD_LINE_BIAS_PULL_DOWN
                                               : GPIOD_LINE_BIAS_PULL_UP);
    if (mode != GPIO_INPUT)
        gpiod_line_settings_set_edge_detection(settings, GPIOD_LINE_EDGE_BOTH);
}

/* Returns NULL when out of memory. */
static struct gpiod_line_config *describe(unsigned offset, enum gpio_mode mode)
{
    struct gpiod_line_settings *settings = gpiod_line_settings_new();
    if (!settings)
        return NULL;
    apply_mode(settings, mode);
    struct gpiod_line_config *config = gpiod_line_config_new();
    if (config && gpiod_line_config_add_line_settings(config, &offset, 1, settings) < 0) {
        gpiod_line_config_free(config);
        config = NULL;
    }
    gpiod_line_settings_free(settings);
    return config;
}

static struct gpiod_line_request *request(struct gpiod_chip *chip, unsigned offset,
                                          enum gpio_mode mode)
{
    struct gpiod_line_request *granted = NULL;
    struct gpiod_line_config *line_config = describe(offset, mode);
    struct gpiod_request_config *request_config = gpiod_request_config_new();
    if (line_config && request_config) {
        gpiod_request_config_set_consumer(request_config, GPIO_CONSUMER);
        if (gpio_mode_is_contact(mode))
            gpiod_request_config_set_event_buffer_size(request_config, CONTACT_QUEUE_LENGTH);
        granted = gpiod_chip_request_lines(chip, request_config, line_config);
    }
    gpiod_request_config_free(request_config);
    gpiod_line_config_free(line_config);
    return granted;
}

struct line_claim *claim_new(struct gpiod_chip *chip, unsigned offset, enum gpio_mode mode)
{
    struct line_claim *claim = calloc(1, sizeof *claim);
    if (!claim)
        return NULL;
    claim->offset = offset;
    claim->edges = gpiod_edge_event_buffer_new(EDGES_PER_READ);
    claim->request = claim->edges ? request(chip, offset, mode) : NULL;
    if (claim->request)
        return claim;
    claim_free(claim);
    return NULL;
}

void claim_free(struct line_claim *claim)
{
    gpiod_line_request_release(claim->request);
    gpiod_edge_event_buffer_free(claim->edges);
    free(claim);
}

int claim_reconfigure(struct line_claim *claim, enum gpio_mode mode)
{
    struct gpiod_line_config *config = describe(claim->offset, mode);
    if (!config)
        return -ENOMEM;
    int result = or_errno(gpiod_line_request_reconfigure_lines(claim->request, config));
    gpiod_line_config_free(config);
    return result;
}

int claim_set_level(struct line_claim *claim, bool high)
{
    return or_errno(gpiod_line_request_set_value(claim->request, claim->offset, value_of(high)));
}

int claim_get_level(struct line_claim *claim)
{
    return or_errno(gpiod_line_request_get_value(claim->request, claim->offset));
}

int claim_edge_fd(struct line_claim *claim)
{
    return gpiod_line_request_get_fd(claim->request);
}

int claim_read_edges(struct line_claim *claim, struct gpio_edge edges[EDGES_PER_READ])
{
    int waiting = or_errno(gpiod_line_request_wait_edge_events(claim->request, 0));
    if (waiting <= 0)
        return waiting;
    int count =
        or_errno(gpiod_line_request_read_edge_events(claim->request, claim->edges, EDGES_PER_READ));
    for (int i = 0; i < count; i++) {
        struct gpiod_edge_event *event = gpiod_edge_event_buffer_get_event(claim->edges, i);
        unsigned long number = gpiod_edge_event_get_line_seqno(event);
        edges[i] = (struct gpio_edge){
            .at_us = (int64_t)(gpiod_edge_event_get_timestamp_ns(event) / 1000),
            .high = gpiod_edge_event_get_event_type(event) == GPIOD_EDGE_EVENT_RISING_EDGE,
            .follows_gap = number != claim->last_edge_number + 1,
        };
        claim->last_edge_number = number;
    }
    return count;
}
