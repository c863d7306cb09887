/*
 * The socket over which commands ask the running gate. The request is one packet, "open1" or
 * "lock1" and then " BOOTTIME DOOR USER". The answer is another: "+", or "-" and the problem.
 */
#include "service/control.h"

#include "common/boottime.h"
#include "common/error.h"
#include "store/state.h"

#include <gio/gunixsocketaddress.h>
#include <glib-unix.h>
#include <unistd.h>

#define SOCKET_NAME "control"
#define OPEN_REQUEST "open1"
#define LOCK_REQUEST "lock1"
#define SPARE_SECONDS 5
#define MAX_MESSAGE 2048

struct Control {
    GSocket *socket;
    guint watch;
    GHashTable *callers; /* the watch of each socket that has not spoken yet */
    ControlHandler handler;
    gpointer data;
};

static GSocket *new_socket(GError **error)
{
    return g_socket_new(G_SOCKET_FAMILY_UNIX, G_SOCKET_TYPE_SEQPACKET, 0, error);
}

static void answer(const char *problem, gpointer data)
{
    g_autoptr(GSocket) caller = data;
    g_autofree char *text = g_strconcat(problem ? "-" : "+", problem, NULL);

    g_socket_send(caller, text, strlen(text), NULL, NULL);
}

static gboolean on_request(GSocket *caller, GIOCondition condition, gpointer data)
{
    Control *control = data;
    char text[MAX_MESSAGE + 1] = "";

    g_socket_receive(caller, text, MAX_MESSAGE, NULL, NULL);

    g_auto(GStrv) words = g_strsplit(text, " ", 4);

    g_object_ref(caller);
    g_hash_table_remove(control->callers, caller);
    if (g_strv_length(words) == 4 && g_utf8_validate(text, -1, NULL) &&
        (g_str_equal(*words, OPEN_REQUEST) || g_str_equal(*words, LOCK_REQUEST)))
        control->handler(&(ControlRequest){g_str_equal(*words, LOCK_REQUEST), words[2], words[3],
                                           g_ascii_strtoll(words[1], NULL, 10)},
                         answer, caller, control->data);
    else
        answer("the running gate has a different version; restart it", caller);
    return G_SOURCE_REMOVE;
}

static gboolean on_caller(int descriptor, GIOCondition condition, gpointer data)
{
    Control *control = data;
    g_autoptr(GSocket) caller = g_socket_accept(control->socket, NULL, NULL);

    if (caller) {
        g_autoptr(GSource) watch = g_socket_create_source(caller, G_IO_IN, NULL);

        g_socket_set_blocking(caller, FALSE);
        g_source_set_callback(watch, G_SOURCE_FUNC(on_request), control, NULL);
        g_source_attach(watch, NULL);
        g_hash_table_insert(control->callers, caller, watch);
    }
    return G_SOURCE_CONTINUE;
}

Control *control_new(ControlHandler handler, gpointer data, GError **error)
{
    g_autofree char *path = state_short_path(SOCKET_NAME);
    g_autoptr(GSocketAddress) address = g_unix_socket_address_new(path);
    g_autoptr(GSocket) socket = new_socket(error);

    unlink(path);
    if (!socket || !g_socket_bind(socket, address, FALSE, error) || !g_socket_listen(socket, error))
        return NULL;

    Control *control = g_new(Control, 1);

    g_socket_set_blocking(socket, FALSE);
    control->watch = g_unix_fd_add(g_socket_get_fd(socket), G_IO_IN, on_caller, control);
    control->socket = g_steal_pointer(&socket);
    control->callers = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)g_source_destroy);
    control->handler = handler;
    control->data = data;
    return control;
}

void control_free(Control *control)
{
    g_autofree char *path = state_short_path(SOCKET_NAME);

    unlink(path);
    g_source_remove(control->watch);
    g_hash_table_unref(control->callers);
    g_object_unref(control->socket);
    g_free(control);
}

gboolean control_ask(const DoorConfig *door, gboolean locks, GError **error)
{
    g_autofree char *path = state_short_path(SOCKET_NAME);
    g_autoptr(GSocketAddress) address = g_unix_socket_address_new(path);
    g_autoptr(GSocket) socket = new_socket(error);
    g_autofree char *request =
        g_strdup_printf("%s %" G_GINT64_FORMAT " %s %s", locks ? LOCK_REQUEST : OPEN_REQUEST,
                        rfid_boottime_usec(), door->name, entry_user());
    char text[MAX_MESSAGE + 1] = "";

    if (!socket)
        return FALSE;
    g_socket_set_timeout(socket, door->timeout_ms / 1000 + SPARE_SECONDS);
    if (!g_socket_connect(socket, address, NULL, NULL) ||
        g_socket_send(socket, request, strlen(request), NULL, NULL) < 0 ||
        g_socket_receive(socket, text, MAX_MESSAGE, NULL, NULL) <= 0)
        return rfid_fail(error, RFID_ERROR_FAILED,
                         "The running gate does not answer; see \"systemctl status rfid-gate\"");
    return *text == '+' || rfid_fail(error, RFID_ERROR_FAILED, "%s %s failed: %s",
                                     locks ? "Locking" : "Opening", door->name, text + 1);
}
