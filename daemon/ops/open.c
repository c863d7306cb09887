/* The start of every operation on a tag, and making sure of a Hitag's size and type. */
#include "daemon/ops/tag-op.h"
#include "protocols/tags/hitag-s.h"

#define MOST_QUESTIONS 24

static void ask_next(RfidOp *op);

static void on_refusal_confirmed(RfidOp *op)
{
    RfidTagOp *tag_op = (RfidTagOp *)op;

    rfid_hitag_note(&tag_op->facts, rfid_hitag_question(&tag_op->facts, tag_op->goal), NULL);
    ask_next(op);
}

static void on_answer(RfidOp *op)
{
    RfidTagOp *tag_op = (RfidTagOp *)op;

    if (op->result.outcome != RFID_OK) {
        rfid_tag_op_confirm(tag_op,
                            op->result.outcome == RFID_REFUSED ? on_refusal_confirmed : ask_next);
        return;
    }
    rfid_hitag_note(&tag_op->facts, op->request.first, op->result.data);
    ask_next(op);
}

static void ask_next(RfidOp *op)
{
    RfidTagOp *tag_op = (RfidTagOp *)op;
    guint page = rfid_hitag_question(&tag_op->facts, tag_op->goal);

    if (page == RFID_NO_QUESTION || tag_op->questions++ >= MOST_QUESTIONS)
        rfid_tag_op_confirm(tag_op, tag_op->examined);
    else
        rfid_op_ask(
            op, (RfidRequest){.kind = RFID_REQUEST_READ, .tag = op->tag, .first = page, .count = 1},
            on_answer);
}

static void examine(RfidTagOp *tag_op, RfidHitagGoal goal, RfidOpStep then)
{
    const RfidDriverClass *driver = tag_op->driver;
    RfidNotes *notes = &rfid_reader_status(tag_op->op.reader)->profile->notes;

    tag_op->facts =
        (RfidHitagFacts){.hint = tag_op->op.tag.type,
                         .checksummed = driver->checksummed,
                         .orders = driver->byte_orders ? driver->byte_orders(notes) : NULL};
    memcpy(tag_op->facts.uid, tag_op->op.tag.id, RFID_UID_SIZE);
    tag_op->goal = goal;
    tag_op->questions = 0;
    tag_op->examined = then;
    ask_next(&tag_op->op);
}

static void judge_type(RfidOp *op)
{
    RfidTagOp *tag_op = (RfidTagOp *)op;
    RfidTagType type = rfid_hitag_tag(&tag_op->facts).type;

    if (!rfid_hitag_is_sure(&tag_op->facts))
        rfid_op_fail(
            op, RFID_ERROR_FAILED,
            "Nothing was written, because it is not certain whether this is a Hitag 1 or a "
            "Hitag S, and their locks work in opposite ways. Hold the tag closer, and try again.");
    else if (type != op->tag.type)
        rfid_op_fail(
            op, RFID_ERROR_FAILED,
            "Nothing was written, because this tag has turned out to be of type %s, not %s. "
            "Present it again.",
            rfid_tag_type_name(type), rfid_tag_type_name(op->tag.type));
    else
        tag_op->opened(op);
}

void rfid_tag_op_prove_type(RfidTagOp *tag_op, RfidOpStep then)
{
    tag_op->opened = then;
    if (tag_op->op.tag.type & (RFID_TAG_HITAG1 | RFID_TAG_HITAG_S))
        examine(tag_op, RFID_LEARN_PROOF, judge_type);
    else
        then(&tag_op->op);
}

static void judge_size(RfidOp *op)
{
    RfidTagOp *tag_op = (RfidTagOp *)op;
    RfidTag tag = rfid_hitag_tag(&tag_op->facts);
    GError *error = NULL;

    tag_op->image.tag.page_count = tag.type == op->tag.type ? tag.page_count : 0;
    if (!tag_op->image.tag.page_count)
        rfid_op_fail(op, RFID_ERROR_FAILED, RFID_UNKNOWN_SIZE);
    else if (!rfid_tag_op_check_range(tag_op, 0, MAX(tag_op->required_pages, 1), &error))
        rfid_op_take_error(op, error);
    else
        tag_op->opened(op);
}

static void on_confirmed(RfidOp *op)
{
    RfidTagOp *tag_op = (RfidTagOp *)op;

    if (op->tag.type == RFID_TAG_HITAG_S && !op->tag.page_count)
        examine(tag_op, RFID_LEARN_SIZE, judge_size);
    else if (tag_op->needs_login && rfid_tag_op_can_log_in(tag_op))
        rfid_tag_op_log_in(tag_op, tag_op->opened);
    else
        tag_op->opened(op);
}

void rfid_tag_op_open(RfidTagOp *tag_op, gboolean needs_login, RfidOpStep then)
{
    tag_op->needs_login = needs_login || tag_op->has_password || tag_op->image.chip->login_to_read;
    tag_op->opened = then;
    rfid_tag_op_confirm(tag_op, on_confirmed);
}
