/*
 * An input device through uinput, plugged in for as long as this runs. It prints its device file.
 * Each line of standard input, such as "KEY_KP1=1 REL_DIAL=-2", gives one report for each word,
 * and is answered once the kernel has them all. The kernel repeats a key that is held.
 */
#include <err.h>
#include <libevdev/libevdev-uinput.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static struct libevdev_uinput *plug_in(void)
{
    struct libevdev *device = libevdev_new();
    struct libevdev_uinput *keypad;

    libevdev_set_name(device, "Test keypad");
    for (unsigned code = KEY_ESC; code <= KEY_VOLUMEUP; code++)
        libevdev_enable_event_code(device, EV_KEY, code, NULL);
    libevdev_enable_event_code(device, EV_REL, REL_DIAL, NULL);
    libevdev_enable_event_type(device, EV_REP);
    int result = libevdev_uinput_create_from_device(device, LIBEVDEV_UINPUT_OPEN_MANAGED, &keypad);
    if (result < 0)
        errx(EXIT_FAILURE, "/dev/uinput: %s", strerror(-result));
    libevdev_free(device);
    return keypad;
}

static void report(const struct libevdev_uinput *keypad, char *word)
{
    const char *name = strsep(&word, "=");
    int type = libevdev_event_type_from_code_name(name);
    int code = libevdev_event_code_from_code_name(name);

    if (!word || code < 0 ||
        libevdev_uinput_write_event(keypad, type, code, (int)strtol(word, NULL, 10)) < 0 ||
        libevdev_uinput_write_event(keypad, EV_SYN, SYN_REPORT, 0) < 0)
        errx(EXIT_FAILURE, "cannot report %s", name);
}

int main(void)
{
    struct libevdev_uinput *keypad = plug_in();
    char *line = NULL;
    size_t size = 0;

    setlinebuf(stdout);
    puts(libevdev_uinput_get_devnode(keypad));
    while (getline(&line, &size, stdin) > 0) {
        for (char *word = strtok(line, " \n"); word; word = strtok(NULL, " \n"))
            report(keypad, word);
        puts("done");
    }
    free(line);
    libevdev_uinput_destroy(keypad);
    return EXIT_SUCCESS;
}
