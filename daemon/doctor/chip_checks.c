#include "doctor/checks.h"

#include <ctype.h>
#include <errno.h>
#include <poll.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#include "base/memory.h"
#include "hardware/trace.h"

#define TRIES_TO_ANSWER 3
/* A ZLG7290 may not answer for 5 ms after a write by the running service. */
#define RETRY_MS 10
#define TRANSFERS 500
#define TRANSFERS_AT_EACH_SPEED 50
#define TRANSFERS_TIME (2 * SECOND)
#define TIME_TO_LOOK_MS 2000
/* Alike in every wiring, and unlike the full glare of a module that has heard only noise. */
#define SQUARE UINT64_C(0xFF818181818181FF)
#define SLOWEST_HZ 500
#define TOO_FAST_FORMAT "%u Hz is too fast for it, but it works slower: set speed = %u in [chip %s]"

/* The last leaves the digit dark. */
static const uint16_t patterns[] = {0x55, 0xAA, 0x0F, 0x00};

static bool is_model(const struct chip_check *check, const char *name)
{
    return check->chip->config.model == segpanel_model_find(name);
}

static bool is_matrix(const struct chip_check *check)
{
    return check->chip->face == &matrix_face;
}

/* At full brightness, a chain of modules could draw more than the host's supply gives. */
static struct segpanel_wide_frame dark_frame(const struct chip_check *check)
{
    return (struct segpanel_wide_frame){.dimming = is_matrix(check) ? UINT16_MAX : 0};
}

static int probe(struct segpanel_chip *handle, struct segpanel_error *error)
{
    int result = segpanel_chip_probe(handle, error);
    for (unsigned tries = 1; tries < TRIES_TO_ANSWER; tries++) {
        if (result == 0 || result == -ETIMEDOUT || result == -ENOTSUP)
            break;
        poll(NULL, 0, RETRY_MS);
        result = segpanel_chip_probe(handle, error);
    }
    return result;
}

/* A three-wire chip's idle reply is all zeros, which a data line that is held low also gives. */
static bool acknowledges(const struct chip_check *check)
{
    const struct segpanel_config *config = &check->chip->config;
    return config->bus == SEGPANEL_BUS_I2C ||
           segpanel_model_features(config->model) & SEGPANEL_FEATURE_TWO_WIRE;
}

/* A probe has few bit patterns, so a clock that is too fast may fail only on frames. */
static bool takes_frames(struct segpanel_chip *handle)
{
    for (size_t i = 0; i < ARRAY_LENGTH(patterns); i++) {
        struct segpanel_wide_frame frame = {.digits = {patterns[i]}};
        if (segpanel_chip_show_wide(handle, &frame, NULL) < 0)
            return false;
    }
    return true;
}

/* Whether the chip answers if it is taken to be wired in this other way. */
static bool answers_as(const struct chip_check *check, struct segpanel_config config,
                       unsigned times, bool with_frames)
{
    struct chip_trace trace = trace_describe(check->layout, check->chip);
    struct segpanel_chip *handle;
    config.reset = NULL;
    if (segpanel_chip_open(check->board, &config, &handle, NULL) < 0)
        return false;
    trace_transfers(handle, &trace);
    bool answers = true;
    for (unsigned tries = 0; answers && tries < times; tries++)
        answers = segpanel_chip_probe(handle, NULL) == 0;
    answers = answers && (!with_frames || takes_frames(handle));
    segpanel_chip_close(handle);
    return answers;
}

/* Returns a speed at which the chip works, if it does not at its own. Otherwise returns 0. */
static uint32_t find_slower_speed(const struct chip_check *check)
{
    struct segpanel_config slower = check->chip->config;
    if (slower.bus == SEGPANEL_BUS_I2C || check->in_use)
        return 0;
    /* Opening refuses a speed below the model's least. */
    for (; slower.speed_hz >= SLOWEST_HZ; slower.speed_hz /= 2)
        if (answers_as(check, slower, TRANSFERS_AT_EACH_SPEED, true))
            return slower.speed_hz < check->chip->config.speed_hz ? slower.speed_hz : 0;
    return 0;
}

/* Tries the chip's own GPIO lines in every other order. Returns whether it reported one. */
static bool explain_wire_order(const struct chip_check *check)
{
    static const unsigned orders[][3] = {{1, 0, 2}, {2, 1, 0}, {0, 2, 1}, {1, 2, 0}, {2, 0, 1}};
    const struct segpanel_config *config = &check->chip->config;
    const char *lines[] = {config->clk, config->data, config->cs};
    for (size_t i = 0; i < (config->cs ? ARRAY_LENGTH(orders) : 1); i++) {
        struct segpanel_config other = *config;
        other.clk = lines[orders[i][0]];
        other.data = lines[orders[i][1]];
        other.cs = lines[orders[i][2]];
        if (!answers_as(check, other, TRIES_TO_ANSWER, false))
            continue;
        if (other.cs == config->cs)
            found_fault(check->findings, "answer",
                        "clk and data are swapped: set clk = %s and data = %s in [chip %s], or "
                        "swap the two wires",
                        other.clk, other.data, check->chip->name);
        else
            found_fault(check->findings, "answer",
                        "its wires are in another order: set clk = %s, data = %s and cs = %s in "
                        "[chip %s], or move the wires",
                        other.clk, other.data, other.cs, check->chip->name);
        return true;
    }
    return false;
}

static bool is_configured_address(const struct chip_check *check, unsigned address)
{
    for (unsigned i = 0; i < check->layout->chip_count; i++) {
        const struct chip_layout *chip = &check->layout->chips[i];
        if (strcmp(chip->bus_name, check->chip->bus_name) == 0 && chip->config.address == address)
            return true;
    }
    return false;
}

static void explain_i2c_silence(const struct chip_check *check)
{
    struct segpanel_config other = check->chip->config;
    unsigned tried = 0;
    for (unsigned i = 0; (other.address = segpanel_model_address_at(other.model, i)); i++) {
        if (is_configured_address(check, other.address))
            continue;
        tried++;
        if (!answers_as(check, other, TRIES_TO_ANSWER, false))
            continue;
        found_fault(check->findings, "answer",
                    "no acknowledge from 0x%02x, but a chip answers at 0x%02x: set address = "
                    "0x%02x in [chip %s]",
                    check->chip->config.address, other.address, other.address, check->chip->name);
        return;
    }
    found_fault(check->findings, "answer",
                "no acknowledge from 0x%02x. %sCheck its power and the pull-ups. SDA and SCL may "
                "be swapped, or `board`, `model` or `device` may be wrong",
                check->chip->config.address,
                tried ? "Nothing answers at this model's other addresses. " : "");
}

/* Call with the chip closed, so that its lines are free. */
static void explain_silence(const struct chip_check *check, int code,
                            const struct segpanel_error *error)
{
    const struct segpanel_config *config = &check->chip->config;
    if (config->bus == SEGPANEL_BUS_GPIO && explain_wire_order(check))
        return;
    uint32_t slower_hz = code == -ETIMEDOUT ? 0 : find_slower_speed(check);
    if (config->bus == SEGPANEL_BUS_I2C && code == -ENXIO)
        explain_i2c_silence(check);
    else if (slower_hz)
        found_fault(check->findings, "answer", TOO_FAST_FORMAT, config->speed_hz, slower_hz,
                    check->chip->name);
    else if (config->bus == SEGPANEL_BUS_SPI)
        found_fault(check->findings, "answer",
                    "%s. Its clock and data wires may be swapped, or MISO may not be joined to "
                    "its data pin%s",
                    error->message,
                    check->chip->keys_used ? "" : ". Only keys need MISO, and no panel uses them");
    else if (config->cs)
        found_fault(check->findings, "answer",
                    "%s. Check too that its chip select (STB) is on %s, and its clock on %s",
                    error->message, config->cs, config->clk);
    else
        found_fault(check->findings, "answer", "%s", error->message);
}

static void check_error_rate(const struct chip_check *check, struct segpanel_chip *handle)
{
    struct segpanel_error error, last = {0};
    unsigned count = 0, failures = 0;
    for (int64_t end = monotonic_now() + TRANSFERS_TIME; count < TRANSFERS && monotonic_now() < end;
         count++) {
        if (segpanel_chip_probe(handle, &error) < 0) {
            failures++;
            last = error;
        }
    }
    if (failures)
        found_fault(check->findings, "errors",
                    "%u of %u transfers failed: shorten the wires, check the pull-ups and the "
                    "supply, or slow the bus. The last error: %s",
                    failures, count, last.message);
    else
        found_ok(check->findings, "errors", "none in %u transfers", count);
}

/* Returns whether the display memory reads back. */
static bool check_memory(const struct chip_check *check, struct segpanel_chip *handle)
{
    struct segpanel_error error;
    uint16_t held = 0;
    for (size_t i = 0; i < ARRAY_LENGTH(patterns); i++) {
        struct segpanel_wide_frame frame = dark_frame(check);
        frame.digits[0] = patterns[i];
        int result = segpanel_chip_show_wide(handle, &frame, &error);
        if (result < 0) {
            found_fault(check->findings, "write", "%s", error.message);
            return false;
        }
        result = segpanel_chip_read_digit(handle, 0, &held, &error);
        if (result == 0 && held == patterns[i])
            continue;
        if (result == -ENOTSUP)
            found_note(check->findings, "read-back", "this chip's display memory cannot be read");
        else if (!is_model(check, "ht16k33"))
            found_note(check->findings, "read-back",
                       "its display memory does not read back, which segpanel does not need");
        else if (result < 0)
            found_fault(check->findings, "read-back", "%s", error.message);
        else
            found_fault(check->findings, "read-back",
                        "wrote %02X and read %02X: check that this is an ht16k33, and its wires",
                        patterns[i], held);
        return false;
    }
    found_ok(check->findings, "read-back", "its display memory holds what is written");
    return true;
}

/* Sources differ on which way a ZLG7290 shifts, and on how far. */
static void record_shift(const struct chip_check *check, struct segpanel_chip *handle)
{
    enum {
        START = 3,
        MARK = 0x49
    };
    struct segpanel_wide_frame frame = {.digits[START] = MARK};
    if (segpanel_chip_show_wide(handle, &frame, NULL) < 0 ||
        segpanel_chip_shift(handle, SEGPANEL_LEFT, 2, false, NULL) < 0)
        return;
    for (unsigned digit = 0; digit < segpanel_config_digits(&check->chip->config); digit++) {
        uint16_t held;
        if (segpanel_chip_read_digit(handle, digit, &held, NULL) == 0 && held == MARK)
            found_note(check->findings, "observed",
                       "the shift command 11 moved digit %u to digit %u", START, digit);
    }
}

/* These chips are rated for 1 MHz, but key reads are reported to fail far below. Call it closed. */
static void record_reply_speed(const struct chip_check *check)
{
    static const uint32_t speeds_hz[] = {100000, 250000, 500000, 1000000};
    struct segpanel_config faster = check->chip->config;
    uint32_t clean_hz = faster.speed_hz;
    for (size_t i = 0; i < ARRAY_LENGTH(speeds_hz); i++) {
        faster.speed_hz = speeds_hz[i];
        if (faster.speed_hz <= clean_hz)
            continue;
        if (!answers_as(check, faster, TRANSFERS_AT_EACH_SPEED, false))
            break;
        clean_hz = faster.speed_hz;
    }
    found_note(check->findings, "observed", "its idle key replies were clean up to speed = %u",
               clean_hz);
}

/* A lit display tells the person what no reply can, and some chips scan keys only while on. */
static void light_every_digit(const struct chip_check *check, struct segpanel_chip *handle)
{
    struct segpanel_wide_frame frame = {.dimming = UINT16_MAX};
    uint64_t outputs[SEGPANEL_MAX_WIDE_DIGITS] = {0};
    uint64_t lights = is_matrix(check) ? SQUARE : face_whole_digit(check->chip->face);
    for (unsigned digit = 0; digit < check->chip->digit_count; digit++)
        outputs[digit] = chip_outputs_of(check->chip, lights);
    chip_add_outputs(check->chip, outputs, &frame);
    segpanel_chip_show_wide(handle, &frame, NULL);
}

int read_answer(void)
{
    char answer[64] = "";
    if (read(STDIN_FILENO, answer, sizeof answer) <= 0)
        fputc('\n', stderr);
    tcflush(STDIN_FILENO, TCIFLUSH);
    return tolower((unsigned char)answer[0]);
}

/* Only a person can tell whether a chip with no acknowledge hears anything. */
static void ask_whether_lit(const struct chip_check *check)
{
    const char *digit = is_matrix(check) ? "module" : "digit";
    const char *picture = check->chip->face == &seven_face ? "8" : "all its segments";
    fprintf(stderr, "Does every %s of chip %s show %s? (y/n, or Enter to skip) ", digit,
            check->chip->name, is_matrix(check) ? "a hollow square" : picture);
    int answer = read_answer();
    if (answer == 'y')
        found_ok(check->findings, "display", "every %s was seen to light", digit);
    else if (answer == 'n')
        found_fault(check->findings, "display",
                    "not every %s lit. If none did, the clock and data wires may be swapped: "
                    "exchange them, and check the power and the chip select. If some did, check "
                    "the supply and any `chain`, and run segpaneld --identify",
                    is_matrix(check) ? "module's square" : digit);
}

static void check_free_chip(const struct chip_check *check, struct segpanel_chip *handle,
                            struct key_check *keys, bool can_answer)
{
    if (can_answer)
        check_error_rate(check, handle);
    if (check_memory(check, handle) && is_model(check, "zlg7290"))
        record_shift(check, handle);
    light_every_digit(check, handle);
    /* Over ssh there may be no terminal, and yet someone who was told to look. */
    if (check->has_person && !acknowledges(check) && check->chip->lit_by_panels)
        ask_whether_lit(check);
    else if (check->has_person ? !check->chip->keys_used : !can_answer)
        poll(NULL, 0, TIME_TO_LOOK_MS);
    key_check_finish(keys, can_answer);
    struct segpanel_wide_frame dark = dark_frame(check);
    segpanel_chip_show_wide(handle, &dark, NULL);
}

void print_left_alone(const struct chip_check *check)
{
    if (check->holder_is_unseen)
        found_note(check->findings, "in use",
                   "the broker says that the node %s is online, so this chip was left alone. To "
                   "test it, run systemctl stop segpanel. If it is stopped already, another "
                   "machine has that name: set another `node` in [daemon]",
                   check->layout->node);
    else
        found_note(check->findings, "in use",
                   "a running segpaneld has this chip, so its display, keys and lines were left "
                   "alone. To test them, run systemctl stop segpanel first");
}

static void print_answer(const struct chip_check *check, int answer)
{
    const struct segpanel_config *config = &check->chip->config;
    if (answer == -ENOTSUP)
        found_note(check->findings, "answer",
                   "this chip sends no acknowledge. Every %s during this check: if none "
                   "does, check its power, and whether its clock and data wires are swapped",
                   is_matrix(check) ? "module shows a hollow square" : "digit lights");
    else if (config->bus == SEGPANEL_BUS_I2C)
        found_ok(check->findings, "answer", "it acknowledges at 0x%02x", config->address);
    else
        found_ok(check->findings, "answer", "it replies at %u Hz", config->speed_hz);
}

/* Fails, having reported nothing, if the chip does not answer. */
static int check_open_chip(const struct chip_check *check, struct segpanel_chip *handle,
                           struct segpanel_error *error)
{
    struct key_check keys = {
        .findings = check->findings,
        .chip = check->chip,
        .handle = handle,
        .has_person = check->has_person,
    };
    if (!check->in_use)
        key_check_begin(&keys, check->board);
    int answer = probe(handle, error);
    bool is_silent = answer < 0 && answer != -ENOTSUP;
    if (!is_silent)
        print_answer(check, answer);
    if (!is_silent && check->in_use)
        print_left_alone(check);
    else if (!is_silent)
        check_free_chip(check, handle, &keys, answer == 0);
    key_check_end(&keys);
    return is_silent ? answer : 0;
}

/* Only I2C lets two processes take turns on a bus. */
static bool must_stay_closed(const struct chip_check *check)
{
    const struct segpanel_config *config = &check->chip->config;
    return check->in_use && config->bus != SEGPANEL_BUS_I2C &&
           (!config->device || access(config->device, F_OK) == 0);
}

void check_chip(const struct chip_check *check)
{
    struct segpanel_config config = check->chip->config;
    struct chip_trace trace = trace_describe(check->layout, check->chip);
    struct segpanel_chip *handle;
    struct segpanel_error error;
    if (must_stay_closed(check)) {
        print_left_alone(check);
        return;
    }
    if (check->in_use)
        config.reset = config.cs = NULL;
    if (segpanel_chip_open(check->board, &config, &handle, &error) < 0) {
        found_fault(check->findings, "device", "%s", error.message);
        return;
    }
    found_ok(check->findings, "device", "opened %s", config.device ? config.device : "its lines");
    trace_transfers(handle, &trace);
    unsigned failures = check->findings->failures;
    int result = check_open_chip(check, handle, &error);
    segpanel_chip_close(handle);
    bool fails_later = result == 0 && check->findings->failures > failures;
    uint32_t slower_hz = fails_later ? find_slower_speed(check) : 0;
    if (slower_hz)
        found_note(check->findings, "speed", TOO_FAST_FORMAT, config.speed_hz, slower_hz,
                   check->chip->name);
    if (result < 0)
        explain_silence(check, result, &error);
    if (check->findings->failures == failures && !check->in_use &&
        (is_model(check, "tm1628") || is_model(check, "fzh100")))
        record_reply_speed(check);
}
