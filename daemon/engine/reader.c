/* What a reader shows of itself: its state, the types that it reports, and its tags. */
#include "daemon/clock.h"
#include "daemon/engine/reader-private.h"

#define LONGEST_LOOK RFID_MS(2000)
#define ALL_TYPES G_MAXUINT

#define BAD_CHECKSUMS                                                                              \
    "Frames arrive, but their checksums are wrong. Check the driver's name, the wiring and the "   \
    "power; some clones compute them wrongly, and cannot be trusted."
#define BAD_ANTENNA                                                                                \
    "The reader reports an antenna fault. Check the coil's connections and tuning, and move it "   \
    "away from metal."

static void log_tag(RfidReader *reader, const RfidTag *tag, const char *what)
{
    g_autofree char *id = rfid_tag_format_id(tag);

    rfid_reader_log(reader, LOG_DEBUG, "%s %s: %s", rfid_tag_type_name(tag->type), id, what);
}

static void end_look(RfidReader *reader)
{
    reader->look_until = 0;
    reader->is_ready = TRUE;
}

static void on_arrived(gpointer data, const RfidTag *tag, gboolean initial, gint64 time)
{
    RfidReader *reader = data;

    end_look(reader);
    rfid_reader_publish(reader);
    reader->world->listener->tag_arrived(reader->world->data, reader, tag, initial, time);
    if (tag->type)
        log_tag(reader, tag, initial ? "found" : "arrived");
}

static void on_resized(gpointer data, const RfidTag *tag)
{
    RfidReader *reader = data;

    reader->world->listener->tag_resized(reader->world->data, reader, tag);
}

static void on_left(gpointer data, const RfidTag *tag, const char *reason)
{
    RfidReader *reader = data;

    if (!tag->type)
        return;
    rfid_reader_publish(reader);
    reader->world->listener->tag_left(reader->world->data, reader, tag, reason);
    log_tag(reader, tag, reason);

    g_autoptr(GError) error =
        g_error_new(RFID_ERROR, RFID_ERROR_TAG_LOST,
                    "The tag was gone before the call's turn came. Present it again.");
    rfid_queue_fail_tag(&reader->queue, tag, error);
}

static RfidTagTypes reported_types(const RfidReader *reader)
{
    const RfidRecord *record = reader->status.record;
    RfidTagTypes visible = reader->driver ? reader->driver->visible : reader->status.klass->types;

    if (reader->spec->types && !record->types_override_config)
        return reader->spec->types & visible;
    /* What a call once asked for never changes the mode that a reader is found in. */
    return record->types & visible ? record->types & visible : visible;
}

static void follow_types(RfidReader *reader)
{
    RfidTagTypes types = reported_types(reader);

    if (reader->driver)
        reader->driver->settings.types = types;
    if (types == reader->status.types)
        return;
    reader->status.types = types;
    reader->status_changed = TRUE;
    rfid_presence_drop(&reader->presence, ~types, "types-changed");
    rfid_reader_distrust(reader);
}

RfidReader *rfid_reader_new(RfidLine *line, const RfidWorld *world, const RfidSpec *spec,
                            RfidRecord *record)
{
    static const RfidPresenceListener listener = {on_arrived, on_resized, on_left};
    RfidReader *reader = g_new0(RfidReader, 1);

    reader->line = line;
    reader->world = world;
    reader->spec = rfid_spec_copy(spec);
    reader->down_since = rfid_now();
    reader->is_enabled = !record->disabled;
    reader->status = (RfidReaderStatus){.spec = reader->spec,
                                        .record = record,
                                        .klass = spec->klass,
                                        .state = record->disabled ? "disabled" : "connecting"};
    reader->status.types = reported_types(reader);
    reader->presence = (RfidPresence){.listener = &listener,
                                      .data = reader,
                                      .klass = spec->klass,
                                      .confirm = spec->confirm,
                                      .removal = RFID_MS(spec->removal_ms),
                                      .initial = TRUE};
    world->listener->added(world->data, reader);
    return reader;
}

void rfid_reader_free(RfidReader *reader)
{
    reader->world->listener->removed(reader->world->data, reader);
    g_clear_error(&reader->winding_down);
    g_free(reader->queue.claimer);
    g_free(reader->link_fault);
    g_free(reader->eeprom_fault);
    g_free(reader->status.fault);
    rfid_spec_free(reader->spec);
    g_free(reader);
}

const RfidReaderStatus *rfid_reader_status(const RfidReader *reader)
{
    return &reader->status;
}

static const char *find_fault(const RfidReader *reader, const char **message)
{
    RfidTrouble trouble = reader->driver ? reader->driver->trouble : RFID_TROUBLE_NONE;

    if (trouble == RFID_TROUBLE_CHECKSUM ||
        g_strcmp0(reader->link_fault_code, "bad-checksum") == 0) {
        *message = BAD_CHECKSUMS;
        return "bad-checksum";
    }
    if (reader->link_fault_code) {
        *message = reader->link_fault;
        return reader->link_fault_code;
    }
    if (trouble == RFID_TROUBLE_ANTENNA) {
        *message = BAD_ANTENNA;
        return "antenna";
    }
    *message = reader->eeprom_fault;
    return reader->eeprom_fault ? "eeprom" : NULL;
}

static const char *find_state(const RfidReader *reader)
{
    if (!reader->is_enabled)
        return "disabled";
    return reader->phase == RFID_LINK_UP && reader->is_ready ? "ready" : "connecting";
}

void rfid_reader_publish(RfidReader *reader)
{
    RfidReaderStatus *status = &reader->status;
    const char *fault;
    const char *code = find_fault(reader, &fault);
    const char *state = code ? "fault" : find_state(reader);
    gboolean is_going = reader->is_dismissed || rfid_line_is_lost(reader->line);

    if (!is_going && (!g_str_equal(state, status->state) || g_strcmp0(fault, status->fault) != 0)) {
        status->state = state;
        status->fault_code = code;
        g_free(status->fault);
        status->fault = g_strdup(fault);
        reader->status_changed = TRUE;
        if (code)
            rfid_reader_log(reader, LOG_WARNING, "%s", fault);
        else if (!g_str_equal(state, "connecting"))
            rfid_reader_log(reader, LOG_INFO, "%s on %s is %s", status->klass->title,
                            reader->spec->device, state);
    }
    if (reader->status_changed)
        reader->world->listener->changed(reader->world->data, reader);
    reader->status_changed = FALSE;
}

void rfid_reader_follow_driver(RfidReader *reader)
{
    RfidReaderStatus *status = &reader->status;
    const RfidDriver *driver = reader->driver;

    if (status->klass != driver->klass || !g_str_equal(status->firmware, driver->firmware)) {
        status->klass = reader->presence.klass = driver->klass;
        g_strlcpy(status->firmware, driver->firmware, sizeof status->firmware);
        reader->status_changed = TRUE;
    }
    follow_types(reader);
    if (driver->trouble == RFID_TROUBLE_ANTENNA) {
        rfid_presence_drop(&reader->presence, ALL_TYPES, "fault");
        rfid_reader_distrust(reader);
    }
}

void rfid_reader_take_sighting(RfidReader *reader, const RfidEvent *event)
{
    if (!reader->is_enabled || event->time <= rfid_line_stale_until(reader->line))
        return;
    if (event->kind == RFID_EVENT_SEEN &&
        (!event->tag.type || event->tag.type & reader->status.types))
        rfid_presence_seen(&reader->presence, event->channel, &event->tag, event->time);
    else
        rfid_presence_missed(&reader->presence, event->channel, event->time);
}

static gint64 look_deadline(const RfidReader *reader)
{
    if (!reader->look_until)
        return RFID_NEVER;
    if (rfid_presence_has_verdict(&reader->presence))
        return MIN(reader->look_until, rfid_line_stale_until(reader->line) + 1);
    return reader->look_until;
}

gint64 rfid_reader_presence_deadline(const RfidReader *reader)
{
    if (reader->phase != RFID_LINK_UP || reader->op_began_at)
        return RFID_NEVER;
    return MIN(rfid_presence_deadline(&reader->presence), look_deadline(reader));
}

void rfid_reader_tick_presence(RfidReader *reader, gint64 now)
{
    if (now < rfid_reader_presence_deadline(reader))
        return;
    rfid_presence_tick(&reader->presence, now);
    if (now >= look_deadline(reader))
        end_look(reader);
}

void rfid_reader_distrust(RfidReader *reader)
{
    gint64 now = rfid_now();

    rfid_presence_distrust(&reader->presence, now);
    reader->look_until = reader->is_enabled ? now + LONGEST_LOOK : 0;
}

void rfid_reader_start_looking(RfidReader *reader)
{
    reader->is_ready = FALSE;
    reader->owes_field = TRUE;
    rfid_reader_distrust(reader);
}

void rfid_reader_apply_record(RfidReader *reader)
{
    reader->status_changed = TRUE;
    if (reader->is_enabled == reader->status.record->disabled) {
        reader->is_enabled = !reader->is_enabled;
        rfid_presence_drop(&reader->presence, ALL_TYPES, "disabled");
        rfid_reader_start_looking(reader);
    }
    follow_types(reader);
}

void rfid_reader_store_record(RfidReader *reader)
{
    rfid_reader_apply_record(reader);
    rfid_store_save(reader->world->store, NULL, NULL);
}

void rfid_reader_remove_tag(RfidReader *reader, const RfidTag *tag, const char *reason)
{
    rfid_presence_drop(&reader->presence, tag->type, reason);
}

void rfid_reader_set_eeprom_fault(RfidReader *reader, const char *message)
{
    g_free(reader->eeprom_fault);
    reader->eeprom_fault = g_strdup(message);
}

gboolean rfid_reader_check_capability(const RfidReader *reader, guint needs, const char *verb,
                                      GError **error)
{
    const RfidDriverClass *klass = reader->status.klass;

    if (!(needs & ~klass->capabilities))
        return TRUE;
    return rfid_fail(error, RFID_ERROR_NOT_SUPPORTED,
                     "The %s cannot %s. \"rfidctl info\" lists what it can do.", klass->title,
                     verb);
}

gboolean rfid_reader_is_dismissed(const RfidReader *reader)
{
    return reader->is_dismissed;
}
