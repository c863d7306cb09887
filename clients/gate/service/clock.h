/* Whether anything has confirmed the time of day since the machine booted. */
#pragma once

#include "model/decision.h"

/*
 * TRUE once the clock has been synchronized, agrees with a hardware clock, or was accepted. The
 * caller has entered the state directory, where the answer is kept until the next boot.
 */
gboolean clock_is_confirmed(void);

/* Takes the clock for right until the next boot. */
gboolean clock_confirm(GError **error);

/* The clock's part in a decision: REASON_OK, or why a badge that depends on it is denied. */
Reason clock_judge(gboolean has_reached_audit, gboolean must_be_confirmed);
