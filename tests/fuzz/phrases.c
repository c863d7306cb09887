/* Well-formed replies, which take the fuzzer past checksums and banners. */
#include "tests/fuzz/phrases.h"

#include "tests/unit/lf1s-frames.h"
#include "tests/unit/pn532-frames.h"

static const struct {
    const char *driver; /* The start of its name */
    const char *bytes;
} phrases[] = {
    {"lf1s", FAIL},
    {"lf1s", S_DONE},
    {"lf1s", VERSION_REPLY},
    {"lf1s", EM4100_REPLY},
    {"lf1s", S_UID},
    {"lf1s", OTHER_UID},
    {"lf1s", S_CONFIG},
    {"lf1s", RESERVED_SIZE_CONFIG},
    {"lf1s", HITAG1_CONFIG},
    {"lf1s", BLOCK_6},
    {"pn532", PN_ACK},
    {"pn532", PN_VERSION_REPLY},
    {"pn532", PN_NORMAL_MODE_REPLY},
    {"pn532", PN_CONFIGURED},
    {"pn532", PN_NO_TAG},
    {"pn532", PN_TYPE2},
    {"pn532", PN_CLASSIC_4K},
    {"pn532", PN_PHONE},
    {"pn532", PN_PAGES_WITH_CRC},
    {"pn532", PN_SYNTAX_ERROR},
    {"pn532", PN_NTAG213_VERSION},
    {"pn532", PN_DONE},
    {"pn532", PN_SILENT},
    {"pn532", PN_THROUGH_SILENT},
    {"pn532", PN_PACK},
    {"pn532", PN_FOUR_PAGES},
    {"rwd-qt", "'a IDE RWD H2' 00"},
    {"rwd-qt", "'b IDE RWD H1' 00"},
    {"rwd-qt", "'c IDE RD H400X' 00"},
    {"rwd-qt", "C0"},
    {"rwd-qt", "D2"},
    {"rwd-qt", "D6"},
    {"rwd-qt", "D6 311E4572"},
    {"rwd-qt", "D6 AA0000CA"},
    {"rwd-qt", "D6 CB0000AA"},
    {"rwd-qt", "D6 010FC34E30"},
    {"rwd-qt", "D6 802A0102030405060708090A0B0C0D0E"},
    {"tagtracer", "'S\r\n'"},
    {"tagtracer", "'>?'"},
    {"tagtracer", "'MULTITAG 0.12b\r\n'"},
    {"tagtracer", "'N\r\n'"},
    {"tagtracer", "'L\r\n'"},
    {"tagtracer", "'P\r\n'"},
    {"tagtracer", "'WA1B2C3E4\r\n'"},
    {"tagtracer", "'U8040F6365C\r\n'"},
    {"tagtracer", "'T311E4572\r\n'"},
    {"tagtracer", "'H311E4572\r\n'"},
    {"tagtracer", "'h311E4572\r\n'"},
    {"rdm630", "02 '3C00CE754CCB' 03"},
    {"rdm630", "02 '120057A8B35E' 03"},
    {"id12", "02 '0500207B326C' 0D 0A 03"},
    {"parallax", "0A '3501D5CBEE' 0D"},
    {"7941e", "02 0A 02 2E 00 B6 D7 B5 F2 03"},
    {"7941e", "02 09 01 2E 00 B6 D7 47 03"},
    {"em18", "'4500C5D1E9B8'"},
    {"em18", "'3C0089B9D3DF'"},
    {"rf125", "02 '0114AE3BBC' 3C 03"},
    {"text", "0D 0A '-020047C8C3' 0D 0A '>'"},
    {"text", "02 '50008C0891' 0D 0A 03"},
    {"text", "'999_000000001008' 0D"},
    {"ironlogic", "'Em-Marine[1700] 009,22847' 0D 0A"},
    {"ironlogic", "'No card' 0D 0A"},
    {"ironlogic", "'Mifare[' 0D 0A"},
    {"wl134", "02 '171A9253A34830010000000000' 07 F8 03"},
};

const GByteArray *fuzz_phrase(const char *driver, guint choice)
{
    static GPtrArray *book;

    if (!book) {
        book = g_ptr_array_new();
        for (guint i = 0; i < G_N_ELEMENTS(phrases); i++)
            if (g_str_equal(driver, "auto") || g_str_has_prefix(driver, phrases[i].driver))
                g_ptr_array_add(book, rig_bytes(phrases[i].bytes));
    }
    return book->len ? book->pdata[choice % book->len] : NULL;
}
