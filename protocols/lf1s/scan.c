/* One scan of the OEM-LF1S: its requests for EM4100, Hitag S and Hitag 1, in that order. */
#include "protocols/lf1s/scan.h"

#include "protocols/tags/hitag-s.h"

/* An EM4100 and a Hitag in one wallet both answer, and neither displaces the other. */
enum {
    CHANNEL_EM4100,
    CHANNEL_HITAG
};

#define HITAGS (RFID_TAG_HITAG_S | RFID_TAG_HITAG1)
/* A selected tag that we stopped asking for would stay unseen until it left the field. */
#define MISSES_UNTIL_UNSELECTED 50
#define FIELD_RESET_TIME RFID_MS(20)

static void ask_next(Lf1s *self, const guint8 *unused);

static void read_page(Lf1s *self, RfidTagType type, guint8 page, Lf1sThen then)
{
    lf1s_ask(self, type == RFID_TAG_HITAG_S ? LF1S_S_READ_PAGE : LF1S_1_READ_PAGE, &page, 1,
             RFID_PAGE_SIZE, then);
}

void lf1s_read_uid(Lf1s *self, RfidTagType type, Lf1sThen then)
{
    read_page(self, type, 0, then);
}

void lf1s_select(Lf1s *self, const RfidTag *tag, Lf1sThen then)
{
    self->hitag = *tag;
    self->selected = TRUE;
    lf1s_ask(self, tag->type == RFID_TAG_HITAG_S ? LF1S_S_SELECT : LF1S_1_SELECT, self->hitag.id,
             RFID_UID_SIZE, RFID_PAGE_SIZE, then);
}

static void end_scan(Lf1s *self)
{
    self->to_ask = 0;
    rfid_driver_finish(&self->base, RFID_OK);
}

static void hitag_missed(Lf1s *self)
{
    if (self->hitag_misses < MISSES_UNTIL_UNSELECTED)
        self->hitag_misses++;
    else
        self->selected = FALSE;
    rfid_hitag_namer_take_miss(&self->namer);
    rfid_driver_missed(&self->base, CHANNEL_HITAG);
    end_scan(self);
}

/* A Hitag. Either kind may answer either request, so the request is only a hint at its type. */

static void on_selected(Lf1s *self, const guint8 *config);
static void on_page(Lf1s *self, const guint8 *data);

static void take_hitag(Lf1s *self)
{
    guint reads;
    RfidTag tag = rfid_hitag_namer_take_uid(&self->namer, &self->base, self->hitag.id,
                                            self->hitag.type, &reads);
    guint question = rfid_hitag_namer_question(&self->namer);

    self->hitag_misses = self->unanswered = 0;
    self->inherited = FALSE;
    if (reads && (tag.type != self->reported.type || tag.page_count != self->reported.page_count))
        rfid_driver_seen(&self->base, CHANNEL_HITAG, &tag);
    self->reported = tag;

    if (question == RFID_NO_QUESTION)
        end_scan(self);
    else if (self->selected)
        read_page(self, self->hitag.type, question, on_page);
    else
        lf1s_select(self, &self->hitag, on_selected);
}

/* An answer can only be the selected tag's. After a refusal, the next scan shows if it has left. */
static void on_page(Lf1s *self, const guint8 *data)
{
    rfid_hitag_namer_take_answer(&self->namer, data);
    if (data)
        take_hitag(self);
    else
        end_scan(self);
}

static void on_selected(Lf1s *self, const guint8 *config)
{
    guint question = rfid_hitag_namer_question(&self->namer);

    if (question == RFID_HITAG_CONFIG_PAGE || (!config && !self->reported.type))
        on_page(self, config);
    else if (config)
        read_page(self, self->hitag.type, question, on_page);
    else
        end_scan(self);
}

/* A tag left selected by the port's last user answers requests only after a break in the field. */

static void on_field_back(Lf1s *self, const guint8 *reply)
{
    self->antenna_off = !reply;
    self->selected = FALSE;
    lf1s_pause(self, FIELD_RESET_TIME, self->after_break);
}

static void restore_field(Lf1s *self, const guint8 *unused)
{
    lf1s_ask(self, LF1S_ANTENNA, (guint8[]){TRUE}, 1, 0, on_field_back);
}

static void on_field_broken(Lf1s *self, const guint8 *reply)
{
    lf1s_pause(self, FIELD_RESET_TIME, restore_field);
}

void lf1s_break_field(Lf1s *self, Lf1sThen then)
{
    self->antenna_off = TRUE;
    self->after_break = then;
    lf1s_ask(self, LF1S_ANTENNA, (guint8[]){FALSE}, 1, 0, on_field_broken);
}

static void on_inherited_tag(Lf1s *self, const guint8 *uid)
{
    self->inherited = FALSE;
    if (!uid) {
        hitag_missed(self);
        return;
    }
    self->to_ask = self->base.settings.types & HITAGS;
    lf1s_break_field(self, ask_next);
}

static void on_inherited_hitag_s(Lf1s *self, const guint8 *uid)
{
    if (uid)
        on_inherited_tag(self, uid);
    else
        lf1s_read_uid(self, RFID_TAG_HITAG1, on_inherited_tag);
}

/* The requests. */

static void on_selected_uid(Lf1s *self, const guint8 *uid)
{
    gboolean is_there = uid && memcmp(uid, self->hitag.id, RFID_UID_SIZE) == 0;

    if (!is_there) {
        hitag_missed(self);
        return;
    }
    lf1s_turns_note(&self->turns, self->hitag.type, TRUE, self->sent_at, self->base.now);
    take_hitag(self);
}

/* A Hitag counts as missed once every enabled request for one has found nothing. */
static void conclude(Lf1s *self)
{
    RfidTagTypes enabled = self->base.settings.types & HITAGS;

    if (enabled & ~self->unanswered) {
        end_scan(self);
        return;
    }
    self->unanswered = 0;
    if (enabled && self->selected)
        lf1s_read_uid(self, self->hitag.type, on_selected_uid);
    else if (enabled && self->inherited)
        lf1s_read_uid(self, RFID_TAG_HITAG_S, on_inherited_hitag_s);
    else
        hitag_missed(self);
}

static void on_reply(Lf1s *self, const guint8 *id)
{
    RfidTagType family = self->asked;
    RfidTag tag = id ? rfid_tag_make(family, id) : (RfidTag){0};

    lf1s_turns_note(&self->turns, family, id != NULL, self->sent_at, self->base.now);
    if (id && family != RFID_TAG_EM4100) {
        self->hitag = tag;
        self->selected = FALSE;
        self->to_ask = 0;
        take_hitag(self);
        return;
    }
    if (family != RFID_TAG_EM4100)
        self->unanswered |= family;
    else if (id)
        rfid_driver_seen(&self->base, CHANNEL_EM4100, &tag);
    else
        rfid_driver_missed(&self->base, CHANNEL_EM4100);
    ask_next(self, NULL);
}

static void ask_next(Lf1s *self, const guint8 *unused)
{
    static const guint8 commands[LF1S_FAMILIES] = {LF1S_EM4100_ID, LF1S_S_REQUEST, LF1S_1_REQUEST};

    for (guint i = 0; i < LF1S_FAMILIES; i++) {
        if (self->to_ask & lf1s_families[i]) {
            self->asked = lf1s_families[i];
            self->to_ask &= ~self->asked;
            lf1s_ask(self, commands[i], NULL, 0, rfid_tag_type_id_size(self->asked), on_reply);
            return;
        }
    }
    conclude(self);
}

/* After a lost reply the scan goes on with the next family, so a slow one cannot starve the rest.
 */
static void begin(Lf1s *self)
{
    RfidTagTypes enabled = self->base.settings.types & self->base.klass->types;

    self->reported = (RfidTag){0};
    self->to_ask &= enabled;
    if (!self->to_ask)
        self->to_ask = lf1s_turns_choose(&self->turns, enabled, self->base.now);
    if (!(enabled & RFID_TAG_EM4100))
        rfid_driver_missed(&self->base, CHANNEL_EM4100);
    ask_next(self, NULL);
}

static void on_antenna_on(Lf1s *self, const guint8 *reply)
{
    self->antenna_off = !reply;
    begin(self);
}

void lf1s_scan(Lf1s *self)
{
    if (self->antenna_off)
        lf1s_ask(self, LF1S_ANTENNA, (guint8[]){TRUE}, 1, 0, on_antenna_on);
    else
        begin(self);
}
