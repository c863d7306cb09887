/* The families of tags whose IDs have the same size and are written in the same ways. */
#include "common/family.h"

#define TYPES(...) ((const char *const[]){__VA_ARGS__, NULL})
#define NO_TYPES ((const char *const[]){NULL})
#define NFC_TYPES TYPES("ntag", "mifare-classic", "iso14443-4")

/* ISO 14443-3 reserves this first byte of a 4-byte UID for random numbers. */
#define RANDOM_UID 0x08

const RfidFamily rfid_family_em4100 = {5, "EM4100", TYPES("em4100")};
const RfidFamily rfid_family_serial = {4, "Hitag or EM4x50",
                                       TYPES("hitag1", "hitag2", "hitag-s", "em4x50")};
const RfidFamily rfid_family_mcrf200 = {16, "MCRF200", TYPES("mcrf200")};
const RfidFamily rfid_family_fdx_b = {6, "FDX-B", TYPES("fdx-b")};
const RfidFamily rfid_family_uid4 = {4, "13.56 MHz card", NFC_TYPES};
const RfidFamily rfid_family_uid7 = {7, "13.56 MHz card", NFC_TYPES};
const RfidFamily rfid_family_uid10 = {10, "13.56 MHz card", NFC_TYPES};
const RfidFamily rfid_family_any4 = {4, "Hitag, EM4x50 or 13.56 MHz card", NO_TYPES};
const RfidFamily rfid_family_first4 = {4, "13.56 MHz card, Hitag or EM4x50", NO_TYPES};

static const RfidFamily *const families[] = {
    &rfid_family_any4,  &rfid_family_em4100, &rfid_family_serial, &rfid_family_mcrf200,
    &rfid_family_fdx_b, &rfid_family_uid4,   &rfid_family_uid7,   &rfid_family_uid10};

const RfidFamily *rfid_family_of_tag(const char *type, gsize id_size)
{
    for (guint i = 0; i < G_N_ELEMENTS(families); i++)
        if (families[i]->id_size == id_size && g_strv_contains(families[i]->types, type))
            return families[i];
    return NULL;
}

const RfidFamily *rfid_family_of_size(gsize id_size)
{
    for (guint i = 0; i < G_N_ELEMENTS(families); i++)
        if (families[i]->id_size == id_size)
            return families[i];
    return NULL;
}

gboolean rfid_uid_is_random(const guint8 *uid, gsize size)
{
    return size == rfid_family_uid4.id_size && uid[0] == RANDOM_UID;
}
