#include "trial/trial.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sysexits.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "expression/decimal.h"
#include "ini/spelling.h"
#include "machine/sample.h"
#include "panel/page_values.h"
#include "protocol/topics.h"
#include "trial/report.h"
#include "value/control.h"

enum role {
    ROLE_NONE,
    ROLE_READ, /* by one that is tried */
    ROLE_TRIED,
    ROLE_SET,
};

struct trial {
    const struct layout *layout;
    struct value_store *values;
    struct instant now;
    enum role *roles;                /* by index */
    bool has_own_source;             /* so the payload is not for the values that it reads */
    struct followed_message message; /* with no payload until there is one */
    char *input;
    bool has_failed;
};

/* What is over the limit is only counted, for the message that refuses it. */
static char *read_input(size_t *length)
{
    if (isatty(STDIN_FILENO))
        fputs("Paste the payload, then press Ctrl-D on a line of its own.\n", stderr);
    char *bytes = xcalloc(MAX_FOLLOWED_PAYLOAD, 1), rest[BUFSIZ];
    *length = fread(bytes, 1, MAX_FOLLOWED_PAYLOAD, stdin);
    while (!feof(stdin) && !ferror(stdin) && *length < (size_t)1 << 28)
        *length += fread(rest, 1, sizeof rest, stdin);
    return bytes;
}

static void take_payload(struct trial *trial, const struct value_layout *value)
{
    if (!trial->message.payload)
        trial->message.payload = trial->input = read_input(&trial->message.length);
    struct cause cause;
    struct reading reading = {.age = age_starting(trial->now)};
    enum pick pick = pick_reading(value, &trial->message, &reading.picked, &cause);
    print_picking(value, &trial->message, pick, reading.picked, &cause);
    trial->has_failed |= !reading.picked || pick == PICK_FAILED;
    if (reading.picked)
        store_take(trial->values, value, &reading);
    json_decref(reading.picked);
}

static void take_sample(struct trial *trial, const struct value_layout *value)
{
    struct sample sample = {0};
    struct cause cause;
    if (value->path)
        sample_file(&sample, value->path);
    else
        sample_fact(&sample, value->fact);
    struct reading reading = sample_pick(&sample, value, trial->now, &cause);
    const char *text = json_string_value(reading.picked);
    const char *step = value->pattern     ? "extract"
                       : value->json_path ? "json"
                                          : value_source_names[value->source];
    if (reading.failure || !reading.picked)
        print_row(step, "drops it: ", reading.failure ? reading.failure : cause.text);
    else
        print_row(step, "", text ? text : json_is_null(reading.picked) ? "(missing)" : "(JSON)");
    trial->has_failed |= !reading.picked;
    if (reading.picked)
        store_take(trial->values, value, &reading);
    json_decref(reading.picked);
    free(sample.bytes);
}

static void take_source(struct trial *trial, const struct value_layout *value)
{
    bool is_tried = trial->roles[value->index] == ROLE_TRIED && value->origin;
    bool has_payload =
        trial->message.payload && (is_tried || (value->topic && !trial->has_own_source));
    if (value->would_loop) {
        print_row("topic", "drops it: ", "it reports what this page shows, which would loop");
        trial->has_failed = true;
    } else if (has_payload || (value->topic && is_tried)) {
        take_payload(trial, value);
    } else if (value->topic) {
        printf("  %-8s (missing); give it with --set %s=VALUE\n", "value", value->name);
        trial->has_failed = true;
    } else if (value->origin) {
        take_sample(trial, value);
    }
}

static const struct result *settle(struct trial *trial, const struct value_layout *value)
{
    store_settle(trial->values, trial->now);
    trial->has_failed |= store_fault(trial->values, value) != NULL;
    return store_result(trial->values, value);
}

static void print_heading(const struct trial *trial, const char *label, unsigned panel,
                          const struct value_layout *value)
{
    printf("%s of panel %s", label, trial->layout->panels[panel].name);
    if (value && trial->roles[value->index] == ROLE_SET)
        fputs(" is set", stdout);
    else if (value && !value->origin && !value->expression)
        fputs(" is held by the panel", stdout);
    else if (value)
        printf(" %s %s", value->origin ? "follows" : "is",
               value->origin ? value->origin : value->expression->text);
    putchar('\n');
}

static const struct result *try_value(struct trial *trial, const struct value_layout *value)
{
    bool is_set = trial->roles[value->index] == ROLE_SET;
    if (!is_set)
        take_source(trial, value);
    const struct result *result = settle(trial, value);
    if (is_set)
        print_step("value", &result->value, NULL);
    else
        store_explain(trial->values, value, trial->now, print_step);
    return result;
}

/* For a condition, a label or a cap. */
static void try_part(struct trial *trial, const char *key, const struct value_layout *part)
{
    if (!part)
        return;
    const struct result *result = settle(trial, part);
    const char *fault = store_fault(trial->values, part);
    bool is_condition = part->use == USE_CONDITION;
    char *before = xasprintf("%s %s ", part->expression->text, fault ? "fails:" : "is");
    print_row(key, before,
              fault                   ? fault
              : !result_holds(result) ? (is_condition ? "missing, so false" : "missing")
              : is_condition          ? (store_is_true(trial->values, part) ? "true" : "false")
                                      : result->value.text);
    free(before);
}

static bool kept_its_value(const struct trial *trial, const struct value_layout *value)
{
    return value && value->origin && !store_reading(trial->values, value)->picked;
}

static void try_page(struct trial *trial, const struct panel_layout *panel,
                     const struct page_layout *page)
{
    struct value fixed = {.kind = VALUE_TEXT, .text = (char *)page->text};
    printf("page ");
    print_heading(trial, page->name, panel - trial->layout->panels, page->value);
    const struct value *value = page->value ? &try_value(trial, page->value)->value : &fixed;
    if (kept_its_value(trial, page->value)) {
        if (!page->value->would_loop)
            print_row("shows", "", "what it showed before");
        return;
    }
    try_part(trial, "when", page->when);
    try_part(trial, "flash", page->flash);
    try_part(trial, "label", page->label_value);
    if (value->kind == VALUE_SKIPPED || (page->when && !store_is_true(trial->values, page->when)))
        print_row("shows", "", "nothing: the page takes no turn");
    else if (value->kind == VALUE_NONE && !page->keeps_turn)
        print_row("shows", "", "nothing: the page has no value");
    else
        print_page(panel, page, value->kind ? value : &(struct value){VALUE_MISSING, .text = ""});
}

static void try_led(struct trial *trial, const struct panel_layout *panel,
                    const struct led_layout *led)
{
    static const char *const states[] = {[LED_OFF] = "off", [LED_ON] = "on", [LED_FLASH] = "flash"};
    printf("led ");
    print_heading(trial, led->name, panel - trial->layout->panels, led->value);
    bool has_told_state = led->value && try_value(trial, led->value)->value.kind >= VALUE_OFF;
    if (kept_its_value(trial, led->value)) {
        print_row("shows", "", "what it showed before");
        return;
    }
    try_part(trial, "when", led->when);
    try_part(trial, "flash", led->flash);
    if (!has_told_state || led->when || led->flash)
        print_row("led", "", states[followed_led_state(led, trial->values)]);
}

static void try_rule(struct trial *trial, const struct panel_layout *panel,
                     const struct rule_layout *rule)
{
    printf("%s of panel %s\n", rule->actions->owner, panel->name);
    try_part(trial, "when", rule->when);
}

/* What --try calls it, after its panel. */
static const char *name_of(const struct value_layout *value)
{
    return value->owner == SECTION_PANEL ? "max_brightness" : value->name;
}

/* A value, a page and an LED may share a name. Returns their panel, or NULL. */
static const struct panel_layout *assign_roles(struct trial *trial, const char *name)
{
    const struct panel_layout *found = NULL;
    for (unsigned i = trial->layout->value_count; i-- > 0;) {
        const struct value_layout *value = trial->layout->values[i];
        const struct panel_layout *panel = &trial->layout->panels[value->panel];
        bool is_named = same_text(topic_below(name, panel->name), name_of(value));
        found = is_named ? panel : found;
        if (trial->roles[i] == ROLE_SET)
            continue;
        if (is_named)
            trial->roles[i] = ROLE_TRIED;
        trial->has_own_source |= is_named && value->origin;
        for (unsigned j = 0; !trial->roles[i] && j < value->reader_count; j++) {
            enum role of_reader = trial->roles[value->readers[j]->index];
            trial->roles[i] =
                of_reader == ROLE_NONE || of_reader == ROLE_SET ? ROLE_NONE : ROLE_READ;
        }
    }
    return found;
}

static void try_all(struct trial *trial, const struct panel_layout *panel, const char *name)
{
    for (unsigned i = 0; i < trial->layout->value_count; i++) {
        const struct value_layout *value = trial->layout->values[i];
        if (value->owner == SECTION_VALUE && trial->roles[i]) {
            print_heading(trial, value->label, value->panel, value);
            try_value(trial, value);
        }
    }
    for (const struct page_layout *page = panel->pages; page < panel->pages + panel->page_count;
         page++)
        if (same_text(page->name, name) &&
            (page->value || page->when || page->flash || page->label_value))
            try_page(trial, panel, page);
    for (unsigned i = 0; i < panel->led_count; i++)
        if (same_text(panel->leds[i].name, name) && led_is_followed(&panel->leds[i]))
            try_led(trial, panel, &panel->leds[i]);
    for (const struct rule_layout *rule = trial->layout->rules;
         rule < trial->layout->rules + trial->layout->rule_count; rule++)
        if (rule->when && same_text(topic_below(rule->name, panel->name), name))
            try_rule(trial, panel, rule);
    if (panel->max_brightness && same_text(name_of(panel->max_brightness), name)) {
        printf("max_brightness of panel %s\n", panel->name);
        try_part(trial, "cap", panel->max_brightness);
    }
}

static int refuse_name(const struct layout *layout, const char *name)
{
    fprintf(stderr, "segpaneld: no page or LED '%s' follows a topic or a value", name);
    json_t *seen = allocated(json_object());
    for (unsigned i = 0; i < layout->value_count; i++) {
        const struct value_layout *value = layout->values[i];
        char *other = topic_join(layout->panels[value->panel].name, name_of(value));
        if (!json_object_get(seen, other))
            fprintf(stderr, "%s%s", i ? ", " : "; try ", other);
        json_object_set_new(seen, other, json_true());
        free(other);
    }
    json_decref(seen);
    fputc('\n', stderr);
    return EX_USAGE;
}

static bool take_setting(struct trial *trial, const char *setting)
{
    const struct layout *layout = trial->layout;
    char *name = allocated(strndup(setting, strcspn(setting, "=")));
    const struct value_layout *value = layout_find_value(layout, name);
    int builtin = find_word(name, builtin_names, NAME_X);
    bool is_sound = setting[strlen(name)] && (value || builtin >= 0);
    if (is_sound && value)
        trial->roles[value->index] = ROLE_SET;
    struct control_request request;
    struct cause unused;
    const char *text = is_sound ? setting + strlen(name) + 1 : "";
    bool is_time = value && value->control && control_counts_time(value->control) &&
                   control_read(&request, value, text, false, &unused) == 0 &&
                   request.verb == VERB_SET;
    if (is_sound)
        store_pretend(trial->values, value ? value->name : builtin_names[builtin],
                      is_time ? decimal_of_result(request.amount).text : text);
    else
        fprintf(stderr, "segpaneld: --set %s: write NAME=VALUE, with the name of a [value] or %s\n",
                setting, listed(builtin_names, NAME_X).text);
    free(name);
    return is_sound;
}

static int run(struct trial *trial, const char *name, const char *const *settings)
{
    store_set_online(trial->values, true);
    for (; *settings; settings++)
        if (!take_setting(trial, *settings))
            return EX_USAGE;
    const struct panel_layout *panel = assign_roles(trial, name);
    if (!panel)
        return refuse_name(trial->layout, name);
    try_all(trial, panel, topic_below(name, panel->name));
    return trial->has_failed ? EX_DATAERR : EX_OK;
}

int trial_run(const struct layout *layout, const char *name, const char *payload,
              const char *const *settings)
{
    struct instant now = instant_now();
    struct trial trial = {
        .layout = layout,
        .values = store_new(layout, now),
        .now = now,
        .roles = xcalloc(layout->value_count, sizeof *trial.roles),
        .message = {.payload = payload, .length = payload ? strlen(payload) : 0},
    };
    int status = run(&trial, name, settings);
    followed_message_clear(&trial.message);
    store_free(trial.values);
    free(trial.input);
    free(trial.roles);
    return status;
}
