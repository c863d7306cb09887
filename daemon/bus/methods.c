/* The one table of methods: their options, who may call them, and what serves them. */
#include "daemon/bus/methods.h"

#include "daemon/clock.h"
#include "daemon/ops/memory.h"
#include "daemon/ops/settings.h"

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
    void (*on_bus)(RfidBus *bus, RfidCall *call);
    void (*on_registry)(RfidRegistry *registry, RfidCall *call);
    void (*on_reader)(RfidReader *reader, RfidCall *call);
    RfidReaderOpNew *reader_op;
    RfidTagOpNew *tag_op;
} Method;

/* A call that waits for polkit, and what its path stood for when it came. */
typedef struct {
    RfidBus *bus;
    const Method *method;
    const RfidRecord *record;
    RfidTag tag;
    gint64 asked_at;
} Pending;

static void wait_for_tag(RfidBus *bus, RfidCall *call)
{
    const char *reader = rfid_call_text(call, "reader");

    if (reader && !rfid_registry_knows(bus->registry, reader))
        rfid_call_fail(call, RFID_ERROR_INVALID_ARGS,
                       "No reader is named \"%s\". \"rfidctl ports\" lists them.", reader);
    else
        rfid_waits_add(&bus->waits, call, bus->objects);
}

static void cancel(RfidBus *bus, RfidCall *call)
{
    rfid_bus_cancel(bus, call->client);
    rfid_call_return(call, NULL);
}

/* A method that is not here is refused. */
static const Method methods[] = {
    {"Manager1.WaitForTag", "reader fresh", ANYONE, ANYONE, .on_bus = wait_for_tag},
    {"Manager1.Cancel", NULL, ANYONE, ANYONE, .on_bus = cancel},
    {"Manager1.ListPorts", NULL, ANYONE, ANYONE, .on_registry = rfid_registry_list_ports},
    {"Manager1.AddReader", "name", CONFIGURE, CONFIGURE, .on_registry = rfid_registry_add_reader},
    {"Manager1.RemoveReader", NULL, CONFIGURE, CONFIGURE,
     .on_registry = rfid_registry_remove_reader},

    {"Reader1.Beep", NULL, ANYONE, ANYONE, .reader_op = rfid_op_beep},
    {"Reader1.Flash", NULL, ANYONE, ANYONE, .reader_op = rfid_op_flash},
    {"Reader1.SetEnabled", NULL, CONFIGURE, CONFIGURE, .reader_op = rfid_op_set_enabled},
    {"Reader1.SetTagTypes", NULL, CONFIGURE, CONFIGURE, .reader_op = rfid_op_set_types},
    {"Reader1.Reset", NULL, CONFIGURE, CONFIGURE, .reader_op = rfid_op_reset},
    {"Reader1.Claim", NULL, WRITE, WRITE, .on_reader = rfid_reader_claim},
    {"Reader1.Release", NULL, ANYONE, ANYONE, .on_reader = rfid_reader_release},

    {"RwdQt1.Configure", SETTINGS " " OPERATION, CONFIGURE, CONFIGURE | DANGEROUS,
     .reader_op = rfid_op_configure},
    {"RwdQt1.SetAllowList", OPERATION, CONFIGURE, CONFIGURE | DANGEROUS,
     .reader_op = rfid_op_set_allow_list},
    {"RwdQt1.FactoryReset", OPERATION, CONFIGURE, CONFIGURE | DANGEROUS,
     .reader_op = rfid_op_factory_reset},

    {"Tag1.Halt", NULL, WRITE, WRITE, .tag_op = rfid_op_halt},

    {"Memory1.Read", MEMORY, ANYONE, ANYONE, .tag_op = rfid_op_read},
    {"Memory1.Dump", MEMORY, ANYONE, ANYONE, .tag_op = rfid_op_dump},
    {"Memory1.Describe", MEMORY, ANYONE, ANYONE, .tag_op = rfid_op_describe},
    {"Memory1.Write", MEMORY, WRITE, DANGEROUS, .tag_op = rfid_op_write},
    {"Memory1.Lock", "read " MEMORY, WRITE, DANGEROUS, .tag_op = rfid_op_lock},
    {"Memory1.Unlock", MEMORY, WRITE, DANGEROUS, .tag_op = rfid_op_unlock},
    {"Memory1.SetPassword", "required " MEMORY, WRITE, DANGEROUS, .tag_op = rfid_op_set_password},
};

static const Method *find_method(const RfidCall *call, GError **error)
{
    g_autofree char *name =
        g_strconcat(g_dbus_method_invocation_get_interface_name(call->invocation), ".",
                    g_dbus_method_invocation_get_method_name(call->invocation), NULL);

    for (guint i = 0; i < G_N_ELEMENTS(methods); i++)
        if (g_str_equal(name + strlen(RFID_BUS_NAME "."), methods[i].name))
            return &methods[i];
    g_set_error(error, RFID_ERROR, RFID_ERROR_NOT_AUTHORIZED, "Nobody may call %s.", name);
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

static void serve(RfidBus *bus, const Method *method, RfidCall *call)
{
    const RfidTarget *target = rfid_objects_find(bus->objects, path_of(call));

    if (method->on_bus)
        method->on_bus(bus, call);
    else if (method->on_registry)
        method->on_registry(bus->registry, call);
    else if (method->on_reader)
        method->on_reader(target->reader, call);
    else
        submit(method, call, target);
}

static gboolean check_still_there(const Pending *pending, const char *path, GError **error)
{
    g_autofree char *reader_path = pending->tag.type ? g_path_get_dirname(path) : g_strdup(path);
    const RfidTarget *holder = rfid_objects_find(pending->bus->objects, reader_path);
    const RfidTarget *target = rfid_objects_find(pending->bus->objects, path);

    if (!holder || rfid_reader_status(holder->reader)->record != pending->record)
        return rfid_fail(error, RFID_ERROR_READER_LOST,
                         "The reader went while permission was asked for. Plug it in again.");
    if (!target || target->tag.type != pending->tag.type)
        return rfid_fail(error, RFID_ERROR_TAG_LOST,
                         "The tag went while permission was asked for. Present it again.");
    return TRUE;
}

static void on_granted(RfidCall *call, gpointer data)
{
    const Pending *pending = data;
    g_autoptr(GError) error = NULL;

    /* Where the caller has no way to ask for more time, a slow prompt must not use it up. */
    if (pending->method->options)
        call->waited = rfid_now() - pending->asked_at;
    if (pending->record && !check_still_there(pending, path_of(call), &error))
        rfid_call_return_error(call, error);
    else
        serve(pending->bus, pending->method, call);
}

static void authorize(RfidBus *bus, const Method *method, RfidCall *call)
{
    guint actions = rfid_call_flag(call, "force") ? method->actions_with_force : method->actions;

    if (!actions || !bus->asks_polkit) {
        serve(bus, method, call);
        return;
    }

    const RfidTarget *target = rfid_objects_find(bus->objects, path_of(call));
    Pending *pending = g_new0(Pending, 1);
    *pending = (Pending){.bus = bus, .method = method, .asked_at = rfid_now()};
    if (target) {
        pending->record = rfid_reader_status(target->reader)->record;
        pending->tag = target->tag;
    }
    rfid_polkit_check(&bus->polkit, call, actions, on_granted, pending);
}

void rfid_methods_dispatch(RfidBus *bus, RfidCall *call)
{
    g_autoptr(GError) error = NULL;
    const Method *method = find_method(call, &error);

    if (!method || !rfid_call_check_options(call, method->options, &error))
        rfid_call_return_error(call, error);
    else if (bus->is_stopping)
        rfid_call_fail(call, RFID_ERROR_READER_LOST, RFID_STOPPING);
    else
        authorize(bus, method, call);
}
