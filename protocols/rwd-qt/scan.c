/* One poll of an RWD QT. */
#include "protocols/rwd-qt/scan.h"

#include "common/notation.h"

void rwd_read_page(Rwd *self, guint page, RwdThen then)
{
    rwd_ask(self, (guint8[]){RWD_READ_PAGE, page}, 2,
            self->mode == RWD_MODE_READ_ONLY ? RWD_READ_ONLY_ID : RFID_PAGE_SIZE, then);
}

static void seen(Rwd *self, RfidTag tag)
{
    if (tag.type & (RFID_TAG_EM4100 | RFID_TAG_MCRF200))
        self->last_read_only = tag.type;
    rfid_driver_seen(&self->base, 0, &tag);
    rfid_driver_finish(&self->base, RFID_OK);
}

static void missed(Rwd *self)
{
    rfid_hitag_namer_take_miss(&self->namer);
    rfid_driver_missed(&self->base, 0);
    rfid_driver_finish(&self->base, RFID_OK);
}

/* A Hitag 1 or S, which the reader does not tell apart. */

static void take_uid(Rwd *self)
{
    guint reads;
    RfidTag tag = rfid_hitag_namer_take_uid(&self->namer, &self->base, self->data, 0, &reads);

    memcpy(self->uid, self->data, RFID_UID_SIZE);
    for (; reads; reads--)
        rfid_driver_seen(&self->base, 0, &tag);
}

static void on_uid_again(Rwd *self)
{
    if (!rwd_tag_answered(self)) {
        missed(self);
        return;
    }
    /* Another UID can mean that the replies are running one behind. */
    self->base.out_of_step |= memcmp(self->uid, self->data, RFID_UID_SIZE) != 0;
    if (self->base.out_of_step)
        rfid_hitag_namer_take_miss(&self->namer);
    else
        take_uid(self);
    rfid_driver_finish(&self->base, RFID_OK);
}

static void on_answer(Rwd *self)
{
    rfid_hitag_namer_take_answer(&self->namer, rwd_tag_answered(self) ? self->data : NULL);

    guint page = rfid_hitag_namer_question(&self->namer);
    rwd_read_page(self, page, page == RFID_NO_QUESTION ? on_uid_again : on_answer);
}

static void on_hitag_uid(Rwd *self)
{
    take_uid(self);

    guint page = rfid_hitag_namer_question(&self->namer);
    if (page == RFID_NO_QUESTION)
        rfid_driver_finish(&self->base, RFID_OK);
    else
        rwd_read_page(self, page, on_answer);
}

/* The poll. */

static void on_id(Rwd *self)
{
    guint8 bits = self->ack & (RWD_ACK_TAG_OK | RWD_ACK_RX_OK | RWD_ACK_ANTENNA_FAULT);

    if (bits == RWD_ACK_RX_OK)
        seen(self, (RfidTag){0});
    else if (!rwd_tag_answered(self))
        missed(self);
    else if (self->mode == RWD_MODE_HITAG1)
        on_hitag_uid(self);
    else if (self->mode == RWD_MODE_HITAG2)
        seen(self, rfid_tag_make(RFID_TAG_HITAG2, self->data));
    else if (self->data_len == RFID_EM4100_ID_SIZE)
        seen(self, rfid_tag_make(RFID_TAG_EM4100, self->data));
    else
        seen(self, rfid_tag_make(RFID_TAG_MCRF200, self->data));
}

void rwd_scan(Rwd *self)
{
    rwd_read_page(self, 0, on_id);
}
