/* Locks of the chips that have one configuration bit to a group of pages. */
#pragma once

#include "protocols/tags/image.h"
#include "protocols/tags/verdict.h"

/* Sets or clears the bits for a range, which must be whole groups. */
gboolean rfid_lock_bits_change(const RfidImage *image, const RfidLockChange *change, guint8 *config,
                               GError **error);

/* Says which groups a new configuration locks and unlocks; refuses to undo a permanent lock. */
gboolean rfid_lock_bits_judge(const RfidImage *image, const guint8 *config, RfidVerdict *verdict,
                              GError **error);
