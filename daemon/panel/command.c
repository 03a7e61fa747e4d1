#include "panel/command.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "ini/names.h"
#include "panel/internal.h"
#include "value/decode.h"

enum need {
    NEEDS_NOTHING,
    NEEDS_DIGITS,
    NEEDS_LEDS,
    NEEDS_LIGHTS,
    NEEDS_DIMMING,
    NEEDS_CONTROLS,
    NEEDS_PAGE_TO_ADJUST,
};

enum payload_form {
    AS_TEXT,
    AS_TEXT_OR_OBJECT,
    AS_VALUE,
};

struct command_input {
    const struct panel_layout *panel;
    const char *name; /* what follows the path's first level, or NULL */
    const char *text;
    struct field field; /* the text as a value; it has none if the type takes it as text */
};

typedef int decoder(struct command *command, struct command_input *input, struct cause *cause);

struct command_type {
    const char *name;
    enum command_kind kind;
    enum need need;
    bool is_named;
    enum payload_form form;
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
    if (need == NEEDS_CONTROLS && !panel->control_count)
        return "has no [value] that people change";
    if (need == NEEDS_PAGE_TO_ADJUST && !panel_find_adjusted(panel, NULL))
        return "has no page that shows a value which people change";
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
    char *word = trimmed(start, strlen(start));
    json_t *value = allocated(json_string(word));
    free(word);
    return value;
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

static int decode_raw(struct command *command, struct command_input *input, struct cause *cause)
{
    aim_at(command, MAIN_PAGE);
    command->page.content.decimals = KEEP_DECIMALS;
    if (!*input->text)
        return 0;
    return content_from_raw(&command->page.content, input->field, input->panel, cause);
}

static int decode_page(struct command *command, struct command_input *input, struct cause *cause)
{
    if (page_check_name(input->name, cause) < 0)
        return -EINVAL;
    aim_at(command, input->name);
    if (!input->field.value)
        return content_from_plain(&command->page.content, input->text, cause);
    if (field_check_object(input->field, PAGE_FIELDS, cause) < 0)
        return -EINVAL;
    return page_request_read(&command->page, input->field.value, input->panel, cause);
}

static int decode_notify(struct command *command, struct command_input *input, struct cause *cause)
{
    command->notification.duration = DEFAULT_DURATION;
    if (!input->field.value)
        return content_from_plain(&command->notification.content, input->text, cause);
    return notification_request_read(&command->notification, input->field, input->panel, cause);
}

static int decode_turn(struct command *command, struct command_input *input, struct cause *cause)
{
    const char *where = json_string_value(input->field.value);
    if (!where || !is_fit_name(where))
        return field_refuse(input->field, "next, previous or a page's name", cause);
    aim_at(command, where);
    return 0;
}

static int decode_shift(struct command *command, struct command_input *input, struct cause *cause)
{
    return shift_request_read(&command->shift, input->field, cause);
}

/* A setting's topic is short for that one field of PANEL/set. */
static int decode_setting(struct command *command, struct command_input *input, struct cause *cause)
{
    json_t *object = allocated(json_pack("{s:O}", input->field.name, input->field.value));
    int result = settings_read(&command->settings, object, input->panel->digit_count, cause);
    json_decref(object);
    return result;
}

static int decode_led(struct command *command, struct command_input *input, struct cause *cause)
{
    struct field led = {input->field.value, input->name};
    return settings_read_led(&command->settings, led, input->panel, cause);
}

static int decode_adjust(struct command *command, struct command_input *input, struct cause *cause)
{
    command->adjustment = xstrdup(json_string_value(input->field.value));
    return command->adjustment
               ? 0
               : field_refuse(input->field, "plain text, such as 21.5 or up", cause);
}

static int decode_value(struct command *command, struct command_input *input, struct cause *cause)
{
    const struct panel_layout *panel = input->panel;
    const struct value_layout *value = panel_find_control(panel, input->name);
    if (!value) {
        refuse(cause, "panel %s has no value \"%.*s\" that people change; it has", panel->name,
               utf8_fit(input->name, MAX_NAME_LENGTH), input->name);
        for (unsigned i = 0; i < panel->control_count; i++)
            cause_add(cause, "%s %s", i ? "," : "", panel->controls[i]->name);
        return -EINVAL;
    }
    if (decode_adjust(command, input, cause) < 0)
        return -EINVAL;
    return control_read(&command->control, value, command->adjustment, false, cause);
}

static const struct command_type command_types[] = {
    {"display", COMMAND_CHANGE, NEEDS_DIGITS, false, AS_TEXT, decode_display},
    {"flash", COMMAND_CHANGE, NEEDS_DIGITS, false, AS_VALUE, decode_setting},
    {"blank", COMMAND_CHANGE, NEEDS_DIGITS, false, AS_VALUE, decode_setting},
    {"power", COMMAND_CHANGE, NEEDS_LIGHTS, false, AS_VALUE, decode_setting},
    {"brightness", COMMAND_CHANGE, NEEDS_DIMMING, false, AS_VALUE, decode_setting},
    {"segments", COMMAND_CHANGE, NEEDS_DIGITS, false, AS_VALUE, decode_raw},
    {"cells", COMMAND_CHANGE, NEEDS_DIGITS, false, AS_VALUE, decode_raw},
    {"columns", COMMAND_CHANGE, NEEDS_DIGITS, false, AS_VALUE, decode_raw},
    {"led", COMMAND_CHANGE, NEEDS_LEDS, true, AS_VALUE, decode_led},
    {"page", COMMAND_CHANGE, NEEDS_DIGITS, true, AS_TEXT_OR_OBJECT, decode_page},
    {"notify", COMMAND_NOTIFY, NEEDS_DIGITS, false, AS_TEXT_OR_OBJECT, decode_notify},
    {"turn", COMMAND_TURN, NEEDS_DIGITS, false, AS_VALUE, decode_turn},
    {"shift", COMMAND_SHIFT, NEEDS_DIGITS, false, AS_VALUE, decode_shift},
    {"test", COMMAND_TEST, NEEDS_LIGHTS, false, AS_TEXT, NULL},
    {"reset", COMMAND_RESET, NEEDS_NOTHING, false, AS_TEXT, NULL},
    {"value", COMMAND_CHANGE, NEEDS_CONTROLS, true, AS_VALUE, decode_value},
    {"adjust", COMMAND_ADJUST, NEEDS_PAGE_TO_ADJUST, false, AS_VALUE, decode_adjust},
    {"ping", COMMAND_PING, NEEDS_NOTHING, false, AS_TEXT, NULL},
    {"simulate", COMMAND_SIMULATE, NEEDS_NOTHING, true, AS_TEXT, NULL},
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
    if (field_check_object(input->field, CONTENT_FIELDS ", lifetime, " SETTINGS_FIELDS, cause) <
            0 ||
        require_fields(panel, input->field.value, cause) < 0 ||
        settings_read(&command->settings, input->field.value, panel->digit_count, cause) < 0 ||
        settings_read_leds(&command->settings, field_of(input->field.value, "leds"), panel, cause) <
            0)
        return -EINVAL;
    if (!json_has_content(input->field.value) && !json_object_get(input->field.value, "lifetime"))
        return 0;
    if (require(panel, NEEDS_DIGITS, "content", cause) < 0)
        return -EINVAL;
    aim_at(command, MAIN_PAGE);
    return page_request_read(&command->page, input->field.value, panel, cause);
}

static const struct command_type whole_panel = {"set", COMMAND_CHANGE, NEEDS_NOTHING,
                                                false, AS_VALUE,       decode_set};

static int refuse_path(const struct panel_layout *panel, const char *path, struct cause *cause)
{
    refuse(cause, "unknown command \"%.*s\"; panel %s takes", utf8_fit(path, 80), path,
           panel->name);
    const char *ability;
    for (unsigned i = 0; (ability = command_ability(panel, i)); i++)
        cause_add(cause, "%s %s", i ? "," : "", ability);
    return -EINVAL;
}

int command_check_path(const struct panel_layout *panel, const char *path, struct cause *cause)
{
    const struct command_type *type = *path ? find_type(path) : &whole_panel;
    if (!type || !is_for_content(type))
        return refuse_path(panel, path, cause);
    if (require(panel, type->need, type->name, cause) < 0)
        return -EINVAL;
    if (type->decode == decode_raw)
        return content_check_face(panel, type->name, cause);
    if (type->is_named && !strchr(path, '/'))
        return refuse(cause, "the topic lacks a name: use %s/NAME/set", type->name);
    return 0;
}

static int decode(struct command *command, struct command_input *input, const char *path,
                  struct cause *cause)
{
    const struct command_type *type = *path ? find_type(path) : &whole_panel;
    const char *slash = strchr(path, '/');
    if (command_check_path(input->panel, path, cause) < 0 || !type)
        return -EINVAL;
    if (type->form == AS_VALUE ||
        (type->form == AS_TEXT_OR_OBJECT && payload_is_object(input->text))) {
        input->field = (struct field){payload_value(input->text, cause), type->name};
        if (!input->field.value)
            return -EINVAL;
    }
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
    json_decref(input.field.value);
    free(text);
    return command;
}

void command_free(struct command *command)
{
    if (!command)
        return;
    content_clear(&command->page.content);
    content_clear(&command->notification.content);
    free(command->adjustment);
    free(command);
}

bool command_is_action(const struct command *command)
{
    const struct control_request *control = &command->control;
    return control->value ? control->verb != VERB_SET || control->value->control->is_set_point
                          : settings_change_is_action(&command->settings);
}

void command_silence(struct command *command)
{
    command->control.is_silent = true;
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
    return type && (type->decode == decode_display || type->decode == decode_raw ||
                    type->decode == decode_page);
}

static bool is_ability(const struct panel_layout *panel, const struct command_type *type)
{
    return is_for_content(type) && !find_lack(panel, type->need) &&
           (type->decode != decode_raw || face_of_raw(type->name) == panel->face);
}

const char *command_ability(const struct panel_layout *panel, unsigned index)
{
    for (size_t i = 0; i < ARRAY_LENGTH(command_types); i++)
        if (is_ability(panel, &command_types[i]) && index-- == 0)
            return command_types[i].name;
    return NULL;
}
