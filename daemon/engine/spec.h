/* How one reader is to be run, whoever named it. */
#pragma once

#include "daemon/state/name.h"
#include "protocols/driver.h"

typedef struct {
    char *name;
    char *device;
    const RfidDriverClass *klass;
    RfidTagTypes types; /* 0: the driver's default */
    guint station;
    guint confirm;    /* 0: the driver's default */
    guint removal_ms; /* 0: the driver's default */
    guint baud;       /* 0: the driver's default */
    RfidSwitches switched_off;

    /* Who named it, for messages. See RfidNaming. */
    const char *source;
    char *file;
} RfidSpec;

/* With the defaults. name may be NULL, to be chosen later. */
RfidSpec *rfid_spec_new(const char *name, const char *device, const RfidDriverClass *klass);
RfidSpec *rfid_spec_copy(const RfidSpec *spec);
gboolean rfid_spec_equal(const RfidSpec *a, const RfidSpec *b);
/* Whether the two are different stations that can be on one line. */
gboolean rfid_spec_can_share(const RfidSpec *a, const RfidSpec *b);
/* Fails unless the driver can be used at this baud rate. */
gboolean rfid_spec_check_baud(const RfidDriverClass *klass, guint baud, GError **error);
/* Every setting, on one line. */
char *rfid_spec_describe(const RfidSpec *spec);
void rfid_spec_free(RfidSpec *spec);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RfidSpec, rfid_spec_free)
