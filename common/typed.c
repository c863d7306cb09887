/* Hex and numbers as people type them. */
#include "common/typed.h"

#include "common/error.h"
#include "common/hex.h"

#include <string.h>

char *rfid_typed_trim(const char *text)
{
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    GString *plain = g_string_new(NULL);

    for (const char *at = valid; *at; at = g_utf8_next_char(at)) {
        gunichar character = g_utf8_get_char(at);

        /* Format characters are the invisible ones: direction marks, zero-width spaces. */
        if (g_unichar_type(character) != G_UNICODE_FORMAT)
            g_string_append_unichar(plain, g_unichar_isspace(character) ? ' ' : character);
    }
    return g_strstrip(g_string_free(plain, FALSE));
}

static const char *skip_hex_prefix(const char *text)
{
    return g_ascii_strncasecmp(text, "0x", 2) == 0 ? text + 2 : text;
}

static gboolean append_group(GByteArray *bytes, const char *group, GError **error)
{
    const char *digits = skip_hex_prefix(group);
    gsize len = strspn(digits, "0123456789abcdefABCDEF");
    guint start = bytes->len;

    if (digits[len])
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "\"%.*s\" is not a hex digit; use 0 to 9 and A to F",
                         (int)(g_utf8_next_char(digits + len) - (digits + len)), digits + len);
    if (len == 0 || len % 2)
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "A byte is two hex digits, but one group of digits has %zu", len);
    g_byte_array_set_size(bytes, start + len / 2);
    return rfid_hex_decode(digits, bytes->data + start, len / 2);
}

GByteArray *rfid_typed_hex(const char *text, GError **error)
{
    g_autofree char *trimmed = rfid_typed_trim(text);
    g_auto(GStrv) groups = g_strsplit_set(trimmed, " :-,", -1);
    g_autoptr(GByteArray) bytes = g_byte_array_new();

    for (char **group = groups; *group; group++)
        if (**group && !append_group(bytes, *group, error))
            return NULL;
    if (bytes->len == 0) {
        g_set_error(error, RFID_ERROR, RFID_ERROR_INVALID_ARGS, "There are no hex digits");
        return NULL;
    }
    return g_steal_pointer(&bytes);
}

gboolean rfid_typed_number(const char *text, const char *what, guint min, guint max, guint *number,
                           GError **error)
{
    g_autofree char *trimmed = rfid_typed_trim(text);
    const char *digits = skip_hex_prefix(trimmed);
    guint64 value = 0;

    if (!g_ascii_string_to_unsigned(digits, digits == trimmed ? 10 : 16, min, max, &value, NULL))
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "%s must be a number from %u to %u, not \"%s\"", what, min, max, trimmed);
    *number = value;
    return TRUE;
}

gboolean rfid_typed_is_near(const char *typed, const char *word)
{
    while (*typed && *typed == *word) {
        typed++;
        word++;
    }
    if (!*typed || !*word)
        return strlen(typed) + strlen(word) <= 1;
    return g_str_equal(typed + 1, word + 1) || g_str_equal(typed + 1, word) ||
           g_str_equal(typed, word + 1) ||
           (typed[0] == word[1] && typed[1] == word[0] && g_str_equal(typed + 2, word + 2));
}
