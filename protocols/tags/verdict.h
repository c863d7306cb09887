/* Sentences about pages, for descriptions and for verdicts on writes. */
#pragma once

#include "protocols/tags/chip.h"

/* Adds "<label>: <pages>." to the sentences, unless the set is empty. */
void rfid_describe_pages(GPtrArray *sentences, const char *label, RfidPages pages);
void rfid_verdict_say(RfidVerdict *verdict, const char *format, ...) G_GNUC_PRINTF(2, 3);
/* Says "It <verb> <pages>.", unless the set is empty. */
void rfid_verdict_say_pages(RfidVerdict *verdict, const char *verb, RfidPages pages);
