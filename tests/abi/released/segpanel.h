/*
 * libsegpanel drives ZLG72128, ZLG72128B, ZLG7290, ZLG7289BS and FZH100 LED and keypad chips
 * from Linux user space. It has no event loop, no threads and no global state.
 *
 * Errors. A function that can fail returns a negative errno value and, if its last argument is
 * not NULL, writes there a sentence that says what to do. -EINVAL is a bad argument, -ENOTSUP a
 * command that the chip lacks, -ENXIO no acknowledge, -EPROTO a reply that no chip would give.
 *
 * Threads. Boards and key lines may be used from any thread. Chips that share a physical bus
 * must be used by one thread at a time; chips on different buses are independent.
 *
 * Memory. Arguments are copied. Returned strings and models are constants. Each _new or _open
 * has a _free or _close, which accepts NULL. Close chips and lines before freeing their board.
 *
 * Segments are numbered alike on every model: a is bit 0, g bit 6, dp bit 7. The FZH100's SEG9
 * to SEG14 are bits 8 to 13. Digits are numbered as the chip's pins are, from 0.
 */
#ifndef SEGPANEL_H
#define SEGPANEL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define SEGPANEL_MAX_DIGITS 12
#define SEGPANEL_MAX_KEYS 64

struct segpanel_error {
    char message[256];
};

/* Models ------------------------------------------------------------------------------------ */

struct segpanel_model;

enum segpanel_bus {
    SEGPANEL_BUS_I2C = 1,
    SEGPANEL_BUS_SPI = 2,
    SEGPANEL_BUS_GPIO = 4,
};

enum segpanel_feature {
    SEGPANEL_FEATURE_KEY_INT = 1,
    SEGPANEL_FEATURE_RESET_PIN = 2,
    SEGPANEL_FEATURE_GRIDS = 4, /* takes `grids` and `common_anode` */
};

enum segpanel_key_trait {
    SEGPANEL_KEY_HAS_RELEASE = 1, /* reports SEGPANEL_KEY_UP */
    SEGPANEL_KEY_HAS_REPEAT = 2,  /* reports SEGPANEL_KEY_REPEAT while held */
    SEGPANEL_KEY_IS_FUNCTION = 4, /* f0 to f7, which are also modifiers */
};

/* Finds a model by name, in any case. Returns NULL if there is none. */
const struct segpanel_model *segpanel_model_find(const char *name);
/* Lists the models. Returns NULL past the last. */
const struct segpanel_model *segpanel_model_at(unsigned index);
const char *segpanel_model_name(const struct segpanel_model *model);
/* Masks of enum segpanel_bus and enum segpanel_feature. */
unsigned segpanel_model_buses(const struct segpanel_model *model);
unsigned segpanel_model_features(const struct segpanel_model *model);
/* How many brightness steps there are; 0 if the chip cannot dim. */
unsigned segpanel_model_brightness_steps(const struct segpanel_model *model);
/* Whether the chip's own flashing is known to keep exactly these times. */
bool segpanel_model_can_flash_at(const struct segpanel_model *model, unsigned on_ms,
                                 unsigned off_ms);

/* Keys are indexed from 0, ordinary keys first, and named as in the datasheet: "k1", "f0". */
unsigned segpanel_model_key_count(const struct segpanel_model *model);
/* Returns NULL if there is no such key. */
const char *segpanel_model_key_name(const struct segpanel_model *model, unsigned key);
/* Returns the index of a name in any case, or -ENOENT. */
int segpanel_model_key_find(const struct segpanel_model *model, const char *name);
/* A mask of enum segpanel_key_trait. */
unsigned segpanel_model_key_traits(const struct segpanel_model *model, unsigned key);

/* Wiring ------------------------------------------------------------------------------------ */

#define SEGPANEL_NO_WRITE_DELAY UINT32_MAX

/*
 * How one chip is connected. Start from zeros: a field left 0 or NULL takes the model's default.
 * A GPIO line is a line name ("GPIO17") or "CHIP:OFFSET", where CHIP is a label, "gpiochipN" or
 * a path.
 */
struct segpanel_config {
    const struct segpanel_model *model;
    enum segpanel_bus bus;   /* inferred from `device` or `clk` */
    const char *device;      /* /dev/i2c-N or /dev/spidevB.C */
    unsigned address;        /* 7-bit I2C address */
    uint32_t speed_hz;       /* SPI and GPIO; the kernel sets an I2C bus's speed */
    bool three_wire;         /* SPI_3WIRE, rather than MISO and MOSI joined */
    const char *cs;          /* GPIO chip select: required on GPIO, optional on SPI */
    const char *clk, *data;  /* a bit-banged bus, which chips with their own `cs` may share */
    const char *key_int;     /* wires a simulated chip; see segpanel_key_line_open() */
    const char *reset;       /* GPIO line on the reset pin */
    uint32_t write_delay_us; /* rest after each write, or SEGPANEL_NO_WRITE_DELAY */
    unsigned grids;          /* FZH100: 4 to 7 */
    bool common_anode;       /* FZH100 */
    void *reserved[8];       /* must be zero */
};

/*
 * Fills in the defaults and checks the result, touching no device. On failure `*field`, if
 * `field` is not NULL, names the setting at fault as the daemon's configuration spells it.
 */
int segpanel_config_resolve(struct segpanel_config *config, const char **field,
                            struct segpanel_error *error);
/* For a resolved configuration: the digits, and the segment outputs that each has. */
unsigned segpanel_config_digits(const struct segpanel_config *config);
unsigned segpanel_config_outputs(const struct segpanel_config *config);

/* Boards ------------------------------------------------------------------------------------ */

/* Where buses and lines come from. Both constructors return NULL when out of memory. */
struct segpanel_board;

struct segpanel_board *segpanel_board_new(void);
/* A board of chip models that see only wire bytes. It starts empty. */
struct segpanel_board *segpanel_board_new_simulated(void);
void segpanel_board_free(struct segpanel_board *board);

/* Wires a chip model to a simulated board. -EEXIST if the name or the address is taken. */
int segpanel_sim_attach(struct segpanel_board *board, const char *name,
                        const struct segpanel_config *config, struct segpanel_error *error);
/* Takes a chip model off the board, if it is there. */
void segpanel_sim_detach(struct segpanel_board *board, const char *name);
/*
 * Presses keys, injects faults and inspects models: "front key k5 tap", "front dump". The
 * commands are listed in docs/simulation.md. If `reply` is not NULL it receives one line of
 * JSON, which the caller frees.
 */
int segpanel_sim_command(struct segpanel_board *board, const char *command, char **reply,
                         struct segpanel_error *error);

/* Chips ------------------------------------------------------------------------------------- */

struct segpanel_chip;

/* Opens the device and claims `cs`, `clk`, `data` and `reset`. Sends the chip nothing. */
int segpanel_chip_open(struct segpanel_board *board, const struct segpanel_config *config,
                       struct segpanel_chip **chip, struct segpanel_error *error);
/* The display stays as it is. */
void segpanel_chip_close(struct segpanel_chip *chip);

/* Everything that a chip shows. All zeros is a dark display. */
struct segpanel_frame {
    uint16_t digits[SEGPANEL_MAX_DIGITS];
    uint16_t flash;                     /* digits that the chip flashes; bit n is digit n */
    uint16_t flash_on_ms, flash_off_ms; /* 0 for the chip's own default */
    uint16_t dimming;                   /* steps below full brightness */
};

/* Shows a frame, writing only what differs from what the chip is known to hold. */
int segpanel_chip_show(struct segpanel_chip *chip, const struct segpanel_frame *frame,
                       struct segpanel_error *error);

/*
 * The same in steps, for a caller that reads keys between writes. _stage() sets the goal, at any
 * time, and touches no bus. _step() makes the next write towards it, or the few that must not be
 * parted, and returns 1 while more remain, then 0. After a failure, the next steps write
 * everything.
 */
void segpanel_chip_stage(struct segpanel_chip *chip, const struct segpanel_frame *frame);
int segpanel_chip_step(struct segpanel_chip *chip, struct segpanel_error *error);
/* Makes the next steps write everything, without flicker: this heals a chip that lost power. */
void segpanel_chip_invalidate(struct segpanel_chip *chip);
/* How long the next access would first sleep, because the chip rests after a write or reset. */
uint32_t segpanel_chip_rest_us(const struct segpanel_chip *chip);

/*
 * The datasheets' commands. Each returns -ENOTSUP on a chip that lacks it. They may be mixed
 * with frames: the next frame replaces what they did to the display. Masks have bit n set for digit
 * n.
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

/* Shows entry `code` of the chip's own font; 0 to 15 are the hexadecimal digits. */
int segpanel_chip_decode(struct segpanel_chip *chip, unsigned digit, unsigned code, unsigned flags,
                         struct segpanel_error *error);
int segpanel_chip_set_digit(struct segpanel_chip *chip, unsigned digit, uint16_t segments,
                            struct segpanel_error *error);
int segpanel_chip_set_segment(struct segpanel_chip *chip, unsigned digit, unsigned segment, bool on,
                              struct segpanel_error *error);
int segpanel_chip_shift(struct segpanel_chip *chip, enum segpanel_direction direction,
                        unsigned count, bool rotate, struct segpanel_error *error);
int segpanel_chip_set_flash(struct segpanel_chip *chip, uint16_t mask,
                            struct segpanel_error *error);
/* Takes the nearest times that the chip has. */
int segpanel_chip_set_flash_timing(struct segpanel_chip *chip, unsigned on_ms, unsigned off_ms,
                                   struct segpanel_error *error);
int segpanel_chip_set_blank(struct segpanel_chip *chip, uint16_t mask,
                            struct segpanel_error *error);
int segpanel_chip_set_scan_count(struct segpanel_chip *chip, unsigned digits,
                                 struct segpanel_error *error);
/* Step 0 is the dimmest. */
int segpanel_chip_set_brightness(struct segpanel_chip *chip, bool on, unsigned step,
                                 struct segpanel_error *error);
/* The ZLG7290's command to set one bit of its system register. */
int segpanel_chip_set_system_bit(struct segpanel_chip *chip, unsigned bit, bool on,
                                 struct segpanel_error *error);
/* Flashes every segment until the next reset or frame. */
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
    uint32_t repeat;   /* from 1 on SEGPANEL_KEY_REPEAT, counting on past the chip's 255 */
};

#define SEGPANEL_MAX_KEY_EVENTS 16

/*
 * Reads the keys and returns how many events it stored. One press is one SEGPANEL_KEY_DOWN,
 * however often this is called. Call it at start, while KEY_INT is low and on each of its edges,
 * or every 20 ms or so if that line is not wired.
 */
int segpanel_chip_read_keys(struct segpanel_chip *chip,
                            struct segpanel_key_event events[SEGPANEL_MAX_KEY_EVENTS],
                            struct segpanel_error *error);
/* After a read: in how long another is needed, whatever KEY_INT does, or 0 if none is. */
uint32_t segpanel_chip_key_recheck_us(const struct segpanel_chip *chip);

/* An active-low KEY_INT line. Open it once, however many chips share it. */
struct segpanel_key_line;

int segpanel_key_line_open(struct segpanel_board *board, const char *name,
                           struct segpanel_key_line **line, struct segpanel_error *error);
void segpanel_key_line_close(struct segpanel_key_line *line);
/* Readable when the line may have changed. The line owns it. */
int segpanel_key_line_fd(const struct segpanel_key_line *line);
/* Discards waiting edges without blocking. Returns 1 if the line is low, 0 if it is high. */
int segpanel_key_line_read(struct segpanel_key_line *line, struct segpanel_error *error);

/* Text -------------------------------------------------------------------------------------- */

/*
 * Lays out UTF-8 text or a number on `count` digits, leftmost first, by the rules in
 * docs/text.md. Returns how many digits it needs; if that exceeds `count`, the first are stored.
 */
size_t segpanel_text_render(const char *text, uint8_t *segments, size_t count);

#ifdef __cplusplus
}
#endif

#endif
