#include "doctor/doctor.h"

#include <stdlib.h>
#include <string.h>
#include <sysexits.h>
#include <unistd.h>

#include "base/memory.h"
#include "config/config.h"
#include "doctor/broker_checks.h"
#include "doctor/chip_checks.h"
#include "doctor/machine.h"
#include "hardware/other_daemon.h"

static void print_chip_heading(struct findings *findings, const struct chip_layout *chip)
{
    const struct segpanel_config *config = &chip->config;
    const char *model = segpanel_model_name(config->model);
    if (config->bus == SEGPANEL_BUS_I2C)
        findings_heading(findings, "Chip %s: %s at 0x%02x on %s", chip->name, model,
                         config->address, config->device);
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
    machine_describe(&findings);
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
            machine_check_service_access(&findings, chip);
        if (!simulated)
            machine_check_adapter(&findings, chip);
        bool is_held = !simulated && other_daemon_using(chip);
        check_chip(&(struct chip_check){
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
