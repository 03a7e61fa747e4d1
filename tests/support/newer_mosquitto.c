/* Preloaded, it makes a failed connect leave errno at EBADF, as libmosquitto 2.1 does. */
#include <dlfcn.h>
#include <errno.h>
#include <mosquitto.h>

typedef int connect_function(struct mosquitto *, const char *, int, int, const char *,
                             const mosquitto_property *);

int mosquitto_connect_bind_v5(struct mosquitto *mosq, const char *host, int port, int keepalive,
                              const char *bind_address, const mosquitto_property *properties)
{
    connect_function *real_connect;
    *(void **)&real_connect = dlsym(RTLD_NEXT, "mosquitto_connect_bind_v5");
    int result = real_connect(mosq, host, port, keepalive, bind_address, properties);
    if (result == MOSQ_ERR_ERRNO)
        errno = EBADF;
    return result;
}
