/* Telling what became of one command on each panel. */
#pragma once

#include "client.h"

/*
 * Prints the outcomes, which are the objects of --json. For people, panels that fared alike share a
 * line, and a group's first line names those that show the content, or else took the command.
 */
void print_outcomes(const struct client *client, json_t *outcomes, bool is_content);
