#include "table.h"

#include <stdbool.h>
#include <stdlib.h>
#include <sys/param.h>

#include "base/memory.h"
#include "output.h"

#define GAP 2

static void print_row(char *const *cells, const int *widths, size_t columns)
{
    int padding = 0;
    for (size_t column = 0; column < columns; column++) {
        if (!widths[column])
            continue;
        if (*cells[column]) {
            printf("%*s%s", padding, "", cells[column]);
            padding = 0;
        }
        padding += widths[column] - text_width(cells[column]) + GAP;
    }
    putchar('\n');
}

void print_table(const char *const *headings, size_t fixed, json_t *rows)
{
    size_t columns = 1, lines = 1 + json_array_size(rows);
    while (headings[columns])
        columns++;
    char **cells = xcalloc(lines * columns, sizeof *cells);
    int *widths = xcalloc(columns, sizeof *widths);
    for (size_t line = 0; line < lines; line++) {
        for (size_t column = 0; column < columns; column++) {
            char *cell =
                line ? printable_value(json_array_get(json_array_get(rows, line - 1), column))
                     : xstrdup(headings[column]);
            cells[line * columns + column] = cell;
            widths[column] = MAX(widths[column], text_width(cell));
        }
    }
    for (size_t column = fixed; column < columns; column++) {
        bool is_used = false;
        for (size_t line = 1; line < lines; line++)
            is_used |= *cells[line * columns + column] != '\0';
        widths[column] = is_used ? widths[column] : 0;
    }
    for (size_t line = 0; line < lines; line++)
        print_row(&cells[line * columns], widths, columns);
    for (size_t i = 0; i < lines * columns; i++)
        free(cells[i]);
    free(widths);
    free(cells);
    json_decref(rows);
}
