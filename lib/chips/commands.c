/* The datasheets' commands: checked here, sent by a driver, and undone by the next frame. */
#include "driver.h"
#include "errors.h"
#include "frame.h"

static int refuse_command(const struct segpanel_chip *chip, const char *what,
                          struct segpanel_error *error)
{
    return error_set(error, -ENOTSUP, "the %s has no %s: show a frame instead, or leave this out",
                     chip->model->name, what);
}

static bool out_of_range(const struct segpanel_chip *chip, const char *what, unsigned value,
                         unsigned min, unsigned max, struct segpanel_error *error)
{
    if (value >= min && value <= max)
        return false;
    error_set(error, -EINVAL, "%s %u is out of range: this %s takes %u to %u", what, value,
              chip->model->name, min, max);
    return true;
}

static bool no_such_digit(const struct segpanel_chip *chip, unsigned digit,
                          struct segpanel_error *error)
{
    if (!chip->digits)
        return error_set(error, -EINVAL, "the model %s has no digits", chip->model->name) < 0;
    return out_of_range(chip, "digit", digit, 0, chip->digits - 1, error);
}

static bool no_such_digits(const struct segpanel_chip *chip, uint16_t mask,
                           struct segpanel_error *error)
{
    return mask && no_such_digit(chip, highest_bit(mask), error);
}

static bool no_such_segment(const struct segpanel_chip *chip, unsigned segment,
                            struct segpanel_error *error)
{
    return out_of_range(chip, "segment", segment, 0, chip->outputs - 1, error);
}

/* The next frame must be written whole. Even a command that failed may have reached the chip. */
static int finish_command(struct segpanel_chip *chip, int result)
{
    chip_forget_cells(chip);
    return result;
}

int segpanel_chip_decode(struct segpanel_chip *chip, unsigned digit, unsigned code, unsigned flags,
                         struct segpanel_error *error)
{
    if (flags & ~(unsigned)(SEGPANEL_DECODE_DOT | SEGPANEL_DECODE_FLASH | SEGPANEL_DECODE_BCD))
        return error_set(error, -EINVAL,
                         "unknown decode flags in 0x%x: use those of enum segpanel_decode_flag",
                         flags);
    if (!chip->driver->decode)
        return refuse_command(chip, "font", error);
    if (flags & ~chip->driver->decode_flags & SEGPANEL_DECODE_BCD)
        return refuse_command(chip, "BCD font", error);
    if (flags & ~chip->driver->decode_flags)
        return refuse_command(chip, "flash flag in its decode command", error);
    if (no_such_digit(chip, digit, error) ||
        out_of_range(chip, "code", code, 0, chip->driver->font_size - 1, error))
        return -EINVAL;
    return finish_command(chip, chip->driver->decode(chip, digit, code, flags, error));
}

int segpanel_chip_set_digit(struct segpanel_chip *chip, unsigned digit, uint16_t segments,
                            struct segpanel_error *error)
{
    if (no_such_digit(chip, digit, error) ||
        (segments && no_such_segment(chip, highest_bit(segments), error)))
        return -EINVAL;
    if (segments & ~chip->output_mask)
        return error_set(
            error, -EINVAL,
            "the %s has no output for segment %u: keep to segpanel_config_output_mask()",
            chip->model->name, lowest_bit(segments & ~chip->output_mask));
    int result = chip->driver->set_digit(chip, digit, segments, error);
    if (result >= 0)
        chip->held[digit] = segments;
    return finish_command(chip, result);
}

int segpanel_chip_read_digit(struct segpanel_chip *chip, unsigned digit, uint16_t *segments,
                             struct segpanel_error *error)
{
    if (!chip->driver->read_digit)
        return error_set(error, -ENOTSUP, "the %s cannot be read back: look at its display instead",
                         chip->model->name);
    if (no_such_digit(chip, digit, error))
        return -EINVAL;
    return chip->driver->read_digit(chip, digit, segments, error);
}

int segpanel_chip_set_segment(struct segpanel_chip *chip, unsigned digit, unsigned segment, bool on,
                              struct segpanel_error *error)
{
    if (!chip->driver->set_segment)
        return refuse_command(chip, "command for one segment", error);
    if (no_such_digit(chip, digit, error) || no_such_segment(chip, segment, error))
        return -EINVAL;
    return finish_command(chip, chip->driver->set_segment(chip, digit, segment, on, error));
}

int segpanel_chip_shift(struct segpanel_chip *chip, enum segpanel_direction direction,
                        unsigned count, bool rotate, struct segpanel_error *error)
{
    if (!chip->driver->shift)
        return refuse_command(chip, "shift command", error);
    if (out_of_range(chip, "direction", direction, SEGPANEL_LEFT, SEGPANEL_RIGHT, error) ||
        out_of_range(chip, "shift count", count, 1, chip->digits - 1, error))
        return -EINVAL;
    return finish_command(chip, chip->driver->shift(chip, direction, count, rotate, error));
}

int segpanel_chip_set_flash(struct segpanel_chip *chip, uint16_t mask, struct segpanel_error *error)
{
    if (!chip->driver->set_flash)
        return refuse_command(chip, "flashing of its own", error);
    if (no_such_digits(chip, mask, error))
        return -EINVAL;
    return finish_command(chip, chip->driver->set_flash(chip, mask, error));
}

int segpanel_chip_set_flash_timing(struct segpanel_chip *chip, unsigned on_ms, unsigned off_ms,
                                   struct segpanel_error *error)
{
    if (!chip->driver->set_flash_timing)
        return refuse_command(chip, "flash timing to set", error);
    uint16_t timing =
        model_flash_step(chip->model, on_ms) << 4 | model_flash_step(chip->model, off_ms);
    return finish_command(chip, chip->driver->set_flash_timing(chip, timing, error));
}

int segpanel_chip_set_blank(struct segpanel_chip *chip, uint16_t mask, struct segpanel_error *error)
{
    if (!chip->driver->set_blank)
        return refuse_command(chip, "blanking command", error);
    if (no_such_digits(chip, mask, error))
        return -EINVAL;
    return finish_command(chip, chip->driver->set_blank(chip, mask, error));
}

int segpanel_chip_set_scan_count(struct segpanel_chip *chip, unsigned digits,
                                 struct segpanel_error *error)
{
    if (!chip->driver->set_scan_count)
        return refuse_command(chip, "scan count to set", error);
    if (out_of_range(chip, "scan count", digits, chip->driver->min_scan_count, chip->digits, error))
        return -EINVAL;
    return finish_command(chip, chip->driver->set_scan_count(chip, (uint16_t)digits, error));
}

int segpanel_chip_set_brightness(struct segpanel_chip *chip, bool on, unsigned step,
                                 struct segpanel_error *error)
{
    if (!chip->driver->set_brightness)
        return refuse_command(chip, "brightness control", error);
    if (out_of_range(chip, "brightness step", step, 0, chip->model->brightness_steps - 1, error))
        return -EINVAL;
    return finish_command(chip, chip->driver->set_brightness(chip, on, step, error));
}

int segpanel_chip_set_system_bit(struct segpanel_chip *chip, unsigned bit, bool on,
                                 struct segpanel_error *error)
{
    if (!chip->driver->set_system_bit)
        return refuse_command(chip, "command for its system register", error);
    if (out_of_range(chip, "bit", bit, 0, 7, error))
        return -EINVAL;
    return finish_command(chip, chip->driver->set_system_bit(chip, bit, on, error));
}

int segpanel_chip_test(struct segpanel_chip *chip, struct segpanel_error *error)
{
    if (!chip->driver->test)
        return refuse_command(chip, "test command", error);
    chip->testing = true;
    return finish_command(chip, chip->driver->test(chip, error));
}
