/* A logic analyser: it looks at the chip's pins after each change and each microsecond of a pause.
 */
#include "host.h"
#include "sim/attach.h"

#include <err.h>
#include <inttypes.h>
#include <stdlib.h>

#define TICKS_A_MICROSECOND 10

static struct {
    FILE *file;
    const struct sim_chip *chip;
    int64_t tick;
    int levels[HOST_PINS];

    /* The simulator's own functions, which those below wrap. */
    struct backend backend;
    struct gpio_line line;
    struct bus_clock clock;
} analyser;

static bool is_high(const struct sim_chip *chip, enum host_pin pin)
{
    static const enum sim_pin_role roles[] = {SIM_PIN_CLK, SIM_PIN_DATA, SIM_PIN_CS};
    if (sim_chip_is_two_wire(chip) && pin != HOST_CS)
        return !(pin == HOST_CLK ? chip->two_wire.clk.low : chip->two_wire.dio.low);
    bool chip_pulls = chip->frame.active && chip->frame.driving && !chip->frame.driven_bit;
    return !sim_pin_is_low(&chip->pins[roles[pin]]) && !(pin == HOST_DATA && chip_pulls);
}

static void sample(int64_t ticks_passed)
{
    if (!analyser.file)
        return;
    analyser.tick += ticks_passed;
    bool has_time = false;
    for (enum host_pin pin = 0; pin < HOST_PINS; pin++) {
        int level = is_high(analyser.chip, pin);
        if (level == analyser.levels[pin])
            continue;
        if (!has_time)
            fprintf(analyser.file, "#%" PRId64 "\n", analyser.tick);
        has_time = true;
        analyser.levels[pin] = level;
        fprintf(analyser.file, "%d%c\n", level, 'a' + pin);
    }
}

static int set_line(struct gpio_line *line, enum gpio_mode mode, struct segpanel_error *error)
{
    int result = analyser.line.set(line, mode, error);
    sample(1);
    return result;
}

static int open_gpio(struct backend *backend, const char *name, enum gpio_mode mode,
                     struct gpio_line **line, struct segpanel_error *error)
{
    int result = analyser.backend.open_gpio(backend, name, mode, line, error);
    if (result < 0)
        return result;
    analyser.line = **line;
    (*line)->set = set_line;
    sample(1);
    return 0;
}

static void sleep_us(struct bus_clock *clock, uint32_t duration_us)
{
    for (uint32_t us = 0; us < duration_us; us++) {
        analyser.clock.sleep_us(clock, 1);
        sample(TICKS_A_MICROSECOND);
    }
}

void host_start_waveform(struct host *host, const char *path)
{
    struct backend *backend = board_backend(host->board);
    if (!(analyser.file = fopen(path, "w")))
        err(EXIT_FAILURE, "%s", path);
    analyser.chip = sim_board_of(host->board)->chips;
    analyser.tick = 0;
    for (enum host_pin pin = 0; pin < HOST_PINS; pin++)
        analyser.levels[pin] = -1;
    analyser.backend = *backend;
    analyser.clock = *host->clock;
    backend->open_gpio = open_gpio;
    host->clock->sleep_us = sleep_us;
    fputs("$timescale 100 ns $end\n$var wire 1 a CLK $end\n$var wire 1 b DATA $end\n"
          "$var wire 1 c CS $end\n$enddefinitions $end\n",
          analyser.file);
    sample(0);
}

void host_end_waveform(void)
{
    fprintf(analyser.file, "#%" PRId64 "\n", analyser.tick + TICKS_A_MICROSECOND);
    fclose(analyser.file);
    analyser.file = NULL;
}
