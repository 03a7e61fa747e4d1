/*
 * Usage: bridge FILE. Simulates each chip of that configuration file behind the test kernel
 * module, then answers the commands of docs/simulation.md from standard input.
 */
#include <err.h>
#include <fcntl.h>
#include <jansson.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>

#include "bridge.h"
#include "config/config.h"

static struct bridge bridge;

void start_thread(void *(*run)(void *), void *argument)
{
    pthread_t thread;

    if (pthread_create(&thread, NULL, run, argument))
        errx(EXIT_FAILURE, "cannot start a thread");
}

static int replay(struct bridge_access *access)
{
    if (access->bus == BRIDGE_GPIO)
        return replay_gpio(&bridge, &access->gpio);
    if (access->bus >= BRIDGE_SPI_0)
        return replay_spi(&bridge, access->bus - BRIDGE_SPI_0, &access->spi);
    return replay_i2c(&bridge, access->bus - BRIDGE_I2C_1 + 1, &access->i2c);
}

static void *serve_bus(void *bus)
{
    struct bridge_access access = {.bus = (uintptr_t)bus};

    while (ioctl(bridge.relay, BRIDGE_TAKE, &access) == 0) {
        access.result = replay(&access);
        if (ioctl(bridge.relay, BRIDGE_ANSWER, &access) < 0)
            break;
    }
    err(EXIT_FAILURE, "serving bus %u", access.bus);
}

static void attach_chips(struct segpanel_board *board, const char *path)
{
    struct cause cause;
    struct segpanel_error error;
    struct layout *layout = config_load(path, &cause);

    if (!layout)
        errx(EXIT_FAILURE, "%s", cause.text);
    for (unsigned i = 0; i < layout->chip_count; i++) {
        const struct chip_layout *chip = &layout->chips[i];
        if (segpanel_sim_attach(board, chip->name, &chip->config, &error) < 0)
            errx(EXIT_FAILURE, "%s", error.message);
        if (chip->config.device)
            watch_device(chip->config.bus, chip->config.device);
        if (chip->config.key_int)
            watch_key_line(&bridge, chip->config.key_int);
    }
    layout_free(layout);
}

static void answer(struct segpanel_board *board, const char *command)
{
    struct segpanel_error error;
    char *reply = NULL;

    if (segpanel_sim_command(board, command, &reply, &error) < 0) {
        json_t *refusal = json_pack("{ss}", "error", error.message);
        reply = json_dumps(refusal, 0);
        json_decref(refusal);
    }
    update_devices(&bridge);
    puts(reply);
    free(reply);
}

int main(int argc, char **argv)
{
    struct segpanel_board *board = segpanel_board_new_simulated();
    char command[256];

    if (argc != 2)
        errx(EXIT_FAILURE, "usage: bridge FILE");
    bridge.relay = open("/dev/" BRIDGE_NAME, O_RDWR);
    if (bridge.relay < 0 || !board)
        err(EXIT_FAILURE, "/dev/" BRIDGE_NAME);
    bridge.backend = board_backend(board);
    attach_chips(board, argv[1]);
    for (uintptr_t bus = 0; bus < BRIDGE_BUSES; bus++)
        start_thread(serve_bus, (void *)bus);

    setlinebuf(stdout);
    puts("{}");
    while (fgets(command, sizeof(command), stdin)) {
        command[strcspn(command, "\n")] = '\0';
        answer(board, command);
    }
    return EXIT_SUCCESS;
}
