/* What a reader shows of itself: its driver, its tag types, its state and its fault. */
#include "daemon/engine/status.h"

#include "daemon/engine/finding-text.h"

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

/* Bytes that arrive say more than a missing answer does, but not more than a wrong checksum. */
static gboolean explains(const RfidFinding *finding, const char *link_fault)
{
    if (!finding)
        return FALSE;
    if (!link_fault)
        return finding->kind != RFID_FINDING_NO_ANSWER; /* It may be about to answer */
    return g_str_equal(link_fault, "no-answer") ||
           (g_str_equal(link_fault, "bad-checksum") && finding->kind == RFID_FINDING_WRONG_DRIVER);
}

static const char *find_fault(const RfidReaderStatus *status, const RfidLink *link,
                              const RfidLineState *line, char **message)
{
    const RfidDriver *driver = rfid_link_driver(link);
    const RfidFinding *finding = rfid_link_finding(link);
    const char *text = NULL;
    const char *code = rfid_link_fault(link, &text);

    if (line->is_stuck) {
        code = "io-error";
        text = RFID_STUCK_PORT;
    } else if (explains(finding, code)) {
        *message = rfid_finding_message(finding, status->spec, status->on_session_bus);
        return rfid_finding_code(finding);
    } else if (g_strcmp0(code, "bad-checksum") == 0) {
        text = RFID_BAD_CHECKSUMS;
    } else if (!code && driver && driver->trouble == RFID_TROUBLE_ANTENNA) {
        code = "antenna";
        text = BAD_ANTENNA;
    } else if (!code) {
        code = status->op_fault_code;
        text = status->op_fault;
    }
    *message = g_strdup(text);
    return code;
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
    g_autofree char *fault = NULL;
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
