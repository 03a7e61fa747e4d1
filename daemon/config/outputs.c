/* The outputs of a chip's digits: their names, and their places in a frame. */
#include <string.h>

#include "config/layout.h"
#include "ini/values.h"

const char *const wiring_names[MATRIX_WIRING_COUNT] = {[SEGPANEL_WIRING_FC16] = "fc16",
                                                       [SEGPANEL_WIRING_PAROLA] = "parola",
                                                       [SEGPANEL_WIRING_GENERIC] = "generic",
                                                       [SEGPANEL_WIRING_ICSTATION] = "icstation"};

/* Those that follow a face's segments. */
static const char *const spare_names[MAX_OUTPUTS] = {[8] = "seg9", "seg10", "seg11", "seg12",
                                                     "seg13",      "seg14", "seg15", "seg16"};

int segment_named(const struct face *face, const char *name)
{
    for (unsigned segment = 0; segment < face->slot_lights; segment++) {
        if (strcasecmp(name, face->segment_names[segment]) == 0)
            return (int)segment;
    }
    return -1;
}

const char *output_name(const struct face *face, const uint8_t *output_of_segment, unsigned output)
{
    const uint8_t *wired = memchr(output_of_segment, (int)output, face->slot_lights);
    return wired ? face->segment_names[wired - output_of_segment] : spare_names[output];
}

int output_named(const struct chip_layout *chip, const char *name)
{
    int segment = segment_named(chip->face, name);
    if (segment >= 0)
        return chip->output_of_segment[segment];
    unsigned number;
    bool is_spare = strncasecmp(name, "seg", 3) == 0 && parse_index(name + 3, &number) &&
                    number > chip->face->slot_lights && number <= MAX_OUTPUTS;
    return is_spare ? (int)number - 1 : -1;
}

bool chip_has_output(const struct chip_layout *chip, unsigned digit, unsigned output)
{
    return chip->wires ? chip->wires[digit][output].output != 0
                       : segpanel_config_output_mask(&chip->config) >> output & 1;
}

uint64_t chip_outputs_of(const struct chip_layout *chip, uint64_t lights)
{
    if (chip->face == &matrix_face)
        return lights;
    uint64_t outputs = 0;
    for (unsigned segment = 0; segment < chip->face->slot_lights; segment++)
        outputs |= (lights >> segment & 1) << chip->output_of_segment[segment];
    return outputs;
}

static void add_modules(const struct chip_layout *chip, const uint64_t *modules,
                        struct segpanel_wide_frame *frame)
{
    uint8_t columns[SEGPANEL_MAX_MODULES * MAX_DIGIT_SLOTS], *column = columns;
    for (unsigned module = 0; module < chip->digit_count; module++)
        for (unsigned slot = 0; slot < matrix_face.slots; slot++)
            *column++ = (uint8_t)face_slot_of(&matrix_face, modules[module], slot);
    segpanel_frame_add_columns(frame, chip->wiring, columns, chip->digit_count, NULL);
}

static void add_through_wires(const struct chip_layout *chip, const uint64_t *outputs,
                              struct segpanel_wide_frame *frame)
{
    for (unsigned digit = 0; digit < chip->digit_count; digit++)
        for (unsigned output = 0; output < MAX_OUTPUTS; output++) {
            struct wire_end end = chip->wires[digit][output];
            frame->digits[end.grid] |= outputs[digit] >> output & 1 ? end.output : 0;
        }
}

void chip_add_outputs(const struct chip_layout *chip, const uint64_t *outputs,
                      struct segpanel_wide_frame *frame)
{
    if (chip->face == &matrix_face)
        add_modules(chip, outputs, frame);
    else if (chip->wires)
        add_through_wires(chip, outputs, frame);
    else
        for (unsigned digit = 0; digit < SEGPANEL_MAX_WIDE_DIGITS; digit++)
            frame->digits[digit] |= (uint16_t)outputs[digit];
}
