/* The properties of readers and tags, as the bus shows them. */
#pragma once

#include "daemon/engine/reader.h"
#include "dbus/rfid-dbus.h"
#include "protocols/rwd-qt/notes.h"

void rfid_properties_show_reader(RfidBusReader1 *interface, const RfidReaderStatus *status);
void rfid_properties_show_eeprom(RfidBusRwdQt1 *interface, const RfidEeprom *eeprom);
RfidBusTag1 *rfid_properties_new_tag(const RfidTag *tag, const char *reader_path);
