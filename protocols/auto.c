/*
 * The driver that finds out which reader is on a port. It knows no protocol: the drivers of the
 * table ask in turn, while those whose readers take no commands listen all along.
 */
#include "protocols/auto.h"

#include "protocols/driver-table.h"
#include "protocols/read-only/scanner.h"

/* Long enough for a tag that rests on a read-only reader to be repeated. */
#define LISTEN_FIRST RFID_MS(200)
/* The third round is the first patient one. */
#define ROUNDS_AT_OTHER_RATES 3

typedef struct {
    RfidDriver base;
    const RfidDriverClass *expected;
    GPtrArray *listeners;
    RfidDriver *asker;
    guint next_row;
    gint64 listen_until;
    guint rounds;
    gboolean has_heard; /* Any byte in this round, at the listeners' baud rate */
} Auto;

static guint listening_baud(const Auto *self)
{
    return self->base.settings.baud ? self->base.settings.baud : rfid_driver_auto.baud;
}

/*
 * At the wrong baud rate, a harmless question may reach a reader as a write, and a tap on a
 * read-only reader is lost. So the rate is changed only on a port that has been silent, and only in
 * the first rounds, unless such a reader was there before.
 */
static gboolean may_ask(const Auto *self, const RfidDriverClass *klass)
{
    if (klass->probe != RFID_PROBE_ASK || klass == self->expected)
        return FALSE;
    if (klass->baud == listening_baud(self))
        return TRUE;
    return listening_baud(self) == rfid_driver_auto.baud && !self->expected && !self->has_heard &&
           (self->rounds <= ROUNDS_AT_OTHER_RATES || klass == self->base.settings.remembered);
}

static const RfidDriverClass *next_to_ask(Auto *self)
{
    if (self->asker && self->asker->klass == self->expected)
        return NULL;
    while (rfid_driver_table[self->next_row]) {
        const RfidDriverClass *klass = rfid_driver_table[self->next_row++];

        if (may_ask(self, klass))
            return klass;
    }
    return self->expected;
}

/* A read-only reader is silent without a tag, so if nobody answers it may well still be there. */
static gboolean become_remembered(Auto *self)
{
    const RfidRequest named = {.kind = RFID_REQUEST_IDENTIFY};
    RfidEvent done;

    for (guint i = 0; i < self->listeners->len; i++) {
        RfidDriver *listener = self->listeners->pdata[i];

        if (listener->klass == self->base.settings.remembered) {
            listener->busy = FALSE;
            rfid_driver_submit(listener, self->base.now, &named);
            rfid_driver_next_event(listener, &done);
            rfid_driver_become(&self->base, g_ptr_array_steal_index(self->listeners, i));
            return TRUE;
        }
    }
    return FALSE;
}

static void ask_next(Auto *self)
{
    RfidDriver *driver = &self->base;
    const RfidDriverClass *klass = next_to_ask(self);

    g_clear_pointer(&self->asker, rfid_driver_free);
    driver->baud = klass ? klass->baud : listening_baud(self);
    if (!klass) {
        driver->flow_control = FALSE;
        if (driver->result.bad_checksum || !become_remembered(self))
            rfid_driver_finish(driver, RFID_LOST);
        return;
    }

    /* Even the slowest of the others has had its time in a patient round. */
    RfidRequest request = driver->request;
    request.vouched = request.patient && klass == self->expected;
    request.probing = klass->baud != listening_baud(self);
    self->asker = rfid_driver_new(klass, &driver->settings);
    rfid_driver_submit(self->asker, driver->now, &request);
}

static void take_output(Auto *self)
{
    GByteArray *output = self->asker->output;

    rfid_driver_send(&self->base, output->data, output->len);
    g_byte_array_set_size(output, 0);
    self->base.flow_control = self->asker->flow_control;
}

static void follow_asker(Auto *self)
{
    RfidDriver *driver = &self->base;
    RfidEvent event;

    while (self->asker) {
        take_output(self);
        if (!rfid_driver_next_event(self->asker, &event))
            return;
        if (event.kind != RFID_EVENT_DONE)
            continue;

        driver->result.bad_checksum |= event.result.bad_checksum;
        if (event.result.outcome != RFID_OK) {
            ask_next(self);
        } else if (!self->expected || self->asker->klass == self->expected) {
            rfid_driver_become(driver, g_steal_pointer(&self->asker));
        } else {
            driver->result.other = self->asker->klass;
            g_clear_pointer(&self->asker, rfid_driver_free);
            rfid_driver_finish(driver, RFID_REFUSED);
        }
    }
}

static void follow_listeners(Auto *self)
{
    RfidDriver *driver = &self->base;
    RfidEvent event;

    for (guint i = 0; i < self->listeners->len && !driver->successor; i++) {
        RfidDriver *listener = self->listeners->pdata[i];

        /* Its first event ends IDENTIFY; the tag that gave it away stays queued behind. */
        if (rfid_driver_next_event(listener, &event))
            rfid_driver_become(driver, g_ptr_array_steal_index(self->listeners, i));
    }
}

static void follow(Auto *self)
{
    RfidDriver *driver = &self->base;

    follow_listeners(self);
    if (!driver->successor)
        follow_asker(self);
    if (driver->successor)
        return;

    driver->deadline = self->asker ? self->asker->deadline : self->listen_until;
    for (guint i = 0; i < self->listeners->len; i++)
        driver->deadline =
            MIN(driver->deadline, ((RfidDriver *)self->listeners->pdata[i])->deadline);
}

static void start_listeners(Auto *self)
{
    const RfidRequest probe = {.kind = RFID_REQUEST_IDENTIFY, .probing = TRUE};

    self->listeners = g_ptr_array_new_with_free_func((GDestroyNotify)rfid_driver_free);
    for (guint row = 0; rfid_driver_table[row] && !self->expected; row++) {
        const RfidDriverClass *klass = rfid_driver_table[row];

        if (klass->probe != RFID_PROBE_LISTEN)
            continue;

        const RfidDriverClass *twin = ((const RfidFrameFormat *)klass->detail)->repeating_twin;
        if (twin && twin == self->base.settings.remembered)
            klass = twin;

        RfidDriver *listener = rfid_driver_new(klass, &self->base.settings);
        rfid_driver_submit(listener, self->base.now, &probe);
        g_ptr_array_add(self->listeners, listener);
    }
}

static void on_request(RfidDriver *driver)
{
    Auto *self = (Auto *)driver;

    if (!self->listeners)
        start_listeners(self);
    self->next_row = 0;
    self->rounds++;
    self->has_heard = FALSE;
    self->listen_until = driver->now + LISTEN_FIRST;
    follow(self);
}

static void on_byte(RfidDriver *driver, guint8 byte)
{
    Auto *self = (Auto *)driver;

    if (driver->successor) {
        rfid_driver_feed(driver->successor, driver->now, &byte, 1);
        return;
    }
    if (!self->listeners)
        return;
    self->has_heard |= driver->baud == listening_baud(self);
    /* A frame may have arrived before the port changed its rate, and a replay has no rate. */
    for (guint i = 0; i < self->listeners->len; i++)
        rfid_driver_feed(self->listeners->pdata[i], driver->now, &byte, 1);
    /* What arrives before a question has gone out is no answer to it. */
    if (self->asker && !driver->output->len)
        rfid_driver_feed(self->asker, driver->now, &byte, 1);
    follow(self);
}

static void on_timeout(RfidDriver *driver)
{
    Auto *self = (Auto *)driver;

    for (guint i = 0; i < self->listeners->len; i++)
        rfid_driver_tick(self->listeners->pdata[i], driver->now);
    follow_listeners(self);
    if (driver->successor)
        return;
    if (self->asker) {
        rfid_driver_tick(self->asker, driver->now);
    } else if (driver->now >= self->listen_until) {
        self->listen_until = RFID_NEVER;
        ask_next(self);
    }
    follow(self);
}

static void park(RfidDriver *driver)
{
    Auto *self = (Auto *)driver;

    if (self->asker) {
        rfid_driver_park(self->asker);
        take_output(self);
    }
}

static void finalize(RfidDriver *driver)
{
    Auto *self = (Auto *)driver;

    rfid_driver_free(self->asker);
    g_clear_pointer(&self->listeners, g_ptr_array_unref);
}

gboolean rfid_auto_can_find(const RfidDriverClass *klass)
{
    for (const RfidDriverClass *const *each = rfid_driver_table; *each; each++)
        if ((*each)->is_read_only &&
            ((const RfidFrameFormat *)(*each)->detail)->repeating_twin == klass)
            return TRUE;
    return klass->probe != RFID_PROBE_NEVER;
}

RfidDriver *rfid_auto_new_ruling_out(const RfidDriverClass *expected,
                                     const RfidDriverSettings *settings)
{
    Auto *self = (Auto *)rfid_driver_new(&rfid_driver_auto, settings);

    self->expected = expected;
    return &self->base;
}

const RfidDriverClass rfid_driver_auto = {
    .name = "auto",
    .title = "reader",
    .silence_hint = "A read-only reader is identified when it reads its first tag, so present a "
                    "tag. A Parallax is not detected automatically and needs the driver parallax. "
                    "Otherwise check the power and that RX and TX are crossed. An RWD QT also "
                    "needs its CTS line, on an adapter with hardware flow control.",
    .size = sizeof(Auto),
    .baud = 9600,
    .confirm = 1,
    .request = on_request,
    .byte = on_byte,
    .timeout = on_timeout,
    .park = park,
    .finalize = finalize,
};
