/* A tag's type and ID. */
#include "protocols/tags/tag.h"

#include "common/family.h"
#include "common/hex.h"

static const struct {
    const char *name;
    guint id_size;
    guint page_count;
} types_by_bit[] = {
    {"em4100", 5, 0},         {"em4x50", 4, 34},    {"hitag1", 4, 64}, {"hitag2", 4, 8},
    {"hitag-s", 4, 0},        {"mcrf200", 16, 0},   {"fdx-b", 6, 0},   {"ntag", 0, 0},
    {"mifare-classic", 0, 0}, {"iso14443-4", 0, 0},
};

static guint bit_of(RfidTagType type)
{
    return g_bit_storage(type) - 1;
}

RfidTag rfid_tag_make_sized(RfidTagType type, const guint8 *id, guint id_size)
{
    RfidTag tag = {.type = type,
                   .id_size = MIN(id_size, RFID_MAX_ID_SIZE),
                   .page_count = types_by_bit[bit_of(type)].page_count};

    memcpy(tag.id, id, tag.id_size);
    return tag;
}

RfidTag rfid_tag_make(RfidTagType type, const guint8 *id)
{
    return rfid_tag_make_sized(type, id, rfid_tag_type_id_size(type));
}

gboolean rfid_tag_equal(const RfidTag *a, const RfidTag *b)
{
    return a->type == b->type && a->id_size == b->id_size &&
           memcmp(a->id, b->id, sizeof a->id) == 0;
}

char *rfid_tag_format_id(const RfidTag *tag)
{
    return rfid_hex_format(tag->id, tag->id_size);
}

gboolean rfid_tag_has_random_id(const RfidTag *tag)
{
    return tag->type & (RFID_TAG_NTAG | RFID_TAG_MIFARE_CLASSIC | RFID_TAG_ISO14443_4) &&
           rfid_uid_is_random(tag->id, tag->id_size);
}

gboolean rfid_tag_has_memory(const RfidTag *tag)
{
    return tag->page_count || tag->type & (RFID_TAG_HITAG_S | RFID_TAG_NTAG);
}

const char *rfid_tag_type_name(RfidTagType type)
{
    return types_by_bit[bit_of(type)].name;
}

gsize rfid_tag_type_id_size(RfidTagType type)
{
    return types_by_bit[bit_of(type)].id_size;
}

RfidTagType rfid_tag_type_from_name(const char *name)
{
    for (guint bit = 0; bit < G_N_ELEMENTS(types_by_bit); bit++)
        if (g_str_equal(name, types_by_bit[bit].name))
            return 1 << bit;
    return 0;
}

GStrv rfid_tag_types_to_names(RfidTagTypes types)
{
    g_autoptr(GStrvBuilder) names = g_strv_builder_new();

    for (guint bit = 0; bit < G_N_ELEMENTS(types_by_bit); bit++)
        if (types & 1 << bit)
            g_strv_builder_add(names, types_by_bit[bit].name);
    return g_strv_builder_end(names);
}

char *rfid_tag_types_format(RfidTagTypes types)
{
    g_auto(GStrv) names = rfid_tag_types_to_names(types);

    return g_strjoinv(", ", names);
}
