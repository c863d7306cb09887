/* Why a connection to the broker failed, in a sentence that names the setting to check. */
#pragma once

#include "mqtt/config.h"

#include <mosquitto.h>

/* What libmosquitto has told of one connection. */
typedef struct {
    int code;          /* a MOSQ_ERR_ value */
    int system_error;  /* errno at that moment */
    int refusal;       /* the return code in CONNACK */
    long verification; /* OpenSSL's verdict on the broker's certificate */
    GString *log;      /* the library's error messages */
    gboolean was_reached, was_accepted;
} Failure;

/* Call it from the log callback, while the library still has its TLS state. */
void failure_add_log(Failure *failure, struct mosquitto *client, const char *line);

char *failure_explain(const Failure *failure, const MqttConfig *config);
