#include "identify/config_update.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"
#include "config/config.h"
#include "ini/file.h"
#include "keys/actions.h"

struct update {
    const struct board_map *map;
    struct document document;
    const char *line_end;
    FILE *text;
};

static const struct probe *probe_of(const struct update *update, const struct section *section)
{
    for (unsigned i = 0; section->type == SECTION_CHIP && i < update->map->probe_count; i++)
        if (strcasecmp(update->map->probes[i].layout->name, section->name) == 0)
            return &update->map->probes[i];
    return NULL;
}

/* The lines that a section gains. NULL stands for a panel that the file does not have yet. */
static char *new_lines(const struct update *update, const struct section *section)
{
    const struct board_map *map = update->map;
    char *lines = NULL;
    size_t length;
    FILE *stream = allocated(open_memstream(&lines, &length));
    if (!section)
        fprintf(stream, "\n[panel %s]\n", map->panel_name);
    if (!section || section->type == SECTION_PANEL) {
        board_map_print_panel(map, stream);
        for (const struct probe *probe = map->probes; probe < map->probes + map->probe_count;
             probe++)
            for (unsigned i = 0; i < probe->keys_pressed; i++)
                if (!probe_given_key_name(probe, probe->keys[i]))
                    probe_print_key(probe, probe->keys[i], stream);
    } else if (probe_of(update, section)) {
        board_map_print_chip(map, probe_of(update, section), stream);
    }
    fclose(stream);
    return lines;
}

static bool sets_key(const char *lines, const char *key)
{
    for (size_t length = strlen(key); *lines; lines = strchr(lines, '\n') + 1)
        if (strncasecmp(lines, key, length) == 0 && lines[length] == ' ')
            return true;
    return false;
}

static bool segments_changed(const struct board_map *map)
{
    for (const struct probe *probe = map->probes; probe < map->probes + map->probe_count; probe++)
        if (memcmp(probe->tried.output_of_segment, probe->layout->output_of_segment, MAX_OUTPUTS) !=
            0)
            return true;
    return false;
}

static bool is_replaced(const struct update *update, const char *key, const char *lines)
{
    /* The new segments are as the person sees them, so they already allow for the mounting. */
    if (strcasecmp(key, "upside_down") == 0 && segments_changed(update->map))
        return true;
    if (sets_key(lines, "model") &&
        (strcasecmp(key, "board") == 0 || strcasecmp(key, "dots") == 0 ||
         strcasecmp(key, "segments") == 0))
        return true;
    bool is_lamp = strncasecmp(key, "led.", 4) == 0 || strncasecmp(key, "colon.", 6) == 0;
    return sets_key(lines, key) || (is_lamp && update->map->lamp_count);
}

static const struct section *section_on(const struct document *document, unsigned line)
{
    for (unsigned type = 0; type < SECTION_TYPE_COUNT; type++)
        for (const struct section *s = document->sections[type]; s; s = s->next)
            if (s->line == line)
                return s;
    return NULL;
}

static void add_lines(const struct update *update, const char *lines)
{
    for (; *lines; lines = strchr(lines, '\n') + 1)
        fprintf(update->text, "%.*s%s", (int)strcspn(lines, "\n"), lines, update->line_end);
}

/* New lines follow their section's heading. */
static void copy_with_changes(const struct update *update, const char *bytes)
{
    const struct setting *next = NULL;
    char *lines = NULL;
    for (unsigned number = 1; *bytes; number++) {
        size_t length = strcspn(bytes, "\r\n");
        const struct setting *setting = next && next->line == number ? next : NULL;
        if (!setting || !is_replaced(update, setting->key, lines))
            fprintf(update->text, "%.*s%s", (int)length, bytes, update->line_end);
        next = setting ? setting->next : next;
        bytes += length;
        bytes += *bytes == '\r';
        bytes += *bytes == '\n';

        const struct section *section = section_on(&update->document, number);
        if (section) {
            free(lines);
            lines = new_lines(update, section);
            add_lines(update, lines);
            next = section->settings;
        }
    }
    free(lines);
    if (!update->document.sections[SECTION_PANEL]) {
        lines = new_lines(update, NULL);
        add_lines(update, lines);
        free(lines);
    }
}

static char *apply(struct update *update, const char *bytes, size_t length, struct cause *cause)
{
    if (update->document.section_counts[SECTION_PANEL] > 1) {
        refuse(cause, "it has several panels");
        return NULL;
    }
    for (unsigned i = 0; i < update->map->probe_count; i++) {
        const struct probe *probe = &update->map->probes[i];
        if (probe->writes_fail || probe->is_left_out) {
            refuse(cause, "it leaves out chip %s, which %s", probe->layout->name,
                   probe->writes_fail ? "does not answer" : "has another face");
            return NULL;
        }
    }
    if (strlen(bytes) != length) {
        refuse(cause, "it is not in UTF-8");
        return NULL;
    }
    char *text = NULL;
    update->line_end = strstr(bytes, "\r\n") ? "\r\n" : "\n";
    update->text = allocated(open_memstream(&text, &length));
    copy_with_changes(update, bytes);
    fclose(update->text);
    struct layout *layout = config_parse(update->document.path, text, length, cause);
    if (!layout || actions_check(layout, update->document.path, cause) < 0) {
        refuse_in(cause, "it would clash with what is there");
        free(text);
        text = NULL;
    }
    layout_free(layout);
    return text;
}

char *config_with_map(const char *path, const struct board_map *map, struct cause *cause)
{
    size_t length;
    char *bytes = read_bounded(path, MAX_CONFIG_SIZE, &length), *text = NULL;
    if (!bytes) {
        refuse(cause, "it cannot be read again: %s", strerror(errno));
        return NULL;
    }
    struct update update = {.map = map, .document = {.path = path, .cause = cause}};
    document_read(&update.document, bytes, length);
    if (!update.document.failed)
        text = apply(&update, bytes, length, cause);
    document_clear(&update.document);
    free(bytes);
    return text;
}

/*
 * The file may hold a password, so the new one has the old one's owner and mode from the start.
 * Fails with EEXIST rather than overwrite anything, and leaves nothing behind if it fails.
 */
static bool create_like(const char *path, const struct stat *old, const char *bytes, size_t length)
{
    int fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, S_IRUSR | S_IWUSR);
    if (fd < 0)
        return false;
    FILE *file = allocated(fdopen(fd, "w"));
    bool written = fchown(fd, old->st_uid, old->st_gid) == 0 &&
                   fchmod(fd, old->st_mode & ACCESSPERMS) == 0 &&
                   fwrite(bytes, 1, length, file) == length && fflush(file) == 0 && fsync(fd) == 0;
    int reason = errno;
    fclose(file);
    if (!written)
        unlink(path);
    errno = reason;
    return written;
}

/* Creates PATH.SUFFIX, else PATH.SUFFIX2 and so on. Returns its path, or NULL with errno set. */
static char *create_beside(const char *path, const char *suffix, const struct stat *old,
                           const char *bytes, size_t length)
{
    for (unsigned number = 1;; number++) {
        char *name = number > 1 ? xasprintf("%s.%s%u", path, suffix, number)
                                : xasprintf("%s.%s", path, suffix);
        if (create_like(name, old, bytes, length))
            return name;
        int reason = errno;
        free(name);
        errno = reason;
        if (reason != EEXIST)
            return NULL;
    }
}

char *config_replace(const char *path, const char *text, struct cause *cause)
{
    struct stat old;
    size_t length;
    char *file = realpath(path, NULL), *bytes = NULL, *backup = NULL, *fresh = NULL;
    if (file && stat(file, &old) == 0)
        bytes = read_bounded(file, MAX_CONFIG_SIZE, &length);
    if (bytes)
        backup = create_beside(file, "bak", &old, bytes, length);
    if (backup)
        fresh = create_beside(file, "new", &old, text, strlen(text));
    if (!fresh || rename(fresh, file) < 0) {
        refuse(cause, "cannot replace %s: %s%s", path, strerror(errno),
               errno == EACCES || errno == EPERM ? "; run it with sudo" : "");
        if (fresh)
            unlink(fresh);
        if (backup)
            unlink(backup);
        free(backup);
        backup = NULL;
    }
    free(fresh);
    free(bytes);
    free(file);
    return backup;
}
