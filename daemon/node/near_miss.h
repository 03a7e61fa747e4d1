/* Topics that are nearly one of the node's commands. Unheard, such a mistake would get no answer.
 */
#pragma once

#include <jansson.h>

#include "base/cause.h"
#include "config/layout.h"

/*
 * The filters for them, as the keys of a new object whose values are false. None matches what the
 * daemon publishes. `with_other_cases` adds the node's name in other cases, where a broker's ACL
 * may not let it listen.
 */
json_t *near_miss_filters(const struct layout *layout, bool with_other_cases);
/* Says what is wrong with a topic that matches one. Returns its panel's name; the caller frees it.
 */
char *near_miss_explain(const struct layout *layout, const char *topic, struct cause *cause);
