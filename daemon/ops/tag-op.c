/* An operation on one tag: checking that it is the right one, and logging in. */
#include "daemon/ops/tag-op.h"

#include "common/hex.h"
#include "protocols/tags/chip-table.h"
#include "protocols/tags/hitag-s.h"

#define SELECT_TRIES 3
/* Each lost answer makes the next try wait longer. */
#define SELECT_TRIES_IF_LOST 5
#define LOGIN_TRIES 3
/* A weak field fails a login just as a wrong password does. */
#define REFUSALS_TO_BELIEVE 2
#define MOST_DECOYS 4

gboolean rfid_parse_password(const char *text, guint8 *password, GError **error)
{
    return rfid_hex_parse(text, password, RFID_PAGE_SIZE) ||
           rfid_fail(error, RFID_ERROR_INVALID_ARGS, "A password must be 8 hex digits.");
}

gboolean rfid_tag_op_can_log_in(const RfidTagOp *tag_op)
{
    return tag_op->image.chip->has_password && tag_op->driver->capabilities & RFID_CAN_LOGIN;
}

static gboolean take_password(RfidTagOp *tag_op, const char *text, GError **error)
{
    const RfidChip *chip = tag_op->image.chip;

    memcpy(tag_op->password, chip->factory_password, RFID_PAGE_SIZE);
    if (!text)
        return TRUE;
    tag_op->has_password = TRUE;
    if (!rfid_parse_password(text, tag_op->password, error))
        return FALSE;
    if (!chip->has_password)
        return rfid_fail(error, RFID_ERROR_NOT_SUPPORTED,
                         "A %s has no password. Leave out the password.", chip->name);
    if (!rfid_tag_op_can_log_in(tag_op))
        return rfid_fail(error, RFID_ERROR_NOT_SUPPORTED,
                         "The %s does not accept a password in a call: it uses the password in its "
                         "settings. Leave out the password, and set hitag2-password.",
                         tag_op->driver->title);
    return TRUE;
}

gpointer rfid_tag_op_new(const RfidOpClass *klass, RfidCall *call, RfidReader *reader,
                         const RfidTag *tag, GError **error)
{
    const RfidChip *chip = rfid_chip_find(tag);

    if (!rfid_op_check_driver(klass, rfid_reader_status(reader)->klass, error))
        return NULL;
    if (!chip) {
        g_set_error(error, RFID_ERROR, RFID_ERROR_NOT_SUPPORTED,
                    "A tag of type %s only sends its ID, and takes no commands.",
                    rfid_tag_type_name(tag->type));
        return NULL;
    }

    /* Only a Hitag S can be asked for its size within an operation. */
    if (!tag->page_count && tag->type != RFID_TAG_HITAG_S) {
        g_set_error_literal(error, RFID_ERROR, RFID_ERROR_FAILED, RFID_UNKNOWN_SIZE);
        return NULL;
    }

    RfidTagOp *tag_op = rfid_op_new(klass, call, tag);
    tag_op->driver = rfid_reader_status(reader)->klass;
    tag_op->image.chip = chip;
    tag_op->image.tag = *tag;
    tag_op->image.fixed_passwords = !(tag_op->driver->capabilities & RFID_CAN_LOGIN);
    tag_op->image.may_not_unlock = (tag_op->driver->may_not_unlock & tag_op->image.tag.type) != 0;
    if (take_password(tag_op, rfid_call_text(call, "password"), error))
        return tag_op;
    rfid_op_free(&tag_op->op);
    return NULL;
}

gboolean rfid_tag_op_check_range(RfidTagOp *tag_op, guint first, guint64 count, GError **error)
{
    const RfidTag *tag = &tag_op->image.tag;
    guint size = tag->page_count ? tag->page_count : RFID_HITAG_PAGES;

    tag_op->required_pages = first + count;
    if (!count)
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS, "Name at least one page.");
    if (first + count > size)
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "This %s has pages 0-%u, and no page %" G_GUINT64_FORMAT
                         ". Use a page in that range.",
                         tag_op->image.chip->name, size - 1, first + count - 1);
    return TRUE;
}

/* Some readers answer a select with the configuration, which saves reading it. */
static void take_config(RfidTagOp *tag_op)
{
    guint page = tag_op->image.chip->config_page;

    /* A page that is being fetched has its progress to be told. */
    if (tag_op->image.state[page] != RFID_PAGE_UNREAD || rfid_pages_has(tag_op->shown, page))
        return;
    memcpy(tag_op->image.data[page], tag_op->op.result.data, RFID_PAGE_SIZE);
    tag_op->image.state[page] = RFID_PAGE_OK;
}

static void on_selected(RfidOp *op)
{
    RfidTagOp *tag_op = (RfidTagOp *)op;
    RfidOutcome outcome = op->result.outcome;
    /* Without a checksum, one damaged byte makes our tag look like another. */
    gboolean is_certain = outcome == RFID_OTHER_TAG && tag_op->driver->checksummed;

    if (outcome == RFID_OK && op->result.has_config)
        take_config(tag_op);
    if (outcome == RFID_OK)
        tag_op->confirmed(op);
    else if (!is_certain &&
             ++tag_op->selects < (outcome == RFID_LOST ? SELECT_TRIES_IF_LOST : SELECT_TRIES))
        rfid_op_ask(op, op->request, on_selected);
    else if (outcome == RFID_OTHER_TAG)
        rfid_op_fail(op, RFID_ERROR_TAG_LOST,
                     "A different tag is now on the reader. Present the first tag again.");
    else if (outcome == RFID_LOST)
        rfid_op_fail(
            op, RFID_ERROR_TIMEOUT,
            "The reader's answers were lost repeatedly. Check its cable and power, and try again.");
    else if (tag_op->on_vanished)
        tag_op->on_vanished(op);
    else
        rfid_op_fail(op, RFID_ERROR_TAG_LOST,
                     "The tag has left the reader. Keep it there until the call is done.");
}

void rfid_tag_op_confirm(RfidTagOp *tag_op, RfidOpStep then)
{
    tag_op->confirmed = then;
    tag_op->selects = 0;
    rfid_op_ask(&tag_op->op, (RfidRequest){.kind = RFID_REQUEST_SELECT, .tag = tag_op->op.tag},
                on_selected);
}

static void send_login(RfidOp *op);

static void on_login_failed(RfidOp *op)
{
    RfidTagOp *tag_op = (RfidTagOp *)op;

    if (tag_op->may_stay_outside)
        tag_op->logged_in(op);
    else if (tag_op->on_login_refused)
        tag_op->on_login_refused(op);
    else if (tag_op->has_password)
        rfid_op_fail(op, RFID_ERROR_PROTECTED,
                     "The tag refuses that password. Give the correct password.");
    else
        rfid_op_fail(op, RFID_ERROR_PROTECTED,
                     "The tag refuses the factory password. Give the tag's own password.");
}

static void on_login(RfidOp *op)
{
    RfidTagOp *tag_op = (RfidTagOp *)op;
    RfidOutcome outcome = op->result.outcome;
    RfidImage *image = &tag_op->image;
    /* The tag may have counted this try, so a password that may be wrong is not sent again. */
    gboolean is_last_try =
        image->chip->counts_wrong_passwords && !image->login_proven && outcome != RFID_OTHER_TAG;

    image->logged_in = outcome == RFID_OK;
    image->login_proven |= image->logged_in && image->chip->counts_wrong_passwords;
    tag_op->logins = is_last_try ? LOGIN_TRIES : tag_op->logins + 1;
    if (outcome == RFID_OK)
        tag_op->logged_in(op);
    else if (outcome == RFID_REFUSED && tag_op->logins >= REFUSALS_TO_BELIEVE)
        rfid_tag_op_confirm(tag_op, on_login_failed);
    else if (tag_op->logins < LOGIN_TRIES)
        rfid_tag_op_confirm(tag_op, send_login);
    else
        rfid_op_fail(op, RFID_ERROR_TIMEOUT,
                     "The reader's answer to the login was lost repeatedly. Check its cable and "
                     "power, and try again.");
}

static void send_login(RfidOp *op)
{
    RfidRequest request = {.kind = RFID_REQUEST_LOGIN, .tag = op->tag};

    memcpy(request.data, ((RfidTagOp *)op)->password, RFID_PAGE_SIZE);
    rfid_op_ask(op, request, on_login);
}

void rfid_tag_op_log_in(RfidTagOp *tag_op, RfidOpStep then)
{
    tag_op->logged_in = then;
    tag_op->logins = 0;
    send_login(&tag_op->op);
}

static void on_decoys_refused(RfidOp *op)
{
    RfidTagOp *tag_op = (RfidTagOp *)op;

    tag_op->image.login_proven = tag_op->image.logged_in;
    tag_op->proved(op);
}

static void send_decoy(RfidOp *op);

static void on_decoy(RfidOp *op)
{
    RfidTagOp *tag_op = (RfidTagOp *)op;

    if (op->result.outcome == RFID_OK || ++tag_op->decoys > MOST_DECOYS)
        rfid_tag_op_recover(tag_op, tag_op->proved);
    else if (op->result.outcome == RFID_LOST)
        rfid_tag_op_confirm(tag_op, send_decoy);
    else if (++tag_op->refused_decoys < REFUSALS_TO_BELIEVE)
        send_decoy(op);
    else
        rfid_tag_op_log_in(tag_op, on_decoys_refused);
}

static void send_decoy(RfidOp *op)
{
    RfidRequest request = {.kind = RFID_REQUEST_LOGIN, .tag = op->tag};

    for (guint i = 0; i < RFID_PAGE_SIZE; i++)
        request.data[i] = ~((RfidTagOp *)op)->password[i];
    rfid_op_ask(op, request, on_decoy);
}

void rfid_tag_op_prove_login(RfidTagOp *tag_op, RfidOpStep then)
{
    if (tag_op->image.chip->counts_wrong_passwords) {
        then(&tag_op->op);
        return;
    }
    tag_op->proved = then;
    tag_op->decoys = 1;
    tag_op->refused_decoys = 0;
    send_decoy(&tag_op->op);
}

static void log_in_again(RfidOp *op)
{
    RfidTagOp *tag_op = (RfidTagOp *)op;

    rfid_tag_op_log_in(tag_op, tag_op->recovered);
}

void rfid_tag_op_recover(RfidTagOp *tag_op, RfidOpStep then)
{
    tag_op->recovered = then;
    rfid_tag_op_confirm(tag_op, tag_op->image.logged_in ? log_in_again : then);
}
