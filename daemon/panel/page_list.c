#include "panel/page_list.h"

#include <stdlib.h>

#include "base/memory.h"
#include "panel/internal.h"
#include "panel/rotation.h"

/* NULL if it takes turns. A condition that fails only for want of the page's value is not blamed.
 */
static const char *why_skipped(const struct page *page, int top_priority)
{
    if (page_is_live(page))
        return page->request.priority < top_priority ? "priority" : NULL;
    if (page->when == WHEN_FALSE)
        return "condition";
    if (!page->request.content.kind)
        return page_is_overdue(page) ? "missing" : "empty";
    return page->is_expired ? "expired" : "condition";
}

static json_t *page_json(const struct page *page, int top_priority)
{
    static const struct content no_value = {.kind = CONTENT_MISSING};
    bool is_sent = page->origin == ORIGIN_MAIN || page->origin == ORIGIN_SENT;
    char *words = content_words(page_is_overdue(page) ? &no_value : &page->request.content);
    json_t *json = json_pack("{s:s, s:s, s:s, s:i, s:s?}", "name", page->name, "origin",
                             is_sent ? "sent" : "configured", "showing", words, "priority",
                             page->request.priority, "skipped", why_skipped(page, top_priority));
    free(words);
    return allocated(json);
}

json_t *page_list_json(const struct panel *panel)
{
    int top_priority = rotation_top_priority(&panel->pages);
    json_t *list = allocated(json_array());
    for (unsigned i = 0; i < panel->pages.count; i++)
        json_array_append_new(list, page_json(&panel->pages.list[i], top_priority));
    return list;
}
