/* The commands of docs/simulation.md. */
#include "attach.h"
#include "board.h"
#include "chip.h"
#include "contact.h"
#include "errors.h"
#include "keys.h"
#include "line.h"
#include "plain.h"
#include "report.h"
#include "two_wire.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    MAX_WORDS = 4,
    MAX_MS = 86400000,
    MAX_CHATTER_MS = 60000,
    MAX_PACE_HZ = 10000000,
    MAX_RISE_US = 10000,
    MAX_STALL = 1000000,
};

struct request {
    struct sim_chip *chip;
    const char *const *arguments;
    FILE *reply;
    struct segpanel_error *error;
};

/* A handler's answer to arguments that it does not know. */
enum {
    BAD_USAGE = 1
};

static bool is(const char *word, const char *expected)
{
    return strcasecmp(word, expected) == 0;
}

static bool parse_number(const char *word, uint32_t most, uint32_t *number)
{
    if (!*word || word[strspn(word, "0123456789")])
        return false;
    unsigned long long value = strtoull(word, NULL, 10);
    if (value > most)
        return false;
    *number = (uint32_t)value;
    return true;
}

static bool parse_number_or_off(const char *word, uint32_t most, uint32_t *number)
{
    return parse_number(is(word, "off") ? "0" : word, most, number);
}

static int parse_choice(const char *word, const char *yes, const char *no, bool *choice)
{
    if (!is(word, yes) && !is(word, no))
        return BAD_USAGE;
    *choice = is(word, yes);
    return 0;
}

static int lacks(const struct request *request, const char *what)
{
    return error_set(request->error, -ENOTSUP, "a %s has no %s", request->chip->model->name, what);
}

static int refuse_key(const struct request *request, const char *name)
{
    const struct sim_model *model = request->chip->model;
    if (!model->ordinary_keys)
        return error_set(request->error, -ENOENT, "a %s has no keys", model->name);
    char functions[32] = "";
    if (model->function_keys)
        snprintf(functions, sizeof functions, " and f0 to f%u", model->function_keys - 1U);
    return error_set(request->error, -ENOENT, "a %s has no key %s: its keys are k%u to k%u%s",
                     model->name, name, model->first_key,
                     model->first_key + model->ordinary_keys - 1U, functions);
}

/* The index of "k5" or "f0", ordinary keys first, or -1. */
static int index_of_key(const struct sim_model *model, const char *name)
{
    for (unsigned key = 0; key < model->ordinary_keys + model->function_keys; key++) {
        char known[12];
        if (key < model->ordinary_keys)
            snprintf(known, sizeof known, "k%u", model->first_key + key);
        else
            snprintf(known, sizeof known, "f%u", key - model->ordinary_keys);
        if (strcasecmp(known, name) == 0)
            return (int)key;
    }
    return -1;
}

static int work_plain_key(const struct request *request)
{
    static const char *const actions[] = {
        [SIM_KEY_DOWN] = "down", [SIM_KEY_UP] = "up", [SIM_KEY_TAP] = "tap"};
    struct sim_chip *chip = request->chip;
    if (!chip->model->plain->work_key)
        return error_set(request->error, -ENOENT, "%s has no keys", chip->name);
    for (enum sim_key_action action = 0; action <= SIM_KEY_TAP; action++)
        if (is(request->arguments[1], actions[action]))
            return chip->model->plain->work_key(chip, request->arguments[0], action,
                                                request->error);
    return BAD_USAGE;
}

static int work_key(const struct request *request)
{
    struct sim_chip *chip = request->chip;
    if (chip->model->plain)
        return work_plain_key(request);
    const char *name = request->arguments[0], *action = request->arguments[1];
    int key = index_of_key(chip->model, name);
    if (key < 0)
        return refuse_key(request, name);
    if (is(action, "down") || is(action, "up")) {
        sim_keys_set(chip, key, is(action, "down"));
        return 0;
    }
    if (!is(action, "tap"))
        return BAD_USAGE;
    int result = sim_keys_tap(chip, key);
    if (result == -ENOBUFS)
        return error_set(request->error, result, "%d taps are already waiting", SIM_MAX_TAPS);
    return result < 0 ? error_no_memory(request->error) : 0;
}

static int dump(const struct request *request)
{
    sim_report_dump(request->chip, request->reply);
    return 0;
}

static int take_log(const struct request *request)
{
    sim_report_log(request->chip, request->reply);
    return 0;
}

static int brown_out(const struct request *request)
{
    sim_chip_power_up(request->chip);
    sim_chip_note_fault(request->chip);
    return 0;
}

static int set_power(const struct request *request)
{
    bool was_unplugged = request->chip->unplugged;
    if (parse_choice(request->arguments[0], "off", "on", &request->chip->unplugged) != 0)
        return BAD_USAGE;
    return request->chip->unplugged == was_unplugged ? 0 : brown_out(request);
}

static int scramble(const struct request *request)
{
    uint32_t seed;
    if (!parse_number(request->arguments[0], UINT32_MAX, &seed))
        return BAD_USAGE;
    sim_chip_scramble(request->chip, seed);
    sim_chip_note_fault(request->chip);
    return 0;
}

static int set_fault(const struct request *request, bool *fault)
{
    if (parse_choice(request->arguments[0], "on", "off", fault) != 0)
        return BAD_USAGE;
    sim_chip_note_fault(request->chip);
    return 0;
}

static int set_refusing(const struct request *request)
{
    return set_fault(request, &request->chip->refusing);
}

static int set_floating(const struct request *request)
{
    return set_fault(request, &request->chip->floating);
}

static int set_stretching(const struct request *request)
{
    if (request->chip->bus->kind != SEGPANEL_BUS_I2C)
        return lacks(request, "clock to stretch on this bus");
    return set_fault(request, &request->chip->stretches_clock);
}

static int set_timeout(const struct request *request)
{
    if (!parse_number_or_off(request->arguments[0], MAX_MS, &request->chip->timeout_ms))
        return BAD_USAGE;
    sim_chip_note_fault(request->chip);
    pthread_cond_broadcast(&request->chip->board->unblocked);
    return 0;
}

static int set_key_int(const struct request *request)
{
    static const char *const names[] = {
        [SIM_KEY_INT_NORMAL] = "normal",
        [SIM_KEY_INT_STUCK] = "stuck",
        [SIM_KEY_INT_MUTE] = "mute",
        [SIM_KEY_INT_UNWIRED] = "unwired",
    };
    struct sim_chip *chip = request->chip;
    if (chip->model->key_style == SIM_KEYS_RAW)
        return lacks(request, "KEY_INT");
    for (enum sim_key_int_fault fault = 0; fault <= SIM_KEY_INT_UNWIRED; fault++) {
        if (is(request->arguments[0], names[fault])) {
            chip->key_int_fault = fault;
            if (chip->pins[SIM_PIN_KEY_INT].line)
                sim_line_update(chip->pins[SIM_PIN_KEY_INT].line, true);
            return 0;
        }
    }
    return BAD_USAGE;
}

static int set_chatter(const struct request *request)
{
    uint32_t ms;
    if (!parse_number_or_off(request->arguments[0], MAX_CHATTER_MS, &ms))
        return BAD_USAGE;
    request->chip->keys.chatter_us = ms * 1000;
    return 0;
}

static int set_taps(const struct request *request)
{
    return parse_choice(request->arguments[0], "patient", "normal",
                        &request->chip->keys.has_patient_taps);
}

static int set_key_variant(const struct request *request, const char *yes, const char *no,
                           bool *variant)
{
    if (!request->chip->model->has_key_variants)
        return lacks(request, "variants of its Key register");
    return parse_choice(request->arguments[0], yes, no, variant);
}

static int set_key_register(const struct request *request)
{
    return set_key_variant(request, "sticky", "clearing", &request->chip->latch.sticky);
}

static int set_function_codes(const struct request *request)
{
    return set_key_variant(request, "on", "off", &request->chip->latch.function_codes);
}

static int set_pace(const struct request *request)
{
    uint32_t *hz = &request->chip->bus->pace_hz;
    return parse_number_or_off(request->arguments[0], MAX_PACE_HZ, hz) ? 0 : BAD_USAGE;
}

static int set_bus(const struct request *request)
{
    struct sim_bus *bus = request->chip->bus;
    if (bus->kind == SEGPANEL_BUS_GPIO)
        return error_set(request->error, -ENOTSUP, "GPIO lines need no bus to be enabled");
    if (parse_choice(request->arguments[0], "off", "on", &bus->disabled) != 0)
        return BAD_USAGE;
    for (struct sim_chip *chip = bus->chips; chip; chip = chip->next_on_bus)
        sim_chip_note_fault(chip);
    return 0;
}

static bool parse_address(const char *word, unsigned *address)
{
    if (strlen(word) != 4 || strncasecmp(word, "0x", 2) != 0 ||
        strspn(word + 2, "0123456789abcdefABCDEF") != 2)
        return false;
    *address = (unsigned)strtoul(word, NULL, 16);
    return *address >= 0x08 && *address <= 0x77;
}

static int set_address(const struct request *request)
{
    struct sim_chip *chip = request->chip;
    if (chip->bus->kind != SEGPANEL_BUS_I2C || chip->model->i2c->takes_command)
        return lacks(request, "address on this bus");
    unsigned address, previous = chip->address;
    if (!parse_address(request->arguments[0], &address))
        return BAD_USAGE;
    chip->address = address;
    for (const struct sim_chip *other = chip->bus->chips; other; other = other->next_on_bus) {
        if (other != chip && sim_chip_same_address(chip, other)) {
            chip->address = previous;
            return error_set(request->error, -EEXIST, "%s has that address", other->name);
        }
    }
    sim_chip_note_fault(chip);
    return 0;
}

static int set_wires(const struct request *request)
{
    struct sim_chip *chip = request->chip;
    const char *choice = request->arguments[0];
    if (is(choice, "normal"))
        sim_chip_unswap_wires(chip);
    else if (is(choice, "swapped"))
        sim_chip_swap_wires(chip, SIM_PIN_CLK, SIM_PIN_DATA);
    else if (!is(choice, "cs-clk") && !is(choice, "cs-data"))
        return BAD_USAGE;
    else if (chip->bus->kind != SEGPANEL_BUS_GPIO || !chip->pins[SIM_PIN_CS].line)
        return error_set(request->error, -ENOTSUP,
                         "only a bit-banged three-wire bus can have its cs swapped");
    else
        sim_chip_swap_wires(chip, SIM_PIN_CS, is(choice, "cs-clk") ? SIM_PIN_CLK : SIM_PIN_DATA);
    return 0;
}

static int set_unused_key_bits(const struct request *request)
{
    if (!request->chip->model->unused_key_bits)
        return lacks(request, "unused key bits");
    return parse_choice(request->arguments[0], "high", "low", &request->chip->sets_unused_key_bits);
}

static int set_stall(const struct request *request)
{
    struct sim_stall stall;
    if (request->chip->bus->kind != SEGPANEL_BUS_GPIO || !request->chip->pins[SIM_PIN_CS].line)
        return error_set(request->error, -ENOTSUP, "only a bit-banged three-wire bus can stall");
    if (!parse_number(request->arguments[0], MAX_STALL, &stall.pulses_left) ||
        !parse_number(request->arguments[1], MAX_STALL, &stall.duration_us))
        return BAD_USAGE;
    request->chip->stall = stall;
    return 0;
}

static int set_rise_time(const struct request *request)
{
    if (!sim_chip_is_two_wire(request->chip))
        return lacks(request, "open-drain clock");
    return parse_number(request->arguments[0], MAX_RISE_US, &request->chip->two_wire.rise_us)
               ? 0
               : BAD_USAGE;
}

static int set_edge_queue(const struct request *request)
{
    uint32_t length;
    if (!request->chip->edge_queue_length)
        return error_set(request->error, -ENOTSUP, "only buttons and an encoder queue edges");
    if (!parse_number(request->arguments[0], SIM_LONGEST_EDGE_QUEUE, &length) || !length)
        return BAD_USAGE;
    request->chip->edge_queue_length = length;
    return 0;
}

static const struct command {
    const char *name;
    unsigned argument_count;
    const char *usage;
    int (*run)(const struct request *request);
} commands[] = {
    {"key", 2, "a key, then down, up or tap", work_key},
    {"taps", 1, "patient or normal", set_taps},
    {"dump", 0, "nothing more", dump},
    {"log", 0, "nothing more", take_log},
    {"power", 1, "on or off", set_power},
    {"brownout", 0, "nothing more", brown_out},
    {"scramble", 1, "a seed from 0 to 4294967295", scramble},
    {"refuse", 1, "on or off", set_refusing},
    {"float", 1, "on or off", set_floating},
    {"stretch", 1, "on or off", set_stretching},
    {"timeout", 1, "up to 86400000 milliseconds, or off", set_timeout},
    {"key-int", 1, "stuck, mute, unwired or normal", set_key_int},
    {"chatter", 1, "up to 60000 milliseconds, or off", set_chatter},
    {"key-register", 1, "sticky or clearing", set_key_register},
    {"function-codes", 1, "on or off", set_function_codes},
    {"pace", 1, "up to 10000000 Hz, or off", set_pace},
    {"bus", 1, "on or off", set_bus},
    {"address", 1, "an address from 0x08 to 0x77", set_address},
    {"wires", 1, "swapped, cs-clk, cs-data or normal", set_wires},
    {"unused-key-bits", 1, "high or low", set_unused_key_bits},
    {"rise-time", 1, "up to 10000 microseconds", set_rise_time},
    {"stall", 2, "clock pulses, then microseconds, each up to 1000000", set_stall},
    {"edge-queue", 1, "1 to 1024 edges", set_edge_queue},
};

/* The others are about a chip's bus, pins or registers. */
static bool suits(const struct command *command, const struct sim_chip *chip)
{
    static const char *const of_any[] = {"key", "dump", "power", "refuse", "edge-queue"};
    for (size_t i = 0; i < sizeof of_any / sizeof of_any[0]; i++)
        if (is(command->name, of_any[i]))
            return true;
    if (chip->edge_queue_length)
        return is(command->name, "chatter") || is(command->name, "float");
    return !chip->model->plain;
}

static const struct command *find_command(const char *name)
{
    for (size_t i = 0; i < sizeof commands / sizeof commands[0]; i++)
        if (is(name, commands[i].name))
            return &commands[i];
    return NULL;
}

static int run_chip_command(const struct command *command, const struct request *request,
                            unsigned argument_count)
{
    if (!suits(command, request->chip))
        return error_set(request->error, -ENOTSUP, "the model %s has no command %s",
                         request->chip->model->name, command->name);
    sim_two_wire_update(request->chip);
    sim_chip_sync(request->chip);
    int result = argument_count == command->argument_count ? command->run(request) : BAD_USAGE;
    sim_two_wire_update(request->chip);
    sim_chip_sync(request->chip);
    if (result == BAD_USAGE)
        return error_set(request->error, -EINVAL, "%s takes %s", command->name, command->usage);
    return result;
}

static void set_board_clock(struct sim_board *board, bool manual, int64_t advance_us)
{
    if (manual != board->manual_clock)
        board->clock_us += manual ? sim_monotonic_us() : -sim_monotonic_us();
    board->manual_clock = manual;
    board->clock_us += advance_us;
    for (struct sim_chip *chip = board->chips; chip; chip = chip->next)
        sim_chip_sync(chip);
    for (struct sim_line *line = board->lines; line; line = line->next)
        sim_line_update(line, true);
}

static int run_clock_command(struct sim_board *board, const char *const *words, unsigned count,
                             struct segpanel_error *error)
{
    uint32_t ms;
    if (count == 2 && (is(words[1], "manual") || is(words[1], "real")))
        set_board_clock(board, is(words[1], "manual"), 0);
    else if (count == 3 && is(words[1], "advance") && parse_number(words[2], MAX_MS, &ms))
        set_board_clock(board, board->manual_clock, (int64_t)ms * 1000);
    else
        return error_set(error, -EINVAL, "clock takes manual, real, or advance and up to %d ms",
                         MAX_MS);
    return 0;
}

static int run_line(struct sim_board *board, char *line, FILE *reply, struct segpanel_error *error)
{
    const char *words[MAX_WORDS + 1];
    unsigned count = 0;
    char *rest = NULL;
    while (count <= MAX_WORDS && (words[count] = strtok_r(count ? NULL : line, " \t\r\n", &rest)))
        count++;
    if (count < 2)
        return error_set(error, -EINVAL, "expected a chip and a command, such as: front dump");

    /* A chip may well be named clock. */
    const struct command *command = find_command(words[1]);
    if (!command && is(words[0], "clock"))
        return run_clock_command(board, words, count, error);
    struct request request = {sim_board_find(board, words[0]), words + 2, reply, error};
    if (!request.chip)
        return error_set(error, -ENOENT, "there is no simulated chip named %s", words[0]);
    if (!command)
        return error_set(error, -EINVAL, "unknown command %s", words[1]);
    return run_chip_command(command, &request, count - 2);
}

static int run_into(struct sim_board *board, const char *command, FILE *reply,
                    struct segpanel_error *error)
{
    char *line = strdup(command);
    if (!line)
        return error_no_memory(error);
    fputc('{', reply);
    sim_board_lock(board);
    int result = run_line(board, line, reply, error);
    sim_board_unlock(board);
    fputc('}', reply);
    free(line);
    return result;
}

int segpanel_sim_command(struct segpanel_board *public_board, const char *command, char **reply,
                         struct segpanel_error *error)
{
    if (reply)
        *reply = NULL;
    struct sim_board *board = sim_board_of(public_board);
    if (!board || !command)
        return error_set(error, -EINVAL,
                         board ? "there is no command" : "the board is not simulated");

    char *text = NULL;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    if (!out)
        return error_no_memory(error);
    int result = run_into(board, command, out, error);
    if (fclose(out) != 0 || !text)
        result = error_no_memory(error);
    if (result == 0 && reply)
        *reply = text;
    else
        free(text);
    return result;
}
