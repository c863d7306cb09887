/*
 * Readers that send a word between separators, with no checksum: ten hex digits for an EM4100, or
 * "999_000000001008" for an FDX-B tag. The end of a longer frame can look the same, so what comes
 * before and after the word has to be checked.
 */
#include "protocols/read-only/read-only.h"

#define EM4100_WORD 10
#define COUNTRY_DIGITS 3
#define ANIMAL_DIGITS 12
#define FDX_B_WORD (COUNTRY_DIGITS + 1 + ANIMAL_DIGITS)
/* An ID-12's frame ends with CR, LF and ETX. */
#define LOOK_AHEAD 3
/* A TagTracer puts one letter before ten hex digits, and a checksum makes them twelve. */
#define LONGEST_PREFIX 2

static gboolean is_in_word(guint8 byte)
{
    return g_ascii_isalnum(byte) || byte == '_';
}

static gboolean is_separator(guint8 byte)
{
    return byte && strchr(" \t\r\n,;\x02\x03", byte);
}

static gboolean read_decimal(const guint8 *digits, gsize len, guint64 *number)
{
    *number = 0;
    for (gsize i = 0; i < len; i++) {
        if (!g_ascii_isdigit(digits[i]))
            return FALSE;
        *number = *number * 10 + (digits[i] - '0');
    }
    return TRUE;
}

static gboolean read_word(const guint8 *word, gsize len, RfidTag *tag)
{
    guint64 country = 0;
    guint64 animal = 0;

    if (len == EM4100_WORD)
        return rfid_frame_read_hex(word, tag);
    return len == FDX_B_WORD && word[COUNTRY_DIGITS] == '_' &&
           read_decimal(word, COUNTRY_DIGITS, &country) &&
           read_decimal(word + COUNTRY_DIGITS + 1, ANIMAL_DIGITS, &animal) &&
           rfid_frame_make_fdx_b(country, animal, tag);
}

/* A stray byte may come before a word, unless it may be a damaged digit of a longer one. */
static gboolean starts_cleanly(const RfidScanner *scanner, gsize start)
{
    if (scanner->follows_pause[start])
        return TRUE;
    if (start == 0)
        return !scanner->lost_start;
    return is_separator(scanner->bytes[start - 1]) || start == 1 ||
           scanner->follows_pause[start - 1] || !g_ascii_isxdigit(scanner->bytes[start - 2]);
}

/* An end mark with no STX before the word shows that the word is the rest of a longer frame. */
static gboolean ends_cleanly(const RfidScanner *scanner, gsize start, gsize end)
{
    if (!is_separator(scanner->bytes[end]) || scanner->bytes[end] == RFID_STX)
        return FALSE;
    if (start > 0 && scanner->bytes[start - 1] == RFID_STX)
        return TRUE;
    return (scanner->is_paused || end + LOOK_AHEAD <= scanner->len) &&
           !rfid_scanner_has_frame_end(scanner, end);
}

/* If the characters from start to end are no ID, those after a pause may be one. */
static gboolean read_characters(const RfidScanner *scanner, gsize start, gsize end, RfidTag *tag)
{
    for (gsize at = start; at < end; at++) {
        gboolean may_start =
            at == start || (scanner->follows_pause[at] && at - start > LONGEST_PREFIX);

        if (may_start && read_word(scanner->bytes + at, end - at, tag))
            return starts_cleanly(scanner, at) && ends_cleanly(scanner, at, end);
    }
    return FALSE;
}

static gsize find(const RfidScanner *scanner, RfidFrame *frame)
{
    gsize start = 0;

    for (gsize end = 0; end < scanner->len; end++) {
        if (is_in_word(scanner->bytes[end]))
            continue;
        if (read_characters(scanner, start, end, &frame->tag)) {
            frame->verdict = RFID_FRAME_GOOD;
            return end + 1;
        }
        start = end + 1;
    }
    return 0;
}

const RfidDriverClass rfid_driver_text = {
    RFID_READ_ONLY_CLASS,
    .name = "text",
    .title = "text reader",
    .baud = 9600,
    .types = RFID_TAG_EM4100 | RFID_TAG_FDX_B,
    .confirm = 1,
    .may_repeat_slowly = TRUE,
    .detail = &(const RfidFrameFormat){.find = find, .needs_pause = TRUE},
};
