/* All that a simulated board remembers. The other files of this folder act on it. */
#pragma once

#include "bus/backend.h"
#include "model.h"

#include <pthread.h>

#define SIM_NEVER INT64_MAX

struct sim_board {
    struct backend backend;
    pthread_mutex_t lock;
    pthread_cond_t unblocked;
    struct sim_chip *chips;
    struct sim_bus *buses;
    struct sim_line *lines;
    struct sim_contact *contacts;
    unsigned attachments;
    bool manual_clock;
    int64_t clock_us; /* the time if manual, otherwise its lead on CLOCK_MONOTONIC */
};

struct sim_bus {
    struct bus_clock clock;
    struct sim_board *board;
    struct sim_bus *next;
    struct sim_chip *chips;
    unsigned users;
    bool disabled;      /* its device does not exist */
    uint32_t pace_hz;   /* 0 unless the bus takes real time */
    int64_t skipped_us; /* how far its clock has run ahead of the board's */
    int64_t spent_us;   /* transfers and sleeps, without the time that merely passed */
    enum segpanel_bus kind;
    char name[];
};

enum sim_pin_role {
    SIM_PIN_CS,
    SIM_PIN_CLK,
    SIM_PIN_DATA,
    SIM_PIN_KEY_INT,
    SIM_PIN_RESET,
    SIM_PIN_COUNT,
    SIM_PIN_LAMP, /* no chip's pin, so it is not counted */
};

struct sim_pin {
    struct sim_chip *chip;
    struct sim_line *line; /* NULL if not wired */
    struct sim_pin *next;
    enum sim_pin_role role;
};

struct sim_line {
    struct gpio_line port;
    struct sim_board *board;
    struct sim_line *next;
    struct sim_pin *pins;
    enum gpio_mode mode;
    bool open;
    bool pulled_low; /* by some chip's KEY_INT */
    bool edge_waiting;
    int64_t wakes_at; /* what edge_fd, a timer, is set to */
    char name[];
};

enum {
    SIM_MAX_CHAIN = 16,
    SIM_MAX_RAM = 8 * SIM_MAX_CHAIN,
};

struct sim_display {
    uint8_t ram[SIM_MAX_RAM];
    bool written[SIM_MAX_RAM]; /* the address no longer holds power-up noise */
    uint16_t flash, blank;
    uint8_t flash_timing, brightness, scanned;
    bool on, test;

    bool interrupted; /* the host switched it off while it was lit */
    int64_t interrupted_at;
    uint64_t interrupted_hash; /* what it showed then, and since when */
    int64_t interrupted_lit_at_us;
};

enum sim_tap_phase {
    SIM_TAP_IDLE,
    SIM_TAP_HELD,
    SIM_TAP_RELEASED,
};

struct sim_keys {
    uint64_t closed;     /* the contacts that have settled shut */
    uint64_t unreported; /* presses that the host has yet to read */
    uint8_t first_closed;

    uint32_t chatter_us;
    struct {
        bool active, closing;
        uint8_t key;
        int64_t since, until;
    } bounce;

    struct {
        enum sim_tap_phase phase;
        uint8_t key;
        unsigned reads;                    /* that showed this phase */
        int64_t first_read_at, watched_us; /* on the bus's clock, as a driver counts */
        int64_t last_read_at;              /* on the board's */
    } tap;
    bool has_patient_taps; /* they never end because the host is quiet */
    uint8_t *queue;        /* SIM_MAX_TAPS long, from the first tap on */
    unsigned queue_first, queue_count;
};

struct sim_latch {
    bool available; /* KeyAvi, and KEY_INT low */
    bool unread;
    uint8_t key, repeat;
    uint8_t held; /* the code of the ordinary key that is down, or 0 */
    int64_t repeats_at;
    int64_t key_read_at;     /* when the host last found a key, or 0 */
    unsigned function_reads; /* since then */

    bool sticky;         /* Key stays set while its key is held */
    bool function_codes; /* function keys also appear in Key */
};

enum {
    SIM_LOG_LENGTH = 64,
    SIM_MAX_VIOLATIONS = 16,
};

/* An I2C message, or a chip-select frame. */
struct sim_access {
    uint8_t bytes[2 * SIM_MAX_CHAIN + 2]; /* more than is ever right, so that too many show */
    uint8_t sent, read;
};

struct sim_record {
    uint64_t writes, bytes_written, reads, keys_reported, flickers;
    int64_t lit_at_us, pressed_at_us; /* the latest of each, in CLOCK_MONOTONIC */
    struct sim_access log[SIM_LOG_LENGTH];
    unsigned log_first, log_count;
    char *violations[SIM_MAX_VIOLATIONS];
    unsigned violation_count;
};

struct sim_frame {
    bool active; /* the chip is selected, and no fault has made it miss part of the frame */
    struct sim_access access;
    int64_t last_edge_at; /* of the select or the clock */
    int64_t deselected_at;

    /* For bit-banged pins. */
    bool idles_high;
    bool may_be_abandoned; /* a pause may have been too long, so the host may stop anywhere */
    unsigned bits;
    uint8_t shifter;
    bool reply_loaded, driving, driven_bit;
    int64_t rose_at;
};

struct sim_slow_line {
    bool host_pulls_low, host_drives_high;
    bool low;         /* as the chip sees it */
    int64_t rises_at; /* on the bus's clock; 0 unless it is rising */
};

struct sim_two_wire {
    uint32_t rise_us;
    struct sim_slow_line clk, dio;
    bool pulls_dio; /* for an acknowledge, or a zero of the reply */
};

struct sim_tm_state {
    uint8_t mode, data_command;
    unsigned faults_at_data_command;
    bool key_was_just_read; /* a read showed a key, and no other command has come since */
};

struct sim_tm1650_state {
    uint8_t control, key_code;
    bool interrupting; /* a press has not been read */
};

struct sim_ht16k33_state {
    bool oscillating, switched_on;
    uint8_t row_15; /* the low bits of the command that makes it a row or INT */

    uint64_t key_ram; /* a bit for each key */
    uint64_t scanned; /* the keys that were down at the last scan */
    bool interrupting;
    int64_t rescan_at; /* on the bus's clock: when held keys return to the key RAM */
};

/* One of a chain. Index 0 is the chip nearest to the host. */
struct sim_max7219_state {
    uint16_t shifter; /* its top bit goes on to the next chip */
    uint8_t decode_mask, intensity, last_scanned;
    bool running, lamp_test;
};

enum sim_key_int_fault {
    SIM_KEY_INT_NORMAL,
    SIM_KEY_INT_STUCK,
    SIM_KEY_INT_MUTE,
    SIM_KEY_INT_UNWIRED,
};

/* A pause that the host is made to take, as if it had been preempted. */
struct sim_stall {
    uint32_t pulses_left; /* of the clock, before it happens; 0 if none is waiting */
    uint32_t duration_us;
};

struct sim_chip {
    const struct sim_model *model;
    struct sim_board *board;
    struct sim_chip *next, *next_on_bus;
    unsigned id;
    char *name;
    void *twin;                 /* what a model with `plain` rules remembers */
    unsigned edge_queue_length; /* of each of its contacts; 0 if it has none */

    struct sim_bus *bus;
    char *device;
    unsigned address;
    struct sim_pin pins[SIM_PIN_COUNT];
    bool three_wire, common_anode;
    unsigned grids;
    unsigned chain; /* 1 unless several MAX7219s are chained */
    uint32_t write_spacing_us;

    bool unplugged, refusing, floating;
    bool stretches_clock; /* for longer than the I2C adapter waits */
    bool swapped;         /* two of its wires, which are these: */
    enum sim_pin_role swapped_pins[2];
    bool sets_unused_key_bits;
    uint32_t timeout_ms;
    struct sim_stall stall;
    unsigned blocked_accesses;
    enum sim_key_int_fault key_int_fault;
    unsigned faults; /* injected so far; what they cause is not counted as a violation */
    uint32_t noise;

    /* On the bus's clock. */
    int64_t reset_fell_at, ready_at, writable_at;

    bool key_int_low;
    int64_t key_int_due; /* on the board's clock */

    struct sim_display display;
    struct sim_keys keys;
    struct sim_latch latch;
    struct sim_frame frame;
    struct sim_two_wire two_wire;
    uint8_t i2c_pointer; /* the register that a read with none of its own starts at */
    struct sim_record record;
    union {
        uint8_t zlg7290_system;
        struct sim_tm_state tm;
        struct sim_tm1650_state tm1650;
        struct sim_ht16k33_state ht16k33;
        struct sim_max7219_state max7219[SIM_MAX_CHAIN];
    } state;
};

_Static_assert(sizeof(struct sim_chip) < 4096, "hundreds of chips should be cheap");

/* What the host does to a pin. */
static inline bool sim_pin_is_low(const struct sim_pin *pin)
{
    return pin->line && pin->line->mode == GPIO_OUTPUT_LOW;
}

static inline bool sim_pin_is_driven(const struct sim_pin *pin)
{
    return sim_pin_is_low(pin) || (pin->line && pin->line->mode == GPIO_OUTPUT_HIGH);
}

static inline bool sim_chip_is_two_wire(const struct sim_chip *chip)
{
    return chip->model->serial && chip->model->serial->two_wire;
}

static inline bool sim_chip_is_running(const struct sim_chip *chip)
{
    return !chip->unplugged && !sim_pin_is_low(&chip->pins[SIM_PIN_RESET]);
}

/* A linear congruential generator: the same noise on every machine. */
static inline uint8_t sim_chip_noise(struct sim_chip *chip)
{
    chip->noise = chip->noise * 1664525U + 1013904223U;
    return (uint8_t)((chip->noise ^ chip->noise << 13) >> 24);
}
