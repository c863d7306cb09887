/* AddReader and RemoveReader. They run one at a time, and are undone if they cannot be stored. */
#pragma once

#include "daemon/registry/inventory.h"

typedef struct {
    /* For the owner to set. */
    const RfidInventory *inventory;
    void (*changed)(gpointer data); /* The profiles have changed, so the readers must follow */
    gpointer data;

    GQueue changes; /* The first is under way */
} RfidAdoptions;

/* Each takes the call. */
void rfid_adoptions_add(RfidAdoptions *adoptions, RfidCall *call);
void rfid_adoptions_remove(RfidAdoptions *adoptions, RfidCall *call);
/* Answers the change that waited for the readers to settle, and begins the next. */
void rfid_adoptions_continue(RfidAdoptions *adoptions);
gboolean rfid_adoptions_are_idle(const RfidAdoptions *adoptions);
