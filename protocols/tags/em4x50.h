/* What others need to know of an EM4x50's words. */
#pragma once

#include <glib.h>

#define RFID_EM4X50_CONTROL_WORD 2
#define RFID_EM4X50_SERIAL_WORD 32

/* Turns the password check for writes on or off in a copy of the control word. */
void rfid_em4x50_require_password(guint8 *control, gboolean required);
