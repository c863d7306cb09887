/* Fuzzes mqtt.conf. Every configuration that is accepted must give topics that MQTT allows. */
#include "mqtt/config.h"
#include "mqtt/topics.h"
#include "tests/fuzz/target.h"

#include <mosquitto.h>

static void check_topic(char *topic)
{
    g_assert_cmpint(mosquitto_pub_topic_check(topic), ==, MOSQ_ERR_SUCCESS);
    g_assert_cmpint(mosquitto_validate_utf8(topic, (int)strlen(topic)), ==, MOSQ_ERR_SUCCESS);
    g_free(topic);
}

static void check_sources(const MqttConfig *config, const char *kind, char **names)
{
    for (char **name = names; *name; name++) {
        const Source source = {config, kind, *name};

        g_assert_null(strchr(*name, '/'));
        check_topic(topic_of_source(&source, "status"));
        if (config->discovery_prefix)
            check_topic(topic_of_discovery(&source, "sensor", "part"));
    }
}

int LLVMFuzzerTestOneInput(const guint8 *data, gsize size)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(MqttConfig) config = mqtt_config_load(fuzz_file("mqtt.conf", data, size), &error);

    g_assert_true(!config != !error);
    if (!config)
        return 0;
    g_assert_true(*config->host && config->port >= 1 && config->port <= G_MAXUINT16);
    g_assert_true(config->tls || (!config->ca_file && !config->cert_file));
    g_assert_true(config->username || !config->password);
    g_assert_null(strchr(config->node, '/'));
    check_topic(topic_of_node(config, "status"));
    check_sources(config, "reader", config->readers);
    check_sources(config, "door", config->doors);
    return 0;
}
