/* What every driver shares: its request, output, deadline and events. */
#include "protocols/driver.h"

#include "common/hex.h"

RfidDriver *rfid_driver_new(const RfidDriverClass *klass, const RfidDriverSettings *settings)
{
    RfidDriver *driver = g_malloc0(klass->size);

    driver->klass = klass;
    driver->settings = *settings;
    driver->baud = rfid_driver_baud(klass, settings);
    driver->visible = klass->types;
    driver->deadline = RFID_NEVER;
    driver->output = g_byte_array_new();
    driver->events = g_array_new(FALSE, FALSE, sizeof(RfidEvent));
    return driver;
}

void rfid_driver_free(RfidDriver *driver)
{
    if (!driver)
        return;
    if (driver->klass->finalize)
        driver->klass->finalize(driver);
    rfid_driver_free(driver->successor);
    g_byte_array_unref(driver->output);
    g_array_unref(driver->events);
    rfid_notes_clear(&driver->own_notes);
    g_free(driver);
}

void rfid_driver_submit(RfidDriver *driver, gint64 now, const RfidRequest *request)
{
    g_return_if_fail(!driver->busy);

    driver->now = now;
    driver->busy = TRUE;
    driver->request = *request;
    driver->result = (RfidResult){0};
    driver->klass->request(driver);
}

void rfid_driver_feed(RfidDriver *driver, gint64 now, const guint8 *bytes, gsize len)
{
    driver->now = now;
    for (gsize i = 0; i < len; i++)
        driver->klass->byte(driver, bytes[i]);
}

guint8 rfid_driver_last_byte(const RfidDriver *driver)
{
    return driver->klass->last_byte ? driver->klass->last_byte(driver) : 0;
}

void rfid_driver_tick(RfidDriver *driver, gint64 now)
{
    if (now < driver->deadline)
        return;
    driver->now = now;
    driver->deadline = RFID_NEVER;
    driver->klass->timeout(driver);
}

gboolean rfid_driver_next_event(RfidDriver *driver, RfidEvent *event)
{
    if (!driver->events->len)
        return FALSE;
    *event = g_array_index(driver->events, RfidEvent, 0);
    g_array_remove_index(driver->events, 0);
    return TRUE;
}

RfidDriver *rfid_driver_take_successor(RfidDriver *driver)
{
    return g_steal_pointer(&driver->successor);
}

void rfid_driver_park(RfidDriver *driver)
{
    if (driver->klass->park)
        driver->klass->park(driver);
}

guint rfid_driver_baud(const RfidDriverClass *klass, const RfidDriverSettings *settings)
{
    return settings->baud && klass->probe != RFID_PROBE_ASK ? settings->baud : klass->baud;
}

gboolean rfid_driver_announces(const RfidDriverClass *klass)
{
    return !(klass->capabilities & RFID_CAN_PRESENCE) || klass->announces_removal;
}

gint64 rfid_driver_slowest_repeat(const RfidDriverClass *klass)
{
    if (!klass->is_read_only)
        return 0;
    return klass->may_repeat_slowly ? RFID_SLOW_REPEAT : RFID_HOLD;
}

guint rfid_driver_span(const RfidDriverClass *klass, const RfidTag *tag, guint first, guint count,
                       gboolean writing)
{
    return klass->span ? klass->span(tag, first, count, writing) : 1;
}

gboolean rfid_switches_contain(const RfidSwitches *switches, const char *key)
{
    return g_strv_contains(switches->keys, key);
}

static RfidNotes *notes_of(RfidDriver *driver)
{
    return driver->settings.notes ? driver->settings.notes : &driver->own_notes;
}

gpointer rfid_driver_notes(RfidDriver *driver)
{
    return rfid_notes_get(notes_of(driver), driver->klass->notes);
}

RfidByteOrders *rfid_driver_byte_orders(RfidDriver *driver)
{
    return driver->klass->byte_orders ? driver->klass->byte_orders(notes_of(driver)) : NULL;
}

void rfid_driver_send(RfidDriver *driver, gconstpointer bytes, gsize len)
{
    g_byte_array_append(driver->output, bytes, len);
}

void rfid_driver_wait(RfidDriver *driver, gint64 duration)
{
    driver->deadline = driver->now + duration;
}

static void emit(RfidDriver *driver, RfidEvent event)
{
    event.time = driver->now;
    g_array_append_val(driver->events, event);
}

void rfid_driver_finish(RfidDriver *driver, RfidOutcome outcome)
{
    g_return_if_fail(driver->busy);

    driver->busy = FALSE;
    driver->deadline = RFID_NEVER;
    driver->result.outcome = outcome;
    emit(driver, (RfidEvent){.kind = RFID_EVENT_DONE, .result = driver->result});
}

void rfid_driver_seen(RfidDriver *driver, guint channel, const RfidTag *tag)
{
    emit(driver, (RfidEvent){.kind = RFID_EVENT_SEEN, .channel = channel, .tag = *tag});
}

void rfid_driver_missed_on(RfidDriver *driver, guint channel_bits)
{
    emit(driver, (RfidEvent){.kind = RFID_EVENT_MISSED, .missed = channel_bits});
}

void rfid_driver_missed(RfidDriver *driver, guint channel)
{
    rfid_driver_missed_on(driver, 1 << channel);
}

void rfid_driver_left(RfidDriver *driver, guint channel)
{
    emit(driver, (RfidEvent){.kind = RFID_EVENT_LEFT, .channel = channel});
}

void rfid_driver_become(RfidDriver *driver, RfidDriver *successor)
{
    driver->busy = FALSE;
    driver->deadline = RFID_NEVER;
    driver->successor = successor;
    emit(driver, (RfidEvent){.kind = RFID_EVENT_BECOME});
}

void rfid_driver_set_firmware(RfidDriver *driver, const guint8 *bytes, gsize len)
{
    gsize text_len = len;
    gboolean printable = TRUE;

    while (text_len && bytes[text_len - 1] == '\0')
        text_len--;
    for (gsize i = 0; i < text_len; i++)
        printable &= g_ascii_isprint(bytes[i]);

    g_autofree char *text =
        printable ? g_strndup((const char *)bytes, text_len) : rfid_hex_format(bytes, len);
    g_strlcpy(driver->firmware, g_strstrip(text), sizeof driver->firmware);
}
