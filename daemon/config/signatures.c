/*
 * A reload reopens a chip if its signature has changed. A signature is no hash: it is every field
 * of the wiring in turn, in a form that reads only one way. Panels need none, as each is moved to
 * its new layout whether or not that differs.
 */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "config/builder.h"

static void sign_number(FILE *stream, int64_t number)
{
    fprintf(stream, "%" PRId64 ",", number);
}

static void sign_text(FILE *stream, const char *text)
{
    if (text)
        fprintf(stream, "%zu:%s", strlen(text), text);
    else
        fputc('~', stream);
}

static void sign_wiring(FILE *stream, const struct segpanel_config *config)
{
    const char *texts[] = {config->device, config->cs,      config->clk,
                           config->data,   config->key_int, config->reset};
    const int64_t numbers[] = {config->bus,         config->address,        config->speed_hz,
                               config->three_wire,  config->write_delay_us, config->grids,
                               config->common_anode};
    sign_text(stream, segpanel_model_name(config->model));
    for (size_t i = 0; i < ARRAY_LENGTH(texts); i++)
        sign_text(stream, texts[i]);
    for (size_t i = 0; i < ARRAY_LENGTH(numbers); i++)
        sign_number(stream, numbers[i]);
    /* The library's ABI is fixed, so `chain` and every later setting lie in this space. */
    const unsigned char *later_settings = (const unsigned char *)config->reserved;
    for (size_t i = 0; i < sizeof config->reserved; i++)
        fprintf(stream, "%02x", later_settings[i]);
}

void build_signatures(struct builder *builder)
{
    struct layout *layout = builder->layout;
    size_t size;
    for (unsigned i = 0; i < layout->chip_count; i++) {
        FILE *stream = allocated(open_memstream(&layout->chips[i].signature, &size));
        sign_wiring(stream, &layout->chips[i].config);
        fclose(stream);
    }
}

bool chip_carries_on(const struct chip_layout *old, const struct chip_layout *next)
{
    return strcmp(old->name, next->name) == 0 && strcmp(old->signature, next->signature) == 0;
}
