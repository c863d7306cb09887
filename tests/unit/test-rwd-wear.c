/* The RWD QT driver against a model of the reader's EEPROM: no wear, and never an open door. */
#include "protocols/rwd-qt/eeprom.h"
#include "protocols/rwd-qt/rwd-qt.h"
#include "tests/unit/rig.h"

#define FACTORY_CYCLE RFID_MS(262)
#define DAY ((gint64)24 * 3600 * G_USEC_PER_SEC)

enum {
    READER_TYPE = 17,
    LIST = 20
};

typedef struct {
    guint8 eeprom[RFID_EEPROM_SIZE];
    guint writes;
    guint8 command[3];
    guint command_len;
    gboolean has_tag;
    gboolean is_mute;
    gboolean must_stay_closed;

    RfidDriver *driver;
    gint64 now;
    guint sightings;
} Model;

/* By the shorter of the manual's two marks of an empty list. */
static gboolean is_open_to_all(const Model *model)
{
    return memcmp(model->eeprom + LIST, "\xFF\xFF\xFF", 3) == 0;
}

static void reply(Model *model, const char *bytes, gsize len)
{
    if (!model->is_mute)
        rfid_driver_feed(model->driver, model->now, (const guint8 *)bytes, len);
}

static void run_command(Model *model)
{
    static const char *const banners[] = {NULL, "a IDE RWD H2", "b IDE RWD H1", "c IDE RD H400X"};
    const guint8 *command = model->command;
    guint type = model->eeprom[READER_TYPE];

    model->writes += strchr("PvF", command[0]) != NULL;
    if (command[0] == 'P')
        model->eeprom[command[1]] = command[2];
    if (command[0] == 'v')
        model->eeprom[READER_TYPE] = command[1];

    if (command[0] == 'z')
        reply(model, banners[type], strlen(banners[type]) + 1);
    else if (command[0] == 'R' && model->has_tag) /* Each page is made of commands that write */
        reply(model, "\xD6\xCAPvFP", type == 3 ? 6 : 5);
    else
        reply(model, "\xC0", 1);
}

static void take_byte(Model *model, guint8 byte)
{
    model->command[model->command_len++] = byte;

    guint8 code = model->command[0];
    if (model->command_len == (strchr("PF", code) ? 3U : strchr("Rv", code) ? 2U : 1U)) {
        model->command_len = 0;
        run_command(model);
    }
    g_assert_false(model->must_stay_closed && is_open_to_all(model));
}

static RfidOutcome run(Model *model, RfidRequest request)
{
    RfidDriver *driver = model->driver;
    RfidEvent event = {0};

    rfid_driver_submit(driver, model->now, &request);
    while (driver->busy) {
        gsize len = 0;
        g_autofree guint8 *sent = g_byte_array_steal(driver->output, &len);

        model->now = len ? model->now + FACTORY_CYCLE : driver->deadline;
        for (guint i = 0; i < len; i++)
            take_byte(model, sent[i]);
        rfid_driver_tick(driver, model->now);
    }
    while (rfid_driver_next_event(driver, &event))
        model->sightings += event.kind == RFID_EVENT_SEEN;
    return event.result.outcome;
}

static void plug_in(Model *model)
{
    rfid_driver_free(model->driver);
    model->driver = rfid_driver_new(rfid_driver_find("rwd-qt", NULL),
                                    &(RfidDriverSettings){.types = G_MAXUINT});
    model->is_mute = FALSE;
    g_assert_cmpint(run(model, (RfidRequest){.kind = RFID_REQUEST_IDENTIFY}), ==, RFID_OK);
}

static void set_family(Model *model, RfidTagType type)
{
    g_assert_cmpint(run(model, (RfidRequest){RWD_REQUEST_SET_FAMILY, .tag.type = type}), ==,
                    RFID_OK);
}

static void poll_for_a_day(guint8 reader_type, RfidTagType configured)
{
    Model model = {.eeprom = {[READER_TYPE] = reader_type}, .now = 1};

    for (guint round = 0; model.now < DAY; round++) {
        if (round % 1000 == 0) {
            plug_in(&model);
            set_family(&model, configured);
        }
        model.has_tag = round % 50 < 10;
        model.is_mute = round % 97 == 0;
        run(&model,
            (RfidRequest){.kind = round % 500 < 490 ? RFID_REQUEST_SCAN : RFID_REQUEST_FIELD});
    }
    g_assert_cmpuint(model.sightings, >, 50000);
    g_assert_cmpuint(model.writes, ==, 0);

    plug_in(&model);
    set_family(&model, reader_type == 1 ? RFID_TAG_HITAG1 : RFID_TAG_HITAG2);
    g_assert_cmpuint(model.writes, ==, 1);
    rfid_driver_free(model.driver);
}

static void test_day_of_polling_with_losses_and_replugs_writes_nothing(void)
{
    poll_for_a_day(1, RFID_TAG_HITAG2);
    poll_for_a_day(2, RFID_TAG_HITAG_S);
    poll_for_a_day(3, RFID_TAG_EM4100);
}

static void assert_list(const Model *model, const char *const *ids)
{
    guint count = g_strv_length((char **)ids);

    for (guint i = 0; i < count; i++)
        g_assert_true(g_strv_contains(ids, rig_hex(model->eeprom + LIST + 4 * i, 4)));
    g_assert_cmpstr(rig_hex(model->eeprom + LIST + 4 * count, 4), ==, "FFFFFFFF");
}

/* Sends the first writes of an update, and returns whether that was all of them. */
static gboolean update(Model *model, const char *const *ids, guint writes)
{
    g_autoptr(GArray) plan = g_array_new(FALSE, FALSE, sizeof(RfidEepromWrite));

    g_assert_true(rfid_eeprom_plan_allow_list(plan, ids, NULL));
    for (guint i = 0; i < MIN(writes, plan->len); i++) {
        RfidEepromWrite write = g_array_index(plan, RfidEepromWrite, i);
        RfidRequest request = {RWD_REQUEST_WRITE_EEPROM, .first = write.address,
                               .data = {write.value}};

        g_assert_cmpuint(write.address, >=, LIST);
        g_assert_cmpint(run(model, request), ==, RFID_OK);
        model->must_stay_closed = TRUE;
        g_assert_false(is_open_to_all(model));
    }
    return writes >= plan->len;
}

static void test_allow_list_cut_off_after_any_byte_is_never_open_to_all(void)
{
    /* Mixed byte by byte, these make the mark of an empty list. */
    static const char *const lists[][4] = {
        {"12FFFFFF"},
        {"FF12FFFF", "311E4572"},
        {"FFFF12FF"},
        {"FFFFFF12", "FFFF00FF", "00000000"},
        {"311E4572", "21A5B473", "348068A5"},
    };
    const guint count = G_N_ELEMENTS(lists);

    for (guint pair = 0; pair < count * count; pair++) {
        gboolean whole = FALSE;

        for (guint cut = 0; !whole; cut++) {
            Model model = {.eeprom = {[READER_TYPE] = 2}, .now = 1};

            memset(model.eeprom + LIST, 0xFF, RFID_EEPROM_SIZE - LIST);
            plug_in(&model);
            update(&model, lists[pair / count], G_MAXUINT);
            whole = update(&model, lists[pair % count], cut);
            /* What is left must be as safe a start for any other update. */
            update(&model, lists[cut % count], G_MAXUINT);
            assert_list(&model, lists[cut % count]);
            rfid_driver_free(model.driver);
        }
    }
}

#define ADD(name) g_test_add_func("/rwd-qt/wear/" #name, test_##name)

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    ADD(day_of_polling_with_losses_and_replugs_writes_nothing);
    ADD(allow_list_cut_off_after_any_byte_is_never_open_to_all);
    return g_test_run();
}
