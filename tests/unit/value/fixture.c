#include "fixture.h"

#include "config/config.h"

static struct layout *layout;

int forget_layout(void **state)
{
    (void)state;
    layout_free(layout);
    layout = NULL;
    return 0;
}

static const struct panel_layout *panel_with(const char *section, const char *lines)
{
    forget_layout(NULL);
    char *text = xasprintf("[chip c]\nmodel = zlg72128\ndevice = /dev/i2c-1\n"
                           "[panel p]\ndigits = c:0-3\nled.x = c:4.a\n[%s p/x]\n%s%s\n",
                           section, strstr(lines, "topic =") ? "" : "topic = t\n", lines);
    struct cause cause;
    layout = config_parse("fixture", text, strlen(text), &cause);
    free(text);
    if (!layout)
        fail_msg("%s", cause.text);
    return allocated(layout ? layout->panels : NULL);
}

const struct value_layout *page_with(const char *lines)
{
    return panel_with("page", lines)->pages->value;
}

const struct value_layout *led_with(const char *lines)
{
    return panel_with("led", lines)->leds->value;
}
