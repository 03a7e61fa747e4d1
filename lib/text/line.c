#include "text/line.h"

#include <string.h>
#include <strings.h>
#include <utf8proc.h>

#include "text/fold.h"
#include "text/number.h"

void line_start(struct line *line, const struct face *face)
{
    line->face = face;
    line->length = line->width = 0;
    line->shape = LINE_WORDS;
    line->spare_decimals = 0;
    line->is_hexadecimal = false;
    line->last = (struct cell){0};
}

static bool is_raw(struct cell cell)
{
    return !cell.character && !cell.dot && !cell.colon;
}

/* Replaces a cell, and measures it. Raw lights follow each other with no spacing. */
static void set_cell(struct line *line, size_t index, struct cell cell)
{
    bool is_last = index + 1 == line->length;
    bool is_spaced = index > 0 && !(is_raw(cell) && is_raw(line_cell(line, index - 1)));
    cell.width = (is_spaced ? line->face->spacing : 0) + face_measure(line->face, cell);
    line->width = line->width + cell.width - (is_last ? line->last : line_cell(line, index)).width;
    if (is_last)
        line->last = cell;
    if (index < LINE_MAX_CELLS)
        line->cells[index] = cell;
}

static void set_last(struct line *line, struct cell cell)
{
    set_cell(line, line->length - 1, cell);
}

static void add_cell(struct line *line, struct cell cell)
{
    line->length++;
    line->last = (struct cell){0};
    set_last(line, cell);
}

void line_add_lights(struct line *line, uint16_t lights)
{
    uint16_t dot = line->face->dot;
    add_cell(line, (struct cell){.lights = lights & ~dot, .dot = lights & dot});
}

static void add_space(struct line *line)
{
    add_cell(line, (struct cell){.character = ' '});
}

static bool is_mark(char16_t character)
{
    return character == '.' || character == ',' || character == ':';
}

/* A dot or colon joins the cell before, unless there is none or it already has one. */
static void add_mark(struct line *line, char16_t mark)
{
    if (line->length == 0 || line->last.colon || line->last.dot)
        line_add_lights(line, 0);
    struct cell cell = line->last;
    cell.colon = mark == ':';
    cell.dot = !cell.colon;
    cell.is_comma = mark == ',';
    set_last(line, cell);
}

void line_end_with_dot(struct line *line)
{
    struct cell cell = line->last;
    cell.dot = true;
    if (line->length)
        set_last(line, cell);
}

static bool is_figure(char16_t character)
{
    return character >= '0' && character <= '9';
}

/* In segments, the point of an exclamation mark is the digit's own dot. */
static struct cell cell_of(const struct line *line, char16_t character)
{
    return (struct cell){.character = character,
                         .is_figure = is_figure(character),
                         .dot = character == '!' && line->face->dot};
}

void line_add_alone(struct line *line, char character)
{
    char16_t code = (unsigned char)character;
    add_cell(line, is_mark(code) ? (struct cell){.dot = true} : cell_of(line, code));
}

static bool passes_for_figure(const struct line *line, char16_t character)
{
    return !line->is_hexadecimal && face_lookalike(line->face, character);
}

/* Returns false if the cell's character has no form that looks unlike a figure. */
static bool make_distinct(const struct line *line, struct cell *cell)
{
    const struct lookalike *lookalike = face_lookalike(line->face, cell->character);
    if (lookalike && lookalike->form)
        cell->character = lookalike->form;
    return lookalike && lookalike->form;
}

/* "250g" must not read as 2509, nor "S1" as 51: the letter changes its form, or keeps a gap. */
static void keep_letter_from_figure(struct line *line, struct cell *next)
{
    struct cell last = line->last;
    bool needs_gap = false;
    if (last.is_figure && passes_for_figure(line, next->character)) {
        needs_gap = !make_distinct(line, next);
    } else if (next->is_figure && passes_for_figure(line, last.character) &&
               !face_lookalike(line->face, last.character)->may_lead) {
        needs_gap = !make_distinct(line, &last);
        set_last(line, last);
    }
    if (needs_gap)
        add_space(line);
}

static void add_character(struct line *line, char16_t character)
{
    if (is_mark(character)) {
        add_mark(line, character);
        return;
    }
    struct cell cell = cell_of(line, character);
    keep_letter_from_figure(line, &cell);
    add_cell(line, cell);
}

void line_add_text(struct line *line, const char *text)
{
    struct folder folder = fold_start(line->face, text);
    for (char16_t character; (character = fold_next(&folder));)
        add_character(line, character);
}

static void add_spaces(struct line *line, size_t count)
{
    while (count--)
        add_space(line);
}

/* Adds a gap where two parts would join: the prefix "T1" and the value 5 must not read as 15. */
static void separate_figures(struct line *line, const char *next)
{
    struct folder folder = fold_start(line->face, next);
    char16_t first = fold_next(&folder);
    if (first == '.' || first == ',' || first == '+' || first == '-')
        first = fold_next(&folder);
    add_spaces(line, line->last.is_figure && is_figure(first));
}

/* Whether a prefix such as "T-" or "..." would change the number. "-" alone is meant as a sign. */
static bool ends_like_sign_or_point(const struct line *line)
{
    struct cell last = line->last;
    bool has_mark = last.dot || last.colon;
    if (last.character == '-')
        return line->length > 1 || has_mark;
    return has_mark && (!last.character || last.character == ' ' || last.character == '!');
}

/* The prefix "S" and -5 must not read as 5-5. */
static bool would_join_sign(const struct line *line, const char *figures)
{
    const struct lookalike *lookalike = face_lookalike(line->face, line->last.character);
    return (*figures == '-' || *figures == '+') && lookalike && !lookalike->form;
}

bool cell_is_letter(struct cell cell)
{
    utf8proc_category_t category = utf8proc_category(cell.character);
    return category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_LO;
}

static bool is_letter_or_figure(struct cell cell)
{
    return cell.is_figure || cell_is_letter(cell);
}

static bool has_figure(const struct line *line)
{
    for (size_t i = 0; i < line->length; i++)
        if (line_cell(line, i).is_figure)
            return true;
    return false;
}

/* A word of nothing but look-alikes is a number to the eye: "5 g/l" as 5 9/1, "$-2" as 5-2. */
static void make_words_distinct(struct line *line)
{
    if (!has_figure(line))
        return;
    for (size_t start = 0, end; start < line->length; start = end + 1) {
        for (end = start; face_lookalike(line->face, line_cell(line, end).character);)
            end++;
        if (start == end || is_letter_or_figure(line_cell(line, start - 1)) ||
            is_letter_or_figure(line_cell(line, end)))
            continue;
        for (size_t i = start; i < end; i++) {
            struct cell cell = line->cells[i];
            make_distinct(line, &cell);
            set_cell(line, i, cell);
        }
    }
}

static void set_number(struct line *line, const struct number *number, size_t decimals,
                       const struct line_style *style, bool with_spaces)
{
    char figures[NUMBER_FORMAT_SIZE];
    number_format(number, decimals, figures);
    line_start(line, line->face);
    line->shape = LINE_NUMBER;
    line_add_text(line, style->prefix);
    add_spaces(line, with_spaces ? number->spaces_before : 0);
    add_spaces(line, ends_like_sign_or_point(line));
    add_spaces(line, would_join_sign(line, figures));
    separate_figures(line, figures);
    line_add_text(line, figures);
    add_spaces(line, with_spaces ? number->spaces_before_unit : 0);
    line_add_text(line, number->unit);
    add_spaces(line, with_spaces ? number->spaces_after : 0);
    separate_figures(line, style->suffix);
    line_add_text(line, style->suffix);
    make_words_distinct(line);
    line->spare_decimals = decimals;
}

/* Gives up spaces, then leading zeros, then decimals down to `fewest`. Returns whether it fits. */
static bool shorten_number(struct line *line, struct number number, const struct line_style *style,
                           size_t width, size_t decimals, size_t fewest)
{
    set_number(line, &number, decimals, style, false);
    while (line->width > width && number_drop_leading_zero(&number))
        set_number(line, &number, decimals, style, false);
    for (decimals = decimals < width ? decimals : width; line->width > width && decimals > fewest;)
        set_number(line, &number, --decimals, style, false);
    return line->width <= width;
}

/* A number that cannot be made to fit stays whole, and scrolls. */
static void fit_number(struct line *line, struct number number, const struct line_style *style,
                       size_t width)
{
    size_t wanted = number_take_decimals(&number, style->decimals, style->suffix);
    size_t fewest = number_is_time_of_day(&number, style->suffix) ? wanted : 0;
    struct number without_plus = number;
    without_plus.sign = '\0';

    set_number(line, &number, wanted, style, true);
    if (line->width > width && !shorten_number(line, number, style, width, wanted, fewest) &&
        !(number.sign == '+' && shorten_number(line, without_plus, style, width, wanted, fewest)))
        set_number(line, &number, wanted, style, true);
    line->spare_decimals -= fewest;
}

static bool is_time(const char *folded)
{
    const char *at = folded + strspn(folded, " ");
    size_t hours = strspn(at, "0123456789");
    if (hours == 0 || at[hours] != ':')
        return false;
    for (at += hours; *at == ':' && strspn(at + 1, "0123456789") == 2;)
        at += 3;
    return at[strspn(at, " ")] == '\0';
}

/* "1b2C" counts as hexadecimal. "B12" does not: it is more likely a letter and a number. */
static bool is_hexadecimal(const char *text)
{
    if (!text || !*text)
        return false;
    text += strncasecmp(text, "0x", 2) == 0 ? 2 : 0;
    return *text && !text[strspn(text, "0123456789abcdefABCDEF")] &&
           strpbrk(text + 1, "abcdefABCDEF");
}

static enum line_shape find_shape(const struct face *face, const char *text, struct number *number)
{
    char folded[NUMBER_MAX_LENGTH + 1];
    if (!fold_all(face, text, folded, sizeof folded))
        return LINE_WORDS;
    if (number_parse(folded, number))
        return LINE_NUMBER;
    return is_time(folded) ? LINE_TIME : LINE_WORDS;
}

bool text_is_number(const char *text)
{
    struct number number;
    return find_shape(&seven_face, text, &number) == LINE_NUMBER ||
           find_shape(&matrix_face, text, &number) == LINE_NUMBER;
}

static void set_text(struct line *line, const char *text, enum line_shape shape,
                     const struct line_style *style)
{
    line_start(line, line->face);
    line->shape = shape;
    line_add_text(line, style->prefix);
    separate_figures(line, text);
    line->is_hexadecimal = shape == LINE_WORDS && line->length == 0 && is_hexadecimal(text);
    line_add_text(line, text);
    line->is_hexadecimal = false;
    separate_figures(line, style->suffix);
    line_add_text(line, style->suffix);
    make_words_distinct(line);
}

/* A time that is padded with spaces loses them rather than scroll. */
static void set_bare_time(struct line *line, const char *text, const struct line_style *style)
{
    char folded[NUMBER_MAX_LENGTH + 1];
    fold_all(line->face, text, folded, sizeof folded);
    char *time = folded + strspn(folded, " ");
    time[strcspn(time, " ")] = '\0';
    set_text(line, time, LINE_TIME, style);
}

void line_lay_out(struct line *line, const struct face *face, const char *text,
                  const struct line_style *style, size_t width)
{
    struct number number;
    enum line_shape shape = find_shape(face, text, &number);
    line->face = face;
    if (shape == LINE_NUMBER && style->unpadded)
        number_drop_padding(&number);
    if (shape == LINE_NUMBER && !style->literal)
        fit_number(line, number, style, width);
    else
        set_text(line, text, shape, style);
    if (shape == LINE_TIME && line->width > width)
        set_bare_time(line, text, style);
}

bool line_mark_matters(const struct line *line, size_t index)
{
    struct cell cell = line_cell(line, index);
    if (cell.colon && cell.is_figure)
        return true;
    bool may_start_number =
        cell.is_figure || cell.character == '-' || cell.character == '+' || cell_is_dark(cell);
    return cell.dot && may_start_number && line_cell(line, index + 1).is_figure;
}

void line_spell_out_marks(struct line *line)
{
    const struct line before = *line;
    line->length = line->width = 0;
    for (size_t i = 0; i < before.length; i++) {
        struct cell cell = line_cell(&before, i);
        if (!line_mark_matters(&before, i)) {
            add_cell(line, cell);
            continue;
        }
        struct cell mark = {.character = cell.colon ? ':' : '.'};
        cell.colon = cell.dot = false;
        if (!cell_is_dark(cell))
            add_cell(line, cell);
        add_cell(line, mark);
    }
}

struct cell line_cell(const struct line *line, size_t index)
{
    return index < line->length && index < LINE_MAX_CELLS ? line->cells[index] : (struct cell){0};
}

void line_place(const struct line *line, ptrdiff_t start, struct cell *window, size_t width)
{
    ptrdiff_t slot = start, end = (ptrdiff_t)width;
    for (size_t i = 0; i < line->length && slot < end; i++)
        for (struct cell cell = line_cell(line, i); cell.part < cell.width; cell.part++, slot++)
            if (slot >= 0 && slot < end)
                window[slot] = cell;
}

static bool meets_colons(const struct line *line, size_t indent, uint64_t colons)
{
    for (size_t i = 0; i < line->length; i++)
        if (line_cell(line, i).colon && (indent + i >= 64 || !(colons >> (indent + i) & 1)))
            return false;
    return true;
}

/* A time sits as far right as it can with its colons on wired ones. */
static size_t time_indent(const struct line *line, size_t spare, uint64_t colons)
{
    for (size_t indent = spare + 1; colons && indent--;)
        if (meets_colons(line, indent, colons))
            return indent;
    return spare;
}

size_t line_indent(const struct line *line, enum line_align align, size_t width, uint64_t colons)
{
    size_t spare = line->width < width ? width - line->width : 0;
    if (align == ALIGN_AUTO && line->shape == LINE_TIME)
        return line->face->dot ? time_indent(line, spare, colons) : spare / 2;
    if (align == ALIGN_RIGHT || (align == ALIGN_AUTO && line->shape == LINE_NUMBER))
        return spare;
    return align == ALIGN_CENTER ? spare / 2 : 0;
}
