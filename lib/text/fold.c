#include "text/fold.h"

#include <string.h>
#include <utf8proc.h>

struct substitute {
    int32_t code;
    char16_t plain[3];
};

/* Signs that every face draws in their plain form, as numbers and times are found by them. */
static const struct substitute signs[] = {
    {U'º', u"°"},  {U'˚', u"°"}, {U'−', u"-"}, {U'‐', u"-"},  {U'‒', u"-"},  {U'–', u"-"},
    {U'—', u"-"},  {U'‘', u"'"}, {U'’', u"'"}, {U'′', u"'"},  {U'“', u"\""}, {U'”', u"\""},
    {U'″', u"\""}, {U'⁄', u"/"}, {U'∶', u":"}, {U'。', u"."}, {0, u""},
};

/* For a face that lacks them, as Unicode's decompositions leave these alone. */
static const struct substitute letters[] = {
    {U'×', u"x"},  {U'μ', u"u"}, {U'ß', u"ss"}, {U'Æ', u"AE"}, {U'æ', u"ae"}, {U'Œ', u"OE"},
    {U'œ', u"oe"}, {U'Ø', u"O"}, {U'ø', u"o"},  {U'Đ', u"D"},  {U'đ', u"d"},  {U'Ł', u"L"},
    {U'ł', u"l"},  {U'Ħ', u"H"}, {U'ħ', u"h"},  {U'ı', u"i"},  {0, u""},
};

static bool is_printable_ascii(int32_t code)
{
    return code >= ' ' && code <= '~';
}

static const char16_t *find_substitute(const struct substitute *table, int32_t code)
{
    for (; table->code; table++)
        if (table->code == code)
            return table->plain;
    return NULL;
}

static bool takes_no_room(int32_t code)
{
    utf8proc_category_t category = utf8proc_category(code);
    return category == UTF8PROC_CATEGORY_MN || category == UTF8PROC_CATEGORY_ME ||
           category == UTF8PROC_CATEGORY_CF;
}

/* ½ and ℃ are clearer spelt out than squeezed into one glyph. Hebrew would be drawn backwards. */
static bool is_drawn_as_it_is(const struct face *face, int32_t code)
{
    const utf8proc_property_t *property = utf8proc_get_property(code);
    int form = property->decomp_type;
    return (!form || form == UTF8PROC_DECOMP_TYPE_SUPER || form == UTF8PROC_DECOMP_TYPE_SUB) &&
           property->bidi_class != UTF8PROC_BIDI_CLASS_R && face_has(face, code);
}

static bool append(struct folder *folder, const char16_t *characters)
{
    for (; *characters && folder->pending_count < FOLD_MAX_EXPANSION; characters++)
        folder->pending[folder->pending_count++] = *characters;
    return !*characters;
}

/* Returns false if the face has nothing for it, or there is no room. */
static bool append_plain(struct folder *folder, int32_t code)
{
    if (takes_no_room(code))
        return true;
    const char16_t itself[] = {(char16_t)code, 0};
    const char16_t *plain = code >= '\t' && code <= '\r' ? u" " : find_substitute(signs, code);
    if (!plain)
        plain = is_drawn_as_it_is(folder->face, code) ? itself : find_substitute(letters, code);
    return plain && append(folder, plain);
}

static bool append_decomposed(struct folder *folder, int32_t code)
{
    int32_t parts[FOLD_MAX_EXPANSION];
    utf8proc_ssize_t count = utf8proc_decompose_char(code, parts, FOLD_MAX_EXPANSION,
                                                     UTF8PROC_DECOMPOSE | UTF8PROC_COMPAT, NULL);
    if (count < 0 || count > FOLD_MAX_EXPANSION)
        return false;
    for (utf8proc_ssize_t i = 0; i < count; i++)
        if (!append_plain(folder, parts[i]))
            return false;
    return true;
}

static int32_t read_code(const uint8_t **rest)
{
    int32_t code;
    utf8proc_ssize_t size = utf8proc_iterate(*rest, strnlen((const char *)*rest, 4), &code);
    if (size < 0)
        return *(*rest)++;
    *rest += size;
    return code;
}

/* A letter may be sent with its accent apart, as in a Mac's file names. */
static int32_t read_composed(struct folder *folder)
{
    int32_t code = read_code(&folder->rest);
    if (!*folder->rest)
        return code;
    const uint8_t *after = folder->rest;
    int32_t pair[] = {code, read_code(&after)};
    if (!takes_no_room(pair[1]) || utf8proc_normalize_utf32(pair, 2, UTF8PROC_COMPOSE) != 1 ||
        !is_drawn_as_it_is(folder->face, pair[0]))
        return code;
    folder->rest = after;
    return pair[0];
}

/* "1½" must not read as 11/2, nor "10²" as 102. */
static bool would_join_figures(const struct folder *folder, int32_t code)
{
    return utf8proc_category(folder->previous) == UTF8PROC_CATEGORY_ND &&
           utf8proc_category(code) == UTF8PROC_CATEGORY_NO &&
           !is_drawn_as_it_is(folder->face, code);
}

/* What a person sees as one character, such as a flag or a joined emoji, is one placeholder. */
static void fold_one(struct folder *folder)
{
    int32_t code = read_composed(folder);
    bool starts_character =
        utf8proc_grapheme_break_stateful(folder->previous, code, &folder->break_state);
    folder->pending_count = folder->next_pending = 0;
    if (would_join_figures(folder, code))
        append(folder, u" ");
    folder->previous = code;
    if (!starts_character && utf8proc_category(code) == UTF8PROC_CATEGORY_SO)
        return;
    if (append_plain(folder, code) || append_decomposed(folder, code))
        return;
    folder->pending[0] = PLACEHOLDER;
    folder->pending_count = starts_character;
}

struct folder fold_start(const struct face *face, const char *text)
{
    return (struct folder){.face = face, .rest = (const uint8_t *)(text ? text : "")};
}

char16_t fold_next(struct folder *folder)
{
    while (folder->next_pending == folder->pending_count) {
        if (!*folder->rest)
            return 0;
        if (is_printable_ascii(folder->rest[0]) && folder->rest[1] <= '~') {
            folder->previous = *folder->rest;
            folder->break_state = 0;
            return *folder->rest++;
        }
        fold_one(folder);
    }
    return folder->pending[folder->next_pending++];
}

bool fold_all(const struct face *face, const char *text, char *folded, size_t size)
{
    struct folder folder = fold_start(face, text);
    for (size_t used = 0;;) {
        uint8_t bytes[4];
        char16_t character = fold_next(&folder);
        size_t length = (size_t)utf8proc_encode_char(character, bytes);
        if (used + length > size)
            return false;
        memcpy(folded + used, bytes, length);
        used += length;
        if (!character)
            return true;
    }
}
