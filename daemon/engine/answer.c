/* The half of a call that touches the bus: its arrival, its signals and its answer. */
#include "daemon/engine/call.h"

#include <gio/gunixfdlist.h>

RfidCall *rfid_call_new(GDBusMethodInvocation *invocation)
{
    RfidCall *call = g_new0(RfidCall, 1);

    call->invocation = invocation;
    call->client = g_dbus_method_invocation_get_sender(invocation);
    call->arguments = g_dbus_method_invocation_get_parameters(invocation);
    if (g_str_has_suffix(g_variant_get_type_string(call->arguments), "a{sv})"))
        call->options =
            g_variant_get_child_value(call->arguments, g_variant_n_children(call->arguments) - 1);
    else
        call->options = g_variant_ref_sink(g_variant_new("a{sv}", NULL));
    return call;
}

static const char *token_of(const RfidCall *call)
{
    const char *token = rfid_call_text(call, "token");

    return token ? token : "";
}

static void emit(const RfidCall *call, const char *signal, GVariant *arguments)
{
    GDBusMethodInvocation *invocation = call->invocation;

    g_dbus_connection_emit_signal(g_dbus_method_invocation_get_connection(invocation), call->client,
                                  g_dbus_method_invocation_get_object_path(invocation),
                                  g_dbus_method_invocation_get_interface_name(invocation), signal,
                                  arguments, NULL);
}

void rfid_call_progress(const RfidCall *call, guint done, guint total)
{
    emit(call, "Progress", g_variant_new("(suu)", token_of(call), done, total));
}

void rfid_call_write_failed(const RfidCall *call, GVariant *pages)
{
    emit(call, "WriteFailed", g_variant_new("(s@a{sv})", token_of(call), pages));
}

static void call_free(RfidCall *call)
{
    g_variant_unref(call->options);
    g_free(call);
}

void rfid_call_return(RfidCall *call, GVariant *value)
{
    g_dbus_method_invocation_return_value(call->invocation, value);
    call_free(call);
}

void rfid_call_return_descriptor(RfidCall *call, int fd)
{
    g_autoptr(GUnixFDList) list = g_unix_fd_list_new_from_array(&fd, 1);

    g_dbus_method_invocation_return_value_with_unix_fd_list(call->invocation,
                                                            g_variant_new("(h)", 0), list);
    call_free(call);
}

void rfid_call_return_error(RfidCall *call, const GError *error)
{
    g_autofree char *message = g_utf8_make_valid(error->message, -1);

    g_dbus_method_invocation_return_dbus_error(call->invocation, rfid_error_bus_name(error),
                                               message);
    call_free(call);
}

void rfid_call_fail(RfidCall *call, RfidError code, const char *format, ...)
{
    va_list args;

    va_start(args, format);
    g_autoptr(GError) error = g_error_new_valist(RFID_ERROR, code, format, args);
    va_end(args);
    rfid_call_return_error(call, error);
}
