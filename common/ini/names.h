/* The names that people give things. They keep their case, but are looked up in any case. */
#pragma once

#include <jansson.h>
#include <stdbool.h>

#define NAME_RULE "use 1 to 64 letters, digits, '_' or '-'"

/* Whether it can be a level of a topic and part of a Home Assistant id. */
bool is_fit_name(const char *name);
/* The first label of a host name, made fit and unreserved. The caller frees it. */
char *node_name_from_host(const char *host);

/* A table is a JSON object from names to numbers, or NULL. */
void name_table_add(json_t **table, const char *name, unsigned number);
/* Returns -1 if it lacks the name. */
int name_table_find(json_t *table, const char *name);
