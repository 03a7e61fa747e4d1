/* The limits that the configuration file and the topics promise. */
#pragma once

#include "base/instant.h"

#define MAX_CHIPS 256
#define MAX_PANELS 256
#define MAX_PANEL_DIGITS 64
#define MAX_PANEL_LEDS 256
#define MAX_PAGES 32 /* besides `main` */
#define MAX_NAMED_VALUES 256
#define MAX_RULES 256
#define MAX_ACTIONS 16 /* for one event */
/* It can still take a step of 0.01, with the 14 digits that a result keeps. */
#define LARGEST_HELD_NUMBER 1e11
#define MAX_NAME_LENGTH 64
#define MAX_TEXT_LENGTH 255 /* characters */
#define MAX_CODE_LENGTH 32
#define MAX_PAYLOAD 4096 /* bytes of a command */
#define MAX_FOLLOWED_PAYLOAD 262144
#define MAX_FOLLOWED_FILE 65536
#define MAX_KEPT_JSON 65536 /* bytes of a list or an object that an expression reads as x */
/* A wildcard can bring topics of 64 KiB, which would swell state.json beyond what is read. */
#define LONGEST_SAVED_TOPIC 255

/* A page has the same bounds in the file as on a topic. */
#define MAX_DECIMALS 9
#define MAX_PRIORITY 1000
#define MIN_DURATION (50 * MILLISECOND)
#define DEFAULT_DURATION (5 * SECOND)
#define MAX_DURATION (SECOND * 365 * 24 * 3600)
