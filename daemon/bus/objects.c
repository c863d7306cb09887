/* The objects on the bus: the manager, the readers and their tags. */
#include "daemon/bus/objects.h"

#include "daemon/bus/properties.h"
#include "protocols/driver-lookup.h"

#define ROOT_PATH "/org/rfidd"

typedef struct {
    RfidTarget target;
    GDBusObjectSkeleton *skeleton;
    RfidBusReader1 *reader; /* These belong to the skeleton, and are NULL where it lacks them */
    RfidBusRwdQt1 *rwd_qt;
    RfidBusTag1 *tag;
    RfidBusMemory1 *memory;
} Object;

struct RfidObjects {
    const RfidObjectsListener *listener;
    gpointer data;
    GDBusObjectManagerServer *server;
    RfidBusManager1 *manager;
    GPtrArray *all; /* In the order of their coming */
};

/* The signal of every method has the invocation as its first argument. */
static void marshal_call(GClosure *closure, GValue *handled, guint count, const GValue *values,
                         gpointer hint, gpointer unused)
{
    RfidObjects *objects = closure->data;

    objects->listener->called(objects->data, g_value_get_object(&values[1]));
    g_value_set_boolean(handled, TRUE);
}

/* One closure cannot serve all interfaces, as it takes no more than 255 connections. */
static void route_calls(RfidObjects *objects, gpointer interface, GType type)
{
    g_autoptr(GClosure) closure = g_closure_ref(g_closure_new_simple(sizeof(GClosure), objects));
    guint count;
    g_autofree guint *signals = g_signal_list_ids(type, &count);

    g_closure_sink(closure);
    g_closure_set_marshal(closure, marshal_call);
    for (guint i = 0; i < count; i++)
        if (g_str_has_prefix(g_signal_name(signals[i]), "handle-"))
            g_signal_connect_closure_by_id(interface, signals[i], 0, closure, FALSE);
}

/* Takes the interface. What it was set to so far is no change to announce. */
static gpointer attach(RfidObjects *objects, Object *object, gpointer interface, GType type)
{
    route_calls(objects, interface, type);
    g_dbus_interface_skeleton_flush(interface);
    g_dbus_object_skeleton_add_interface(object->skeleton, interface);
    g_object_unref(interface);
    return interface;
}

static Object *object_new(RfidObjects *objects, const char *path, RfidReader *reader)
{
    Object *object = g_new0(Object, 1);

    object->skeleton = g_dbus_object_skeleton_new(path);
    object->target.path = g_dbus_object_get_object_path(G_DBUS_OBJECT(object->skeleton));
    object->target.reader = reader;
    g_ptr_array_add(objects->all, object);
    return object;
}

static void object_free(RfidObjects *objects, Object *object)
{
    g_ptr_array_remove(objects->all, object);
    g_dbus_object_manager_server_unexport(objects->server, object->target.path);
    g_object_unref(object->skeleton);
    g_free(object);
}

/* With no tag, the reader's own object. */
static Object *find_object(const RfidObjects *objects, const RfidReader *reader, const RfidTag *tag)
{
    for (guint i = 0; i < objects->all->len; i++) {
        Object *object = objects->all->pdata[i];

        if (object->target.reader == reader &&
            (tag ? object->tag && rfid_tag_equal(tag, &object->target.tag) : !object->tag))
            return object;
    }
    return NULL;
}

static void show_status(RfidObjects *objects, Object *object)
{
    const RfidReaderStatus *status = rfid_reader_status(object->target.reader);
    gboolean has_eeprom = status->klass->notes == &rwd_notes_class;

    if (has_eeprom && !object->rwd_qt) {
        RfidBusRwdQt1 *interface = rfid_bus_rwd_qt1_skeleton_new();

        rfid_properties_show_eeprom(interface, &rwd_notes(&status->profile->notes)->eeprom);
        object->rwd_qt = attach(objects, object, interface, RFID_BUS_TYPE_RWD_QT1);
    } else if (has_eeprom) {
        rfid_properties_show_eeprom(object->rwd_qt, &rwd_notes(&status->profile->notes)->eeprom);
    } else if (object->rwd_qt) {
        g_dbus_object_skeleton_remove_interface(
            object->skeleton, G_DBUS_INTERFACE_SKELETON(g_steal_pointer(&object->rwd_qt)));
    }
    rfid_properties_show_reader(object->reader, status);
    g_dbus_object_skeleton_flush(object->skeleton);
    objects->listener->changed(objects->data);
}

static void on_added(gpointer data, RfidReader *reader)
{
    RfidObjects *objects = data;
    g_autofree char *path = rfid_reader_path(rfid_reader_status(reader)->spec->name);
    Object *object = object_new(objects, path, reader);

    object->reader =
        attach(objects, object, rfid_bus_reader1_skeleton_new(), RFID_BUS_TYPE_READER1);
    show_status(objects, object);
    g_dbus_object_manager_server_export(objects->server, object->skeleton);
}

static void on_changed(gpointer data, RfidReader *reader)
{
    show_status(data, find_object(data, reader, NULL));
}

static void on_removed(gpointer data, RfidReader *reader)
{
    object_free(data, find_object(data, reader, NULL));
}

static void show_tags(RfidObjects *objects, const Object *holder)
{
    g_autoptr(GPtrArray) paths = g_ptr_array_new();

    for (guint i = 0; i < objects->all->len; i++) {
        const Object *object = objects->all->pdata[i];

        if (object->tag && object->target.reader == holder->target.reader)
            g_ptr_array_add(paths, (gpointer)object->target.path);
    }
    g_ptr_array_add(paths, NULL);
    rfid_bus_reader1_set_tags(holder->reader, (const char *const *)paths->pdata);
    g_dbus_interface_skeleton_flush(G_DBUS_INTERFACE_SKELETON(holder->reader));
}

static Object *export_tag(RfidObjects *objects, const Object *holder, const RfidTag *tag)
{
    RfidReader *reader = holder->target.reader;
    RfidBusTag1 *interface = rfid_properties_new_tag(tag, holder->target.path);
    g_autofree char *path =
        g_strconcat(holder->target.path, "/tag_", rfid_bus_tag1_get_id(interface), NULL);
    Object *object = object_new(objects, path, reader);

    object->target.tag = *tag;
    object->tag = attach(objects, object, interface, RFID_BUS_TYPE_TAG1);
    if (rfid_tag_has_memory(tag))
        object->memory = attach(
            objects, object,
            g_object_new(RFID_BUS_TYPE_MEMORY1_SKELETON, "page-count", tag->page_count, NULL),
            RFID_BUS_TYPE_MEMORY1);
    if (tag->type == RFID_TAG_NTAG)
        attach(objects, object, rfid_bus_ndef1_skeleton_new(), RFID_BUS_TYPE_NDEF1);
    g_dbus_object_manager_server_export(objects->server, object->skeleton);
    return object;
}

static void begin_details(GVariantBuilder *details, const Object *holder)
{
    g_variant_builder_init(details, G_VARIANT_TYPE_VARDICT);
    g_variant_builder_add(details, "{sv}", "reader",
                          g_variant_new_string(rfid_bus_reader1_get_name(holder->reader)));
}

static void on_tag_arrived(gpointer data, RfidReader *reader, const RfidTag *tag, gboolean initial,
                           gint64 time)
{
    RfidObjects *objects = data;
    Object *holder = find_object(objects, reader, NULL);
    Object *object = tag->type ? export_tag(objects, holder, tag) : NULL;
    GVariantBuilder details;

    begin_details(&details, holder);
    g_variant_builder_add(&details, "{sv}", "initial", g_variant_new_boolean(initial));
    g_variant_builder_add(&details, "{sv}", "boottime-usec", g_variant_new_uint64(time));
    if (!object) {
        rfid_bus_reader1_emit_tag_rejected(holder->reader, "refused",
                                           g_variant_builder_end(&details));
        return;
    }
    g_variant_builder_add(&details, "{sv}", "notations", rfid_bus_tag1_get_notations(object->tag));
    g_variant_builder_add(&details, "{sv}", "random-id",
                          g_variant_new_boolean(rfid_tag_has_random_id(tag)));
    rfid_bus_reader1_emit_tag_detected(
        holder->reader, object->target.path, rfid_tag_type_name(tag->type),
        rfid_bus_tag1_get_id(object->tag), g_variant_builder_end(&details));
    show_tags(objects, holder);
    objects->listener->detected(objects->data, &object->target, initial);
}

static void on_tag_resized(gpointer data, RfidReader *reader, const RfidTag *tag)
{
    Object *object = find_object(data, reader, tag);

    object->target.tag = *tag;
    rfid_bus_memory1_set_page_count(object->memory, tag->page_count);
    g_dbus_object_skeleton_flush(object->skeleton);
}

static void on_tag_left(gpointer data, RfidReader *reader, const RfidTag *tag, const char *reason)
{
    Object *holder = find_object(data, reader, NULL);
    Object *object = find_object(data, reader, tag);
    GVariantBuilder details;

    begin_details(&details, holder);
    g_variant_builder_add(&details, "{sv}", "reason", g_variant_new_string(reason));
    rfid_bus_reader1_emit_tag_removed(
        holder->reader, object->target.path, rfid_tag_type_name(tag->type),
        rfid_bus_tag1_get_id(object->tag), g_variant_builder_end(&details));
    object_free(data, object);
    show_tags(data, holder);
}

const RfidReaderListener rfid_objects_reader_listener = {
    .added = on_added,
    .changed = on_changed,
    .removed = on_removed,
    .tag_arrived = on_tag_arrived,
    .tag_resized = on_tag_resized,
    .tag_left = on_tag_left,
};

RfidObjects *rfid_objects_new(GDBusConnection *connection, const RfidObjectsListener *listener,
                              gpointer data)
{
    RfidObjects *objects = g_new0(RfidObjects, 1);
    g_auto(GStrv) drivers = rfid_driver_names();

    objects->listener = listener;
    objects->data = data;
    objects->all = g_ptr_array_new();

    objects->manager = g_object_new(RFID_BUS_TYPE_MANAGER1_SKELETON, "version", RFIDD_VERSION,
                                    "drivers", drivers, NULL);
    route_calls(objects, objects->manager, RFID_BUS_TYPE_MANAGER1);
    g_dbus_interface_skeleton_flush(G_DBUS_INTERFACE_SKELETON(objects->manager));
    g_dbus_interface_skeleton_export(G_DBUS_INTERFACE_SKELETON(objects->manager), connection,
                                     ROOT_PATH, NULL);
    objects->server = g_dbus_object_manager_server_new(ROOT_PATH);
    g_dbus_object_manager_server_set_connection(objects->server, connection);
    return objects;
}

void rfid_objects_free(RfidObjects *objects)
{
    g_object_unref(objects->server);
    g_dbus_interface_skeleton_unexport(G_DBUS_INTERFACE_SKELETON(objects->manager));
    g_object_unref(objects->manager);
    g_ptr_array_unref(objects->all);
    g_free(objects);
}

const RfidTarget *rfid_objects_find(const RfidObjects *objects, const char *path)
{
    for (guint i = 0; i < objects->all->len; i++)
        if (g_str_equal(((Object *)objects->all->pdata[i])->target.path, path))
            return &((Object *)objects->all->pdata[i])->target;
    return NULL;
}

const RfidTarget *rfid_objects_find_tag(const RfidObjects *objects, const char *reader)
{
    for (guint i = objects->all->len; i-- > 0;) {
        const Object *object = objects->all->pdata[i];

        if (object->tag &&
            (!reader || g_str_equal(reader, rfid_reader_status(object->target.reader)->spec->name)))
            return &object->target;
    }
    return NULL;
}

void rfid_objects_for_each_queue(const RfidObjects *objects,
                                 void (*visit)(RfidQueue *queue, const char *client),
                                 const char *client)
{
    for (guint i = 0; i < objects->all->len; i++)
        if (((Object *)objects->all->pdata[i])->reader)
            visit(rfid_reader_queue(((Object *)objects->all->pdata[i])->target.reader), client);
}
