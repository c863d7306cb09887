/* The RWD QT's EEPROM, and what its bytes mean. */
#include "rwd-qt/eeprom.h"

#include "text.h"

enum {
    RF_ON = 0x55,
    DELAY_262_MS = 0x60,
    OPTION_MCRF200 = 0x00,
    OPTION_EM4100 = 0x01,
    TYPE_BITS = 0x03,
    TYPE_HITAG2 = 0x01,
    TYPE_HITAG1_S = 0x02,
    TYPE_READ_ONLY = 0x03,
    ERASED = 0xFF,
    ENTRY_BYTES = 4,
    FIRST_ENCRYPTED_PAGE = 4,
};

static const guint8 terminator[ENTRY_BYTES] = {ERASED, ERASED, ERASED, ERASED};

void rwd_eeprom_manufacture(RwdEeprom *eeprom)
{
    static const guint8 parameters[EEPROM_ALLOW_LIST] = {
        [EEPROM_POLLING_DELAY] = DELAY_262_MS,
        [EEPROM_RF] = RF_ON,
        [EEPROM_READER_PASSWORD] = 'M',
        'I',
        'K',
        'R',
        [EEPROM_TAG_PASSWORD] = 0xAA,
        'H',
        'T',
        [EEPROM_EM_OPTION] = OPTION_EM4100,
        [EEPROM_READER_TYPE] = TYPE_HITAG1_S,
    };

    memset(eeprom->stored, ERASED, EEPROM_BYTES);
    memcpy(eeprom->stored, parameters, sizeof parameters);
}

void rwd_eeprom_load(RwdEeprom *eeprom)
{
    memcpy(eeprom->active, eeprom->stored, EEPROM_BYTES);
}

static gboolean open_to_all(const guint8 *bytes, const Settings *settings)
{
    return memcmp(bytes + EEPROM_ALLOW_LIST, terminator, settings->number[SET_EMPTY_MARK]) == 0;
}

void rwd_eeprom_program(RwdEeprom *eeprom, const Settings *settings, guint8 address, guint8 value)
{
    gboolean was_open = open_to_all(eeprom->stored, settings);

    eeprom->stored[address] = value;
    eeprom->writes++;
    if (!was_open && open_to_all(eeprom->stored, settings))
        eeprom->opened_to_all++;
    if (setting_is(settings, SET_EEPROM_CONFIG, "at-once") ||
        (address == EEPROM_READER_TYPE && setting_is(settings, SET_EEPROM_CONFIG, "power-up")))
        eeprom->active[address] = value;
}

void rwd_eeprom_factory_reset(RwdEeprom *eeprom, const Settings *settings)
{
    if (!open_to_all(eeprom->stored, settings))
        eeprom->opened_to_all++;
    eeprom->writes++;
    rwd_eeprom_manufacture(eeprom);
}

RwdMode rwd_eeprom_mode(const RwdEeprom *eeprom)
{
    switch (eeprom->active[EEPROM_READER_TYPE] & TYPE_BITS) {
    case TYPE_HITAG2:
        return MODE_HITAG2;
    case TYPE_READ_ONLY:
        return MODE_READ_ONLY;
    default:
        return MODE_HITAG1_S;
    }
}

guint rwd_eeprom_tag_types(const RwdEeprom *eeprom)
{
    if (eeprom->active[EEPROM_RF] != RF_ON)
        return 0;
    if (rwd_eeprom_mode(eeprom) == MODE_HITAG2)
        return TYPE_BIT(TAG_HITAG2);
    if (rwd_eeprom_mode(eeprom) == MODE_HITAG1_S)
        return TYPE_BIT(TAG_HITAG1) | TYPE_BIT(TAG_HITAG_S);
    return TYPE_BIT(eeprom->active[EEPROM_EM_OPTION] == OPTION_MCRF200 ? TAG_MCRF200 : TAG_EM4100);
}

gint64 rwd_eeprom_polling_delay(const RwdEeprom *eeprom)
{
    static const gint64 ms[] = {0, 8, 16, 32, 65, 132, 262, 524, 1000, 2000, 4000, 8000};
    gsize step = eeprom->active[EEPROM_POLLING_DELAY] >> 4;

    return ms[MIN(step, G_N_ELEMENTS(ms) - 1)] * G_TIME_SPAN_MILLISECOND;
}

/* NULL at the end of the list. */
static const guint8 *entry(const guint8 *bytes, gsize index)
{
    gsize address = EEPROM_ALLOW_LIST + index * ENTRY_BYTES;

    if (address + ENTRY_BYTES > EEPROM_BYTES ||
        memcmp(bytes + address, terminator, ENTRY_BYTES) == 0)
        return NULL;
    return bytes + address;
}

gboolean rwd_eeprom_allows(const RwdEeprom *eeprom, const Settings *settings, const Tag *tag)
{
    /* Of a read-only tag's ID it compares bytes 1 to 4. */
    const guint8 *code = tag->id_length > ENTRY_BYTES ? tag->id + 1 : tag->id;
    const guint8 *listed = NULL;

    for (gsize i = 0; (listed = entry(eeprom->active, i)); i++) {
        if (memcmp(listed, code, ENTRY_BYTES) == 0)
            return TRUE;
    }
    return open_to_all(eeprom->active, settings);
}

/* The real cipher is not published. Like it, this one depends on the seed and on the tag. */
void rwd_eeprom_crypt(const RwdEeprom *eeprom, const Tag *tag, guint page, guint8 *data)
{
    if (eeprom->active[EEPROM_ENCRYPTION] == 0 || rwd_eeprom_mode(eeprom) != MODE_HITAG1_S ||
        page < FIRST_ENCRYPTED_PAGE)
        return;

    g_autoptr(GChecksum) hash = g_checksum_new(G_CHECKSUM_SHA256);
    guint8 address = page;
    guint8 key[32];
    gsize key_length = sizeof key;

    g_checksum_update(hash, eeprom->active + EEPROM_SEED, PAGE_BYTES);
    g_checksum_update(hash, tag->id, PAGE_BYTES);
    g_checksum_update(hash, &address, 1);
    g_checksum_get_digest(hash, key, &key_length);
    for (guint i = 0; i < PAGE_BYTES; i++)
        data[i] ^= key[i];
}

void rwd_eeprom_describe(const RwdEeprom *eeprom, const Settings *settings, GString *json)
{
    gboolean open = open_to_all(eeprom->stored, settings);
    const guint8 *listed = NULL;

    json_add(json, "\"eeprom_writes\": %u", eeprom->writes);
    json_add(json, "\"mode\": \"%c\"", rwd_eeprom_mode(eeprom));
    json_add_bool(json, "field", eeprom->active[EEPROM_RF] == RF_ON);
    json_add_bool(json, "open_to_all", open);
    json_add(json, "\"opened_to_all\": %u", eeprom->opened_to_all);
    json_add(json, "\"allow_list\": [");
    for (gsize i = 0; !open && (listed = entry(eeprom->stored, i)); i++)
        json_add(json, "\"%02X%02X%02X%02X\"", listed[0], listed[1], listed[2], listed[3]);
    g_string_append_c(json, ']');
}
