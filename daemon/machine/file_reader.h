/*
 * Reads one file at intervals, each time on a thread of its own: a 1-Wire sensor takes 750 ms, and
 * a file on a lost network share may take for ever. A reader never has more than one thread.
 */
#pragma once

#include <systemd/sd-event.h>

#include "machine/sample.h"

struct file_reader;

typedef void sample_handler(void *context, const char *path, const struct sample *sample);

struct file_reader *file_reader_new(sd_event *event, const char *path, sample_handler *handle,
                                    void *context);
void file_reader_free(struct file_reader *reader);
const char *file_reader_path(const struct file_reader *reader);
/* Reads as soon as it can, and from then on at this interval. */
void file_reader_start(struct file_reader *reader, int64_t every);
