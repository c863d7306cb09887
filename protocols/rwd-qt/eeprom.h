/* The RWD QT's EEPROM: what was last written to it, and the writes that make each change. */
#pragma once

#include "protocols/tags/tag.h"

#define RFID_EEPROM_SIZE 256
#define RFID_EEPROM_POLLING_DELAY 0

typedef enum {
    RFID_BYTE_UNKNOWN,
    RFID_BYTE_TRIED, /* Sent or about to be, and not acknowledged */
    RFID_BYTE_WRITTEN,
} RfidByteState;

/* The EEPROM cannot be read back. */
typedef struct {
    guint8 value[RFID_EEPROM_SIZE];
    guint8 state[RFID_EEPROM_SIZE]; /* RfidByteState */
} RfidEeprom;

typedef struct {
    guint8 address, value;
} RfidEepromWrite;

/* Each of these appends to writes, an array of RfidEepromWrite in the order of writing. */

/* Takes one setting of RwdQt1.Configure. */
gboolean rfid_eeprom_plan_setting(GArray *writes, const char *key, GVariant *value, GError **error);
/* No prefix of the writes opens a list that was closed, and the first closes one that was open. */
gboolean rfid_eeprom_plan_allow_list(GArray *writes, const char *const *ids, GError **error);
/* Chooses between EM4100 and MCRF200, where types is one of the two and that is not done yet. */
void rfid_eeprom_plan_types(GArray *writes, const RfidEeprom *eeprom, RfidTagTypes types,
                            gboolean retry);

void rfid_eeprom_note(RfidEeprom *eeprom, const RfidEepromWrite *write, RfidByteState state);
void rfid_eeprom_note_factory_reset(RfidEeprom *eeprom, RfidByteState state);

/* Whether the banner is that of a reader with this EEPROM map. */
gboolean rfid_eeprom_fits_banner(const char *banner);
/* Which of EM4100 and MCRF200 the reader may be set to. */
RfidTagTypes rfid_eeprom_read_only_types(const RfidEeprom *eeprom);
/* The last polling delay that was sent, or 0. */
guint rfid_eeprom_polling_delay_ms(const RfidEeprom *eeprom);
guint rfid_eeprom_decode_polling_delay(guint8 value);
/* The known settings that are no secret, as a floating "a{sv}". */
GVariant *rfid_eeprom_settings(const RfidEeprom *eeprom);
/* Returns the word for RwdQt1.AllowListState. */
const char *rfid_eeprom_allow_list(const RfidEeprom *eeprom, GStrv *ids);
