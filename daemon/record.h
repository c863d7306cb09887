/* What is remembered of one reader across replugs and restarts, and its stored form. */
#pragma once

#include "protocols/driver.h"

typedef struct {
    char *name;
    char *device; /* Its path; for a USB reader, where it last was */
    guint station;

    /* A USB reader is known by these, and any other by its path. */
    char *usb_model;  /* Vendor, product and interface */
    char *usb_serial; /* NULL where the adapter has none */
    char *usb_path;   /* Counts only where the serial number is missing or shared */
    gboolean usb_serial_is_shared;

    const RfidDriverClass *adopted; /* The driver given to AddReader, or NULL */
    gboolean disabled;
    RfidTagTypes types; /* From SetTagTypes, or 0 */
    RfidNotes notes;

    gboolean types_override_config; /* Not stored */
} RfidRecord;

/* What adopting a reader sets, and forgetting it clears. */
typedef struct {
    char *name;
    const RfidDriverClass *adopted;
    gboolean disabled;
    RfidTagTypes types;
} RfidChoices;

RfidRecord *rfid_record_new(const char *device, guint station);
void rfid_record_free(RfidRecord *record);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RfidRecord, rfid_record_free)

/* Takes the new name, and hands the old one back. */
RfidChoices rfid_record_swap_choices(RfidRecord *record, RfidChoices choices);
/* An adopted one before any other; NULL where there is none. */
RfidRecord *rfid_record_find_name(GPtrArray *records, const char *name);

/* Whether it holds anything that could not be made again from the configuration. */
gboolean rfid_record_is_worth_keeping(const RfidRecord *record);
void rfid_record_save(const RfidRecord *record, GKeyFile *file, const char *group);
RfidRecord *rfid_record_load(GKeyFile *file, const char *group, GError **error);
