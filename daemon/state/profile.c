/* A profile, which is what is remembered of one reader, and its form in the state file. */
#include "daemon/state/profile.h"

#include "common/baud.h"
#include "common/error.h"
#include "daemon/state/name.h"
#include "protocols/driver-lookup.h"

RfidProfile *rfid_profile_new(const char *device, guint station)
{
    RfidProfile *profile = g_new0(RfidProfile, 1);

    profile->device = g_strdup(device);
    profile->station = station;
    return profile;
}

void rfid_profile_free(RfidProfile *profile)
{
    g_free(profile->name);
    g_free(profile->device);
    g_free(profile->usb_model);
    g_free(profile->usb_serial);
    g_free(profile->usb_path);
    rfid_notes_clear(&profile->notes);
    g_free(profile);
}

RfidChoices rfid_profile_swap_choices(RfidProfile *profile, RfidChoices choices)
{
    RfidChoices old = {profile->name,  profile->adopted, profile->disabled,
                       profile->types, profile->baud,    profile->found};

    profile->name = choices.name;
    profile->adopted = choices.adopted;
    profile->disabled = choices.disabled;
    profile->types = choices.types;
    profile->baud = choices.baud;
    profile->found = choices.found;
    return old;
}

RfidProfile *rfid_profile_find_name(GPtrArray *profiles, const char *name)
{
    RfidProfile *found = NULL;

    for (guint i = 0; i < profiles->len; i++) {
        RfidProfile *profile = profiles->pdata[i];

        if (g_strcmp0(profile->name, name) == 0 && (!found || profile->adopted))
            found = profile;
    }
    return found;
}

gboolean rfid_profile_is_worth_keeping(const RfidProfile *profile)
{
    return profile->name || profile->disabled || profile->types || profile->found ||
           !rfid_notes_are_empty(&profile->notes);
}

static void save_string(GKeyFile *file, const char *group, const char *key, const char *value)
{
    if (value && *value)
        g_key_file_set_string(file, group, key, value);
}

void rfid_profile_save(const RfidProfile *profile, GKeyFile *file, const char *group)
{
    g_auto(GStrv) types = rfid_tag_types_to_names(profile->types);

    save_string(file, group, "Name", profile->name);
    save_string(file, group, "Device", profile->device);
    if (profile->station)
        g_key_file_set_integer(file, group, "Station", profile->station);
    save_string(file, group, "UsbModel", profile->usb_model);
    save_string(file, group, "UsbSerial", profile->usb_serial);
    save_string(file, group, "UsbPath", profile->usb_path);
    if (profile->usb_serial_is_shared)
        g_key_file_set_boolean(file, group, "UsbSerialShared", TRUE);
    save_string(file, group, "AdoptedDriver", profile->adopted ? profile->adopted->name : NULL);
    if (profile->baud)
        g_key_file_set_integer(file, group, "Baud", profile->baud);
    save_string(file, group, "FoundDriver", profile->found ? profile->found->name : NULL);
    if (profile->disabled)
        g_key_file_set_boolean(file, group, "Disabled", TRUE);
    if (profile->types)
        g_key_file_set_string_list(file, group, "TagTypes", (const char *const *)types,
                                   g_strv_length(types));
    rfid_notes_save(&profile->notes, file, group);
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

static gboolean load_identity(RfidProfile *profile, GKeyFile *file, const char *group,
                              GError **error)
{
    profile->name = g_key_file_get_string(file, group, "Name", NULL);
    profile->device = g_key_file_get_string(file, group, "Device", NULL);
    profile->station = g_key_file_get_integer(file, group, "Station", NULL);
    profile->usb_model = g_key_file_get_string(file, group, "UsbModel", NULL);
    profile->usb_serial = g_key_file_get_string(file, group, "UsbSerial", NULL);
    profile->usb_path = g_key_file_get_string(file, group, "UsbPath", NULL);
    profile->usb_serial_is_shared = g_key_file_get_boolean(file, group, "UsbSerialShared", NULL);

    if (!profile->device || !profile->usb_model != !profile->usb_path)
        return rfid_fail(error, RFID_ERROR_FAILED, "Device, UsbModel or UsbPath is missing.");
    return !profile->name || rfid_name_check(profile->name, error);
}

static gboolean load_driver(const RfidDriverClass **klass, GKeyFile *file, const char *group,
                            const char *key, GError **error)
{
    g_autofree char *name = g_key_file_get_string(file, group, key, NULL);

    *klass = name ? rfid_driver_find(name, error) : NULL;
    return !name || *klass;
}

/* What would not be written back as it is was not understood, and saving would lose it. */
static gboolean check_understood(const RfidProfile *profile, GKeyFile *file, const char *group,
                                 GError **error)
{
    g_auto(GStrv) keys = g_key_file_get_keys(file, group, NULL, NULL);
    g_autoptr(GKeyFile) copy = g_key_file_new();

    rfid_profile_save(profile, copy, group);
    for (char **key = keys; *key; key++) {
        g_autofree char *found = g_key_file_get_value(file, group, *key, NULL);
        g_autofree char *understood = g_key_file_get_value(copy, group, *key, NULL);

        if (g_strcmp0(found, understood) != 0)
            return rfid_fail(error, RFID_ERROR_FAILED, "%s is unknown or damaged.", *key);
    }
    if ((profile->adopted && !profile->name) || !rfid_profile_is_worth_keeping(profile))
        return rfid_fail(error, RFID_ERROR_FAILED, "Keys are missing.");
    return TRUE;
}

RfidProfile *rfid_profile_load(GKeyFile *file, const char *group, GError **error)
{
    g_autoptr(RfidProfile) profile = g_new0(RfidProfile, 1);
    g_auto(GStrv) types = g_key_file_get_string_list(file, group, "TagTypes", NULL, NULL);

    if (!load_identity(profile, file, group, error) ||
        !load_notes(&profile->notes, file, group, error) ||
        !load_driver(&profile->adopted, file, group, "AdoptedDriver", error) ||
        !load_driver(&profile->found, file, group, "FoundDriver", error))
        return NULL;
    profile->baud = g_key_file_get_integer(file, group, "Baud", NULL);
    if (profile->baud && !rfid_baud_check(profile->baud, error))
        return NULL;
    profile->disabled = g_key_file_get_boolean(file, group, "Disabled", NULL);
    for (char **type = types; type && *type; type++)
        profile->types |= rfid_tag_type_from_name(*type);
    return check_understood(profile, file, group, error) ? g_steal_pointer(&profile) : NULL;
}
