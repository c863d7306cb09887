/*
 * Refuses the calls of a client that sends them faster than the main loop takes them. GDBus would
 * queue them all, and the readers would wait for their turn behind that queue.
 */
#include "daemon/bus/throttle.h"

#include "common/error.h"

/* The system bus lets a client wait for as many replies. */
#define MOST_PER_TURN 128
#define MOST_UNANSWERED_A_SECOND 128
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

static guint count_in(GHashTable **table, const char *sender)
{
    if (!*table)
        *table = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);

    guint count = GPOINTER_TO_UINT(g_hash_table_lookup(*table, sender)) + 1;
    g_hash_table_insert(*table, g_strdup(sender), GUINT_TO_POINTER(count));
    return count;
}

static guint count_call(const char *sender)
{
    G_LOCK(counts);
    if (!counts)
        g_idle_add_full(G_PRIORITY_DEFAULT, on_turn, NULL, NULL);

    guint count = count_in(&counts, sender);
    G_UNLOCK(counts);
    return count;
}

/*
 * The bus holds back no call that wants no reply, and GDBus replies to some of them all the same,
 * ahead of our signals. Those to the standard interfaces can change nothing.
 */
static gboolean is_worth_taking_unanswered(GDBusMessage *message)
{
    static GHashTable *in_this_second;
    static gint64 second;
    const char *interface = g_dbus_message_get_interface(message);
    gint64 now = g_get_monotonic_time() / G_USEC_PER_SEC;

    if (!interface || !g_str_has_prefix(interface, "org.rfidd."))
        return FALSE;
    if (now != second)
        g_clear_pointer(&in_this_second, g_hash_table_unref);
    second = now;
    return count_in(&in_this_second, g_dbus_message_get_sender(message)) <=
           MOST_UNANSWERED_A_SECOND;
}

static gboolean check(GDBusMessage *message, GError **error)
{
    GVariant *body = g_dbus_message_get_body(message);

    if (count_call(g_dbus_message_get_sender(message)) > MOST_PER_TURN)
        return rfid_fail(error, RFID_ERROR_BUSY,
                         "This program sent more than %d calls at once. Wait for some replies "
                         "before sending more.",
                         MOST_PER_TURN);
    if (body && g_variant_get_size(body) > LARGEST_CALL)
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "The arguments are larger than the limit of %d bytes.", LARGEST_CALL);
    return TRUE;
}

static GDBusMessage *filter(GDBusConnection *connection, GDBusMessage *message, gboolean incoming,
                            gpointer data)
{
    g_autoptr(GError) error = NULL;

    if (!incoming || g_dbus_message_get_message_type(message) != G_DBUS_MESSAGE_TYPE_METHOD_CALL ||
        !g_dbus_message_get_sender(message))
        return message;

    gboolean wants_reply =
        !(g_dbus_message_get_flags(message) & G_DBUS_MESSAGE_FLAGS_NO_REPLY_EXPECTED);
    if ((wants_reply || is_worth_taking_unanswered(message)) && check(message, &error))
        return message;
    if (wants_reply) {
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
