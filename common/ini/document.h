/* A configuration file as sections of settings, before any of them is given a meaning. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/cause.h"
#include "base/memory.h"

#define DEFAULT_CONFIG_PATH "/etc/segpanel/segpanel.conf"

enum section_type {
    SECTION_DAEMON,
    SECTION_MQTT,
    SECTION_HOMEASSISTANT,
    SECTION_CHIP,
    SECTION_PANEL,
    SECTION_PAGE,
    SECTION_ENTRY,
    SECTION_LED,
    SECTION_KEY,
    SECTION_VALUE,
    SECTION_RULE,
    SECTION_TYPE_COUNT,
};

enum trailing_comment {
    COMMENT_NONE,
    COMMENT_CLEAR,    /* "a  # b" or "a  #b" */
    COMMENT_SPACED,   /* "a # b", or one that starts between quotes within the value */
    COMMENT_TIGHT,    /* "a #b" */
    COMMENT_NUMBERED, /* "Room #1" */
};

struct setting {
    struct setting *next;
    struct section *section;
    char *key, *value;
    unsigned line;
    bool taken;
    bool quoted;
    /* What was done to a value without quotes, which its writer may not have meant. */
    enum trailing_comment comment;
    bool blanks_folded;
};

struct section {
    struct section *next; /* of the same type */
    struct document *document;
    enum section_type type;
    char *name; /* "" if the type takes none */
    unsigned line;
    struct setting *settings;
};

#define MAX_KNOWN_KEYS 40

/* Only the first fault is kept, so a reader may carry on and look at `failed` when it matters. */
struct document {
    const char *path;
    struct cause *cause;
    bool is_only_for_broker; /* faults outside [mqtt] and `node` do not count, and leave gaps */
    bool failed;
    struct section *sections[SECTION_TYPE_COUNT];
    unsigned section_counts[SECTION_TYPE_COUNT];
    /* The keys asked of the section that is being read. */
    const char *known_keys[MAX_KNOWN_KEYS];
    unsigned known_key_count;
    /* Each is "FILE:LINE: what is legal but surely unmeant". */
    char **warnings;
    unsigned warning_count;
    struct pool pool; /* owns its sections, settings and texts, and what is made from them */
};

extern const char *const section_type_names[SECTION_TYPE_COUNT];

/* Set `path` and `cause` first. document_load() reads that file; document_read() its bytes. */
void document_load(struct document *document);
void document_read(struct document *document, const char *bytes, size_t length);
void document_clear(struct document *document);

enum severity {
    SEVERITY_FAULT,
    SEVERITY_WARNING, /* the file is still accepted */
};

/* Each records "FILE:LINE: cause" and returns false. */
bool refuse_line(struct document *document, unsigned line, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
bool report_section(enum severity severity, const struct section *section, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
/* Repeats the setting before the cause, without its value if that could hold a password. */
bool report_setting(enum severity severity, const struct setting *setting, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
#define refuse_section(...) report_section(SEVERITY_FAULT, __VA_ARGS__)
#define refuse_setting(...) report_setting(SEVERITY_FAULT, __VA_ARGS__)
#define warn_section(...) report_section(SEVERITY_WARNING, __VA_ARGS__)
#define warn_setting(...) report_setting(SEVERITY_WARNING, __VA_ARGS__)

/* Hands a block to the pool of the setting's document, and returns it. */
void *keep_with(const struct setting *setting, void *block);
/* Adds a copy of `setting`, as if it stood on `line`, unless the section has that key. */
void section_add_default(struct section *section, const struct setting *setting, unsigned line);
/* Consumes a key. Returns NULL if it is absent, or if `section` is NULL. */
struct setting *section_take(struct section *section, const char *key);
/* For a key that may be repeated: consumes the next after `previous`, which starts as NULL. */
struct setting *section_take_each(struct section *section, const char *key,
                                  struct setting *previous);
/* Consumes the next key like `pattern` ("led.NAME") after `previous`, which starts as NULL. */
struct setting *section_take_next(struct section *section, const char *pattern,
                                  struct setting *previous);
/* The NAME of a setting that section_take_next() gave. */
const char *setting_name(const struct setting *setting);
/* Refuses whatever was not consumed. Returns whether the document is sound, or `section` NULL. */
bool section_finish(struct section *section);
/* The setting with this key, consumed or not, or NULL. */
const struct setting *section_find(const struct section *section, const char *key);
/* The same for the first of `keys`, which end with NULL, that the section has. */
const struct setting *section_find_any(const struct section *section, const char *const *keys);
