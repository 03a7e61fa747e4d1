/* Any file gives a layout that keeps its promises, or a cause that names the file and a line. */
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "base/memory.h"
#include "config/config.h"
#include "keys/actions.h"
#include "node/routes.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(bool condition)
{
    if (!condition)
        abort();
}

static void check_lamp(const struct lamp_layout *lamp)
{
    require(lamp->digit < MAX(lamp->chip->digit_count, 1U) && lamp->output < MAX_OUTPUTS);
    require(chip_has_output(lamp->chip, lamp->digit, lamp->output));
}

/* With every light on, a frame has nothing on a digit that the chip lacks. */
static void check_chip(const struct chip_layout *chip)
{
    uint64_t outputs[SEGPANEL_MAX_WIDE_DIGITS] = {0};
    struct segpanel_wide_frame frame = {0};
    for (unsigned digit = 0; digit < chip->digit_count; digit++)
        outputs[digit] = chip_outputs_of(chip, face_whole_digit(chip->face));
    chip_add_outputs(chip, outputs, &frame);
    for (unsigned i = segpanel_config_digits(&chip->config); i < SEGPANEL_MAX_WIDE_DIGITS; i++)
        require(!frame.digits[i]);
}

static void check_panel(const struct panel_layout *panel)
{
    require(panel->chip_count > 0 && !strpbrk(panel->name, "/+#"));
    require(panel->digit_count <= MAX_PANEL_DIGITS && panel->page_count <= MAX_PAGES);
    for (unsigned i = 0; i < panel->digit_count; i++)
        require(panel->digits[i].digit < panel->digits[i].chip->digit_count &&
                panel->digits[i].chip->face == panel->face);
    for (unsigned i = 0; i < panel->led_count; i++)
        check_lamp(&panel->leds[i].lamp);
    for (unsigned i = 0; i < panel->colon_count; i++)
        check_lamp(&panel->colons[i].lamp);
    for (unsigned i = 0; i < panel->key_count; i++)
        require(segpanel_model_key_name(panel->keys[i].chip->config.model, panel->keys[i].key));
}

static void check_layout(const struct layout *layout)
{
    require(layout->chip_count > 0 && layout->panel_count > 0);
    for (unsigned i = 0; i < layout->panel_count; i++)
        check_panel(&layout->panels[i]);
    for (unsigned i = 0; i < layout->chip_count; i++)
        check_chip(&layout->chips[i]);
    FILE *sink = allocated(fopen("/dev/null", "we"));
    config_describe(layout, sink);
    fclose(sink);
    routes_free(routes_new(layout));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct cause cause = {""};
    struct layout *layout = config_parse("f", (const char *)data, size, &cause);
    if (layout && actions_check(layout, "f", &cause) == 0)
        check_layout(layout);
    else
        require(strncmp(cause.text, "f:", 2) == 0 && strtol(cause.text + 2, NULL, 10) > 0);
    layout_free(layout);
    return 0;
}
