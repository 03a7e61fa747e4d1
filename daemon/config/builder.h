/* The steps that turn a document into a layout. */
#pragma once

#include "config/layout.h"
#include "ini/document.h"

#define MAX_TOPIC_LENGTH 1024

/* Who uses a digit, an LED or a key. */
struct claim {
    const struct panel_layout *panel; /* NULL while it is free */
    unsigned line;
};

struct key_claim {
    struct claim claim;
    unsigned position; /* in the panel's keys */
};

struct chip_claims {
    const struct section *section;
    struct board *board; /* or NULL */
    bool is_mentioned;   /* by any line of a [panel] */
    struct claim digits[SEGPANEL_MAX_WIDE_DIGITS];
    unsigned lamp_lines[SEGPANEL_MAX_WIDE_DIGITS][MAX_OUTPUTS];
    struct key_claim *keys;                /* one for each key that its model can name */
    const struct panel_layout *keys_panel; /* that took its keys as a whole, or NULL */
};

struct builder {
    struct document *document;
    struct layout *layout;
    struct chip_claims *claims;      /* by chip index */
    json_t **key_names;              /* by panel index: positions in its keys */
    struct section **panel_sections; /* by panel index; NULL for a chip's default panel */
};

/* In this order. A step may rely on the earlier ones having refused nothing. */
void build_chips(struct builder *builder);
void check_chip_sharing(struct builder *builder);
void build_panels(struct builder *builder);
void build_values(struct builder *builder);
void build_page(struct builder *builder, struct section *section);
void build_entry(struct builder *builder, struct section *section);
void build_led(struct builder *builder, struct section *section);
void build_binding(struct builder *builder, struct section *section);
void build_rule(struct builder *builder, struct section *section);
void link_values(struct builder *builder);
void check_page(const struct page_layout *page);
void find_follow_loops(struct builder *builder);
void warn_of_unmeant(struct builder *builder);

/* The lines of a [chip] that say what its outputs light. Each may be NULL. */
struct face_lines {
    struct setting *face, *wiring, *segments, *dots;
    struct setting *grid; /* the first */
};

/* `board` may be NULL. */
const struct face *read_face(const struct section *section, const struct board *board);
struct face_lines take_face_lines(struct section *section);
/* "a b c d e f g dp". It lasts as long as the setting. */
const char *segment_list(const struct setting *setting, const struct face *face);
/* Gives a resolved chip its digits. */
void build_face(struct section *section, const struct face_lines *lines, struct chip_layout *chip);

/* Parts of a [panel]. Lamps need the digits of every panel to be known. */
void build_digits(struct builder *builder, struct panel_layout *panel,
                  const struct setting *setting);
void build_lamps(struct builder *builder, struct panel_layout *panel, struct section *section);
void build_keys(struct builder *builder, struct panel_layout *panel, struct section *section);
/* Last, once the panel has all its keys. */
void name_keys(struct builder *builder, struct panel_layout *panel);

/* A value with no source yet, for a section of that panel. `key` is NULL for the section's own. */
struct value_layout *add_value(struct builder *builder, const struct panel_layout *panel,
                               const struct section *section, const char *name, const char *key);
/* Consumes the keys of a source and its steps. Returns the source's line, or NULL. */
struct setting *take_value_keys(struct section *section);
/* For a section that has no source. */
void refuse_value_steps(const struct section *section);
/* Fills in a value from the section of what take_value_keys() gave. */
void read_value(struct builder *builder, struct setting *source, struct value_layout *value);
/* Consumes the keys of a value that people change. Returns NULL if it has none of them. */
struct control_layout *take_control_keys(struct builder *builder, struct section *section,
                                         struct value_layout *value);
/* Completes that, once any source has been read. */
void read_control(struct builder *builder, const struct section *section,
                  struct value_layout *value, struct control_layout *control);
void read_source(const struct layout *layout, struct setting *setting, struct value_layout *value);
enum value_format read_format(const struct section *section);
void read_pairs(const struct setting *setting, struct pair_list *list, bool is_map);
/* A plain decimal number of a sensible size, and any spaces round it. */
bool take_decimal(const char **at, double *number);

/*
 * These return NULL for a setting that is NULL or refused. `own` is what the name `value` means
 * there, or NULL.
 */
const struct expression *read_expression(struct builder *builder, const struct setting *setting,
                                         bool has_x, struct value_layout *own);
struct value_layout *read_condition(struct builder *builder, const struct panel_layout *panel,
                                    const struct setting *setting, const char *name,
                                    struct value_layout *own);
/* Consumes every line with the key `event`, which must be a constant. */
const struct action_list *read_actions(struct builder *builder, struct section *section,
                                       const char *event, unsigned panel, struct value_layout *own);
/* For `text`, which is all or part of the setting. Returns NULL if it is only text. */
struct expression *read_template(struct builder *builder, const struct setting *setting,
                                 const char *text, struct value_layout *own);
/* The topic with the node's name in place of ${node}. */
char *fill_in_topic(const struct layout *layout, const struct setting *setting, const char *topic);
bool expression_reads(const struct expression *expression, const char *name);
/* Whether expressions already give the name a meaning. */
bool is_reserved_name(const char *name);
/* Returns NULL if there is no such line. */
const char *read_json_path(const struct setting *setting);

/* A chip as a whole: its board's digits and keys if it has a board, else every one. */
void use_all_digits(struct builder *builder, struct panel_layout *panel,
                    const struct chip_layout *chip);
/* Each of a chip's outputs as an LED: led1, led2 and so on. */
void use_all_outputs(struct builder *builder, struct panel_layout *panel,
                     const struct chip_layout *chip);
/* A key that is in use refuses the `setting` that asks, and with none is left out. */
bool use_all_keys(struct builder *builder, struct panel_layout *panel,
                  const struct chip_layout *chip, const struct setting *setting);
/* Returns false if another line uses that output, or a digit that it would spoil. */
bool claim_free_lamp(struct builder *builder, const struct panel_layout *panel,
                     const struct lamp_layout *lamp, unsigned line);

/* Gives the panel what its boards have and no line has replaced: colons, LEDs and keys. */
void inherit_from_boards(struct builder *builder, struct panel_layout *panel);

/* Makes room for the claims on the keys of a chip whose model is known. */
void prepare_key_claims(struct chip_claims *claims, const struct chip_layout *chip);
/* The [chip] key that gives entry `index` of the chip's `lines`. */
const char *key_of_line(const struct chip_layout *chip, unsigned index);

/* How many chips are chained in a [chip], and how many digits each of them has. */
unsigned chain_length(const struct chip_layout *chip);
unsigned digits_per_link(const struct chip_layout *chip);

/* Returns NULL if there is none. */
const struct chip_layout *chip_named(const struct layout *layout, const char *name);
/* These also refuse the setting or section that asked. */
const struct chip_layout *require_chip(const struct builder *builder, const struct setting *setting,
                                       const char *name);
struct panel_layout *require_panel(const struct builder *builder, const struct section *section,
                                   const char *name);
/*
 * The panel of a section called PANEL/NAME, with `name` set to the rest. Returns NULL after
 * refusing the section; `example` is a NAME for that message.
 */
struct panel_layout *require_section_panel(const struct builder *builder,
                                           const struct section *section, const char *example,
                                           const char **name);
/* A key by its own name, or as "k1", "front:k1" or "front-k1". Returns NULL with a cause. */
struct key_layout *find_key(const struct builder *builder, struct panel_layout *panel,
                            const char *name, struct cause *cause);

/* Adds a chip to a list that APPEND() grows, unless it is there. */
void list_chip_once(const struct chip_layout ***chips, unsigned *count,
                    const struct chip_layout *chip);
