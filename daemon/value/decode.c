#include "value/decode.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "value/reading.h"

#define UTF8_MARK "\xEF\xBB\xBF"
#define DIGITS "0123456789"
#define SEPARATORS JSON_WHITESPACE "{}[],:\""
#define ESCAPE_LENGTH 6 /* of \uXXXX */

static size_t without_last(const char *bytes, size_t length, char last)
{
    return length > 0 && bytes[length - 1] == last ? length - 1 : length;
}

/*
 * How many bytes at the end are a character that a full buffer cut short. After a letter, a lone
 * byte is more likely Latin-1, as in "ferm\xE9", unless it starts a sign such as °, Ω or ℃.
 */
static size_t cut_character_length(const char *bytes, size_t length)
{
    char tail[4] = "";
    size_t size = MIN(length, sizeof tail - 1);
    memcpy(tail, bytes + length - size, size);
    size_t before = strlen(tail);
    utf8_trim(tail);
    size_t kept = strlen(tail), cut = before == size ? size - kept : 0;
    bool follows_letter = kept && isalpha((unsigned char)tail[kept - 1]);
    bool is_latin1 =
        cut == 1 && (!kept || follows_letter) && !strchr("\xC2\xCE\xE2", bytes[length - 1]);
    return is_latin1 ? 0 : cut;
}

/* As Latin-1, half of the ° after 21.5 would read 21.5A. It may end the payload or a string. */
static char *utf8_marking_cuts(const char *bytes, size_t length)
{
    char *text = NULL;
    size_t size, start = 0;
    FILE *stream = allocated(open_memstream(&text, &size));
    for (size_t end = 1; end <= length; end++) {
        bool may_be_cut = bytes[end - 1] & 0x80 && (end == length || bytes[end] == '"');
        size_t cut = may_be_cut ? cut_character_length(bytes + start, end - start) : 0;
        if (!cut && end < length)
            continue;
        char *part = utf8_from_bytes(bytes + start, end - start - cut);
        fprintf(stream, "%s%s", part, cut ? "\uFFFD" : "");
        free(part);
        start = end;
    }
    fclose(stream);
    return allocated(text);
}

char *decode_text(const char *payload, size_t length, size_t limit, struct cause *cause)
{
    if (length > limit) {
        refuse(cause, "the payload is %zu bytes; the limit is %zu KiB (%zu bytes)", length,
               limit / 1024, limit);
        return NULL;
    }
    if (length >= 2 && (starts_with(payload, "\xFF\xFE") || starts_with(payload, "\xFE\xFF"))) {
        refuse(cause, "the payload is UTF-16; send UTF-8");
        return NULL;
    }
    if (length >= strlen(UTF8_MARK) && starts_with(payload, UTF8_MARK)) {
        payload += strlen(UTF8_MARK);
        length -= strlen(UTF8_MARK);
    }
    length = without_last(payload, length, '\0');
    length = without_last(payload, length, '\n');
    length = without_last(payload, length, '\r');
    return utf8_marking_cuts(payload, length);
}

/* The code of the \uXXXX at `at`, or -1. */
static long escaped_code(const char *at)
{
    char hex[5] = "";
    if (at[0] != '\\' || at[1] != 'u' || strnlen(at, ESCAPE_LENGTH) < ESCAPE_LENGTH)
        return -1;
    memcpy(hex, at + 2, 4);
    return strspn(hex, DIGITS "abcdefABCDEF") == 4 ? strtol(hex, NULL, 16) : -1;
}

static bool is_surrogate(long code, long first)
{
    return code >= first && code < first + 0x400;
}

/* Returns the string's closing quote, or the end of the text. */
static const char *find_string_end(const char *at, bool *has_nul)
{
    for (at++; *at && *at != '"'; at += at[0] == '\\' && at[1] ? 2 : 1)
        *has_nul |= escaped_code(at) == 0;
    return at;
}

static void write_characters(FILE *stream, const char *at, const char *end)
{
    while (at < end) {
        long code = escaped_code(at);
        size_t length = code >= 0 ? ESCAPE_LENGTH : at[0] == '\\' && at[1] ? 2 : 1;
        if (is_surrogate(code, 0xD800) && is_surrogate(escaped_code(at + length), 0xDC00))
            fwrite(at, 1, length *= 2, stream);
        else if (code == 0 || is_surrogate(code, 0xD800) || is_surrogate(code, 0xDC00))
            fputs("\\uFFFD", stream);
        else if ((unsigned char)*at < ' ')
            fputc(' ', stream);
        else
            fwrite(at, 1, length, stream);
        at += length;
    }
}

/* These two return what follows the value. */
static const char *write_string(FILE *stream, const char *start, enum json_repairs repairs)
{
    bool has_nul = false;
    const char *close = find_string_end(start, &has_nul), *end = *close ? close + 1 : close;
    bool is_key = end[strspn(end, JSON_WHITESPACE)] == ':';
    if (repairs != REPAIR_ALL || !*close)
        fwrite(start, 1, end - start, stream);
    else if (has_nul && !is_key)
        fputs("null", stream);
    else
        write_characters(stream, start, end);
    return end;
}

/* Writes a decimal number without the '+', the leading zeros and the bare point that JSON bans. */
static void write_plain_number(FILE *stream, const char *number)
{
    if (*number == '-')
        fputc('-', stream);
    number += *number == '-' || *number == '+';
    number += strspn(number, "0");
    size_t whole = strspn(number, DIGITS);
    const char *rest = number + whole;
    if (*rest == '.' && !strspn(rest + 1, DIGITS))
        rest++;
    fprintf(stream, "%s%.*s%s", whole ? "" : "0", (int)whole, number, rest);
}

static bool is_too_long_an_integer(const char *number)
{
    char *end;
    errno = 0;
    (void)strtoll(number, &end, 10);
    return errno == ERANGE && !*end;
}

static bool is_too_large(const char *word)
{
    char *end;
    return isinf(strtod(word, &end)) && !*end;
}

static const char *write_word(FILE *stream, const char *start, enum json_repairs repairs)
{
    char *word = allocated(strndup(start, strcspn(start, SEPARATORS)));
    const char *end = start + strlen(word);
    double number;
    if (text_is_not_finite(word) ||
        (repairs == REPAIR_ALL && (reading_is_missing(word) || is_too_large(word))))
        fputs("null", stream);
    else if (repairs == REPAIR_ALL && parse_decimal(word, &number))
        write_plain_number(stream, word);
    else
        fputs(word, stream);
    if (is_too_long_an_integer(word) && !is_too_large(word))
        fputs(".0", stream);
    free(word);
    return end;
}

char *json_repair(const char *text, enum json_repairs repairs)
{
    char *repaired = NULL;
    size_t size;
    FILE *stream = allocated(open_memstream(&repaired, &size));
    while (*text) {
        if (*text == '"')
            text = write_string(stream, text, repairs);
        else if (strchr(SEPARATORS, *text))
            fputc(*text++, stream);
        else
            text = write_word(stream, text, repairs);
    }
    fclose(stream);
    return allocated(repaired);
}

json_t *decode_json(const char *text, size_t flags, enum json_repairs repairs, struct cause *cause)
{
    json_error_t error;
    json_t *json = json_loads(text, flags | JSON_DECODE_ANY, &error);
    if (json)
        return json;
    refuse(cause, "invalid JSON at line %d, column %d: %s", error.line, error.column, error.text);
    char *repaired = json_repair(text, repairs);
    if (strcmp(repaired, text) != 0)
        json = json_loads(repaired, flags | JSON_DECODE_ANY, &error);
    free(repaired);
    return json;
}
