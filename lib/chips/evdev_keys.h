/* The keys of an input device that have an index. The kernel knows more than one byte can count. */
#pragma once

#define EVDEV_USUAL_KEYS 52
#define EVDEV_MAX_KEYS 256

/* Returns NULL past the last. */
const char *evdev_key_name(unsigned key);
/* The index of a KEY_ or BTN_ code, or -1. */
int evdev_key_of_code(unsigned code);
