/* A panel's pages and their lifetimes. rotation.h says whose turn it is. */
#pragma once

#include "panel/content.h"
#include "value/age.h"

#define MAIN_PAGE "main"
#define PAGE_FIELDS CONTENT_FIELDS ", duration, priority, lifetime"
/* The panel's own `lifetime` for the page `main`, and for ever on any other. */
#define DEFAULT_LIFETIME (-1)

struct page_request {
    struct content content;
    int64_t duration;
    int64_t lifetime; /* 0 for ever */
    int priority;
};

#define EMPTY_PAGE                                                                                 \
    ((struct page_request){.duration = DEFAULT_DURATION, .lifetime = DEFAULT_LIFETIME})

int page_check_name(const char *name, struct cause *cause);
/* Adds those of PAGE_FIELDS that `object` has to an EMPTY_PAGE. */
int page_request_read(struct page_request *request, const json_t *object,
                      const struct panel_layout *panel, struct cause *cause);
json_t *page_request_json(const struct page_request *request);

enum page_origin {
    ORIGIN_MAIN,
    ORIGIN_FIXED,    /* a text or clock in the configuration */
    ORIGIN_FOLLOWED, /* a value in the configuration */
    ORIGIN_SENT,
};

enum page_condition {
    WHEN_TRUE, /* or it has none */
    WHEN_FALSE,
    WHEN_MISSING,
};

struct page {
    char *name;
    enum page_origin origin;
    struct page_request request;
    struct age age;
    int64_t lifetime; /* the one that applies; 0 for ever */
    bool is_expired;  /* as of pages_expire(); the content stays */

    /* These follow the values, by pages_take_values(). */
    unsigned version; /* of the value that the content was made from */
    bool has_stale_value;
    bool sits_out;   /* the file says to show nothing for its value */
    bool keeps_turn; /* with dashes, while it is overdue */
    enum page_condition when;

    bool holds_place; /* the pages of its priority go on from here */
    int64_t shown;    /* how much of an interrupted turn it has had */
};

/* `main`, then the configured pages in the layout's order, then the others, oldest first. */
struct pages {
    struct page *list;
    unsigned count;

    bool rotate; /* the panel's setting */
    unsigned current;
    bool current_is_gone; /* `current` is only where the search for the next page starts */
    bool current_was_seen;
    bool current_took_turns; /* with another page, when it was last shown */
    int64_t kept_until;      /* its turn does not end before, as someone is adjusting it */
    int64_t turn_start;      /* after its label; NEVER while the current page is not on the panel */
};

void pages_init(struct pages *pages, const struct panel_layout *layout, struct instant now);
void pages_clear(struct pages *pages);
/* Moves from `old` to a reloaded layout. Pages with a value are left empty. */
void pages_rebind(struct pages *pages, const struct panel_layout *old,
                  const struct panel_layout *layout, struct instant now);

/* Returns NULL if there is none. */
struct page *pages_find(const struct pages *pages, const char *name);
/*
 * Adds, replaces or, if the content is empty, deletes a page that is not configured. Returns 1 if
 * the page had nothing to show before and has now, else 0 or an error.
 */
int pages_set(struct pages *pages, const struct panel_layout *layout, const char *name,
              const struct page_request *request, struct age age, struct cause *cause);

/* Marks what is past its lifetime, and deletes sent pages. Returns when that is next due. */
int64_t pages_expire(struct pages *pages, int64_t now);
/* When it expires, or NEVER. */
int64_t page_end(const struct page *page);

/* Whether what it shows depends on its age. */
bool page_is_timed(const struct page *page);
/* Whether it has something to show. */
bool page_is_live(const struct page *page);
/* Whether it should have a value and has none. */
bool page_is_overdue(const struct page *page);
/* Whether the panel can show the content at all. */
bool content_fits(const struct content *content, const struct panel_layout *panel);

/* The index of the page that holds the place of a priority, or -1. */
int pages_find_place(const struct pages *pages, int priority);
