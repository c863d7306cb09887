/* Telling a Hitag 1 from a Hitag S, and the byte order of their page 1. */
#include "protocols/tags/hitag-facts.h"
#include "tests/unit/rig.h"

typedef struct {
    const char *page1;   /* As the reader sends it; NULL if it is refused */
    guint lowest, pages; /* It answers for the pages from lowest to pages - 1 */
} Chip;

#define HITAG_S(page1, pages)                                                                      \
    {                                                                                              \
        page1, 2, pages                                                                            \
    }
#define HITAG_1(page1)                                                                             \
    {                                                                                              \
        page1, 16, 64                                                                              \
    }

static const RfidByteOrders unknown_orders;

static RfidHitagFacts new_facts(const RfidByteOrders *orders)
{
    return (RfidHitagFacts){.uid = {0x21, 0xA5, 0xB4, 0x73}, .orders = orders};
}

static void answer(RfidHitagFacts *facts, guint page, const char *data)
{
    g_autoptr(GByteArray) bytes = data ? rig_bytes(data) : NULL;

    rfid_hitag_note(facts, page, data ? bytes->data : NULL);
}

/* Returns the number of questions. */
static guint examine(RfidHitagFacts *facts, const Chip *chip, RfidHitagGoal goal)
{
    guint count = 0;

    for (guint page; count < 30 && (page = rfid_hitag_question(facts, goal)); count++)
        answer(facts, page,
               page == 1                                    ? chip->page1
               : page >= chip->lowest && page < chip->pages ? "00000000"
                                                            : NULL);
    return count;
}

static const char *name_of(const RfidHitagFacts *facts)
{
    RfidTag tag = rfid_hitag_tag(facts);
    g_autofree char *name =
        g_strdup_printf("%s/%u", tag.type ? rfid_tag_type_name(tag.type) : "none", tag.page_count);

    return g_intern_string(name);
}

static void test_each_chip_gets_its_name_and_size_with_few_questions(void)
{
    static const struct {
        Chip chip;
        guint questions; /* Until it can be announced */
        const char *name;
    } rows[] = {
        {HITAG_S("CA0000AA", 64), 1, "hitag-s/64"}, {HITAG_S("AA0000C9", 8), 1, "hitag-s/8"},
        {HITAG_S("DAA40000", 64), 1, "hitag-s/64"}, {HITAG_S("CA02C0AA", 64), 2, "hitag-s/64"},
        {HITAG_S("CB0000AA", 8), 2, "hitag-s/8"},   {HITAG_S("CB0000AA", 64), 2, "hitag-s/64"},
        {HITAG_S("AA3700CA", 64), 4, "hitag-s/64"}, {HITAG_S("CA0000FF", 64), 4, "hitag-s/64"},
        {HITAG_1("FF77AA00"), 1, "hitag1/64"},      {HITAG_1("00AA77FF"), 1, "hitag1/64"},
        {HITAG_1("FF11F7FF"), 2, "hitag1/64"},      {HITAG_1("C077AA00"), 2, "hitag1/64"},
        {HITAG_1("CA77AA00"), 2, "hitag1/64"},      {HITAG_1("C011AA00"), 5, "hitag1/64"},
    };

    for (guint i = 0; i < G_N_ELEMENTS(rows); i++) {
        RfidHitagFacts facts = new_facts(&unknown_orders);

        g_test_message("%s", rows[i].chip.page1);
        g_assert_cmpuint(examine(&facts, &rows[i].chip, RFID_LEARN_TYPE), ==, rows[i].questions);
        examine(&facts, &rows[i].chip, RFID_LEARN_PROOF);
        g_assert_cmpstr(name_of(&facts), ==, rows[i].name);
        g_assert_true(rfid_hitag_is_sure(&facts));
    }
}

static void test_no_flipped_bit_in_page_1_gives_a_wrong_name_or_size(void)
{
    static const Chip chips[] = {HITAG_S("CA0000AA", 64), HITAG_S("C90000AA", 8),
                                 HITAG_1("FF77AA00")};

    for (guint i = 0; i < 32 * G_N_ELEMENTS(chips); i++) {
        g_autoptr(GByteArray) damaged = rig_bytes(chips[i / 32].page1);
        RfidHitagFacts facts = new_facts(&unknown_orders);
        RfidHitagFacts sound = facts;

        damaged->data[i % 32 / 8] ^= 1 << i % 8;
        rfid_hitag_note(&facts, 1, damaged->data);
        examine(&facts, &chips[i / 32], RFID_LEARN_SIZE);
        examine(&sound, &chips[i / 32], RFID_LEARN_SIZE);
        g_assert_cmpstr(name_of(&facts), ==, name_of(&sound));
    }
}

static void test_refusals_never_outweigh_page_1_but_leave_the_type_unsure(void)
{
    RfidHitagFacts facts = new_facts(&unknown_orders);

    examine(&facts, &(Chip){"CA0000AA", 16, 64}, RFID_LEARN_PROOF);
    g_assert_cmpstr(name_of(&facts), ==, "hitag-s/64");
    g_assert_false(rfid_hitag_is_sure(&facts));
}

static void test_page_4_proves_a_hitag_s_only_if_it_answers_twice_in_a_row(void)
{
    RfidHitagFacts facts = new_facts(&unknown_orders);

    answer(&facts, 1, "FF77AA00");
    for (guint i = 0; i < 3; i++) {
        answer(&facts, 4, "00000000");
        answer(&facts, 4, NULL);
    }
    g_assert_cmpstr(name_of(&facts), ==, "hitag1/64");
    answer(&facts, 4, "00000000");
    answer(&facts, 4, "00000000");
    g_assert_cmpint(rfid_hitag_tag(&facts).type, ==, RFID_TAG_HITAG_S);
}

static void test_tag_that_gives_only_its_uid_is_named_by_the_hint(void)
{
    RfidHitagFacts facts = new_facts(NULL);

    facts.hint = RFID_TAG_HITAG1;
    examine(&facts, &(Chip){NULL, 0, 0}, RFID_LEARN_TYPE);
    g_assert_cmpstr(name_of(&facts), ==, "hitag1/64");
    g_assert_false(rfid_hitag_is_sure(&facts));
}

/* Every value of the mode byte and of the user's byte beside it, in both orders. */
static void test_order_of_a_hitag1_whose_page_1_can_be_written_is_never_wrong(void)
{
    static const guint8 ends[] = {0x00, 0xC0, 0xFF};

    for (guint value = 0; value < 0x10000 * 9; value++) {
        guint8 page[] = {ends[value / 0x10000 % 3], value >> 8, value, ends[value / 0x10000 / 3]};

        if (!(page[1] & 0x10))
            continue;
        g_assert_cmpint(rfid_byte_orders_find(&unknown_orders, RFID_TAG_HITAG1, page), !=,
                        RFID_ORDER_REVERSED);
        rfid_byte_order_apply(RFID_ORDER_REVERSED, page);
        g_assert_cmpint(rfid_byte_orders_find(&unknown_orders, RFID_TAG_HITAG1, page), !=,
                        RFID_ORDER_AIR);
    }
}

static void test_tags_that_disagree_teach_no_order(void)
{
    static const guint8 unclear[] = {0xCA, 0x00, 0x00, 0xC5};
    RfidByteOrders orders = {0};

    g_assert_false(rfid_byte_orders_learn(&orders, RFID_TAG_HITAG_S, unclear));
    g_assert_true(rfid_byte_orders_learn(&orders, RFID_TAG_HITAG_S, (guint8[]){0xAA, 0, 0, 0xCA}));
    g_assert_cmpint(rfid_byte_orders_find(&orders, RFID_TAG_HITAG_S, unclear), ==,
                    RFID_ORDER_REVERSED);
    g_assert_true(rfid_byte_orders_learn(&orders, RFID_TAG_HITAG_S, (guint8[]){0xCA, 0, 0, 0xAA}));
    g_assert_cmpint(rfid_byte_orders_find(&orders, RFID_TAG_HITAG_S, unclear), ==,
                    RFID_ORDER_UNCLEAR);
}

#define ADD(name) g_test_add_func("/hitag-facts/" #name, test_##name)

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    ADD(each_chip_gets_its_name_and_size_with_few_questions);
    ADD(no_flipped_bit_in_page_1_gives_a_wrong_name_or_size);
    ADD(refusals_never_outweigh_page_1_but_leave_the_type_unsure);
    ADD(page_4_proves_a_hitag_s_only_if_it_answers_twice_in_a_row);
    ADD(tag_that_gives_only_its_uid_is_named_by_the_hint);
    ADD(order_of_a_hitag1_whose_page_1_can_be_written_is_never_wrong);
    ADD(tags_that_disagree_teach_no_order);
    return g_test_run();
}
