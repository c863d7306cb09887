/* What is remembered of one reader across replugs and restarts, and its stored form. */
#include "daemon/record.h"

#include "common/error.h"
#include "daemon/spec.h"
#include "protocols/driver-lookup.h"

RfidRecord *rfid_record_new(const char *device, guint station)
{
    RfidRecord *record = g_new0(RfidRecord, 1);

    record->device = g_strdup(device);
    record->station = station;
    return record;
}

void rfid_record_free(RfidRecord *record)
{
    g_free(record->name);
    g_free(record->device);
    g_free(record->usb_model);
    g_free(record->usb_serial);
    g_free(record->usb_path);
    rfid_notes_clear(&record->notes);
    g_free(record);
}

RfidChoices rfid_record_swap_choices(RfidRecord *record, RfidChoices choices)
{
    RfidChoices old = {record->name, record->adopted, record->disabled, record->types};

    record->name = choices.name;
    record->adopted = choices.adopted;
    record->disabled = choices.disabled;
    record->types = choices.types;
    return old;
}

RfidRecord *rfid_record_find_name(GPtrArray *records, const char *name)
{
    RfidRecord *found = NULL;

    for (guint i = 0; i < records->len; i++) {
        RfidRecord *record = records->pdata[i];

        if (g_strcmp0(record->name, name) == 0 && (!found || record->adopted))
            found = record;
    }
    return found;
}

gboolean rfid_record_is_worth_keeping(const RfidRecord *record)
{
    return record->name || record->disabled || record->types ||
           !rfid_notes_are_empty(&record->notes);
}

static void save_string(GKeyFile *file, const char *group, const char *key, const char *value)
{
    if (value && *value)
        g_key_file_set_string(file, group, key, value);
}

void rfid_record_save(const RfidRecord *record, GKeyFile *file, const char *group)
{
    g_auto(GStrv) types = rfid_tag_types_to_names(record->types);

    save_string(file, group, "Name", record->name);
    save_string(file, group, "Device", record->device);
    if (record->station)
        g_key_file_set_integer(file, group, "Station", record->station);
    save_string(file, group, "UsbModel", record->usb_model);
    save_string(file, group, "UsbSerial", record->usb_serial);
    save_string(file, group, "UsbPath", record->usb_path);
    if (record->usb_serial_is_shared)
        g_key_file_set_boolean(file, group, "UsbSerialShared", TRUE);
    save_string(file, group, "AdoptedDriver", record->adopted ? record->adopted->name : NULL);
    if (record->disabled)
        g_key_file_set_boolean(file, group, "Disabled", TRUE);
    if (record->types)
        g_key_file_set_string_list(file, group, "TagTypes", (const char *const *)types,
                                   g_strv_length(types));
    rfid_notes_save(&record->notes, file, group);
}

static gboolean load_notes(RfidNotes *notes, GKeyFile *file, const char *group, GError **error)
{
    for (const RfidDriverClass *const *driver = rfid_driver_table; *driver; driver++) {
        const RfidNotesClass *klass = (*driver)->notes;

        if (klass && !klass->load(rfid_notes_get(notes, klass), file, group, error))
            return FALSE;
    }
    return TRUE;
}

static gboolean load_identity(RfidRecord *record, GKeyFile *file, const char *group, GError **error)
{
    record->name = g_key_file_get_string(file, group, "Name", NULL);
    record->device = g_key_file_get_string(file, group, "Device", NULL);
    record->station = g_key_file_get_integer(file, group, "Station", NULL);
    record->usb_model = g_key_file_get_string(file, group, "UsbModel", NULL);
    record->usb_serial = g_key_file_get_string(file, group, "UsbSerial", NULL);
    record->usb_path = g_key_file_get_string(file, group, "UsbPath", NULL);
    record->usb_serial_is_shared = g_key_file_get_boolean(file, group, "UsbSerialShared", NULL);

    if (!record->device || !record->usb_model != !record->usb_path)
        return rfid_fail(error, RFID_ERROR_FAILED, "Device, UsbModel or UsbPath is missing.");
    return !record->name || rfid_spec_check_name(record->name, error);
}

/* What would not be written back as it is was not understood, and saving would lose it. */
static gboolean check_understood(const RfidRecord *record, GKeyFile *file, const char *group,
                                 GError **error)
{
    g_auto(GStrv) keys = g_key_file_get_keys(file, group, NULL, NULL);
    g_autoptr(GKeyFile) copy = g_key_file_new();

    rfid_record_save(record, copy, group);
    for (char **key = keys; *key; key++) {
        g_autofree char *found = g_key_file_get_value(file, group, *key, NULL);
        g_autofree char *understood = g_key_file_get_value(copy, group, *key, NULL);

        if (g_strcmp0(found, understood) != 0)
            return rfid_fail(error, RFID_ERROR_FAILED, "%s is unknown or damaged.", *key);
    }
    if ((record->adopted && !record->name) || !rfid_record_is_worth_keeping(record))
        return rfid_fail(error, RFID_ERROR_FAILED, "Keys are missing.");
    return TRUE;
}

RfidRecord *rfid_record_load(GKeyFile *file, const char *group, GError **error)
{
    g_autoptr(RfidRecord) record = g_new0(RfidRecord, 1);
    g_autofree char *driver = g_key_file_get_string(file, group, "AdoptedDriver", NULL);
    g_auto(GStrv) types = g_key_file_get_string_list(file, group, "TagTypes", NULL, NULL);

    if (!load_identity(record, file, group, error) ||
        !load_notes(&record->notes, file, group, error))
        return NULL;
    record->adopted = driver ? rfid_driver_find(driver, error) : NULL;
    if (driver && !record->adopted)
        return NULL;
    record->disabled = g_key_file_get_boolean(file, group, "Disabled", NULL);
    for (char **type = types; type && *type; type++)
        record->types |= rfid_tag_type_from_name(*type);
    return check_understood(record, file, group, error) ? g_steal_pointer(&record) : NULL;
}
