/* Entries of an RWD QT's allow list: the four bytes of an ID that it compares, as hex. */
#include "format/allowed.h"

#include "common/error.h"
#include "common/hex.h"
#include "common/number.h"
#include "common/text-file.h"
#include "common/typed.h"
#include "options.h"
#include "output.h"

#define ENTRY_SIZE 4
#define MCRF200_ID_SIZE 16
#define MCRF200_START "\x80\x2A"

void allowed_add(GPtrArray *entries, char *entry)
{
    if (g_ptr_array_find_with_equal_func(entries, entry, g_str_equal, NULL))
        g_free(entry);
    else
        g_ptr_array_add(entries, entry);
}

gboolean allowed_add_typed(GPtrArray *entries, const char *text, GError **error)
{
    const char *notation = option_value(OPTION_NOTATION);
    g_autoptr(GByteArray) bytes = rfid_typed_hex(text, NULL);

    if (bytes && bytes->len == MCRF200_ID_SIZE && memcmp(bytes->data, MCRF200_START, 2) == 0) {
        allowed_add(entries, rfid_hex_format(bytes->data + 1, ENTRY_SIZE));
        return TRUE;
    }

    RfidReadings readings;
    const RfidReading *reading = readings.each;

    if (!rfid_number_parse(text, notation, &readings, error) ||
        !rfid_readings_check_default(&readings, error))
        return FALSE;
    if (reading->family != &rfid_family_em4100 && reading->family != &rfid_family_serial)
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "%s is not a kind of tag that this reader can read", text);
    /* A spreadsheet leaves eight digits of most printed numbers, and a Hitag's ID has eight too. */
    if (!notation && g_regex_match_simple("^[1-9]\\d{7}$", text, 0, 0))
        note("Taking %s as the printed number 00%s. If it is a Hitag's ID, write 0x%s.", text, text,
             text);
    if (reading->known < ENTRY_SIZE)
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "%s gives only %u of the %d bytes that the reader compares; use the "
                         "card's 10-digit number",
                         text, reading->known, ENTRY_SIZE);
    allowed_add(entries,
                rfid_hex_format(reading->id + reading->family->id_size - ENTRY_SIZE, ENTRY_SIZE));
    return TRUE;
}

/* Without its comment, and the quotes and empty cells that a spreadsheet adds. */
static char *bare_id(char *line)
{
    gsize len = strcspn(g_strdelimit(line, "\"", ' '), "#");

    while (len > 0 && strchr(",; ", line[len - 1]))
        len--;
    line[len] = '\0';
    return g_strchug(line);
}

gboolean allowed_add_file(GPtrArray *entries, const char *path, GError **error)
{
    g_auto(GStrv) lines = rfid_text_file_lines(path, error);

    for (guint i = 0; lines && lines[i]; i++) {
        g_autoptr(GError) failure = NULL;
        const char *id = bare_id(lines[i]);

        if (*id && !allowed_add_typed(entries, id, &failure))
            return rfid_fail(error, RFID_ERROR_FAILED,
                             "%s, line %u: %s. The file has one ID a line, and # starts a comment",
                             path, i + 1, failure->message);
    }
    return lines != NULL;
}
