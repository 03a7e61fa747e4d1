#include "panel/shift.h"

#include <errno.h>
#include <string.h>

#define DARK (-1)

int shift_request_read(struct shift_request *request, struct field field, struct cause *cause)
{
    int count = 1;
    if (field_check_object(field, "direction, count, rotate", cause) < 0 ||
        field_int(field_of(field.value, "count"), 1, MAX_PANEL_DIGITS, &count, cause) < 0 ||
        field_bool(field_of(field.value, "rotate"), &request->rotate, cause) < 0)
        return -EINVAL;
    struct field direction = field_of(field.value, "direction");
    if (!field_is_word(direction, "left") && !field_is_word(direction, "right"))
        return field_refuse(direction, "left or right", cause);
    request->leftwards = field_is_word(direction, "left") ? count : -count;
    return 0;
}

void shift_add(struct shift *shift, const struct shift_request *request, unsigned width)
{
    struct shift before = *shift;
    int count = (int)width;
    shift->is_shifted = false;
    for (int to = 0; to < count; to++) {
        int from = to + request->leftwards;
        if (request->rotate)
            from = (from % count + count) % count;
        if (from < 0 || from >= count)
            shift->source[to] = DARK;
        else
            shift->source[to] = (int8_t)(before.is_shifted ? before.source[from] : from);
        shift->is_shifted |= shift->source[to] != to;
    }
}

void shift_window(const struct shift *shift, const struct panel_layout *layout, struct cell *window)
{
    if (!shift->is_shifted)
        return;
    struct cell before[MAX_PANEL_SLOTS];
    unsigned slots = layout->face->slots;
    memcpy(before, window, panel_width(layout) * sizeof *window);
    for (unsigned i = 0; i < panel_width(layout); i++) {
        int8_t source = shift->source[i / slots];
        window[i] = source == DARK ? (struct cell){0} : before[source * slots + i % slots];
    }
}

json_t *shift_save(const struct shift *shift, unsigned width)
{
    if (!shift->is_shifted)
        return NULL;
    json_t *sources = json_array();
    for (unsigned i = 0; i < width; i++)
        json_array_append_new(sources, json_integer(shift->source[i]));
    return sources;
}

int shift_restore(struct shift *shift, struct field field, unsigned width, struct cause *cause)
{
    if (!field.value)
        return 0;
    size_t count = json_array_size(field.value);
    if (count == 0 || count > MAX_PANEL_DIGITS)
        return field_refuse(field, "a list with one position a digit", cause);
    for (size_t i = 0; i < count; i++) {
        struct field item = {json_array_get(field.value, i), "a position of shift"};
        int source = DARK;
        if (field_int(item, DARK, (int)count - 1, &source, cause) < 0)
            return -EINVAL;
        shift->source[i] = (int8_t)source;
    }
    shift->is_shifted = count == width;
    return 0;
}
