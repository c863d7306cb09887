/* A door's contact, and the alarms for a door that is forced or held open. */
#pragma once

#include "door-config.h"
#include "service/databases.h"

/* What the gate allows at the moment. */
typedef enum {
    MAY_NOT_OPEN,
    MAY_OPEN,
    MAY_STAY_OPEN,
} OpenPermission;

/* `passed` means that the door has closed, and had opened after the last contact_permit(). */
typedef void (*ContactChanged)(gboolean passed, gpointer data);

typedef struct Contact Contact;

Contact *contact_new(const DoorConfig *door, Databases *databases, ContactChanged changed,
                     gpointer data);
void contact_free(Contact *contact);

void contact_permit(Contact *contact, OpenPermission permission);

/* Tries again to take a line that has failed. */
void contact_review(Contact *contact);

/* The words of the properties Contact and Alarm. */
const char *contact_state(const Contact *contact);
const char *contact_alarm(const Contact *contact);
