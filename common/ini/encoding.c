#include "ini/encoding.h"

#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

#include "base/memory.h"

#define SAVE_AS_UTF8 "save the file as UTF-8"

enum encoding {
    BYTES,
    UTF16_LITTLE,
    UTF16_BIG,
};

static enum encoding detect(const uint8_t *bytes, size_t length)
{
    if (length >= 2 && bytes[0] == 0xFF && bytes[1] == 0xFE)
        return UTF16_LITTLE;
    if (length >= 2 && bytes[0] == 0xFE && bytes[1] == 0xFF)
        return UTF16_BIG;
    /* Without a byte-order mark, UTF-16 shows as many zero bytes. One stray NUL does not count. */
    size_t little = 0, big = 0;
    for (size_t at = 0; at + 1 < length; at += 2) {
        little += bytes[at] && !bytes[at + 1];
        big += !bytes[at] && bytes[at + 1];
    }
    if (little + big <= length / 16 + 1)
        return BYTES;
    return little > big ? UTF16_LITTLE : UTF16_BIG;
}

static int32_t unit_at(const uint8_t *bytes, enum encoding encoding)
{
    return encoding == UTF16_BIG ? bytes[0] << 8 | bytes[1] : bytes[1] << 8 | bytes[0];
}

/* A lone surrogate or half a unit comes out as invalid UTF-8, and is refused with its line. */
static size_t from_utf16(const uint8_t *bytes, size_t length, enum encoding encoding, uint8_t *text)
{
    size_t written = 0;
    for (size_t at = 0; at + 1 < length; at += 2) {
        int32_t character = unit_at(bytes + at, encoding);
        int32_t next = at + 3 < length ? unit_at(bytes + at + 2, encoding) : 0;
        if ((character & 0xFC00) == 0xD800 && (next & 0xFC00) == 0xDC00) {
            character = 0x10000 + ((character & 0x3FF) << 10) + (next & 0x3FF);
            at += 2;
        }
        written += utf8proc_encode_char(character, text + written);
    }
    if (length % 2)
        text[written++] = 0xFF;
    return written;
}

static bool unify_line_ends(struct document *document, char *text, size_t length)
{
    unsigned line = 1;
    char *end = text;
    for (size_t at = 0; at < length; at++) {
        if (!text[at])
            return refuse_line(document, line,
                               "a NUL byte: the file is damaged, binary or UTF-32; " SAVE_AS_UTF8);
        if (text[at] == '\r' && text[at + 1] == '\n')
            continue;
        *end = text[at] == '\r' ? '\n' : text[at];
        line += *end++ == '\n';
    }
    *end = '\0';
    return true;
}

char *decode_file(struct document *document, const char *bytes, size_t length)
{
    char *text = xcalloc(length + length / 2 + 2, 1);
    enum encoding encoding = detect((const uint8_t *)bytes, length);
    if (encoding != BYTES)
        length = from_utf16((const uint8_t *)bytes, length, encoding, (uint8_t *)text);
    else if (length)
        memcpy(text, bytes, length);
    if (unify_line_ends(document, text, length))
        return text;
    free(text);
    return NULL;
}

/* Returns the size of the first character. A byte that is not UTF-8 is the character -1. */
static size_t first_character(const char *text, int32_t *character)
{
    utf8proc_ssize_t size = utf8proc_iterate((const uint8_t *)text, strnlen(text, 4), character);
    return size > 0 ? (size_t)size : 1;
}

bool check_encoding(struct document *document, unsigned line, const char *text)
{
    while (*text) {
        int32_t character;
        text += first_character(text, &character);
        if (character < 0)
            return refuse_line(document, line,
                               "this line is not UTF-8, and its code page cannot be "
                               "guessed; " SAVE_AS_UTF8);
        if (character != '\t' && utf8proc_category(character) == UTF8PROC_CATEGORY_CC)
            return refuse_line(document, line, "this line holds a control character; retype it");
    }
    return true;
}

static bool has_no_width(int32_t character)
{
    return character == 0xFEFF || character == 0x200B || character == 0x200E ||
           character == 0x200F || character == 0x2060;
}

static bool is_blank(int32_t character)
{
    return character == '\t' || character == '\v' || character == '\f' || has_no_width(character) ||
           (character > 0 && utf8proc_category(character) == UTF8PROC_CATEGORY_ZS);
}

const char *skip_blanks(const char *text)
{
    for (;;) {
        int32_t character;
        size_t size = first_character(text, &character);
        if (!is_blank(character))
            return text;
        text += size;
    }
}

char *fold_blanks(const char *text, size_t length)
{
    char *folded = allocated(strndup(text, length));
    size_t written = 0, kept = 0;
    for (const char *at = skip_blanks(folded); *at;) {
        int32_t character;
        size_t size = first_character(at, &character);
        if (!is_blank(character)) {
            memmove(folded + written, at, size);
            kept = written += size;
        } else if (!has_no_width(character)) {
            folded[written++] = ' ';
        }
        at += size;
    }
    folded[kept] = '\0';
    return folded;
}
