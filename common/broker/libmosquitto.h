/* libmosquitto with MQTT's constants. From 2.1 it includes them, and their old header warns. */
#pragma once

#include <mosquitto.h>

#if LIBMOSQUITTO_VERSION_NUMBER < 2001000
#include <mqtt_protocol.h>
#endif

/* Whether a publish or a subscription failed because of the connection, not of its content. */
static inline bool is_connection_error(int result)
{
    return result == MOSQ_ERR_NO_CONN || result == MOSQ_ERR_CONN_LOST || result == MOSQ_ERR_ERRNO ||
           result == MOSQ_ERR_TLS;
}
