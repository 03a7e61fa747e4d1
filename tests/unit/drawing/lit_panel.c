#include "lit_panel.h"

#include <stdlib.h>
#include <string.h>

#include "config/config.h"
#include "panel/wiring.h"

#define DP 0x80

static struct board_shape shape;
static struct layout *layout;
static struct panel *panel;
static struct instant now;

static void write_configuration(FILE *stream)
{
    fputs("[chip digits]\nmodel = max7219\ndevice = /dev/spidev0.0\nchain = 8\ndots =", stream);
    for (unsigned i = 0; i < 64; i++)
        if (!(shape.dotless >> i & 1))
            fprintf(stream, " %u", i);
    fputs(shape.dotless == UINT64_MAX ? " none\n" : "\n", stream);
    fputs("[chip spare]\nmodel = tm1650\ndevice = /dev/i2c-1\n", stream);
    fprintf(stream, "[panel p]\ndigits = digits:0-%u\nupside_down = %s\n", shape.width - 1,
            shape.upside_down ? "yes" : "no");
    if (shape.colon_on_dp)
        fprintf(stream, "colon.%u = digits:%u.dp\n", shape.colon_on_dp, shape.colon_on_dp - 1);
    if (shape.own_colon)
        fprintf(stream, "colon.%u = spare:0.a\n", shape.own_colon);
    for (unsigned i = 0; i < shape.width; i++)
        if (shape.leds_on_dp >> i & 1)
            fprintf(stream, "led.l%u = digits:%u.dp\n", i, i);
}

int lit_panel_stop(void **state)
{
    (void)state;
    panel_free(panel);
    layout_free(layout);
    panel = NULL;
    layout = NULL;
    return 0;
}

void lit_panel_start(struct board_shape new_shape)
{
    lit_panel_stop(NULL);
    shape = new_shape;
    now = (struct instant){1000 * SECOND, 1711843200 * SECOND};
    char *text;
    size_t length;
    FILE *stream = open_memstream(&text, &length);
    assert_non_null(stream);
    write_configuration(stream);
    assert_int_equal(fclose(stream), 0);
    struct cause cause;
    layout = config_parse("board", text, length, &cause);
    free(text);
    if (layout)
        panel = panel_new(layout->panels, NULL, now);
    else
        fail_msg("%s", cause.text);
}

void lit_panel_send(const char *path, const char *payload)
{
    struct cause cause;
    struct command *command =
        command_decode(layout->panels, path, payload, strlen(payload), &cause);
    if (!command || panel_apply(panel, command, now, &cause) != 0)
        fail_msg("%s: %s", payload, cause.text);
    command_free(command);
}

void lit_panel_wait(int64_t duration)
{
    now.mono += duration;
    now.wall += duration;
}

static uint8_t turned_over(uint8_t outputs)
{
    static const unsigned seen_as[7] = {3, 4, 5, 0, 1, 2, 6};
    uint8_t seen = 0;
    for (unsigned bit = 0; bit < 7; bit++)
        seen |= (outputs >> bit & 1) << seen_as[bit];
    return seen;
}

/* Upside down, a digit's dot stands before it. */
static void see_dp_output(unsigned digit, struct sight *sight)
{
    assert_false(shape.leds_on_dp >> digit & 1);
    if (shape.colon_on_dp == digit + 1)
        sight->colons |= UINT64_C(1) << digit;
    else if (!(shape.dotless >> digit & 1) && digit >= shape.upside_down)
        sight->segments[digit - shape.upside_down] |= DP;
}

static struct segpanel_wide_frame outputs_of(const struct view *view, unsigned chip)
{
    struct segpanel_wide_frame frame = wiring_dark_frame(&layout->chips[chip]);
    wiring_paint(layout->panels, view, now.mono, &layout->chips[chip], &frame);
    return frame;
}

static struct sight see(const struct view *view, int64_t lasts)
{
    struct sight sight = {.lasts = lasts};
    struct segpanel_wide_frame frame = outputs_of(view, 0);
    for (unsigned i = 0; i < shape.width; i++) {
        sight.segments[i] =
            shape.upside_down ? turned_over(frame.digits[i]) : frame.digits[i] & ~DP;
        if (frame.digits[i] & DP)
            see_dp_output(i, &sight);
    }
    if (outputs_of(view, 1).digits[0])
        sight.colons |= UINT64_C(1) << (shape.own_colon - 1);
    for (unsigned i = 0; i < shape.width; i++) {
        /* The file does not say whether a colon has replaced a working dot, or joined it. */
        bool is_unsure =
            shape.colon_on_dp == i + 1 + shape.upside_down && shape.dotless != UINT64_MAX;
        assert_int_equal(view->lights[i] & ~(is_unsure ? DP : 0), sight.segments[i]);
    }
    assert_int_equal(view->colons, sight.colons);
    return sight;
}

struct sight lit_panel_look(void)
{
    struct view view;
    int64_t next = panel_render(panel, now, &view);
    return see(&view, next == NEVER ? NEVER : next - now.mono);
}

struct sight lit_panel_look_after_stop(void)
{
    struct view view;
    panel_render_last(panel, now, &view);
    return see(&view, NEVER);
}
