/* Writes: getting the user's consent to a dangerous one, and telling how far one got. */
#pragma once

#include "bus/operation.h"
#include "format/pages.h"

/* Of the pages that were to be written. */
typedef struct {
    RfidPages written, unwritten, unknown;
} Outcome;

/* One call, with these two options. */
GVariant *change_send(Operation *operation, const char *method, GVariant *arguments, gboolean force,
                      gboolean dry_run, GError **error);

/*
 * Sends the call without force. Where that is Dangerous, shows the daemon's explanation, gets
 * consent from --force or the user, and sends it again. *forced, unless NULL, tells which it was.
 */
GVariant *change_send_carefully(Operation *operation, const char *method, GVariant *arguments,
                                gboolean dry_run, gboolean *forced, GError **error);

/*
 * A whole change of a tag's memory, with its report. Follows --dry-run and --json. The effect is
 * what the pages are written for, such as "set its password", or NULL.
 */
gboolean change_tag(Operation *operation, const char *method, GVariant *arguments,
                    const char *effect, GError **error);

/* As change_tag(), for Lock and Unlock with a range as it was typed. Follows --hide. */
gboolean change_lock(const char *method, const char *range, GError **error);

/* A whole change of an RWD QT. `done` is the report. Follows --dry-run. */
gboolean change_reader(Operation *operation, const char *method, GVariant *arguments,
                       const char *done, GError **error);

/* What the last call, which has failed, did to the pages it was for. */
Outcome change_outcome(const Operation *operation, RfidPages planned, const GError *failure);

/* Lists the pages, and takes the daemon's own list, which is of one call, out of the failure. */
void change_report_failure(const Operation *operation, Outcome outcome, GError *failure);

void change_note_unverified(RfidPages unverified);
void change_note_warning(GVariant *result);
