/*
 * Notices that a reader keeps sending bytes that give no tag, and says why. It does no I/O: the
 * host shows it the bytes in both directions, and tells it of each tag.
 */
#pragma once

#include "protocols/diagnosis/burst.h"

typedef struct RfidDiagnosis RfidDiagnosis;

RfidDiagnosis *rfid_diagnosis_new(void);
void rfid_diagnosis_free(RfidDiagnosis *diagnosis);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RfidDiagnosis, rfid_diagnosis_free)

/* Some adapters echo what we send, and that is not the reader. */
void rfid_diagnosis_sent(RfidDiagnosis *diagnosis, const guint8 *bytes, gsize len);
/* Call this before the driver is fed. */
void rfid_diagnosis_feed(RfidDiagnosis *diagnosis, gint64 now, const guint8 *bytes, gsize len);
/* The driver has read an ID. If it needs a repeat to count, a lone one is no good frame. */
void rfid_diagnosis_saw_tag(RfidDiagnosis *diagnosis, gint64 now, gboolean needs_repeat);
/* The reader and the driver understand each other. This ends the finding. */
void rfid_diagnosis_understood(RfidDiagnosis *diagnosis);

gint64 rfid_diagnosis_deadline(const RfidDiagnosis *diagnosis);
/*
 * Examines the last burst once it is over. Call it after the driver's tick. Returns the burst if
 * it has just confirmed the finding, and otherwise NULL; the next feed changes the burst.
 */
const RfidBurst *rfid_diagnosis_tick(RfidDiagnosis *diagnosis, gint64 now,
                                     const RfidDriverClass *in_use, guint baud);
/* NULL while there is none. */
const RfidFinding *rfid_diagnosis_finding(const RfidDiagnosis *diagnosis);
