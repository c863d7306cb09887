/* A tag: its identity, its memory, and what it remembers while it has power. */
#include "tag.h"

#include "pn532/type2.h"
#include "text.h"

static const struct {
    const char *name;
    const char *example;
    guint pages;
} types[N_TAG_TYPES] = {
    [TAG_EM4100] = {"em4100", "01026F6C3A", 0},
    [TAG_EM4X50] = {"em4x50", "20210000", 34},
    [TAG_HITAG1] = {"hitag1", "348068A5", 64},
    [TAG_HITAG2] = {"hitag2", "04B1201B", 8},
    [TAG_HITAG_S] = {"hitag-s", "311E4572", 64},
    [TAG_MCRF200] = {"mcrf200", "802A0102030405060708090A0B0C0D0E", 0},
    [TAG_FDX_B] = {"fdx-b", "E13A3529A171", 0},
    [TAG_NTAG] = {"ntag", "04AD717A836480", 45},
    [TAG_MIFARE_CLASSIC] = {"mifare-classic", "8A4CB512", 0},
    [TAG_ISO14443_4] = {"iso14443-4", "04486A32335880", 0},
};

/* Every other page is delivered as zeros. */
static const struct {
    TagType type;
    guint size; /* in pages; 0 for any */
    guint page;
    guint8 data[PAGE_BYTES];
} factory[] = {
    {TAG_EM4X50, 0, EM4X50_DEVICE_ID, {0x00, 0x00, 0x41, 0x50}},
    {TAG_HITAG1, 0, HITAG_CONFIG, {0xFF, 0x77, 0xAA, 0x00}},
    {TAG_HITAG2, 0, HITAG2_PASSWORD, {'M', 'I', 'K', 'R'}},
    {TAG_HITAG2, 0, HITAG2_CONFIG, {0x06, 0xAA, 'H', 'T'}},
    {TAG_HITAG_S, 1, HITAG_CONFIG, {0xC8, 0x00, 0x00, 0xAA}},
    {TAG_HITAG_S, 8, HITAG_CONFIG, {0xC9, 0x00, 0x00, 0xAA}},
    {TAG_HITAG_S, 64, HITAG_CONFIG, {0xCA, 0x00, 0x00, 0xAA}},
    {TAG_HITAG_S, 0, 2, {'H', 'T', 'O', 'N'}},
    {TAG_HITAG_S, 0, 3, {'M', 'I', 'K', 'R'}},
    {TAG_HITAG_S, 8, 7, {'W', '_', 'O', 'K'}},
};

static const guint8 mcrf200_header[] = {0x80, 0x2A};

static gboolean set_type(Tag *tag, const char *name, GError **error)
{
    for (tag->type = 0; tag->type < N_TAG_TYPES; tag->type++) {
        if (g_str_equal(types[tag->type].name, name))
            return TRUE;
    }
    return fail(error,
                "there is no tag type \"%s\"; choose from em4100, em4x50, hitag1, hitag2, "
                "hitag-s, mcrf200, fdx-b, ntag, mifare-classic and iso14443-4",
                name);
}

static gboolean set_id(Tag *tag, const char *text, GError **error)
{
    const char *example = types[tag->type].example;
    g_autoptr(GByteArray) id = parse_hex(text, NULL);
    gboolean has_sizes = tag->type == TAG_MIFARE_CLASSIC || tag->type == TAG_ISO14443_4;

    if (has_sizes && (!id || (id->len != 4 && id->len != 7 && id->len != 10)))
        return fail(error, "\"%s\" is not a valid %s ID; give 8, 14 or 20 hex digits, such as %s",
                    text, tag_type_name(tag->type), example);
    if (!has_sizes && (!id || id->len != strlen(example) / 2))
        return fail(error, "\"%s\" is not a valid %s ID; give %zu hex digits, such as %s", text,
                    tag_type_name(tag->type), strlen(example), example);
    if (tag->type == TAG_MCRF200 && memcmp(id->data, mcrf200_header, sizeof mcrf200_header) != 0)
        return fail(error, "an mcrf200 ID starts with 802A, as in %s", example);
    memcpy(tag->id, id->data, id->len);
    tag->id_length = id->len;
    return TRUE;
}

static gboolean set_size(Tag *tag, guint pages, GError **error)
{
    tag->pages = types[tag->type].pages;
    if (pages == 0 || pages == tag->pages)
        return TRUE;
    if (tag->type == TAG_NTAG && !type2_has_size(pages))
        return fail(error, "no ntag has %u pages; choose from 16, 20, 41, 42, 45, 48, 135 and 231",
                    pages);
    if (tag->type != TAG_NTAG && (tag->type != TAG_HITAG_S || (pages != 1 && pages != 8)))
        return fail(
            error, "no %s has %u pages; only ntag and hitag-s (1, 8 and 64) have a choice of sizes",
            tag_type_name(tag->type), pages);
    tag->pages = pages;
    return TRUE;
}

Tag *tag_new(const char *type, const char *id, guint pages, GError **error)
{
    Tag tag = {.station = TAG_AWAY};

    if (!set_type(&tag, type, error) || !set_id(&tag, id, error) || !set_size(&tag, pages, error))
        return NULL;
    memcpy(tag.memory[tag_id_page(&tag)], tag.id, PAGE_BYTES);
    for (gsize i = 0; i < G_N_ELEMENTS(factory); i++) {
        if (factory[i].type == tag.type && (factory[i].size == 0 || factory[i].size == tag.pages))
            memcpy(tag.memory[factory[i].page], factory[i].data, PAGE_BYTES);
    }
    if (tag.type == TAG_NTAG)
        type2_manufacture(&tag);
    tag_power_up(&tag);
    return g_memdup2(&tag, sizeof tag);
}

const char *tag_type_name(TagType type)
{
    return types[type].name;
}

guint tag_id_page(const Tag *tag)
{
    return tag->type == TAG_EM4X50 ? EM4X50_SERIAL : HITAG_UID;
}

void tag_latch(Tag *tag)
{
    memcpy(tag->latched, tag->memory, sizeof tag->latched);
    if (tag->type == TAG_NTAG)
        type2_latch(tag);
}

void tag_power_up(Tag *tag)
{
    tag_latch(tag);
    tag->state = TAG_POWERED;
    tag->logged_in = FALSE;
    tag->announced = FALSE;
}

void tag_describe(const Tag *tag, GString *json)
{
    json_add(json, "{\"type\": \"%s\", \"id\": \"", tag_type_name(tag->type));
    append_hex(json, tag->id, tag->id_length);
    g_string_append_c(json, '"');
    json_add(json, "\"pages\": %u", tag->pages);
    json_add(json, "\"writes\": %u, \"write_attempts\": %u", tag->writes, tag->write_attempts);
    if (tag->type == TAG_NTAG)
        json_add(json, "\"wrong_passwords\": %u", tag->wrong_passwords);
    json_add_bool(json, "present", tag->station != TAG_AWAY);
    json_add_bool(json, "selected", tag->state == TAG_SELECTED);
    json_add_bool(json, "halted", tag->state == TAG_HALTED);
    json_add_bool(json, "logged_in", tag->logged_in);
    g_string_append_c(json, '}');
}
