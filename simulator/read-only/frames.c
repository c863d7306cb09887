/* The frame in which each read-only reader sends a tag. */
#include "read-only/frames.h"

#define STX "\x02"
#define ETX "\x03"
#define BEL "\x07"

enum {
    GWIOT_FRAME_BYTES = 0x0A,
    GWIOT_TYPE_EM4100 = 0x02,
    ANIMAL_BITS = 38,
};

void frame_em18(Reader *reader, const Tag *tag, Reply *reply)
{
    guint8 checksum = reader_checksum(reader, tag->id, EM4100_ID_BYTES);

    reply_hex(reply, tag->id, EM4100_ID_BYTES);
    reply_hex(reply, &checksum, 1);
}

void frame_rdm(Reader *reader, const Tag *tag, Reply *reply)
{
    reply_text(reply, STX);
    frame_em18(reader, tag, reply);
    reply_text(reply, ETX);
}

void frame_id12(Reader *reader, const Tag *tag, Reply *reply)
{
    reply_text(reply, STX);
    frame_em18(reader, tag, reply);
    reply_text(reply, "\r\n" ETX);
}

void frame_parallax(Reader *reader, const Tag *tag, Reply *reply)
{
    reply_text(reply, "\n");
    reply_hex(reply, tag->id, EM4100_ID_BYTES);
    reply_text(reply, "\r");
}

void frame_7941e(Reader *reader, const Tag *tag, Reply *reply)
{
    guint8 body[2 + EM4100_ID_BYTES] = {GWIOT_FRAME_BYTES, GWIOT_TYPE_EM4100};

    memcpy(body + 2, tag->id, EM4100_ID_BYTES);
    reply_text(reply, STX);
    g_byte_array_append(reply->bytes, body, sizeof body);
    reply_byte(reply, reader_checksum(reader, body, sizeof body));
    reply_text(reply, ETX);
}

void frame_rf125(Reader *reader, const Tag *tag, Reply *reply)
{
    reply_text(reply, STX);
    reply_hex(reply, tag->id, EM4100_ID_BYTES);
    reply_byte(reply, reader_checksum(reader, tag->id, EM4100_ID_BYTES));
    reply_text(reply, ETX);
}

void frame_ironlogic(Reader *reader, const Tag *tag, Reply *reply)
{
    const guint8 *id = tag->id;
    g_autofree char *line = g_strdup_printf("Em-Marine[%02X%02X] %03u,%05u\r\n", id[0], id[1],
                                            id[2], id[3] * 256U + id[4]);

    reply_text(reply, line);
}

typedef struct {
    guint64 country, animal;
} Animal;

static Animal animal_of(const Tag *tag)
{
    guint64 number = 0;

    for (guint i = 0; i < tag->id_length; i++)
        number = number * 256 + tag->id[i];
    return (Animal){number >> ANIMAL_BITS, number % ((guint64)1 << ANIMAL_BITS)};
}

void frame_text(Reader *reader, const Tag *tag, Reply *reply)
{
    static const char *const layouts[][3] = {
        {"line", "", "\r\n"},     {"olimex", "\r\n-", "\r\n>"},
        {"stx", STX, "\r\n" ETX}, {"space", "", " "},
        {"cr", "", "\r"},
    };
    gsize layout = 0;

    while (!setting_is(reader->settings, SET_LAYOUT, layouts[layout][0]))
        layout++;
    reply_text(reply, layouts[layout][1]);
    if (tag->type == TAG_FDX_B) {
        Animal number = animal_of(tag);
        g_autofree char *word = g_strdup_printf("%03" G_GUINT64_FORMAT "_%012" G_GUINT64_FORMAT,
                                                number.country, number.animal);

        reply_text(reply, word);
    } else {
        reply_hex(reply, tag->id, EM4100_ID_BYTES);
    }
    reply_text(reply, layouts[layout][2]);
}

void frame_wl134(Reader *reader, const Tag *tag, Reply *reply)
{
    Animal number = animal_of(tag);
    /* Reversed as a whole: the reserved digits, the flags "animal" and "data", and the number. */
    g_autofree char *body = g_strreverse(g_strdup_printf("000000000010%04" G_GINT64_MODIFIER
                                                         "X%010" G_GINT64_MODIFIER "X",
                                                         number.country, number.animal));
    guint8 checksum = reader_checksum(reader, (const guint8 *)body, strlen(body));

    reply_text(reply, STX);
    reply_text(reply, body);
    reply_byte(reply, checksum);
    reply_byte(reply, ~checksum);
    reply_text(reply, setting_on(reader->settings, SET_HDX) ? BEL : ETX);
}
