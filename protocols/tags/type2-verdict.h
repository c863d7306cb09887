/* What a write to a Type 2 tag's locks, one-time page or configuration would do. */
#pragma once

#include "protocols/tags/chip.h"

/* For the members of RfidChip with these names. */
void rfid_type2_keep_fixed_bits(const RfidImage *image, guint page, guint8 *data);
gboolean rfid_type2_judge(const RfidImage *image, guint page, const guint8 *data,
                          RfidVerdict *verdict, GError **error);

/* The pages that the configuration in the image puts behind the password. */
RfidPages rfid_type2_protected_pages(const RfidImage *image);
/* The pages whose lock bits can no longer be set. */
RfidPages rfid_type2_frozen_locks(const RfidImage *image);
/* Whether reads show the UID or a counter in place of user data. */
gboolean rfid_type2_has_mirror(const RfidImage *image);
