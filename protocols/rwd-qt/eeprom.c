/* The RWD QT's EEPROM: what was last written to it, and the writes that make each change. */
#include "protocols/rwd-qt/eeprom.h"

#include "common/error.h"
#include "common/hex.h"

/* Byte 2 is the reader's own checksum, and no plan touches it. */
enum {
    RF_LOCK = 1,
    ENCRYPTION = 3,
    ENCRYPTION_SEED = 4,
    HITAG2_PASSWORD = 8,
    HITAG2_TAG_PASSWORD = 13,
    READ_ONLY_TYPE = 16,
    ALLOW_LIST = 20,
};

enum {
    RF_ON = 0x55,
    RF_OFF = 0x00,
    TYPE_MCRF200 = 0x00,
    TYPE_EM4100 = 0x01,
    BLANK = 0xFF
};

#define ENTRY_SIZE 4
/* The manual gives the mark of an empty list as three blank bytes, and as four. */
#define EMPTY_MARK_SIZE 3
/* Bytes 20 to 255 hold 59 entries, not the manual's 60, and one is the terminator. */
#define MAX_ENTRIES 58

/* By the high nibble of the byte. */
static const guint polling_delays_ms[] = {0, 8, 16, 32, 65, 132, 262, 524, 1000, 2000, 4000, 8000};

static const guint8 terminator[ENTRY_SIZE] = {BLANK, BLANK, BLANK, BLANK};

static void plan(GArray *writes, guint address, const guint8 *values, guint count)
{
    for (guint i = 0; i < count; i++) {
        RfidEepromWrite write = {address + i, values[i]};

        g_array_append_val(writes, write);
    }
}

static gboolean plan_polling_delay(GArray *writes, guint ms, GError **error)
{
    for (guint step = 0; step < G_N_ELEMENTS(polling_delays_ms); step++) {
        if (polling_delays_ms[step] == ms) {
            plan(writes, RFID_EEPROM_POLLING_DELAY, (guint8[]){step << 4}, 1);
            return TRUE;
        }
    }
    return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                     "The reader has no polling delay of %u ms. Use 0, 8, 16, 32, 65, 132, 262, "
                     "524, 1000, 2000, 4000 or 8000.",
                     ms);
}

gboolean rfid_eeprom_plan_setting(GArray *writes, const char *key, GVariant *value, GError **error)
{
    static const struct {
        const char *key;
        guint address, size;
    } secrets[] = {
        {"encryption-seed", ENCRYPTION_SEED, 4},
        {"hitag2-password", HITAG2_PASSWORD, 4},
        {"hitag2-tag-password", HITAG2_TAG_PASSWORD, 3},
    };

    if (g_str_equal(key, "polling-delay-ms"))
        return plan_polling_delay(writes, g_variant_get_uint32(value), error);
    if (g_str_equal(key, "rf"))
        plan(writes, RF_LOCK, (guint8[]){g_variant_get_boolean(value) ? RF_ON : RF_OFF}, 1);
    if (g_str_equal(key, "encryption"))
        plan(writes, ENCRYPTION, (guint8[]){g_variant_get_boolean(value)}, 1);

    for (guint i = 0; i < G_N_ELEMENTS(secrets); i++) {
        guint8 bytes[4];

        if (!g_str_equal(key, secrets[i].key))
            continue;
        if (!rfid_hex_parse(g_variant_get_string(value, NULL), bytes, secrets[i].size))
            return rfid_fail(error, RFID_ERROR_INVALID_ARGS, "%s must be %u hex digits.", key,
                             2 * secrets[i].size);
        plan(writes, secrets[i].address, bytes, secrets[i].size);
    }
    return TRUE;
}

static gboolean looks_blank(const guint8 *entry)
{
    return memcmp(entry, terminator, EMPTY_MARK_SIZE) == 0;
}

static gboolean parse_entry(const char *text, guint8 *entry, GError **error)
{
    guint8 id[RFID_MAX_ID_SIZE];
    gsize size = strlen(text) / 2;

    if ((size != RFID_UID_SIZE && size != rfid_tag_type_id_size(RFID_TAG_EM4100) &&
         size != rfid_tag_type_id_size(RFID_TAG_MCRF200)) ||
        !rfid_hex_parse(text, id, size))
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "\"%s\" is not a tag ID. Give 8 hex digits for a Hitag, 10 for an EM4100 "
                         "or 32 for an MCRF200.",
                         text);

    /* The reader ignores the first byte of a read-only tag. */
    memcpy(entry, size == RFID_UID_SIZE ? id : id + 1, ENTRY_SIZE);
    if (memcmp(entry, terminator, ENTRY_SIZE) == 0)
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "%s cannot be listed, as FFFFFFFF ends the list. Leave it out.", text);
    return TRUE;
}

/* Without repeats, and with the entries that might pass for the list's end last. */
static gboolean parse_entries(const char *const *ids, GByteArray *entries, GError **error)
{
    for (; *ids; ids++) {
        guint8 entry[ENTRY_SIZE];
        gboolean repeated = FALSE;
        guint at = 0;

        if (!parse_entry(*ids, entry, error))
            return FALSE;
        for (guint i = 0; i < entries->len; i += ENTRY_SIZE) {
            repeated |= memcmp(entries->data + i, entry, ENTRY_SIZE) == 0;
            if (looks_blank(entry) || !looks_blank(entries->data + i))
                at = i + ENTRY_SIZE;
        }
        if (repeated)
            continue;
        if (entries->len == MAX_ENTRIES * ENTRY_SIZE)
            return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                             "The reader's allow list holds %d IDs at most. Shorten the list.",
                             MAX_ENTRIES);
        g_byte_array_append(entries, entry, ENTRY_SIZE);
        memmove(entries->data + at + ENTRY_SIZE, entries->data + at,
                entries->len - ENTRY_SIZE - at);
        memcpy(entries->data + at, entry, ENTRY_SIZE);
    }
    return TRUE;
}

gboolean rfid_eeprom_plan_allow_list(GArray *writes, const char *const *ids, GError **error)
{
    g_autoptr(GByteArray) entries = g_byte_array_new();
    guint anchor = 0;

    if (!parse_entries(ids, entries, error))
        return FALSE;
    if (!entries->len) {
        plan(writes, ALLOW_LIST, terminator, ENTRY_SIZE);
        return TRUE;
    }
    if (looks_blank(entries->data))
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "A list that begins with FFFFFF lets every tag in. Add an ID that does "
                         "not begin with FFFFFF.");

    /*
     * What is in the reader is not known. One byte of the first entry that is not blank keeps
     * the list closed whatever the others hold. The rest goes in from the end, so that the old
     * terminator is overwritten only when no stale entry is left behind it.
     */
    while (entries->data[anchor] == BLANK)
        anchor++;
    plan(writes, ALLOW_LIST + anchor, entries->data + anchor, 1);
    plan(writes, ALLOW_LIST + entries->len, terminator, ENTRY_SIZE);
    for (guint at = entries->len; at-- > 0;)
        if (at != anchor)
            plan(writes, ALLOW_LIST + at, entries->data + at, 1);
    return TRUE;
}

void rfid_eeprom_plan_types(GArray *writes, const RfidEeprom *eeprom, RfidTagTypes types,
                            gboolean retry)
{
    guint8 value = types == RFID_TAG_EM4100 ? TYPE_EM4100 : TYPE_MCRF200;
    RfidByteState enough = retry ? RFID_BYTE_WRITTEN : RFID_BYTE_TRIED;

    if (types != RFID_TAG_EM4100 && types != RFID_TAG_MCRF200)
        return;
    if (eeprom->state[READ_ONLY_TYPE] < enough || eeprom->value[READ_ONLY_TYPE] != value)
        plan(writes, READ_ONLY_TYPE, &value, 1);
}

void rfid_eeprom_note(RfidEeprom *eeprom, const RfidEepromWrite *write, RfidByteState state)
{
    eeprom->value[write->address] = write->value;
    eeprom->state[write->address] = state;
}

void rfid_eeprom_note_factory_reset(RfidEeprom *eeprom, RfidByteState state)
{
    static const RfidEepromWrite defaults[] = {
        {RFID_EEPROM_POLLING_DELAY, 0x60}, {RF_LOCK, RF_ON},        {ENCRYPTION, FALSE},
        {READ_ONLY_TYPE, TYPE_EM4100},     {ALLOW_LIST, BLANK},     {ALLOW_LIST + 1, BLANK},
        {ALLOW_LIST + 2, BLANK},           {ALLOW_LIST + 3, BLANK},
    };

    *eeprom = (RfidEeprom){0};
    for (guint i = 0; i < G_N_ELEMENTS(defaults); i++)
        rfid_eeprom_note(eeprom, &defaults[i], state);
}

gboolean rfid_eeprom_fits_banner(const char *banner)
{
    return strstr(banner, "SEC_COM") || strstr(banner, "MTRW_LP");
}

static gboolean is_written(const RfidEeprom *eeprom, guint address)
{
    return eeprom->state[address] == RFID_BYTE_WRITTEN;
}

RfidTagTypes rfid_eeprom_read_only_types(const RfidEeprom *eeprom)
{
    if (!is_written(eeprom, READ_ONLY_TYPE))
        return RFID_TAG_EM4100 | RFID_TAG_MCRF200;
    return eeprom->value[READ_ONLY_TYPE] == TYPE_MCRF200 ? RFID_TAG_MCRF200 : RFID_TAG_EM4100;
}

guint rfid_eeprom_decode_polling_delay(guint8 value)
{
    return polling_delays_ms[MIN((gsize)value >> 4, G_N_ELEMENTS(polling_delays_ms) - 1)];
}

guint rfid_eeprom_polling_delay_ms(const RfidEeprom *eeprom)
{
    if (eeprom->state[RFID_EEPROM_POLLING_DELAY] == RFID_BYTE_UNKNOWN)
        return 0;
    return rfid_eeprom_decode_polling_delay(eeprom->value[RFID_EEPROM_POLLING_DELAY]);
}

GVariant *rfid_eeprom_settings(const RfidEeprom *eeprom)
{
    g_auto(GVariantDict) settings = G_VARIANT_DICT_INIT(NULL);

    if (is_written(eeprom, RFID_EEPROM_POLLING_DELAY))
        g_variant_dict_insert(&settings, "polling-delay-ms", "u",
                              rfid_eeprom_polling_delay_ms(eeprom));
    if (is_written(eeprom, RF_LOCK))
        g_variant_dict_insert(&settings, "rf", "b", eeprom->value[RF_LOCK] == RF_ON);
    if (is_written(eeprom, ENCRYPTION))
        g_variant_dict_insert(&settings, "encryption", "b", eeprom->value[ENCRYPTION] != 0);
    return g_variant_dict_end(&settings);
}

static const char *read_allow_list(const RfidEeprom *eeprom, GStrvBuilder *ids)
{
    if (eeprom->state[ALLOW_LIST] == RFID_BYTE_UNKNOWN)
        return "unknown";
    for (guint at = ALLOW_LIST; at < RFID_EEPROM_SIZE; at += ENTRY_SIZE) {
        for (guint i = 0; i < ENTRY_SIZE; i++)
            if (!is_written(eeprom, at + i))
                return "interrupted";
        if (memcmp(eeprom->value + at, terminator, ENTRY_SIZE) == 0)
            return at == ALLOW_LIST ? "empty" : "set";

        g_autofree char *id = rfid_hex_format(eeprom->value + at, ENTRY_SIZE);
        g_strv_builder_add(ids, id);
    }
    return "interrupted";
}

const char *rfid_eeprom_allow_list(const RfidEeprom *eeprom, GStrv *ids)
{
    g_autoptr(GStrvBuilder) found = g_strv_builder_new();
    const char *state = read_allow_list(eeprom, found);

    *ids = g_str_equal(state, "set") ? g_strv_builder_end(found) : g_new0(char *, 1);
    return state;
}
