/* What --check prints. The rows of topics are as released; --verbose completes them. */
#include <stdarg.h>
#include <stdlib.h>
#include <sys/param.h>

#include "base/log.h"
#include "config/builder.h"
#include "config/config.h"
#include "config/describe_values.h"
#include "ini/values.h"
#include "protocol/topics.h"

#define KEYS_A_ROW 6

__attribute__((format(printf, 3, 4))) static void row(FILE *stream, const char *label,
                                                      const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fprintf(stream, LABEL, label);
    vfprintf(stream, format, arguments);
    fputc('\n', stream);
    va_end(arguments);
}

static void optional_row(FILE *stream, const char *label, const char *text)
{
    if (text)
        row(stream, label, "%s", text);
}

static const char *yes_or_no(bool value)
{
    return value ? "yes" : "no";
}

static void describe_broker(FILE *stream, const struct broker_settings *broker)
{
    row(stream, "broker", "%s port %d, %s", broker->host, broker->port,
        broker->tls ? "TLS" : "not encrypted");
    /* Some services put a token in the user name, so that is a secret too. */
    optional_row(stream, "username", broker->username ? "(set)" : NULL);
    optional_row(stream, "password", broker->password ? "(set)" : NULL);
    optional_row(stream, "password_file", broker->password_file);
    if (broker->tls)
        row(stream, "ca_file", "%s", broker->ca_file ? broker->ca_file : "(the system's store)");
    optional_row(stream, "cert_file", broker->cert_file);
    optional_row(stream, "key_file", broker->key_file);
    row(stream, "keepalive", "%s", format_duration(broker->keepalive).text);
    optional_row(stream, "qos", broker->qos ? NULL : "0");
}

static void describe_node(FILE *stream, const struct layout *layout)
{
    fprintf(stream, "node %s\n", layout->node);
    row(stream, "config", "%s", layout->digest);
    describe_broker(stream, &layout->broker);
    row(stream, "key_max_age", "%s", format_duration(layout->broker.key_max_age).text);
    row(stream, "state_dir", "%s",
        layout->state_dir ? layout->state_dir : "(none: nothing is saved)");
    row(stream, "discovery", "%s%s", layout->discovery ? "under " : "no",
        layout->discovery ? layout->discovery_prefix : "");
    char *base = topic_of_node(layout->broker.prefix, layout->node);
    row(stream, "publishes", "%s/{status,info,stats%s}", base,
        log_is_verbose() && layout->discovery ? ",counters" : "");
    free(base);
}

static const char *spi_wiring(const struct segpanel_config *config)
{
    if (config->three_wire)
        return "three-wire";
    return segpanel_model_key_count(config->model) ? "MISO and MOSI joined" : "MOSI only";
}

static void describe_bus(FILE *stream, const struct segpanel_config *config)
{
    if (config->bus == SEGPANEL_BUS_I2C)
        row(stream, "bus", "i2c, %s, address 0x%02x", config->device, config->address);
    else if (config->bus == SEGPANEL_BUS_SPI)
        row(stream, "bus", "spi, %s, %u Hz, %s", config->device, (unsigned)config->speed_hz,
            spi_wiring(config));
    else
        row(stream, "bus", "gpio, clk %s, data %s, %u Hz", config->clk, config->data,
            (unsigned)config->speed_hz);
    optional_row(stream, "cs", config->cs);
    optional_row(stream, "key_int", config->key_int);
    optional_row(stream, "reset", config->reset);
    if (config->write_delay_us && config->write_delay_us != SEGPANEL_NO_WRITE_DELAY)
        row(stream, "write_delay", "%s", format_duration(config->write_delay_us).text);
}

static void describe_lines(FILE *stream, const struct chip_layout *chip)
{
    const struct segpanel_config *config = &chip->config;
    for (unsigned i = 0; config->lines[i]; i++) {
        if (chip_is_outputs(chip))
            row(stream, "line", "%u = %s", i + 1, config->lines[i]);
        else if (config->steps)
            row(stream, key_of_line(chip, i), "%s", config->lines[i]);
        else
            row(stream, "line", "%s = %s", segpanel_model_key_name(config->model, i),
                config->lines[i]);
    }
    row(stream, "active", "%s", config->active == SEGPANEL_ACTIVE_HIGH ? "high" : "low");
    if (config->steps)
        row(stream, "steps", "%u", config->steps);
    if (config->debounce_ms)
        row(stream, "debounce", "%s", format_duration(config->debounce_ms * MILLISECOND).text);
}

static void describe_outputs(FILE *stream, const struct chip_layout *chip)
{
    if (chip->face == &matrix_face) {
        row(stream, "wiring", "%s", wiring_names[chip->wiring]);
    } else if (chip->wires) {
        row(stream, "segments", "as the grid.N lines say");
    } else {
        unsigned count = MIN(chip->face->slot_lights, segpanel_config_outputs(&chip->config));
        fprintf(stream, LABEL, "segments");
        for (unsigned output = 0; output < count; output++)
            fprintf(stream, "%s%s", output ? " " : "",
                    output_name(chip->face, chip->output_of_segment, output));
        fputc('\n', stream);
    }
}

static void describe_chip(FILE *stream, const struct chip_layout *chip)
{
    const struct segpanel_config *config = &chip->config;
    fprintf(stream, "\nchip %s%s\n", chip->name,
            chip->lit_by_panels || chip->keys_used ? "" : " (no panel uses it)");
    if (chip_is_plain(chip)) {
        row(stream, "model", "%s", segpanel_model_name(config->model));
        optional_row(stream, "device", config->device);
        if (config->lines)
            describe_lines(stream, chip);
        return;
    }
    optional_row(stream, "board", chip->board);
    row(stream, "model", "%s, %u %s", segpanel_model_name(config->model), chip->digit_count,
        chip->face->digits_name);
    optional_row(stream, "face", chip->face == &seven_face ? NULL : chip->face->name);
    describe_bus(stream, config);
    if (segpanel_model_features(config->model) & SEGPANEL_FEATURE_GRIDS)
        row(stream, "grids", "%u, common %s", config->grids,
            config->common_anode ? "anode" : "cathode");
    else if (config->common_anode)
        row(stream, "common", "anode");
    if (chain_length(chip) > 1)
        row(stream, "chain", "%u chips, the %s at the left", chain_length(chip),
            config->chain_reversed ? "nearest" : "farthest");
    describe_outputs(stream, chip);
    if (chip->keys_used && !config->key_int)
        row(stream, "poll", "%s", format_duration(chip->poll).text);
    row(stream, "refresh", "%s", format_duration(chip->refresh).text);
}

static void describe_digits(FILE *stream, const struct panel_layout *panel)
{
    fprintf(stream, LABEL, "digits");
    for (unsigned i = 0; i < panel->digit_count; i++) {
        const struct digit_layout *digit = &panel->digits[i];
        if (i && digit->chip == digit[-1].chip)
            fprintf(stream, ",%u", digit->digit);
        else
            fprintf(stream, "%s%s:%u", i ? ", " : "", digit->chip->name, digit->digit);
    }
    fputc('\n', stream);
    optional_row(stream, "dots", panel->has_a_dot ? NULL : "none");
    row(stream, "upside_down", "%s", yes_or_no(panel->upside_down));
    row(stream, "scroll_step", "%s", format_duration(panel->scroll_step).text);
    if (panel->lifetime)
        row(stream, "lifetime", "%s", format_duration(panel->lifetime).text);
    if (!panel->rotate)
        row(stream, "rotate", "no");
}

static void describe_night(FILE *stream, const struct night_layout *night)
{
    if (night->start == night->end)
        return;
    row(stream, "night", "%02d:%02d-%02d:%02d", night->start / 60, night->start % 60,
        night->end / 60, night->end % 60);
    row(stream, "night_brightness", "%u", night->brightness);
    if (!night->brightness)
        row(stream, "night_wake", "%s", format_duration(night->wake).text);
}

static void finish_lamp(FILE *stream, const struct lamp_layout *lamp)
{
    char *name = lamp_name(lamp, lamp->chip->output_of_segment);
    fprintf(stream, " = %s\n", name);
    free(name);
}

static void describe_lamps(FILE *stream, const struct panel_layout *panel)
{
    for (unsigned i = 0; i < panel->colon_count; i++) {
        fprintf(stream, LABEL "%u", "colon", panel->colons[i].after);
        finish_lamp(stream, &panel->colons[i].lamp);
    }
    for (unsigned i = 0; i < panel->led_count; i++) {
        fprintf(stream, LABEL "%s", "led", panel->leds[i].name);
        finish_lamp(stream, &panel->leds[i].lamp);
    }
}

static bool is_plain(const struct key_layout *key)
{
    return !key->is_named && key->entry_role == ENTRY_NONE;
}

/* Whether two neighbours belong in one range, such as "k1 to k24". */
static bool continues(const struct key_layout *key, const struct key_layout *next)
{
    const struct segpanel_model *model = key->chip->config.model;
    return is_plain(key) && is_plain(next) && key->chip == next->chip &&
           segpanel_model_key_traits(model, key->key) ==
               segpanel_model_key_traits(model, next->key);
}

static void describe_special_key(FILE *stream, const struct key_layout *key)
{
    static const char *const roles[] = {
        [ENTRY_NONE] = "",           [ENTRY_CHARACTER] = ", types ",
        [ENTRY_SUBMIT] = ", submit", [ENTRY_BACKSPACE] = ", backspace",
        [ENTRY_CLEAR] = ", clear",
    };
    const char character[] = {key->entry_character, '\0'};
    row(stream, "key", "%s = %s:%s%s%s", key->name, key->chip->name,
        segpanel_model_key_name(key->chip->config.model, key->key), roles[key->entry_role],
        character);
}

static bool has_numbered_keys(const struct chip_layout *chip)
{
    return !(segpanel_model_key_traits(chip->config.model, 0) & SEGPANEL_KEY_IS_STEP);
}

static void list_keys(FILE *stream, const struct key_layout *keys, unsigned count)
{
    for (unsigned i = 0; i < count; i++) {
        if (i % KEYS_A_ROW == 0)
            fprintf(stream, LABEL, "keys");
        fprintf(stream, "%s%s", keys[i].name,
                i + 1 == count || (i + 1) % KEYS_A_ROW == 0 ? "\n" : ", ");
    }
}

static void describe_keys(FILE *stream, const struct panel_layout *panel)
{
    const struct key_layout *keys = panel->keys;
    for (unsigned first = 0, last = 0; first < panel->key_count; first = ++last) {
        while (last + 1 < panel->key_count && continues(&keys[last], &keys[last + 1]))
            last++;
        if (last > first && has_numbered_keys(keys[first].chip))
            row(stream, "keys", "%s to %s", keys[first].name, keys[last].name);
        else if (last > first)
            list_keys(stream, &keys[first], last - first + 1);
        else
            describe_special_key(stream, &keys[first]);
    }
    if (panel->entry.into)
        row(stream, "entry", "into %s, max_length %u, timeout %s", panel->entry.into->name,
            panel->entry.max_length, format_duration(panel->entry.timeout).text);
    else if (panel->entry.enabled)
        row(stream, "entry", "max_length %u, timeout %s, mask %s", panel->entry.max_length,
            format_duration(panel->entry.timeout).text, yes_or_no(panel->entry.mask));
}

static void command_row(FILE *stream, const char *label, const char *base, const char *path)
{
    char *topic = topic_of_command(base, path);
    row(stream, label, "%s", topic);
    free(topic);
}

static void describe_topics(FILE *stream, const struct layout *layout,
                            const struct panel_layout *panel)
{
    char *base = topic_of_panel(layout->broker.prefix, layout->node, panel->name);
    if (panel->digit_count)
        command_row(stream, "takes text on", base, "display");
    command_row(stream, "takes commands", base, "...");
    for (unsigned i = 0; i < panel->group_count; i++) {
        char *group = topic_of_group(layout->broker.prefix, panel->groups[i]);
        command_row(stream, "takes commands", group, "...");
        free(group);
    }
    row(stream, "publishes", "%s/{availability,state,%serror%s%s%s}", base,
        panel->publish_frames ? "frame," : "", panel->key_count ? ",key/NAME" : "",
        panel_sends_codes(panel) ? ",entry" : "", panel->control_count ? ",value/NAME" : "");
    if (log_is_verbose())
        row(stream, "publishes", "%s/{problem,showing,layer,pages,pong}", base);
    free(base);
}

void config_describe(const struct layout *layout, FILE *stream)
{
    describe_node(stream, layout);
    for (unsigned i = 0; i < layout->chip_count; i++)
        describe_chip(stream, &layout->chips[i]);
    for (unsigned i = 0; i < layout->panel_count; i++) {
        const struct panel_layout *panel = &layout->panels[i];
        fprintf(stream, "\npanel %s\n", panel->name);
        if (panel->digit_count)
            describe_digits(stream, panel);
        describe_night(stream, &panel->night);
        if (panel->max_brightness)
            row(stream, "max_brightness", "%s", panel->max_brightness->expression->text);
        describe_lamps(stream, panel);
        describe_keys(stream, panel);
        describe_values(stream, layout, i);
        describe_topics(stream, layout, panel);
    }
    for (unsigned i = 0; i < layout->warning_count; i++)
        fprintf(stream, "%swarning: %s\n", i ? "" : "\n", layout->warnings[i]);
}
