#include "base/utf8.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

#include "base/memory.h"

char *utf8_from_bytes(const char *bytes, size_t length)
{
    const uint8_t *input = (const uint8_t *)bytes;
    uint8_t *output = xcalloc(2 * length + 1, 1);
    size_t written = 0;
    for (size_t at = 0; at < length;) {
        int32_t character;
        utf8proc_ssize_t size = utf8proc_iterate(input + at, length - at, &character);
        if (size < 0) {
            character = input[at];
            size = 1;
        }
        written += utf8proc_encode_char(character ? character : ' ', output + written);
        at += size;
    }
    return (char *)output;
}

json_t *utf8_json(const char *bytes)
{
    char *text = utf8_from_bytes(bytes, strlen(bytes));
    json_t *string = json_string(text);
    free(text);
    return string;
}

/* Format characters count too: they reorder or hide the text around them. */
static bool is_control(int32_t character)
{
    /* The tables stay out of memory while all is ASCII. */
    if (character < 0xA0)
        return character < ' ' || character > '~';
    utf8proc_category_t category = utf8proc_category(character);
    return category == UTF8PROC_CATEGORY_CF || category == UTF8PROC_CATEGORY_ZL ||
           category == UTF8PROC_CATEGORY_ZP;
}

char *utf8_printable(const char *bytes, const char *stand_in)
{
    char *valid = utf8_from_bytes(bytes, strlen(bytes)), *text;
    size_t length;
    FILE *stream = allocated(open_memstream(&text, &length));
    for (const char *at = valid; *at;) {
        int32_t character;
        size_t size = utf8proc_iterate((const uint8_t *)at, -1, &character);
        if (!is_control(character))
            fwrite(at, 1, size, stream);
        else if (stand_in)
            fputs(stand_in, stream);
        else
            fprintf(stream, character > 0xFF ? "\\u%04X" : "\\x%02X", (unsigned)character);
        at += size;
    }
    fclose(stream);
    free(valid);
    return text;
}

/* Looks only backwards, as the rest of the character may already be gone. */
static size_t without_partial_character(const char *text, size_t length)
{
    for (size_t present = 1; present <= 3 && present <= length; present++) {
        uint8_t byte = (uint8_t)text[length - present];
        if ((byte & 0xC0) == 0x80)
            continue;
        size_t needed = byte >= 0xF0 ? 4 : byte >= 0xE0 ? 3 : byte >= 0xC0 ? 2 : 1;
        return present < needed ? length - present : length;
    }
    return length;
}

int utf8_fit(const char *text, size_t limit)
{
    size_t length = strnlen(text, limit);
    return (int)(text[length] ? without_partial_character(text, length) : length);
}

void utf8_trim(char *text)
{
    text[without_partial_character(text, strlen(text))] = '\0';
}

bool same_text(const char *a, const char *b)
{
    return a && b ? strcmp(a, b) == 0 : a == b;
}

bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

size_t utf8_length(const char *text)
{
    size_t characters = 0;
    for (; *text; text++)
        characters += (*text & 0xC0) != 0x80;
    return characters;
}

char *trimmed(const char *text, size_t length)
{
    while (length && isspace((unsigned char)text[length - 1]))
        length--;
    for (; length && isspace((unsigned char)*text); length--)
        text++;
    return allocated(strndup(text, length));
}
