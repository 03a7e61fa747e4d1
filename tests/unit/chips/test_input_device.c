/*
 * The real libevdev and inotify, on a named pipe in place of the device. ioctl() and read() here
 * replace the C library's, and answer as the kernel's evdev does.
 */
#include "fixture.h"

#include <fcntl.h>
#include <linux/input.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

static char root[64], folder[96], path[128];
static int writer = -1;

static struct device {
    int fd; /* as the library has it */
    bool is_grabbed, is_grabbed_by_another, is_gone, is_no_event_device;
    unsigned axes, held_key;
} device;

static int fail_with(int code)
{
    errno = code;
    return -1;
}

static void set_bit(uint8_t *bits, unsigned bit)
{
    bits[bit / 8] |= 1U << bit % 8;
}

int ioctl(int fd, unsigned long request, ...)
{
    va_list arguments;
    va_start(arguments, request);
    uint8_t *reply = va_arg(arguments, uint8_t *);
    va_end(arguments);
    device.fd = fd;
    if (device.is_no_event_device)
        return fail_with(ENOTTY);
    if ((unsigned)request == EVIOCGRAB) {
        device.is_grabbed = reply && !device.is_grabbed_by_another;
        return device.is_grabbed_by_another ? fail_with(EBUSY) : 0;
    }
    unsigned size = _IOC_SIZE(request), number = _IOC_NR(request);
    memset(reply, number == _IOC_NR(EVIOCGBIT(EV_KEY, 0)) ? 0xFF : 0, size);
    if (number == _IOC_NR(EVIOCGBIT(0, 0)))
        reply[0] = 1U << EV_SYN | 1U << EV_KEY | 1U << EV_REL;
    for (unsigned axis = 0; number == _IOC_NR(EVIOCGBIT(EV_REL, 0)) && axis <= REL_MAX; axis++)
        if (device.axes >> axis & 1)
            set_bit(reply, axis);
    if (number == _IOC_NR(EVIOCGKEY(0)) && device.held_key)
        set_bit(reply, device.held_key);
    return (int)size;
}

ssize_t read(int fd, void *buf, size_t nbytes)
{
    if (device.is_gone && fd == device.fd) {
        device.fd = -1;
        return fail_with(ENODEV);
    }
    return syscall(SYS_read, fd, buf, nbytes);
}

static void plug_in(void)
{
    device.is_gone = false;
    mkdir(folder, 0700);
    assert_int_equal(mkfifo(path, 0600), 0);
    writer = open(path, O_RDWR);
}

/* udev removes /dev/input/by-id with its last link. */
static void unplug(void)
{
    device.is_gone = true;
    close(writer);
    writer = -1;
    unlink(path);
    rmdir(folder);
}

static void send_event(unsigned type, unsigned code, int value)
{
    struct input_event events[] = {{.type = type, .code = code, .value = value},
                                   {.type = EV_SYN, .code = SYN_REPORT}};
    assert_int_equal(write(writer, events, sizeof events), sizeof events);
}

static int open_chip(void **state)
{
    (void)state;
    device = (struct device){.fd = -1};
    strcpy(root, "/tmp/segpanel-input-XXXXXX");
    assert_non_null(mkdtemp(root));
    snprintf(folder, sizeof folder, "%s/by-id", root);
    snprintf(path, sizeof path, "%s/pad-event-kbd", folder);
    board = segpanel_board_new();
    config = (struct segpanel_config){.model = segpanel_model_find("evdev"), .device = path};
    return segpanel_chip_open(board, &config, &chip, &error);
}

static int close_chip(void **state)
{
    (void)state;
    segpanel_chip_close(chip);
    segpanel_board_free(board);
    unplug();
    return rmdir(root);
}

#define DEVICE_TEST(function) cmocka_unit_test_setup_teardown(function, open_chip, close_chip)

static int try_reading(void)
{
    struct segpanel_key_event events[SEGPANEL_MAX_KEY_EVENTS];
    return segpanel_chip_read_keys(chip, events, &error);
}

static bool is_readable(void)
{
    return poll(&(struct pollfd){.fd = segpanel_chip_key_fd(chip), .events = POLLIN}, 1, 0) > 0;
}

static void it_is_grabbed_and_the_kernels_repeat_is_no_press(void **state)
{
    (void)state;
    plug_in();
    assert_string_equal(read_once(), "");
    assert_true(device.is_grabbed);
    assert_false(is_readable());
    send_event(EV_KEY, 96, 1);
    send_event(EV_KEY, 96, 2);
    send_event(EV_KEY, 115, 2);
    send_event(EV_KEY, 96, 0);
    send_event(EV_KEY, KEY_BLUETOOTH, 1);
    send_event(EV_KEY, 79, 1);
    assert_true(is_readable());
    assert_string_equal(read_once(), "+kpenter -kpenter +kp1");
    assert_false(is_readable());
}

static void a_key_that_was_held_before_it_was_opened_gives_nothing(void **state)
{
    (void)state;
    device.held_key = KEY_ENTER;
    plug_in();
    assert_string_equal(read_once(), "");
    send_event(EV_KEY, KEY_ENTER, 2);
    send_event(EV_KEY, KEY_ENTER, 0);
    assert_string_equal(read_once(), "");
}

static void after_dropped_events_the_keys_are_as_the_kernel_says(void **state)
{
    (void)state;
    plug_in();
    send_event(EV_KEY, KEY_KP1, 1);
    assert_string_equal(read_once(), "+kp1");
    device.held_key = KEY_KP0;
    send_event(EV_SYN, SYN_DROPPED, 0);
    assert_string_equal(read_once(), "-kp1 +kp0");
    send_event(EV_KEY, KEY_KP0, 0);
    assert_string_equal(read_once(), "-kp0");
}

static void a_mouse_turns_by_its_wheel_and_an_encoder_by_its_only_axis(void **state)
{
    (void)state;
    device.axes = 1U << REL_X | 1U << REL_Y | 1U << REL_WHEEL | 1U << REL_WHEEL_HI_RES;
    plug_in();
    send_event(EV_REL, REL_X, 9);
    send_event(EV_REL, REL_WHEEL_HI_RES, 240);
    send_event(EV_REL, REL_WHEEL, 2);
    assert_string_equal(read_once(), "+cw +cw");

    unplug();
    assert_int_equal(try_reading(), -ENODEV);
    device.axes = 1U << REL_X;
    plug_in();
    send_event(EV_REL, REL_X, -1);
    assert_string_equal(read_once(), "+ccw");
    send_event(EV_REL, REL_X, INT32_MIN);
    int detents = 0;
    for (int count; (count = try_reading()) > 0;)
        detents += count;
    assert_int_equal(detents, 127);
}

static void its_descriptor_tells_of_its_return_though_its_folder_went_too(void **state)
{
    (void)state;
    for (int round = 0; round < 3; round++) {
        assert_int_equal(try_reading(), -ENOENT);
        assert_says("pad-event-kbd does not exist: plug the device in");
        mkdir(folder, 0700);
        assert_true(is_readable());
        assert_int_equal(try_reading(), -ENOENT);
        plug_in();
        assert_true(is_readable());
        send_event(EV_KEY, KEY_VOLUMEUP, 1);
        assert_string_equal(read_once(), "+volumeup");
        assert_false(is_readable());
        unplug();
        assert_string_equal(read_once(), "-volumeup");
        assert_int_not_equal(segpanel_chip_key_recheck_us(chip), 0);
    }
}

static void a_device_that_cannot_be_used_says_why_and_is_tried_again(void **state)
{
    (void)state;
    plug_in();
    device.is_no_event_device = true;
    assert_int_equal(try_reading(), -ENOTTY);
    assert_says("is not an event device");
    device.is_no_event_device = false;
    device.is_grabbed_by_another = true;
    assert_int_equal(try_reading(), -EBUSY);
    assert_says("another program has grabbed");
    device.is_grabbed_by_another = false;
    assert_int_equal(try_reading(), 0);
    assert_true(device.is_grabbed);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        DEVICE_TEST(it_is_grabbed_and_the_kernels_repeat_is_no_press),
        DEVICE_TEST(a_key_that_was_held_before_it_was_opened_gives_nothing),
        DEVICE_TEST(after_dropped_events_the_keys_are_as_the_kernel_says),
        DEVICE_TEST(a_mouse_turns_by_its_wheel_and_an_encoder_by_its_only_axis),
        DEVICE_TEST(its_descriptor_tells_of_its_return_though_its_folder_went_too),
        DEVICE_TEST(a_device_that_cannot_be_used_says_why_and_is_tried_again),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
