#include "panel/pages.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "ini/names.h"

int page_check_name(const char *name, struct cause *cause)
{
    if (!is_fit_name(name))
        return refuse(cause, "the page name \"%.*s\" is unfit for a topic; " NAME_RULE,
                      utf8_fit(name, 80), name);
    return 0;
}

int page_request_read(struct page_request *request, const json_t *object,
                      const struct panel_layout *panel, struct cause *cause)
{
    struct field duration = field_of(object, "duration"), lifetime = field_of(object, "lifetime");
    if (content_from_json(&request->content, object, panel, cause) < 0 ||
        field_duration(duration, MIN_DURATION, MAX_DURATION, &request->duration, cause) < 0 ||
        field_duration(lifetime, 0, MAX_DURATION, &request->lifetime, cause) < 0)
        return -EINVAL;
    return field_int(field_of(object, "priority"), -MAX_PRIORITY, MAX_PRIORITY, &request->priority,
                     cause);
}

json_t *page_request_json(const struct page_request *request)
{
    json_t *object = content_json(&request->content);
    json_object_set_new(object, "duration", duration_json(request->duration));
    json_object_set_new(object, "priority", json_integer(request->priority));
    if (request->lifetime != DEFAULT_LIFETIME)
        json_object_set_new(object, "lifetime", duration_json(request->lifetime));
    return object;
}

static struct page *append(struct pages *pages, const char *name, enum page_origin origin)
{
    struct page *page = APPEND(pages->list, pages->count);
    *page = (struct page){.name = xstrdup(name), .origin = origin, .request = EMPTY_PAGE};
    return page;
}

int pages_find_place(const struct pages *pages, int priority)
{
    for (unsigned i = 0; i < pages->count; i++)
        if (pages->list[i].holds_place && pages->list[i].request.priority == priority)
            return (int)i;
    return -1;
}

static void pass_place_on(struct pages *pages, unsigned index)
{
    for (unsigned step = 1; step < pages->count; step++) {
        struct page *next = &pages->list[(index + step) % pages->count];
        if (next->request.priority == pages->list[index].request.priority) {
            next->holds_place = true;
            return;
        }
    }
}

static void remove_page(struct pages *pages, unsigned index)
{
    struct page *page = &pages->list[index];
    if (page->holds_place)
        pass_place_on(pages, index);
    free(page->name);
    content_clear(&page->request.content);
    memmove(page, page + 1, (--pages->count - index) * sizeof *page);
    if (pages->current == index) {
        pages->current = index < pages->count ? index : 0;
        pages->current_is_gone = true;
    } else if (pages->current > index) {
        pages->current--;
    }
}

/* A priority has one place, and a page that comes from another does not take it. */
static void set_priority(struct pages *pages, struct page *page, int priority)
{
    if (priority != page->request.priority && pages_find_place(pages, priority) >= 0)
        page->holds_place = false;
    page->request.priority = priority;
}

static void add_configured(struct pages *pages, const struct page_layout *configured,
                           struct instant now)
{
    bool is_followed = configured->source == PAGE_VALUE;
    struct page *page =
        append(pages, configured->name, is_followed ? ORIGIN_FOLLOWED : ORIGIN_FIXED);
    page->request.duration = configured->duration;
    page->request.priority = configured->priority;
    page->lifetime = configured->lifetime;
    page->keeps_turn = configured->keeps_turn;
    page->age = age_starting(now);
    if (!is_followed && *configured->text)
        content_from_page(&page->request.content, configured,
                          &(struct value){.kind = VALUE_TEXT, .text = (char *)configured->text});
}

void pages_init(struct pages *pages, const struct panel_layout *layout, struct instant now)
{
    *pages = (struct pages){.rotate = layout->rotate, .kept_until = LONG_AGO, .turn_start = NEVER};
    append(pages, MAIN_PAGE, ORIGIN_MAIN);
    for (unsigned i = 0; i < layout->page_count; i++)
        add_configured(pages, &layout->pages[i], now);
}

void pages_clear(struct pages *pages)
{
    while (pages->count)
        remove_page(pages, pages->count - 1);
    free(pages->list);
    pages->list = NULL;
}

struct page *pages_find(const struct pages *pages, const char *name)
{
    for (unsigned i = 0; i < pages->count; i++)
        if (strcmp(pages->list[i].name, name) == 0)
            return &pages->list[i];
    return NULL;
}

/* A clock or a countdown stays true without being sent again. */
static int64_t lifetime_of(const struct page *page, const struct panel_layout *layout)
{
    enum content_kind kind = page->request.content.kind;
    if (page->request.lifetime != DEFAULT_LIFETIME)
        return page->request.lifetime;
    bool can_go_stale = kind != CONTENT_CLOCK && kind != CONTENT_COUNTDOWN;
    return page->origin == ORIGIN_MAIN && can_go_stale ? layout->lifetime : 0;
}

/* A page that is only kept in case the clock becomes right gives way to a new one. */
static bool make_room(struct pages *pages)
{
    for (unsigned i = 0; pages->count > MAX_PAGES && i < pages->count; i++)
        if (pages->list[i].origin == ORIGIN_SENT && pages->list[i].is_expired)
            remove_page(pages, i);
    return pages->count <= MAX_PAGES;
}

int pages_set(struct pages *pages, const struct panel_layout *layout, const char *name,
              const struct page_request *request, struct age age, struct cause *cause)
{
    struct page *page = pages_find(pages, name);
    if (page && (page->origin == ORIGIN_FIXED || page->origin == ORIGIN_FOLLOWED))
        return refuse(cause, "page %s is set by the configuration file; use another name", name);
    if (!request->content.kind && (!page || page->origin == ORIGIN_SENT)) {
        if (page)
            remove_page(pages, (unsigned)(page - pages->list));
        return 0;
    }
    if (!page && !make_room(pages))
        return refuse(cause, "the limit is %d pages a panel, besides main; delete one first",
                      MAX_PAGES);
    if (!page)
        page = append(pages, name, ORIGIN_SENT);

    bool was_live = page_is_live(page);
    content_assign(&page->request.content, &request->content, age.since.wall);
    set_priority(pages, page, request->priority);
    page->request.duration = request->duration;
    page->request.lifetime = request->lifetime;
    page->lifetime = lifetime_of(page, layout);
    page->age = age;
    page->is_expired = false;
    return !was_live && page_is_live(page);
}

bool content_fits(const struct content *content, const struct panel_layout *panel)
{
    return panel->digit_count > 0 &&
           (content->kind != CONTENT_RAW ||
            (content->raw.face == panel->face && content->raw.count <= panel_width(panel)));
}

static bool shows_the_same(const struct page_layout *a, const struct page_layout *b)
{
    return a->source == b->source && strcmp(a->text, b->text) == 0;
}

/* Returns the page's counterpart among the new pages, or NULL if it has none. */
static struct page *carry_over(struct pages *pages, const struct panel_layout *layout,
                               const struct page *old, const struct page_layout *old_layout)
{
    struct page *page = pages_find(pages, old->name);
    if (old_layout) {
        if (page && page->origin == ORIGIN_FIXED &&
            shows_the_same(old_layout, &layout->pages[page - pages->list - 1]))
            page->age = old->age;
        return page;
    }
    struct cause left_out;
    if (content_fits(&old->request.content, layout))
        pages_set(pages, layout, old->name, &old->request, old->age, &left_out);
    return pages_find(pages, old->name);
}

void pages_rebind(struct pages *pages, const struct panel_layout *old,
                  const struct panel_layout *layout, struct instant now)
{
    struct pages before = *pages;
    pages_init(pages, layout, now);
    bool keeps_places = before.rotate == pages->rotate;
    for (unsigned i = 0; i < before.count; i++) {
        const struct page *source = &before.list[i];
        bool was_configured = i > 0 && i <= old->page_count;
        struct page *page =
            carry_over(pages, layout, source, was_configured ? &old->pages[i - 1] : NULL);
        if (!page && source->holds_place)
            pass_place_on(&before, i);
        if (!page && i == before.current && i + 1 < before.count) {
            before.current++;
            before.current_is_gone = true;
        }
        if (!page)
            continue;
        page->holds_place = keeps_places && source->holds_place &&
                            pages_find_place(pages, page->request.priority) < 0;
        page->shown = source->shown;
        if (i == before.current) {
            pages->current = (unsigned)(page - pages->list);
            pages->current_is_gone = before.current_is_gone;
            pages->current_was_seen = before.current_was_seen;
            pages->current_took_turns = before.current_took_turns;
            pages->turn_start = before.turn_start;
            pages->kept_until = before.kept_until;
        }
    }
    pages_clear(&before);
}

bool page_is_timed(const struct page *page)
{
    const struct content *content = &page->request.content;
    return (content->kind && page->lifetime > 0) ||
           (content->kind == CONTENT_COUNTDOWN && content->span == SPAN_COUNTDOWN);
}

int64_t page_end(const struct page *page)
{
    if (page->has_stale_value || (content_counts_by_the_clock(&page->request.content) &&
                                  page->age.state == AGE_AWAITS_CLOCK))
        return LONG_AGO;
    if (!page_is_timed(page))
        return NEVER;
    return page->age.state == AGE_KNOWN ? age_end(&page->age, page->lifetime) : LONG_AGO;
}

int64_t pages_expire(struct pages *pages, int64_t now)
{
    int64_t next = NEVER;
    for (unsigned i = pages->count; i--;) {
        struct page *page = &pages->list[i];
        int64_t end = page_end(page);
        page->is_expired = now >= end;
        if (!page->is_expired)
            next = earlier(next, end);
        else if (page->origin == ORIGIN_SENT && page->age.state != AGE_AWAITS_CLOCK)
            remove_page(pages, i);
    }
    return next;
}

bool page_is_live(const struct page *page)
{
    return page->when == WHEN_TRUE && ((page->request.content.kind && !page->is_expired) ||
                                       (page->keeps_turn && page_is_overdue(page)));
}

bool page_is_overdue(const struct page *page)
{
    if (page->origin == ORIGIN_FOLLOWED)
        return page->when != WHEN_FALSE &&
               (page->is_expired || (!page->request.content.kind && !page->sits_out));
    return page->origin != ORIGIN_FIXED && page->is_expired;
}
