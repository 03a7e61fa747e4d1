/* Puts the values in an order in which each follows all that it reads, and notes who reads whom. */
#include <stdlib.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "config/builder.h"

enum mark {
    UNSEEN,
    ON_PATH,
    PLACED,
};

/* Its arrays go by the values' indexes in the order of the file. */
struct sorting {
    struct document *document;
    enum mark *marks;
    const struct value_layout **reading; /* for those on the path: the next one */
    struct value_layout **sorted;
    unsigned count;
};

static unsigned count_references(const struct value_layout *value)
{
    return value->expression ? value->expression->reference_count : 0;
}

static void refuse_cycle(const struct sorting *sorting, const struct value_layout *first)
{
    struct cause cycle;
    refuse(&cycle, "%s", first->name);
    const struct value_layout *value = first;
    do {
        cause_add(&cycle, value == first ? " reads %s" : ", which reads %s",
                  sorting->reading[value->index]->name);
        value = sorting->reading[value->index];
    } while (value != first);
    refuse_line(sorting->document, first->line, "a value cannot rest on itself; %s: %s",
                first->origin ? "write x for what came" : "take one name out of this cycle",
                cycle.text);
}

/* NOLINTNEXTLINE(misc-no-recursion): a path has each named value once at most. */
static void place(struct sorting *sorting, struct value_layout *value)
{
    if (sorting->marks[value->index] == ON_PATH)
        refuse_cycle(sorting, value);
    if (sorting->marks[value->index] != UNSEEN)
        return;
    sorting->marks[value->index] = ON_PATH;
    for (unsigned i = 0; i < count_references(value); i++) {
        struct value_layout *read = value->expression->references[i].value;
        sorting->reading[value->index] = read;
        if (read) {
            place(sorting, read);
            *APPEND(read->readers, read->reader_count) = value;
        }
    }
    sorting->marks[value->index] = PLACED;
    sorting->sorted[sorting->count++] = value;
}

/* `value = bus` shows that value as it is: with its unit, its zeros and its format. */
static void find_original(struct value_layout *value)
{
    if (count_references(value) != 1 || value->use > USE_LED || value->map.count ||
        value->is_scaled || value->format != FORMAT_PLAIN)
        return;
    const struct reference *only = value->expression->references;
    if (only->value && same_text(only->name, value->expression->text)) {
        value->original = only->value;
        value->format = only->value->format;
    }
}

/* A page of `room + offset` is no place to adjust the offset. */
static void find_adjusted(struct value_layout *value)
{
    const struct value_layout *only =
        count_references(value) == 1 ? value->expression->references->value : NULL;
    value->adjusted = value->control ? value : only ? only->adjusted : NULL;
}

static void find_need_of_age(struct value_layout *value)
{
    /* An expression may give a time of day, which means the one next after its age. */
    bool counts = value->format == FORMAT_UNTIL || value->format == FORMAT_SINCE;
    value->needs_age = value->lifetime > 0 || (counts && value->expression && !value->original);
    for (unsigned i = 0; i < value->reader_count; i++) {
        const struct value_layout *reader = value->readers[i];
        value->needs_age |= reader->needs_age || reader->expression->asks_an_age;
    }
}

void link_values(struct builder *builder)
{
    struct layout *layout = builder->layout;
    unsigned count = layout->value_count;
    struct sorting sorting = {builder->document, xcalloc(count, sizeof *sorting.marks),
                              xcalloc(count, sizeof *sorting.reading),
                              xcalloc(count, sizeof *sorting.sorted), 0};
    for (unsigned i = 0; i < count; i++)
        place(&sorting, layout->values[i]);
    free(sorting.marks);
    free(sorting.reading);
    free(layout->values);
    layout->values = sorting.sorted;
    for (unsigned i = 0; i < count; i++) {
        struct value_layout *value = layout->values[i];
        value->index = i;
        if (value->owner == SECTION_VALUE)
            name_table_add(&layout->value_names, value->name, i);
        find_original(value);
        find_adjusted(value);
    }
    for (unsigned i = count; i-- > 0;)
        find_need_of_age(layout->values[i]);
}
