#include "ini/encoding.h"

#include <iconv.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <utf8proc.h>

#include "base/memory.h"

#define SAVE_AS_UTF8 "save the file as UTF-8"

/* Returns iconv's name for it, or NULL if the bytes are not UTF-16. */
static const char *detect_utf16(const uint8_t *bytes, size_t length)
{
    if (length >= 2 && bytes[0] == 0xFF && bytes[1] == 0xFE)
        return "UTF-16LE";
    if (length >= 2 && bytes[0] == 0xFE && bytes[1] == 0xFF)
        return "UTF-16BE";
    /* Without a byte-order mark, UTF-16 shows as many zero bytes. One stray NUL does not count. */
    size_t little = 0, big = 0;
    for (size_t at = 0; at + 1 < length; at += 2) {
        little += bytes[at] && !bytes[at + 1];
        big += !bytes[at] && bytes[at + 1];
    }
    if (little + big <= length / 16 + 1)
        return NULL;
    return little > big ? "UTF-16LE" : "UTF-16BE";
}

/* What is not UTF-16 becomes a byte that is not UTF-8, which only a comment may hold. */
static size_t convert(iconv_t converter, const char *bytes, size_t length, char *text, size_t room)
{
    char *from = (char *)bytes, *to = text;
    while (iconv(converter, &from, &length, &to, &room) == (size_t)-1) {
        size_t skipped = MIN(length, 2);
        from += skipped;
        length -= skipped;
        *to++ = '\xFF';
        room--;
    }
    iconv_close(converter);
    return to - text;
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
    const char *utf16 = detect_utf16((const uint8_t *)bytes, length);
    iconv_t converter = utf16 ? iconv_open("UTF-8", utf16) : NULL;
    if ((intptr_t)converter == -1) {
        refuse_line(document, 1, "this system cannot convert UTF-16; " SAVE_AS_UTF8);
        return NULL;
    }
    char *text = xcalloc(2 * length + 1, 1);
    if (utf16)
        length = convert(converter, bytes, length, text, 2 * length);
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
