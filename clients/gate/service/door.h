/* A door while the gate runs: its GPIO line, and its pause after unknown badges. */
#pragma once

#include "config.h"

typedef struct Door Door;

/* Takes the line, inactive. The configuration must outlive the door. */
Door *door_new(const DoorConfig *config);

/* Leaves the line inactive. */
void door_free(Door *door);

const DoorConfig *door_config(const Door *door);

/* Holds the line active for OpenSeconds from now. TRUE too where the door has none. */
gboolean door_pulse(Door *door, GError **error);
gboolean door_is_pulsing(const Door *door);

/* Tries again for a line that could not be taken. */
void door_review(Door *door);

void door_count_unknown(Door *door);
gboolean door_is_pausing(const Door *door);
