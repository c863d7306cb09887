/* One round of the OEM-LF1S's tag requests. */
#pragma once

#include "protocols/lf1s/link.h"

void lf1s_scan(Lf1s *self);
/* Reads page 0 of the selected Hitag. */
void lf1s_read_uid(Lf1s *self, RfidTagType type, Lf1sThen then);
