/* Switches on GPIO lines. Each line has its own queue of edges, and these are merged by time. */
#pragma once

#include "backend.h"
#include "trace.h"

struct contacts;

struct contact_change {
    int64_t at_us;
    uint32_t closed; /* afterwards; bit n is line n. Only after lost edges do several differ */
    uint32_t unsure; /* those that may have moved unseen, as their queue was full */
};

/* Call contacts_close() even if this fails. The first change gives those that start closed. */
int contacts_open(struct backend *backend, const struct segpanel_config *config,
                  struct bus_clock *clock, const struct trace *trace, struct contacts **contacts,
                  struct segpanel_error *error);
void contacts_close(struct contacts *contacts);
/* Readable when a line has new edges. */
int contacts_fd(const struct contacts *contacts);

/* Starts a round of contacts_next(). It ends at `now_us`, when no line had been looked at yet. */
void contacts_begin(struct contacts *contacts, int64_t now_us);
/* Returns 1 and the oldest change of this round, or 0 if there is no more. */
int contacts_next(struct contacts *contacts, struct contact_change *change,
                  struct segpanel_error *error);
/* Whether edges were read that belong to the next round. The descriptor does not tell of them. */
bool contacts_hold_edges(const struct contacts *contacts);
