/* What --doctor learns from /proc, /sys and the user database. It opens no device. */
#pragma once

#include "config/layout.h"
#include "doctor/findings.h"

void machine_describe(struct findings *findings);
/* Names an I2C chip's adapter and speed, and checks that they suit the chip. */
void machine_check_adapter(struct findings *findings, const struct chip_layout *chip);
/* Root may open anything, so as root this checks that the service's own user may too. */
void machine_check_service_access(struct findings *findings, const struct chip_layout *chip);
