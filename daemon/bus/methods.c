/* The one table of methods: their options, who may call them, and what serves them. */
#include "daemon/bus/methods.h"

#include "daemon/bus/recorder.h"
#include "daemon/ops/memory.h"
#include "daemon/ops/reader-ops.h"
#include "daemon/system/clock.h"

#define ANYONE 0
#define CONFIGURE RFID_ACTION_CONFIGURE
#define WRITE RFID_ACTION_WRITE
#define DANGEROUS RFID_ACTION_WRITE_DANGEROUS

#define OPERATION "force dry-run token timeout-ms"
#define MEMORY "password " OPERATION
#define SETTINGS                                                                                   \
    "polling-delay-ms rf encryption encryption-seed hitag2-password hitag2-tag-password"

typedef struct {
    const char *name;
    const char *options;
    guint actions, actions_with_force;
    /* One of these. */
    void (*on_manager)(RfidMethods *self, RfidCall *call);
    void (*on_registry)(RfidRegistry *registry, RfidCall *call);
    void (*on_queue)(RfidQueue *queue, RfidCall *call);
    void (*on_reader)(RfidRegistry *registry, RfidReader *reader, RfidCall *call);
    RfidReaderMethod *reader_op;
    RfidTagMethod *tag_op;
    gboolean returns_pages; /* They may hold passwords */
} Method;

/* A call that waits for polkit, and what its path stood for when it came. */
typedef struct {
    RfidMethods *methods;
    const Method *method;
    const RfidProfile *profile;
    RfidTag tag;
    gint64 asked_at;
} Pending;

static void fail_calls(RfidMethods *self, const char *client, RfidError code, const char *message)
{
    g_autoptr(GError) error = g_error_new_literal(RFID_ERROR, code, message);

    rfid_waits_fail(&self->waits, client, error);
    rfid_polkit_fail(&self->polkit, client, error);
}

static void wait_for_tag(RfidMethods *self, RfidCall *call)
{
    const char *reader = rfid_call_text(call, "reader");

    if (reader && !rfid_registry_knows(self->registry, reader))
        rfid_call_fail(call, RFID_ERROR_INVALID_ARGS, RFID_UNKNOWN_READER_FORMAT, reader);
    else
        rfid_waits_add(&self->waits, call, self->objects);
}

static void cancel(RfidMethods *self, RfidCall *call)
{
    fail_calls(self, call->client, RFID_ERROR_FAILED, "The call was cancelled.");
    rfid_objects_for_each_queue(self->objects, rfid_queue_cancel, call->client);
    rfid_call_return(call, NULL);
}

/* A method that is not here is refused. */
static const Method table[] = {
    {"Manager1.WaitForTag", "reader fresh", ANYONE, ANYONE, .on_manager = wait_for_tag},
    {"Manager1.Cancel", NULL, ANYONE, ANYONE, .on_manager = cancel},
    {"Manager1.ListPorts", NULL, ANYONE, ANYONE, .on_registry = rfid_registry_list_ports},
    {"Manager1.AddReader", "name baud", CONFIGURE, CONFIGURE,
     .on_registry = rfid_registry_add_reader},
    {"Manager1.RemoveReader", NULL, CONFIGURE, CONFIGURE,
     .on_registry = rfid_registry_remove_reader},

    {"Reader1.Beep", NULL, ANYONE, ANYONE, .reader_op = rfid_op_beep},
    {"Reader1.Flash", NULL, ANYONE, ANYONE, .reader_op = rfid_op_flash},
    {"Reader1.SetEnabled", NULL, CONFIGURE, CONFIGURE, .reader_op = rfid_op_set_enabled},
    {"Reader1.SetTagTypes", NULL, CONFIGURE, CONFIGURE, .reader_op = rfid_op_set_types},
    {"Reader1.Reset", NULL, CONFIGURE, CONFIGURE, .reader_op = rfid_op_reset},
    {"Reader1.Record", NULL, CONFIGURE, CONFIGURE, .on_reader = rfid_recorder_start},
    {"Reader1.Claim", NULL, WRITE, WRITE, .on_queue = rfid_queue_claim},
    {"Reader1.Release", NULL, ANYONE, ANYONE, .on_queue = rfid_queue_release},

    {"RwdQt1.Configure", SETTINGS " " OPERATION, CONFIGURE, CONFIGURE | DANGEROUS,
     .reader_op = rfid_op_configure},
    {"RwdQt1.SetAllowList", OPERATION, CONFIGURE, CONFIGURE | DANGEROUS,
     .reader_op = rfid_op_set_allow_list},
    {"RwdQt1.FactoryReset", OPERATION, CONFIGURE, CONFIGURE | DANGEROUS,
     .reader_op = rfid_op_factory_reset},

    {"Tag1.Halt", NULL, WRITE, WRITE, .tag_op = rfid_op_halt},

    {"Memory1.Read", MEMORY, ANYONE, ANYONE, .tag_op = rfid_op_read, .returns_pages = TRUE},
    {"Memory1.Dump", MEMORY, ANYONE, ANYONE, .tag_op = rfid_op_dump, .returns_pages = TRUE},
    {"Memory1.Describe", MEMORY, ANYONE, ANYONE, .tag_op = rfid_op_describe},
    {"Memory1.Write", MEMORY, WRITE, DANGEROUS, .tag_op = rfid_op_write},
    {"Memory1.Lock", "read " MEMORY, WRITE, DANGEROUS, .tag_op = rfid_op_lock},
    {"Memory1.Unlock", MEMORY, WRITE, DANGEROUS, .tag_op = rfid_op_unlock},
    {"Memory1.SetPassword", "required read " MEMORY, WRITE, DANGEROUS,
     .tag_op = rfid_op_set_password},

    {"Ndef1.Read", MEMORY, ANYONE, ANYONE, .tag_op = rfid_op_read_ndef},
    {"Ndef1.Write", MEMORY, WRITE, DANGEROUS, .tag_op = rfid_op_write_ndef},
};

static const Method *find_method(const RfidCall *call, GError **error)
{
    g_autofree char *name =
        g_strconcat(g_dbus_method_invocation_get_interface_name(call->invocation), ".",
                    g_dbus_method_invocation_get_method_name(call->invocation), NULL);

    for (guint i = 0; i < G_N_ELEMENTS(table); i++)
        if (g_str_equal(name + strlen(RFID_BUS_NAME "."), table[i].name))
            return &table[i];
    g_set_error(error, RFID_ERROR, RFID_ERROR_NOT_AUTHORIZED, "rfidd does not allow calls to %s.",
                name);
    return NULL;
}

static const char *path_of(const RfidCall *call)
{
    return g_dbus_method_invocation_get_object_path(call->invocation);
}

static void submit(const Method *method, RfidCall *call, const RfidTarget *target)
{
    g_autoptr(GError) error = NULL;
    RfidOp *op = method->tag_op ? method->tag_op(call, target->reader, &target->tag, &error)
                                : method->reader_op(call, target->reader, &error);

    if (op)
        rfid_reader_submit(target->reader, op);
    else
        rfid_call_return_error(call, error);
}

static void serve(RfidMethods *self, const Method *method, RfidCall *call)
{
    const RfidTarget *target = rfid_objects_find(self->objects, path_of(call));

    if (method->on_manager)
        method->on_manager(self, call);
    else if (method->on_registry)
        method->on_registry(self->registry, call);
    else if (method->on_queue)
        method->on_queue(rfid_reader_queue(target->reader), call);
    else if (method->on_reader)
        method->on_reader(self->registry, target->reader, call);
    else
        submit(method, call, target);
}

static gboolean check_still_there(const Pending *pending, const char *path, GError **error)
{
    g_autofree char *reader_path = pending->tag.type ? g_path_get_dirname(path) : g_strdup(path);
    const RfidTarget *holder = rfid_objects_find(pending->methods->objects, reader_path);
    const RfidTarget *target = rfid_objects_find(pending->methods->objects, path);

    if (!holder || rfid_reader_status(holder->reader)->profile != pending->profile)
        return rfid_fail(
            error, RFID_ERROR_READER_LOST,
            "The reader was disconnected during the permission check. Plug it in again.");
    if (!target || target->tag.type != pending->tag.type)
        return rfid_fail(error, RFID_ERROR_TAG_LOST,
                         "The tag was removed during the permission check. Present it again.");
    return TRUE;
}

static void on_granted(RfidCall *call, gpointer data)
{
    const Pending *pending = data;
    g_autoptr(GError) error = NULL;

    /* The prompt counts against the timeout only if the caller could have asked for a longer one.
     */
    if (pending->method->options)
        call->waited = rfid_now() - pending->asked_at;
    if (pending->profile && !check_still_there(pending, path_of(call), &error))
        rfid_call_return_error(call, error);
    else
        serve(pending->methods, pending->method, call);
}

static void authorize(RfidMethods *self, const Method *method, RfidCall *call)
{
    guint actions = rfid_call_flag(call, "force") ? method->actions_with_force : method->actions;
    const RfidTarget *target = rfid_objects_find(self->objects, path_of(call));
    gboolean asks_quietly =
        method->returns_pages && rfid_op_may_show_passwords(target->reader, &target->tag);

    call->may_see_passwords = !self->asks_polkit;
    if ((!actions && !asks_quietly) || !self->asks_polkit) {
        serve(self, method, call);
        return;
    }

    Pending *pending = g_new0(Pending, 1);
    *pending = (Pending){.methods = self, .method = method, .asked_at = rfid_now()};
    if (target) {
        pending->profile = rfid_reader_status(target->reader)->profile;
        pending->tag = target->tag;
    }
    rfid_polkit_check(&self->polkit, call, asks_quietly ? CONFIGURE : actions,
                      asks_quietly ? &call->may_see_passwords : NULL, on_granted, pending);
}

void rfid_methods_dispatch(RfidMethods *self, RfidCall *call)
{
    g_autoptr(GError) error = NULL;
    const Method *method = find_method(call, &error);

    if (!method || !rfid_call_check_options(call, method->options, &error))
        rfid_call_return_error(call, error);
    else if (self->is_stopping)
        rfid_call_fail(call, RFID_ERROR_READER_LOST, RFID_STOPPING);
    else
        authorize(self, method, call);
}

void rfid_methods_forget_client(RfidMethods *self, const char *client)
{
    fail_calls(self, client, RFID_ERROR_FAILED, "The caller has disconnected.");
    rfid_objects_for_each_queue(self->objects, rfid_queue_forget_client, client);
}

void rfid_methods_stop(RfidMethods *self)
{
    self->is_stopping = TRUE;
    fail_calls(self, NULL, RFID_ERROR_READER_LOST, RFID_STOPPING);
}
