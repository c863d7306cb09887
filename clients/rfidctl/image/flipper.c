/* The Flipper Zero's .nfc files of NTAG and Ultralight tags. See docs/dump-files.md. */
#include "image/flipper.h"

#include "common/excerpt.h"
#include "common/typed.h"
#include "image/type2.h"

#define FILE_TYPE "Flipper NFC device"
#define OLDEST_VERSION 2
#define VERSION 4
#define SIGNATURE_BYTES 32
#define COUNTERS 3

gboolean flipper_recognizes(const char *text)
{
    return g_regex_match_simple("^[ \\t]*Filetype:[ \\t]*" FILE_TYPE, text, G_REGEX_MULTILINE, 0);
}

/* Each line is "key: value", a comment or empty. */
static GHashTable *split_lines(const char *text, GError **error)
{
    g_autoptr(GHashTable) values = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);

    for (guint i = 0; lines[i]; i++) {
        g_autofree char *line = rfid_typed_trim(lines[i]);
        char *colon = strchr(line, ':');

        if (!*line || *line == '#')
            continue;
        if (!colon) {
            g_set_error(error, RFID_ERROR, RFID_ERROR_FAILED,
                        "line %u is not of the form \"key: value\"", i + 1);
            return NULL;
        }
        *colon = '\0';
        if (!g_hash_table_insert(values, rfid_typed_trim(line), rfid_typed_trim(colon + 1))) {
            g_set_error(error, RFID_ERROR, RFID_ERROR_FAILED, "\"%s\" appears twice",
                        rfid_excerpt(line).text);
            return NULL;
        }
    }
    return g_steal_pointer(&values);
}

static gboolean get_number(GHashTable *values, const char *key, guint min, guint max, guint *number,
                           GError **error)
{
    const char *text = g_hash_table_lookup(values, key);

    return (text && rfid_typed_number(text, key, min, max, number, NULL)) ||
           rfid_fail(error, RFID_ERROR_FAILED, "its \"%s\" is not a number from %u to %u", key, min,
                     max);
}

/* Before version 4, the device type is the chip. */
static gboolean parse_header(Image *image, GHashTable *values, guint *read, GError **error)
{
    const char *device = g_hash_table_lookup(values, "Device type");
    const char *chip = g_hash_table_lookup(values, "NTAG/Ultralight type");
    guint version = 0;

    if (!get_number(values, "Version", OLDEST_VERSION, VERSION, &version, error))
        return FALSE;
    if (!device)
        return rfid_fail(error, RFID_ERROR_FAILED, "it has no \"Device type\"");
    if (!g_str_has_prefix(device, "NTAG") && !g_str_has_prefix(device, "Mifare Ultralight"))
        return rfid_fail(error, RFID_ERROR_FAILED,
                         "its type is %s, but only NTAG and Ultralight files are supported",
                         rfid_excerpt(device).text);
    image->chip = g_intern_string(rfid_excerpt(chip ? chip : device).text);
    if (!get_number(values, "Pages total", 1, G_MAXUINT16, &image->count, error))
        return FALSE;
    if (!type2_has_size(image->count) || strstr(image->chip, "I2C"))
        return rfid_fail(error, RFID_ERROR_FAILED, "rfidd knows no %s with %u pages", image->chip,
                         image->count);
    *read = image->count;
    return !g_hash_table_contains(values, "Pages read") ||
           get_number(values, "Pages read", 0, image->count, read, error);
}

static gboolean parse_pages(Image *image, GHashTable *values, guint read, GError **error)
{
    for (guint page = 0; page < image->count; page++) {
        g_autofree char *key = g_strdup_printf("Page %u", page);
        const char *text = g_hash_table_lookup(values, key);

        if (!text)
            return rfid_fail(error, RFID_ERROR_FAILED, "it lacks page %u", page);
        if (page >= read)
            continue;
        if (!image_set_page_hex(image, page, text, error))
            return FALSE;
        image->pages[page].state = PAGE_OK;
    }
    return TRUE;
}

Image *flipper_parse(const char *text, GError **error)
{
    g_autoptr(GHashTable) values = split_lines(text, error);
    g_autoptr(Image) image = image_new();
    guint read = 0;

    if (!values || !parse_header(image, values, &read, error) ||
        !parse_pages(image, values, read, error))
        return NULL;
    type2_complete(image);
    if (read < 2)
        image->id = "";
    return g_steal_pointer(&image);
}

/* A Flipper tells the chips apart by their sizes. */
static void append_chip(GString *text, const Image *image)
{
    static const struct {
        const char *name;
        guint pages;
        guint8 size; /* in the chip's version; 0 if it has none */
    } chips[] = {{"Mifare Ultralight 11", 20, 0x0B},
                 {"Mifare Ultralight 21", 41, 0x0E},
                 {"NTAG203", 42, 0},
                 {"NTAG213", 45, 0x0F},
                 {"NTAG215", 135, 0x11},
                 {"NTAG216", 231, 0x13},
                 {"Mifare Ultralight", 0, 0}};
    guint i = 0;

    while (chips[i].pages && chips[i].pages != image->count)
        i++;
    g_string_append_printf(text, "NTAG/Ultralight type: %s\nSignature:", chips[i].name);
    for (guint byte = 0; byte < SIGNATURE_BYTES; byte++)
        g_string_append(text, " 00");
    if (chips[i].size)
        g_string_append_printf(text, "\nMifare version: 00 04 %02X %02X 01 00 %02X 03\n",
                               g_str_has_prefix(image->chip, "NTAG") ? 4 : 3,
                               g_str_has_prefix(chips[i].name, "NTAG") ? 2 : 1, chips[i].size);
    else
        g_string_append(text, "\nMifare version: 00 00 00 00 00 00 00 00\n");
}

static void append_bytes(GString *text, const char *hex)
{
    for (; hex[0] && hex[1]; hex += 2)
        g_string_append_printf(text, " %.2s", hex);
    g_string_append_c(text, '\n');
}

GBytes *flipper_build(const Image *image)
{
    GString *text = g_string_new(NULL);

    g_string_printf(text, "Filetype: " FILE_TYPE "\nVersion: %d\n", VERSION);
    g_string_append(text, "# From rfidctl, which does not read the signature or the counters\n"
                          "Device type: NTAG/Ultralight\nUID:");
    append_bytes(text, image->id);
    g_string_append(text, "ATQA: 00 44\nSAK: 00\nData format version: 2\n");
    append_chip(text, image);
    for (guint i = 0; i < COUNTERS; i++)
        g_string_append_printf(text, "Counter %u: 0\nTearing %u: 00\n", i, i);
    g_string_append_printf(text, "Pages total: %u\nPages read: %u\n", image->count,
                           rfid_pages_run(image_pages_in(image, PAGE_OK), 0));
    for (guint page = 0; page < image->count; page++) {
        g_autofree char *hex = image_page_hex(image, page);

        g_string_append_printf(text, "Page %u:", page);
        append_bytes(text, hex);
    }
    g_string_append(text, "Failed authentication attempts: 0\n");
    return g_string_free_to_bytes(text);
}
