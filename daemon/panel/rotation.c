#include "panel/rotation.h"

#include <limits.h>
#include <string.h>
#include <sys/param.h>

#include "base/utf8.h"

/* A shorter rest of a turn would only flicker. */
#define SHORTEST_REST (250 * MILLISECOND)

int rotation_top_priority(const struct pages *pages)
{
    int top = INT_MIN;
    for (unsigned i = 0; i < pages->count; i++)
        if (page_is_live(&pages->list[i]) && pages->list[i].request.priority > top)
            top = pages->list[i].request.priority;
    return top;
}

static bool takes_turns(const struct page *page, int top)
{
    return page_is_live(page) && page->request.priority == top;
}

/* With nothing to show, dashes say that a value is awaited; else the empty `main` is dark. */
static unsigned find_stand_in(const struct pages *pages)
{
    for (unsigned i = 0; i < pages->count; i++)
        if (page_is_overdue(&pages->list[i]))
            return i;
    return 0;
}

/* `step` is 1 to search forwards, or count - 1 to search backwards. */
static unsigned search(const struct pages *pages, unsigned start, unsigned step)
{
    int top = rotation_top_priority(pages);
    for (unsigned i = 0; i < pages->count; i++) {
        unsigned index = (start + i * step) % pages->count;
        if (takes_turns(&pages->list[index], top))
            return index;
    }
    return find_stand_in(pages);
}

static unsigned find_next(const struct pages *pages)
{
    return search(pages, pages->current + 1, 1);
}

static void begin_turn(struct pages *pages, unsigned index)
{
    pages->current = index;
    pages->current_is_gone = pages->current_was_seen = false;
    pages->turn_start = NEVER;
    pages->kept_until = LONG_AGO;
}

/* Returns the index of the page that held the place, or `otherwise`. */
static unsigned take_place(struct pages *pages, int priority, unsigned otherwise)
{
    int place = pages_find_place(pages, priority);
    if (place < 0)
        return otherwise;
    pages->list[place].holds_place = false;
    return (unsigned)place;
}

void rotation_pause(struct pages *pages, int64_t now)
{
    struct page *page = &pages->list[pages->current];
    if (pages->turn_start != NEVER)
        page->shown = pages->current_took_turns ? page->shown + MAX(now - pages->turn_start, 0) : 0;
    pages->turn_start = NEVER;
}

static void interrupt(struct pages *pages, int64_t now)
{
    struct page *page = &pages->list[pages->current];
    bool has_place = pages_find_place(pages, page->request.priority) >= 0;
    if (!pages->current_is_gone)
        rotation_pause(pages, now);
    if (!has_place && pages->current_was_seen)
        page->holds_place = true;
    if (!page->holds_place)
        page->shown = 0;
}

static unsigned choose_in_rotation(struct pages *pages, int top, int64_t now)
{
    struct page *page = &pages->list[pages->current];
    if (!pages->current_is_gone && takes_turns(page, top))
        return pages->current;
    if (page_is_live(page) && page->request.priority < top)
        interrupt(pages, now);
    else if (!page->holds_place)
        page->shown = 0;
    return search(pages, take_place(pages, top, pages->current), 1);
}

/* While the chosen page has nothing to show, another stands in for it. */
static unsigned choose_without_rotation(struct pages *pages, int top)
{
    int place = pages_find_place(pages, top);
    if (place >= 0 && takes_turns(&pages->list[place], top))
        return (unsigned)place;
    bool stays = place < 0 || takes_turns(&pages->list[pages->current], top);
    unsigned index = search(pages, stays ? pages->current : (unsigned)place, 1);
    if (place < 0 && page_is_live(&pages->list[index]))
        pages->list[index].holds_place = true;
    return index;
}

const struct page *rotation_current(struct pages *pages, int64_t now)
{
    int top = rotation_top_priority(pages);
    unsigned index =
        pages->rotate ? choose_in_rotation(pages, top, now) : choose_without_rotation(pages, top);
    if (index != pages->current || pages->current_is_gone)
        begin_turn(pages, index);
    return &pages->list[index];
}

int64_t rotation_show(struct pages *pages, int64_t label_time, int64_t reading_time, int64_t now)
{
    struct page *page = &pages->list[pages->current];
    pages->current_was_seen = true;
    pages->current_took_turns = pages->rotate && find_next(pages) != pages->current;
    bool is_spent = pages->current_took_turns && page->shown &&
                    MAX(page->request.duration, reading_time) - page->shown < SHORTEST_REST;
    pages->turn_start = earlier(pages->turn_start, now + (is_spent ? 0 : label_time));
    if (!pages->current_took_turns)
        return NEVER;
    /* A scroll starts from its beginning again, so it needs all of its time. */
    int64_t rest = is_spent ? 0 : MAX(page->request.duration - page->shown, reading_time);
    return later(pages->turn_start + rest, pages->kept_until);
}

void rotation_keep(struct pages *pages, int64_t now, int64_t until)
{
    pages->turn_start = earlier(pages->turn_start, now);
    pages->kept_until = until;
}

void rotation_end_turn(struct pages *pages)
{
    pages->list[pages->current].shown = 0;
    unsigned next = find_next(pages);
    unsigned resumed = search(pages, take_place(pages, rotation_top_priority(pages), next), 1);
    begin_turn(pages, resumed == pages->current ? next : resumed);
}

void rotation_welcome(struct pages *pages, const struct page *page, int64_t now)
{
    unsigned index = (unsigned)(page - pages->list);
    if (!pages->rotate) {
        rotation_current(pages, now);
    } else if (takes_turns(page, rotation_top_priority(pages)) && now >= pages->kept_until) {
        if (index != pages->current && page_is_live(&pages->list[pages->current]))
            interrupt(pages, now);
        pages->list[index].shown = 0;
        begin_turn(pages, index);
    }
}

static int refuse_name(const struct pages *pages, const char *name, struct cause *cause)
{
    int result = refuse(cause, "the panel has no page \"%.*s\"; turn takes next, previous",
                        utf8_fit(name, MAX_NAME_LENGTH), name);
    for (unsigned i = 0; i < pages->count; i++)
        cause_add(cause, ", %s", pages->list[i].name);
    return result;
}

/* Returns the page's index. A page may be called "Next", but "next" is always the word. */
static int find_destination(const struct pages *pages, const char *where, struct cause *cause)
{
    bool is_plain_word = strcmp(where, "next") == 0 || strcmp(where, "previous") == 0;
    const struct page *page = is_plain_word ? NULL : pages_find(pages, where);
    if (!page && text_is_word(where, "next"))
        return (int)find_next(pages);
    if (!page && text_is_word(where, "previous"))
        return (int)search(pages, pages->current + pages->count - 1, pages->count - 1);
    if (!page)
        return refuse_name(pages, where, cause);
    if (!page_is_live(page))
        return refuse(cause, "page %s has nothing to show", page->name);
    if (!takes_turns(page, rotation_top_priority(pages)))
        return refuse(cause, "page %s is hidden by page %s, which has a higher priority",
                      page->name, pages->list[pages->current].name);
    return (int)(page - pages->list);
}

int rotation_turn(struct pages *pages, const char *where, int64_t now, struct cause *cause)
{
    rotation_current(pages, now);
    int index = find_destination(pages, where, cause);
    if (index < 0)
        return index;
    struct page *page = &pages->list[index];
    if (!page_is_live(page))
        return 0;
    pages->list[take_place(pages, page->request.priority, pages->current)].shown = 0;
    pages->list[pages->current].shown = page->shown = 0;
    page->holds_place = !pages->rotate;
    begin_turn(pages, (unsigned)index);
    return 0;
}
