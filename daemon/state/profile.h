/* A profile: what is remembered of one reader across replugs and restarts. */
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
    guint baud;                     /* Given to AddReader, or 0 */
    const RfidDriverClass *found;   /* The read-only driver that auto last found, or NULL */
    gboolean disabled;
    RfidTagTypes types; /* From SetTagTypes, or 0 */
    RfidNotes notes;

    /* Not stored. */
    gboolean types_override_config;
    gboolean was_moved; /* The registry changed its name or place, and has yet to save that */
} RfidProfile;

/* What adopting a reader sets, and forgetting it clears. */
typedef struct {
    char *name;
    const RfidDriverClass *adopted;
    gboolean disabled;
    RfidTagTypes types;
    guint baud;
    const RfidDriverClass *found;
} RfidChoices;

RfidProfile *rfid_profile_new(const char *device, guint station);
void rfid_profile_free(RfidProfile *profile);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RfidProfile, rfid_profile_free)

/* Takes the new name, and hands the old one back. */
RfidChoices rfid_profile_swap_choices(RfidProfile *profile, RfidChoices choices);
/* An adopted one before any other; NULL where there is none. */
RfidProfile *rfid_profile_find_name(GPtrArray *profiles, const char *name);

/* Whether it holds anything that could not be made again from the configuration. */
gboolean rfid_profile_is_worth_keeping(const RfidProfile *profile);
void rfid_profile_save(const RfidProfile *profile, GKeyFile *file, const char *group);
RfidProfile *rfid_profile_load(GKeyFile *file, const char *group, GError **error);
