/* A key that a Flipper Zero has saved. The file's name is the badge's. */
#include "import/flipper.h"

#include "common/error.h"
#include "common/excerpt.h"

#include <string.h>

/* NULL where no line has that key. */
static char *value_of(const char *text, const char *key)
{
    for (const char *line = text; line; line = strchr(line, '\n')) {
        line += strspn(line, " \t\n");
        if (g_str_has_prefix(line, key))
            return g_strstrip(g_strndup(line + strlen(key), strcspn(line + strlen(key), "\n")));
    }
    return NULL;
}

gboolean flipper_is(const char *text)
{
    g_autofree char *type = value_of(text, "Filetype:");

    return type && g_str_has_prefix(type, "Flipper");
}

static gboolean add_key(const char *number, const char *notation, Sheet *sheet, Source *source,
                        GError **error)
{
    g_autofree char *name = g_filename_display_basename(source->place.file);

    if (strrchr(name, '.'))
        *strrchr(name, '.') = '\0';
    sheet_add_cell(sheet, number);
    sheet_add_cell(sheet, g_str_equal(name, "-") ? "" : g_strdelimit(name, "_", ' '));
    source->notation = notation;
    source->layout.roles[0] = ROLE_NUMBER;
    source->layout.roles[1] = ROLE_NAME;
    return sheet_end_row(sheet, error);
}

/* Only cards of ISO 14443 type A have an ATQA, and only those are read by a PN532 here. */
static gboolean read_nfc(const char *text, Sheet *sheet, Source *source, GError **error)
{
    g_autofree char *uid = value_of(text, "UID:");
    g_autofree char *atqa = value_of(text, "ATQA:");

    if (!uid || !atqa)
        return rfid_fail(error, RFID_ERROR_FAILED,
                         "This .nfc file has no UID and ATQA, so it is not from a supported card "
                         "(ISO 14443 type A)");
    return add_key(uid, "uid", sheet, source, error);
}

gboolean flipper_read(const char *text, Sheet *sheet, Source *source, GError **error)
{
    g_autofree char *file_type = value_of(text, "Filetype:");
    g_autofree char *version = value_of(text, "Version:");
    g_autofree char *key_type = value_of(text, "Key type:");
    g_autofree char *data = value_of(text, "Data:");

    if (strstr(strstr(text, "Filetype:"), "\nFiletype:"))
        return rfid_fail(error, RFID_ERROR_FAILED,
                         "This file holds several keys; import each key from its own file");
    if (g_str_equal(file_type, "Flipper NFC device"))
        return read_nfc(text, sheet, source, error);
    if (!g_str_equal(file_type, "Flipper RFID key") || g_strcmp0(version, "1") != 0 || !key_type ||
        !data)
        return rfid_fail(error, RFID_ERROR_FAILED,
                         "This is not a complete 125 kHz key file from a Flipper Zero (.rfid "
                         "format, version 1)");
    if (!g_str_equal(key_type, "EM4100") && !g_str_has_prefix(key_type, "EM4100/"))
        return rfid_fail(
            error, RFID_ERROR_FAILED,
            "This key has the type %s; EM4100 is the only supported type of Flipper key",
            rfid_excerpt(key_type).text);
    if (!g_regex_match_simple("^([[:xdigit:]]{2} *){5}$", data, 0, 0))
        return rfid_fail(error, RFID_ERROR_FAILED,
                         "An EM4100 key must have five bytes of data, not \"%s\"",
                         rfid_excerpt(data).text);
    return add_key(data, RFID_NOTATION_HEX, sheet, source, error);
}
