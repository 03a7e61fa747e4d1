/* One simulated chip: its model, its wiring, its faults and its state. */
#pragma once

#include "bus.h"
#include "display.h"
#include "ht16k33.h"
#include "keys.h"
#include "latch.h"
#include "line.h"
#include "max7219.h"
#include "model.h"
#include "record.h"
#include "serial.h"
#include "tm1650.h"
#include "tm_commands.h"
#include "two_wire.h"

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

/* On failure, `*result` is still to be freed. */
int sim_chip_new(struct sim_board *board, const char *name, const struct segpanel_config *config,
                 struct sim_chip **result, struct segpanel_error *error);
void sim_chip_free(struct sim_chip *chip);
bool sim_chip_is_two_wire(const struct sim_chip *chip);
bool sim_chip_answers_at(const struct sim_chip *chip, unsigned address);
bool sim_chip_same_address(const struct sim_chip *chip, const struct sim_chip *other);

bool sim_chip_is_running(const struct sim_chip *chip);
/* Returns whether the chip takes part in an access that begins at this time on its bus. */
bool sim_chip_begin_access(struct sim_chip *chip, int64_t at);
/* Brings the keys and KEY_INT up to date. Call it after anything that may have changed them. */
void sim_chip_sync(struct sim_chip *chip);

void sim_chip_power_up(struct sim_chip *chip);
/* Undoes any earlier swap. */
void sim_chip_swap_wires(struct sim_chip *chip, enum sim_pin_role one, enum sim_pin_role other);
void sim_chip_unswap_wires(struct sim_chip *chip);
void sim_chip_scramble(struct sim_chip *chip, uint32_t seed);
/* Call when a fault begins or ends. */
void sim_chip_note_fault(struct sim_chip *chip);
/* The reset command, and the reset pin. */
void sim_chip_reset_display(struct sim_chip *chip);
void sim_chip_reset_pin(struct sim_chip *chip, bool low);

uint8_t sim_chip_noise(struct sim_chip *chip);
