/* rfid-mqtt: publishes readers and doors to an MQTT broker. */
#include "bridge/bridge.h"
#include "mqtt/doors.h"
#include "mqtt/readers.h"
#include "output.h"

#include <mosquitto.h>

/* A service that has nothing listed is not followed at all. */
typedef struct {
    Broker *broker;
    Readers *readers;
    Doors *doors;
} Service;

static gpointer load_config(const char *path, GError **error)
{
    MqttConfig *config = mqtt_config_load(path, error);

    if (config && !*config->readers && !*config->doors)
        note("Nothing is published until %s lists Readers= or Doors=", path);
    return config;
}

static gpointer start(gconstpointer data, GDBusConnection *bus, GError **error)
{
    const MqttConfig *config = data;
    Service *service = g_new0(Service, 1);

    mosquitto_lib_init();
    service->broker = broker_new(config);
    if (*config->readers)
        service->readers = readers_new(config, bus, service->broker);
    if (*config->doors)
        service->doors = doors_new(config, bus, service->broker);
    return service;
}

static void stop(gpointer data)
{
    Service *service = data;

    g_clear_pointer(&service->readers, readers_free);
    g_clear_pointer(&service->doors, doors_free);
    broker_free(service->broker);
    g_free(service);
}

int main(int argc, char **argv)
{
    static const Bridge mqtt = {
        .name = "rfid-mqtt",
        .introduction = "Publishes the listed readers and doors to an MQTT broker, in a form that\n"
                        "Home Assistant discovers. It takes no commands.",
        .config_path = SYSCONFDIR "/rfidd/mqtt.conf",
        .load_config = load_config,
        .free_config = (GDestroyNotify)mqtt_config_free,
        .start = start,
        .stop = stop,
    };

    return bridge_run(&mqtt, argv);
}
