#include "config/boards.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "config/builder.h"
#include "ini/spelling.h"
#include "ini/values.h"

const struct board_file *board_file_named(const char *name)
{
    for (const struct board_file *file = board_files; file->name; file++) {
        if (strcasecmp(file->name, name) == 0)
            return file;
    }
    return NULL;
}

static struct board *parse_board(const struct board_file *file)
{
    struct board *board = xcalloc(1, sizeof *board);
    struct document *document = &board->document;
    board->file = file;
    *document = (struct document){.path = file->name, .cause = &board->cause};
    document_read(document, file->text, strlen(file->text));
    if (document->section_counts[SECTION_CHIP] != 1 || document->section_counts[SECTION_PANEL] != 1)
        refuse_line(document, 1, "a board has one [chip] and one [panel]");
    return board;
}

static const struct board_file *require_board(const struct setting *setting, const char *name)
{
    const struct board_file *found = board_file_named(name);
    if (found)
        return found;
    struct guess guess = {.word = name};
    for (const struct board_file *file = board_files; file->name; file++)
        guess_consider(&guess, file->name);
    if (segpanel_model_find(name))
        refuse_setting(setting,
                       "that is a chip, not a board; choose a board from 'segpaneld "
                       "--list-boards', or write 'model = %s'",
                       name);
    else
        refuse_setting(setting, "unknown board, not in 'segpaneld --list-boards'%s",
                       did_you_mean(&guess).text);
    return NULL;
}

struct board *board_open(const struct setting *setting)
{
    const char *name = value_word(setting);
    const struct board_file *file = name ? require_board(setting, name) : NULL;
    if (!file)
        return NULL;
    struct board *board = parse_board(file);
    board->setting = setting;
    if (board->document.failed) {
        refuse_setting(setting, "the board's file is faulty: %s", board->cause.text);
        board_free(board);
        return NULL;
    }
    const struct section *defaults = board->document.sections[SECTION_CHIP];
    for (const struct setting *at = defaults->settings; at; at = at->next)
        section_add_default(setting->section, at, setting->line);
    return board;
}

/* The board's [panel] is read as any other, in a layout that has only that chip and that panel. */
void board_read_panel(struct board *board, const struct chip_layout *chip)
{
    struct section **sections = board->document.sections, *section = sections[SECTION_PANEL];
    struct chip_layout link = *chip;
    link.name = sections[SECTION_CHIP]->name;
    link.index = 0;
    link.digit_count = digits_per_link(chip);
    link.config.chain = 0;
    struct layout layout = {.chips = &link, .chip_count = 1, .panels = &board->panel};
    json_t *key_names = NULL;
    struct builder builder = {.document = &board->document,
                              .layout = &layout,
                              .claims = xcalloc(1, sizeof *builder.claims),
                              .key_names = &key_names};
    name_table_add(&layout.chip_names, link.name, 0);
    prepare_key_claims(builder.claims, &link);
    board->panel.name = section->name;

    build_digits(&builder, &board->panel, section_take(section, "digits"));
    build_keys(&builder, &board->panel, section);
    build_lamps(&builder, &board->panel, section);
    name_keys(&builder, &board->panel);
    if (!section_finish(section))
        refuse_setting(board->setting, "this section's other lines do not suit the board: %s",
                       board->cause.text);

    json_decref(layout.chip_names);
    json_decref(key_names);
    free(builder.claims->keys);
    free(builder.claims);
}

void board_free(struct board *board)
{
    if (!board)
        return;
    panel_layout_clear(&board->panel);
    document_clear(&board->document);
    free(board);
}

/* The [chip] lines that say how a model is connected. */
static const char *connection_keys(const struct segpanel_model *model)
{
    if (segpanel_model_buses(model) & SEGPANEL_BUS_I2C)
        return "device";
    if (segpanel_model_features(model) & SEGPANEL_FEATURE_TWO_WIRE)
        return "clk, data";
    return "device, or clk, data, cs";
}

void boards_list(FILE *stream)
{
    fprintf(stream, "%-20s %-9s %-25s %s\n", "BOARD", "MODEL", "NEEDS", "DESCRIPTION");
    for (const struct board_file *file = board_files; file->name; file++) {
        struct board *board = parse_board(file);
        const struct setting *name = section_find(board->document.sections[SECTION_CHIP], "model");
        const struct segpanel_model *model = name ? segpanel_model_find(name->value) : NULL;
        const char *description = file->text + strspn(file->text, "# ");
        if (model)
            fprintf(stream, "%-20s %-9s %-25s %.*s\n", file->name, segpanel_model_name(model),
                    connection_keys(model), (int)strcspn(description, "\r\n"), description);
        board_free(board);
    }
}
