/* The subcommand that lists pages. */
#include "base/memory.h"
#include "client.h"
#include "output.h"
#include "roll_call.h"
#include "table.h"

static void print_pages(json_t *panels)
{
    json_t *rows = allocated(json_array()), *panel, *page;
    size_t i, j;
    json_array_foreach(panels, i, panel)
        json_array_foreach(json_object_get(panel, "pages"), j, page)
            json_array_append_new(
                rows, json_pack("[O O? O? O? O? O?]", json_object_get(panel, "panel"),
                                json_object_get(page, "name"), json_object_get(page, "origin"),
                                json_object_get(page, "priority"), json_object_get(page, "showing"),
                                json_object_get(page, "skipped")));
    print_table((const char *[]){"PANEL", "PAGE", "ORIGIN", "PRIORITY", "SHOWING", "SKIPPED", NULL},
                5, rows);
}

/* Adds the panel's list to `panels`, or says why not. */
static int add_pages(json_t *panels, json_t *fleet, const char *panel)
{
    json_t *pages = fleet_panel_value(fleet, panel, "pages");
    if (!fleet_is_running(fleet, panel))
        return fleet_check_health(fleet, panel);
    if (!pages)
        return complain(EXIT_OFFLINE,
                        "%s: the broker has no list of its pages; its daemon may be too old",
                        panel);
    json_array_append_new(panels, json_pack("{ss sO sO*}", "panel", panel, "pages", pages,
                                            "unconfirmed", fleet_unconfirmed(fleet, panel)));
    return fleet_check_health(fleet, panel);
}

int run_pages(struct client *client)
{
    int status = client_connect(client);
    if (status || (status = client_keep_panels(client, "page", "has digits, so none has pages")) ||
        (status = client_fetch(client, (const char *[]){"pages", NULL})) ||
        (status = roll_call(client)))
        return status;
    json_t *panels = allocated(json_array());
    for (size_t i = 0; i < client_panel_count(client); i++) {
        int failure = add_pages(panels, client->fleet, client_panel(client, i));
        status = status ? status : failure;
    }
    if (client->as_json)
        print_json(panels);
    else if (json_array_size(panels))
        print_pages(panels);
    json_decref(panels);
    return status;
}
