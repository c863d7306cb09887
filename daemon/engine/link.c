/* A reader's link: identifying the reader, noticing that it is lost, and trying again. */
#include "daemon/engine/link.h"

#include "protocols/auto.h"
#include "protocols/diagnosis/diagnosis.h"

#define SILENCES_UNTIL_FAULT 3
#define LOSSES_UNTIL_FAULT 8
#define PROMPT_SCAN RFID_MS(700)
/* After this long, a reader that used to answer promptly may have been set to be slow. */
#define LONG_OUTAGE RFID_MS(300000)
#define FIRST_MINUTE RFID_MS(60000)
/* Twice as long as a reader that repeats promptly takes to do so. */
#define EMPTY_SILENCE RFID_MS(800)
#define ONE_PRESENTATION RFID_MS(500)

typedef enum {
    DOWN,    /* Until retry_at */
    OPENING, /* Waiting for the port */
    IDENTIFYING,
    UP,
} Phase;

struct RfidLink {
    const RfidSpec *spec;
    const RfidLineState *line;
    RfidDriverSettings settings;
    const RfidDriverClass *klass;
    RfidDriver *driver;
    Phase phase;

    const char *fault_code;
    char *fault;
    gboolean went_down; /* That event has not been taken yet */
    gboolean lost_step;
    GByteArray *last_output;

    gint64 asked_at, retry_at, down_since;
    guint attempts;
    guint silences; /* Requests in a row with no answer at all */
    guint losses;   /* Requests in a row with no usable answer */
    gboolean was_identified, needs_patience;
    gint64 heard_at;
    gint64 silence_began_at, silence_ended_at; /* The last long silence */

    RfidDiagnosis *diagnosis;
    RfidFinding answered_as; /* Another kind of reader has answered while it was being ruled out */
};

RfidLink *rfid_link_new(const RfidSpec *spec, RfidProfile *profile, const RfidLineState *line,
                        gint64 now)
{
    RfidLink *link = g_new0(RfidLink, 1);

    link->spec = spec;
    link->line = line;
    link->klass = spec->klass;
    link->settings = (RfidDriverSettings){.station = spec->station,
                                          .baud = spec->baud,
                                          .remembered = profile->found,
                                          .switched_off = spec->switched_off,
                                          .notes = &profile->notes};
    link->diagnosis = rfid_diagnosis_new();
    link->down_since = now;
    return link;
}

void rfid_link_free(RfidLink *link)
{
    rfid_driver_free(link->driver);
    g_clear_pointer(&link->last_output, g_byte_array_unref);
    rfid_diagnosis_free(link->diagnosis);
    g_free(link->fault);
    g_free(link);
}

static gboolean is_probing(const RfidLink *link)
{
    return link->klass == &rfid_driver_auto;
}

/* The driver's clock stops while the port is busy, so that a slow adapter causes no timeout. */
static gint64 driver_time(const RfidLink *link, gint64 now)
{
    return now - link->line->busy_total;
}

/* Going down. */

static gint64 back_off(const RfidLink *link, gint64 now)
{
    gboolean is_recent = now - link->down_since < FIRST_MINUTE;

    /* Each try on a shared line keeps the other stations waiting for a timeout. */
    if (link->line->is_proven && link->line->reader_count > 1)
        return link->attempts ? RFID_MS(2000) : RFID_MS(250);
    if (is_probing(link) || !link->line->is_open)
        return is_recent ? RFID_MS(1000) : RFID_MS(5000);
    return is_recent ? RFID_MS(250) : RFID_MS(500);
}

static void set_fault(RfidLink *link, const char *code, const char *message)
{
    link->fault_code = code;
    g_free(link->fault);
    link->fault = g_strdup(message);
}

void rfid_link_fail(RfidLink *link, gint64 now, const char *code, const char *message)
{
    if (link->phase == UP) {
        link->down_since = now;
        link->attempts = 0;
    }
    /* If no other reader was kept waiting, the wait for the answer counts towards the pause. */
    gboolean has_paused =
        link->phase >= IDENTIFYING && !is_probing(link) && link->line->reader_count == 1;
    link->retry_at = (has_paused ? link->asked_at : now) + back_off(link, now);
    link->phase = DOWN;
    link->went_down = TRUE;
    set_fault(link, code, message);
    /* Between its rounds, auto keeps listening for the first frame of a read-only reader. */
    if (!is_probing(link) || !link->line->is_open || (link->driver && link->driver->busy))
        g_clear_pointer(&link->driver, rfid_driver_free);
}

static void give_up(RfidLink *link, gint64 now, const RfidResult *result)
{
    const RfidDriverClass *klass = link->klass;
    const char *device = link->spec->device;
    const char *adapter = link->line->no_flow_control;
    g_autofree char *message = NULL;

    link->answered_as = (RfidFinding){RFID_FINDING_WRONG_DRIVER, .driver = result->other};
    if (result->other)
        message = g_strdup_printf(
            "The reader on %s is not a %s: it answers as a %s. Use the driver %s or auto.", device,
            klass->title, result->other->title, result->other->name);
    else if (is_probing(link))
        message = g_strdup_printf("No reader has been detected on %s yet. %s%s%s", device,
                                  klass->silence_hint, adapter ? " " : "", adapter ? adapter : "");
    else
        message = g_strdup_printf("The %s on %s does not answer. %s", klass->title, device,
                                  klass->silence_hint);
    rfid_link_fail(link, now, result->bad_checksum ? "bad-checksum" : "no-answer", message);
}

/* Without flow control the reader would get parts of commands, and could take them for others. */
static void check_flow_control(RfidLink *link, gint64 now)
{
    const RfidDriver *driver = link->driver;

    if (!link->line->no_flow_control || !driver || !driver->flow_control ||
        driver->klass == &rfid_driver_auto)
        return;

    g_autofree char *message =
        g_strdup_printf("%s The %s needs flow control, so use another adapter.",
                        link->line->no_flow_control, driver->klass->title);
    rfid_link_fail(link, now, "no-answer", message);
}

/* The driver's events. */

static void come_up(RfidLink *link, RfidLinkEvent *event)
{
    link->phase = UP;
    link->klass = link->driver->klass;
    link->was_identified = TRUE;
    link->settings.remembered = link->klass;
    link->needs_patience = link->driver->result.may_be_slow;
    link->silences = link->losses = 0;
    link->answered_as.driver = NULL;
    if (!link->klass->is_read_only)
        rfid_diagnosis_understood(link->diagnosis);
    set_fault(link, NULL, NULL);
    event->kind = RFID_LINK_CAME_UP;
}

/* Whether a read-only reader had been silent for long enough, just before it was found. */
static gboolean was_field_empty(const RfidLink *link, gint64 found_at)
{
    gint64 needed = MAX(EMPTY_SILENCE, rfid_driver_slowest_repeat(link->klass));

    return link->klass->is_read_only &&
           (found_at - link->heard_at >= needed ||
            (link->silence_ended_at - link->silence_began_at >= needed &&
             found_at - link->silence_ended_at < ONE_PRESENTATION));
}

static void become(RfidLink *link, RfidLinkEvent *event)
{
    RfidDriver *successor = rfid_driver_take_successor(link->driver);

    rfid_driver_free(link->driver);
    link->driver = successor;
    come_up(link, event);
    event->field_was_empty = was_field_empty(link, event->driver.time);
}

static void note_sighting(RfidLink *link, const RfidEvent *event)
{
    const RfidDriverClass *klass = link->driver->klass;
    guint confirm = link->spec->confirm ? link->spec->confirm : klass->confirm;

    if (event->kind == RFID_EVENT_SEEN && klass->is_read_only)
        rfid_diagnosis_saw_tag(link->diagnosis, event->time,
                               confirm > 1 && !rfid_driver_announces(klass));
}

static gboolean has_stopped_answering(RfidLink *link, const RfidResult *result)
{
    if (result->answered)
        link->silences = 0;
    if (result->outcome == RFID_LOST) {
        link->silences += !result->answered;
        link->losses++;
    } else if (result->answered) {
        link->losses = 0;
    }
    return link->silences >= SILENCES_UNTIL_FAULT || link->losses >= LOSSES_UNTIL_FAULT;
}

/* Returns whether the event is one for the reader. */
static gboolean take_result(RfidLink *link, gint64 now, RfidLinkEvent *event)
{
    const RfidResult *result = &event->driver.result;

    link->lost_step |= result->outcome == RFID_LOST && link->line->reader_count > 1;
    if (link->phase == IDENTIFYING && result->outcome == RFID_OK) {
        come_up(link, event);
        return TRUE;
    }
    if (link->phase == IDENTIFYING || has_stopped_answering(link, result)) {
        give_up(link, now, result);
        return FALSE;
    }
    /* The try that found the reader may have been a patient one only by chance. */
    if (link->driver->request.kind == RFID_REQUEST_SCAN && result->outcome == RFID_OK &&
        now - link->asked_at < PROMPT_SCAN)
        link->needs_patience = FALSE;
    event->kind = RFID_LINK_RESULT;
    return TRUE;
}

gboolean rfid_link_next_event(RfidLink *link, gint64 now, RfidLinkEvent *event)
{
    check_flow_control(link, now);
    event->field_was_empty = FALSE;
    while (!link->went_down && link->driver &&
           rfid_driver_next_event(link->driver, &event->driver)) {
        event->driver.time += link->line->busy_total;
        if (event->driver.kind == RFID_EVENT_BECOME) {
            become(link, event);
            return TRUE;
        }
        if (event->driver.kind == RFID_EVENT_DONE) {
            if (take_result(link, now, event))
                return TRUE;
        } else if (link->phase == UP) {
            note_sighting(link, &event->driver);
            event->kind = RFID_LINK_SIGHTING;
            return TRUE;
        }
    }
    if (!link->went_down)
        return FALSE;
    link->went_down = FALSE;
    event->kind = RFID_LINK_WENT_DOWN;
    return TRUE;
}

/* Requests. */

static void describe_stations(const RfidLink *link, RfidDriverSettings *settings)
{
    memcpy(settings->other_stations, link->line->stations, sizeof settings->other_stations);
    settings->other_stations[settings->station] = FALSE;
    settings->shared_line = link->line->reader_count > 1;
}

void rfid_link_submit(RfidLink *link, gint64 now, const RfidRequest *request)
{
    if (link->spec->station)
        describe_stations(link, &link->driver->settings);
    link->asked_at = now;
    rfid_driver_submit(link->driver, driver_time(link, now), request);
}

/* A patient try takes seconds, and would delay a reader at factory settings. So few tries are. */
static gboolean should_be_patient(const RfidLink *link, gint64 now)
{
    if (link->needs_patience)
        return TRUE;
    if (link->was_identified && !is_probing(link))
        return now - link->down_since > LONG_OUTAGE && link->attempts % 64 == 62;
    return link->attempts % 4 == 2;
}

static void identify(RfidLink *link, gint64 now)
{
    RfidRequest request = {.kind = RFID_REQUEST_IDENTIFY,
                           .patient = should_be_patient(link, now),
                           .vouched = link->line->is_proven};

    link->attempts++;
    link->phase = IDENTIFYING;
    rfid_link_submit(link, now, &request);
}

gboolean rfid_link_retry(RfidLink *link, gint64 now)
{
    if (now < rfid_link_retry_at(link))
        return FALSE;
    /* After this long, another kind of reader may have been wired to the port. */
    if (now - link->down_since > FIRST_MINUTE)
        link->klass = link->spec->klass;
    if (link->driver)
        identify(link, now);
    else
        link->phase = OPENING;
    return TRUE;
}

void rfid_link_connect(RfidLink *link, gint64 now)
{
    describe_stations(link, &link->settings);
    /* To another kind of reader, a station number may be a command to write. */
    if (link->settings.station && !link->line->is_proven)
        link->driver = rfid_auto_new_ruling_out(link->klass, &link->settings);
    else
        link->driver = rfid_driver_new(link->klass, &link->settings);
    rfid_link_note_stall(link, now);
    identify(link, now);
}

/* A reader that answers is understood. On a shared line, the bytes may be another station's. */
static gboolean is_diagnosed(const RfidLink *link)
{
    return (link->phase != UP || link->klass->is_read_only) && link->line->reader_count <= 1;
}

void rfid_link_note_sent(RfidLink *link, const guint8 *bytes, gsize len)
{
    if (is_diagnosed(link))
        rfid_diagnosis_sent(link->diagnosis, bytes, len);
}

void rfid_link_receive(RfidLink *link, gint64 now, const guint8 *bytes, gsize len)
{
    /* While auto asks at another baud rate, a read-only reader's frames arrive as noise. */
    if (is_diagnosed(link) &&
        rfid_link_baud(link) == rfid_driver_baud(link->klass, &link->settings))
        rfid_diagnosis_feed(link->diagnosis, now, bytes, len);
    if (!link->driver)
        return;
    if (now - link->heard_at >= EMPTY_SILENCE) {
        link->silence_began_at = link->heard_at;
        link->silence_ended_at = now;
    }
    link->heard_at = now;
    rfid_driver_feed(link->driver, driver_time(link, now), bytes, len);
    /* A driver may change its class, to that of a reader with the same frames. */
    if (link->phase == UP)
        link->klass = link->driver->klass;
}

void rfid_link_note_stall(RfidLink *link, gint64 now)
{
    link->heard_at = now;
    link->silence_began_at = link->silence_ended_at = 0;
}

gint64 rfid_link_deadline(const RfidLink *link)
{
    if (!link->driver || link->line->is_busy || link->driver->deadline == RFID_NEVER)
        return RFID_NEVER;
    return link->driver->deadline + link->line->busy_total;
}

void rfid_link_tick(RfidLink *link, gint64 now)
{
    if (now >= rfid_link_deadline(link))
        rfid_driver_tick(link->driver, driver_time(link, now));
}

/* The diagnosis. */

/* The bytes show another reader than auto had found. It gets them again, so that the tap counts. */
static void probe_again(RfidLink *link, gint64 now, const RfidBurst *burst)
{
    g_autoptr(RfidDiagnosis) old = g_steal_pointer(&link->diagnosis); /* It owns the burst */

    link->diagnosis = rfid_diagnosis_new();
    link->settings.remembered = NULL;
    link->klass = &rfid_driver_auto;
    link->went_down = TRUE;
    rfid_link_restart(link, now);
    rfid_driver_free(link->driver);
    link->driver = rfid_driver_new(link->klass, &link->settings);
    identify(link, burst->began_at);
    rfid_driver_feed(link->driver, driver_time(link, burst->began_at), burst->bytes, burst->len);
}

gint64 rfid_link_diagnosis_deadline(const RfidLink *link)
{
    return rfid_diagnosis_deadline(link->diagnosis);
}

void rfid_link_diagnose(RfidLink *link, gint64 now)
{
    const RfidBurst *burst = rfid_diagnosis_tick(link->diagnosis, now, link->klass,
                                                 rfid_driver_baud(link->klass, &link->settings));
    const RfidFinding *finding = rfid_diagnosis_finding(link->diagnosis);

    if (burst && finding->kind == RFID_FINDING_WRONG_DRIVER && link->driver && !is_probing(link) &&
        link->spec->klass == &rfid_driver_auto && rfid_auto_can_find(finding->driver))
        probe_again(link, now, burst);
}

const RfidFinding *rfid_link_finding(const RfidLink *link)
{
    return link->answered_as.driver ? &link->answered_as : rfid_diagnosis_finding(link->diagnosis);
}

/* Closing. */

void rfid_link_close(RfidLink *link)
{
    g_autoptr(RfidDriver) driver = g_steal_pointer(&link->driver);

    link->phase = DOWN;
    if (!driver)
        return;
    link->lost_step |= driver->busy;
    g_byte_array_set_size(driver->output, 0);
    rfid_driver_park(driver);
    g_clear_pointer(&link->last_output, g_byte_array_unref);
    link->last_output = g_byte_array_ref(driver->output);
}

void rfid_link_take_last_output(RfidLink *link, GByteArray *output)
{
    g_autoptr(GByteArray) bytes = g_steal_pointer(&link->last_output);

    if (bytes)
        g_byte_array_append(output, bytes->data, bytes->len);
}

void rfid_link_restart(RfidLink *link, gint64 now)
{
    link->down_since = link->retry_at = now;
    link->attempts = 0;
}

/* Its state. */

gboolean rfid_link_take_lost_step(RfidLink *link)
{
    gboolean lost_step = link->lost_step;

    link->lost_step = FALSE;
    return lost_step;
}

gboolean rfid_link_is_up(const RfidLink *link)
{
    return link->phase == UP;
}

gboolean rfid_link_is_closed(const RfidLink *link)
{
    return link->phase == DOWN && !link->driver;
}

gboolean rfid_link_wants_port(const RfidLink *link)
{
    return link->phase == OPENING;
}

guint rfid_link_baud(const RfidLink *link)
{
    return link->driver ? link->driver->baud : rfid_driver_baud(link->klass, &link->settings);
}

gint64 rfid_link_retry_at(const RfidLink *link)
{
    return link->phase == DOWN ? link->retry_at : RFID_NEVER;
}

const RfidDriverClass *rfid_link_class(const RfidLink *link)
{
    return link->klass;
}

RfidDriver *rfid_link_driver(const RfidLink *link)
{
    return link->driver;
}

const char *rfid_link_fault(const RfidLink *link, const char **message)
{
    *message = link->fault;
    return link->fault_code;
}

gint64 rfid_link_asked_at(const RfidLink *link)
{
    return link->asked_at;
}

void rfid_link_set_types(RfidLink *link, RfidTagTypes types)
{
    link->settings.types = types;
    if (link->driver)
        link->driver->settings.types = types;
}
