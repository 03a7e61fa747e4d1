/* [chip NAME]. What each model allows is the library's to say. */
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "config/boards.h"
#include "config/builder.h"
#include "ini/names.h"
#include "ini/spelling.h"
#include "ini/values.h"

#define LONGEST_CHAIN_OF_DIGITS 8

static struct phrase model_names(void)
{
    const char *names[32];
    unsigned count = 0;
    for (; count < ARRAY_LENGTH(names) && segpanel_model_at(count); count++)
        names[count] = segpanel_model_name(segpanel_model_at(count));
    return listed(names, count);
}

/* Other makers sell chips under the same number, or one near it. None of them has been tested. */
static const char *nearest_model(const char *name)
{
    static const char *const numbers[][2] = {
        {"1637", "tm1637"},  {"1638", "tm1638"},   {"1628", "tm1628"},   {"1668", "tm1628"},
        {"6964", "tm1628"},  {"1650", "tm1650"},   {"aip650", "tm1650"}, {"7219", "max7219"},
        {"7221", "max7219"}, {"16k33", "ht16k33"},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(numbers); i++) {
        if (strcasestr(name, numbers[i][0]))
            return numbers[i][1];
    }
    return NULL;
}

static const struct segpanel_model *read_model(const struct setting *setting)
{
    const char *name = value_word(setting);
    const struct segpanel_model *model = name ? segpanel_model_find(name) : NULL;
    if (!name || model)
        return model;
    if (board_file_named(name))
        refuse_setting(setting, "that is a board; write 'board = %s'", name);
    else if (nearest_model(name))
        refuse_setting(setting,
                       "unknown model; try 'model = %s', which is the nearest, though untested "
                       "with this chip",
                       nearest_model(name));
    else
        refuse_setting(setting, "unknown model; use %s", model_names().text);
    return NULL;
}

static enum segpanel_bus read_bus(const struct setting *setting)
{
    static const char *const names[] = {"i2c", "spi", "gpio"};
    static const enum segpanel_bus buses[] = {SEGPANEL_BUS_I2C, SEGPANEL_BUS_SPI,
                                              SEGPANEL_BUS_GPIO};
    int index = value_choice(setting, names, ARRAY_LENGTH(names), -1);
    return index < 0 ? 0 : buses[index];
}

static const char *read_device(const struct setting *setting, const struct segpanel_model *model)
{
    bool is_input = model && segpanel_model_buses(model) == SEGPANEL_BUS_INPUT;
    const char *device = value_word(setting);
    if (device && (*device != '/' || strchr(device, ' ') || strstr(device, "//")))
        refuse_setting(setting, "give the device's full path, as in %s",
                       is_input ? "/dev/input/by-id/NAME" : "/dev/i2c-1 or /dev/spidev0.0");
    return device;
}

/* "/dev/gpiochip0:07" and "gpiochip0:7" are one line, so both become the latter. */
static const char *tidy_line(const struct setting *setting, const char *line)
{
    const char *colon = line ? strrchr(line, ':') : NULL;
    unsigned offset;
    if (line && !setting->quoted && parse_index(line, &offset))
        refuse_setting(setting,
                       "a number alone names no line; write GPIO%u or gpiochip0:%u, as "
                       "gpioinfo lists it",
                       offset, offset);
    if (!colon || !parse_index(colon + 1 + strspn(colon + 1, " "), &offset))
        return line;
    if (starts_with(line, "/dev/gpiochip"))
        line += strlen("/dev/");
    while (colon > line && colon[-1] == ' ')
        colon--;
    return keep_with(setting, xasprintf("%.*s:%u", (int)(colon - line), line, offset));
}

static const char *read_line(const struct setting *setting)
{
    return tidy_line(setting, value_word(setting));
}

static const char *const *read_lines(const struct setting *setting)
{
    const char **lines = (const char **)value_list(setting);
    for (const char **line = lines; *line; line++)
        *line = tidy_line(setting, *line);
    return setting ? lines : NULL;
}

static const char *const encoder_keys[] = {"a", "b", "button"};

static bool is_encoder(const struct segpanel_config *config)
{
    return config->model && segpanel_model_features(config->model) & SEGPANEL_FEATURE_ENCODER;
}

const char *key_of_line(const struct chip_layout *chip, unsigned index)
{
    return is_encoder(&chip->config) ? encoder_keys[index] : "lines";
}

static const char *const *read_encoder_lines(struct section *section)
{
    const char **lines =
        pool_keep(&section->document->pool, xcalloc(ARRAY_LENGTH(encoder_keys) + 1, sizeof *lines));
    for (size_t i = 0; i < ARRAY_LENGTH(encoder_keys); i++)
        lines[i] = read_line(section_take(section, encoder_keys[i]));
    return lines;
}

static void read_plain_wiring(struct section *section, struct segpanel_config *config)
{
    static const char *const levels[] = {"low", "high"};
    static const uint8_t actives[] = {SEGPANEL_ACTIVE_LOW, SEGPANEL_ACTIVE_HIGH};
    config->lines = is_encoder(config) ? read_encoder_lines(section)
                                       : read_lines(section_take(section, "lines"));
    int level = value_choice(section_take(section, "active"), levels, ARRAY_LENGTH(levels), -1);
    config->active = level < 0 ? 0 : actives[level];
    config->debounce_ms =
        value_duration(section_take(section, "debounce"), MILLISECOND, SECOND, 0) / MILLISECOND;
    config->steps = value_integer(section_take(section, "steps"), 1, UINT8_MAX, 0);
}

static uint32_t read_write_delay(const struct setting *setting)
{
    int64_t delay = value_duration(setting, 0, SECOND, 0);
    return setting && !delay ? SEGPANEL_NO_WRITE_DELAY : delay;
}

static void read_wiring(struct section *section, const struct face *face,
                        struct segpanel_config *config)
{
    static const char *const commons[] = {"cathode", "anode"};
    config->model = read_model(section_take(section, "model"));
    config->bus = read_bus(section_take(section, "bus"));
    config->device = read_device(section_take(section, "device"), config->model);
    config->address = value_integer(section_take(section, "address"), 1, UINT8_MAX, 0);
    config->speed_hz = value_integer(section_take(section, "speed"), 1, 100000000, 0);
    config->three_wire = value_boolean(section_take(section, "three_wire"), false);
    config->cs = read_line(section_take(section, "cs"));
    config->clk = read_line(section_take(section, "clk"));
    config->data = read_line(section_take(section, "data"));
    config->key_int = read_line(section_take(section, "key_int"));
    config->reset = read_line(section_take(section, "reset"));
    config->write_delay_us = read_write_delay(section_take(section, "write_delay"));
    config->grids = value_integer(section_take(section, "grids"), 1, SEGPANEL_MAX_DIGITS, 0);
    config->common_anode =
        value_choice(section_take(section, "common"), commons, ARRAY_LENGTH(commons), 0);
    config->chain =
        value_integer(section_take(section, "chain"), 1,
                      face == &matrix_face ? SEGPANEL_MAX_MODULES : LONGEST_CHAIN_OF_DIGITS, 0);
    config->chain_reversed = value_boolean(section_take(section, "chain_reversed"), false);
    read_plain_wiring(section, config);
}

/* i2cdetect prints 0x30 as "30". */
static bool is_unmarked_hex(const struct setting *address, struct segpanel_config config)
{
    if (!address || !parse_index(address->value, &config.address))
        return false;
    config.address = strtoul(address->value, NULL, 16);
    return config.address <= UINT8_MAX && segpanel_config_resolve(&config, NULL, NULL) == 0;
}

static bool resolve(const struct section *section, struct segpanel_config *config)
{
    if (!config->model)
        return refuse_section(
            section,
            "%s; add 'model = ' with %s; or 'board = ' with a name from 'segpaneld --list-boards'",
            section->settings ? "no model is given" : "the section is empty", model_names().text);
    struct segpanel_config resolved = *config;
    struct segpanel_error error;
    const char *field = NULL;
    if (segpanel_config_resolve(&resolved, &field, &error) == 0) {
        *config = resolved;
        return true;
    }
    const struct setting *address = section_find(section, "address");
    if (is_unmarked_hex(address, *config))
        return refuse_setting(address, "that is decimal; did you mean 0x%s?", address->value);
    const struct setting *setting = section_find(section, field);
    return setting ? refuse_setting(setting, "%s", error.message)
                   : refuse_section(section, "%s", error.message);
}

/* Every /dev/spidevB.C with the same B is on one controller. */
static char *name_bus(const struct segpanel_config *config)
{
    if (config->bus == SEGPANEL_BUS_LINES)
        return xstrdup(config->lines[0]);
    if (config->bus == SEGPANEL_BUS_GPIO)
        return xstrdup(config->clk);
    const char *dot = strrchr(config->device, '.');
    unsigned select;
    if (config->bus == SEGPANEL_BUS_SPI && dot && parse_index(dot + 1, &select))
        return allocated(strndup(config->device, dot - config->device));
    return xstrdup(config->device);
}

/* People copy the labels that are printed beside a module's pins, or count its digits. */
static void refuse_mistaken_keys(const struct section *section)
{
    static const char *const advice[][2] = {
        {"digits", "it belongs in a [panel] section, as in 'digits = CHIP:0-3'"},
        {"dio", "write it as 'data'"},
        {"din", "write it as 'data'"},
        {"sck", "write it as 'clk'"},
        {"stb", "write it as 'cs'"},
        {"load", "write it as 'cs'"},
        {"int", "write it as 'key_int'"},
        {"rst", "write it as 'reset'"},
        {"sda", "the kernel drives I2C pins; name the bus, as in 'device = /dev/i2c-1'"},
        {"scl", "the kernel drives I2C pins; name the bus, as in 'device = /dev/i2c-1'"},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(advice); i++) {
        const struct setting *setting = section_find(section, advice[i][0]);
        if (setting)
            refuse_line(section->document, setting->line, "unknown key '%s' in [chip]; %s",
                        setting->key, advice[i][1]);
    }
}

/* A KY-040's pins are labelled CLK, DT and SW. */
static void refuse_encoder_labels(const struct section *section)
{
    static const char *const advice[][2] = {{"clk", "a"},
                                            {"dt", "b"},
                                            {"data", "b"},
                                            {"sw", "button"},
                                            {"lines", "a', 'b' and 'button"}};
    for (size_t i = 0; i < ARRAY_LENGTH(advice); i++) {
        const struct setting *setting = section_find(section, advice[i][0]);
        if (setting)
            refuse_setting(setting, "for an encoder, write this as '%s'", advice[i][1]);
    }
}

static void refuse_display_keys(const struct section *section, const struct chip_layout *chip,
                                const struct setting *grid)
{
    static const char *const keys[] = {"board", "poll", "segments", "dots", "face", "wiring", NULL};
    const struct setting *setting = grid ? grid : section_find_any(section, keys);
    if (setting)
        refuse_setting(setting, "the model %s takes no %s: remove it",
                       segpanel_model_name(chip->config.model), setting->key);
}

static void read_chip(struct section *section, struct chip_layout *chip, struct chip_claims *claims)
{
    chip->name = section->name;
    if (!is_fit_name(chip->name))
        refuse_section(section, "this name is unfit for a topic; " NAME_RULE);
    claims->section = section;
    claims->board = board_open(section_take(section, "board"));
    chip->face = read_face(section, claims->board);
    read_wiring(section, chip->face, &chip->config);
    chip->poll = value_duration(section_take(section, "poll"), MILLISECOND, 60 * SECOND, 0);
    chip->refresh =
        value_duration(section_take(section, "refresh"), 50 * MILLISECOND, DAY, 5 * SECOND);
    struct face_lines face_lines = take_face_lines(section);
    if (is_encoder(&chip->config))
        refuse_encoder_labels(section);
    refuse_mistaken_keys(section);
    if (!section_finish(section) || !resolve(section, &chip->config))
        return;
    if (chip_is_plain(chip))
        refuse_display_keys(section, chip, face_lines.grid);
    prepare_key_claims(claims, chip);
    build_face(section, &face_lines, chip);
    chip->bus_name = pool_keep(&section->document->pool, name_bus(&chip->config));
    if (!chip->poll)
        chip->poll = segpanel_config_poll_us(&chip->config);
    if (claims->board && !section->document->failed) {
        chip->board = claims->board->file->name;
        board_read_panel(claims->board, chip);
    }
}

void build_chips(struct builder *builder)
{
    struct document *document = builder->document;
    struct layout *layout = builder->layout;
    struct section *section = document->sections[SECTION_CHIP];
    if (!section)
        refuse_line(
            document, 1,
            "no chip is described; add lines such as '[chip front]', 'board = tm1637-clock', 'clk "
            "= GPIO23' and 'data = GPIO24' (segpaneld --list-boards, man segpanel.conf)");
    size_t count = MIN(document->section_counts[SECTION_CHIP], MAX_CHIPS);
    layout->chips = xcalloc(count, sizeof *layout->chips);
    builder->claims = xcalloc(count, sizeof *builder->claims);
    for (; section && !document->failed; section = section->next) {
        if (layout->chip_count == MAX_CHIPS) {
            refuse_section(section, "more than the limit of %d chips", MAX_CHIPS);
            return;
        }
        struct chip_layout *chip = &layout->chips[layout->chip_count];
        chip->index = layout->chip_count++;
        name_table_add(&layout->chip_names, section->name, chip->index);
        read_chip(section, chip, &builder->claims[chip->index]);
    }
}
