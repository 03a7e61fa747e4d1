/* Decides when the state is written, sparing SD cards, and writes it off the main thread. */
#pragma once

#include <systemd/sd-event.h>

#include "panel/panel.h"

struct saver;

typedef json_t *snapshot_taker(void *context, enum saved_ages ages);

struct saver *saver_new(sd_event *event, snapshot_taker *take_snapshot, void *context);
/* NULL saves nothing. */
void saver_set_directory(struct saver *saver, const char *directory);
/* The state may have changed. It is written soon, but at most once a minute. */
void saver_touch(struct saver *saver);
/* Something has changed that is worth no write of its own. The next one, or the stop, saves it. */
void saver_note_detail(struct saver *saver);
/* The file would mislead after a crash. It is written at once, but at most once a minute. */
void saver_hurry(struct saver *saver);
/* The state has what people set, which nothing would send again. It is on disk within 10 s. */
void saver_keep(struct saver *saver);
/* The same, but at once, unless that was asked for in the last few seconds. */
void saver_keep_at_once(struct saver *saver);
/* Writes what is unsaved, waiting for the disk until `deadline`, and frees the saver. */
void saver_finish(struct saver *saver, int64_t deadline);
