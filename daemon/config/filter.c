#include "config/filter.h"

#include <string.h>

#include "base/memory.h"
#include "protocol/topics.h"

bool filter_is_valid(const char *filter)
{
    for (const char *at = filter; (at = strpbrk(at, "+#")); at++) {
        bool ends_level = !at[1] || (*at == '+' && at[1] == '/');
        if (!ends_level || (at > filter && at[-1] != '/'))
            return false;
    }
    return *filter;
}

static bool is_same_level(const char *a, const char *b)
{
    size_t length = strcspn(a, "/");
    return length == strcspn(b, "/") && memcmp(a, b, length) == 0;
}

/* NULL after the last. */
static const char *next_level(const char *level)
{
    const char *slash = strchr(level, '/');
    return slash ? slash + 1 : NULL;
}

/* "a/#" also matches "a". */
static bool is_rest(const char *level)
{
    return level && *level == '#';
}

bool filters_overlap(const char *a, const char *b)
{
    /* A leading wildcard does not match a broker's own topics, such as $SYS. */
    if ((*a == '$') != (*b == '$'))
        return false;
    for (; !is_rest(a) && !is_rest(b); a = next_level(a), b = next_level(b)) {
        if (!a || !b)
            return a == b;
        if (*a != '+' && *b != '+' && !is_same_level(a, b))
            return false;
    }
    return true;
}

char *filters_join(const char *a, const char *b)
{
    char *joined = xcalloc(strlen(a) + strlen(b) + 2, 1), *end = joined;
    for (bool is_first = true; a || b; is_first = false, a = next_level(a), b = next_level(b)) {
        if (!is_first)
            *end++ = '/';
        if (!a || !b || is_rest(a) || is_rest(b)) {
            *end = '#';
            break;
        }
        end = is_same_level(a, b) ? mempcpy(end, a, strcspn(a, "/")) : stpcpy(end, "+");
    }
    return joined;
}

const char *topic_below_owner(const struct layout *layout, const char *topic, const char *owner)
{
    const char *rest = topic_below(topic, layout->broker.prefix);
    return !rest ? NULL : owner ? topic_below(rest, owner) : next_level(rest);
}

bool topic_is_panel_leaf(const struct layout *layout, const char *topic, const char *owner,
                         const char *leaf)
{
    const char *panel = topic_below_owner(layout, topic, owner);
    const char *rest = panel ? next_level(panel) : NULL;
    return rest && strcmp(rest, leaf) == 0;
}

bool topic_is_command(const struct layout *layout, const char *topic)
{
    const char *rest = topic_below_owner(layout, topic, layout->node);
    rest = rest ? rest : topic_below_owner(layout, topic, GROUP_LEVEL);
    const char *last = rest ? strrchr(rest, '/') : NULL;
    return last && strcmp(last, "/set") == 0;
}
