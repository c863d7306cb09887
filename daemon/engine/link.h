/*
 * A reader's link. It owns the driver, identifies the reader, notices when the reader stops
 * answering, and decides when to try again. It does no I/O and reads no clock.
 */
#pragma once

#include "daemon/engine/line-state.h"
#include "daemon/engine/spec.h"
#include "daemon/state/profile.h"
#include "protocols/diagnosis/burst.h"

typedef struct RfidLink RfidLink;

typedef enum {
    RFID_LINK_CAME_UP,
    RFID_LINK_WENT_DOWN, /* rfid_link_fault() says why, unless auto is only probing again */
    RFID_LINK_RESULT,    /* Of the request that was submitted */
    RFID_LINK_SIGHTING,  /* The driver saw or missed a tag */
} RfidLinkEventKind;

typedef struct {
    RfidLinkEventKind kind;
    RfidEvent driver;         /* RESULT and SIGHTING */
    gboolean field_was_empty; /* CAME_UP: the reader was silent until its first frame */
} RfidLinkEvent;

/* The arguments must outlive the link. */
RfidLink *rfid_link_new(const RfidSpec *spec, RfidProfile *profile, const RfidLineState *line,
                        gint64 now);
void rfid_link_free(RfidLink *link);

gboolean rfid_link_is_up(const RfidLink *link);
/* Whether it has no driver and is not waiting for the port. */
gboolean rfid_link_is_closed(const RfidLink *link);
/* The class of the spec, or the one that auto has found. */
const RfidDriverClass *rfid_link_class(const RfidLink *link);
/* NULL while the link is down, except that auto keeps listening. */
RfidDriver *rfid_link_driver(const RfidLink *link);
/* A FaultCode and its message, or NULL. */
const char *rfid_link_fault(const RfidLink *link, const char **message);
/* What is wrong with the bytes that arrive, or NULL. */
const RfidFinding *rfid_link_finding(const RfidLink *link);
/* When the last request was submitted. */
gint64 rfid_link_asked_at(const RfidLink *link);
void rfid_link_set_types(RfidLink *link, RfidTagTypes types);

/* After each of the following calls, take the events until there are no more. */
gboolean rfid_link_next_event(RfidLink *link, gint64 now, RfidLinkEvent *event);

/* For a link that is down. If it is time, begins another try and returns TRUE. */
gboolean rfid_link_retry(RfidLink *link, gint64 now);
gint64 rfid_link_retry_at(const RfidLink *link);
/* Whether a try waits for a newly opened port. Answer with rfid_link_connect() or rfid_link_fail().
 */
gboolean rfid_link_wants_port(const RfidLink *link);
/* The baud rate to open the port with. */
guint rfid_link_baud(const RfidLink *link);
void rfid_link_connect(RfidLink *link, gint64 now);
/* code must be static. */
void rfid_link_fail(RfidLink *link, gint64 now, const char *code, const char *message);

/* For a link that is up and has no request under way. */
void rfid_link_submit(RfidLink *link, gint64 now, const RfidRequest *request);
void rfid_link_receive(RfidLink *link, gint64 now, const guint8 *bytes, gsize len);
void rfid_link_note_sent(RfidLink *link, const guint8 *bytes, gsize len);
void rfid_link_tick(RfidLink *link, gint64 now);
/* When rfid_link_tick() is next due. */
gint64 rfid_link_deadline(const RfidLink *link);
/* Examines the bytes that gave no tag. The events of rfid_link_tick() must have been taken. */
void rfid_link_diagnose(RfidLink *link, gint64 now);
gint64 rfid_link_diagnosis_deadline(const RfidLink *link);
/* We were not reading until now, so silence before this time shows nothing. */
void rfid_link_note_stall(RfidLink *link, gint64 now);

/* Whether a reply may still come that belongs to no request. Each loss is reported once. */
gboolean rfid_link_take_lost_step(RfidLink *link);
/* Ends the link, and keeps the bytes that put the reader back as it powers up. */
void rfid_link_close(RfidLink *link);
/* Moves those bytes to the end of output. */
void rfid_link_take_last_output(RfidLink *link, GByteArray *output);
/* Makes a closed link try again at once, as a new one would. */
void rfid_link_restart(RfidLink *link, gint64 now);
