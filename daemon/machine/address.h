/* This machine's own address, as the kernel knows it. Nothing is sent to find it out. */
#pragma once

#include <systemd/sd-event.h>

/*
 * That of the default route's link, else of any link that is up, and IPv4 before IPv6. The caller
 * frees it. With none it returns NULL, and errno is 0 unless the kernel could not be asked.
 */
char *address_find(void);
/* Calls back whenever that may have changed. Returns NULL with errno. */
sd_event_source *address_watch(sd_event *event, sd_event_io_handler_t changed, void *context);
/* For the callback, which is given the descriptor. */
void address_watch_clear(int fd);
