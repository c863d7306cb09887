/* What a door tells on D-Bus. No badge's ID or number passes through here. */
#pragma once

#include "dbus/rfid-door-dbus.h"
#include "door-config.h"
#include "store/entry.h"

/* An object with the properties that come from the configuration. It is not exported yet. */
RfidBusDoor1 *door_object_new(const DoorConfig *door);

/* Sets Holder from the entry that started the session, or clears it for NULL. */
void door_object_set_holder(RfidBusDoor1 *object, const Entry *entry);

/* Both send the changed properties first. */
void door_object_send_decided(RfidBusDoor1 *object, const Entry *entry, gint64 boottime_usec);
void door_object_send_session_ended(RfidBusDoor1 *object, const Entry *entry, gint64 length_usec);
