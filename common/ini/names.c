#include "ini/names.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "protocol/limits.h"

static const char name_characters[] =
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-";

bool is_fit_name(const char *name)
{
    size_t length = strspn(name, name_characters);
    return length > 0 && length <= MAX_NAME_LENGTH && !name[length];
}

char *node_name_from_host(const char *host)
{
    char name[MAX_NAME_LENGTH + 1] = "";
    for (size_t i = 0; i < MAX_NAME_LENGTH && host[i] && host[i] != '.'; i++)
        name[i] = strchr(name_characters, host[i]) ? host[i] : '-';
    if (strcmp(name, "group") == 0)
        return xstrdup("group-node");
    return xstrdup(*name ? name : "localhost");
}

static char *lower_case(const char *name)
{
    char *lower = allocated(strdup(name));
    for (char *at = lower; *at; at++)
        *at = tolower((unsigned char)*at);
    return lower;
}

void name_table_add(json_t **table, const char *name, unsigned number)
{
    if (!*table)
        *table = allocated(json_object());
    char *key = lower_case(name);
    json_object_set_new_nocheck(*table, key, allocated(json_integer(number)));
    free(key);
}

int name_table_find(json_t *table, const char *name)
{
    char *key = lower_case(name);
    const json_t *found = json_object_get(table, key);
    free(key);
    return found ? (int)json_integer_value(found) : -1;
}
