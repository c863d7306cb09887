/* Accepts connections on 127.0.0.1, and limits their number and the time for a request. */
#include "screen/listener.h"

#include "common/error.h"

#include <netinet/in.h>
#include <netinet/tcp.h>

#define SEND_BUFFER_SIZE 32768
#define MAX_REQUESTS 32
#define REQUEST_SECONDS 5

struct Listener {
    SoupServer *server;
    GSocketService *service;
    guint port;
    GQueue requests; /* the oldest first */
};

/* A connection carries one request. It is in the queue until it is closed or taken. */
typedef struct {
    Listener *listener;
    GSocket *socket; /* not owned */
    guint client_port;
    guint timer;
} Request;

static void on_socket_gone(gpointer data, GObject *socket)
{
    Request *request = data;

    g_queue_remove(&request->listener->requests, request);
    g_source_remove(request->timer);
    g_free(request);
}

static void forget(Request *request)
{
    g_object_weak_unref(G_OBJECT(request->socket), on_socket_gone, request);
    on_socket_gone(request, NULL);
}

/* The server sees the end of the connection, and closes it. */
static gboolean cut_off(gpointer data)
{
    Request *request = data;

    g_socket_shutdown(request->socket, TRUE, TRUE, NULL);
    forget(request);
    return G_SOURCE_REMOVE;
}

static guint port_of(GSocketAddress *address)
{
    return g_inet_socket_address_get_port(G_INET_SOCKET_ADDRESS(address));
}

static gboolean on_incoming(GSocketService *service, GSocketConnection *connection, GObject *source,
                            gpointer data)
{
    Listener *listener = data;
    g_autoptr(GSocketAddress) local = g_socket_connection_get_local_address(connection, NULL);
    g_autoptr(GSocketAddress) remote = g_socket_connection_get_remote_address(connection, NULL);

    if (!local || !remote)
        return TRUE;
    /* The oldest makes room, so that idle connections cannot keep the page out. */
    if (listener->requests.length == MAX_REQUESTS)
        cut_off(g_queue_peek_head(&listener->requests));

    Request *request = g_new(Request, 1);

    *request = (Request){listener, g_socket_connection_get_socket(connection), port_of(remote),
                         g_timeout_add_seconds(REQUEST_SECONDS, cut_off, request)};
    g_socket_set_option(request->socket, IPPROTO_TCP, TCP_NODELAY, TRUE, NULL);
    g_socket_set_option(request->socket, SOL_SOCKET, SO_SNDBUF, SEND_BUFFER_SIZE, NULL);
    g_object_weak_ref(G_OBJECT(request->socket), on_socket_gone, request);
    g_queue_push_tail(&listener->requests, request);
    soup_server_accept_iostream(listener->server, G_IO_STREAM(connection), local, remote, NULL);
    return TRUE;
}

Listener *listener_new(SoupServer *server, guint port, GError **error)
{
    g_autoptr(GSocketService) service = g_socket_service_new();
    g_autoptr(GSocketAddress) wanted = g_inet_socket_address_new_from_string("127.0.0.1", port);
    g_autoptr(GSocketAddress) bound = NULL;
    g_autoptr(GError) failure = NULL;

    g_socket_listener_set_backlog(G_SOCKET_LISTENER(service), 2 * MAX_REQUESTS);
    if (!g_socket_listener_add_address(G_SOCKET_LISTENER(service), wanted, G_SOCKET_TYPE_STREAM,
                                       G_SOCKET_PROTOCOL_TCP, NULL, &bound, &failure)) {
        g_set_error(error, RFID_ERROR, RFID_ERROR_FAILED,
                    "%s. Choose another port with Port= or --port.", failure->message);
        return NULL;
    }

    Listener *listener = g_new(Listener, 1);

    *listener = (Listener){server, g_steal_pointer(&service), port_of(bound), G_QUEUE_INIT};
    g_signal_connect(listener->service, "incoming", G_CALLBACK(on_incoming), listener);
    return listener;
}

void listener_free(Listener *listener)
{
    g_socket_service_stop(listener->service);
    g_socket_listener_close(G_SOCKET_LISTENER(listener->service));
    g_object_unref(listener->service);
    while (listener->requests.length)
        cut_off(g_queue_peek_head(&listener->requests));
    g_free(listener);
}

guint listener_port(const Listener *listener)
{
    return listener->port;
}

GIOStream *listener_take_connection(Listener *listener, SoupServerMessage *message)
{
    guint port = port_of(soup_server_message_get_remote_address(message));

    for (GList *link = listener->requests.tail; link; link = link->prev) {
        if (((Request *)link->data)->client_port == port) {
            forget(link->data);
            break;
        }
    }
    return soup_server_message_steal_connection(message);
}
