#include "config_file.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "ini/encoding.h"
#include "ini/file.h"
#include "ini/spelling.h"

#define MAX_FILE_SIZE (1024 * 1024)

struct extract {
    struct file_settings *file;
    enum section_type section;
    bool has_panel_section;
};

static void clear_panels(struct file_settings *file)
{
    while (file->panel_count)
        free(file->panels[--file->panel_count]);
}

/* With no [panel], each chip is one. */
static void note_panel(struct extract *extract, const char *name)
{
    struct file_settings *file = extract->file;
    bool is_panel = extract->section == SECTION_PANEL;
    if (!is_panel && (extract->section != SECTION_CHIP || extract->has_panel_section))
        return;
    if (is_panel && !extract->has_panel_section)
        clear_panels(file);
    extract->has_panel_section = is_panel;
    file->panels = xreallocarray(file->panels, file->panel_count + 1, sizeof *file->panels);
    file->panels[file->panel_count++] = xstrdup(name);
}

/* A misspelt header counts as the nearest one, so that [mqt] is reported and not skipped. */
static void read_header(struct extract *extract, const char *line)
{
    char *title = fold_blanks(line, strcspn(line, "]")), *name = title;
    struct guess guess = {.word = strsep(&name, " ")};
    for (unsigned type = 0; type < SECTION_TYPE_COUNT; type++)
        guess_consider(&guess, section_type_names[type]);
    extract->section = 0;
    while (extract->section < SECTION_TYPE_COUNT &&
           guess.best != section_type_names[extract->section])
        extract->section++;
    if (name)
        note_panel(extract, skip_blanks(name));
    free(title);
}

static bool is_needed(struct extract *extract, const char *line)
{
    line = skip_blanks(line);
    if (*line == '[')
        read_header(extract, line + 1);
    return extract->section == SECTION_MQTT ||
           (extract->section == SECTION_DAEMON &&
            (*line == '[' || strncasecmp(line, "node", strlen("node")) == 0));
}

/* Keeps [mqtt] and `node`. The other lines become empty, so that line numbers stay true. */
static void blank_other_lines(char *text, struct file_settings *file)
{
    struct extract extract = {.file = file, .section = SECTION_TYPE_COUNT};
    char *end = text;
    while (text) {
        const char *line = strsep(&text, "\n");
        if (is_needed(&extract, line)) {
            size_t length = strlen(line);
            memmove(end, line, length + 1);
            end += length;
        }
        *end++ = text ? '\n' : '\0';
    }
}

int config_file_read(const char *path, struct file_settings *file, struct broker_settings *broker,
                     struct cause *cause)
{
    struct document document = {.path = path, .cause = cause};
    size_t length;
    char *bytes = read_bounded(path, MAX_FILE_SIZE, &length);
    char *text = bytes && length <= MAX_FILE_SIZE ? decode_file(&document, bytes, length) : NULL;
    if (text) {
        blank_other_lines(text, file);
        document_read(&document, text, strlen(text));
    } else if (!document.failed) {
        document_load(&document); /* for its words on a file that is missing or too large */
    }
    free(text);
    free(bytes);
    if (!document.failed) {
        file->node = read_node_name(section_take(document.sections[SECTION_DAEMON], "node"));
        document.known_key_count = 0;
        broker_settings_read(document.sections[SECTION_MQTT], broker);
    }
    int result = document.failed ? -EINVAL : 0;
    document_clear(&document);
    return result;
}

void file_settings_clear(struct file_settings *file)
{
    clear_panels(file);
    free(file->panels);
    free(file->node);
}
