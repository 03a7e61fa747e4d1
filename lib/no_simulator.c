/* Takes the place of sim/ in a build without the simulator, so that the same symbols exist. */
#include "errors.h"

static int refuse(struct segpanel_error *error)
{
    return error_set(error, -ENOTSUP,
                     "this libsegpanel has no simulator: build it with -Dsimulator=true");
}

struct segpanel_board *segpanel_board_new_simulated(void)
{
    errno = ENOTSUP;
    return NULL;
}

int segpanel_sim_attach(struct segpanel_board *board, const char *name,
                        const struct segpanel_config *config, struct segpanel_error *error)
{
    (void)board, (void)name, (void)config;
    return refuse(error);
}

void segpanel_sim_detach(struct segpanel_board *board, const char *name)
{
    (void)board, (void)name;
}

int segpanel_sim_command(struct segpanel_board *board, const char *command, char **reply,
                         struct segpanel_error *error)
{
    (void)board, (void)command;
    if (reply)
        *reply = NULL;
    return refuse(error);
}
