/* A line that is added at the end of a file lands in whichever section is last. */
#pragma once

#include "ini/document.h"

/* If the unknown key belongs in another kind of section, refuses it by naming that section. */
void refuse_if_misplaced(const struct setting *setting);
