/* What is remembered of an RWD QT, and its keys in the state file. */
#include "protocols/rwd-qt/notes.h"

#include "common/error.h"
#include "common/hex.h"

#define KEY_PREFIX "RwdQt"
#define CHANGED_FAMILY_KEY KEY_PREFIX "ChangedFamily"

static const char *const eeprom_keys[] = {
    [RFID_BYTE_TRIED] = "EepromTried",
    [RFID_BYTE_WRITTEN] = "EepromWritten",
};

/* Each item is an address and its value, as four hex digits. */
static void save_eeprom(const RfidEeprom *eeprom, RfidByteState state, GKeyFile *file,
                        const char *group)
{
    g_autoptr(GString) list = g_string_new(NULL);

    for (guint address = 0; address < RFID_EEPROM_SIZE; address++)
        if (eeprom->state[address] == state)
            g_string_append_printf(list, "%02X%02X;", address, eeprom->value[address]);
    if (list->len)
        g_key_file_set_string(file, group, eeprom_keys[state], list->str);
}

static gboolean load_eeprom(RfidEeprom *eeprom, RfidByteState state, GKeyFile *file,
                            const char *group, GError **error)
{
    g_auto(GStrv) items = g_key_file_get_string_list(file, group, eeprom_keys[state], NULL, NULL);

    for (char **item = items; item && *item; item++) {
        guint8 pair[2];

        if (!rfid_hex_parse(*item, pair, sizeof pair))
            return rfid_fail(error, RFID_ERROR_FAILED, "%s is damaged.", eeprom_keys[state]);
        rfid_eeprom_note(eeprom, &(RfidEepromWrite){pair[0], pair[1]}, state);
    }
    return TRUE;
}

static void save(gconstpointer data, GKeyFile *file, const char *group)
{
    const RwdNotes *notes = data;

    save_eeprom(&notes->eeprom, RFID_BYTE_TRIED, file, group);
    save_eeprom(&notes->eeprom, RFID_BYTE_WRITTEN, file, group);
    rfid_byte_orders_save(&notes->orders, KEY_PREFIX, file, group);
    if (notes->has_changed_family)
        g_key_file_set_boolean(file, group, CHANGED_FAMILY_KEY, TRUE);
}

static gboolean load(gpointer data, GKeyFile *file, const char *group, GError **error)
{
    RwdNotes *notes = data;

    rfid_byte_orders_load(&notes->orders, KEY_PREFIX, file, group);
    notes->has_changed_family = g_key_file_get_boolean(file, group, CHANGED_FAMILY_KEY, NULL);
    return load_eeprom(&notes->eeprom, RFID_BYTE_TRIED, file, group, error) &&
           load_eeprom(&notes->eeprom, RFID_BYTE_WRITTEN, file, group, error);
}

const RfidNotesClass rwd_notes_class = {sizeof(RwdNotes), save, load};

RwdNotes *rwd_notes(RfidNotes *notes)
{
    return rfid_notes_get(notes, &rwd_notes_class);
}

gboolean rwd_is_qt(const RwdNotes *notes, const char *banner)
{
    return notes->has_changed_family || rfid_eeprom_fits_banner(banner);
}
