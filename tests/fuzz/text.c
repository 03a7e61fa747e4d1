/* The first byte is the width and the face, the second the decimals, and the rest the text. */
#include <assert.h>
#include <segpanel.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "text/faces.h"
#include "text/line.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < 2)
        return 0;
    size_t width = data[0] % 65;
    char *text = allocated(strndup((const char *)data + 2, size - 2));
    uint8_t *segments = xcalloc(width, 1);
    uint16_t *cells = xcalloc(width, sizeof *cells);
    segpanel_text_render(text, segments, width);
    segpanel_text_render_cells(text, cells, width);
    segpanel_text_render_columns(text, segments, width);

    struct line line;
    line_lay_out(&line, faces[data[0] / 65 % FACE_COUNT], text,
                 &(struct line_style){"t", ".", data[1] % 11 - 1, false, false}, width);
    size_t indent = line_indent(&line, ALIGN_AUTO, width, data[1]);
    assert(indent == 0 || indent + line.width <= width);
    free(segments);
    free(cells);
    free(text);
    return 0;
}
