/* The web server: what each path gives or does. */
#include "screen/server.h"

#include "bridge/events.h"
#include "screen/access.h"
#include "screen/door.h"
#include "screen/listener.h"
#include "screen/streams.h"

#define MAX_STREAMS 16
#define HEARTBEAT_SECONDS 5

struct Server {
    const ScreenConfig *config;
    SoupServer *soup;
    Listener *listener;
    Streams *streams;
    Door *door;
    guint heartbeat; /* runs while there are streams */
};

typedef struct Route {
    const char *method;
    const char *path;
    void (*serve)(Server *server, SoupServerMessage *message, const struct Route *route);
    const char *target; /* a resource, or a method of the door */
    const char *type;
} Route;

static void answer(SoupServerMessage *message, guint status, const char *type, GBytes *body)
{
    soup_server_message_set_status(message, status, NULL);
    soup_message_headers_replace(soup_server_message_get_response_headers(message), "Content-Type",
                                 type);
    soup_message_body_append_bytes(soup_server_message_get_response_body(message), body);
}

static void answer_text(SoupServerMessage *message, guint status, const char *sentence)
{
    char *line = g_strconcat(sentence, "\n", NULL);
    g_autoptr(GBytes) body = g_bytes_new_take(line, strlen(line));

    answer(message, status, "text/plain; charset=utf-8", body);
}

static void serve_resource(Server *server, SoupServerMessage *message, const Route *route)
{
    g_autoptr(GBytes) body = g_resources_lookup_data(route->target, 0, NULL);

    answer(message, SOUP_STATUS_OK, route->type, body);
}

static void serve_logo(Server *server, SoupServerMessage *message, const Route *route)
{
    answer(message, SOUP_STATUS_OK, server->config->logo.type, server->config->logo.contents);
}

static void serve_appearance(Server *server, SoupServerMessage *message, const Route *route)
{
    const ScreenConfig *config = server->config;
    g_autoptr(JsonObject) json = json_object_new();

    json_object_set_string_member(json, "language", config->language ? config->language : "");
    json_object_set_object_member(json, "colours", json_object_ref(config->colours));
    json_object_set_object_member(json, "texts", json_object_ref(config->texts));

    char *line = json_object_to_line(json);
    g_autoptr(GBytes) body = g_bytes_new_take(line, strlen(line));

    answer(message, SOUP_STATUS_OK, route->type, body);
}

/* A page that hears nothing for a while knows that we have hung. */
static gboolean on_heartbeat(gpointer data)
{
    Server *server = data;
    g_autoptr(JsonObject) state = door_state(server->door);

    streams_send(server->streams, state);
    if (streams_count(server->streams) == 0)
        server->heartbeat = 0;
    return server->heartbeat != 0;
}

static void start_stream(SoupServerMessage *message, gpointer data)
{
    Server *server = data;
    g_autoptr(GIOStream) connection = listener_take_connection(server->listener, message);
    g_autoptr(JsonObject) state = door_state(server->door);

    streams_add(server->streams, connection, state);
    if (!server->heartbeat)
        server->heartbeat = g_timeout_add_seconds(HEARTBEAT_SECONDS, on_heartbeat, server);
}

static void serve_events(Server *server, SoupServerMessage *message, const Route *route)
{
    SoupMessageHeaders *headers = soup_server_message_get_response_headers(message);

    if (streams_count(server->streams) >= MAX_STREAMS) {
        answer_text(message, SOUP_STATUS_SERVICE_UNAVAILABLE,
                    "Only " G_STRINGIFY(MAX_STREAMS) " clients can listen at once.");
        return;
    }
    soup_server_message_set_status(message, SOUP_STATUS_OK, NULL);
    soup_message_headers_replace(headers, "Content-Type", route->type);
    soup_message_headers_set_encoding(headers, SOUP_ENCODING_EOF);
    g_signal_connect(message, "wrote-headers", G_CALLBACK(start_stream), server);
}

static void serve_call(Server *server, SoupServerMessage *message, const Route *route)
{
    if (door_call(server->door, route->target))
        answer_text(message, SOUP_STATUS_ACCEPTED, "The request was sent to the gate.");
    else
        answer_text(message, SOUP_STATUS_CONFLICT, "There is no session.");
}

static const Route routes[] = {
    {"GET", "/", serve_resource, PAGE_RESOURCES "index.html", "text/html; charset=utf-8"},
    {"GET", "/screen.css", serve_resource, PAGE_RESOURCES "screen.css", "text/css"},
    {"GET", "/screen.js", serve_resource, PAGE_RESOURCES "screen.js", "text/javascript"},
    {"GET", "/logo", serve_logo, NULL, NULL},
    {"GET", "/appearance", serve_appearance, NULL, "application/json"},
    {"GET", "/events", serve_events, NULL, "text/event-stream"},
    {"POST", "/end", serve_call, "End", NULL},
    {"POST", "/extend", serve_call, "Extend", NULL},
};

static const Route *find_route(const char *path)
{
    for (guint i = 0; i < G_N_ELEMENTS(routes); i++)
        if (g_str_equal(routes[i].path, path))
            return &routes[i];
    return NULL;
}

static void on_request(SoupServer *soup, SoupServerMessage *message, const char *path,
                       GHashTable *query, gpointer data)
{
    Server *server = data;
    const Route *route = find_route(path);
    const char *method = soup_server_message_get_method(message);
    const char *refusal = access_check(message, server_port(server), server->config->origins,
                                       route && route->serve == serve_resource);

    if (refusal) {
        answer_text(message, SOUP_STATUS_FORBIDDEN, refusal);
    } else if (!route) {
        answer_text(message, SOUP_STATUS_NOT_FOUND, "There is nothing here. The page is at /.");
    } else if (g_str_equal(method, route->method)) {
        route->serve(server, message, route);
    } else if (g_str_equal(method, "OPTIONS")) {
        soup_server_message_set_status(message, SOUP_STATUS_NO_CONTENT, NULL);
    } else {
        soup_message_headers_replace(soup_server_message_get_response_headers(message), "Allow",
                                     route->method);
        answer_text(message, SOUP_STATUS_METHOD_NOT_ALLOWED,
                    "This HTTP method is not allowed for this path.");
    }
}

/* No request needs a body, so none is kept in memory. */
static void on_request_started(SoupServer *soup, SoupServerMessage *message, gpointer data)
{
    soup_message_body_set_accumulate(soup_server_message_get_request_body(message), FALSE);
    soup_message_headers_replace(soup_server_message_get_response_headers(message), "Connection",
                                 "close");
}

static void on_door_event(JsonObject *event, gpointer data)
{
    streams_send(((Server *)data)->streams, event);
}

Server *server_new(const ScreenConfig *config, GDBusConnection *bus, GError **error)
{
    g_autoptr(SoupServer) soup = soup_server_new(NULL, NULL);
    Listener *listener = listener_new(soup, config->port, error);

    if (!listener)
        return NULL;

    Server *server = g_new(Server, 1);

    *server = (Server){config,
                       g_steal_pointer(&soup),
                       listener,
                       streams_new(),
                       door_new(bus, config->door, on_door_event, server),
                       0};
    soup_server_add_handler(server->soup, NULL, on_request, server, NULL);
    g_signal_connect(server->soup, "request-started", G_CALLBACK(on_request_started), NULL);
    return server;
}

void server_free(Server *server)
{
    g_clear_handle_id(&server->heartbeat, g_source_remove);
    door_free(server->door);
    listener_free(server->listener);
    streams_free(server->streams);
    g_object_unref(server->soup);
    g_free(server);
}

guint server_port(const Server *server)
{
    return listener_port(server->listener);
}
