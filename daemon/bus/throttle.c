/*
 * Refuses the calls of a client that sends them faster than the main loop takes them. GDBus would
 * queue them all, and the readers would wait for their turn behind that queue.
 */
#include "daemon/bus/throttle.h"

#include "common/error.h"

/* The system bus lets a client wait for as many replies. */
#define MOST_PER_TURN 128
#define LARGEST_CALL 65536

/* The filter runs in GDBus's thread. */
G_LOCK_DEFINE_STATIC(counts);
static GHashTable *counts; /* Calls by sender, since the main loop last came round */

static gboolean on_turn(gpointer data)
{
    G_LOCK(counts);
    g_clear_pointer(&counts, g_hash_table_unref);
    G_UNLOCK(counts);
    return G_SOURCE_REMOVE;
}

static guint count_call(const char *sender)
{
    G_LOCK(counts);
    if (!counts) {
        counts = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
        g_idle_add_full(G_PRIORITY_DEFAULT, on_turn, NULL, NULL);
    }

    guint count = GPOINTER_TO_UINT(g_hash_table_lookup(counts, sender)) + 1;
    g_hash_table_insert(counts, g_strdup(sender), GUINT_TO_POINTER(count));
    G_UNLOCK(counts);
    return count;
}

static gboolean check(GDBusMessage *message, GError **error)
{
    GVariant *body = g_dbus_message_get_body(message);

    if (count_call(g_dbus_message_get_sender(message)) > MOST_PER_TURN)
        return rfid_fail(error, RFID_ERROR_BUSY,
                         "Over %d calls came from this program at once. Wait for some answers.",
                         MOST_PER_TURN);
    if (body && g_variant_get_size(body) > LARGEST_CALL)
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "The arguments are over %d bytes, which no method needs.", LARGEST_CALL);
    return TRUE;
}

static GDBusMessage *filter(GDBusConnection *connection, GDBusMessage *message, gboolean incoming,
                            gpointer data)
{
    g_autoptr(GError) error = NULL;

    if (!incoming || g_dbus_message_get_message_type(message) != G_DBUS_MESSAGE_TYPE_METHOD_CALL ||
        !g_dbus_message_get_sender(message) || check(message, &error))
        return message;

    if (!(g_dbus_message_get_flags(message) & G_DBUS_MESSAGE_FLAGS_NO_REPLY_EXPECTED)) {
        g_autoptr(GDBusMessage) reply = g_dbus_message_new_method_error_literal(
            message, rfid_error_bus_name(error), error->message);

        g_dbus_connection_send_message(connection, reply, G_DBUS_SEND_MESSAGE_FLAGS_NONE, NULL,
                                       NULL);
    }
    g_object_unref(message);
    return NULL;
}

void rfid_throttle_install(GDBusConnection *connection)
{
    g_dbus_connection_add_filter(connection, filter, NULL, NULL);
}
