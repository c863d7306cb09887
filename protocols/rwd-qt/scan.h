/* One poll of an RWD QT. */
#pragma once

#include "protocols/rwd-qt/link.h"

void rwd_scan(Rwd *self);
void rwd_read_page(Rwd *self, guint page, RwdThen then);
