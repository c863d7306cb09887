/* The RWD QT's EEPROM, and what its bytes mean. */
#pragma once

#include "reader.h"

enum {
    EEPROM_POLLING_DELAY = 0,
    EEPROM_RF = 1,
    EEPROM_ENCRYPTION = 3,
    EEPROM_SEED = 4,
    EEPROM_READER_PASSWORD = 8,
    EEPROM_TAG_PASSWORD = 13,
    EEPROM_EM_OPTION = 16,
    EEPROM_READER_TYPE = 17,
    EEPROM_ALLOW_LIST = 20,
};

/* The letter that begins the banner. */
typedef enum {
    MODE_HITAG2 = 'a',
    MODE_HITAG1_S = 'b',
    MODE_READ_ONLY = 'c',
} RwdMode;

typedef struct {
    guint8 stored[EEPROM_BYTES];
    guint8 active[EEPROM_BYTES]; /* what the firmware goes by */
    guint writes;
    guint opened_to_all; /* how often a write has emptied the allow list */
} RwdEeprom;

void rwd_eeprom_manufacture(RwdEeprom *eeprom);
void rwd_eeprom_load(RwdEeprom *eeprom);
void rwd_eeprom_program(RwdEeprom *eeprom, const Settings *settings, guint8 address, guint8 value);
void rwd_eeprom_factory_reset(RwdEeprom *eeprom, const Settings *settings);

RwdMode rwd_eeprom_mode(const RwdEeprom *eeprom);
/* The tags it can see, as TYPE_BIT()s: none while RF is off. */
guint rwd_eeprom_tag_types(const RwdEeprom *eeprom);
gint64 rwd_eeprom_polling_delay(const RwdEeprom *eeprom);
gboolean rwd_eeprom_allows(const RwdEeprom *eeprom, const Settings *settings, const Tag *tag);
/* Encrypts or decrypts a page, where encryption is on and covers it. */
void rwd_eeprom_crypt(const RwdEeprom *eeprom, const Tag *tag, guint page, guint8 *data);
void rwd_eeprom_describe(const RwdEeprom *eeprom, const Settings *settings, GString *json);
