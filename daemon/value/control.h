/* Commands to a value that people change, and what then falls due. The time is passed in. */
#pragma once

#include "value/store.h"

enum control_verb {
    VERB_SET,
    VERB_UP,
    VERB_DOWN,
    VERB_RESET,
    VERB_START,
    VERB_STOP,
    VERB_TOGGLE,
};

struct control_request {
    const struct value_layout *value;
    enum control_verb verb;
    double amount;
    bool is_silent; /* the value's `change` does not run */
};

/* An option that is spelt like a verb is that option, unless `prefers_verbs`. */
int control_read(struct control_request *request, const struct value_layout *value,
                 const char *text, bool prefers_verbs, struct cause *cause);
/* The store must be settled, and is left so. */
int control_apply(struct value_store *store, const struct control_request *request,
                  struct instant now, struct cause *cause);

enum control_event {
    EVENT_NONE,
    EVENT_CHANGE,
    EVENT_DONE,
    EVENT_UNCONFIRMED, /* the device has not reported what was wanted */
};

/* Takes the next thing that is due in a settled store. With none, lowers `*due` to the next. */
enum control_event control_take_event(struct value_store *store, const struct value_layout *value,
                                      struct instant now, int64_t *due);
/* The wall clock may have stepped, which moves no timer but changes the time at which it ends. */
void control_notice_clock(struct value_store *store, const struct value_layout *value,
                          struct instant now);
