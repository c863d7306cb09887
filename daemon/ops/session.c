/* The start of every operation on a tag: making sure that it is the one, and logging in. */
#include "daemon/ops/session.h"

#include "common/hex.h"
#include "protocols/tags/chip-table.h"

#define SELECT_TRIES 3
#define LOGIN_TRIES 3
/* A weak field fails a login just as a wrong password does. */
#define REFUSALS_TO_BELIEVE 2
#define MOST_DECOYS 4

gboolean rfid_parse_password(const char *text, guint8 *password, GError **error)
{
    return rfid_hex_parse(text, password, RFID_PAGE_SIZE) ||
           rfid_fail(error, RFID_ERROR_INVALID_ARGS, "A password must be 8 hex digits.");
}

gboolean rfid_session_can_log_in(const RfidSession *session)
{
    return session->image.chip->has_password && session->driver->capabilities & RFID_CAN_LOGIN;
}

static gboolean take_password(RfidSession *session, const char *text, GError **error)
{
    const RfidChip *chip = session->image.chip;

    memcpy(session->password, chip->factory_password, RFID_PAGE_SIZE);
    if (!text)
        return TRUE;
    session->has_password = TRUE;
    if (!rfid_parse_password(text, session->password, error))
        return FALSE;
    if (!chip->has_password)
        return rfid_fail(error, RFID_ERROR_NOT_SUPPORTED,
                         "A %s has no password. Leave the option out.", chip->name);
    if (!rfid_session_can_log_in(session))
        return rfid_fail(error, RFID_ERROR_NOT_SUPPORTED,
                         "The %s takes no password with a call: it uses the one in its settings. "
                         "Leave the option out, and set hitag2-password.",
                         session->driver->title);
    return TRUE;
}

gpointer rfid_session_new(const RfidOpClass *klass, RfidCall *call, RfidReader *reader,
                          const RfidTag *tag, GError **error)
{
    const RfidChip *chip = rfid_chip_find(tag->type);

    if (!rfid_reader_check_capability(reader, klass->needs, klass->verb, error))
        return NULL;
    if (!chip) {
        g_set_error(error, RFID_ERROR, RFID_ERROR_NOT_SUPPORTED,
                    "A tag of type %s only sends its ID, and takes no commands.",
                    rfid_tag_type_name(tag->type));
        return NULL;
    }

    RfidSession *session = rfid_op_new(klass, call, tag);
    session->driver = rfid_reader_status(reader)->klass;
    session->image.chip = chip;
    session->image.tag = *tag;
    session->image.fixed_passwords = !(session->driver->capabilities & RFID_CAN_LOGIN);
    if (take_password(session, rfid_call_text(call, "password"), error))
        return session;
    rfid_op_free(&session->op);
    return NULL;
}

gboolean rfid_session_check_range(const RfidSession *session, guint first, guint64 count,
                                  GError **error)
{
    guint size = session->image.tag.page_count;

    if (!size)
        return rfid_fail(error, RFID_ERROR_FAILED,
                         "The tag has not told its size yet. Hold it closer, and try again.");
    if (!count)
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS, "Name at least one page.");
    if (first + count > size)
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "This %s has pages 0-%u, and no page %" G_GUINT64_FORMAT
                         ". Keep within them.",
                         session->image.chip->name, size - 1, first + count - 1);
    return TRUE;
}

/* Some readers answer a select with the configuration, which saves reading it. */
static void take_config(RfidSession *session)
{
    guint page = session->image.chip->config_page;

    /* A page that is being fetched has its progress to be told. */
    if (session->image.state[page] != RFID_PAGE_UNREAD || rfid_pages_has(session->shown, page))
        return;
    memcpy(session->image.data[page], session->op.result.data, RFID_PAGE_SIZE);
    session->image.state[page] = RFID_PAGE_OK;
}

static void on_selected(RfidOp *op)
{
    RfidSession *session = (RfidSession *)op;
    RfidOutcome outcome = op->result.outcome;
    /* Without a checksum, one damaged byte makes a stranger of our tag. */
    gboolean is_certain = outcome == RFID_OTHER_TAG && session->driver->checksummed;

    if (outcome == RFID_OK && op->result.has_config)
        take_config(session);
    if (outcome == RFID_OK)
        session->confirmed(op);
    else if (!is_certain && ++session->selects < SELECT_TRIES)
        rfid_op_ask(op, op->request, on_selected);
    else if (outcome == RFID_OTHER_TAG)
        rfid_op_fail(op, RFID_ERROR_TAG_LOST,
                     "Another tag has taken this one's place. Present the first one again.");
    else if (outcome == RFID_LOST)
        rfid_op_fail(op, RFID_ERROR_TIMEOUT,
                     "The reader's answers get lost. Check its cable and power, and try again.");
    else if (session->on_vanished)
        session->on_vanished(op);
    else
        rfid_op_fail(op, RFID_ERROR_TAG_LOST,
                     "The tag has left the reader. Keep it there until the call is done.");
}

void rfid_session_confirm(RfidSession *session, RfidOpStep then)
{
    session->confirmed = then;
    session->selects = 0;
    rfid_op_ask(&session->op, (RfidRequest){.kind = RFID_REQUEST_SELECT, .tag = session->op.tag},
                on_selected);
}

static void send_login(RfidOp *op);

static void on_login_failed(RfidOp *op)
{
    RfidSession *session = (RfidSession *)op;

    if (session->may_stay_outside)
        session->logged_in(op);
    else if (session->has_password)
        rfid_op_fail(op, RFID_ERROR_PROTECTED,
                     "The tag refuses that password. Give the right one.");
    else
        rfid_op_fail(op, RFID_ERROR_PROTECTED,
                     "The tag refuses the factory password. Give its own.");
}

static void on_login(RfidOp *op)
{
    RfidSession *session = (RfidSession *)op;
    RfidOutcome outcome = op->result.outcome;

    session->image.logged_in = outcome == RFID_OK;
    session->logins++;
    if (outcome == RFID_OK)
        session->logged_in(op);
    else if (outcome == RFID_REFUSED && session->logins >= REFUSALS_TO_BELIEVE)
        rfid_session_confirm(session, on_login_failed);
    else if (session->logins < LOGIN_TRIES)
        rfid_session_confirm(session, send_login);
    else
        rfid_op_fail(op, RFID_ERROR_TIMEOUT,
                     "The reader's answer to the login gets lost. Check its cable and power, and "
                     "try again.");
}

static void send_login(RfidOp *op)
{
    RfidRequest request = {.kind = RFID_REQUEST_LOGIN, .tag = op->tag};

    memcpy(request.data, ((RfidSession *)op)->password, RFID_PAGE_SIZE);
    rfid_op_ask(op, request, on_login);
}

void rfid_session_log_in(RfidSession *session, RfidOpStep then)
{
    session->logged_in = then;
    session->logins = 0;
    send_login(&session->op);
}

static void on_decoys_refused(RfidOp *op)
{
    RfidSession *session = (RfidSession *)op;

    session->image.login_proven = session->image.logged_in;
    session->proved(op);
}

static void send_decoy(RfidOp *op);

static void on_decoy(RfidOp *op)
{
    RfidSession *session = (RfidSession *)op;

    if (op->result.outcome == RFID_OK || ++session->decoys > MOST_DECOYS)
        rfid_session_recover(session, session->proved);
    else if (op->result.outcome == RFID_LOST)
        rfid_session_confirm(session, send_decoy);
    else if (++session->refused_decoys < REFUSALS_TO_BELIEVE)
        send_decoy(op);
    else
        rfid_session_log_in(session, on_decoys_refused);
}

static void send_decoy(RfidOp *op)
{
    RfidRequest request = {.kind = RFID_REQUEST_LOGIN, .tag = op->tag};

    for (guint i = 0; i < RFID_PAGE_SIZE; i++)
        request.data[i] = ~((RfidSession *)op)->password[i];
    rfid_op_ask(op, request, on_decoy);
}

void rfid_session_prove_login(RfidSession *session, RfidOpStep then)
{
    session->proved = then;
    session->decoys = 1;
    session->refused_decoys = 0;
    send_decoy(&session->op);
}

static void log_in_again(RfidOp *op)
{
    RfidSession *session = (RfidSession *)op;

    rfid_session_log_in(session, session->recovered);
}

void rfid_session_open(RfidSession *session, gboolean needs_login, RfidOpStep then)
{
    needs_login |= session->has_password || session->image.chip->login_to_read;
    session->recovered = then;
    rfid_session_confirm(session,
                         needs_login && rfid_session_can_log_in(session) ? log_in_again : then);
}

void rfid_session_recover(RfidSession *session, RfidOpStep then)
{
    session->recovered = then;
    rfid_session_confirm(session, session->image.logged_in ? log_in_again : then);
}
