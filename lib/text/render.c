#include <segpanel.h>

#include "text/line.h"

/* Returns where the line starts. */
static ptrdiff_t lay_out(struct line *line, const struct face *face, const char *text, size_t count)
{
    line_lay_out(line, face, text, &(struct line_style){.decimals = KEEP_DECIMALS}, count);
    return (ptrdiff_t)line_indent(line, ALIGN_AUTO, count, 0);
}

static uint16_t lights_at(const struct line *line, ptrdiff_t indent, size_t slot)
{
    struct cell cell = {0};
    line_place(line, indent - (ptrdiff_t)slot, &cell, 1);
    return face_draw(line->face, cell);
}

static size_t render_bytes(const struct face *face, const char *text, uint8_t *bytes, size_t count)
{
    struct line line;
    ptrdiff_t indent = lay_out(&line, face, text, count);
    for (size_t i = 0; i < count; i++)
        bytes[i] = (uint8_t)lights_at(&line, indent, i);
    return line.width;
}

size_t segpanel_text_render(const char *text, uint8_t *segments, size_t count)
{
    return render_bytes(&seven_face, text, segments, count);
}

size_t segpanel_text_render_cells(const char *text, uint16_t *cells, size_t count)
{
    struct line line;
    ptrdiff_t indent = lay_out(&line, &fourteen_face, text, count);
    for (size_t i = 0; i < count; i++)
        cells[i] = lights_at(&line, indent, i);
    return line.width;
}

size_t segpanel_text_render_columns(const char *text, uint8_t *columns, size_t count)
{
    return render_bytes(&matrix_face, text, columns, count);
}
