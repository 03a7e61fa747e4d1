/* From a topic and a payload to a checked command. */
#pragma once

#include "base/cause.h"
#include "config/layout.h"

struct command;

/* All but COMMAND_CHANGE are actions, which must not be replayed from a retained message. */
enum command_kind {
    COMMAND_CHANGE, /* a page, settings, both, or a value */
    COMMAND_ADJUST,
    COMMAND_NOTIFY,
    COMMAND_TURN,
    COMMAND_SHIFT,
    COMMAND_TEST,
    COMMAND_RESET,
    /* These two leave the panel's content alone, and are not decoded. */
    COMMAND_PING,
    COMMAND_SIMULATE,
};

/* An unknown path counts as COMMAND_CHANGE, and command_decode() refuses it. */
enum command_kind command_kind_of(const char *path);
/* Whether the path sets one page and nothing else, so that an empty payload clears that page. */
bool command_sets_a_page(const char *path);

/*
 * `path` is the topic between the panel and "set": "display", "led/alarm", or "" for PANEL/set.
 * Returns NULL with a cause. The payload need not end in NUL.
 */
struct command *command_decode(const struct panel_layout *panel, const char *path,
                               const char *payload, size_t length, struct cause *cause);
/* What command_decode() would refuse whatever the payload. */
int command_check_path(const struct panel_layout *panel, const char *path, struct cause *cause);
void command_free(struct command *command);
/* A COMMAND_CHANGE is an action too if it toggles, steps, pulses, or asks something of a device. */
bool command_is_action(const struct command *command);
/* It then sets off no value's `change`. */
void command_silence(struct command *command);
/* Whether a valid command is surely not what its sender meant; if so, it sets the advice. */
bool command_needs_advice(const struct command *command, struct cause *advice);

/* The first levels of the paths that this panel takes, by index. Returns NULL past the last. */
const char *command_ability(const struct panel_layout *panel, unsigned index);
