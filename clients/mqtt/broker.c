/* The broker: reconnecting, the retained messages, and events that must never arrive late. */
#include "mqtt/broker.h"

#include "bridge/bridge.h"
#include "common/boottime.h"
#include "mqtt/connection.h"
#include "mqtt/topics.h"
#include "output.h"

#define FIRST_RETRY_MS 500
#define LONGEST_RETRY_MS 30000
#define STABLE_CONNECTION (10 * G_TIME_SPAN_SECOND)
#define MAX_ANSWER_TIME (2 * G_TIME_SPAN_SECOND)
#define MAX_PROBES 256
#define RESEND_DELAY_MS 500

/*
 * A socket accepts data long after the broker has hung or the network has gone, and may deliver it
 * much later. So an event waits here until the broker has answered a probe that was sent for it.
 */
typedef struct {
    char *topic, *payload;
    gint64 boottime_usec;
} Event;

struct Broker {
    const MqttConfig *config;
    char *status_topic;     /* NULL if nothing is published */
    Connection *connection; /* NULL between attempts */
    gint64 accepted_usec;   /* 0 unless it is connected */
    guint retry_ms, retry_timer, resend_timer;
    GHashTable *retained; /* topic -> payload or NULL */
    GQueue events;
    gboolean is_dropping; /* since the last event that was sent */
};

static void event_free(gpointer data)
{
    Event *event = data;

    g_free(event->topic);
    g_free(event->payload);
    g_free(event);
}

static void note_dropped(Broker *broker)
{
    if (!broker->is_dropping)
        note("Taps and decisions are being dropped, because the broker is not connected or does "
             "not answer");
    broker->is_dropping = TRUE;
}

void broker_send_event(Broker *broker, const char *topic, const char *payload)
{
    if (!broker->accepted_usec || broker->events.length == MAX_PROBES) {
        note_dropped(broker);
        return;
    }

    Event *event = g_new(Event, 1);

    *event = (Event){g_strdup(topic), g_strdup(payload), rfid_boottime_usec()};
    g_queue_push_tail(&broker->events, event);
    connection_probe(broker->connection);
}

static void on_answered(gpointer data)
{
    Broker *broker = data;
    Event *event = g_queue_pop_head(&broker->events);

    if (rfid_boottime_usec() - event->boottime_usec > MAX_ANSWER_TIME) {
        note_dropped(broker);
    } else {
        connection_publish(broker->connection, event->topic, event->payload, FALSE);
        broker->is_dropping = FALSE;
    }
    event_free(event);
}

void broker_retain(Broker *broker, const char *topic, const char *payload)
{
    gpointer before = NULL;

    if (g_hash_table_lookup_extended(broker->retained, topic, NULL, &before) &&
        (!payload || g_strcmp0(before, payload) == 0))
        return;
    g_hash_table_insert(broker->retained, g_strdup(topic), g_strdup(payload));
    if (payload && broker->accepted_usec)
        connection_publish(broker->connection, topic, payload, TRUE);
}

static void send_retained(gpointer topic, gpointer payload, gpointer connection)
{
    if (payload)
        connection_publish(connection, topic, payload, TRUE);
}

/* "online" comes last, so that no subscriber takes an old state for the present one. */
static void send_all_retained(Broker *broker)
{
    g_hash_table_foreach(broker->retained, send_retained, broker->connection);
    if (broker->status_topic)
        connection_publish(broker->connection, broker->status_topic, ONLINE, TRUE);
}

static gboolean on_resend(gpointer data)
{
    Broker *broker = data;

    broker->resend_timer = 0;
    send_all_retained(broker);
    return G_SOURCE_REMOVE;
}

static char *home_assistant_topic(const MqttConfig *config)
{
    return config->discovery_prefix ? g_strconcat(config->discovery_prefix, "/status", NULL) : NULL;
}

/* Nothing that arrives here reaches a reader or a door. */
static void on_message(const char *topic, const char *payload, gboolean is_retained, gpointer data)
{
    Broker *broker = data;
    g_autofree char *home_assistant = home_assistant_topic(broker->config);

    if (g_strcmp0(topic, home_assistant) == 0) {
        if (!is_retained && g_str_equal(payload, ONLINE) && !broker->resend_timer)
            broker->resend_timer = g_timeout_add(RESEND_DELAY_MS, on_resend, broker);
    } else if (is_retained && *payload && g_strcmp0(topic, broker->status_topic) != 0 &&
               !g_hash_table_contains(broker->retained, topic)) {
        connection_publish(broker->connection, topic, "", TRUE);
    }
}

static void subscribe(Broker *broker, char *pattern)
{
    connection_subscribe(broker->connection, pattern);
    g_free(pattern);
}

static void on_stalled(gpointer data)
{
    const MqttConfig *config = ((Broker *)data)->config;

    bridge_set_status("No answer yet from %s, port %u. Check Host=, the network and any firewall.",
                      config->host, config->port);
}

static void on_accepted(gpointer data)
{
    Broker *broker = data;
    const MqttConfig *config = broker->config;

    broker->accepted_usec = rfid_boottime_usec();
    subscribe(broker, topic_of_node(config, "#"));
    if (config->discovery_prefix) {
        subscribe(broker, topic_pattern_of_discovery(config));
        subscribe(broker, home_assistant_topic(config));
    }
    send_all_retained(broker);
    bridge_set_status("Connected to %s, port %u, as the node %s%s", config->host, config->port,
                      config->node, config->tls ? "" : ", without TLS");
}

static void close_connection(Broker *broker)
{
    broker->accepted_usec = 0;
    g_clear_handle_id(&broker->resend_timer, g_source_remove);
    g_queue_clear_full(&broker->events, event_free);
    g_clear_pointer(&broker->connection, connection_close);
}

static gboolean on_retry(gpointer data);

static void on_failed(const char *explanation, gpointer data)
{
    Broker *broker = data;

    bridge_set_status("No connection to %s, port %u: %s", broker->config->host,
                      broker->config->port, explanation);
    if (broker->events.length)
        note_dropped(broker);
    /* Two machines with one node name push each other out, and must back off too. */
    if (broker->accepted_usec && rfid_boottime_usec() - broker->accepted_usec > STABLE_CONNECTION)
        broker->retry_ms = FIRST_RETRY_MS;
    close_connection(broker);
    /* The random part keeps a site's machines from all returning at the same moment. */
    broker->retry_timer =
        g_timeout_add(g_random_int_range((gint32)broker->retry_ms / 2, (gint32)broker->retry_ms),
                      on_retry, broker);
    broker->retry_ms = MIN(2 * broker->retry_ms, LONGEST_RETRY_MS);
}

static gboolean on_retry(gpointer data)
{
    static const ConnectionHandlers handlers = {on_stalled, on_accepted, on_answered, on_message,
                                                on_failed};
    Broker *broker = data;

    broker->retry_timer = 0;
    broker->connection =
        connection_open(broker->config, broker->status_topic, OFFLINE, &handlers, broker);
    return G_SOURCE_REMOVE;
}

Broker *broker_new(const MqttConfig *config)
{
    Broker *broker = g_new0(Broker, 1);

    broker->config = config;
    broker->retry_ms = FIRST_RETRY_MS;
    broker->retained = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    if (*config->readers || *config->doors)
        broker->status_topic = topic_of_node(config, "status");
    bridge_set_status("Connecting to %s, port %u", config->host, config->port);
    on_retry(broker);
    return broker;
}

void broker_free(Broker *broker)
{
    /* The broker sends no last will after a clean disconnection. */
    if (broker->accepted_usec && broker->status_topic)
        connection_publish(broker->connection, broker->status_topic, OFFLINE, TRUE);
    g_clear_handle_id(&broker->retry_timer, g_source_remove);
    close_connection(broker);
    g_hash_table_unref(broker->retained);
    g_free(broker->status_topic);
    g_free(broker);
}
