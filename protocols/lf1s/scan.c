/* One round of the OEM-LF1S's tag requests: EM4100, then Hitag S, then Hitag 1. */
#include "protocols/lf1s/scan.h"

#include "common/notation.h"
#include "protocols/tags/hitag-s.h"

/* An EM4100 and a Hitag in one wallet both answer, and neither displaces the other. */
enum {
    CHANNEL_EM4100,
    CHANNEL_HITAG
};

/* After this many misses a UID is named and sized anew. */
#define MISSES_UNTIL_STRANGER 3
/* A selected tag that we stopped asking for would stay unseen until it left the field. */
#define MISSES_UNTIL_UNSELECTED 50
/* A Hitag S taken for a Hitag 1 would have its lock bits read upside down. */
#define TIMES_TO_ASK_AGAIN 2
/* Secret on a Hitag 1, and user data on a Hitag S. */
#define TELLING_PAGE 4
#define REFUSALS_TO_BELIEVE 3
/* Page 1 begins C9, CA or DA on a Hitag S, and FF on a Hitag 1 as delivered. */
#define CON0_HIGH_BITS 0xE0
#define CON0_OF_HITAG_S 0xC0
#define FIELD_RESET_TIME RFID_MS(20)

static void request_hitag_s(Lf1s *self, const guint8 *unused);

void lf1s_read_uid(Lf1s *self, RfidTagType type, Lf1sThen then)
{
    lf1s_ask(self, type == RFID_TAG_HITAG_S ? LF1S_S_READ_PAGE : LF1S_1_READ_PAGE, (guint8[]){0}, 1,
             RFID_PAGE_SIZE, then);
}

static void read_s_page(Lf1s *self, guint8 page, Lf1sThen then)
{
    lf1s_ask(self, LF1S_S_READ_PAGE, &page, 1, RFID_PAGE_SIZE, then);
}

static void hitag_seen(Lf1s *self)
{
    self->hitag_misses = 0;
    self->inherited = FALSE;
    rfid_driver_seen(&self->base, CHANNEL_HITAG, &self->hitag);
    rfid_driver_finish(&self->base, RFID_OK);
}

static void hitag_missed(Lf1s *self)
{
    if (self->hitag_misses < MISSES_UNTIL_UNSELECTED)
        self->hitag_misses++;
    else
        self->selected = FALSE;
    rfid_driver_missed(&self->base, CHANNEL_HITAG);
    rfid_driver_finish(&self->base, RFID_OK);
}

static gboolean is_known(const Lf1s *self, const guint8 *uid)
{
    return self->hitag.type && self->hitag_misses < MISSES_UNTIL_STRANGER &&
           memcmp(uid, self->hitag.id, RFID_UID_SIZE) == 0;
}

/* The size of a Hitag S. */

static void on_small_tag_checked(Lf1s *self, const guint8 *uid)
{
    if (uid)
        self->hitag.page_count = RFID_HITAG_S_SMALL_PAGES;
    hitag_seen(self);
}

static void on_last_page(Lf1s *self, const guint8 *page)
{
    if (!page) {
        /* FAIL may also mean that the tag has gone. */
        lf1s_read_uid(self, RFID_TAG_HITAG_S, on_small_tag_checked);
        return;
    }
    self->hitag.page_count = RFID_HITAG_PAGES;
    hitag_seen(self);
}

static void size_hitag_s(Lf1s *self)
{
    self->hitag.page_count = rfid_hitag_s_size(self->con0);
    if (self->hitag.page_count)
        hitag_seen(self);
    else
        read_s_page(self, RFID_HITAG_PAGES - 1, on_last_page);
}

/* Naming a tag that answered the Hitag S request. Nothing says that a Hitag 1 does not. */

static void on_telling_page(Lf1s *self, const guint8 *page)
{
    if (page) {
        size_hitag_s(self);
    } else if (++self->refusals < REFUSALS_TO_BELIEVE) {
        /* The next round shows whether the tag had only gone. */
        rfid_driver_finish(&self->base, RFID_OK);
    } else {
        self->hitag = rfid_tag_make(RFID_TAG_HITAG1, self->hitag.id);
        hitag_seen(self);
    }
}

static void on_config(Lf1s *self, const guint8 *config)
{
    if (!config) {
        hitag_seen(self);
        return;
    }
    self->con0 = config[0];
    if ((self->con0 & CON0_HIGH_BITS) == CON0_OF_HITAG_S)
        size_hitag_s(self);
    else
        read_s_page(self, TELLING_PAGE, on_telling_page);
}

static void found_hitag_s(Lf1s *self, const guint8 *uid)
{
    gboolean name_holds =
        self->hitag.type == RFID_TAG_HITAG_S || self->refusals >= REFUSALS_TO_BELIEVE;

    if (!is_known(self, uid) || !name_holds) {
        self->hitag = rfid_tag_make(RFID_TAG_HITAG_S, uid);
        self->refusals = 0;
    }
    self->hitag_misses = 0;
    self->selected = !self->hitag.page_count;
    if (self->selected)
        lf1s_ask(self, LF1S_S_SELECT, self->hitag.id, RFID_UID_SIZE, RFID_PAGE_SIZE, on_config);
    else
        hitag_seen(self);
}

/* Naming a tag that answered the Hitag 1 request, as a Hitag S does too. */

static void on_hitag1_confirmed(Lf1s *self, const guint8 *uid)
{
    if (!uid || memcmp(uid, self->unnamed, RFID_UID_SIZE) != 0) {
        hitag_missed(self);
        return;
    }
    self->hitag = rfid_tag_make(RFID_TAG_HITAG1, uid);
    self->refusals = 0;
    hitag_seen(self);
}

static void on_asked_again(Lf1s *self, const guint8 *uid)
{
    if (uid)
        found_hitag_s(self, uid);
    else if (self->asked_again++ < TIMES_TO_ASK_AGAIN)
        lf1s_ask(self, LF1S_S_REQUEST, NULL, 0, RFID_UID_SIZE, on_asked_again);
    else
        lf1s_ask(self, LF1S_1_REQUEST, NULL, 0, RFID_UID_SIZE, on_hitag1_confirmed);
}

/* A tag left selected by the port's last user. Only a break in the field makes it answer. */

static void on_field_back(Lf1s *self, const guint8 *reply)
{
    self->antenna_off = !reply;
    lf1s_pause(self, FIELD_RESET_TIME, request_hitag_s);
}

static void restore_field(Lf1s *self, const guint8 *unused)
{
    lf1s_ask(self, LF1S_ANTENNA, (guint8[]){TRUE}, 1, 0, on_field_back);
}

static void on_field_broken(Lf1s *self, const guint8 *reply)
{
    lf1s_pause(self, FIELD_RESET_TIME, restore_field);
}

static void on_inherited_tag(Lf1s *self, const guint8 *uid)
{
    self->inherited = FALSE;
    if (!uid) {
        hitag_missed(self);
        return;
    }
    self->antenna_off = TRUE;
    lf1s_ask(self, LF1S_ANTENNA, (guint8[]){FALSE}, 1, 0, on_field_broken);
}

static void on_inherited_hitag_s(Lf1s *self, const guint8 *uid)
{
    if (uid)
        on_inherited_tag(self, uid);
    else
        lf1s_read_uid(self, RFID_TAG_HITAG1, on_inherited_tag);
}

/* The round. */

static void on_selected_uid(Lf1s *self, const guint8 *uid)
{
    if (!uid || memcmp(uid, self->hitag.id, RFID_UID_SIZE) != 0)
        hitag_missed(self);
    else if (!self->hitag.page_count)
        read_s_page(self, RFID_HITAG_CONFIG_PAGE, on_config);
    else
        hitag_seen(self);
}

static void on_hitag1(Lf1s *self, const guint8 *uid)
{
    if (!uid && self->selected) {
        lf1s_read_uid(self, self->hitag.type, on_selected_uid);
    } else if (!uid && self->inherited) {
        lf1s_read_uid(self, RFID_TAG_HITAG_S, on_inherited_hitag_s);
    } else if (!uid) {
        hitag_missed(self);
    } else if (is_known(self, uid) && !self->hitag.page_count) {
        found_hitag_s(self, uid);
    } else if (is_known(self, uid)) {
        self->selected = FALSE;
        hitag_seen(self);
    } else {
        self->selected = FALSE;
        self->asked_again = 0;
        memcpy(self->unnamed, uid, RFID_UID_SIZE);
        on_asked_again(self, NULL);
    }
}

static void on_hitag_s(Lf1s *self, const guint8 *uid)
{
    if (uid)
        found_hitag_s(self, uid);
    else if (self->base.settings.types & RFID_TAG_HITAG1)
        lf1s_ask(self, LF1S_1_REQUEST, NULL, 0, RFID_UID_SIZE, on_hitag1);
    else
        on_hitag1(self, NULL);
}

static void request_hitag_s(Lf1s *self, const guint8 *unused)
{
    if (self->base.settings.types & RFID_TAG_HITAG_S)
        lf1s_ask(self, LF1S_S_REQUEST, NULL, 0, RFID_UID_SIZE, on_hitag_s);
    else if (self->base.settings.types & RFID_TAG_HITAG1)
        on_hitag_s(self, NULL);
    else
        hitag_missed(self);
}

static void on_em4100(Lf1s *self, const guint8 *id)
{
    if (id) {
        RfidTag tag = rfid_tag_make(RFID_TAG_EM4100, id);

        rfid_driver_seen(&self->base, CHANNEL_EM4100, &tag);
    } else {
        rfid_driver_missed(&self->base, CHANNEL_EM4100);
    }
    request_hitag_s(self, NULL);
}

static void request_em4100(Lf1s *self, const guint8 *unused)
{
    if (self->base.settings.types & RFID_TAG_EM4100)
        lf1s_ask(self, LF1S_EM4100_ID, NULL, 0, RFID_EM4100_ID_SIZE, on_em4100);
    else
        on_em4100(self, NULL);
}

static void on_antenna_on(Lf1s *self, const guint8 *reply)
{
    self->antenna_off = !reply;
    request_em4100(self, NULL);
}

void lf1s_scan(Lf1s *self)
{
    if (self->antenna_off)
        lf1s_ask(self, LF1S_ANTENNA, (guint8[]){TRUE}, 1, 0, on_antenna_on);
    else
        request_em4100(self, NULL);
}
