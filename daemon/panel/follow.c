#include "panel/follow.h"

#include <stdlib.h>

#include "follow/convert.h"
#include "panel/view.h"

static enum span span_of(enum value_kind kind)
{
    return kind == VALUE_UNTIL ? SPAN_UNTIL : kind == VALUE_SINCE ? SPAN_SINCE : SPAN_FIXED;
}

int content_from_followed(struct content *content, const struct follow_layout *follow,
                          const char *reading, struct cause *cause)
{
    struct value value;
    convert_reading(follow, reading, &value, cause);
    int result = 0;
    content->decimals = KEEP_DECIMALS;
    switch (value.kind) {
    case VALUE_MISSING:
        result = content_from_plain(content, value.text, cause);
        content->kind = CONTENT_MISSING;
        break;
    case VALUE_TEXT:
    case VALUE_WORD:
        result = content_from_plain(content, value.text, cause);
        break;
    case VALUE_DURATION:
    case VALUE_UNTIL:
    case VALUE_SINCE:
        content->kind = CONTENT_COUNTDOWN;
        content->span = span_of(value.kind);
        content->countdown = value.time;
        break;
    case VALUE_BAR:
        content->kind = CONTENT_BAR;
        content->percent = value.percent;
        break;
    default:
        break;
    }
    free(value.text);
    return result;
}

int led_from_followed(uint8_t *state, const struct follow_layout *follow, const char *reading,
                      struct cause *cause)
{
    struct value value;
    convert_reading(follow, reading, &value, cause);
    *state = value.kind == VALUE_LED_ON      ? LED_ON
             : value.kind == VALUE_LED_FLASH ? LED_FLASH
                                             : LED_OFF;
    free(value.text);
    return 0;
}
