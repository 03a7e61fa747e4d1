#include "report.h"

#include "display.h"
#include "keys.h"
#include "plain.h"

#include <inttypes.h>

static const char *comma(unsigned index)
{
    return index ? "," : "";
}

static void print_number(FILE *out, const char *name, uint64_t value)
{
    fprintf(out, ",\"%s\":%" PRIu64, name, value);
}

static void print_boolean(FILE *out, const char *name, bool value)
{
    fprintf(out, ",\"%s\":%s", name, value ? "true" : "false");
}

static void print_display(const struct sim_chip *chip, FILE *out)
{
    const struct sim_display *display = &chip->display;
    fputs("\"lit\":[", out);
    for (unsigned i = 0; i < sim_display_digits(chip); i++)
        fprintf(out, "%s%u", comma(i), sim_display_lit(chip, i));
    fputs("],\"ram\":[", out);
    for (unsigned i = 0; i < sim_display_ram_size(chip); i++)
        fprintf(out, "%s%u", comma(i), display->ram[i]);
    fputc(']', out);
    print_number(out, "flash", display->flash);
    print_number(out, "blank", display->blank);
    print_number(out, "flash_timing", display->flash_timing);
    print_number(out, "brightness", display->brightness);
    print_boolean(out, "test", display->test);
    print_boolean(out, "on", display->on && !chip->unplugged);
    if (chip->model->report)
        chip->model->report(chip, out);
}

static unsigned taps_waiting(const struct sim_chip *chip)
{
    const struct sim_plain_rules *plain = chip->model->plain;
    return plain && plain->taps_waiting ? plain->taps_waiting(chip)
                                        : sim_keys_taps_waiting(&chip->keys);
}

void sim_report_dump(const struct sim_chip *chip, FILE *out)
{
    const struct sim_record *record = &chip->record;
    print_display(chip, out);
    print_boolean(out, "key_int_low", chip->key_int_low);
    print_boolean(out, "blocked", chip->blocked_accesses > 0);
    print_number(out, "writes", record->writes);
    print_number(out, "bytes_written", record->bytes_written);
    print_number(out, "reads", record->reads);
    print_number(out, "keys_reported", record->keys_reported);
    print_number(out, "taps_waiting", taps_waiting(chip));
    print_number(out, "flickers", record->flickers);
    print_number(out, "bus_us", (uint64_t)chip->bus->spent_us);
    print_number(out, "lit_at_us", (uint64_t)record->lit_at_us);
    print_number(out, "pressed_at_us", (uint64_t)record->pressed_at_us);
    fputs(",\"violations\":[", out);
    for (unsigned i = 0; i < record->violation_count; i++)
        fprintf(out, "%s\"%s\"", comma(i), record->violations[i]);
    fputc(']', out);
}

static void print_access(const struct sim_access *access, bool i2c, FILE *out)
{
    fputs(i2c ? "\"W " : "\"[", out);
    for (unsigned i = 0; i < access->sent; i++)
        fprintf(out, "%s%02X", i ? " " : "", access->bytes[i]);
    if (access->read)
        fprintf(out, "%s %u", i2c ? " / R" : ", read", access->read);
    fputs(i2c ? "\"" : "]\"", out);
}

void sim_report_log(struct sim_chip *chip, FILE *out)
{
    struct sim_record *record = &chip->record;
    bool has_registers = chip->bus->kind == SEGPANEL_BUS_I2C && !chip->model->i2c->takes_command;
    fputs("\"wire\":[", out);
    for (unsigned i = 0; i < record->log_count; i++) {
        fputs(comma(i), out);
        print_access(&record->log[(record->log_first + i) % SIM_LOG_LENGTH], has_registers, out);
    }
    fputc(']', out);
    record->log_count = 0;
}
