#include "gpio_lookup.h"

#include "errors.h"
#include "linux.h"

#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* Returns the line's offset if `name` is a line of this chip, or 0 if it is the chip's label. */
typedef int chip_matcher(struct gpiod_chip *chip, const char *name);

static int match_label(struct gpiod_chip *chip, const char *label)
{
    return compat_chip_has_label(chip, label) ? 0 : -ENOENT;
}

static int open_chip(const char *path, struct gpiod_chip **chip, struct segpanel_error *error)
{
    char target[PATH_MAX]; /* libgpiod 1 does not take every link */
    bool exists = realpath(path, target);
    *chip = exists ? gpiod_chip_open(target) : NULL;
    if (*chip)
        return 0;
    if (exists && (errno == ENOTTY || errno == ENODEV || errno == ENOENT))
        return error_set(error, -ENOTTY,
                         "%s is not a GPIO chip, or /sys is not mounted: gpiodetect lists them",
                         path);
    return device_explain(path, -errno, "gpiodetect lists the GPIO chips", error);
}

/* Raspberry Pi OS links an old chip number to the new one; that is no second chip. */
static bool is_link(const char *path)
{
    struct stat file;
    return lstat(path, &file) == 0 && S_ISLNK(file.st_mode);
}

/* Keeps the first match. Returns the number of matches, or with none, why a chip would not open. */
static int search_chips(chip_matcher *match, const char *name, struct gpio_place *place,
                        struct segpanel_error *error)
{
    glob_t paths = {0};
    int matches = 0, failure = 0;
    glob("/dev/gpiochip*", 0, NULL, &paths);
    for (size_t i = 0; i < paths.gl_pathc; i++) {
        struct gpiod_chip *chip = NULL;
        int result = is_link(paths.gl_pathv[i]) ? 0 : open_chip(paths.gl_pathv[i], &chip, error);
        if (result < 0)
            failure = result;
        if (!chip)
            continue;
        int offset = match(chip, name);
        if (offset >= 0 && matches++ == 0)
            *place = (struct gpio_place){chip, (unsigned)offset};
        else
            gpiod_chip_close(chip);
    }
    globfree(&paths);
    return matches ? matches : failure;
}

static int find_by_line_name(const char *name, struct gpio_place *place,
                             struct segpanel_error *error)
{
    int matches = search_chips(compat_chip_find_line, name, place, error);
    if (matches == 0)
        return error_set(error, -ENOENT,
                         "no GPIO line is named %s: gpioinfo lists them, or write CHIP:OFFSET. "
                         "A Raspberry Pi spells them GPIO0 to GPIO27, in capitals",
                         name);
    if (matches > 1)
        return error_set(error, -ENOTUNIQ,
                         "%d GPIO chips have a line named %s: write it as CHIP:OFFSET", matches,
                         name);
    return matches < 0 ? matches : 0;
}

static bool is_number(const char *text)
{
    return text[0] && !text[strspn(text, "0123456789")];
}

static int find_chip(const char *name, struct gpio_place *place, struct segpanel_error *error)
{
    if (strchr(name, '/'))
        return open_chip(name, &place->chip, error);
    if (!strncmp(name, "gpiochip", strlen("gpiochip")) && is_number(name + strlen("gpiochip"))) {
        char path[64];
        snprintf(path, sizeof path, "/dev/%s", name);
        return open_chip(path, &place->chip, error);
    }
    int matches = search_chips(match_label, name, place, error);
    if (matches == 0)
        return error_set(error, -ENOENT, "no GPIO chip is labelled %s: gpiodetect lists them",
                         name);
    if (matches > 1)
        return error_set(error, -ENOTUNIQ, "%d GPIO chips are labelled %s: name one by its path",
                         matches, name);
    return matches < 0 ? matches : 0;
}

static int find_by_offset(const char *chip_name, const char *number, struct gpio_place *place,
                          struct segpanel_error *error)
{
    int result = find_chip(chip_name, place, error);
    if (result < 0)
        return result;
    unsigned long offset = strtoul(number, NULL, 10);
    unsigned count = compat_chip_line_count(place->chip);
    if (offset >= count)
        return error_set(error, -ENOENT, "GPIO chip %s has no line %s: it has %u, counted from 0",
                         chip_name, number, count);
    place->offset = (unsigned)offset;
    return 0;
}

int gpio_lookup(const char *name, struct gpio_place *place, struct segpanel_error *error)
{
    *place = (struct gpio_place){0};
    const char *colon = strrchr(name, ':'); /* a label may have colons of its own */
    if (!colon || !is_number(colon + 1))
        return find_by_line_name(name, place, error);
    char *chip_name = strndup(name, (size_t)(colon - name));
    if (!chip_name)
        return error_no_memory(error);
    int result = find_by_offset(chip_name, colon + 1, place, error);
    free(chip_name);
    return result;
}
