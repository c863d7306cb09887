/* What the files of the reader and its line know of each other. */
#pragma once

#include "daemon/engine/line.h"
#include "daemon/engine/presence.h"
#include "daemon/engine/queue.h"
#include "daemon/log.h"

typedef enum {
    RFID_LINK_DOWN, /* Until retry_at */
    RFID_LINK_IDENTIFYING,
    RFID_LINK_UP,
} RfidLinkPhase;

struct RfidReader {
    RfidReaderStatus status;
    gboolean status_changed;
    RfidSpec *spec;
    const RfidWorld *world;
    RfidLine *line;

    /* reader-link.c */
    RfidLinkPhase phase;
    RfidDriver *driver; /* While down: NULL, or an auto that still listens */
    gint64 retry_at;
    gint64 down_since;
    guint attempts;
    guint silences, losses; /* Requests in a row with no answer at all, and with no usable one */
    gboolean was_identified, needed_patience, had_types_stored;
    gint64 heard_at, silence_ended_at;
    const char *link_fault_code;
    char *link_fault;
    GError *winding_down;
    gint64 wind_down_by;
    gboolean is_dismissed;

    /* reader.c */
    RfidPresence presence;
    gboolean is_enabled;
    gboolean is_ready;
    gint64 look_until; /* 0 once the field has been looked at */
    char *eeprom_fault;

    /* reader-work.c */
    RfidQueue queue;
    RfidOp *op;
    gboolean op_has_wire; /* The request under way is the operation's */
    gint64 op_began_at, asked_at;
    gboolean owes_finish, owes_field;
    guint scans_since_op;
    gint64 next_round_at;
};

#define rfid_reader_log(reader, priority, ...)                                                     \
    rfid_log(priority, (reader)->spec->name, (reader)->status.klass->name, __VA_ARGS__)

/* line.c */

void rfid_line_wake(RfidLine *line);
/* Opens the port anew, unless another station is using it. Fails as rfid_tty_open() does. */
gboolean rfid_line_connect(RfidLine *line, RfidReader *reader, const char **code, char **message);
/* Whether a station has answered, so that the line is known to carry no other kind of reader. */
gboolean rfid_line_is_proven(const RfidLine *line);
/* Bytes read up to this time may have waited while we were not listening. */
gint64 rfid_line_stale_until(const RfidLine *line);
/* Sends what the driver has left in its output, and keeps the port open until it is out. */
void rfid_line_send_farewell(RfidLine *line, RfidDriver *driver);
void rfid_line_describe_stations(const RfidLine *line, const RfidReader *reader,
                                 RfidDriverSettings *settings);
/* A reply may still come that is nobody's. */
void rfid_line_lose_step(RfidLine *line);

/* reader.c */

RfidReader *rfid_reader_new(RfidLine *line, const RfidWorld *world, const RfidSpec *spec,
                            RfidRecord *record);
void rfid_reader_free(RfidReader *reader);
/* Brings the status up to date, and tells the listener of a change. */
void rfid_reader_publish(RfidReader *reader);
/* Follows the driver's class, firmware and visible types. */
void rfid_reader_follow_driver(RfidReader *reader);
void rfid_reader_take_sighting(RfidReader *reader, const RfidEvent *event);
void rfid_reader_tick_presence(RfidReader *reader, gint64 now);
gint64 rfid_reader_presence_deadline(const RfidReader *reader);
/* The link has come up, or the reader was enabled: it is not ready before it has looked. */
void rfid_reader_start_looking(RfidReader *reader);

/* reader-link.c */

void rfid_link_receive(RfidReader *reader, gint64 now, const guint8 *bytes, gsize len);
void rfid_link_stalled(RfidReader *reader, gint64 now, gint64 duration);
void rfid_link_tick(RfidReader *reader, gint64 now);
/* The line is free. FALSE where the reader has no use for it. */
gboolean rfid_link_take_turn(RfidReader *reader, gint64 now);
void rfid_link_submit(RfidReader *reader, gint64 now, const RfidRequest *request);
gint64 rfid_link_deadline(const RfidReader *reader, gboolean line_is_free);
void rfid_link_wind_down(RfidReader *reader, const char *why);
void rfid_link_resume(RfidReader *reader);
/* Whether it has wound down. */
gboolean rfid_link_is_at_rest(const RfidReader *reader);
/* Ends everything at once. reason is TagRemoved's. */
void rfid_link_drop(RfidReader *reader, const GError *why, const char *reason);

/* reader-work.c */

/* Submits the next request of a reader that is up, if there is one. */
gboolean rfid_work_take_turn(RfidReader *reader, gint64 now);
void rfid_work_take_result(RfidReader *reader, gint64 now, const RfidResult *result);
void rfid_work_tick(RfidReader *reader, gint64 now);
gboolean rfid_work_is_idle(const RfidReader *reader);
/* When a reader that is up next wants the line. */
gint64 rfid_work_next_turn(const RfidReader *reader);
/* Fails every operation that needs the reader to answer, and with all the others too. */
void rfid_work_abort(RfidReader *reader, const GError *why, gboolean all);
