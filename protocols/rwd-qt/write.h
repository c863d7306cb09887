/* The RWD QT's commands that write to a tag, and what they become if a byte is damaged. */
#pragma once

#include "protocols/rwd-qt/link.h"

#define RWD_MAX_WRITE (2 + RWD_MAX_DATA)

/* A block command runs from its page to the end of the block. */
guint rwd_pages_to_end_of_block(guint page);
/* Returns the length. */
guint rwd_encode_write(const RfidRequest *request, guint8 command[RWD_MAX_WRITE]);
void rwd_find_strays(const RfidRequest *request, RfidStrays *strays);
