/* One round of the OEM-LF1S's tag requests. */
#pragma once

#include "protocols/lf1s/link.h"

void lf1s_scan(Lf1s *self);
/* Reads page 0 of the selected Hitag. */
void lf1s_read_uid(Lf1s *self, RfidTagType type, Lf1sThen then);
/* then gets the configuration page. */
void lf1s_select(Lf1s *self, const RfidTag *tag, Lf1sThen then);
/* Turns the field off for a moment, so that every tag starts again. */
void lf1s_break_field(Lf1s *self, Lf1sThen then);
