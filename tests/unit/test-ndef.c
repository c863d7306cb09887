/* NDEF messages, and their place on a Type 2 tag. */
#include "protocols/ndef/area.h"
#include "protocols/ndef/message.h"
#include "tests/unit/rig.h"

#define NTAG213_END 160
#define NTAG216_END 888

static GVariant *parse(const char *records)
{
    g_autoptr(GError) error = NULL;
    GVariant *value = g_variant_parse(G_VARIANT_TYPE("aa{sv}"), records, NULL, NULL, &error);

    g_assert_no_error(error);
    return value;
}

static GVariant *decode(const char *hex, GError **error)
{
    g_autoptr(GByteArray) bytes = rig_bytes(hex);
    GVariant *records = rfid_ndef_decode(bytes->data, bytes->len, error);

    return records ? g_variant_ref_sink(records) : NULL;
}

static void assert_encodes(GVariant *records, const char *hex)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GByteArray) bytes = rfid_ndef_encode(records, &error);

    g_assert_no_error(error);
    g_assert_cmpstr(rig_hex(bytes->data, bytes->len), ==, rig_normalize(hex));
}

/* The bytes are those that npm's ndef 0.2.0 gives for the same records. */
static void test_bytes_are_those_of_another_implementation(void)
{
    static const char *const vectors[][2] = {
        {"[{'uri': <'https://example.org'>}]", "D1010C55046578616D706C652E6F7267"},
        {"[{'uri': <'https://www.example.org/a?b=c'>}]",
         "D1011255026578616D706C652E6F72672F613F623D63"},
        {"[{'uri': <'tel:+15551234'>}]", "D1010A55052B3135353531323334"},
        {"[{'uri': <'mailto:a@example.org'>}]", "D1010E550661406578616D706C652E6F7267"},
        {"[{'uri': <'urn:nfc:sn:x'>}]", "D101055523736E3A78"},
        {"[{'uri': <'urn:epc:id:sgtin:1'>}]", "D10108551E736774696E3A31"},
        {"[{'uri': <'ftp://ftp.example.org'>}]", "D1010C55086578616D706C652E6F7267"},
        {"[{'uri': <'spotify:track:1'>}]", "D10110550073706F746966793A747261636B3A31"},
        {"[{'text': <'Hi'>}]", "D101055402656E4869"},
        {"[{'text': <'Grüße 😀'>, 'language': <'de-CH'>}]",
         "D10112540564652D43484772C3BCC39F6520F09F9880"},
        {"[{'uri': <'https://example.org'>}, {'text': <'Hi'>}, {'tnf': <byte 2>, 'type': <[byte "
         "0x74, 0x65, 0x78, 0x74, 0x2F, 0x70, 0x6C, 0x61, 0x69, 0x6E]>, 'payload': <[byte 97, 98, "
         "99]>}]",
         "91010C55046578616D706C652E6F72671101055402656E4869520A03746578742F706C61696E616263"},
        {"[{'tnf': <byte 0>}]", "D00000"},
        {NULL, "DC0D01026578616D706C652E6F72673A74010203"},
        {NULL, "D31100687474703A2F2F612E6578616D706C652F"},
    };

    for (guint i = 0; i < G_N_ELEMENTS(vectors); i++) {
        g_autoptr(GVariant) given = vectors[i][0] ? parse(vectors[i][0]) : NULL;
        g_autoptr(GVariant) decoded = decode(vectors[i][1], NULL);

        assert_encodes(decoded, vectors[i][1]);
        if (given)
            assert_encodes(given, vectors[i][1]);
    }
}

static void test_payload_is_short_up_to_255_bytes(void)
{
    for (guint length = 251; length <= 253; length++) {
        static const char *const starts[] = {"D101FE54", "D101FF54", "C101000001005402"};
        g_autofree char *text = g_strnfill(length, 'x');
        g_autofree char *source = g_strdup_printf("[{'text': <'%s'>}]", text);
        g_autoptr(GVariant) records = parse(source);
        g_autoptr(GByteArray) bytes = rfid_ndef_encode(records, NULL);

        g_assert_true(g_str_has_prefix(rig_hex(bytes->data, bytes->len), starts[length - 251]));
    }
}

static void test_uris_and_texts_are_decoded_if_they_are_unicode(void)
{
    static const char *const rows[][3] = {
        {"D1010C55 04 'example.org'", "uri", "https://example.org"},
        {"D1010255 24 'x'", "uri", "x"},
        {"D1010455 05 '12' 00", "uri", "tel:12"},
        {"D30400 'a:bc'", "uri", "a:bc"},
        {"C101000000055402 'enHi'", "text", "Hi"},
        {"D1010954 82 'en' FFFE 4800 E400", "text", "Hä"},
        {"D1010754 82 'en' D83DDE00", "text", "😀"},
        {"B1010254 02 'e'  360002 'nH'  560001 'i'", "text", "Hi"},
        {"D1010354 02 'en'", "text", ""},
        {"D1010354 02 'de'", "language", "de"},
        {"D1010454 02 'en' FF", "text", NULL},
        {"D1010654 02 'ena' 00 'b'", "text", NULL},
        {"D1010554 82 'en' D83D", "text", NULL},
        {"D1010254 3F 'e'", "text", NULL},
        {"D1010055", "uri", NULL},
        {"D2010255 04 'x'", "uri", NULL},
    };

    for (guint i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autoptr(GVariant) records = decode(rows[i][0], NULL);
        g_autoptr(GVariant) record = g_variant_get_child_value(records, 0);
        const char *value = NULL;

        g_assert_cmpuint(g_variant_n_children(records), ==, 1);
        g_variant_lookup(record, rows[i][1], "&s", &value);
        g_assert_cmpstr(value, ==, rows[i][2]);
    }
}

static void test_malformed_message_is_refused_with_the_cause(void)
{
    static const char *const rows[][2] = {
        {"D1", "record 1 is longer than the message"},
        {"D1010555 04", "longer than"},
        {"C101FFFFFFFF55", "longer than"},
        {"5101015500", "not marked as the first"},
        {"9101015500 D101015500", "record 2 is marked as the first"},
        {"9101015500", "not marked as the last"},
        {"D101015500 00", "more bytes follow"},
        {"F101015500", "before its last chunk"},
        {"B101015500 5101015500", "a later chunk has a type"},
        {"D60001 00", "never began"},
        {"D00001 00", "marked as empty"},
    };

    for (guint i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autoptr(GError) error = NULL;

        g_assert_null(decode(rows[i][0], &error));
        assert_error(error, RFID_ERROR_FAILED, rows[i][1]);
    }
}

static void test_bad_records_are_refused_with_the_cause(void)
{
    static const char *const rows[][2] = {
        {"[{}]", "Give one of these"},
        {"[{'uri': <'a:b'>, 'text': <'c'>}]", "Give one of these"},
        {"[{'payload': <[byte 1]>}]", "Give one of these"},
        {"[{'text': <'a'>}, {'url': <'a:b'>}]", "Record 2: There is no key \"url\""},
        {"[{'tnf': <1>}]", "D-Bus type \"y\""},
        {"[{'uri': <'a:b'>, 'uri': <'a:c'>}]", "twice"},
        {"[{'uri': <''>}]", "empty"},
        {"[{'uri': <'a:b\\n'>}]", "%0A"},
        {"[{'text': <'a'>, 'language': <'e n'>}]", "A language"},
        {"[{'tnf': <byte 6>}]", "from 0 to 5"},
        {"[{'tnf': <byte 2>}]", "needs a type"},
        {"[{'tnf': <byte 0>, 'payload': <[byte 1]>}]", "the record is empty"},
        {"[{'tnf': <byte 1>, 'type': <[byte 0x55]>, 'payload': <[byte 4, 97]>, 'uri': <'a:b'>}]",
         "does not match the payload"},
    };

    for (guint i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autoptr(GVariant) records = parse(rows[i][0]);
        g_autoptr(GError) error = NULL;

        g_assert_null(rfid_ndef_encode(records, &error));
        assert_error(error, RFID_ERROR_INVALID_ARGS, rows[i][1]);
    }
}

static void search(RfidNdefArea *area, guint8 *memory, const char *data, guint end)
{
    g_autoptr(GByteArray) bytes = rig_bytes(data);

    memset(memory, 0, RFID_NDEF_MEMORY_SIZE);
    memcpy(memory + RFID_NDEF_FIRST_PAGE * RFID_PAGE_SIZE, bytes->data, bytes->len);
    rfid_ndef_area_search(area, memory, end, end);
}

static void test_message_is_found_among_the_other_blocks(void)
{
    static const struct {
        const char *data, *message;
        guint capacity;
    } rows[] = {
        {"0103A00C34 0300 FE", "", 137},
        {"0000 0303D00000", "D00000", 140},
        {"03FF0003D00000", "D00000", 142},
        {"FD02AAAA 0303D00000", "D00000", 138},
        {"0203 18 02 04  0303D0 EEEE 0000", "D00000", 135},
        {"0103 18 09 04  0303D0 EEEE 0000", "D00000", 135},
        {"FE 0303D00000", "", 142},
        {"00", "", 142},
        {"0391", NULL, 142},
        {"'hello world'", "", 142},
        {"55F0", NULL, 142},
    };

    for (guint i = 0; i < G_N_ELEMENTS(rows); i++) {
        guint8 memory[RFID_NDEF_MEMORY_SIZE];
        RfidNdefArea area;

        search(&area, memory, rows[i].data, NTAG213_END);
        g_assert_cmpstr(area.problem ? NULL : rig_hex(area.message, area.length), ==,
                        rows[i].message);
        g_assert_cmpuint(rfid_ndef_area_capacity(&area), ==, rows[i].capacity);
    }
}

static void test_search_asks_for_the_whole_message_at_once(void)
{
    guint8 memory[RFID_NDEF_MEMORY_SIZE];
    RfidNdefArea area;

    search(&area, memory, "03FF0200", NTAG216_END);
    rfid_ndef_area_search(&area, memory, 32, NTAG216_END);
    g_assert_cmpuint(area.needed, ==, 20 + 512);
}

static void assert_holds(const guint8 *memory, guint end, const GByteArray *message)
{
    RfidNdefArea area;

    rfid_ndef_area_search(&area, memory, end, end);
    g_assert_null(area.problem);
    g_assert_cmpmem(area.message, area.length, message ? message->data : NULL,
                    message ? message->len : 0);
}

static void write_page_by_page(guint8 *memory, guint end, const RfidNdefLayout *layout)
{
    memcpy(memory + layout->length_page * RFID_PAGE_SIZE, layout->emptied, RFID_PAGE_SIZE);
    RFID_FOR_EACH_PAGE (page, layout->pages & ~RFID_PAGE(layout->length_page)) {
        assert_holds(memory, end, NULL);
        memcpy(memory + page * RFID_PAGE_SIZE, layout->data[page], RFID_PAGE_SIZE);
    }
    assert_holds(memory, end, NULL);
    memcpy(memory + layout->length_page * RFID_PAGE_SIZE, layout->data[layout->length_page],
           RFID_PAGE_SIZE);
}

static void test_message_is_empty_until_its_last_page_at_any_alignment_and_size(void)
{
    static const char *const starts[] = {
        "0303D00000",     "00 0303D00000",     "0000 0303D00000",  "000000 0303D00000",
        "FD01AA FE03 01", "0103A00C34 0300FE", "0203 16 07 04 00",
    };
    static const guint sizes[] = {0, 1, 2, 3, 5, 254, 255, 256, G_MAXUINT};

    for (guint i = 0; i < G_N_ELEMENTS(starts) * G_N_ELEMENTS(sizes); i++) {
        g_autoptr(GByteArray) message = g_byte_array_new();
        guint8 memory[RFID_NDEF_MEMORY_SIZE];
        RfidNdefArea area;
        RfidNdefLayout layout;

        search(&area, memory, starts[i / G_N_ELEMENTS(sizes)], NTAG216_END);
        while (message->len < MIN(sizes[i % G_N_ELEMENTS(sizes)], rfid_ndef_area_capacity(&area)))
            g_byte_array_append(message, &(guint8){3 + message->len}, 1);
        g_assert_true(rfid_ndef_area_lay_out(&area, memory, message, &layout, NULL));
        write_page_by_page(memory, NTAG216_END, &layout);
        assert_holds(memory, NTAG216_END, message);
        g_assert_cmpuint(memory[NTAG216_END], ==, 0);

        g_byte_array_set_size(message, rfid_ndef_area_capacity(&area) + 1);
        g_assert_false(rfid_ndef_area_lay_out(&area, memory, message, &layout, NULL));
    }
}

#define ADD(name) g_test_add_func("/ndef/" #name, test_##name)

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    ADD(bytes_are_those_of_another_implementation);
    ADD(payload_is_short_up_to_255_bytes);
    ADD(uris_and_texts_are_decoded_if_they_are_unicode);
    ADD(malformed_message_is_refused_with_the_cause);
    ADD(bad_records_are_refused_with_the_cause);
    ADD(message_is_found_among_the_other_blocks);
    ADD(search_asks_for_the_whole_message_at_once);
    ADD(message_is_empty_until_its_last_page_at_any_alignment_and_size);
    return g_test_run();
}
