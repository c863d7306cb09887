/* Faults on request. Each is off, on, or due for a number of occasions. */
#pragma once

#include <glib.h>

typedef enum {
    FAULT_SILENCE,
    FAULT_NO_CTS,
    FAULT_ANTENNA,
    FAULT_NOISE,
    FAULT_LATE,
    FAULT_DROP,
    FAULT_IGNORE,
    FAULT_DAMAGE,
    FAULT_BAD_CHECKSUM,
    FAULT_MISS,
    FAULT_LOST_WRITE,
    FAULT_TORN_WRITE,
    FAULT_GARBLED_WRITE,
    FAULT_WEAK_PAGE,
    FAULT_FLIP,
    FAULT_EEPROM_ERROR,
    FAULT_RS232_ERROR,
    N_FAULTS
} FaultId;

enum {
    FAULT_FOREVER = -1,
    DAMAGE_MIDDLE = G_MININT,
};

typedef struct {
    int left[N_FAULTS];
    int amount[N_FAULTS]; /* What it means depends on the fault */
} Faults;

gboolean fault_active(const Faults *faults, FaultId id);
/* Whether the fault strikes on this occasion, which is then used up. */
gboolean fault_strikes(Faults *faults, FaultId id);
/* Alters one byte. A negative offset counts from the end. */
void fault_damage(GByteArray *bytes, int offset);
