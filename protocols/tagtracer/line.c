/* The lines that a TagTracer Multi sends. */
#include "protocols/tagtracer/line.h"

#include "common/hex.h"

static const struct {
    char prefix;
    RfidTagType type;
} prefixes[] = {
    {'U', RFID_TAG_EM4100},
    {'T', RFID_TAG_EM4X50},
    {'H', RFID_TAG_HITAG2},
    {'h', RFID_TAG_HITAG1},
};

static const struct {
    const char *text;
    TagTracerLineKind kind;
} words[] = {
    {"", TAGTRACER_EMPTY},
    {"N", TAGTRACER_NO},
    {"L", TAGTRACER_LOGGED_IN},
    {"P", TAGTRACER_FIELD_OFF},
};

static gboolean ends_with_hex(const char *text, char prefix, guint8 *bytes, gsize size)
{
    gsize len = strlen(text);

    return len > 2 * size && text[len - 2 * size - 1] == prefix &&
           rfid_hex_parse(text + len - 2 * size, bytes, size);
}

TagTracerLine tagtracer_parse_line(const char *text)
{
    guint8 bytes[RFID_MAX_ID_SIZE];
    const char *banner = strcasestr(text, "MULTITAG");

    if (banner)
        return (TagTracerLine){.kind = TAGTRACER_BANNER, .banner = banner};
    for (guint i = 0; i < G_N_ELEMENTS(prefixes); i++)
        if (ends_with_hex(text, prefixes[i].prefix, bytes, rfid_tag_type_id_size(prefixes[i].type)))
            return (TagTracerLine){.kind = TAGTRACER_DATA,
                                   .tag = rfid_tag_make(prefixes[i].type, bytes)};

    /* The manual shows the echo of a write with 8 digits and with 10. */
    if (ends_with_hex(text, 'W', bytes, RFID_PAGE_SIZE) ||
        ends_with_hex(text, 'W', bytes, RFID_PAGE_SIZE + 1))
        return (TagTracerLine){.kind = TAGTRACER_WRITTEN};
    /* "S" may cut a tag line short. */
    if (g_str_has_suffix(text, "S"))
        return (TagTracerLine){.kind = TAGTRACER_STOPPED};
    if (g_str_has_suffix(text, "?"))
        return (TagTracerLine){.kind = TAGTRACER_UNKNOWN};

    text += strspn(text, ">");
    for (guint i = 0; i < G_N_ELEMENTS(words); i++)
        if (g_str_equal(text, words[i].text))
            return (TagTracerLine){.kind = words[i].kind};
    return (TagTracerLine){.kind = TAGTRACER_GARBLED};
}

static gboolean is_own_line(const char *text)
{
    TagTracerLine line = tagtracer_parse_line(text);

    /* A line that only ends like a tag line may be another reader's. */
    if (line.kind == TAGTRACER_DATA)
        return strspn(text, "0123456789ABCDEFUTHh") == 1 + 2 * line.tag.id_size;
    return line.kind == TAGTRACER_BANNER || g_str_equal(text, "S") || g_str_has_prefix(text, ">?");
}

gboolean tagtracer_recognizes(const guint8 *bytes, gsize len)
{
    g_autofree char *text = g_strndup((const char *)bytes, len);
    g_auto(GStrv) lines = g_strsplit_set(text, "\r\n", -1);

    for (char **line = lines; *line; line++)
        if (is_own_line(*line))
            return TRUE;
    return FALSE;
}
