/* Exchanges with an RWD QT, whose bridge holds our bytes until CTS opens a window for them. */
#include "protocols/rwd-qt/link.h"

#include "common/notation.h"
#include "protocols/rwd-qt/rwd-qt.h"

/* A command may wait a polling cycle for its window, and the reply another: 0.8 s as shipped. */
#define REPLY_TIMEOUT RFID_MS(1000)
#define LONGEST_CYCLE RFID_MS(8500)
#define PATIENT_TRY RFID_MS(3000)
#define BYTE_TIMEOUT RFID_MS(250)
/* Well over the 16 ms for which a bridge may hold bytes, and more where an MCRF200 may follow. */
#define END_OF_ID RFID_MS(30)
#define END_OF_AMBIGUOUS_ID RFID_MS(120)
#define READ_TRIES 3
/* Each waits twice as long as the last, and together they outlast the longest cycle. */
#define TRIES_TO_LEARN_CYCLE 4
/* The acknowledge byte has no checksum. */
#define FAULTS_UNTIL_TROUBLE 2

static const guint8 mcrf200_header[] = {0x80, 0x2A};

static gint64 reply_timeout(Rwd *self)
{
    gint64 observed = rfid_pace_peak(&self->pace) * 3 / 2 + RFID_MS(200);
    gint64 expected = 2 * RFID_MS(self->polling_delay_ms) + RFID_MS(600);
    gint64 own = rfid_reply_times_least(&self->times, self->command[0], REPLY_TIMEOUT);
    gint64 longest = MAX(MAX(observed, expected), own);

    if (self->base.request.patient)
        longest = MAX(longest, PATIENT_TRY);
    return CLAMP(longest, REPLY_TIMEOUT, 2 * LONGEST_CYCLE);
}

static void transmit(Rwd *self, RwdPhase phase)
{
    RfidDriver *driver = &self->base;

    driver->flow_control = TRUE;
    rfid_driver_send(driver, self->command, self->command_len);
    if (!self->unanswered_since)
        self->unanswered_since = driver->now;
    self->phase = phase;
    self->data_len = 0;
    self->strayed = FALSE;
    rfid_driver_wait(driver, reply_timeout(self));
}

static void set_command(Rwd *self, const guint8 *command, guint len, RwdThen then)
{
    memcpy(self->command, command, len);
    self->command_len = len;
    self->then = then;
}

static gboolean is_writing(const Rwd *self)
{
    guint8 code = self->command[0];

    return code != RWD_READ_PAGE && code != RWD_READ_BLOCK && code != RWD_STATUS &&
           code != RWD_MESSAGE;
}

void rwd_ask(Rwd *self, const guint8 *command, guint len, guint reply_size, RwdThen then)
{
    set_command(self, command, len, then);
    self->reply_size = reply_size;
    self->tries_left = is_writing(self) ? 1 : READ_TRIES;
    transmit(self, RWD_AWAITING_ACK);
}

void rwd_ask_banner(Rwd *self, guint tries, RwdThen then)
{
    /* A reply that was merely lost must not pass for a slow cycle. */
    if (self->command[0] != RWD_MESSAGE) {
        self->first_lost_at =
            self->knows_cycle || self->base.request.patient ? 0 : self->unanswered_since;
        self->unanswered_since = 0;
    }
    /* The first banner may have been quick only because its window was about to open. */
    if (self->first_lost_at)
        tries = TRIES_TO_LEARN_CYCLE;
    set_command(self, (guint8[]){RWD_MESSAGE}, 1, then);
    self->tries_left = self->base.request.patient ? 2 * LONGEST_CYCLE / PATIENT_TRY + 1 : tries;
    transmit(self, RWD_AWAITING_BANNER);
}

void rwd_tell(Rwd *self, const guint8 *command, guint len, RwdThen then)
{
    set_command(self, command, len, then);
    transmit(self, RWD_PAUSING);
}

void rwd_pause(Rwd *self, gint64 duration, RwdThen then)
{
    self->phase = RWD_PAUSING;
    self->then = then;
    rfid_driver_wait(&self->base, duration);
}

static gboolean announces_data(guint8 ack)
{
    guint8 good = RWD_ACK_FIXED | RWD_ACK_TAG_OK | RWD_ACK_RX_OK;

    return (ack & (good | RWD_ACK_RS232_ERROR | RWD_ACK_ANTENNA_FAULT)) == good;
}

gboolean rwd_tag_answered(const Rwd *self)
{
    return announces_data(self->ack);
}

void rwd_update_visible(Rwd *self)
{
    RfidDriver *driver = &self->base;

    if (self->mode == RWD_MODE_HITAG2)
        driver->visible = RFID_TAG_HITAG2;
    else if (self->mode == RWD_MODE_HITAG1)
        driver->visible = RFID_TAG_HITAG1 | RFID_TAG_HITAG_S;
    else
        driver->visible = rfid_eeprom_read_only_types(&self->notes->eeprom);
}

static void proceed(Rwd *self)
{
    self->phase = RWD_IDLE;
    self->then(self);
}

static void note_answer(Rwd *self)
{
    rfid_pace_note(&self->pace, self->base.now - self->unanswered_since);
    self->unanswered_since = self->first_lost_at = 0;
    self->answered_at = self->base.now;
    self->base.result.answered = TRUE;
}

static void lose(Rwd *self)
{
    RfidDriver *driver = &self->base;

    /* The bridge may still hold the command, and only closing the port makes it let go. */
    driver->wants_reopen = self->unanswered_since &&
                           (is_writing(self) || driver->request.kind == RWD_REQUEST_FACTORY_RESET);
    if (self->phase == RWD_AWAITING_ACK)
        rfid_reply_times_note_loss(&self->times, self->command[0]);
    driver->out_of_step = TRUE;
    self->first_lost_at = 0;
    self->phase = RWD_IDLE;
    rfid_driver_finish(driver, RFID_LOST);
}

/* The banner, or NULL. One flipped bit makes another mode of its letter, so the text must agree. */
static const char *find_banner(const char *text)
{
    static const char *const marks[] = {" H2", " H1", " H400"};
    const char *ide = g_strrstr(text, " IDE ");

    if (!ide || ide == text || ide[-1] < RWD_MODE_HITAG2 || ide[-1] > RWD_MODE_READ_ONLY)
        return NULL;

    gboolean contradicted = FALSE;
    for (guint i = 0; i < G_N_ELEMENTS(marks); i++)
        contradicted |= strstr(ide, marks[i]) != NULL;
    return contradicted && !strstr(ide, marks[ide[-1] - RWD_MODE_HITAG2]) ? NULL : ide - 1;
}

static void on_text(Rwd *self, guint8 byte)
{
    RfidDriver *driver = &self->base;

    self->strayed = TRUE;
    if (byte) {
        if (self->text_len == sizeof self->text - 1)
            memmove(self->text, self->text + 1, --self->text_len);
        self->text[self->text_len++] = g_ascii_isprint(byte) ? byte : ' ';
        return;
    }
    self->text[self->text_len] = '\0';
    self->text_len = 0;

    const char *banner = find_banner(self->text);
    if (!banner)
        return;
    self->strayed = FALSE;
    if (self->phase != RWD_AWAITING_BANNER) {
        /* An earlier try, answered late. It took up a window, and our command is next. */
        if (self->tries_left > 1 && self->tries_left--)
            rfid_driver_wait(driver, reply_timeout(self));
        return;
    }

    /* How long it took says little of the cycle, as we asked at a random point in it. */
    if (driver->request.patient && driver->now - self->unanswered_since > REPLY_TIMEOUT)
        rfid_pace_note(&self->pace, 2 * LONGEST_CYCLE);
    note_answer(self);
    driver->out_of_step = self->may_be_behind = FALSE;
    self->mode = banner[0];
    rfid_driver_set_firmware(driver, (const guint8 *)banner, strlen(banner));
    rwd_update_visible(self);
    proceed(self);
}

static void on_ack(Rwd *self, guint8 ack)
{
    RfidDriver *driver = &self->base;
    gboolean to_eeprom =
        self->command[0] == RWD_READER_TYPE || self->command[0] == RWD_PROGRAM_EEPROM;

    rfid_reply_times_note(&self->times, self->command[0], driver->now - self->unanswered_since);
    note_answer(self);
    self->ack = ack;
    self->knows_cycle = TRUE;
    /* If this byte was noise, the true reply is still to come. */
    driver->out_of_step |= self->strayed || ack & RWD_ACK_RS232_ERROR;
    if (to_eeprom) {
        if (self->strayed)
            lose(self);
        else
            proceed(self);
        return;
    }
    self->may_be_behind |= !rwd_tag_answered(self);
    if (ack & RWD_ACK_RS232_ERROR) {
        if (--self->tries_left)
            transmit(self, RWD_AWAITING_ACK);
        else
            lose(self);
        return;
    }

    self->antenna_faults = ack & RWD_ACK_ANTENNA_FAULT ? self->antenna_faults + 1 : 0;
    driver->trouble =
        self->antenna_faults >= FAULTS_UNTIL_TROUBLE ? RFID_TROUBLE_ANTENNA : RFID_TROUBLE_NONE;
    if (self->reply_size && rwd_tag_answered(self)) {
        self->phase = RWD_AWAITING_DATA;
        rfid_driver_wait(driver, BYTE_TIMEOUT);
    } else {
        proceed(self);
    }
}

static void on_late_ack(Rwd *self)
{
    rfid_pace_note(&self->pace, self->base.now - self->first_lost_at);
    self->first_lost_at = 0;
    self->tries_left = 1;
    rfid_driver_wait(&self->base, reply_timeout(self));
}

/*
 * After a doubled byte, the last byte of each reply can pass for the next one's acknowledge byte,
 * and the true one for data. After a damaged acknowledge byte, the first data byte can. Either
 * way, more bytes follow.
 */
static void on_last_byte(Rwd *self)
{
    gboolean may_be_shifted =
        announces_data(self->data[0]) || announces_data(self->data[self->data_len - 1]);

    if (may_be_shifted && memcmp(self->data, self->unshifted, self->data_len) != 0) {
        self->phase = RWD_AWAITING_SILENCE;
        rfid_driver_wait(&self->base, END_OF_ID);
    } else {
        proceed(self);
    }
}

static gboolean may_be_em4100(const Rwd *self)
{
    return self->reply_size == RWD_READ_ONLY_ID && self->data_len == RFID_EM4100_ID_SIZE;
}

static void on_fifth_id_byte(Rwd *self, gboolean has_header)
{
    RfidDriver *driver = &self->base;

    if (has_header)
        rfid_driver_wait(driver, END_OF_AMBIGUOUS_ID);
    else if (self->met_mcrf200 || driver->visible == RFID_TAG_MCRF200)
        rfid_driver_wait(driver, END_OF_ID); /* The header may be damaged */
    else
        on_last_byte(self); /* Any wait would miss the next window */
}

static void on_data(Rwd *self, guint8 byte)
{
    self->data[self->data_len++] = byte;

    gboolean has_header = memcmp(self->data, mcrf200_header, sizeof mcrf200_header) == 0;
    if (self->data_len == self->reply_size) {
        on_last_byte(self);
    } else if (may_be_em4100(self)) {
        on_fifth_id_byte(self, has_header);
    } else if (self->data_len < sizeof self->data) {
        rfid_driver_wait(&self->base, BYTE_TIMEOUT);
    } else if (has_header) {
        self->met_mcrf200 = TRUE;
        proceed(self);
    } else {
        lose(self);
    }
}

void rwd_link_byte(RfidDriver *driver, guint8 byte)
{
    Rwd *self = (Rwd *)driver;
    gboolean is_ack = (byte & RWD_ACK_FIXED) == RWD_ACK_FIXED;

    if (self->phase == RWD_IDLE || self->phase == RWD_PAUSING || driver->output->len) {
        /* The reply just taken was longer than it should be, or was not the last. */
        driver->out_of_step = TRUE;
    } else if (self->phase == RWD_AWAITING_DATA) {
        on_data(self, byte);
    } else if (self->phase == RWD_AWAITING_ACK && is_ack) {
        on_ack(self, byte);
    } else if (self->phase == RWD_AWAITING_SILENCE) {
        lose(self);
    } else if (self->first_lost_at && is_ack) {
        on_late_ack(self);
    } else {
        on_text(self, byte);
    }
}

void rwd_link_timeout(RfidDriver *driver)
{
    Rwd *self = (Rwd *)driver;

    if (self->phase == RWD_AWAITING_SILENCE) {
        memcpy(self->unshifted, self->data, self->data_len);
        proceed(self);
    } else if (self->phase == RWD_PAUSING ||
               (self->phase == RWD_AWAITING_DATA && may_be_em4100(self))) {
        proceed(self);
    } else if (self->phase == RWD_AWAITING_BANNER && --self->tries_left) {
        transmit(self, RWD_AWAITING_BANNER);
        if (self->first_lost_at)
            rfid_driver_wait(driver,
                             MAX(reply_timeout(self),
                                 REPLY_TIMEOUT << (TRIES_TO_LEARN_CYCLE - self->tries_left)));
    } else {
        lose(self);
    }
}
