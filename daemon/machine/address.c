#include "machine/address.h"

#include <arpa/inet.h>
#include <errno.h>
#include <ifaddrs.h>
#include <limits.h>
#include <linux/rtnetlink.h>
#include <net/if.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "loop/must.h"

/* The columns of /proc/net/route. */
enum column {
    COLUMN_LINK,
    COLUMN_METRIC = 6,
    COLUMN_MASK,
    COLUMN_COUNT,
};

/* The metric of the link's best default route, or ULONG_MAX. */
static unsigned long default_route_metric(const char *link)
{
    unsigned long best = ULONG_MAX;
    char line[256];
    FILE *routes = fopen("/proc/net/route", "re");
    while (routes && fgets(line, sizeof line, routes)) {
        char *rest = line, *columns[COLUMN_COUNT];
        for (enum column i = 0; i < COLUMN_COUNT; i++)
            columns[i] = strsep(&rest, "\t");
        if (rest && strcmp(columns[COLUMN_LINK], link) == 0 &&
            strcmp(columns[COLUMN_MASK], "00000000") == 0 &&
            strtoul(columns[COLUMN_METRIC], NULL, 10) < best)
            best = strtoul(columns[COLUMN_METRIC], NULL, 10);
    }
    if (routes)
        fclose(routes);
    return best;
}

/* NULL for an address by which no other machine can reach this one. */
static const void *usable_address(const struct ifaddrs *entry)
{
    const void *socket = entry->ifa_addr;
    if (!socket ||
        (entry->ifa_flags & (IFF_UP | IFF_RUNNING | IFF_LOOPBACK)) != (IFF_UP | IFF_RUNNING))
        return NULL;
    if (entry->ifa_addr->sa_family == AF_INET)
        return &((const struct sockaddr_in *)socket)->sin_addr;
    if (entry->ifa_addr->sa_family != AF_INET6)
        return NULL;
    const struct in6_addr *address = &((const struct sockaddr_in6 *)socket)->sin6_addr;
    return IN6_IS_ADDR_LINKLOCAL(address) ? NULL : address;
}

char *address_find(void)
{
    struct ifaddrs *entries;
    if (getifaddrs(&entries) < 0)
        return NULL;
    const struct ifaddrs *best = NULL;
    unsigned long best_metric = ULONG_MAX;
    for (const struct ifaddrs *entry = entries; entry; entry = entry->ifa_next) {
        if (!usable_address(entry))
            continue;
        bool is_ipv4 = entry->ifa_addr->sa_family == AF_INET;
        unsigned long metric = is_ipv4 ? default_route_metric(entry->ifa_name) : ULONG_MAX;
        if (!best || metric < best_metric || (is_ipv4 && best->ifa_addr->sa_family != AF_INET)) {
            best = entry;
            best_metric = metric;
        }
    }
    char text[INET6_ADDRSTRLEN];
    char *address =
        best
            ? xstrdup(inet_ntop(best->ifa_addr->sa_family, usable_address(best), text, sizeof text))
            : NULL;
    freeifaddrs(entries);
    errno = 0;
    return address;
}

sd_event_source *address_watch(sd_event *event, sd_event_io_handler_t changed, void *context)
{
    const struct sockaddr_nl groups = {
        .nl_family = AF_NETLINK,
        .nl_groups = RTMGRP_LINK | RTMGRP_IPV4_IFADDR | RTMGRP_IPV4_ROUTE | RTMGRP_IPV6_IFADDR,
    };
    int fd = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC | SOCK_NONBLOCK, NETLINK_ROUTE);
    if (fd < 0)
        return NULL;
    if (bind(fd, (const struct sockaddr *)&groups, sizeof groups) < 0) {
        close(fd);
        return NULL;
    }
    sd_event_source *source;
    must(sd_event_add_io(event, &source, fd, EPOLLIN, changed, context), "watch the addresses");
    sd_event_source_set_io_fd_own(source, true);
    return source;
}

/* What changed does not matter, and nor does a message that was lost. */
void address_watch_clear(int fd)
{
    char unused;
    while (recv(fd, &unused, sizeof unused, 0) >= 0 || errno == ENOBUFS)
        continue;
}
