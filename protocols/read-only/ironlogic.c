/*
 * IronLogic Z-2 USB and Matrix III: a line such as "Em-Marine[1700] 009,22847" when a card arrives,
 * and "No card" when it leaves. There is no checksum, so every character must be in its place.
 */
#include "common/hex.h"
#include "protocols/read-only/read-only.h"

#define EM4100_NAME "Em-Marine["
/* # is a decimal digit, and % a hex digit. */
#define EM4100_LINE EM4100_NAME "%%%%] ###,#####\r\n"
#define NO_CARD_LINE "No card\r\n"

static const char *const other_cards[][2] = {
    {"Mifare[", "MIFARE"},
    {"HID[", "HID"},
};

/* Returns where the pattern starts, if the bytes end with it. */
static const char *ends_with(const RfidScanner *scanner, const char *pattern)
{
    gsize len = strlen(pattern);

    if (scanner->len < len)
        return NULL;

    const char *text = (const char *)scanner->bytes + scanner->len - len;
    for (gsize i = 0; i < len; i++) {
        gboolean fits = g_ascii_tolower(text[i]) == g_ascii_tolower(pattern[i]);

        if (pattern[i] == '#' || pattern[i] == '%')
            fits = pattern[i] == '#' ? g_ascii_isdigit(text[i]) : g_ascii_isxdigit(text[i]);
        if (!fits)
            return NULL;
    }
    return text;
}

static gboolean read_em4100(const char *line, RfidTag *tag)
{
    const char *hex = line + strlen(EM4100_NAME);
    char *comma = NULL;
    guint64 series = g_ascii_strtoull(hex + strlen("1700] "), &comma, 10);
    guint64 number = g_ascii_strtoull(comma + 1, NULL, 10);
    guint8 id[RFID_EM4100_ID_SIZE] = {[2] = series, number >> 8, number};

    rfid_hex_decode(hex, id, 2);
    *tag = rfid_tag_make(RFID_TAG_EM4100, id);
    return series <= G_MAXUINT8 && number <= G_MAXUINT16;
}

static gsize find(const RfidScanner *scanner, RfidFrame *frame)
{
    if (!ends_with(scanner, "\r\n"))
        return 0;

    const char *line = ends_with(scanner, EM4100_LINE);
    if (line && read_em4100(line, &frame->tag))
        frame->verdict = RFID_FRAME_GOOD;
    else if (ends_with(scanner, NO_CARD_LINE))
        frame->verdict = RFID_FRAME_NO_CARD;
    for (gsize i = 0; i < G_N_ELEMENTS(other_cards) && !frame->verdict; i++) {
        if (memmem(scanner->bytes, scanner->len, other_cards[i][0], strlen(other_cards[i][0])))
            *frame = (RfidFrame){RFID_FRAME_OTHER_CARD, .card_name = other_cards[i][1]};
    }
    return frame->verdict ? scanner->len : 0;
}

const RfidDriverClass rfid_driver_ironlogic = {
    RFID_READ_ONLY_CLASS,        .name = "ironlogic",
    .title = "IronLogic reader", .baud = 9600,
    .types = RFID_TAG_EM4100,    .capabilities = RFID_CAN_PRESENCE,
    .probe = RFID_PROBE_LISTEN,  .confirm = 1,
    .announces_removal = TRUE,   .detail = &(const RfidFrameFormat){.find = find},
};
