/* What others need to know of an EM4x50's words. */
#pragma once

#include <glib.h>

#define RFID_EM4X50_CONTROL_WORD 2
#define RFID_EM4X50_SERIAL_WORD 32
