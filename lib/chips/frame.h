#pragma once

#include <segpanel.h>

/* After a failure or a command: nothing that the chip holds is known, so all is written again. */
void chip_forget_cells(struct segpanel_chip *chip);
