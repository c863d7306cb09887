/* What the reader models have in common. */
#include "reader.h"

#include "text.h"

enum {
    BITS_PER_BYTE = 10, /* with start and stop */
    CHECKSUM_DAMAGE = 0x06,
};

Reader *reader_new(const ReaderClass *class, Environment *environment)
{
    Reader *reader = g_malloc0(class->size);

    *reader = (Reader){class, environment, &environment->settings};
    if (class->repeat_ms)
        settings_set(&environment->settings, "repeat-ms", class->repeat_ms, NULL);
    if (class->manufacture)
        class->manufacture(reader);
    return reader;
}

gboolean reader_table_has(const void *table, gsize count, gsize entry_size, const char *word)
{
    for (gsize i = 0; i < count; i++) {
        const char *const *words = G_STRUCT_MEMBER_P(table, i * entry_size);

        if (g_str_equal(words[0], word) || g_strcmp0(words[1], word) == 0)
            return TRUE;
    }
    return FALSE;
}

gint64 line_time(guint baud, gsize bytes)
{
    return (gint64)bytes * ((BITS_PER_BYTE * G_USEC_PER_SEC + baud - 1) / baud);
}

gint64 reader_repeat_time(const Reader *reader, const Reply *frame)
{
    /* A read that fails sends nothing, and still takes about as long as a frame. */
    const guint shortest_frame = 10;
    gint64 busy = line_time(reader->class->baud, MAX(frame->bytes->len, shortest_frame));

    return MAX(setting_usec(reader->settings, SET_REPEAT_MS), busy);
}

guint8 xor_of(const guint8 *bytes, gsize length)
{
    guint8 sum = 0;

    for (gsize i = 0; i < length; i++)
        sum ^= bytes[i];
    return sum;
}

guint8 reader_checksum(Reader *reader, const guint8 *bytes, gsize length)
{
    gboolean bad = fault_strikes(&reader->environment->faults, FAULT_BAD_CHECKSUM);

    return xor_of(bytes, length) ^ (bad ? CHECKSUM_DAMAGE : 0);
}

void reply_byte(Reply *reply, guint8 byte)
{
    g_byte_array_append(reply->bytes, &byte, 1);
}

void reply_text(Reply *reply, const char *text)
{
    g_byte_array_append(reply->bytes, (const guint8 *)text, strlen(text));
}

void reply_hex(Reply *reply, const guint8 *bytes, gsize length)
{
    g_autoptr(GString) digits = g_string_new(NULL);

    append_hex(digits, bytes, length);
    reply_text(reply, digits->str);
}
