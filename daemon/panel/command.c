#include "panel/command.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "follow/decode.h"
#include "ini/names.h"
#include "panel/internal.h"

enum need {
    NEEDS_NOTHING,
    NEEDS_DIGITS,
    NEEDS_LEDS,
    NEEDS_LIGHTS,
    NEEDS_DIMMING,
};

struct command_input {
    const struct panel_layout *panel;
    const char *type_name; /* the path's first level */
    const char *name;      /* the rest of it, or NULL */
    const char *text;
    json_t *json; /* once parsed */
};

typedef int decoder(struct command *command, struct command_input *input, struct cause *cause);

struct command_type {
    const char *name;
    enum command_kind kind;
    enum need need;
    bool is_named;
    decoder *decode; /* NULL if the payload means nothing */
};

/* Returns what the panel lacks, or NULL. */
static const char *find_lack(const struct panel_layout *panel, enum need need)
{
    if (need == NEEDS_DIGITS && !panel->digit_count)
        return "has no digits";
    if (need == NEEDS_LEDS && !panel->led_count)
        return "has no LEDs";
    if (need == NEEDS_LIGHTS && !panel->digit_count && !panel->led_count)
        return "has no digits or LEDs";
    if (need == NEEDS_DIMMING && !panel->can_dim)
        return "cannot dim";
    return NULL;
}

static int require(const struct panel_layout *panel, enum need need, const char *what,
                   struct cause *cause)
{
    const char *lack = find_lack(panel, need);
    return lack ? refuse(cause, "panel %s %s, so it does not take %s", panel->name, lack, what) : 0;
}

static bool payload_is_object(const char *text)
{
    return text[strspn(text, JSON_WHITESPACE)] == '{';
}

/* JSON if it starts as a list, object or string does; else a string of the bare word or number. */
static json_t *payload_value(const char *text, struct cause *cause)
{
    const char *start = text + strspn(text, JSON_WHITESPACE);
    if (*start && strchr("[{\"", *start))
        return decode_json(text, JSON_REJECT_DUPLICATES, REPAIR_NUMBER_RANGE, cause);
    size_t length = strlen(start);
    while (length > 0 && strchr(JSON_WHITESPACE, start[length - 1]))
        length--;
    return allocated(json_stringn(start, length));
}

/* The result has no value if the payload is refused. */
static struct field parse(struct command_input *input, struct cause *cause)
{
    input->json = payload_value(input->text, cause);
    return (struct field){input->json, input->type_name};
}

static void aim_at(struct command *command, const char *page_name)
{
    memcpy(command->page_name, page_name, strlen(page_name) + 1);
    command->page = EMPTY_PAGE;
}

static int decode_display(struct command *command, struct command_input *input, struct cause *cause)
{
    aim_at(command, MAIN_PAGE);
    if (payload_is_object(input->text)) {
        json_t *json = json_loads(input->text, 0, NULL);
        command->is_json_as_text = json;
        json_decref(json);
    }
    return content_from_reading(&command->page.content, input->text, cause);
}

static int decode_segments(struct command *command, struct command_input *input,
                           struct cause *cause)
{
    aim_at(command, MAIN_PAGE);
    command->page.content.decimals = KEEP_DECIMALS;
    if (!*input->text)
        return 0;
    struct field field = parse(input, cause);
    if (!field.value)
        return -EINVAL;
    return content_from_segments(&command->page.content, field, input->panel->digit_count, cause);
}

static int decode_page(struct command *command, struct command_input *input, struct cause *cause)
{
    if (page_check_name(input->name, cause) < 0)
        return -EINVAL;
    aim_at(command, input->name);
    if (!payload_is_object(input->text))
        return content_from_plain(&command->page.content, input->text, cause);
    struct field field = parse(input, cause);
    if (!field.value || field_check_object(field, PAGE_FIELDS, cause) < 0)
        return -EINVAL;
    return page_request_read(&command->page, field.value, input->panel->digit_count, cause);
}

static int decode_notify(struct command *command, struct command_input *input, struct cause *cause)
{
    command->notification.duration = DEFAULT_DURATION;
    if (!payload_is_object(input->text))
        return content_from_plain(&command->notification.content, input->text, cause);
    struct field field = parse(input, cause);
    if (!field.value)
        return -EINVAL;
    return notification_request_read(&command->notification, field, input->panel->digit_count,
                                     cause);
}

static int decode_turn(struct command *command, struct command_input *input, struct cause *cause)
{
    struct field field = parse(input, cause);
    if (!field.value)
        return -EINVAL;
    const char *where = json_string_value(field.value);
    if (!where || !is_fit_name(where))
        return field_refuse(field, "next, previous or a page's name", cause);
    aim_at(command, where);
    return 0;
}

static int decode_shift(struct command *command, struct command_input *input, struct cause *cause)
{
    struct field field = parse(input, cause);
    return field.value ? shift_request_read(&command->shift, field, cause) : -EINVAL;
}

/* A setting's topic is short for that one field of PANEL/set. */
static int decode_setting(struct command *command, struct command_input *input, struct cause *cause)
{
    struct field field = parse(input, cause);
    if (!field.value)
        return -EINVAL;
    json_t *object = allocated(json_pack("{s:O}", field.name, field.value));
    int result = settings_read(&command->settings, object, input->panel->digit_count, cause);
    json_decref(object);
    return result;
}

static int decode_led(struct command *command, struct command_input *input, struct cause *cause)
{
    struct field led = {parse(input, cause).value, input->name};
    return led.value ? settings_read_led(&command->settings, led, input->panel, cause) : -EINVAL;
}

static const struct command_type command_types[] = {
    {"display", COMMAND_CHANGE, NEEDS_DIGITS, false, decode_display},
    {"flash", COMMAND_CHANGE, NEEDS_DIGITS, false, decode_setting},
    {"blank", COMMAND_CHANGE, NEEDS_DIGITS, false, decode_setting},
    {"power", COMMAND_CHANGE, NEEDS_LIGHTS, false, decode_setting},
    {"brightness", COMMAND_CHANGE, NEEDS_DIMMING, false, decode_setting},
    {"segments", COMMAND_CHANGE, NEEDS_DIGITS, false, decode_segments},
    {"led", COMMAND_CHANGE, NEEDS_LEDS, true, decode_led},
    {"page", COMMAND_CHANGE, NEEDS_DIGITS, true, decode_page},
    {"notify", COMMAND_NOTIFY, NEEDS_DIGITS, false, decode_notify},
    {"turn", COMMAND_TURN, NEEDS_DIGITS, false, decode_turn},
    {"shift", COMMAND_SHIFT, NEEDS_DIGITS, false, decode_shift},
    {"test", COMMAND_TEST, NEEDS_LIGHTS, false, NULL},
    {"reset", COMMAND_RESET, NEEDS_NOTHING, false, NULL},
    {"ping", COMMAND_PING, NEEDS_NOTHING, false, NULL},
    {"simulate", COMMAND_SIMULATE, NEEDS_NOTHING, true, NULL},
};

/* Every panel takes these, and their payloads are for the caller to read. */
static bool is_for_content(const struct command_type *type)
{
    return type->kind != COMMAND_PING && type->kind != COMMAND_SIMULATE;
}

static const struct command_type *find_type(const char *path)
{
    size_t length = strcspn(path, "/");
    for (size_t i = 0; i < ARRAY_LENGTH(command_types); i++)
        if (strncmp(command_types[i].name, path, length) == 0 && !command_types[i].name[length])
            return path[length] && !command_types[i].is_named ? NULL : &command_types[i];
    return NULL;
}

/* Fields that share their name with a topic need what it needs. */
static int require_fields(const struct panel_layout *panel, const json_t *object,
                          struct cause *cause)
{
    for (size_t i = 0; i < ARRAY_LENGTH(command_types); i++)
        if (json_object_get(object, command_types[i].name) &&
            require(panel, command_types[i].need, command_types[i].name, cause) < 0)
            return -EINVAL;
    return 0;
}

static int decode_set(struct command *command, struct command_input *input, struct cause *cause)
{
    const struct panel_layout *panel = input->panel;
    struct field field = parse(input, cause);
    if (!field.value ||
        field_check_object(field, CONTENT_FIELDS ", lifetime, " SETTINGS_FIELDS, cause) < 0 ||
        require_fields(panel, field.value, cause) < 0 ||
        settings_read(&command->settings, field.value, panel->digit_count, cause) < 0 ||
        settings_read_leds(&command->settings, field_of(field.value, "leds"), panel, cause) < 0)
        return -EINVAL;
    if (!json_has_content(field.value) && !json_object_get(field.value, "lifetime"))
        return 0;
    if (require(panel, NEEDS_DIGITS, "content", cause) < 0)
        return -EINVAL;
    aim_at(command, MAIN_PAGE);
    return page_request_read(&command->page, field.value, panel->digit_count, cause);
}

static const struct command_type whole_panel = {"set", COMMAND_CHANGE, NEEDS_NOTHING, false,
                                                decode_set};

static int refuse_path(const struct panel_layout *panel, const char *path, struct cause *cause)
{
    refuse(cause, "unknown command \"%.*s\"; panel %s takes", utf8_fit(path, 80), path,
           panel->name);
    const char *ability;
    for (unsigned i = 0; (ability = command_ability(panel, i)); i++)
        cause_add(cause, "%s %s", i ? "," : "", ability);
    return -EINVAL;
}

static int decode(struct command *command, struct command_input *input, const char *path,
                  struct cause *cause)
{
    const struct command_type *type = *path ? find_type(path) : &whole_panel;
    if (!type || !is_for_content(type))
        return refuse_path(input->panel, path, cause);
    if (require(input->panel, type->need, type->name, cause) < 0)
        return -EINVAL;
    const char *slash = strchr(path, '/');
    if (type->is_named && !slash)
        return refuse(cause, "the topic lacks a name: use %s/NAME/set", type->name);
    input->type_name = type->name;
    input->name = slash ? slash + 1 : NULL;
    command->kind = type->kind;
    return type->decode ? type->decode(command, input, cause) : 0;
}

struct command *command_decode(const struct panel_layout *panel, const char *path,
                               const char *payload, size_t length, struct cause *cause)
{
    char *text = decode_text(payload, length, MAX_PAYLOAD, cause);
    if (!text)
        return NULL;
    struct command *command = xcalloc(1, sizeof *command);
    struct command_input input = {.panel = panel, .text = text};
    if (decode(command, &input, path, cause) < 0) {
        command_free(command);
        command = NULL;
    }
    json_decref(input.json);
    free(text);
    return command;
}

void command_free(struct command *command)
{
    if (!command)
        return;
    content_clear(&command->page.content);
    content_clear(&command->notification.content);
    free(command);
}

bool command_toggles(const struct command *command)
{
    const struct settings_change *change = &command->settings;
    return change->toggles_flash || change->toggles_power || change->toggles_a_led;
}

bool command_needs_advice(const struct command *command, struct cause *advice)
{
    if (command->is_json_as_text)
        *advice = (struct cause){"this is JSON, but display/set shows its payload as plain text; "
                                 "send JSON to the panel's own /set topic, without \"/display\""};
    return command->is_json_as_text;
}

enum command_kind command_kind_of(const char *path)
{
    const struct command_type *type = find_type(path);
    bool lacks_name = type && type->is_named && !strchr(path, '/');
    return type && !lacks_name ? type->kind : COMMAND_CHANGE;
}

bool command_sets_a_page(const char *path)
{
    const struct command_type *type = find_type(path);
    return type && (type->decode == decode_display || type->decode == decode_segments ||
                    type->decode == decode_page);
}

const char *command_ability(const struct panel_layout *panel, unsigned index)
{
    for (size_t i = 0; i < ARRAY_LENGTH(command_types); i++)
        if (is_for_content(&command_types[i]) && !find_lack(panel, command_types[i].need) &&
            index-- == 0)
            return command_types[i].name;
    return NULL;
}
