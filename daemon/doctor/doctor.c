#include "doctor/doctor.h"

#include <arpa/inet.h>
#include <glob.h>
#include <grp.h>
#include <pwd.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <sys/utsname.h>
#include <sys/wait.h>
#include <sysexits.h>
#include <unistd.h>

#include "base/memory.h"
#include "config/config.h"
#include "doctor/checks.h"
#include "hardware/other_daemon.h"
#include "ini/file.h"

#define SERVICE_USER "segpanel"
#define MAX_ATTRIBUTE 128
#define ZLG7290_MAX_HZ 32000

static void describe_machine(struct findings *findings)
{
    struct utsname system = {0};
    size_t length;
    uname(&system);
    char *board = read_bounded("/sys/firmware/devicetree/base/model", MAX_ATTRIBUTE, &length);
    findings_heading(findings, "Machine: %s%s%s %s on %s", board ? board : "", board ? ", " : "",
                     system.sysname, system.release, system.machine);
    free(board);
}

static char *read_adapter_file(dev_t device, const char *name, size_t *length)
{
    char path[96];
    snprintf(path, sizeof path, "/sys/dev/char/%u:%u/%s", major(device), minor(device), name);
    return read_bounded(path, MAX_ATTRIBUTE, length);
}

static void check_adapter(struct findings *findings, const struct chip_layout *chip)
{
    struct stat node;
    size_t length;
    bool is_adapter = chip->config.bus == SEGPANEL_BUS_I2C && stat(chip->config.device, &node) == 0;
    char *name = is_adapter ? read_adapter_file(node.st_rdev, "name", &length) : NULL;
    if (!name)
        return;
    name[strcspn(name, "\n")] = '\0';
    uint32_t speed_hz = 0;
    char *cell = read_adapter_file(node.st_rdev, "device/of_node/clock-frequency", &length);
    if (cell && length == sizeof speed_hz)
        memcpy(&speed_hz, cell, sizeof speed_hz);
    free(cell);
    speed_hz = ntohl(speed_hz);

    const struct segpanel_model *model = chip->config.model;
    if (model == segpanel_model_find("zlg7290") && speed_hz > ZLG7290_MAX_HZ)
        found_fault(findings, "adapter",
                    "%s runs at %u Hz, and a zlg7290 takes %u at most: slow the bus (on a "
                    "Raspberry Pi, dtparam=i2c_baudrate=20000) and reboot",
                    name, speed_hz, ZLG7290_MAX_HZ);
    else if (model == segpanel_model_find("zlg72128b") && strstr(name, "bcm2835"))
        found_note(findings, "adapter",
                   "%s mishandles a stretched clock: if errors appear, use dtoverlay=i2c-gpio",
                   name);
    else if (speed_hz)
        found_ok(findings, "adapter", "%s at %u Hz", name, speed_hz);
    else
        found_ok(findings, "adapter", "%s, which does not tell its speed", name);
    free(name);
}

/* Asks the kernel, in a child that has become that user, so that access lists count too. */
static bool may_open(const struct passwd *user, const char *path, int mode)
{
    pid_t child = fork();
    if (child == 0) {
        bool is_user = initgroups(user->pw_name, user->pw_gid) == 0 && setgid(user->pw_gid) == 0 &&
                       setuid(user->pw_uid) == 0;
        _exit(is_user && access(path, mode) < 0);
    }
    int status = 0;
    if (child > 0)
        waitpid(child, &status, 0);
    return status == 0;
}

static void check_node(struct findings *findings, const struct passwd *user, const char *path)
{
    struct stat node;
    if (stat(path, &node) < 0)
        return;
    const struct group *group =
        node.st_gid && node.st_mode & S_IWGRP ? getgrgid(node.st_gid) : NULL;
    if (may_open(user, path, R_OK | W_OK))
        found_ok(findings, "permission", "the service's user may open %s", path);
    else if (group)
        found_fault(findings, "permission",
                    "the service's user may not open %s: run usermod -aG %s " SERVICE_USER
                    ", and restart the service",
                    path, group->gr_name);
    else
        found_fault(findings, "permission",
                    "the service's user may not open %s: run udevadm trigger, or give it a group "
                    "of the user " SERVICE_USER " with a udev rule",
                    path);
}

/* The group `input` would let the service read every keyboard, so that is not the advice. */
static void check_input_node(struct findings *findings, const struct passwd *user, const char *path)
{
    if (access(path, F_OK) < 0)
        return;
    if (may_open(user, path, R_OK))
        found_ok(findings, "permission", "the service's user may open %s", path);
    else
        found_fault(findings, "permission",
                    "the service's user may not open %s: give it to the service as install.md says "
                    "under \"Input devices\"",
                    path);
}

/* Root may open anything, so as root this checks that the service's own user may too. */
static void check_service_access(struct findings *findings, const struct chip_layout *chip)
{
    const struct segpanel_config *config = &chip->config;
    const struct passwd *user = geteuid() == 0 ? getpwnam(SERVICE_USER) : NULL;
    if (!user)
        return;
    if (config->bus == SEGPANEL_BUS_INPUT)
        check_input_node(findings, user, config->device);
    else if (config->device)
        check_node(findings, user, config->device);
    /* One udev rule serves every GPIO controller, so the first stands for all. */
    glob_t controllers;
    if ((config->clk || config->cs || config->key_int || config->reset || config->lines) &&
        glob("/dev/gpiochip*", 0, NULL, &controllers) == 0) {
        check_node(findings, user, controllers.gl_pathv[0]);
        globfree(&controllers);
    }
}

static void print_chip_heading(struct findings *findings, const struct chip_layout *chip)
{
    const struct segpanel_config *config = &chip->config;
    const char *model = segpanel_model_name(config->model);
    if (config->bus == SEGPANEL_BUS_I2C)
        findings_heading(findings, "Chip %s: %s at 0x%02x on %s", chip->name, model,
                         config->address, config->device);
    else if (chip_is_plain(chip))
        findings_heading(findings, "Chip %s: %s on %s%s", chip->name, model, chip->bus_name,
                         config->lines && config->lines[1] ? " and further lines" : "");
    else if (config->bus == SEGPANEL_BUS_SPI)
        findings_heading(findings, "Chip %s: %s on %s, in SPI mode 0%s", chip->name, model,
                         config->device, config->three_wire ? " with three wires" : "");
    else
        findings_heading(findings, "Chip %s: %s on clk %s and data %s", chip->name, model,
                         config->clk, config->data);
}

int doctor_run(const struct layout *layout, const char *config_path, struct segpanel_board *board,
               bool simulated)
{
    struct findings findings = {.stream = stdout};
    bool is_service_file = strcmp(config_path, DEFAULT_CONFIG_PATH) == 0;
    printf("segpaneld " SEGPANEL_VERSION " --doctor%s\n", simulated ? ", on simulated chips" : "");
    describe_machine(&findings);
    found_ok(&findings, "config", "%s is valid", config_path);
    for (unsigned i = 0; i < layout->warning_count; i++)
        found_note(&findings, "config", "%s", layout->warnings[i]);

    /* The broker is asked first but reported last: it knows of a service that /proc hides. */
    char *broker_lines = NULL;
    size_t length;
    struct findings of_broker = {.stream = allocated(open_memstream(&broker_lines, &length))};
    bool service_is_online = check_brokers(&of_broker, layout);
    fclose(of_broker.stream);

    for (unsigned i = 0; i < layout->chip_count; i++) {
        const struct chip_layout *chip = &layout->chips[i];
        print_chip_heading(&findings, chip);
        if (!simulated && is_service_file)
            check_service_access(&findings, chip);
        if (!simulated)
            check_adapter(&findings, chip);
        bool is_held = !simulated && other_daemon_using(chip);
        (chip_is_plain(chip) ? check_plain_chip : check_chip)(&(struct chip_check){
            .findings = &findings,
            .board = board,
            .layout = layout,
            .chip = chip,
            .in_use = is_held || (!simulated && service_is_online),
            .holder_is_unseen = !is_held,
            .has_person = isatty(STDIN_FILENO),
        });
    }
    fputs(broker_lines, stdout);
    free(broker_lines);

    unsigned failures = findings.failures + of_broker.failures;
    if (failures)
        printf("\n%u %s failed.\n", failures, failures == 1 ? "check" : "checks");
    else
        puts("\nNo check failed.");
    return failures ? EX_UNAVAILABLE : EX_OK;
}
