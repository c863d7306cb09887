/* mqtt.conf: the broker, and what is published to it. */
#include "mqtt/config.h"

#include "bridge/config-file.h"
#include "common/error.h"
#include "common/notation.h"
#include "common/text-file.h"

#include <errno.h>
#include <mosquitto.h>
#include <unistd.h>

#define PLAIN_PORT 1883
#define TLS_PORT 8883
#define MAX_PASSWORD 65535
#define CREDENTIAL "rfid-mqtt.password"

#define mistake(error, ...) rfid_fail(error, RFID_ERROR_INVALID_ARGS, __VA_ARGS__)

/* The value is not quoted, as a URL may hold a password. */
static gboolean parse_host(const char *key, const char *value, gpointer field, GError **error)
{
    if (!config_text(key, value, field, error))
        return FALSE;
    return text_has_only(value, "-_.") || g_hostname_is_ip_address(value) ||
           mistake(error, "Give only a host name or an IP address. The port goes in Port=, and "
                          "TLS is turned on with Tls=yes");
}

static gboolean parse_username(const char *key, const char *value, gpointer field, GError **error)
{
    if (mosquitto_validate_utf8(value, (int)strlen(value)) != MOSQ_ERR_SUCCESS)
        return mistake(error, "MQTT allows no control characters in a name");
    return config_text(key, value, field, error);
}

static gboolean parse_file(const char *key, const char *value, gpointer field, GError **error)
{
    if (!config_path(key, value, field, error))
        return FALSE;
    if (*value && access(value, R_OK) != 0)
        return mistake(error, "The user %s cannot read %s: %s", g_get_user_name(), value,
                       g_strerror(errno));
    return !*value || g_file_test(value, G_FILE_TEST_IS_REGULAR) ||
           mistake(error, "%s is not a regular file", value);
}

/* Spaces are part of a password, so only the line's end is removed. */
static gboolean read_password(const char *path, char **password, GError **error)
{
    g_autoptr(GBytes) contents = rfid_file_load(path, error);

    if (!contents)
        return FALSE;

    g_autofree char *text = rfid_text_decode(contents);
    gsize length = text ? strcspn(text, "\n") : 0;

    if (!length || length > MAX_PASSWORD || text[length + strspn(text + length, "\n\t ")] ||
        strstr(text, "\uFFFD"))
        return mistake(error, "%s must hold only the password, on one line and in UTF-8", path);
    *password = g_strndup(text, length);
    return TRUE;
}

static gboolean parse_password_file(const char *key, const char *value, gpointer field,
                                    GError **error)
{
    g_autofree char *path = NULL;

    return parse_file(key, value, &path, error) && (!path || read_password(path, field, error));
}

static gboolean parse_notation(const char *key, const char *value, gpointer field, GError **error)
{
    g_autoptr(GError) unknown = NULL;

    if (!g_str_equal(value, NOTATION_DASHED) && !rfid_id_check_notation(value, &unknown))
        return mistake(error, "%s, " NOTATION_DASHED, unknown->message);
    return config_text(key, value, field, error);
}

static gboolean parse_prefix(const char *key, const char *value, gpointer field, GError **error)
{
    if (*value && (!text_has_only(value, "-_./") || g_str_has_suffix(value, "/")))
        return mistake(error, "Use letters, digits, \"-\", \"_\" and \".\", with \"/\" between the "
                              "topic's levels");
    return config_text(key, value, field, error);
}

#define FIELD(name) G_STRUCT_OFFSET(MqttConfig, name)

static const ConfigKey keys[] = {
    {"mqtt", "Host", parse_host, FIELD(host)},
    {"mqtt", "Port", config_port, FIELD(port)},
    {"mqtt", "Username", parse_username, FIELD(username)},
    {"mqtt", "PasswordFile", parse_password_file, FIELD(password)},
    {"mqtt", "Tls", config_switch, FIELD(tls)},
    {"mqtt", "CaFile", parse_file, FIELD(ca_file)},
    {"mqtt", "CertFile", parse_file, FIELD(cert_file)},
    {"mqtt", "KeyFile", parse_file, FIELD(key_file)},
    {"mqtt", "Node", config_name, FIELD(node)},
    {"mqtt", "Readers", config_names, FIELD(readers)},
    {"mqtt", "Doors", config_names, FIELD(doors)},
    {"mqtt", "Notation", parse_notation, FIELD(notation)},
    {"mqtt", "DiscoveryPrefix", parse_prefix, FIELD(discovery_prefix)},
    {0},
};

static gboolean read_credential(MqttConfig *config, GError **error)
{
    const char *directory = g_getenv("CREDENTIALS_DIRECTORY");
    g_autofree char *path = directory ? g_build_filename(directory, CREDENTIAL, NULL) : NULL;

    return config->password || !path || !g_file_test(path, G_FILE_TEST_EXISTS) ||
           read_password(path, &config->password, error);
}

/* Fills in the defaults that depend on other keys, and checks the keys against each other. */
static gboolean complete(MqttConfig *config, GError **error)
{
    if (!config->port)
        config->port = config->tls ? TLS_PORT : PLAIN_PORT;
    if (!config->host)
        return mistake(error, "Name the broker with Host= under [mqtt]");
    if (!config->node && !config_name("node", g_get_host_name(), &config->node, NULL))
        return mistake(error, "This machine's host name cannot be part of a topic; set Node=");
    if (!config->tls && (config->ca_file || config->cert_file))
        return mistake(error, "CaFile= and CertFile= need Tls=yes");
    if (!config->cert_file != !config->key_file)
        return mistake(error, "Give both CertFile= and KeyFile=, or neither");
    return read_credential(config, error) &&
           (config->username || !config->password || mistake(error, "A password needs Username="));
}

MqttConfig *mqtt_config_load(const char *path, GError **error)
{
    g_autoptr(MqttConfig) config = g_new0(MqttConfig, 1);

    config->readers = g_new0(char *, 1);
    config->doors = g_new0(char *, 1);
    config->notation = g_strdup(RFID_NOTATION_HEX);
    config->discovery_prefix = g_strdup("homeassistant");
    if (!config_parse_file(path, TRUE, keys, config, error))
        return NULL;
    if (complete(config, error))
        return g_steal_pointer(&config);
    g_prefix_error(error, "%s: ", path);
    return NULL;
}

void mqtt_config_free(MqttConfig *config)
{
    g_free(config->host);
    g_free(config->username);
    g_free(config->password);
    g_free(config->ca_file);
    g_free(config->cert_file);
    g_free(config->key_file);
    g_free(config->node);
    g_strfreev(config->readers);
    g_strfreev(config->doors);
    g_free(config->notation);
    g_free(config->discovery_prefix);
    g_free(config);
}
