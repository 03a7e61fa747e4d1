/* What happens to a simulated chip as a whole: power, reset, faults and KEY_INT. */
#pragma once

#include "state.h"

bool sim_chip_answers_at(const struct sim_chip *chip, unsigned address);
bool sim_chip_same_address(const struct sim_chip *chip, const struct sim_chip *other);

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
