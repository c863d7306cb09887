/* The Proxmark3 client's dumps, as JSON and as .bin. */
#include "image/proxmark.h"

#include "common/hex.h"

#define HITAG_PAGES 64
#define HITAG2_PAGES 8
/* Before 2024 four pages of padding followed. */
#define HITAG2_PADDED_PAGES 12
#define HITAG2_CONFIGURATION_PAGE 3
#define HITAG2_MODE_MASK 0x07
#define HITAG2_MODE 0x06

#define HITAG_CONFIGURATION_PAGE 1
#define HITAG_S_CON0_MARK 0xC0
#define HITAG_S_CON0_64_PAGES 0xCA
#define HITAG_S_CON0_CLONE 0xDA
#define HITAG1_NOTHING_LOCKED 0xFF
#define HITAG1_SWITCHED_FIRST 16
#define HITAG1_SWITCHED_COUNT 16
#define HITAG1_SWITCHED_PUBLIC 0x01

#define EM4X50_WORDS 34
#define EM4X50_PROTECTION_WORD 1
#define EM4X50_CONTROL_WORD 2
#define EM4X50_SERIAL_WORD 32
#define EM4X50_DEVICE_ID_WORD 33

/* FileType and our type. "hitag" is any Hitag; newer clients also know the three after it. */
static const char *const file_types[][2] = {
    {"EM4X50", "em4x50"}, {"hitag", NULL},       {"hitag1", "hitag1"},
    {"hitag2", "hitag2"}, {"hitags", "hitag-s"},
};

static gboolean is_em4x50(const Image *image)
{
    return g_strcmp0(image->type, "em4x50") == 0;
}

static gboolean is_zero(const Image *image, guint page)
{
    return memcmp(image->pages[page].data, "\0\0\0\0", PAGE_BYTES) == 0;
}

static void take_id(Image *image)
{
    g_autofree char *id = image_page_hex(image, is_em4x50(image) ? EM4X50_SERIAL_WORD : 0);

    image->id = g_intern_string(id);
}

/* The Proxmark shows each byte of an EM4x50 with its bits in the other order. */
static void mirror_em4x50(Image *image)
{
    for (guint page = 0; is_em4x50(image) && page < image->count; page++)
        for (guint i = 0; i < PAGE_BYTES; i++)
            image->pages[page].data[i] = rfid_mirror_byte(image->pages[page].data[i]);
}

static gboolean finish(Image *image, GError **error)
{
    if (image->count == HITAG2_PADDED_PAGES && !image->type)
        image->type = "hitag2";
    if (image->count == HITAG2_PADDED_PAGES && g_str_equal(image->type, "hitag2"))
        image->count = HITAG2_PAGES;
    if (is_em4x50(image) ? image->count != EM4X50_WORDS
                         : image->count != 1 && image->count != 8 && image->count != HITAG_PAGES)
        return rfid_fail(error, RFID_ERROR_FAILED,
                         "it has %u pages, but a Hitag has 1, 8 or 64 and an EM4x50 has 34",
                         image->count);
    for (guint page = 0; page < image->count; page++)
        image->pages[page].state = PAGE_OK;
    image->from_proxmark = TRUE;
    mirror_em4x50(image);
    take_id(image);
    return TRUE;
}

gboolean proxmark_recognizes(JsonObject *root)
{
    return member_text(root, "FileType") != NULL;
}

static gboolean parse_file_type(Image *image, const char *name, GError **error)
{
    for (guint i = 0; i < G_N_ELEMENTS(file_types); i++) {
        if (g_ascii_strcasecmp(name, file_types[i][0]) == 0) {
            image->type = file_types[i][1];
            return TRUE;
        }
    }
    return rfid_fail(error, RFID_ERROR_FAILED,
                     "it is a Proxmark dump of type \"%s\", not of a Hitag 1, 2 or S or an EM4x50",
                     name);
}

static gboolean parse_blocks(Image *image, JsonNode *node, GError **error)
{
    JsonObject *blocks = node && JSON_NODE_HOLDS_OBJECT(node) ? json_node_get_object(node) : NULL;

    if (!blocks || json_object_get_size(blocks) > HITAG_PAGES)
        return rfid_fail(error, RFID_ERROR_FAILED, "its \"blocks\" are missing, or more than %d",
                         HITAG_PAGES);
    image->count = json_object_get_size(blocks);
    for (guint page = 0; page < image->count; page++) {
        g_autofree char *key = g_strdup_printf("%u", page);

        if (!json_object_has_member(blocks, key))
            return rfid_fail(error, RFID_ERROR_FAILED, "it lacks page %u", page);
        if (!image_set_page_hex(image, page, member_text(blocks, key), error))
            return FALSE;
    }
    return TRUE;
}

Image *proxmark_parse_json(JsonObject *root, GError **error)
{
    g_autoptr(Image) image = image_new();

    if (!parse_file_type(image, member_text(root, "FileType"), error) ||
        !parse_blocks(image, json_object_get_member(root, "blocks"), error) ||
        !finish(image, error))
        return NULL;
    return g_steal_pointer(&image);
}

Image *proxmark_parse_bin(GBytes *contents, GError **error)
{
    g_autoptr(Image) image = image_new();
    gsize size = 0;
    const guint8 *bytes = g_bytes_get_data(contents, &size);

    image->count = size % PAGE_BYTES || size > HITAG_PAGES * PAGE_BYTES ? 0 : size / PAGE_BYTES;
    for (guint page = 0; page < image->count; page++)
        memcpy(image->pages[page].data, bytes + page * PAGE_BYTES, PAGE_BYTES);
    if (image->count == EM4X50_WORDS)
        image->type = "em4x50";
    if (finish(image, NULL))
        return g_steal_pointer(&image);
    g_set_error(error, RFID_ERROR, RFID_ERROR_FAILED,
                "it is not JSON, and it has %zu bytes, but a .bin dump has 4, 32, 48, 136 or 256",
                size);
    return NULL;
}

static void set_page(JsonObject *object, const char *name, const Image *image, guint page)
{
    g_autofree char *hex = image_page_hex(image, page);

    json_object_set_string_member(object, name, hex);
}

JsonObject *proxmark_build_json(const Image *image)
{
    JsonObject *root = json_object_new();
    JsonObject *card = json_object_new();
    JsonObject *blocks = json_object_new();
    Image theirs = *image;

    mirror_em4x50(&theirs);
    if (is_em4x50(image)) {
        set_page(card, "Protection", &theirs, EM4X50_PROTECTION_WORD);
        set_page(card, "Config", &theirs, EM4X50_CONTROL_WORD);
        set_page(card, "Serial", &theirs, EM4X50_SERIAL_WORD);
    }
    set_page(card, "UID", &theirs, is_em4x50(image) ? EM4X50_DEVICE_ID_WORD : 0);
    for (guint page = 0; page < image->count; page++) {
        g_autofree char *key = g_strdup_printf("%u", page);

        set_page(blocks, key, &theirs, page);
    }
    json_object_set_string_member(root, "Created", "rfidctl");
    json_object_set_string_member(root, "FileType", is_em4x50(image) ? "EM4X50" : "hitag");
    json_object_set_object_member(root, "Card", card);
    json_object_set_object_member(root, "blocks", blocks);
    return root;
}

GBytes *proxmark_build_bin(const Image *image)
{
    GByteArray *bytes = g_byte_array_new();
    Image theirs = *image;

    mirror_em4x50(&theirs);
    for (guint page = 0; page < image->count; page++)
        g_byte_array_append(bytes, theirs.pages[page].data, PAGE_BYTES);
    return g_byte_array_free_to_bytes(bytes);
}

gboolean proxmark_could_be(const Image *file, const char *type)
{
    guint8 first = file->pages[HITAG_CONFIGURATION_PAGE].data[0];
    guint8 mode = file->pages[HITAG2_CONFIGURATION_PAGE].data[0] & HITAG2_MODE_MASK;
    gboolean like_hitag_s =
        (first & HITAG_S_CON0_MARK) == HITAG_S_CON0_MARK && first != HITAG1_NOTHING_LOCKED;

    if (g_str_equal(type, "hitag-s"))
        return file->count == 1 || like_hitag_s;
    if (g_str_equal(type, "hitag1"))
        return file->count == HITAG_PAGES && first != HITAG_S_CON0_64_PAGES &&
               first != HITAG_S_CON0_CLONE;
    return g_str_equal(type, "hitag2") && file->count == HITAG2_PAGES &&
           (mode == HITAG2_MODE || (!like_hitag_s && is_zero(file, HITAG2_CONFIGURATION_PAGE)));
}

static gboolean same_word(const Image *file, const Image *tag, guint word)
{
    return tag->pages[word].state == PAGE_OK &&
           memcmp(file->pages[word].data, tag->pages[word].data, PAGE_BYTES) == 0;
}

/* The serial number proves the order for the same tag, the device ID for one of its batch. */
static void settle_bit_order(Image *file, const Image *tag)
{
    Image other = *file;

    mirror_em4x50(&other);
    for (guint word = EM4X50_SERIAL_WORD; word <= EM4X50_DEVICE_ID_WORD; word++) {
        gboolean as_is = same_word(file, tag, word);

        if (as_is == same_word(&other, tag, word))
            continue;
        if (!as_is) {
            *file = other;
            take_id(file);
        }
        return;
    }
    note("The file's bit order cannot be found from its serial number or device ID; assuming the "
         "Proxmark's order.");
}

/* A hidden word reads as zeros, and so may the protection word that names the hidden range. */
static RfidPages em4x50_maybe_hidden(const Image *file)
{
    const guint8 *range = file->pages[EM4X50_PROTECTION_WORD].data;
    guint word = EM4X50_PROTECTION_WORD;

    if (!is_zero(file, word))
        return range[0] <= range[1] ? rfid_pages_range(range[0], range[1] - range[0] + 1)
                                    : RFID_NO_PAGES;
    while (word < EM4X50_SERIAL_WORD && is_zero(file, word))
        word++;
    return rfid_pages_range(0, word);
}

void proxmark_interpret(Image *file, const Image *tag)
{
    RfidPages maybe_unread = RFID_NO_PAGES;

    file->type = tag->type;
    if (is_em4x50(file)) {
        settle_bit_order(file, tag);
        maybe_unread = em4x50_maybe_hidden(file);
    } else if (g_str_equal(file->type, "hitag1") &&
               !(file->pages[HITAG_CONFIGURATION_PAGE].data[1] & HITAG1_SWITCHED_PUBLIC)) {
        maybe_unread = rfid_pages_range(HITAG1_SWITCHED_FIRST, HITAG1_SWITCHED_COUNT);
    }
    for (guint page = 0; page < file->count; page++)
        if (is_zero(file, page) &&
            (rfid_pages_has(maybe_unread, page) || !g_str_equal(tag->pages[page].role, "user")))
            file->pages[page].state = PAGE_UNCERTAIN;
}
