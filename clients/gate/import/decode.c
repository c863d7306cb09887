/* A file's bytes as UTF-8. */
#include "import/decode.h"

#include "common/error.h"
#include "common/text-file.h"

#include <string.h>

#define LONG_RUN 4

/* UTF-16 and UTF-32 have zeros among their bytes, and no code page has. */
static gboolean is_code_page(const char *data, gsize size)
{
    return size && !memchr(data, '\0', size) && !g_utf8_validate_len(data, size, NULL);
}

/*
 * Western names have accents here and there. Other alphabets give long runs of high bytes, and
 * UTF-8 with a stray byte has more characters that are whole than bytes that are not.
 */
static gboolean looks_western(const char *data, gsize size)
{
    gssize strays_ahead = 0;
    guint run = 0;

    for (gsize i = 0; i < size && run < LONG_RUN; i++)
        run = data[i] & 0x80 ? run + 1 : 0;
    for (const char *at = data; at < data + size;) {
        gboolean is_whole = g_unichar_validate(g_utf8_get_char_validated(at, data + size - at));

        strays_ahead += is_whole ? -((*at & 0x80) != 0) : 1;
        at = is_whole ? g_utf8_next_char(at) : at + 1;
    }
    return run < LONG_RUN && strays_ahead > 0 && !(size >= 3 && memcmp(data, "\uFEFF", 3) == 0);
}

static guint line_at(const char *data, gsize offset)
{
    guint line = 1;

    for (gsize i = 0; i < offset; i++)
        line += data[i] == '\n';
    return line;
}

static GBytes *convert(const char *data, gsize size, const char *encoding, GError **error)
{
    g_autoptr(GError) failure = NULL;
    gsize good = 0;
    gsize length = 0;
    char *text =
        g_convert(size ? data : "", (gssize)size, "UTF-8", encoding, &good, &length, &failure);

    if (text && good == size)
        return g_bytes_new_take(text, length);
    g_free(text);
    if (g_error_matches(failure, G_CONVERT_ERROR, G_CONVERT_ERROR_NO_CONVERSION))
        g_set_error(error, RFID_ERROR, RFID_ERROR_FAILED,
                    "There is no encoding \"%s\"; \"iconv --list\" lists the encodings", encoding);
    else
        g_set_error(error, RFID_ERROR, RFID_ERROR_FAILED,
                    "Line %u is not in %s; save the file as UTF-8, or name its encoding with "
                    "--encoding, such as windows-1251",
                    line_at(data, good), encoding);
    return NULL;
}

char *decode_text(GBytes *contents, const char *encoding, gboolean *fell_back, GError **error)
{
    gsize size = 0;
    const char *data = g_bytes_get_data(contents, &size);

    if (!encoding && is_code_page(data, size)) {
        *fell_back = looks_western(data, size);
        encoding = *fell_back ? FALLBACK_ENCODING : "UTF-8";
    }

    g_autoptr(GBytes) converted =
        encoding ? convert(data, size, encoding, error) : g_bytes_ref(contents);
    char *text = converted ? rfid_text_decode(converted) : NULL;

    if (converted && !text)
        g_set_error(error, RFID_ERROR, RFID_ERROR_FAILED,
                    "This file is not text or a supported workbook; save it as CSV, .xlsx or .ods");
    return text;
}
