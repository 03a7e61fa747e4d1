#include "plain.h"

#include "bus/advice.h"

int sim_plain_check_line(const struct sim_chip *chip, const char *line,
                         struct segpanel_error *error)
{
    if (chip->unplugged)
        return error_line_failed(error, -ENODEV, line);
    return chip->refusing ? error_line_in_use(error, line, "another program") : 0;
}
