/* The properties of readers and tags, as the bus shows them. */
#include "daemon/bus/properties.h"

#include "common/notation.h"
#include "protocols/driver-lookup.h"

void rfid_properties_show_reader(RfidBusReader1 *interface, const RfidReaderStatus *status)
{
    g_auto(GStrv) types = rfid_tag_types_to_names(status->types);
    g_auto(GStrv) supported = rfid_tag_types_to_names(status->klass->types);
    g_auto(GStrv) capabilities = rfid_driver_capability_names(status->klass);
    g_autofree char *fault = g_utf8_make_valid(status->fault ? status->fault : "", -1);

    g_object_set(interface, "name", status->spec->name, "driver", status->klass->name, "device",
                 status->spec->device, "firmware", status->firmware, "state", status->state,
                 "fault-code", status->fault_code ? status->fault_code : "", "fault", fault,
                 "tag-types", types, "supported-tag-types", supported, "capabilities", capabilities,
                 "has-given-tag", status->has_given_tag, NULL);
}

void rfid_properties_show_eeprom(RfidBusRwdQt1 *interface, const RfidEeprom *eeprom)
{
    g_auto(GStrv) ids = NULL;
    const char *state = rfid_eeprom_allow_list(eeprom, &ids);

    g_object_set(interface, "settings", rfid_eeprom_settings(eeprom), "allow-list", ids,
                 "allow-list-state", state, NULL);
}

RfidBusTag1 *rfid_properties_new_tag(const RfidTag *tag, const char *reader_path)
{
    g_autofree char *id = rfid_tag_format_id(tag);

    return g_object_new(RFID_BUS_TYPE_TAG1_SKELETON, "id", id, "type",
                        rfid_tag_type_name(tag->type), "reader", reader_path, "notations",
                        rfid_id_notations(id), NULL);
}
