/* A door while the gate runs: its lock, its sensors, and its object on D-Bus. */
#include "service/door.h"

#include "common/boottime.h"
#include "service/contact.h"
#include "service/door-object.h"
#include "service/exit-button.h"
#include "service/status.h"

struct Door {
    DoorConfig *config;
    const DoorServices *services;
    RfidBusDoor1 *object;
    Lock *lock;
    Contact *contact;        /* or NULL */
    ExitButton *exit_button; /* or NULL */
    Slowdown slowdown;
    char *readers_subject; /* in the status */
};

static const char *find_fault(const Door *door)
{
    const Readers *readers = door->services->readers;
    const char *fault = readers ? readers_fault(readers, door->config) : NULL;

    status_set(
        door->readers_subject,
        g_strcmp0(fault, "no-presence") != 0
            ? NULL
            : "cannot tell when a tag leaves, but Mode=while-present needs that; use Mode=toggle");
    if (!fault && !databases_can_read_badges(door->services->databases))
        fault = "database";
    if (!fault && lock_has_failed(door->lock))
        fault = "lock";
    return fault ? fault : "";
}

void door_publish(Door *door)
{
    RfidBusDoor1 *object = door->object;
    const Session *session = lock_session(door->lock);

    rfid_bus_door1_set_state(object, lock_state(door->lock) == LOCKED ? "locked" : "unlocked");
    rfid_bus_door1_set_in_session(object, session != NULL);
    door_object_set_holder(object, session ? session_start_entry(session) : NULL);
    rfid_bus_door1_set_ends_usec(object, session ? session_ends_usec(session) : 0);
    rfid_bus_door1_set_contact(object, door->contact ? contact_state(door->contact) : "none");
    rfid_bus_door1_set_alarm(object, door->contact ? contact_alarm(door->contact) : "");
    rfid_bus_door1_set_fault_code(object, find_fault(door));
}

static void on_lock_changed(gpointer data)
{
    static const OpenPermission permissions[] = {[LOCKED] = MAY_NOT_OPEN,
                                                 [UNLOCKED_FOR_A_PULSE] = MAY_OPEN,
                                                 [UNLOCKED_TO_STAY] = MAY_STAY_OPEN};
    Door *door = data;

    if (door->contact)
        contact_permit(door->contact, permissions[lock_state(door->lock)]);
    door_publish(door);
}

static void on_contact_changed(gboolean passed, gpointer data)
{
    Door *door = data;

    if (passed)
        lock_shorten_pulse(door->lock);
    door_publish(door);
}

void door_deny(Door *door, Entry *entry, gint64 boottime_usec)
{
    databases_write(door->services->databases, entry);
    door_publish(door);
    door_object_send_decided(door->object, entry, boottime_usec);
}

static Entry entry_without_badge(const Door *door, Reason reason, const char *user)
{
    return (Entry){.time_usec = g_get_real_time(),
                   .text = {[ENTRY_EVENT] = "open",
                            [ENTRY_DOOR] = door->config->name,
                            [ENTRY_DECISION] = reason_decision(reason),
                            [ENTRY_REASON] = reason_word(reason),
                            [ENTRY_USER] = user}};
}

static void on_exit_button(gpointer data)
{
    Door *door = data;
    Entry entry = entry_without_badge(door, REASON_EXIT_BUTTON, NULL);

    lock_open(door->lock, &(Grant){.entry = &entry, .boottime_usec = rfid_boottime_usec()}, NULL,
              NULL);
}

void door_open_by_hand(Door *door, const char *user, gint64 boottime_usec, ActionDone done,
                       gpointer data)
{
    Entry entry = entry_without_badge(door, REASON_BY_HAND, user);
    Grant grant = {&entry, boottime_usec, NULL, NULL, door->config->mode != MODE_PULSE};

    if (lock_session(door->lock))
        done("it has a session already, which \"rfid-gate lock\" ends", data);
    else
        lock_open(door->lock, &grant, done, data);
}

/* Both methods send their changes before their reply. */
static gboolean on_end(RfidBusDoor1 *object, GDBusMethodInvocation *call, gpointer data)
{
    Door *door = data;

    if (lock_session(door->lock))
        lock_close(door->lock, &(Cause){"request", "a program ended it", NULL}, NULL, NULL);
    rfid_bus_door1_complete_end(object, call);
    return G_DBUS_METHOD_INVOCATION_HANDLED;
}

static gboolean on_extend(RfidBusDoor1 *object, GDBusMethodInvocation *call, gpointer data)
{
    Door *door = data;

    if (!lock_session(door->lock)) {
        g_dbus_method_invocation_return_dbus_error(call, "org.rfidd.Error.Failed",
                                                   "The door has no session; tap a badge first");
        return G_DBUS_METHOD_INVOCATION_HANDLED;
    }
    session_extend(lock_session(door->lock));
    door_publish(door);
    g_dbus_interface_skeleton_flush(G_DBUS_INTERFACE_SKELETON(object));
    rfid_bus_door1_complete_extend(object, call);
    return G_DBUS_METHOD_INVOCATION_HANDLED;
}

Door *door_new(DoorConfig *config, const DoorServices *services)
{
    Door *door = g_new(Door, 1);

    *door = (Door){.config = door_config_ref(config),
                   .services = services,
                   .object = door_object_new(config),
                   .readers_subject = g_strconcat("The reader of ", config->name, NULL)};
    door->lock =
        lock_new(config, services->databases, services->queue, door->object, on_lock_changed, door);
    if (config->contact.line)
        door->contact = contact_new(config, services->databases, on_contact_changed, door);
    if (config->exit_button.line)
        door->exit_button = exit_button_new(config, on_exit_button, door);
    g_signal_connect(door->object, "handle-end", G_CALLBACK(on_end), door);
    g_signal_connect(door->object, "handle-extend", G_CALLBACK(on_extend), door);
    door_publish(door);
    g_dbus_interface_skeleton_flush(G_DBUS_INTERFACE_SKELETON(door->object));
    if (services->bus)
        gate_bus_add_door(services->bus, door->object);
    return door;
}

void door_free(Door *door, const Cause *cause)
{
    lock_free(door->lock, cause);
    g_clear_pointer(&door->contact, contact_free);
    g_clear_pointer(&door->exit_button, exit_button_free);
    g_dbus_interface_skeleton_flush(G_DBUS_INTERFACE_SKELETON(door->object));
    if (door->services->bus)
        gate_bus_remove_door(door->services->bus, door->object);
    g_signal_handlers_disconnect_by_data(door->object, door);
    g_object_unref(door->object);
    status_forget(door->readers_subject);
    g_free(door->readers_subject);
    door_config_unref(door->config);
    g_free(door);
}

void door_review(Door *door)
{
    lock_review(door->lock);
    if (door->contact)
        contact_review(door->contact);
    if (door->exit_button)
        exit_button_review(door->exit_button);
    door_publish(door);
}

const DoorConfig *door_config(const Door *door)
{
    return door->config;
}

Lock *door_lock(const Door *door)
{
    return door->lock;
}

Slowdown *door_slowdown(Door *door)
{
    return &door->slowdown;
}
