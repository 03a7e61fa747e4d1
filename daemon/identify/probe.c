#include "identify/probe.h"

#include <string.h>

#include "base/log.h"
#include "base/memory.h"

#define REFRESH SECOND
/* One press could fall between a look at the line and the read that releases it. */
#define PRESSES_TO_DOUBT_KEY_LINE 2

const char wiring_letters[MATRIX_WIRING_COUNT] = {[SEGPANEL_WIRING_FC16] = 'F',
                                                  [SEGPANEL_WIRING_PAROLA] = 'P',
                                                  [SEGPANEL_WIRING_GENERIC] = 'G',
                                                  [SEGPANEL_WIRING_ICSTATION] = 'R'};

bool probe_is_matrix(const struct probe *probe)
{
    return probe->layout->face == &matrix_face;
}

unsigned probe_dot_output(const struct probe *probe)
{
    return probe->tried.output_of_segment[dot_segment(probe->layout->face)];
}

bool probe_has_dot(const struct probe *probe, unsigned digit)
{
    return probe->layout->face->dot &&
           chip_has_output(probe->layout, digit, probe_dot_output(probe));
}

bool probe_has_output(const struct probe *probe, unsigned output)
{
    bool has_it = chip_has_output(probe->layout, 0, output);
    for (unsigned digit = 1; digit < probe->layout->digit_count; digit++)
        has_it |= chip_has_output(probe->layout, digit, output);
    return has_it;
}

bool probe_has_dots(const struct probe *probe)
{
    return probe->layout->digit_count && probe->layout->face->dot &&
           probe_has_output(probe, probe_dot_output(probe));
}

bool probe_has_keys(const struct probe *probe)
{
    return segpanel_model_key_count(probe->layout->config.model) && !probe->writes_fail &&
           !probe->reads_fail;
}

void probe_show_nothing(struct probe *probe)
{
    memset(probe->outputs, 0, sizeof probe->outputs);
}

/* In the middle of a module. Those count from the host here, as the chain's length is unknown. */
static void draw_character(struct probe *probe, unsigned digit, char character, bool with_dot)
{
    const struct face *face = probe->layout->face;
    uint16_t slots[MAX_CELL_SLOTS];
    unsigned count = face->glyph((char16_t)character, slots), margin = (face->slots - count) / 2;
    uint64_t lights = with_dot ? face->dot : 0;
    for (unsigned slot = 0; slot < count; slot++)
        lights |= (uint64_t)slots[slot] << (margin + slot) * face->slot_lights;
    probe->outputs[probe_is_matrix(probe) ? probe->tried.digit_count - 1 - digit : digit] |=
        chip_outputs_of(&probe->tried, probe->is_turned ? face->turn(lights) : lights);
}

void probe_draw(struct probe *probe, unsigned digit, unsigned figure, bool with_dot)
{
    const char *figures =
        probe->layout->face == &seven_face ? "0123456789AbCdEF" : "0123456789ABCDEF";
    draw_character(probe, digit, figures[figure], with_dot);
}

void probe_try_wiring(struct probe *probe, enum segpanel_wiring wiring, bool is_turned)
{
    probe->tried.wiring = wiring;
    probe->is_turned = is_turned;
    probe_show_nothing(probe);
    for (unsigned module = 0; module < probe->tried.digit_count; module++)
        draw_character(probe, module, wiring_letters[wiring], false);
}

void probe_show_indexes(struct probe *probe, unsigned place)
{
    probe_show_nothing(probe);
    for (unsigned digit = 0; digit < probe->tried.digit_count; digit++)
        probe_draw(probe, digit, digit / place % INDEX_BASE, false);
}

void probe_show_output(struct probe *probe, unsigned output)
{
    for (unsigned digit = 0; digit < probe->layout->digit_count; digit++)
        probe->outputs[digit] = 1U << output;
}

void probe_show_lamp(struct probe *probe, unsigned digit, unsigned output)
{
    probe_show_nothing(probe);
    probe->outputs[digit] = 1U << output;
}

/* At full brightness, a chain of modules could draw more than the host's supply gives. */
struct segpanel_wide_frame probe_frame(const struct probe *probe)
{
    struct segpanel_wide_frame frame = {.dimming = probe_is_matrix(probe) ? UINT16_MAX : 0};
    chip_add_outputs(&probe->tried, probe->outputs, &frame);
    return frame;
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
    struct segpanel_wide_frame frame = probe_frame(probe);
    if (monotonic_now() >= probe->refresh_at) {
        probe->refresh_at = monotonic_now() + REFRESH;
        segpanel_chip_invalidate(probe->chip);
    }
    /* A matrix's first frame writes every register, and a reset could be at full brightness. */
    int result =
        probe->is_reset || probe_is_matrix(probe) ? 0 : segpanel_chip_reset(probe->chip, &error);
    probe->is_reset = result >= 0;
    if (probe->is_reset)
        result = segpanel_chip_show_wide(probe->chip, &frame, &error);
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
