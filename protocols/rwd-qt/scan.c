/* One poll of an RWD QT, and telling a Hitag 1 from a Hitag S, which the reader does not. */
#include "protocols/rwd-qt/scan.h"

#include "common/notation.h"

/* Secret on a Hitag 1, and user data on a Hitag S. */
#define TELLING_PAGE 4
#define MISSES_UNTIL_STRANGER 3
/* A weak field fails a read just as a missing page does. */
#define REFUSALS_TO_BELIEVE 3
/* A command has no checksum, and a damaged one reads another page. */
#define ANSWERS_TO_BELIEVE 2

void rwd_read_page(Rwd *self, guint page, RwdThen then)
{
    rwd_ask(self, (guint8[]){RWD_READ_PAGE, page}, 2,
            self->mode == RWD_MODE_READ_ONLY ? RWD_READ_ONLY_ID : RFID_PAGE_SIZE, then);
}

static void seen(Rwd *self, RfidTag tag)
{
    self->misses = 0;
    rfid_driver_seen(&self->base, 0, &tag);
    rfid_driver_finish(&self->base, RFID_OK);
}

static void missed(Rwd *self)
{
    /* Another tag may have answered part of a naming that the UID has not followed. */
    if (!self->name_holds || ++self->misses >= MISSES_UNTIL_STRANGER)
        self->named = (RfidTag){0};
    rfid_driver_missed(&self->base, 0);
    rfid_driver_finish(&self->base, RFID_OK);
}

static void name(Rwd *self, RfidTagType type, guint page_count)
{
    if (self->base.out_of_step) {
        /* The replies may have been to other questions. The next poll begins again. */
        rfid_driver_finish(&self->base, RFID_OK);
        return;
    }
    self->named = rfid_tag_make(type, self->named.id);
    self->named.page_count = page_count;
    seen(self, self->named);
}

static void on_uid_after_failure(Rwd *self)
{
    if (rwd_tag_answered(self) && memcmp(self->named.id, self->data, RFID_UID_SIZE) == 0)
        self->when_refused(self);
    else
        missed(self);
}

/* After a failed read. A refusal has been seen as D2, but the manual would allow "no tag" too. */
static void unless_tag_is_gone(Rwd *self, RwdThen when_refused)
{
    self->when_refused = when_refused;
    self->answers = 0;
    if ((self->ack & (RWD_ACK_TAG_OK | RWD_ACK_RX_OK | RWD_ACK_ANTENNA_FAULT)) == RWD_ACK_TAG_OK)
        when_refused(self);
    else
        rwd_read_page(self, 0, on_uid_after_failure);
}

/* The size of a Hitag S whose page 1 does not give it. */

static void on_last_page(Rwd *self);

static void on_last_page_refused(Rwd *self)
{
    if (++self->refusals < REFUSALS_TO_BELIEVE)
        rwd_read_page(self, RFID_HITAG_PAGES - 1, on_last_page);
    else
        name(self, RFID_TAG_HITAG_S, RFID_HITAG_S_SMALL_PAGES);
}

static void on_last_page(Rwd *self)
{
    if (!rwd_tag_answered(self))
        unless_tag_is_gone(self, on_last_page_refused);
    else if (++self->answers < ANSWERS_TO_BELIEVE)
        rwd_read_page(self, RFID_HITAG_PAGES - 1, on_last_page);
    else
        name(self, RFID_TAG_HITAG_S, RFID_HITAG_PAGES);
}

/* Its type. */

/* The size that page 1 gives, where it reads as a Hitag S's in one order only; else 0. */
static guint stated_size(const Rwd *self)
{
    RfidByteOrder order = rfid_hitag_s_order(self->page1);

    if (order == RFID_ORDER_UNCLEAR)
        return 0;
    return rfid_hitag_s_size(self->page1[order == RFID_ORDER_AIR ? 0 : RFID_PAGE_SIZE - 1]);
}

static void on_page1_again(Rwd *self)
{
    if (!rwd_tag_answered(self) || memcmp(self->data, self->page1, RFID_PAGE_SIZE) != 0) {
        /* Replies that run one behind would differ every time. */
        self->base.out_of_step |= rwd_tag_answered(self);
        missed(self);
    } else if (!rfid_hitag_s_is_plausible(self->page1) &&
               !rfid_hitag_s_has_typical_uid(self->named.id)) {
        name(self, RFID_TAG_HITAG1, RFID_HITAG_PAGES);
    } else if (stated_size(self) >= RFID_HITAG_S_SMALL_PAGES) {
        name(self, RFID_TAG_HITAG_S, stated_size(self));
    } else {
        self->refusals = self->answers = 0;
        rwd_read_page(self, RFID_HITAG_PAGES - 1, on_last_page);
    }
}

static void on_telling_page(Rwd *self);

static void on_telling_page_refused(Rwd *self)
{
    if (++self->refusals < REFUSALS_TO_BELIEVE)
        rwd_read_page(self, TELLING_PAGE, on_telling_page);
    else
        name(self, RFID_TAG_HITAG1, RFID_HITAG_PAGES);
}

static void on_telling_page(Rwd *self)
{
    if (!rwd_tag_answered(self))
        unless_tag_is_gone(self, on_telling_page_refused);
    else if (++self->answers < ANSWERS_TO_BELIEVE)
        rwd_read_page(self, TELLING_PAGE, on_telling_page);
    else
        rwd_read_page(self, RFID_HITAG_CONFIG_PAGE, on_page1_again); /* It has no checksum */
}

static void read_telling_page(Rwd *self)
{
    self->refusals = self->answers = 0;
    rwd_read_page(self, TELLING_PAGE, on_telling_page);
}

static void on_page1(Rwd *self)
{
    memset(self->page1, 0, RFID_PAGE_SIZE);
    memcpy(self->page1, self->data, self->data_len);
    if (rwd_tag_answered(self))
        read_telling_page(self);
    else
        unless_tag_is_gone(self, read_telling_page);
}

/* The poll. */

static void on_hitag_uid(Rwd *self)
{
    if (self->named.type && memcmp(self->named.id, self->data, RFID_UID_SIZE) == 0) {
        self->name_holds = TRUE;
        seen(self, self->named);
        return;
    }
    self->named = (RfidTag){0};
    self->name_holds = FALSE;
    memcpy(self->named.id, self->data, RFID_UID_SIZE);
    rwd_read_page(self, RFID_HITAG_CONFIG_PAGE, on_page1);
}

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
