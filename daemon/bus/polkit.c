/*
 * Asks polkit whether a caller may, and holds its call meanwhile. Over D-Bus and not through
 * libpolkit-gobject, which blocks to connect and has no answer where polkit is not installed.
 */
#include "daemon/bus/polkit.h"

#define POLKIT_NAME "org.freedesktop.PolicyKit1"
#define POLKIT_PATH "/org/freedesktop/PolicyKit1/Authority"
#define POLKIT_INTERFACE "org.freedesktop.PolicyKit1.Authority"
#define ALLOW_USER_INTERACTION 1

/* The system bus lets us wait for 128 replies, and logind needs one of them. */
#define MOST_PER_CLIENT 32
#define MOST_IN_ALL 96

typedef struct {
    RfidPolkit *polkit;
    GList link;
    RfidCall *call;   /* NULL once it has been answered; a reply is then all that is awaited */
    guint actions;    /* Still to be granted, the lowest first */
    gboolean *answer; /* If set, the call goes on either way, and nobody is prompted */
    char name[16];    /* By which polkit can be told to give it up */
    GCancellable *cancellable;
    void (*granted)(RfidCall *call, gpointer data);
    gpointer data;
} Check;

static const char *action_of(const Check *check)
{
    if (check->actions & RFID_ACTION_CONFIGURE)
        return "org.rfidd.configure";
    return check->actions & RFID_ACTION_WRITE ? "org.rfidd.write" : "org.rfidd.write-dangerous";
}

static GDBusConnection *connection_of(const Check *check)
{
    return g_dbus_method_invocation_get_connection(check->call->invocation);
}

static gboolean may_prompt(const Check *check)
{
    return !check->answer &&
           g_dbus_message_get_flags(g_dbus_method_invocation_get_message(check->call->invocation)) &
               G_DBUS_MESSAGE_FLAGS_ALLOW_INTERACTIVE_AUTHORIZATION;
}

static RfidCall *take_call(Check *check)
{
    g_queue_unlink(&check->polkit->checks, &check->link);
    return g_steal_pointer(&check->call);
}

static void go_on(Check *check, gboolean is_granted)
{
    if (check->answer)
        *check->answer = is_granted;
    check->granted(take_call(check), check->data);
}

static void check_free(Check *check)
{
    g_object_unref(check->cancellable);
    g_free(check->data);
    g_free(check);
}

static void on_user(GObject *source, GAsyncResult *result, gpointer data)
{
    g_autoptr(GVariant) reply =
        g_dbus_connection_call_finish(G_DBUS_CONNECTION(source), result, NULL);
    Check *check = data;
    guint32 uid = G_MAXUINT32;

    if (reply)
        g_variant_get(reply, "(u)", &uid);
    if (check->call && (uid == 0 || check->answer))
        go_on(check, uid == 0);
    else if (check->call)
        rfid_call_fail(take_call(check), RFID_ERROR_NOT_AUTHORIZED,
                       "This needs the permission %s, and polkit does not answer. Install and "
                       "start polkitd, or do it as root.",
                       action_of(check));
    check_free(check);
}

static void ask_for_user(Check *check)
{
    g_dbus_connection_call(connection_of(check), "org.freedesktop.DBus", "/org/freedesktop/DBus",
                           "org.freedesktop.DBus", "GetConnectionUnixUser",
                           g_variant_new("(s)", check->call->client), G_VARIANT_TYPE("(u)"),
                           G_DBUS_CALL_FLAGS_NONE, -1, check->cancellable, on_user, check);
}

static void refuse(Check *check, gboolean needs_password)
{
    const char *way_out = "Ask an administrator, who can grant it with a polkit rule.";

    if (needs_password)
        way_out = may_prompt(check) ? "An administrator has to authenticate; run it from a "
                                      "terminal or a desktop session, or as root."
                                    : "An administrator has to authenticate; allow interactive "
                                      "authorization in the call, or do it as root.";
    rfid_call_fail(take_call(check), RFID_ERROR_NOT_AUTHORIZED, "This needs the permission %s. %s",
                   action_of(check), way_out);
}

static void ask(Check *check);

static void on_verdict(GObject *source, GAsyncResult *result, gpointer data)
{
    g_autoptr(GVariant) reply =
        g_dbus_connection_call_finish(G_DBUS_CONNECTION(source), result, NULL);
    gboolean is_granted = FALSE, needs_password = FALSE;
    Check *check = data;

    if (!check->call) {
        check_free(check);
        return;
    }
    if (!reply) {
        ask_for_user(check);
        return;
    }

    g_variant_get(reply, "((bba{ss}))", &is_granted, &needs_password, NULL);
    if (is_granted)
        check->actions &= check->actions - 1;
    if (is_granted && check->actions) {
        ask(check);
        return;
    }
    if (is_granted || check->answer)
        go_on(check, is_granted);
    else
        refuse(check, needs_password);
    check_free(check);
}

/* By bus name, which unlike a process ID is never used again. */
static void ask(Check *check)
{
    GVariant *subject =
        g_variant_new_parsed("('system-bus-name', {'name': <%s>})", check->call->client);

    g_snprintf(check->name, sizeof check->name, "%u", ++check->polkit->begun);
    g_dbus_connection_call(
        connection_of(check), POLKIT_NAME, POLKIT_PATH, POLKIT_INTERFACE, "CheckAuthorization",
        g_variant_new("(@(sa{sv})sa{ss}us)", subject, action_of(check), NULL,
                      may_prompt(check) ? ALLOW_USER_INTERACTION : 0, check->name),
        G_VARIANT_TYPE("((bba{ss}))"), G_DBUS_CALL_FLAGS_NONE, may_prompt(check) ? G_MAXINT : -1,
        check->cancellable, on_verdict, check);
}

void rfid_polkit_check(RfidPolkit *polkit, RfidCall *call, guint actions, gboolean *answer,
                       void (*granted)(RfidCall *call, gpointer data), gpointer data)
{
    guint own = 0;

    for (GList *link = polkit->checks.head; link; link = link->next)
        own += g_str_equal(((Check *)link->data)->call->client, call->client);
    if (own >= MOST_PER_CLIENT || polkit->checks.length >= MOST_IN_ALL) {
        rfid_call_fail(call, RFID_ERROR_BUSY,
                       "Too many calls are waiting for polkit: the limit is %d in total and %d for "
                       "each program. Wait for some to finish.",
                       MOST_IN_ALL, MOST_PER_CLIENT);
        g_free(data);
        return;
    }

    Check *check = g_new0(Check, 1);
    *check = (Check){.polkit = polkit,
                     .link.data = check,
                     .call = call,
                     .actions = actions,
                     .answer = answer,
                     .cancellable = g_cancellable_new(),
                     .granted = granted,
                     .data = data};
    g_queue_push_tail_link(&polkit->checks, &check->link);
    ask(check);
}

void rfid_polkit_fail(RfidPolkit *polkit, const char *client, const GError *error)
{
    for (GList *link = polkit->checks.head, *next; link; link = next) {
        Check *check = link->data;

        next = link->next;
        if (client && !g_str_equal(check->call->client, client))
            continue;
        g_dbus_connection_call(connection_of(check), POLKIT_NAME, POLKIT_PATH, POLKIT_INTERFACE,
                               "CancelCheckAuthorization", g_variant_new("(s)", check->name), NULL,
                               G_DBUS_CALL_FLAGS_NO_AUTO_START, -1, NULL, NULL, NULL);
        rfid_call_return_error(take_call(check), error);
        g_cancellable_cancel(check->cancellable);
    }
}
