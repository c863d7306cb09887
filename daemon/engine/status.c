/* What a reader shows of itself: its driver, its tag types, its state and its fault. */
#include "daemon/engine/status.h"

#define BAD_CHECKSUMS                                                                              \
    "Frames arrive, but their checksums are wrong. Check the driver's name, the wiring and the "   \
    "power; some clones compute them wrongly, and cannot be trusted."
#define BAD_ANTENNA                                                                                \
    "The reader reports an antenna fault. Check the coil's connections and tuning, and move it "   \
    "away from metal."

static RfidTagTypes types_to_report(const RfidReaderStatus *status)
{
    const RfidProfile *profile = status->profile;

    if (status->spec->types && !profile->types_override_config)
        return status->spec->types & status->visible;
    /* If the reader cannot see the remembered types in its present mode, the mode wins. */
    return profile->types & status->visible ? profile->types & status->visible : status->visible;
}

void rfid_status_init(RfidReaderStatus *status, const RfidSpec *spec, RfidProfile *profile)
{
    *status = (RfidReaderStatus){.spec = spec,
                                 .profile = profile,
                                 .klass = spec->klass,
                                 .visible = spec->klass->types,
                                 .is_enabled = !profile->disabled,
                                 .state = profile->disabled ? "disabled" : "connecting"};
    status->types = types_to_report(status);
}

void rfid_status_clear(RfidReaderStatus *status)
{
    g_clear_pointer(&status->fault, g_free);
    g_clear_pointer(&status->op_fault, g_free);
}

void rfid_status_follow_driver(RfidReaderStatus *status, const RfidLink *link)
{
    const char *firmware = rfid_link_is_up(link) ? rfid_link_driver(link)->firmware : NULL;

    status->has_changed |= status->klass != rfid_link_class(link);
    status->klass = rfid_link_class(link);
    if (firmware && !g_str_equal(firmware, status->firmware)) {
        g_strlcpy(status->firmware, firmware, sizeof status->firmware);
        status->has_changed = TRUE;
    }
}

gboolean rfid_status_follow_types(RfidReaderStatus *status, const RfidLink *link)
{
    RfidTagTypes before = status->types;

    status->visible =
        rfid_link_is_up(link) ? rfid_link_driver(link)->visible : status->klass->types;
    status->types = types_to_report(status);
    status->has_changed |= status->types != before;
    return status->types != before;
}

static const char *find_fault(const RfidReaderStatus *status, const RfidLink *link,
                              const RfidLineState *line, const char **message)
{
    const RfidDriver *driver = rfid_link_driver(link);
    RfidTrouble trouble = driver ? driver->trouble : RFID_TROUBLE_NONE;
    const char *link_fault = rfid_link_fault(link, message);

    if (line->is_stuck) {
        *message = RFID_STUCK_PORT;
        return "io-error";
    }
    if (trouble == RFID_TROUBLE_CHECKSUM || g_strcmp0(link_fault, "bad-checksum") == 0) {
        *message = BAD_CHECKSUMS;
        return "bad-checksum";
    }
    if (link_fault)
        return link_fault;
    if (trouble == RFID_TROUBLE_ANTENNA) {
        *message = BAD_ANTENNA;
        return "antenna";
    }
    *message = status->op_fault;
    return status->op_fault_code;
}

static const char *find_state(const RfidReaderStatus *status, const RfidLink *link)
{
    if (!status->is_enabled)
        return "disabled";
    return rfid_link_is_up(link) && status->has_looked ? "ready" : "connecting";
}

void rfid_status_follow_state(RfidReaderStatus *status, const RfidLink *link,
                              const RfidLineState *line)
{
    const char *fault;
    const char *code = find_fault(status, link, line, &fault);
    const char *state = code ? "fault" : find_state(status, link);

    if (g_str_equal(state, status->state) && g_strcmp0(fault, status->fault) == 0)
        return;
    status->state = state;
    status->fault_code = code;
    g_free(status->fault);
    status->fault = g_strdup(fault);
    status->has_changed = TRUE;
    if (code)
        rfid_status_log(status, LOG_WARNING, "%s", fault);
    else if (!g_str_equal(state, "connecting"))
        rfid_status_log(status, LOG_INFO, "%s on %s is %s", status->klass->title,
                        status->spec->device, state);
}
