#include "text/line.h"

#include <string.h>
#include <strings.h>

#include "text/fold.h"
#include "text/font.h"
#include "text/number.h"

void line_clear(struct line *line)
{
    line->length = 0;
    line->shape = LINE_WORDS;
    line->spare_decimals = 0;
    line->is_hexadecimal = false;
    line->last = (struct cell){0};
}

static void set_last(struct line *line, struct cell cell)
{
    line->last = cell;
    if (line->length <= LINE_MAX_CELLS)
        line->cells[line->length - 1] = cell;
}

static void add_cell(struct line *line, struct cell cell)
{
    line->length++;
    set_last(line, cell);
}

void line_add_segments(struct line *line, uint8_t segments)
{
    add_cell(line, (struct cell){.segments = segments});
}

/* A dot or colon joins the digit before, unless there is none or it already has one. */
static void add_mark(struct line *line, bool is_colon)
{
    if (line->length == 0 || line->last.colon || line->last.segments & SEG_DOT)
        line_add_segments(line, 0);
    struct cell cell = line->last;
    cell.segments |= is_colon ? 0 : SEG_DOT;
    cell.colon = is_colon;
    set_last(line, cell);
}

static bool is_figure(char character)
{
    return character >= '0' && character <= '9';
}

static bool passes_for_figure(const struct line *line, char character)
{
    return !line->is_hexadecimal && font_looks_like_figure(character);
}

/* Returns false if the cell's character has no form that looks unlike a figure. */
static bool make_distinct(struct cell *cell)
{
    char form = font_distinct_form(cell->character);
    if (form) {
        cell->character = form;
        cell->segments = font_glyph(form) | (cell->segments & SEG_DOT);
    }
    return form != 0;
}

/* "250g" must not read as 2509, nor "S1" as 51: the letter changes its form, or keeps a gap. */
static void keep_letter_from_figure(struct line *line, struct cell *next)
{
    struct cell last = line->last;
    bool needs_gap = false;
    if (last.is_figure && passes_for_figure(line, next->character)) {
        needs_gap = !make_distinct(next);
    } else if (next->is_figure && passes_for_figure(line, last.character)) {
        needs_gap = !make_distinct(&last);
        set_last(line, last);
    }
    if (needs_gap)
        line_add_segments(line, 0);
}

static void add_character(struct line *line, char character)
{
    if (character == '.' || character == ',' || character == ':') {
        add_mark(line, character == ':');
        return;
    }
    struct cell cell = {.segments = font_glyph(character),
                        .is_figure = is_figure(character),
                        .character = character};
    keep_letter_from_figure(line, &cell);
    add_cell(line, cell);
}

void line_add_text(struct line *line, const char *text)
{
    struct folder folder = fold_start(text);
    for (char character; (character = fold_next(&folder));)
        add_character(line, character);
}

static void add_folded(struct line *line, const char *folded)
{
    while (*folded)
        add_character(line, *folded++);
}

static void add_spaces(struct line *line, size_t count)
{
    while (count--)
        line_add_segments(line, 0);
}

/* Adds a gap where two parts would join: the prefix "T1" and the value 5 must not read as 15. */
static void separate_figures(struct line *line, const char *next)
{
    struct folder folder = fold_start(next);
    char first = fold_next(&folder);
    if (first && strchr(".,+-", first))
        first = fold_next(&folder);
    if (line->last.is_figure && is_figure(first))
        line_add_segments(line, 0);
}

/* Whether a prefix such as "T-" or "..." would change the number. "-" alone is meant as a sign. */
static bool ends_like_sign_or_point(const struct line *line)
{
    struct cell last = line->last;
    bool has_mark = last.segments & SEG_DOT || last.colon;
    if (last.character == '-')
        return line->length > 1 || has_mark;
    return has_mark && (!last.character || strchr(" !", last.character));
}

/* The prefix "S" and -5 must not read as 5-5. */
static bool would_join_sign(const struct line *line, const char *figures)
{
    char last = line->last.character;
    return !is_figure(*figures) && font_looks_like_figure(last) && !font_distinct_form(last);
}

static bool is_letter_or_figure(char character)
{
    return is_figure(character) || ((character | 0x20) >= 'a' && (character | 0x20) <= 'z');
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
    for (size_t start = 0, end; start < line->length; start = end + 1) {
        for (end = start; font_looks_like_figure(line_cell(line, end).character);)
            end++;
        if (is_letter_or_figure(line_cell(line, start - 1).character) ||
            is_letter_or_figure(line_cell(line, end).character))
            continue;
        for (size_t i = start; i < end; i++)
            make_distinct(&line->cells[i]);
    }
}

static void set_number(struct line *line, const struct number *number, size_t decimals,
                       const struct line_style *style, bool with_spaces)
{
    char figures[NUMBER_FORMAT_SIZE];
    number_format(number, decimals, figures);
    line_clear(line);
    line->shape = LINE_NUMBER;
    line_add_text(line, style->prefix);
    add_spaces(line, with_spaces ? number->spaces_before : 0);
    add_spaces(line, ends_like_sign_or_point(line));
    add_spaces(line, would_join_sign(line, figures));
    separate_figures(line, figures);
    add_folded(line, figures);
    add_spaces(line, with_spaces ? number->spaces_before_unit : 0);
    add_folded(line, number->unit);
    add_spaces(line, with_spaces ? number->spaces_after : 0);
    separate_figures(line, style->suffix);
    line_add_text(line, style->suffix);
    line->spare_decimals = decimals;
}

/* Gives up spaces, then leading zeros, then decimals down to `fewest`. Returns whether it fits. */
static bool shorten_number(struct line *line, struct number number, const struct line_style *style,
                           size_t width, size_t decimals, size_t fewest)
{
    set_number(line, &number, decimals, style, false);
    while (line->length > width && number_drop_leading_zero(&number))
        set_number(line, &number, decimals, style, false);
    for (decimals = decimals < width ? decimals : width; line->length > width && decimals > fewest;)
        set_number(line, &number, --decimals, style, false);
    return line->length <= width;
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
    if (line->length > width && !shorten_number(line, number, style, width, wanted, fewest) &&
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

static enum line_shape find_shape(const char *text, struct number *number)
{
    char folded[NUMBER_MAX_LENGTH + 1];
    if (!fold_all(text, folded, sizeof folded))
        return LINE_WORDS;
    if (number_parse(folded, number))
        return LINE_NUMBER;
    return is_time(folded) ? LINE_TIME : LINE_WORDS;
}

bool text_is_number(const char *text)
{
    struct number number;
    return find_shape(text, &number) == LINE_NUMBER;
}

static void set_text(struct line *line, const char *text, enum line_shape shape,
                     const struct line_style *style)
{
    line_clear(line);
    line->shape = shape;
    line_add_text(line, style->prefix);
    separate_figures(line, text);
    line->is_hexadecimal = shape == LINE_WORDS && line->length == 0 && is_hexadecimal(text);
    line_add_text(line, text);
    line->is_hexadecimal = false;
    separate_figures(line, style->suffix);
    line_add_text(line, style->suffix);
}

/* A time that is padded with spaces loses them rather than scroll. */
static void set_bare_time(struct line *line, const char *text, const struct line_style *style)
{
    char folded[NUMBER_MAX_LENGTH + 1];
    fold_all(text, folded, sizeof folded);
    char *time = folded + strspn(folded, " ");
    time[strcspn(time, " ")] = '\0';
    set_text(line, time, LINE_TIME, style);
}

void line_lay_out(struct line *line, const char *text, const struct line_style *style, size_t width)
{
    struct number number;
    enum line_shape shape = find_shape(text, &number);
    if (shape == LINE_NUMBER && style->unpadded)
        number_drop_padding(&number);
    if (shape == LINE_NUMBER && !style->literal)
        fit_number(line, number, style, width);
    else
        set_text(line, text, shape, style);
    if (shape == LINE_TIME && line->length > width)
        set_bare_time(line, text, style);
    if (has_figure(line))
        make_words_distinct(line);
}

bool line_mark_matters(const struct line *line, size_t index)
{
    struct cell cell = line_cell(line, index);
    if (cell.colon && cell.is_figure)
        return true;
    bool may_start_number = cell.is_figure || cell.character == '-' || cell.character == '+' ||
                            !(cell.segments & ~SEG_DOT);
    return cell.segments & SEG_DOT && may_start_number && line_cell(line, index + 1).is_figure;
}

void line_spell_out_marks(struct line *line)
{
    const struct line before = *line;
    line->length = 0;
    for (size_t i = 0; i < before.length; i++) {
        struct cell cell = line_cell(&before, i);
        if (!line_mark_matters(&before, i)) {
            add_cell(line, cell);
            continue;
        }
        struct cell mark = {.segments = cell.colon ? SEG_A | SEG_D : SEG_D,
                            .character = cell.colon ? ':' : '\0'};
        cell.colon = false;
        cell.segments &= ~SEG_DOT;
        if (cell.segments)
            add_cell(line, cell);
        add_cell(line, mark);
    }
}

struct cell line_cell(const struct line *line, size_t index)
{
    return index < line->length && index < LINE_MAX_CELLS ? line->cells[index] : (struct cell){0};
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
    size_t spare = line->length < width ? width - line->length : 0;
    if (align == ALIGN_AUTO && line->shape == LINE_TIME)
        return time_indent(line, spare, colons);
    if (align == ALIGN_RIGHT || (align == ALIGN_AUTO && line->shape == LINE_NUMBER))
        return spare;
    return align == ALIGN_CENTER ? spare / 2 : 0;
}
