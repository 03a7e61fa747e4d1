/*
 * From text to sections and settings. The INI libraries do not suit this syntax: they join
 * indented lines, split long ones, and hide empty sections and line numbers.
 */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "ini/document.h"
#include "ini/encoding.h"
#include "ini/file.h"
#include "ini/names.h"
#include "ini/quoting.h"
#include "ini/spelling.h"

struct reader {
    struct document *document;
    const char *line;
    unsigned line_number;
    struct section *section;
    struct section **section_tails[SECTION_TYPE_COUNT];
    struct setting **setting_tail;
    json_t *header_lines[SECTION_TYPE_COUNT];
};

static void add_section(struct reader *reader, enum section_type type, const char *name)
{
    struct pool *pool = &reader->document->pool;
    struct section *section = pool_keep(pool, xcalloc(1, sizeof *section));
    *section = (struct section){.document = reader->document,
                                .type = type,
                                .name = pool_keep(pool, xstrdup(name)),
                                .line = reader->line_number};
    reader->section = *reader->section_tails[type] = section;
    reader->section_tails[type] = &section->next;
    reader->setting_tail = &section->settings;
    reader->document->section_counts[type]++;

    int first = name_table_find(reader->header_lines[type], name);
    if (first >= 0)
        refuse_section(section, "duplicate of line %d; merge the two%s", first,
                       *name ? ", or rename one" : "");
    else
        name_table_add(&reader->header_lines[type], name, section->line);
}

static void check_naming(const struct reader *reader, enum section_type type, const char *name)
{
    static const char *const placeholders[SECTION_TYPE_COUNT] = {
        [SECTION_CHIP] = "NAME",        [SECTION_PANEL] = "NAME",
        [SECTION_PAGE] = "PANEL/NAME",  [SECTION_ENTRY] = "PANEL",
        [SECTION_LED] = "PANEL/NAME",   [SECTION_KEY] = "PANEL/NAME",
        [SECTION_VALUE] = "PANEL/NAME", [SECTION_RULE] = "PANEL/NAME",
    };
    const char *word = section_type_names[type];
    if (placeholders[type] && !*name)
        refuse_line(reader->document, reader->line_number,
                    "this section needs a name: write [%s %s]", word, placeholders[type]);
    if (!placeholders[type] && *name)
        refuse_line(reader->document, reader->line_number, "this section takes no name: write [%s]",
                    word);
}

/* `title` is "chip front". A misspelt type is refused, and then taken for the nearest. */
static void open_section(struct reader *reader, char *title)
{
    const char *word = strsep(&title, " "), *name = title ? skip_blanks(title) : "";
    struct guess guess = {.word = word};
    for (unsigned type = 0; type < SECTION_TYPE_COUNT; type++)
        guess_consider(&guess, section_type_names[type]);
    if (!guess.best || guess.distance)
        refuse_line(reader->document, reader->line_number, "unknown section [%s]%s%s",
                    abridged(word).text, guess.best ? did_you_mean(&guess).text : "; use ",
                    guess.best ? "" : listed(section_type_names, SECTION_TYPE_COUNT).text);
    reader->section = NULL;
    if (guess.best) {
        enum section_type type = find_word(guess.best, section_type_names, SECTION_TYPE_COUNT);
        check_naming(reader, type, name);
        add_section(reader, type, name);
    }
}

static void read_header(struct reader *reader)
{
    const char *start = reader->line + 1, *end = strchrnul(start, ']');
    if (!*end || !is_line_end(end + 1))
        refuse_line(reader->document, reader->line_number,
                    "a section header ends with ']', and has its line to itself");
    char *title = fold_blanks(start, end - start);
    check_encoding(reader->document, reader->line_number, title);
    open_section(reader, title);
    free(title);
}

/* Returns the "=" or ":" that ends the line's key, or NULL if a comment or the end comes first. */
static const char *find_separator(const char *line)
{
    for (const char *at = line; *at; at++) {
        if (*at == '=' || *at == ':')
            return at;
        const char *after = skip_blanks(at);
        if (after > at && *after == ';')
            break;
    }
    return NULL;
}

static void add_setting(struct reader *reader, const char *separator)
{
    struct document *document = reader->document;
    struct setting *setting = pool_keep(&document->pool, xcalloc(1, sizeof *setting));
    *setting = (struct setting){.section = reader->section, .line = reader->line_number};
    setting->key = pool_keep(&document->pool, fold_blanks(reader->line, separator - reader->line));
    *reader->setting_tail = setting;
    reader->setting_tail = &setting->next;
    if (check_encoding(document, setting->line, setting->key) &&
        unquote_value(setting, separator + 1))
        check_encoding(document, setting->line, setting->value);
}

static void read_setting(struct reader *reader)
{
    const char *separator = find_separator(reader->line);
    if (!separator)
        refuse_line(reader->document, reader->line_number,
                    "expected 'key = value', a [section], or a comment starting with '#'; a value "
                    "cannot continue on a second line");
    else if (!reader->section)
        refuse_line(reader->document, reader->line_number,
                    "a setting before any section; put a header such as [chip NAME] or [mqtt] "
                    "above it, or '#' before a comment");
    else
        add_setting(reader, separator);
}

static bool concerns_broker(const struct reader *reader)
{
    if (reader->section && reader->section->type == SECTION_DAEMON)
        return *reader->line == '[' || strncasecmp(reader->line, "node", strlen("node")) == 0;
    return reader->section && reader->section->type == SECTION_MQTT;
}

void document_read(struct document *document, const char *bytes, size_t length)
{
    if (length > MAX_CONFIG_SIZE) {
        refuse_line(document, 1, "the file is larger than the limit of 1 MiB");
        return;
    }
    struct reader reader = {.document = document};
    for (unsigned type = 0; type < SECTION_TYPE_COUNT; type++)
        reader.section_tails[type] = &document->sections[type];

    char *text = decode_file(document, bytes, length);
    for (char *rest = text; rest && !document->failed;) {
        reader.line = skip_blanks(strsep(&rest, "\n"));
        reader.line_number++;
        if (*reader.line == '[')
            read_header(&reader);
        else if (*reader.line && !strchr("#;", *reader.line))
            read_setting(&reader);
        document->failed &= !document->is_only_for_broker || concerns_broker(&reader);
    }
    for (unsigned type = 0; type < SECTION_TYPE_COUNT; type++)
        json_decref(reader.header_lines[type]);
    free(text);
}

void document_load(struct document *document)
{
    size_t length;
    char *bytes = read_bounded(document->path, MAX_CONFIG_SIZE, &length);
    if (!bytes) {
        refuse(document->cause, "%s: cannot read the configuration: %s", document->path,
               strerror(errno));
        document->failed = true;
        return;
    }
    document_read(document, bytes, length);
    free(bytes);
}
