/* The chip tables against the manuals' memory maps, and the verdicts on writes that follow. */
#include "protocols/tags/chip-table.h"
#include "protocols/tags/hitag-s.h"
#include "protocols/tags/write-plan.h"
#include "tests/unit/rig.h"

/* Each is a tag's type and its first pages. */
#define HITAG_S(config) "hitag-s", "311E4572" config
#define HITAG_1(config) "hitag1", "348068A5" config
#define HITAG_2(config) "hitag2", "311E4572 4D494B52 00000000" config "AA4854"
#define EM4X50(protection, control) "em4x50", "00000000" protection control

static RfidImage image_of(const char *type, const char *pages)
{
    g_autoptr(GByteArray) bytes = rig_bytes(pages);
    RfidImage image = {.tag = rig_tag(type, "311E4572")};

    image.chip = rfid_chip_find(&image.tag);
    if (!image.tag.page_count)
        image.tag.page_count = RFID_HITAG_PAGES;
    memcpy(image.data, bytes->data, bytes->len);
    for (guint page = 0; page < bytes->len / RFID_PAGE_SIZE; page++)
        image.state[page] = RFID_PAGE_OK;
    return image;
}

static const char *spell(RfidPages pages)
{
    g_autofree char *text = rfid_pages_format(pages);

    return g_intern_string(text);
}

static void test_roles_are_those_of_the_memory_maps(void)
{
    static const char *const rows[][3] = {
        {"hitag-s", "user", "pages 2-63"},  {"hitag1", "user", "pages 16-63"},
        {"hitag1", "key", "pages 2-3"},     {"hitag2", "user", "pages 4-7"},
        {"hitag2", "password", "page 1"},   {"hitag2", "configuration", "page 3"},
        {"em4x50", "user", "pages 3-31"},   {"em4x50", "password", "page 0"},
        {"em4x50", "protection", "page 1"}, {"em4x50", "uid", "page 32"},
    };

    for (guint i = 0; i < G_N_ELEMENTS(rows); i++) {
        RfidImage image = image_of(rows[i][0], "311E4572");
        RfidPages pages = RFID_NO_PAGES;

        for (guint page = 0; page < image.tag.page_count; page++)
            if (g_str_equal(rfid_role_name(rfid_chip_role(image.chip, page)), rows[i][1]))
                pages |= RFID_PAGE(page);
        g_assert_cmpstr(spell(pages), ==, rows[i][2]);
    }
    g_assert_null(rfid_chip_find(&(RfidTag){.type = RFID_TAG_EM4100}));
}

static const struct {
    const char *type, *open;
    guint first, count;
    const char *locked; /* The configuration page afterwards */
} locks[] = {
    {HITAG_S("CA0000AA"), 1, 1, "CA0200AA"},   {HITAG_S("CA0000AA"), 2, 2, "CA0100AA"},
    {HITAG_S("CA0000AA"), 4, 2, "CA0080AA"},   {HITAG_S("CA0000AA"), 6, 2, "CA0040AA"},
    {HITAG_S("CA0000AA"), 8, 4, "CA0020AA"},   {HITAG_S("CA0000AA"), 12, 4, "CA0010AA"},
    {HITAG_S("CA0000AA"), 16, 8, "CA0008AA"},  {HITAG_S("CA0000AA"), 24, 8, "CA0004AA"},
    {HITAG_S("CA0000AA"), 32, 16, "CA0002AA"}, {HITAG_S("DAA40000"), 48, 16, "DAA40100"},
    {HITAG_1("FF77AA00"), 1, 1, "FF67AA00"},   {HITAG_1("FF77AA00"), 16, 4, "F777AA00"},
    {HITAG_1("FF77AA00"), 20, 4, "FB77AA00"},  {HITAG_1("FF77AA00"), 24, 4, "FD77AA00"},
    {HITAG_1("FF77AA00"), 28, 4, "FE77AA00"},  {HITAG_2("06"), 1, 2, "86AA4854"},
    {HITAG_2("06"), 3, 1, "46AA4854"},         {HITAG_2("06"), 4, 2, "26AA4854"},
    {HITAG_2("06"), 6, 2, "16AA4854"},         {EM4X50("03070000", "00000000"), 3, 8, "0307030A"},
};

static void test_each_lock_changes_its_own_bits_and_locks_its_own_pages(void)
{
    for (guint i = 0; i < G_N_ELEMENTS(locks); i++) {
        RfidImage image = image_of(locks[i].type, locks[i].open);
        RfidLockChange change = {locks[i].first, locks[i].count, .lock = TRUE};
        guint8 config[RFID_PAGE_SIZE];

        g_assert_cmpstr(spell(rfid_image_access(&image).locked), ==, "none");
        memcpy(config, rfid_image_config(&image), sizeof config);
        g_assert_true(image.chip->change_lock(&image, &change, config, NULL));
        g_assert_cmpstr(rig_hex(config, sizeof config), ==, locks[i].locked);
        memcpy(image.data[image.chip->config_page], config, sizeof config);
        g_assert_cmpstr(spell(rfid_image_access(&image).locked), ==,
                        spell(rfid_pages_range(change.first, change.count)));
    }
}

static void test_lock_that_the_chip_does_not_have_is_refused(void)
{
    static const struct {
        const char *type, *pages;
        RfidLockChange change;
        const char *words;
    } rows[] = {
        {HITAG_S("CA0000AA"), {5, 2, TRUE, FALSE}, "4-5, 6-7, 8-11"},
        {HITAG_S("CA0000AA"), {4, 2, TRUE, TRUE}, "cannot hide"},
        {HITAG_1("FF77AA00"), {32, 4, TRUE, FALSE}, "24-27, 28-31"},
        {HITAG_1("FF77AA00"), {16, 4, TRUE, TRUE}, "16-31"},
        {HITAG_2("06"), {4, 2, TRUE, TRUE}, "only page 1"},
        {EM4X50("0307030A", "00000000"), {20, 2, TRUE, FALSE}, "continuous"},
        {EM4X50("0307030A", "00000000"), {5, 1, FALSE, FALSE}, "continuous"},
        {EM4X50("0307030A", "00000000"), {11, 22, TRUE, FALSE}, "0-31"},
    };

    for (guint i = 0; i < G_N_ELEMENTS(rows); i++) {
        RfidImage image = image_of(rows[i].type, rows[i].pages);
        g_autoptr(GError) error = NULL;
        guint8 config[RFID_PAGE_SIZE];

        memcpy(config, rfid_image_config(&image), sizeof config);
        g_assert_false(image.chip->change_lock(&image, &rows[i].change, config, &error));
        g_assert_nonnull(strstr(error->message, rows[i].words));
    }
}

static const char *judge(const RfidImage *image, guint page, const char *data, gboolean force)
{
    g_autoptr(GByteArray) bytes = rig_bytes(data);
    g_autoptr(GError) error = NULL;
    RfidWritePlan plan = {.pages = RFID_PAGE(page)};

    memcpy(plan.data[page], bytes->data, RFID_PAGE_SIZE);
    rfid_write_plan_check(&plan, image, force, &error);
    rfid_write_plan_clear(&plan);
    if (error)
        return strrchr(rfid_error_bus_name(error), '.') + 1;
    return rfid_pages_any(plan.verdict.locks_out) ? "locks out"
           : plan.verdict.permanent               ? "permanent"
                                                  : "fine";
}

static void test_only_user_pages_are_written_without_force(void)
{
    const RfidImage images[] = {image_of(HITAG_S("CA0000AA")), image_of(HITAG_1("FF77AA00")),
                                image_of(HITAG_2("06")), image_of(EM4X50("1F1F0000", "00000200"))};

    for (const RfidImage *image = images; image < images + G_N_ELEMENTS(images); image++)
        for (guint page = 0; page < image->tag.page_count; page++)
            g_assert_cmpint(g_str_equal(judge(image, page, "00000000", FALSE), "fine"), ==,
                            rfid_chip_role(image->chip, page) == RFID_ROLE_USER);
}

static void test_forced_write_is_judged_by_what_it_would_do(void)
{
    static const struct {
        const char *type, *pages;
        guint page;
        const char *data, *verdict;
    } rows[] = {
        {HITAG_S("CA0000AA"), 0, "00000000", "Protected"},
        {HITAG_S("CA0000AA"), 1, "CA0080AA", "fine"},
        {HITAG_S("CA0080AA"), 1, "CA0000AA", "fine"},
        {HITAG_S("CA0080AA"), 5, "00000000", "Protected"},
        {HITAG_S("CA0000AA"), 1, "CA0200AA", "permanent"},
        {HITAG_S("CA0200AA"), 1, "CA0280AA", "permanent"},
        {HITAG_S("CA0280AA"), 1, "CA0200AA", "Protected"},
        {HITAG_S("CA0200AA"), 1, "CA0300AA", "Protected"},
        {HITAG_S("CA0000AA"), 1, "CA8000AA", "locks out"},
        {HITAG_S("CA0000AA"), 1, "CA0400AA", "locks out"},
        {HITAG_S("CA0000AA"), 1, "AA0000CA", "Protected"},
        {HITAG_S(""), 1, "CA0000AA", "Protected"},
        {HITAG_1("FF77AA00"), 1, "FE77AA00", "permanent"},
        {HITAG_1("FE77AA00"), 1, "FF77AA00", "Protected"},
        {HITAG_1("FF67AA00"), 1, "FE67AA00", "Protected"},
        {HITAG_1("FF77AA00"), 1, "FF75AA00", "locks out"},
        {HITAG_1("FF77AA00"), 8, "00000000", "Protected"},
        {HITAG_1("FF76AA00"), 16, "00000000", "Protected"},
        {HITAG_1("FF76AA00"), 32, "00000000", "fine"},
        {HITAG_2("06"), 3, "36AA4854", "fine"},
        {HITAG_2("06"), 3, "46AA4854", "permanent"},
        {HITAG_2("06"), 3, "86AA4854", "permanent"},
        {HITAG_2("86"), 3, "06AA4854", "Protected"},
        {HITAG_2("46"), 3, "66AA4854", "Protected"},
        {HITAG_2("06"), 3, "0EAA4854", "locks out"},
        {HITAG_2("06"), 3, "07AA4854", "locks out"},
        {EM4X50("0307030A", "00000200"), 10, "00000000", "Protected"},
        {EM4X50("03070000", "00000200"), 3, "00000000", "fine"},
        {EM4X50("03070000", "00000100"), 11, "00000000", "Protected"},
        {EM4X50("03070000", "00000200"), 1, "0307030A", "fine"},
        {EM4X50("03070000", "00000200"), 1, "0307010A", "permanent"},
    };

    for (guint i = 0; i < G_N_ELEMENTS(rows); i++) {
        RfidImage image = image_of(rows[i].type, rows[i].pages);

        g_test_message("%s %s: page %u", rows[i].type, rows[i].pages, rows[i].page);
        g_assert_cmpstr(judge(&image, rows[i].page, rows[i].data, TRUE), ==, rows[i].verdict);
    }
}

static void test_reader_with_passwords_of_its_own_is_locked_out_by_more(void)
{
    RfidImage image = image_of(HITAG_2("06"));

    image.fixed_passwords = TRUE;
    g_assert_cmpstr(judge(&image, 1, "4D494B52", TRUE), ==, "fine");
    g_assert_cmpstr(judge(&image, 1, "42424242", TRUE), ==, "locks out");
    g_assert_cmpstr(judge(&image, 3, "06424242", TRUE), ==, "locks out");
    g_assert_cmpstr(judge(&image, 3, "26AA4854", TRUE), ==, "locks out");
    g_assert_cmpstr(judge(&image, 3, "46AA4854", TRUE), ==, "permanent");
}

static void test_zeros_of_an_em4x50_are_data_only_where_that_is_proven(void)
{
    RfidImage image = image_of(EM4X50("03040000", "00000000 00000000 00000000 00000000"));

    g_assert_cmpint(rfid_image_state(&image, 3), ==, RFID_PAGE_PROTECTED);
    g_assert_cmpint(rfid_image_state(&image, 5), ==, RFID_PAGE_OK);
    image.logged_in = TRUE;
    g_assert_cmpint(rfid_image_state(&image, 3), ==, RFID_PAGE_UNCERTAIN);
    image.data[4][0] = 1;
    g_assert_cmpint(rfid_image_state(&image, 3), ==, RFID_PAGE_OK);

    /* The protection word may be hidden itself, but the hidden range is unbroken. */
    image = image_of(EM4X50("00000000", "00000000 00000000 00000001 00000000"));
    g_assert_cmpint(rfid_image_state(&image, 3), ==, RFID_PAGE_UNCERTAIN);
    g_assert_cmpint(rfid_image_state(&image, 5), ==, RFID_PAGE_OK);
}

static void test_user_pages_go_first_and_the_locks_last(void)
{
    const RfidChip *chip = rfid_chip_find(&(RfidTag){.type = RFID_TAG_EM4X50});
    static const char *const order[] = {"pages 3-5", "page 0", "page 2", "page 1"};
    RfidPages left = rfid_pages_range(0, 6);

    for (guint i = 0; i < G_N_ELEMENTS(order); i++) {
        RfidPages next = rfid_write_plan_next(chip, left);

        g_assert_cmpstr(spell(next), ==, order[i]);
        left &= ~next;
    }
}

#define ADD(name) g_test_add_func("/chips/" #name, test_##name)

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    ADD(roles_are_those_of_the_memory_maps);
    ADD(each_lock_changes_its_own_bits_and_locks_its_own_pages);
    ADD(lock_that_the_chip_does_not_have_is_refused);
    ADD(only_user_pages_are_written_without_force);
    ADD(forced_write_is_judged_by_what_it_would_do);
    ADD(reader_with_passwords_of_its_own_is_locked_out_by_more);
    ADD(zeros_of_an_em4x50_are_data_only_where_that_is_proven);
    ADD(user_pages_go_first_and_the_locks_last);
    return g_test_run();
}
