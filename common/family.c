/* The families of tags whose IDs have the same size and are written in the same ways. */
#include "common/family.h"

#define TYPES(...) ((const char *const[]){__VA_ARGS__, NULL})

const RfidFamily rfid_family_em4100 = {5, "EM4100", TYPES("em4100")};
const RfidFamily rfid_family_serial = {4, "Hitag or EM4x50",
                                       TYPES("hitag1", "hitag2", "hitag-s", "em4x50")};
const RfidFamily rfid_family_mcrf200 = {16, "MCRF200", TYPES("mcrf200")};
const RfidFamily rfid_family_fdx_b = {6, "FDX-B", TYPES("fdx-b")};

/*
 * The gate tells its stored badges' families by their size alone. A new family with one of these
 * sizes needs a mark in the gate's keys, or the existing badges would start to match its tags.
 */
static const RfidFamily *const families[] = {&rfid_family_em4100, &rfid_family_serial,
                                             &rfid_family_mcrf200, &rfid_family_fdx_b};

const RfidFamily *rfid_family_of_type(const char *type)
{
    for (guint i = 0; i < G_N_ELEMENTS(families); i++)
        if (g_strv_contains(families[i]->types, type))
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
