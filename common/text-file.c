/* Small files that people save with any editor, on any system. */
#include "common/text-file.h"

#include "common/error.h"
#include "common/typed.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#define MEBIBYTE ((gsize)1024 * 1024)
#define UTF8_MARK "\xEF\xBB\xBF"
#define DOS_END_OF_FILE '\x1A'

static gboolean is_known_to_exceed(FILE *file, gsize limit)
{
    struct stat status;

    return fstat(fileno(file), &status) == 0 && (guint64)status.st_size > limit;
}

GBytes *rfid_file_load_up_to(const char *path, guint mebibytes, GError **error)
{
    gsize limit = mebibytes * MEBIBYTE;
    g_autofree char *data = g_malloc(limit + 1);
    FILE *file = g_str_equal(path, "-") ? stdin : fopen(path, "re");
    gsize size = 0;

    if (file)
        size = is_known_to_exceed(file, limit) ? limit + 1 : fread(data, 1, limit + 1, file);

    int failure = !file || ferror(file) ? errno : 0;

    if (file && file != stdin)
        fclose(file);
    if (failure)
        g_set_error(error, RFID_ERROR, RFID_ERROR_FAILED, "Cannot read %s: %s", path,
                    g_strerror(failure));
    else if (size > limit)
        g_set_error(error, RFID_ERROR, RFID_ERROR_FAILED,
                    "%s is over %u MiB, so it cannot be the right file", path, mebibytes);
    else
        return g_bytes_new(data, size);
    return NULL;
}

GBytes *rfid_file_load(const char *path, GError **error)
{
    return rfid_file_load_up_to(path, 1, error);
}

/* Without a mark, UTF-16 shows by the zero half of its first character. */
static const char *wide_encoding(const char *data, gsize size)
{
    if (size >= 4 && (memcmp(data, "\xFF\xFE\0\0", 4) == 0 || memcmp(data, "\0\0\xFE\xFF", 4) == 0))
        return "UTF-32";
    if (size < 2)
        return NULL;
    if (memcmp(data, "\xFF\xFE", 2) == 0 || memcmp(data, "\xFE\xFF", 2) == 0)
        return "UTF-16";
    if (data[0] == '\0')
        return "UTF-16BE";
    return data[1] == '\0' ? "UTF-16LE" : NULL;
}

char *rfid_text_decode(GBytes *contents)
{
    gsize size = 0;
    const char *data = g_bytes_get_data(contents, &size);
    const char *encoding = wide_encoding(data, size);
    g_autofree char *converted = NULL;

    if (encoding) {
        data = converted = g_convert(data, size, "UTF-8", encoding, NULL, &size, NULL);
        if (!converted)
            return NULL;
    }
    if (size > 0 && data[size - 1] == DOS_END_OF_FILE)
        size--;

    g_autoptr(GString) text = g_string_sized_new(size);

    for (gsize i = 0; i < size; i++) {
        if (g_ascii_iscntrl(data[i]) && !g_ascii_isspace(data[i]))
            return NULL;
        if (size - i >= strlen(UTF8_MARK) && memcmp(data + i, UTF8_MARK, strlen(UTF8_MARK)) == 0)
            i += strlen(UTF8_MARK) - 1;
        else if (data[i] != '\n' || i == 0 || data[i - 1] != '\r')
            g_string_append_c(text, data[i] == '\r' ? '\n' : data[i]);
    }
    return g_utf8_make_valid(text->str, -1);
}

GStrv rfid_text_file_lines(const char *path, GError **error)
{
    g_autoptr(GBytes) contents = rfid_file_load(path, error);

    if (!contents)
        return NULL;

    g_autofree char *text = rfid_text_decode(contents);

    if (!text) {
        g_set_error(error, RFID_ERROR, RFID_ERROR_FAILED,
                    "%s is not a text file; save it as plain text", path);
        return NULL;
    }

    GStrv lines = g_strsplit(text, "\n", -1);

    for (char **line = lines; *line; line++) {
        g_autofree char *untrimmed = *line;

        *line = rfid_typed_trim(untrimmed);
    }
    return lines;
}
