#include "identify/probe.h"

#include <string.h>

#include "base/log.h"
#include "base/memory.h"

#define REFRESH SECOND
/* One press could fall between a look at the line and the read that releases it. */
#define PRESSES_TO_DOUBT_KEY_LINE 2

bool probe_has_output(const struct probe *probe, unsigned output)
{
    return segpanel_config_output_mask(&probe->layout->config) >> output & 1;
}

bool probe_has_dots(const struct probe *probe)
{
    return probe->layout->digit_count &&
           probe_has_output(probe, probe->output_of_segment[DOT_SEGMENT]);
}

bool probe_has_keys(const struct probe *probe)
{
    return segpanel_model_key_count(probe->layout->config.model) && !probe->writes_fail &&
           !probe->reads_fail;
}

void probe_show_nothing(struct probe *probe)
{
    probe->frame = (struct segpanel_wide_frame){0};
}

void probe_draw(struct probe *probe, unsigned digit, unsigned figure, bool with_dot)
{
    uint8_t glyph;
    segpanel_text_render((char[]){"0123456789AbCdEF"[figure], '\0'}, &glyph, 1);
    glyph |= with_dot << DOT_SEGMENT;
    for (unsigned segment = 0; segment < SEGMENT_COUNT; segment++)
        if (glyph & 1U << segment)
            probe->frame.digits[digit] |= 1U << probe->output_of_segment[segment];
}

void probe_show_indexes(struct probe *probe, unsigned place)
{
    probe_show_nothing(probe);
    for (unsigned digit = 0; digit < probe->layout->digit_count; digit++)
        probe_draw(probe, digit, digit / place % INDEX_BASE, false);
}

void probe_show_output(struct probe *probe, unsigned output)
{
    for (unsigned digit = 0; digit < probe->layout->digit_count; digit++)
        probe->frame.digits[digit] = 1U << output;
}

void probe_show_lamp(struct probe *probe, unsigned digit, unsigned output)
{
    probe_show_nothing(probe);
    probe->frame.digits[digit] = 1U << output;
}

/* Reads and writes are judged apart: on a bus with no acknowledge, only reads can fail. */
static void note_result(struct probe *probe, bool *fails, int result,
                        const struct segpanel_error *error)
{
    bool was_failing = probe->writes_fail || probe->reads_fail;
    *fails = result < 0;
    if (*fails && !was_failing)
        log_warning("chip %s: %s", probe->layout->name, error->message);
    if (was_failing && !probe->writes_fail && !probe->reads_fail)
        log_info("chip %s answers now", probe->layout->name);
}

void probe_paint(struct probe *probe)
{
    struct segpanel_error error;
    if (monotonic_now() >= probe->refresh_at) {
        probe->refresh_at = monotonic_now() + REFRESH;
        segpanel_chip_invalidate(probe->chip);
    }
    int result = probe->is_reset ? 0 : segpanel_chip_reset(probe->chip, &error);
    probe->is_reset = result >= 0;
    if (probe->is_reset)
        result = segpanel_chip_show_wide(probe->chip, &probe->frame, &error);
    note_result(probe, &probe->writes_fail, result, &error);
}

const char *probe_given_key_name(const struct probe *probe, unsigned key)
{
    for (unsigned i = 0; probe->panel && i < probe->panel->key_count; i++) {
        const struct key_layout *known = &probe->panel->keys[i];
        if (known->is_named && known->chip == probe->layout && known->key == key)
            return known->name;
    }
    return NULL;
}

void probe_print_key(const struct probe *probe, unsigned key, FILE *stream)
{
    const char *chip = probe->layout->name;
    const char *name = segpanel_model_key_name(probe->layout->config.model, key);
    const char *given = probe_given_key_name(probe, key);
    if (given)
        fprintf(stream, "key.%s = %s:%s\n", given, chip, name);
    else if (probe->is_one_of_several)
        fprintf(stream, "key.%s-%s = %s:%s\n", chip, name, chip, name);
    else
        fprintf(stream, "key.%s = %s:%s\n", name, chip, name);
}

void probes_print_keys_line(const struct probe *probes, unsigned count,
                            bool (*is_listed)(const struct probe *probe), FILE *stream)
{
    unsigned listed = 0;
    for (unsigned i = 0; i < count; i++)
        if (is_listed(&probes[i]))
            fprintf(stream, "%s%s", listed++ ? ", " : "keys = ", probes[i].layout->name);
    if (listed)
        fputc('\n', stream);
}

static void take_press(struct probe *probe, uint8_t key, FILE *stream)
{
    if (memchr(probe->keys, key, probe->keys_pressed)) {
        fprintf(stream, "# %s:%s again\n", probe->layout->name,
                segpanel_model_key_name(probe->layout->config.model, key));
        return;
    }
    probe->keys[probe->keys_pressed++] = key;
    probe_print_key(probe, key, stream);
}

static void check_key_line(struct probe *probe)
{
    if (++probe->presses == PRESSES_TO_DOUBT_KEY_LINE && probe->key_line && !probe->key_line_works)
        log_warning("chip %s: its keys work, but key_int %s never went low: check that wire, or "
                    "remove key_int to poll",
                    probe->layout->name, probe->layout->config.key_int);
}

void probe_read_keys(struct probe *probe, FILE *stream)
{
    struct segpanel_error error;
    struct segpanel_key_event events[SEGPANEL_MAX_KEYS];
    if (probe->key_line && segpanel_key_line_read(probe->key_line, NULL) == 1)
        probe->key_line_works = true;
    int count = segpanel_chip_read_key_events(probe->chip, events, ARRAY_LENGTH(events), &error);
    note_result(probe, &probe->reads_fail, count, &error);
    for (int i = 0; i < count; i++) {
        if (events[i].action == SEGPANEL_KEY_DOWN) {
            take_press(probe, events[i].key, stream);
            check_key_line(probe);
        }
    }
}
