/* Every face. */
#pragma once

#include "text/face.h"

#define FACE_COUNT 3
extern const struct face *const faces[FACE_COUNT];

/* The face with this `raw_name`, or NULL. */
const struct face *face_of_raw(const char *name);
