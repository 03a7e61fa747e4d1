/*
 * libsegpanel drives LED and keypad chips from Linux user space: the ZLG72128, ZLG72128B, ZLG7290,
 * ZLG7289BS, FZH100, TM1637, TM1638, TM1628, TM1650, HT16K33 and MAX7219. Buttons, a rotary
 * encoder and lamps on plain GPIO lines, and the kernel's input devices, are models too. It has no
 * event loop, no threads and no global state.
 *
 * Errors. A function that can fail returns a negative errno value and, if its last argument is
 * not NULL, writes there a sentence that says what to do. -EINVAL is a bad argument, -ENOTSUP a
 * command that the chip lacks, -ENXIO no acknowledge, -EPROTO a reply that no chip would give.
 * Unless it says otherwise, it returns 0 on success. No other pointer may be NULL unless it says
 * so.
 *
 * Threads. Boards and key lines may be used from any thread. Chips that share a physical bus
 * must be used by one thread at a time; chips on different buses are independent.
 *
 * Memory. Arguments are copied. Returned strings and models are constants. Each _new or _open
 * has a _free or _close, which accepts NULL. Close chips and lines before freeing their board.
 *
 * Segments are numbered alike on every model: a is bit 0, g bit 6, dp bit 7. Further outputs, from
 * SEG9 or ROW8, are bits 8 and up. Digits are numbered as the chip's pins are, from 0.
 *
 * Versions. A program built against an earlier 0.x runs on this one without being rebuilt.
 * Functions marked "Since 0.2" are missing from 0.1.
 */
#ifndef SEGPANEL_H
#define SEGPANEL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define SEGPANEL_MAX_DIGITS 12      /* in a struct segpanel_frame */
#define SEGPANEL_MAX_WIDE_DIGITS 64 /* in a struct segpanel_wide_frame, and on any chip */
#define SEGPANEL_MAX_KEYS 64
#define SEGPANEL_MAX_LINES 16 /* of one set of buttons or outputs */

struct segpanel_error {
    char message[256];
};

/* Models ------------------------------------------------------------------------------------ */

/* A type of chip, such as the ZLG7290. */
struct segpanel_model;

enum segpanel_bus {
    SEGPANEL_BUS_I2C = 1,
    SEGPANEL_BUS_SPI = 2,
    SEGPANEL_BUS_GPIO = 4,
    SEGPANEL_BUS_LINES = 8,  /* no bus: each of `lines` has a contact or a lamp. Since 0.2. */
    SEGPANEL_BUS_INPUT = 16, /* an input device, which may come and go. Since 0.2. */
};

enum segpanel_feature {
    SEGPANEL_FEATURE_KEY_INT = 1,
    SEGPANEL_FEATURE_RESET_PIN = 2,
    SEGPANEL_FEATURE_GRIDS = 4,        /* takes `grids` and `common_anode` */
    SEGPANEL_FEATURE_COMMON_ANODE = 8, /* takes `common_anode`, but has no `grids` */
    SEGPANEL_FEATURE_CHAIN = 16,       /* takes `chain` and `chain_reversed` */
    SEGPANEL_FEATURE_TWO_WIRE = 32,    /* has no `cs`, so `clk` and `data` cannot be shared */
    SEGPANEL_FEATURE_OUTPUTS = 64,     /* line n is bit n of digit 0, and is off once closed */
    SEGPANEL_FEATURE_ENCODER = 128,    /* `lines` are A, B and perhaps a button; takes `steps` */
};

enum segpanel_key_trait {
    SEGPANEL_KEY_HAS_RELEASE = 1, /* reports SEGPANEL_KEY_UP */
    SEGPANEL_KEY_HAS_REPEAT = 2,  /* reports SEGPANEL_KEY_REPEAT while held */
    SEGPANEL_KEY_IS_FUNCTION = 4, /* f0 to f7, which are also modifiers */
    SEGPANEL_KEY_IS_STORED = 8,   /* has a release, yet the chip keeps a press until it is read */
    SEGPANEL_KEY_IS_STEP = 16,    /* a detent of a knob: one SEGPANEL_KEY_DOWN, and nothing else */
};

/* Finds a model by name, in any case. Returns NULL if there is none. */
const struct segpanel_model *segpanel_model_find(const char *name);
/* Lists the models. Returns NULL past the last. */
const struct segpanel_model *segpanel_model_at(unsigned index);
/* The name in lower case, such as "tm1637". */
const char *segpanel_model_name(const struct segpanel_model *model);
/* The buses that the model can be on, as a mask of enum segpanel_bus. */
unsigned segpanel_model_buses(const struct segpanel_model *model);
/* The pins and settings that the model has, as a mask of enum segpanel_feature. */
unsigned segpanel_model_features(const struct segpanel_model *model);
/* Lists the model's I2C addresses, the default first. Returns 0 past the last. Since 0.2. */
unsigned segpanel_model_address_at(const struct segpanel_model *model, unsigned index);
/* How many brightness steps there are; 0 if the chip cannot dim. */
unsigned segpanel_model_brightness_steps(const struct segpanel_model *model);
/* Whether the chip's own flashing is known to keep exactly these times. */
bool segpanel_model_can_flash_at(const struct segpanel_model *model, unsigned on_ms,
                                 unsigned off_ms);

/*
 * Keys are indexed from 0, ordinary keys first, and named "k1", "f0", "cw" or "kpenter". The count
 * may be 0. For "evdev" it covers the usual keys; rarer ones follow, with indexes up to 255.
 */
unsigned segpanel_model_key_count(const struct segpanel_model *model);
/* The name of the key with this index, or NULL if there is none. */
const char *segpanel_model_key_name(const struct segpanel_model *model, unsigned key);
/* Returns the index of a name in any case, or -ENOENT. */
int segpanel_model_key_find(const struct segpanel_model *model, const char *name);
/* What the key reports, as a mask of enum segpanel_key_trait; 0 if there is no such key. */
unsigned segpanel_model_key_traits(const struct segpanel_model *model, unsigned key);
/* Whether it can tell of only one ordinary key being down at a time. Since 0.2. */
bool segpanel_model_reports_one_key(const struct segpanel_model *model);

/* Wiring ------------------------------------------------------------------------------------ */

#define SEGPANEL_NO_WRITE_DELAY UINT32_MAX

/* The level of a closed contact, or of an output that is on. An input is pulled the other way. */
enum segpanel_active {
    SEGPANEL_ACTIVE_LOW = 1, /* the default for inputs */
    SEGPANEL_ACTIVE_HIGH,    /* the default for outputs */
};

/*
 * How one chip is connected. Start from zeros: a field left 0 or NULL takes the model's default.
 * A GPIO line is a line name ("GPIO17") or "CHIP:OFFSET", where CHIP is a label, "gpiochipN" or
 * a path.
 */
struct segpanel_config {
    const struct segpanel_model *model;
    enum segpanel_bus bus; /* inferred from `device` or `clk` */
    const char *device;    /* /dev/i2c-N, /dev/spidevB.C or an input device */
    unsigned address;      /* 7-bit I2C address */
    uint32_t speed_hz;     /* SPI and GPIO; the kernel sets an I2C bus's speed */
    bool three_wire;       /* SPI_3WIRE, rather than MISO and MOSI joined */
    const char *cs;        /* GPIO chip select: optional on SPI; on GPIO all but a TM1637 need it */
    const char *clk, *data;  /* a bit-banged bus, which chips with their own `cs` may share */
    const char *key_int;     /* wires a simulated chip; see segpanel_key_line_open() */
    const char *reset;       /* GPIO line on the reset pin */
    uint32_t write_delay_us; /* rest after each write, or SEGPANEL_NO_WRITE_DELAY */
    unsigned grids;          /* FZH100, TM1628: 4 to 7 */
    bool common_anode;       /* FZH100, TM1628, TM1638 */
    __extension__ union {
        void *reserved[8]; /* later settings take their space from this */
        struct {
            uint16_t chain;           /* MAX7219: 1 to 16 chips as one; see segpanel_wide_frame */
            bool chain_reversed;      /* digits 0 to 7 are on the farthest chip, not the nearest */
            const char *const *lines; /* buttons, encoder, outputs: GPIO lines, and then NULL */
            uint16_t debounce_ms;     /* buttons, and an encoder's button: 1 to 1000 */
            uint8_t active;           /* enum segpanel_active */
            uint8_t steps;            /* encoder: changes of A or B for each detent, 4 or 2 */
            void *unused[5];          /* must be zero */
        };
    };
};

/*
 * Fills in the defaults and checks the result, touching no device. On failure it returns -EINVAL
 * and leaves `*config` as it was. Then `*field`, if `field` is not NULL, names the setting at fault
 * as the daemon's configuration spells it. The five functions below need a resolved configuration.
 */
int segpanel_config_resolve(struct segpanel_config *config, const char **field,
                            struct segpanel_error *error);
/* How many digits the chip has, perhaps 0. Only a chain has more than SEGPANEL_MAX_DIGITS. */
unsigned segpanel_config_digits(const struct segpanel_config *config);
/* How many bits of a digit are in use, up to 16: the highest output's number, plus one. */
unsigned segpanel_config_outputs(const struct segpanel_config *config);
/* The bits of a digit that have an output. A TM1628 has a gap, for it has no SEG11. Since 0.2. */
uint16_t segpanel_config_output_mask(const struct segpanel_config *config);
/* How many of the model's keys are wired: buttons have one for each line. Since 0.2. */
unsigned segpanel_config_key_count(const struct segpanel_config *config);
/* How often to read the keys without KEY_INT: every 20 to 60 ms, by what that costs. Since 0.2. */
uint32_t segpanel_config_poll_us(const struct segpanel_config *config);

/* Boards ------------------------------------------------------------------------------------ */

/* Where buses and lines come from. Both constructors return NULL when out of memory. */
struct segpanel_board;

/* This machine's own devices. Nothing is opened until a chip or a key line is. */
struct segpanel_board *segpanel_board_new(void);
/*
 * A board of simulated chips, which see only what is on their wires. It starts empty. In a library
 * built without the simulator, this returns NULL with errno ENOTSUP.
 */
struct segpanel_board *segpanel_board_new_simulated(void);
/* Frees the board and its simulated chips. Close its chips and key lines first. */
void segpanel_board_free(struct segpanel_board *board);

/* Wires a simulated chip to a simulated board. -EEXIST if the name or the address is taken. */
int segpanel_sim_attach(struct segpanel_board *board, const char *name,
                        const struct segpanel_config *config, struct segpanel_error *error);
/* Takes a simulated chip off the board, if it is there. */
void segpanel_sim_detach(struct segpanel_board *board, const char *name);
/*
 * Presses keys, injects faults and inspects simulated chips: "front key k5 tap", "front dump".
 * The commands are listed in docs/simulation.md. If `reply` is not NULL it receives one line of
 * JSON, which the caller frees.
 */
int segpanel_sim_command(struct segpanel_board *board, const char *command, char **reply,
                         struct segpanel_error *error);

/* Chips ------------------------------------------------------------------------------------- */

struct segpanel_chip;

/*
 * Resolves a copy of `config`, opens the device and claims `cs`, `clk`, `data` and `reset`. It
 * sends the chip nothing, so it succeeds even if the chip is absent. On failure `*chip` is
 * unchanged.
 */
int segpanel_chip_open(struct segpanel_board *board, const struct segpanel_config *config,
                       struct segpanel_chip **chip, struct segpanel_error *error);
/* Gives the device and the lines back. A display stays as it is, but outputs are turned off. */
void segpanel_chip_close(struct segpanel_chip *chip);

/* Everything that a chip shows. All zeros is a dark display. */
struct segpanel_frame {
    uint16_t digits[SEGPANEL_MAX_DIGITS];
    uint16_t flash;                     /* digits that the chip flashes; bit n is digit n */
    uint16_t flash_on_ms, flash_off_ms; /* 0 for the chip's own default */
    uint16_t dimming;                   /* steps below full brightness */
};

/*
 * Shows a frame, writing only what differs from what the chip is known to hold. The first frame
 * also sets the chip up. Parts of the frame that the chip lacks are ignored.
 */
int segpanel_chip_show(struct segpanel_chip *chip, const struct segpanel_frame *frame,
                       struct segpanel_error *error);

/*
 * Sets the frame that the next steps work towards, for a caller that reads keys between writes. It
 * touches no bus, and may be called between any two steps.
 */
void segpanel_chip_stage(struct segpanel_chip *chip, const struct segpanel_frame *frame);
/*
 * Makes the next write towards the staged frame, or the few that must not be parted. Returns 1
 * while more remain, then 0. After a failure, the next steps write everything.
 */
int segpanel_chip_step(struct segpanel_chip *chip, struct segpanel_error *error);

/*
 * A frame for any chip. The one above leaves a chain dark from digit 12 on.
 *
 * Chip n of a chain, counted from 0 at the host, has digits 8n to 8n + 7. Chips 8 to 15 are outputs
 * 8 to 15 of the digits of chips 0 to 7, with a as bit 8. Outputs that have no chip are ignored.
 */
struct segpanel_wide_frame {
    uint16_t digits[SEGPANEL_MAX_WIDE_DIGITS];
    uint64_t flash;
    uint16_t flash_on_ms, flash_off_ms;
    uint16_t dimming;
    uint16_t reserved; /* must be zero */
};

/* segpanel_chip_show() for a wide frame. Since 0.2. */
int segpanel_chip_show_wide(struct segpanel_chip *chip, const struct segpanel_wide_frame *frame,
                            struct segpanel_error *error);
/* segpanel_chip_stage() for a wide frame. Since 0.2. */
void segpanel_chip_stage_wide(struct segpanel_chip *chip, const struct segpanel_wide_frame *frame);

/* How an 8 by 8 module is joined to its MAX7219, with x from the left and y from the top. */
enum segpanel_wiring {
    SEGPANEL_WIRING_FC16,      /* digit register 1 + y, bit 7 - x: the common four-in-one */
    SEGPANEL_WIRING_PAROLA,    /* 1 + y, bit x */
    SEGPANEL_WIRING_GENERIC,   /* 8 - x, bit 7 - y */
    SEGPANEL_WIRING_ICSTATION, /* 8 - y, bit x */
};

#define SEGPANEL_MAX_MODULES 16 /* in a chain */

/*
 * Lights pixels in the frame of a chain of 8 by 8 modules, and leaves lit what was. `columns` has
 * 8 * `modules` bytes, from the left, with bit 0 at the top. The leftmost module is the farthest
 * from the host, unless the chain is reversed. -EINVAL for a bad wiring or count. Since 0.2.
 */
int segpanel_frame_add_columns(struct segpanel_wide_frame *frame, enum segpanel_wiring wiring,
                               const uint8_t *columns, unsigned modules,
                               struct segpanel_error *error);

/*
 * Whether the chip is known to lack part of the staged frame. Changes are written first, so this
 * turns false while the steps of a refresh may remain. After opening, a command or a failure, it is
 * true until everything has been written. Since 0.2.
 */
bool segpanel_chip_changes_pending(const struct segpanel_chip *chip);
/* Makes the next steps write everything, without flicker: this heals a chip that lost power. */
void segpanel_chip_invalidate(struct segpanel_chip *chip);
/* How long the next access would first sleep, because the chip rests after a write or reset. */
uint32_t segpanel_chip_rest_us(const struct segpanel_chip *chip);

/*
 * The datasheets' commands. Each returns -ENOTSUP on a chip that lacks it, and -EINVAL for an
 * argument out of range; it has then sent nothing. They may be mixed with frames: the next frame
 * replaces what they did to the display. In a mask, bit n stands for digit n.
 */

enum segpanel_decode_flag {
    SEGPANEL_DECODE_DOT = 1,
    SEGPANEL_DECODE_FLASH = 2,
    SEGPANEL_DECODE_BCD = 4, /* the ZLG7289's mode 0, in which 10 to 15 are "-EHLP " */
};

enum segpanel_direction {
    SEGPANEL_LEFT, /* digit n moves to n + 1 */
    SEGPANEL_RIGHT,
};

/*
 * Shows entry `code` of the chip's own font, in which 0 to 15 are the hexadecimal digits. `flags`
 * is a mask of enum segpanel_decode_flag.
 */
int segpanel_chip_decode(struct segpanel_chip *chip, unsigned digit, unsigned code, unsigned flags,
                         struct segpanel_error *error);
/* Lights exactly these segments of one digit. Works on every model. */
int segpanel_chip_set_digit(struct segpanel_chip *chip, unsigned digit, uint16_t segments,
                            struct segpanel_error *error);
/* Turns one segment on or off; 0 is a and 7 is dp. */
int segpanel_chip_set_segment(struct segpanel_chip *chip, unsigned digit, unsigned segment, bool on,
                              struct segpanel_error *error);
/* Moves all digits by `count` places. With `rotate`, those that leave one end enter the other. */
int segpanel_chip_shift(struct segpanel_chip *chip, enum segpanel_direction direction,
                        unsigned count, bool rotate, struct segpanel_error *error);
/* Makes the chip flash the digits of `mask`, and no others. */
int segpanel_chip_set_flash(struct segpanel_chip *chip, uint16_t mask,
                            struct segpanel_error *error);
/* Sets how long flashing digits are lit and dark, to the nearest times that the chip has. */
int segpanel_chip_set_flash_timing(struct segpanel_chip *chip, unsigned on_ms, unsigned off_ms,
                                   struct segpanel_error *error);
/* Keeps the digits of `mask` dark, and shows the others. */
int segpanel_chip_set_blank(struct segpanel_chip *chip, uint16_t mask,
                            struct segpanel_error *error);
/* Makes the chip drive only its first `digits` digits, which are then brighter. */
int segpanel_chip_set_scan_count(struct segpanel_chip *chip, unsigned digits,
                                 struct segpanel_error *error);
/* Turns the display on or off, at a step from 0, the dimmest. A TM1650 scans no keys while off. */
int segpanel_chip_set_brightness(struct segpanel_chip *chip, bool on, unsigned step,
                                 struct segpanel_error *error);
/* The ZLG7290's command to set one bit of its system register. */
int segpanel_chip_set_system_bit(struct segpanel_chip *chip, unsigned bit, bool on,
                                 struct segpanel_error *error);
/* Flashes every segment, or on a MAX7219 lights it, until the next reset or frame. */
int segpanel_chip_test(struct segpanel_chip *chip, struct segpanel_error *error);
/*
 * Works on every model: pulses the reset line if there is one, else sends the reset command if
 * there is one. The next frame is written whole.
 */
int segpanel_chip_reset(struct segpanel_chip *chip, struct segpanel_error *error);

/* Keys -------------------------------------------------------------------------------------- */

enum segpanel_key_action {
    SEGPANEL_KEY_DOWN,
    SEGPANEL_KEY_UP,
    SEGPANEL_KEY_REPEAT,
};

struct segpanel_key_event {
    enum segpanel_key_action action;
    uint8_t key;
    uint8_t modifiers; /* the other function keys held; bit n is fn */
    /*
     * From 1 on SEGPANEL_KEY_REPEAT, counting on past the chip's 255. On SEGPANEL_KEY_UP it is 1 if
     * nobody let go, but the input device was unplugged.
     */
    uint32_t repeat;
};

#define SEGPANEL_MAX_KEY_EVENTS 16

/*
 * Reads the keys and returns how many events it stored. One press is one SEGPANEL_KEY_DOWN,
 * however often this is called. Call it at start, while KEY_INT is low and on each of its edges,
 * or every segpanel_config_poll_us() if that line is not wired. If more keys changed than fit, the
 * next call gives the rest. A chip without keys gives 0.
 */
int segpanel_chip_read_keys(struct segpanel_chip *chip,
                            struct segpanel_key_event events[SEGPANEL_MAX_KEY_EVENTS],
                            struct segpanel_error *error);
/*
 * The same for an array of any length from 1. SEGPANEL_MAX_KEYS events hold all of one read.
 * Since 0.2.
 */
int segpanel_chip_read_key_events(struct segpanel_chip *chip, struct segpanel_key_event *events,
                                  size_t capacity, struct segpanel_error *error);
/* After a read: in how long another is needed, whatever KEY_INT does, or 0 if none is. */
uint32_t segpanel_chip_key_recheck_us(const struct segpanel_chip *chip);
/*
 * For buttons, an encoder or an input device, a file descriptor that is readable when the keys
 * should be read; they need no polling. Otherwise -1. The chip owns it. Reading an absent input
 * device gives -ENOENT, and the descriptor is readable when it may have come. After any other
 * failure, try again in a while. Since 0.2.
 */
int segpanel_chip_key_fd(const struct segpanel_chip *chip);

/* An active-low KEY_INT line. Open it once, however many chips share it. */
struct segpanel_key_line;

/* Claims a GPIO line, named as in struct segpanel_config, as an input with edge detection. */
int segpanel_key_line_open(struct segpanel_board *board, const char *name,
                           struct segpanel_key_line **line, struct segpanel_error *error);
/* Gives the line back, and closes its file descriptor. */
void segpanel_key_line_close(struct segpanel_key_line *line);
/* A file descriptor that is readable when the line may have changed. The line owns it. */
int segpanel_key_line_fd(const struct segpanel_key_line *line);
/* Discards waiting edges without blocking. Returns 1 if the line is low, 0 if it is high. */
int segpanel_key_line_read(struct segpanel_key_line *line, struct segpanel_error *error);

/* Diagnosis --------------------------------------------------------------------------------- */

/* One transfer on a chip's bus. The strings last until the trace function returns. */
struct segpanel_transfer {
    const char *text;  /* as in the simulator's log: "W 01 / R 3", "[C0 06]", "[42, read 1]" */
    const char *reply; /* the bytes read, such as "05 00 FF"; empty after a write or a failure */
    bool has_keys;     /* the reply can tell which keys are pressed */
    int result;        /* 0, or a negative errno value */
};

typedef void (*segpanel_trace_function)(void *context, const struct segpanel_transfer *transfer);

/*
 * Calls `trace` after each transfer, in the thread that made it. `trace` must not use the chip.
 * NULL ends the trace. Since 0.2.
 */
void segpanel_chip_set_trace(struct segpanel_chip *chip, segpanel_trace_function trace,
                             void *context);
/*
 * Returns 0 if the chip answers, and -ENOTSUP if its model has no way to. It leaves the display as
 * it is, and takes no key press from the chip. Since 0.2.
 */
int segpanel_chip_probe(struct segpanel_chip *chip, struct segpanel_error *error);
/* Reads a digit back from the chip's memory. -ENOTSUP if that cannot be read. Since 0.2. */
int segpanel_chip_read_digit(struct segpanel_chip *chip, unsigned digit, uint16_t *segments,
                             struct segpanel_error *error);
/*
 * From now on, key reads also find out what this chip does where its sources disagree. That takes
 * extra reads, which can lose a quick second press, so it is for diagnosis only. Since 0.2.
 */
void segpanel_chip_observe(struct segpanel_chip *chip);
/* Lists what was found, one sentence each. Returns NULL past the last. Since 0.2. */
const char *segpanel_chip_observation(const struct segpanel_chip *chip, unsigned index);

/* Text -------------------------------------------------------------------------------------- */

/*
 * Lays out UTF-8 text or a number on `count` digits, leftmost first, by the rules in
 * docs/text.md. Returns how many digits it needs; if that exceeds `count`, the first are stored.
 */
size_t segpanel_text_render(const char *text, uint8_t *segments, size_t count);
/*
 * The same for fourteen segments. Bits 0 to 5 of a cell are a to f, 6 and 7 the halves of the
 * middle bar, 8 to 10 the upper and 11 to 13 the lower inner strokes from the left, and 14 is the
 * dot. On Adafruit's backpack, cell n is digit n of a frame. Since 0.2.
 */
size_t segpanel_text_render_cells(const char *text, uint16_t *cells, size_t count);
/* The same for the columns of a matrix, which have bit 0 at the top. Since 0.2. */
size_t segpanel_text_render_columns(const char *text, uint8_t *columns, size_t count);

#ifdef __cplusplus
}
#endif

#endif
