/* mqtt.conf: the broker, and what is published to it. */
#pragma once

#include <glib.h>

/* The ID's bytes in hex with dashes between them, as ESPHome writes them. */
#define NOTATION_DASHED "hex-dashed"

typedef struct {
    char *host;
    guint port;
    char *username; /* or NULL */
    char *password; /* or NULL */
    gboolean tls;
    char *ca_file;              /* NULL for the system's authorities */
    char *cert_file, *key_file; /* both, or neither */
    char *node;
    GStrv readers, doors;
    char *notation;
    char *discovery_prefix; /* NULL for no discovery */
} MqttConfig;

/* Also reads the password, from PasswordFile= or from the systemd credential. */
MqttConfig *mqtt_config_load(const char *path, GError **error);
void mqtt_config_free(MqttConfig *config);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MqttConfig, mqtt_config_free)
