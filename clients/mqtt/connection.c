/* One connection to the broker: libmosquitto, driven from the GLib main loop. */
#include "mqtt/connection.h"

#include "mqtt/failure.h"

#include <errno.h>
#include <gio/gio.h>
#include <glib-unix.h>
#include <netinet/in.h>
#include <netinet/tcp.h>

#define KEEPALIVE_SECONDS 20
#define TICK_SECONDS 5
#define ANSWER_TICKS 2
#define UNACKNOWLEDGED_MS 3000
#define CLOSE_PATIENCE_MS 1000

struct Connection {
    const MqttConfig *config;
    const ConnectionHandlers *handlers; /* NULL once it is being closed */
    gpointer data;
    struct mosquitto *client;
    char *host; /* a copy for the thread, which may outlast the configuration */
    guint port;
    gboolean is_connecting; /* a thread has `client` and `failure` */
    Failure failure;
    guint input, output, timer;
    guint open_requests; /* the login and the probes that have no answer yet */
    guint silent_ticks;
};

static void set_tcp_option(Connection *connection, int option, int value)
{
    setsockopt(mosquitto_socket(connection->client), IPPROTO_TCP, option, &value, sizeof value);
}

static void fail(Connection *connection)
{
    g_autofree char *explanation = failure_explain(&connection->failure, connection->config);

    connection->handlers->failed(explanation, connection->data);
}

/* Returns FALSE if the connection has failed, and has therefore been freed. */
static gboolean check(Connection *connection, int code)
{
    if (code == MOSQ_ERR_SUCCESS && mosquitto_socket(connection->client) >= 0)
        return TRUE;
    connection->failure.code = code;
    connection->failure.system_error = errno;
    fail(connection);
    return FALSE;
}

static gboolean on_writable(int socket, GIOCondition condition, gpointer data)
{
    Connection *connection = data;

    if (!check(connection, mosquitto_loop_write(connection->client, 1)))
        return G_SOURCE_REMOVE;
    if (!mosquitto_want_write(connection->client))
        connection->output = 0;
    return connection->output != 0;
}

static void write_later_if_needed(Connection *connection)
{
    if (!connection->output && mosquitto_want_write(connection->client))
        connection->output =
            g_unix_fd_add(mosquitto_socket(connection->client), G_IO_OUT, on_writable, connection);
}

static gboolean on_readable(int socket, GIOCondition condition, gpointer data)
{
    Connection *connection = data;
    int code = mosquitto_loop_read(connection->client, 1);

    /* In a TLS handshake, the library takes a broken socket for one that is not ready yet. */
    if (code == MOSQ_ERR_SUCCESS && (condition & (G_IO_HUP | G_IO_ERR)))
        code = MOSQ_ERR_CONN_LOST;
    if (!check(connection, code))
        return G_SOURCE_REMOVE;
    /* A broker may hold back its next answer until this one is acknowledged. */
    set_tcp_option(connection, TCP_QUICKACK, TRUE);
    write_later_if_needed(connection);
    return G_SOURCE_CONTINUE;
}

static gboolean on_tick(gpointer data)
{
    Connection *connection = data;
    gboolean is_late = connection->open_requests && ++connection->silent_ticks >= ANSWER_TICKS;

    /* The kernel goes on trying for about two minutes, and the user should not wait for that. */
    if (connection->is_connecting) {
        if (connection->silent_ticks == ANSWER_TICKS)
            connection->handlers->stalled(connection->data);
        return G_SOURCE_CONTINUE;
    }
    /* Some versions close the socket after a missed ping, and still return success. */
    if (is_late || mosquitto_loop_misc(connection->client) != MOSQ_ERR_SUCCESS ||
        mosquitto_socket(connection->client) < 0)
        return check(connection, MOSQ_ERR_KEEPALIVE);
    write_later_if_needed(connection);
    return G_SOURCE_CONTINUE;
}

static void count_answer(Connection *connection)
{
    connection->open_requests--;
    connection->silent_ticks = 0;
}

static void on_connack(struct mosquitto *client, void *data, int refusal)
{
    Connection *connection = data;

    connection->failure.refusal = refusal;
    if (refusal || connection->failure.was_accepted)
        return;
    connection->failure.was_accepted = TRUE;
    count_answer(connection);
    connection->handlers->accepted(connection->data);
}

static void on_unsubscribed(struct mosquitto *client, void *data, int id)
{
    Connection *connection = data;

    if (!connection->failure.was_accepted || !connection->open_requests)
        return;
    count_answer(connection);
    connection->handlers->answered(connection->data);
}

static void on_message(struct mosquitto *client, void *data,
                       const struct mosquitto_message *message)
{
    Connection *connection = data;

    /* The library ends a payload with a zero byte. */
    if (connection->failure.was_accepted)
        connection->handlers->message(message->topic, message->payloadlen ? message->payload : "",
                                      message->retain, connection->data);
}

static void on_log(struct mosquitto *client, void *data, int level, const char *line)
{
    if (level == MOSQ_LOG_ERR)
        failure_add_log(&((Connection *)data)->failure, client, line);
}

/* Even mosquitto_connect_async() blocks while it resolves the name. */
static void connect_in_thread(GTask *task, gpointer source, gpointer data,
                              GCancellable *cancellable)
{
    Connection *connection = data;
    Failure *failure = &connection->failure;

    if (failure->code == MOSQ_ERR_SUCCESS) {
        failure->code = mosquitto_connect(connection->client, connection->host,
                                          (int)connection->port, KEEPALIVE_SECONDS);
        failure->system_error = errno;
    }
    g_task_return_boolean(task, TRUE);
}

static void on_connected(GObject *source, GAsyncResult *result, gpointer data)
{
    Connection *connection = data;

    connection->is_connecting = FALSE;
    if (!connection->handlers)
        return;
    if (connection->failure.code != MOSQ_ERR_SUCCESS) {
        fail(connection);
        return;
    }
    connection->failure.was_reached = TRUE;
    /* Otherwise the kernel would keep sending a scan for minutes, until the network is back. */
    set_tcp_option(connection, TCP_USER_TIMEOUT, UNACKNOWLEDGED_MS);
    connection->input = g_unix_fd_add(mosquitto_socket(connection->client),
                                      G_IO_IN | G_IO_HUP | G_IO_ERR, on_readable, connection);
    connection->silent_ticks = 0;
    write_later_if_needed(connection);
}

/* Without this, OpenSSL would ask for a key's passphrase on the terminal. */
static int give_no_passphrase(char *buffer, int size, int is_writing, void *data)
{
    return 0;
}

static int set_up_tls(struct mosquitto *client, const MqttConfig *config)
{
    int code = MOSQ_ERR_SUCCESS;

    if (!config->ca_file)
        code = mosquitto_int_option(client, MOSQ_OPT_TLS_USE_OS_CERTS, TRUE);
    /* mosquitto_tls_set() wants a file or a directory even if it is only given a client's key. */
    if (code == MOSQ_ERR_SUCCESS)
        code = mosquitto_tls_set(client, config->ca_file, config->ca_file ? NULL : "/etc/ssl/certs",
                                 config->cert_file, config->key_file, give_no_passphrase);
    return code;
}

static int set_up(struct mosquitto *client, const MqttConfig *config, const char *will_topic,
                  const char *will)
{
    int code = mosquitto_username_pw_set(client, config->username, config->password);

    mosquitto_int_option(client, MOSQ_OPT_TCP_NODELAY, TRUE);
    mosquitto_connect_callback_set(client, on_connack);
    mosquitto_unsubscribe_callback_set(client, on_unsubscribed);
    mosquitto_message_callback_set(client, on_message);
    mosquitto_log_callback_set(client, on_log);
    if (code == MOSQ_ERR_SUCCESS && will_topic)
        code = mosquitto_will_set(client, will_topic, (int)strlen(will), will, 1, TRUE);
    return code == MOSQ_ERR_SUCCESS && config->tls ? set_up_tls(client, config) : code;
}

Connection *connection_open(const MqttConfig *config, const char *will_topic, const char *will,
                            const ConnectionHandlers *handlers, gpointer data)
{
    g_autofree char *client_id = g_strconcat("rfidd-", config->node, NULL);
    Connection *connection = g_new(Connection, 1);
    g_autoptr(GTask) task = g_task_new(NULL, NULL, on_connected, connection);

    *connection = (Connection){.config = config,
                               .handlers = handlers,
                               .data = data,
                               .client = mosquitto_new(client_id, TRUE, connection),
                               .host = g_strdup(config->host),
                               .port = config->port,
                               .is_connecting = TRUE,
                               .open_requests = 1,
                               .failure.log = g_string_new(NULL)};
    /* If TLS cannot be set up, the attempt fails. It never goes on without TLS. */
    connection->failure.code = set_up(connection->client, config, will_topic, will);
    connection->timer = g_timeout_add_seconds(TICK_SECONDS, on_tick, connection);
    g_task_set_task_data(task, connection, NULL);
    g_task_run_in_thread(task, connect_in_thread);
    return connection;
}

static gboolean on_patience_over(gpointer timer)
{
    *(guint *)timer = 0;
    return G_SOURCE_REMOVE;
}

void connection_close(Connection *connection)
{
    guint timer = g_timeout_add(CLOSE_PATIENCE_MS, on_patience_over, &timer);

    connection->handlers = NULL;
    g_clear_handle_id(&connection->timer, g_source_remove);
    while (connection->is_connecting && timer)
        g_main_context_iteration(NULL, TRUE);
    g_clear_handle_id(&timer, g_source_remove);
    /* A connect() cannot be interrupted. This happens only at exit, so the thread keeps it all. */
    if (connection->is_connecting)
        return;
    g_clear_handle_id(&connection->input, g_source_remove);
    g_clear_handle_id(&connection->output, g_source_remove);
    /* After a failure the broker must send the last will, which a DISCONNECT would cancel. */
    if (connection->failure.was_accepted && connection->failure.code == MOSQ_ERR_SUCCESS)
        mosquitto_disconnect(connection->client);
    mosquitto_destroy(connection->client);
    g_string_free(connection->failure.log, TRUE);
    g_free(connection->host);
    g_free(connection);
}

/* QoS 0 keeps the order, and the library never sends such a message again. */
void connection_publish(Connection *connection, const char *topic, const char *payload,
                        gboolean retain)
{
    mosquitto_publish(connection->client, NULL, topic, (int)strlen(payload), payload, 0, retain);
    write_later_if_needed(connection);
}

void connection_subscribe(Connection *connection, const char *pattern)
{
    mosquitto_subscribe(connection->client, NULL, pattern, 0);
    write_later_if_needed(connection);
}

/* The library has no call for a ping. A broker must answer an UNSUBSCRIBE from any topic. */
void connection_probe(Connection *connection)
{
    connection->open_requests++;
    mosquitto_unsubscribe(connection->client, NULL, "rfidd/probe");
    write_later_if_needed(connection);
}
