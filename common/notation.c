/* The numbers that an EM4100 tag is known by. */
#include "common/notation.h"

#include "common/hex.h"

const char *const rfid_notation_keys[] = {"dez10",  "dez8", "wiegand26", "dez5.5", "ik2",
                                          "unique", "ik3",  "zk",        NULL};

char *rfid_notation_format(const char *key, const guint8 id[RFID_EM4100_ID_SIZE])
{
    guint64 plain = 0;
    guint64 unique = 0;

    for (guint i = 0; i < RFID_EM4100_ID_SIZE; i++) {
        plain = plain << 8 | id[i];
        unique = unique << 8 | rfid_mirror_byte(id[i]);
    }
    guint32 low = (guint32)plain;

    if (g_str_equal(key, "dez10"))
        return g_strdup_printf("%010u", low);
    if (g_str_equal(key, "dez8"))
        return g_strdup_printf("%08u", low & 0xFFFFFF);
    if (g_str_equal(key, "wiegand26"))
        return g_strdup_printf("%03u,%05u", id[2], low & 0xFFFF);
    if (g_str_equal(key, "dez5.5"))
        return g_strdup_printf("%05u.%05u", low >> 16, low & 0xFFFF);
    if (g_str_equal(key, "ik2"))
        return g_strdup_printf("%014" G_GUINT64_FORMAT, plain);
    if (g_str_equal(key, "unique"))
        return g_strdup_printf("%010" G_GINT64_MODIFIER "X", unique);
    if (g_str_equal(key, "ik3"))
        return g_strdup_printf("%015" G_GUINT64_FORMAT, unique);
    if (g_str_equal(key, "zk")) {
        GString *text = g_string_new(NULL);

        for (int shift = 36; shift >= 0; shift -= 4)
            g_string_append_printf(text, "%02u", (guint)(unique >> shift) & 0xF);
        return g_string_free(text, FALSE);
    }
    return NULL;
}
