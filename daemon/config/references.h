/* How a section names a panel's pages, LEDs and keys. */
#pragma once

#include "config/builder.h"

/*
 * The panel of a section called PANEL/NAME, with `name` set to the rest. Returns NULL after
 * refusing the section; `example` is a NAME for that message.
 */
struct panel_layout *require_section_panel(const struct builder *builder,
                                           const struct section *section, const char *example,
                                           const char **name);
/* A key by its own name, or as "k1", "front:k1" or "front-k1". Returns NULL with a cause. */
struct key_layout *find_key(const struct builder *builder, struct panel_layout *panel,
                            const char *name, struct cause *cause);
