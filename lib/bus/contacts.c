#include "contacts.h"

#include "advice.h"
#include "bits.h"

#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <unistd.h>

struct contact {
    struct gpio_line *line;
    char *name;
    struct gpio_edge edges[EDGES_PER_READ];
    unsigned next, count; /* of `edges` */
    bool is_drained;      /* in this round */
};

struct contacts {
    const struct trace *trace;
    int epoll_fd;
    bool closes_high;
    uint32_t closed, unsure;
    bool has_started;
    int64_t opened_at_us, round_ends_at_us;
    unsigned count;
    struct contact each[];
};

static int refuse_watch(struct segpanel_error *error)
{
    int code = -errno;
    return error_set(error, code, "cannot wait for GPIO lines: %s; %s", strerror(-code),
                     advice_for_code(code));
}

static int add_line(struct contacts *contacts, struct backend *backend, const char *name,
                    struct segpanel_error *error)
{
    struct contact *contact = &contacts->each[contacts->count++];
    contact->name = strdup(name);
    if (!contact->name)
        return error_no_memory(error);
    enum gpio_mode mode = contacts->closes_high ? GPIO_CONTACT_PULLED_DOWN : GPIO_CONTACT_PULLED_UP;
    int result = backend->open_gpio(backend, name, mode, &contact->line, error);
    if (result < 0)
        return result;
    struct epoll_event wanted = {.events = EPOLLIN};
    if (epoll_ctl(contacts->epoll_fd, EPOLL_CTL_ADD, contact->line->edge_fd, &wanted) < 0)
        return refuse_watch(error);
    return 0;
}

static int read_levels(const struct contacts *contacts, uint32_t *closed,
                       struct segpanel_error *error)
{
    *closed = 0;
    for (unsigned i = 0; i < contacts->count; i++) {
        int level = contacts->each[i].line->get(contacts->each[i].line, error);
        if (level < 0)
            return level;
        if (level == contacts->closes_high)
            *closed |= BIT(i);
    }
    return 0;
}

int contacts_open(struct backend *backend, const struct segpanel_config *config,
                  struct bus_clock *clock, const struct trace *trace, struct contacts **contacts,
                  struct segpanel_error *error)
{
    unsigned count = segpanel_config_key_count(config);
    struct contacts *opened = *contacts =
        calloc(1, sizeof *opened + count * sizeof opened->each[0]);
    if (!opened)
        return error_no_memory(error);
    opened->trace = trace;
    opened->closes_high = config->active == SEGPANEL_ACTIVE_HIGH;
    opened->epoll_fd = epoll_create1(EPOLL_CLOEXEC);
    int result = opened->epoll_fd < 0 ? refuse_watch(error) : 0;
    for (unsigned i = 0; i < count && result >= 0; i++)
        result = add_line(opened, backend, config->lines[i], error);
    opened->opened_at_us = clock->now_us(clock);
    return result < 0 ? result : read_levels(opened, &opened->closed, error);
}

void contacts_close(struct contacts *contacts)
{
    if (!contacts)
        return;
    if (contacts->epoll_fd >= 0)
        close(contacts->epoll_fd);
    for (unsigned i = 0; i < contacts->count; i++) {
        if (contacts->each[i].line)
            contacts->each[i].line->close(contacts->each[i].line);
        free(contacts->each[i].name);
    }
    free(contacts);
}

int contacts_fd(const struct contacts *contacts)
{
    return contacts->epoll_fd;
}

void contacts_begin(struct contacts *contacts, int64_t now_us)
{
    contacts->round_ends_at_us = now_us;
    for (unsigned i = 0; i < contacts->count; i++)
        contacts->each[i].is_drained = false;
}

static bool holds_edges(const struct contact *contact)
{
    return contact->next < contact->count;
}

bool contacts_hold_edges(const struct contacts *contacts)
{
    for (unsigned i = 0; i < contacts->count; i++)
        if (holds_edges(&contacts->each[i]))
            return true;
    return false;
}

static int refill(struct contact *contact, struct segpanel_error *error)
{
    if (holds_edges(contact) || contact->is_drained)
        return 0;
    int count = contact->line->read_edges(contact->line, contact->edges, error);
    if (count < 0)
        return count;
    contact->next = 0;
    contact->count = (unsigned)count;
    contact->is_drained = count < EDGES_PER_READ;
    return 0;
}

/* A later edge must wait: a line that was drained before it came may since have had an earlier. */
static int find_oldest(struct contacts *contacts, struct contact **oldest,
                       struct segpanel_error *error)
{
    int64_t before_us = contacts->round_ends_at_us + 1;
    *oldest = NULL;
    for (struct contact *contact = contacts->each; contact < &contacts->each[contacts->count];
         contact++) {
        int result = refill(contact, error);
        if (result < 0)
            return result;
        if (!holds_edges(contact))
            continue;
        if (contact->edges[contact->next].follows_gap)
            contacts->unsure |= BIT(contact - contacts->each);
        if (contact->edges[contact->next].at_us < before_us) {
            before_us = contact->edges[contact->next].at_us;
            *oldest = contact;
        }
    }
    return 0;
}

static void trace_levels(const struct contacts *contacts, const char *text, uint32_t lines)
{
    for (; contacts->trace->function && lines; lines &= lines - 1) {
        unsigned i = lowest_bit(lines);
        bool is_closed = contacts->closed & BIT(i);
        char reply[96];
        snprintf(reply, sizeof reply, "%s %s", contacts->each[i].name,
                 is_closed == contacts->closes_high ? "high" : "low");
        trace_report_words(contacts->trace, text, reply, 0);
    }
}

static void take_edge(struct contacts *contacts, struct contact *contact,
                      struct contact_change *change)
{
    struct gpio_edge edge = contact->edges[contact->next++];
    uint32_t bit = BIT(contact - contacts->each);
    contacts->closed =
        edge.high == contacts->closes_high ? contacts->closed | bit : contacts->closed & ~bit;
    contacts->unsure = edge.may_precede_gap ? contacts->unsure | bit : contacts->unsure & ~bit;
    *change = (struct contact_change){edge.at_us, contacts->closed, contacts->unsure};
    trace_levels(contacts, "edge", bit);
}

/* Edges get lost, so the levels have the last word, unless new edges already explain them. */
static int correct_by_levels(struct contacts *contacts, struct contact_change *change,
                             struct segpanel_error *error)
{
    if (contacts_hold_edges(contacts))
        return 0;
    uint32_t closed;
    int result = read_levels(contacts, &closed, error);
    if (result < 0)
        return result;
    uint32_t differing = closed ^ contacts->closed;
    if (!(differing | contacts->unsure) ||
        poll(&(struct pollfd){.fd = contacts->epoll_fd, .events = POLLIN}, 1, 0) != 0)
        return 0;
    contacts->closed = closed;
    contacts->unsure = 0;
    *change = (struct contact_change){contacts->round_ends_at_us, closed, 0};
    trace_levels(contacts, "level", differing);
    return 1;
}

int contacts_next(struct contacts *contacts, struct contact_change *change,
                  struct segpanel_error *error)
{
    if (!contacts->has_started) {
        contacts->has_started = true;
        *change = (struct contact_change){contacts->opened_at_us, contacts->closed, 0};
        trace_levels(contacts, "level", BIT(contacts->count) - 1);
        return 1;
    }
    struct contact *oldest;
    uint32_t was_unsure = contacts->unsure;
    int result = find_oldest(contacts, &oldest, error);
    if (result < 0)
        return result;
    if (contacts->unsure != was_unsure) { /* a gap began, at a time that nobody knows */
        *change = (struct contact_change){0, contacts->closed, contacts->unsure};
        return 1;
    }
    if (!oldest)
        return correct_by_levels(contacts, change, error);
    take_edge(contacts, oldest, change);
    return 1;
}
