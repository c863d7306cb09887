/* The open connections to /events, which get server-sent events. */
#include "screen/streams.h"

#include "bridge/events.h"

#define RECONNECT_MS 1000

struct Streams {
    GPtrArray *clients;
};

typedef struct {
    Streams *streams;
    GIOStream *connection;
    GSource *input;
} Client;

static void client_free(gpointer data)
{
    Client *client = data;

    g_source_destroy(client->input);
    g_source_unref(client->input);
    g_io_stream_close(client->connection, NULL, NULL);
    g_object_unref(client->connection);
    g_free(client);
}

/* A client has nothing to say, so any input means that it has left. */
static gboolean on_input(GObject *input, gpointer data)
{
    Client *client = data;

    g_ptr_array_remove_fast(client->streams->clients, client);
    return G_SOURCE_REMOVE;
}

/* Nothing is queued: a client that has stopped reading is dropped. */
static void send_text(Client *client, const GString *text)
{
    GOutputStream *output = g_io_stream_get_output_stream(client->connection);

    if (g_pollable_stream_write(output, text->str, text->len, FALSE, NULL, NULL) !=
        (gssize)text->len)
        g_ptr_array_remove_fast(client->streams->clients, client);
}

/* JSON escapes line breaks, so no text in it can start another event. */
static void append_event(GString *text, JsonObject *event)
{
    g_autofree char *json = json_object_to_line(event);

    g_string_append_printf(text, "event: %s\ndata: %s\n\n",
                           json_object_get_string_member(event, "event"), json);
}

void streams_add(Streams *streams, GIOStream *connection, JsonObject *first_event)
{
    GInputStream *input = g_io_stream_get_input_stream(connection);
    g_autoptr(GString) text = g_string_new("retry: " G_STRINGIFY(RECONNECT_MS) "\n\n");
    Client *client = g_new(Client, 1);

    *client = (Client){streams, g_object_ref(connection),
                       g_pollable_input_stream_create_source(G_POLLABLE_INPUT_STREAM(input), NULL)};
    g_source_set_callback(client->input, G_SOURCE_FUNC(on_input), client, NULL);
    g_source_attach(client->input, NULL);
    g_ptr_array_add(streams->clients, client);
    append_event(text, first_event);
    send_text(client, text);
}

void streams_send(Streams *streams, JsonObject *event)
{
    g_autoptr(GString) text = g_string_new(NULL);

    append_event(text, event);
    for (guint i = streams->clients->len; i > 0; i--)
        send_text(streams->clients->pdata[i - 1], text);
}

guint streams_count(const Streams *streams)
{
    return streams->clients->len;
}

Streams *streams_new(void)
{
    Streams *streams = g_new(Streams, 1);

    streams->clients = g_ptr_array_new_with_free_func(client_free);
    return streams;
}

void streams_free(Streams *streams)
{
    g_ptr_array_unref(streams->clients);
    g_free(streams);
}
