/* Bytes to and from hex text. */
#include "common/hex.h"

char *rfid_hex_format(const guint8 *bytes, gsize len)
{
    GString *text = g_string_sized_new(2 * len);

    for (gsize i = 0; i < len; i++)
        g_string_append_printf(text, "%02X", bytes[i]);
    return g_string_free(text, FALSE);
}

gboolean rfid_hex_decode(const char *text, guint8 *bytes, gsize len)
{
    for (gsize i = 0; i < len; i++, text += 2) {
        if (!g_ascii_isxdigit(text[0]) || !g_ascii_isxdigit(text[1]))
            return FALSE;
        bytes[i] = g_ascii_xdigit_value(text[0]) * 16 + g_ascii_xdigit_value(text[1]);
    }
    return TRUE;
}

gboolean rfid_hex_parse(const char *text, guint8 *bytes, gsize len)
{
    return rfid_hex_decode(text, bytes, len) && text[2 * len] == '\0';
}

guint8 rfid_mirror_byte(guint8 byte)
{
    guint8 mirrored = 0;

    for (guint bit = 0; bit < 8; bit++)
        mirrored |= ((byte >> bit) & 1) << (7 - bit);
    return mirrored;
}
