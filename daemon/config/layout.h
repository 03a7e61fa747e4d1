/* A configuration file once it is resolved and checked. Nothing changes it afterwards. */
#pragma once

#include <segpanel.h>

#include "base/memory.h"
#include "broker/settings.h"
#include "config/value_layout.h"
#include "ini/names.h"
#include "protocol/limits.h"
#include "text/faces.h"
#include "text/line.h"

#define MAX_OUTPUTS 16 /* the bits of segpanel_wide_frame.digits */
#define MAX_PANEL_SLOTS (MAX_PANEL_DIGITS * MAX_DIGIT_SLOTS)
#define MATRIX_WIRING_COUNT (SEGPANEL_WIRING_ICSTATION + 1)

/* A place in a segpanel_wide_frame. `output` is a mask, and is 0 if nothing is wired. */
struct wire_end {
    uint16_t grid, output;
};

struct chip_layout {
    const char *name;
    unsigned index;                /* in layout.chips */
    struct segpanel_config config; /* resolved; a shared line is spelled alike on every chip */
    const char *bus_name;          /* equal for the chips of one physical bus */
    const char *board;             /* a constant, or NULL */
    const struct face *face;
    /* Of its face. They are the chip's own, unless it has `wires` or is a matrix, whose modules
     * count from the left. */
    unsigned digit_count;
    uint64_t dotless;                       /* bit n is set if digit n has no dot */
    uint8_t output_of_segment[MAX_OUTPUTS]; /* the output wired to a, b, ... dp */
    struct wire_end (*wires)[MAX_OUTPUTS];  /* by digit and output, from grid.N; or NULL */
    enum segpanel_wiring wiring;            /* of a matrix */
    int64_t poll, refresh;
    bool keys_used;
    unsigned *panels;       /* the indexes of those that have a digit, colon or LED here */
    unsigned lit_by_panels; /* how many those are */
};

/* What lights when a digit's dp output is driven. */
enum digit_dot {
    DOT_PRESENT,
    DOT_ABSENT,     /* there is none, or a named LED has taken it */
    DOT_IS_COLON,   /* a colon, in place of the dot */
    DOT_WITH_COLON, /* a colon, and perhaps the dot too */
};

struct digit_layout {
    const struct chip_layout *chip;
    unsigned digit;
    enum digit_dot dot;
};

/* One LED of a chip. `output` is one of its digit's, with `segments` applied. */
struct lamp_layout {
    const struct chip_layout *chip;
    unsigned digit, output;
};

struct led_layout {
    const char *name;
    struct lamp_layout lamp;
    /* Any may be NULL. With USE_LED, `value` gives the state; else only the conditions read it. */
    struct value_layout *value, *when, *flash;
};

struct colon_layout {
    unsigned after; /* digits to its left as a person reads, from 1 */
    struct lamp_layout lamp;
};

enum entry_role {
    ENTRY_NONE,
    ENTRY_CHARACTER,
    ENTRY_SUBMIT,
    ENTRY_BACKSPACE,
    ENTRY_CLEAR,
};

struct key_layout {
    const char *name; /* as given, else "k5", or "front-k5" among several chips */
    bool is_named;    /* by a `key.NAME` line, or by its board */
    const struct chip_layout *chip;
    unsigned key;
    enum entry_role entry_role;
    char entry_character;
};

struct entry_layout {
    bool enabled;
    unsigned max_length; /* with no submit key, reaching it submits */
    int64_t timeout;
    bool mask;
    const struct value_layout *into; /* that takes what is typed; NULL if that is a code */
};

enum page_source {
    PAGE_TEXT,
    PAGE_CLOCK,
    PAGE_VALUE,
};

struct page_layout {
    const char *name;
    const struct section *section; /* only while the file is being read */
    enum page_source source;
    const char *text;           /* or the strftime format, which a value that is a time has too */
    struct value_layout *value; /* NULL unless the source is PAGE_VALUE */
    struct value_layout *when, *flash; /* or NULL */
    const char *label;                 /* or NULL */
    struct value_layout *label_value;  /* if the label has a ${...} */
    bool keeps_turn;                   /* with dashes, while it has no value */
    const char *prefix, *suffix;       /* or NULL */
    int decimals;                      /* -1 keeps them as sent */
    unsigned zeros;
    enum line_align align;
    bool blink_colon, pm_dot;
    int priority;
    int64_t duration;
    int64_t lifetime; /* of a text or a clock; 0 for ever */
};

struct night_layout {
    int start, end;      /* minutes after local midnight; equal if there is no night */
    unsigned brightness; /* the most that the panel has then; 0 is dark */
    int64_t wake;        /* how long a key lights a dark panel */
};

/* A digit, lamp or key belongs to one panel at most. A lamp may take an output of a digit. */
struct panel_layout {
    const char *name;
    const struct face *face;     /* of all its digits; seven if it has none */
    struct digit_layout *digits; /* left to right as a person reads, even if upside down */
    struct colon_layout *colons;
    struct led_layout *leds;
    struct key_layout *keys;
    struct page_layout *pages;
    char **groups;
    const struct chip_layout **chips; /* every chip that it uses, once */
    unsigned digit_count, colon_count, led_count, key_count, page_count, group_count, chip_count;
    struct key_binding *bindings;
    struct value_layout **followers; /* its values that have a topic, a file or a system fact */
    struct value_layout **controls;  /* its values that people change */
    unsigned binding_count, follower_count, control_count;
    struct entry_layout entry;
    bool upside_down, has_a_dot;
    bool publish_frames;
    bool can_dim; /* it lights something, and all but outputs can dim */
    int64_t scroll_step;
    int64_t lifetime; /* of the page `main`; 0 for ever */
    bool rotate;      /* pages take turns by themselves */
    struct night_layout night;
    struct value_layout *max_brightness; /* or NULL */
};

struct layout {
    char *node;
    char *state_dir; /* or NULL */
    struct broker_settings broker;
    bool discovery;
    char *discovery_prefix;
    struct chip_layout *chips;
    struct panel_layout *panels;
    unsigned chip_count, panel_count;
    json_t *chip_names, *panel_names; /* positions in `chips` and `panels` */
    struct value_layout **values;
    unsigned value_count;
    struct value_layout **controls; /* of every panel */
    struct rule_layout *rules;
    const struct action_list **action_lists; /* of every key, rule and value */
    unsigned control_count, rule_count, action_list_count;
    json_t *value_names;             /* positions in `values` of those that have a name */
    struct interpreter *interpreter; /* NULL unless it has an expression */
    const char *digest;              /* see config_digest() */
    char **warnings;                 /* "FILE:LINE: advice" */
    unsigned warning_count;
    struct pool pool; /* its document's, which has the texts of its chips and panels */
};

/* By enum line_align; NULL for ALIGN_AUTO. */
extern const char *const align_names[ALIGN_RIGHT + 1];

/* By enum segpanel_wiring. */
extern const char *const wiring_names[MATRIX_WIRING_COUNT];

/* The last of a face's segments. */
static inline unsigned dot_segment(const struct face *face)
{
    return face->slot_lights - 1;
}

/* In slots. */
static inline unsigned panel_width(const struct panel_layout *panel)
{
    return panel->digit_count * panel->face->slots;
}

/* 0 for "a" to dot_segment() for "dp", or -1. */
int segment_named(const struct face *face, const char *name);
/* "a", "dp" or "seg9", as an `led.NAME` line spells it; and the reverse, which may give -1. */
const char *output_name(const struct face *face, const uint8_t *output_of_segment, unsigned output);
int output_named(const struct chip_layout *chip, const char *name);
bool chip_has_output(const struct chip_layout *chip, unsigned digit, unsigned output);
/* Adds to a frame the outputs of each of the chip's digits. Those of a module are its lights. */
void chip_add_outputs(const struct chip_layout *chip, const uint64_t *outputs,
                      struct segpanel_wide_frame *frame);
/* The outputs that light these segments, or dots of a module. */
uint64_t chip_outputs_of(const struct chip_layout *chip, uint64_t lights);
/* Returns NULL if no panel has exactly this name. */
const struct panel_layout *layout_find_panel(const struct layout *layout, const char *name);
/* The [value] of this name in any case, or NULL. */
struct value_layout *layout_find_value(const struct layout *layout, const char *name);
/* The panel's own value of exactly this name that people change, or NULL. */
const struct value_layout *panel_find_control(const struct panel_layout *panel, const char *name);
/* The [key] section of a chord, in either order, or of one key that is given twice; or NULL. */
const struct key_binding *panel_find_binding(const struct panel_layout *panel, unsigned key,
                                             unsigned partner);
/* The value that `adjust` changes while the page, which may be NULL, is shown; or NULL. */
const struct value_layout *page_adjusts(const struct page_layout *page);
/* The first value that one of its pages adjusts, of this name unless that is NULL; or NULL. */
const struct value_layout *panel_find_adjusted(const struct panel_layout *panel, const char *name);
/* Whether it has an [entry] whose codes are published. */
bool panel_sends_codes(const struct panel_layout *panel);
/* Whether the file decides its state, so that it takes no commands. */
bool led_is_followed(const struct led_layout *led);
/* Buttons, an encoder, an input device or outputs. None of them has digits. */
bool chip_is_plain(const struct chip_layout *chip);
/* Lamps and buzzers on GPIO lines, which are simply on or off. Line n is output n of digit 0. */
bool chip_is_outputs(const struct chip_layout *chip);
/* "front:1.dp" or "out:1", as an `led.NAME` line spells it. The caller frees it. */
char *lamp_name(const struct lamp_layout *lamp, const uint8_t *output_of_segment);
bool lamp_is_dot_of(const struct lamp_layout *lamp, const struct digit_layout *digit);
void panel_layout_clear(struct panel_layout *panel);
/* Whether a reload leaves the chip open, with its held keys. */
bool chip_carries_on(const struct chip_layout *old, const struct chip_layout *next);
void layout_free(struct layout *layout);
