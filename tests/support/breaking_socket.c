/*
 * Preloaded, it breaks the connection once, just before the first request for a topic that holds
 * $BREAK_AT. A write finds the break before the daemon's loop can, which is otherwise a rare race.
 */
#include <dlfcn.h>
#include <mosquitto.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

typedef int publish_function(struct mosquitto *, int *, const char *, int, const void *, int, bool);
typedef int subscribe_function(struct mosquitto *, int *, int, char *const *, int, int,
                               const mosquitto_property *);

static void break_once(struct mosquitto *mosq, const char *topic)
{
    static bool has_broken;
    const char *part = getenv("BREAK_AT");
    if (has_broken || !part || !strstr(topic, part))
        return;
    has_broken = true;
    shutdown(mosquitto_socket(mosq), SHUT_RDWR);
    mosquitto_unsubscribe(mosq, NULL, "nothing");
    mosquitto_loop_write(mosq, 1);
}

int mosquitto_publish(struct mosquitto *mosq, int *mid, const char *topic, int payloadlen,
                      const void *payload, int qos, bool retain)
{
    publish_function *real_publish;
    *(void **)&real_publish = dlsym(RTLD_NEXT, "mosquitto_publish");
    break_once(mosq, topic);
    return real_publish(mosq, mid, topic, payloadlen, payload, qos, retain);
}

int mosquitto_subscribe_multiple(struct mosquitto *mosq, int *mid, int sub_count,
                                 char *const *const sub, int qos, int options,
                                 const mosquitto_property *properties)
{
    subscribe_function *real_subscribe;
    *(void **)&real_subscribe = dlsym(RTLD_NEXT, "mosquitto_subscribe_multiple");
    for (int i = 0; i < sub_count; i++)
        break_once(mosq, sub[i]);
    return real_subscribe(mosq, mid, sub_count, sub, qos, options, properties);
}
