/* Each kind of members' list that could let the wrong person in, or keep the right one out. */
#include "tests/gate/lists.h"

#include <string.h>

/* Three cards: the ID, and the printed number. */
#define ID_A "0A00BC614E" /* also 12345678 as dez8, and 188,24910 */
#define ID_B "1F027AC5DB" /* also 08046043 as dez8, and 122,50651 */
#define ID_C "2C0539B2E7" /* also 03781351 as dez8 */
#define A "0012345678"
#define B "0041600475"
#define C "0087667431"

#define REFUSED NULL

typedef struct {
    const char *name;
    const char *before; /* a list that is imported first, or NULL */
    const char *text;
    const char *admitted; /* the cards that then open the shop, such as "AB" */
    const char *said;     /* a part of the refusal or of a warning */
} Kind;

#define SWITCH(heading, in, out) "Name,Card," heading "\na," A "," in "\nb," B "," out "\n"
#define ESP(users) "{\"type\": \"esp-rfid-userbackup\", \"list\": [" users "]}"
#define USER(uid, rest) "{\"uid\": \"" uid "\", \"acctype\": 1" rest "}"

static const Kind kinds[] = {
    /* How numbers are read. */
    {"hex-cell-beside-known", "Card\n" A "\n", "Card,Status\n" A ",lost\n" ID_B ",active\n", "B",
     ""},
    {"hex-cell-among-printed", NULL, "Card\n" A "\n" B "\n" ID_C "\n", "ABC", ""},
    {"hex-cell-in-a-tie", NULL, "Card\n" A "\n" ID_B "\n", REFUSED, "several ways"},
    {"printed-among-hex", NULL, "Card\n12345678\n" ID_B "\n" ID_C "\n", REFUSED, "does not fit"},
    {"known-printed-among-hex", "Card\n" A "\n",
     "Card,Status\n" A ",lost\n" ID_B ",ok\n" ID_C ",ok\n", "BC", ""},
    {"letter-for-a-digit", NULL, "Card\n001234567B\n" B "\n" C "\n", REFUSED, "does not fit"},
    {"digit-missing", NULL, "Card\n001234568\n" B "\n" C "\n", REFUSED, "does not fit"},
    {"digit-added", NULL, "Card\n12345678901\n" B "\n" C "\n", REFUSED, "does not fit"},
    {"longer-number-added", "Card\n12345678\n08046043\n",
     "Card,Status\n12345678,lost\n08046043,ok\n" C ",ok\n", "BC", ""},
    {"one-zero-among-many", NULL, "Card\n12345678\n12345679\n12345680\n08046043\n", REFUSED,
     "several"},
    {"comma-lost", NULL, "Card\n18824910\n12250651\n05745799\n", REFUSED, "--notation"},
    {"known-under-other-notation", "Card\n\"188,24910\"\n", "Card,Status\n18824910,lost\n", "", ""},
    {"padded-24-bits-of-known-id", "Card\n" ID_B "\n", "Card,Status\n0008046043,lost\n", "", ""},
    {"known-of-another-holder", "Name,Card,Until\nx,\"188,24910\",2020-01-01\n",
     "Name,Card,Until\ny,18824910,2999-01-01\n", "", ""},
    {"lost-card-is-unknown", "Card\n" A "\n", "Card,Status\n0012345679,lost\n", "A",
     "no known badge"},
    {"fuller-number-keeps-the-key", "Card\n" A "\n", "Card\nFF00BC614E\n", "A", ""},
    {"two-rows-for-a-known-badge", "Card\n" A "\n", "Card,Status\n" ID_A ",lost\nFF00BC614E,ok\n",
     REFUSED, "same badge"},
    {"id-and-xor", NULL, "Card\n" ID_A "99\n" ID_B "79\n", "AB", ""},
    {"wrong-xor", NULL, "Card\n" ID_A "99\n" ID_B "78\n", REFUSED, "XOR"},
    {"padded-hex", NULL, "Card\n000000" ID_A "\n", "A", ""},
    /* Columns that may limit access. */
    {"barred", NULL, SWITCH("IsBarred", "FALSE", "TRUE"), "A", ""},
    {"banned-by-cross", NULL, SWITCH("member_banned", "", "x"), "A", ""},
    {"enabled", NULL, SWITCH("Membership enabled", "Yes", "No"), "A", ""},
    {"archived", NULL, SWITCH("Archived?", "0", "1"), "A", ""},
    {"paid", NULL, SWITCH("Dues paid", "Y", "N"), "A", ""},
    {"renewal", NULL, SWITCH("Renewal date", "2999-01-01", "2020-01-01"), "A", ""},
    {"statuses-combine", NULL, SWITCH("Status,Suspended,Paid", "Active,no,yes", "Active,no,no"),
     "A", ""},
    {"ends-combine", NULL,
     SWITCH("Card expiry,Paid until", "never,2999-01-01", "2999-01-01,2020-01-01"), "A", ""},
    {"never-paid", NULL, SWITCH("Paid until", "2999-01-01", ""), REFUSED, "paid for"},
    {"longer-heading", NULL, SWITCH("Barred from the site", "no", "yes"), REFUSED,
     "give --ignore \"Barred from the site\""},
    {"negated-heading", NULL, SWITCH("Not blocked", "yes", "no"), REFUSED, "may limit"},
    {"mistyped-heading", NULL, SWITCH("Bloked", "no", "yes"), REFUSED, "may limit"},
    {"mistyped-into-a-name", NULL, SWITCH("Last", "no", "yes"), REFUSED, "may limit"},
    {"amount-paid", NULL, SWITCH("Paid", "25", "12"), REFUSED, "--ignore"},
    {"date-suspended", NULL, SWITCH("Suspended", "", "2020-01-01"), REFUSED, "--ignore"},
    {"access-level", NULL, SWITCH("Access level", "3", "3"), REFUSED, "may limit"},
    {"numbered-groups", NULL, SWITCH("Group", "1", "2"), REFUSED, "level of access"},
    {"limiting-level", NULL, SWITCH("Membership type", "Full", "Online only"), REFUSED, "level"},
    {"harmless-level", NULL, SWITCH("Membership level", "Full", "Student"), "AB", "Not used"},
    {"word-in-notes", NULL, SWITCH("Notes", "Has a dog", "Stolen"), REFUSED, "revoked"},
    {"note-of-a-ban", NULL, SWITCH("Notes", "Lost a card in 2019", "Banned for a year"), REFUSED,
     "revoked"},
    {"door-columns", NULL, SWITCH("Front,Shop", "Y,N", "N,Y"), "B", ""},
    {"door-in-longer-heading", NULL, SWITCH("Shop door access", "x", ""), "A",
     "no column for front"},
    {"door-and-other-words", NULL, SWITCH("Shop safety course", "yes", "no"), REFUSED, "may limit"},
    {"door-not-configured", NULL, SWITCH("Shop,Garage", "Y,Y", "Y,N"), REFUSED, "gate.conf"},
    {"door-with-a-profile", NULL, SWITCH("Shop", "Y", "7"), REFUSED, "opens that door"},
    {"empty-status", NULL, SWITCH("Status", "Active", ""), REFUSED, "row 3"},
    {"empty-among-noes", NULL, SWITCH("Blocked", "no", ""), REFUSED, "row 3"},
    {"only-exceptions-marked", NULL, SWITCH("Status", "", "lost"), "A", ""},
    {"plain-columns", NULL,
     SWITCH("Address,State,Email enabled,Marital status", "Lost Lane,OK,no,x",
            "Mill Road,ON,yes,y"),
     "AB", "Not used: \"Address\", \"State\", \"Email enabled\", \"Marital status\""},
    {"state-as-status", NULL, SWITCH("State", "OK", "Suspended"), "A", ""},
    /* Which column has the cards. */
    {"member-id", NULL, "ID,Name,Entry fob RFID\n" A ",a," B "\n", "B", "Not used: \"ID\""},
    {"no-card-column", NULL, "Member ID,Surname\n12345678,a\n", REFUSED, "No column clearly"},
    {"plain-id", NULL, "ID,Name\n12345678,a\n", REFUSED, "No column clearly"},
    {"empty-card-column", NULL, "Number,Name,Fob\n12345678,a,\n", "", "Skipped"},
    {"row-counter", NULL, "Key,Name\n1,a\n2,b\n", REFUSED, "No column clearly"},
    {"uid-beside-card", NULL, "UID,CardNo,Disable\n7,12345678,0\n8,41600475,1\n", "A", ""},
    {"old-card", NULL, "Name,Card,Old card\na," A "," B "\n", "A", "Not used: \"Old card\""},
    {"doubtful-second-column", NULL, "RFID,Replacement card\n" A "," B "\n", REFUSED, "Both"},
    {"labels-beside-uid", NULL, "Tags,UID\nwood," ID_A "\n", "A", ""},
    /* Rows that have lost cells. */
    {"cut-after-number", "Card,Until\n" B ",2020-01-01\n", "Card,Until\n" A ",2999-01-01\n" B,
     REFUSED, "cut off"},
    {"cut-after-separator", NULL, "Card,Until\n" A ",2999-01-01\n" B ",", REFUSED, "cut off"},
    {"cut-in-date", NULL, "Card,Until\n" A ",31.01.2999\n" B ",0", REFUSED, "cut off"},
    {"cut-in-number", NULL, "Status,Card\nok," A "\nlost,00416", REFUSED, "cut off"},
    {"cut-in-name", NULL, "Name,Card,Status\na," A ",ok\nb", REFUSED, "cut off"},
    {"cut-in-hours", NULL, "Card,Hours\n" A ",Wed 10:00-14:00\n" B ",Wed", REFUSED, "cut off"},
    {"whole-without-break", NULL, "Card,Until\n" A ",2999-01-01\n" B ",2999-01-02", "AB", ""},
    {"short-row-of-known", "Card,Until,Doors\n" A ",2020-01-01,shop\n" B ",,front\n",
     "Card,Until,Doors\n" A "\n" B ",\n", "", "do not remove any limit"},
    {"short-row-tightens", "Card\n" A "\n", "Card,Until,Notes\n" A ",2020-01-01\n", "", ""},
    {"lone-short-row-of-new", NULL, "Card,Until\n" B "\n" A ",2999-01-01\n", REFUSED,
     "ends before"},
    {"ragged-rows", NULL, "Card,Until\n" A "\n" B "\n" C ",2020-01-01\n", "AB", ""},
    {"row-split-by-a-break", "Card\n" B "\n", "Card,Name,Until\n" A ",a,\n" B "\n,b,2020-01-01\n",
     REFUSED, "next line"},
    {"column-added-to-rows-alone", NULL, "Card,Blocked,Name,\n" A ",no,,a\n" B ",no,x,b\n", REFUSED,
     "moved sideways"},
    {"heading-split-in-two", NULL, "Card,Num,Name,Barred\n" A ",a,FALSE\n" B ",b,TRUE\n", REFUSED,
     "may limit"},
    /* Ordinary lists. */
    {"second-card", NULL, "Name,Card 1,2nd card,Spare fob\na," A "," B ",none\nc,,," C "\n", "ABC",
     ""},
    {"card-and-fob", NULL, "Card,Fob,Status\n" A "," ID_B ",ok\n", "AB", ""},
    {"cards-in-a-cell", NULL, "Name;Cards\na;" A ", 122,50651 and " C "\n", "ABC", ""},
    {"cards-on-lines", NULL, "Name,Card\na,\"" ID_A "\n" ID_B "\"\n", "AB", ""},
    {"both-numbers-of-a-card", NULL, "Name;Card\na;" A " 188,24910\n", "A", ""},
    {"no-card", NULL, "Name,Card\na," A "\nb,None\nc,N/A\nd,-\n", "A", "row 3, row 4, row 5"},
    {"admitting-words", NULL, "Card,Status\n" A ",New\n" B ",Current\n" C ",Grace\n", "ABC", ""},
    {"shutting-words", NULL,
     "Card,Status\n" A ",Pending - Renewal\n" B ",past_due\n" C ",Deceased\n1000001,Lapsed\n", "",
     ""},
    {"zero-for-no-date", NULL,
     "CardNo,Pin,Group,StartTime,EndTime,SuperAuthorize\n12345678,1,0,0,0,0\n"
     "41600475,2,0,20200102,20210102,0\n87667431,3,0,0000-00-00,0000-00-00 00:00:00,0\n",
     "AC", ""},
    {"one-date-among-dotted", NULL,
     "Card,Until\n" A ",07.01.2026\n" B ",08.01.2026\n" C ",01.13.2026\n", REFUSED, "--date-order"},
    {"esp-pin", NULL, ESP(USER("a00bc614e", ", \"username\": \"Pat\", \"pincode\": \"1234\"")), "A",
     "card alone: Pat"},
    {"esp-wiegand-hex", NULL, ESP(USER("bc614e", "") "," USER("7ac5db", "") "," USER("123456", "")),
     "AB", ""},
    {"esp-wiegand-and-one-longer", NULL,
     ESP(USER("12345678", "") "," USER("8046043", "") "," USER(ID_C, "")), "ABC", ""},
    {"esp-second-list", NULL, "{\"list\": [], \"list\": [" USER(ID_A, "") "]}", REFUSED, "not esp"},
};

static void check_admitted(const Lists *lists, const char *expected)
{
    static const char *const ids[] = {ID_A, ID_B, ID_C};
    g_autoptr(GString) admitted = g_string_new(NULL);

    for (guint i = 0; i < G_N_ELEMENTS(ids); i++)
        if (lists_admit(lists, ids[i], "shop"))
            g_string_append_c(admitted, (char)('A' + i));
    g_assert_cmpstr(admitted->str, ==, expected);
}

static void test_kind(gconstpointer data)
{
    const Kind *kind = data;
    g_autoptr(Lists) lists = lists_new();

    g_assert_true(!kind->before || lists_take(lists, kind->before, (ImportOptions){0}));

    gboolean is_taken = lists_take(lists, kind->text, (ImportOptions){0});

    g_test_message("%s", lists->said->str);
    g_assert_cmpint(is_taken, ==, kind->admitted != REFUSED);
    g_assert_nonnull(strstr(lists->said->str, kind->said));
    if (is_taken)
        check_admitted(lists, kind->admitted);
}

static void test_only_ignore_leaves_a_limit_out(void)
{
    const char *text = SWITCH("Disable", "0", "1");
    g_autoptr(Lists) lists = lists_new();

    g_assert_false(lists_take(lists, text, (ImportOptions){.columns = "name,number,-"}));
    g_assert_false(lists_take(lists, text, (ImportOptions){.columns = "name,number"}));
    g_assert_true(
        lists_take(lists, text, (ImportOptions){.ignored = (const char *[]){"disable", NULL}}));
    check_admitted(lists, "AB");
}

static void test_huge_cell_is_never_printed_whole(void)
{
    static const char *const frames[][2] = {
        {"Card\n" A "\n" B "\n", "\n"},
        {"Card,Name\n" A ",", "\n"},
        {"Card,Until\n" A ",", "\n"},
        {"Card,Doors\n" A ",", "\n"},
        {"Card,Hours\n" A ",", "\n"},
        {"Card,Status\n" B ",ok\n" A ",", "\n"},
        {"Card,Notation\n" A ",", "\n"},
        {"Card,FC\n1,", "\n"},
        {"Card,Name,Barred ", "\n" A ",a,x\n"},
        {"Card,Name,", "\n" A ",a,b\n"},
        {A ",a b,", "\n"},
        {"{\"list\": [{\"uid\": \"", "\"}]}"},
        {"Filetype: Flipper RFID key\nVersion: 1\nKey type: EM4100\nData: ", "\n"},
    };
    g_autofree char *huge = g_strnfill(50000, 'z');

    for (guint i = 0; i < G_N_ELEMENTS(frames); i++) {
        g_autoptr(Lists) lists = lists_new();
        g_autofree char *text = g_strconcat(frames[i][0], huge, frames[i][1], NULL);

        lists_take(lists, text, (ImportOptions){0});
        g_assert_cmpuint(lists->said->len, >, 0);
        g_assert_cmpuint(lists->said->len, <, 500);
    }
}

static void test_257_columns_name_the_limit(void)
{
    g_autoptr(Lists) lists = lists_new();
    g_autofree char *commas = g_strnfill(256, ',');
    g_autofree char *text = g_strconcat("Card", commas, "x\n" A, commas, "x\n", NULL);

    g_assert_false(lists_take(lists, text, (ImportOptions){0}));
    g_assert_nonnull(strstr(lists->said->str, "more than 256 columns"));
}

#define ADD(name) g_test_add_func("/lists/" #name, test_##name)

int main(int argc, char **argv)
{
    g_setenv("TZ", "UTC", TRUE);
    g_test_init(&argc, &argv, NULL);
    for (guint i = 0; i < G_N_ELEMENTS(kinds); i++) {
        g_autofree char *path = g_strconcat("/lists/kind/", kinds[i].name, NULL);

        g_test_add_data_func(path, &kinds[i], test_kind);
    }
    ADD(only_ignore_leaves_a_limit_out);
    ADD(huge_cell_is_never_printed_whole);
    ADD(257_columns_name_the_limit);
    return g_test_run();
}
