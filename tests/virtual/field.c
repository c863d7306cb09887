/* Tags that come, go and swap, and the check on what the daemon reports of them. */
#include "tests/virtual/field.h"

#include "common/hex.h"
#include "simulator/chip.h"
#include "tests/virtual/cable.h"

/* So many that a tag does not return within the operation that it was snatched from. */
#define BADGES 24
/* A late byte and a stall, one after the other. */
#define LONGEST_DELAY SECONDS(5)

/* Chips with and without a version, and some with pages behind the password. */
static Tag *ntag_new(const char *id)
{
    static const guint sizes[] = {16, 42, 45, 45, 231};
    Tag *tag = tag_new("ntag", id, sizes[trial_roll(1, G_N_ELEMENTS(sizes)) - 1], NULL);

    if (tag->pages == 45 && trial_chance(2)) {
        tag->memory[41][3] = trial_roll(4, 30);
        tag->memory[42][0] = trial_chance(2) ? 0x80 : 0x00;
    }
    return tag;
}

static Badge *badge_new(const char *type)
{
    RfidTagType kind = rfid_tag_type_from_name(type);
    Badge *badge = g_new0(Badge, 1);
    guint8 id[RFID_MAX_ID_SIZE];

    for (guint i = 0; i < sizeof id; i++)
        id[i] = trial_roll(0, 255);
    if (kind == RFID_TAG_MCRF200)
        memcpy(id, (guint8[]){0x80, 0x2A}, 2);

    guint size = rfid_tag_type_id_size(kind) ? rfid_tag_type_id_size(kind) : 7;
    g_autofree char *text = rfid_hex_format(id, size);
    Tag *tag = kind == RFID_TAG_NTAG ? ntag_new(text) : tag_new(type, text, 0, NULL);
    guint first_user_page = kind & (RFID_TAG_HITAG2 | RFID_TAG_NTAG) ? 4 : 3;
    for (guint page = first_user_page; page < MIN(tag->pages, EM4X50_SERIAL); page++)
        memcpy(tag->memory[page], &(guint32){g_rand_int(trial.random)}, PAGE_BYTES);
    if (kind == RFID_TAG_EM4X50 && trial_chance(2))
        memcpy(tag->memory[EM4X50_PROTECTION], (guint8[]){trial_roll(1, 8), 12, 0, 0}, PAGE_BYTES);

    badge->tag = tag;
    badge->name = rfid_tag_make_sized(kind, id, size);
    memcpy(badge->issued, tag->memory, sizeof badge->issued);
    memcpy(badge->known, tag->memory, sizeof badge->known);
    g_ptr_array_add(trial.sim->environment.tags, tag);
    return badge;
}

void field_init(Antenna *antenna)
{
    g_auto(GStrv) types = g_strsplit(trial.plan.scenario->tags, " ", -1);

    antenna->reported = g_array_new(FALSE, FALSE, sizeof(RfidTag));
    antenna->badges = g_ptr_array_new_with_free_func(g_free);
    for (guint i = 0; i < BADGES; i++)
        g_ptr_array_add(antenna->badges, badge_new(types[trial_roll(1, g_strv_length(types)) - 1]));
    antenna->change_at = trial_after_ms(5000, 6000);
}

void field_clear(Antenna *antenna)
{
    g_array_unref(antenna->reported);
    g_ptr_array_unref(antenna->badges);
}

Badge *field_find(const Antenna *antenna, const RfidTag *name)
{
    for (guint i = 0; i < antenna->badges->len; i++)
        if (rfid_tag_equal(&((Badge *)antenna->badges->pdata[i])->name, name))
            return antenna->badges->pdata[i];
    return NULL;
}

/* The one write that follows a swap can give a Hitag the configuration of another chip. */
static gboolean is_disguised(const Antenna *antenna, const RfidTag *name)
{
    for (guint i = 0; i < antenna->badges->len; i++) {
        const Badge *badge = antenna->badges->pdata[i];

        if (memcmp(badge->name.id, name->id, sizeof name->id) == 0 &&
            memcmp(badge->tag->memory[HITAG_CONFIG], badge->issued[HITAG_CONFIG], PAGE_BYTES) != 0)
            return TRUE;
    }
    return FALSE;
}

static Badge *current(const Antenna *antenna)
{
    return antenna->badges->pdata[antenna->turn % BADGES];
}

static void take_away(Antenna *antenna)
{
    trial_trace("the tag leaves station %d", antenna->station);
    current(antenna)->left_at = trial.now;
    environment_place(&trial.sim->environment, g_steal_pointer(&antenna->lying), TAG_AWAY);
}

/* Each is configured as it was issued, so that no ruined or locked tag wastes the trial. */
static void present_next(Antenna *antenna)
{
    antenna->turn++;

    Badge *badge = current(antenna);
    memcpy(badge->tag->memory, badge->issued, BLOCK_BYTES);
    memcpy(badge->known, badge->issued, BLOCK_BYTES);
    badge->struck = RFID_NO_PAGES;
    antenna->lying = badge->tag;
    trial.totals.presentations++;
    environment_place(&trial.sim->environment, badge->tag, antenna->station);

    g_autofree char *id = rfid_tag_format_id(&badge->name);
    trial_trace("%s %s comes to station %d", tag_type_name(badge->tag->type), id, antenna->station);
}

void field_tick(Antenna *antenna)
{
    gboolean is_calm = trial.plan.is_calm;

    if (trial.now < antenna->change_at)
        return;
    if (trial.is_recovering) {
        antenna->change_at = trial_after_ms(500, 1000);
    } else if (!antenna->lying) {
        present_next(antenna);
        antenna->change_at = is_calm           ? trial_after_ms(5000, 15000)
                             : trial_chance(4) ? trial_after_ms(20, 600)
                                               : trial_after_ms(600, 10000);
    } else if (!is_calm && trial_chance(6)) {
        trial_trace("the tag loses its power for an instant");
        environment_place(&trial.sim->environment, antenna->lying, antenna->station);
        antenna->change_at = trial_after_ms(600, 5000);
    } else {
        take_away(antenna);
        antenna->change_at = is_calm           ? trial_after_ms(3000, 4000)
                             : trial_chance(3) ? trial.now
                                               : trial_after_ms(1, 1500);
    }
}

static Antenna *antenna_of(const RfidReader *reader)
{
    guint at = 0;

    while (trial.antennas[at].profile != rfid_reader_status(reader)->profile)
        at++;
    return &trial.antennas[at];
}

static int find_reported(const Antenna *antenna, const RfidTag *tag)
{
    for (guint i = 0; i < antenna->reported->len; i++)
        if (rfid_tag_equal(&g_array_index(antenna->reported, RfidTag, i), tag))
            return i;
    return -1;
}

gboolean field_is_ready(const Antenna *antenna)
{
    const RfidReaderStatus *status = rfid_reader_status(antenna->reader);

    /* A reader that takes no commands has only the next tag to show that its frames are sound. */
    return g_str_equal(status->state, "ready") ||
           (!(status->klass->capabilities & RFID_CAN_READ) &&
            g_strcmp0(status->fault_code, "bad-checksum") == 0);
}

gboolean field_is_known(const Antenna *antenna)
{
    if (!antenna->lying ||
        !(rfid_reader_status(antenna->reader)->klass->capabilities & RFID_CAN_PRESENCE))
        return TRUE;
    /* A halt, or a stray write to its configuration, may have silenced it. */
    return find_reported(antenna, &current(antenna)->name) >= 0 ||
           antenna->lying->state == TAG_HALTED ||
           memcmp(antenna->lying->memory, current(antenna)->issued, BLOCK_BYTES) != 0;
}

static void on_added(gpointer data, RfidReader *reader)
{
    antenna_of(reader)->reader = reader;
}

static void on_changed(gpointer data, RfidReader *reader)
{
    const char *state = rfid_reader_status(reader)->state;

    trial_digest(state, strlen(state));
    if (trial.plan.is_calm && !trial.plan.one_in && g_str_equal(state, "fault"))
        trial_violation("a fault with no cause: %s", rfid_reader_status(reader)->fault);
}

static void on_removed(gpointer data, RfidReader *reader)
{
    Antenna *antenna = antenna_of(reader);

    if (antenna->reported->len)
        trial_violation("a reader went, and its tag was never removed");
    antenna->reader = NULL;
}

static void on_arrived(gpointer data, RfidReader *reader, const RfidTag *tag, gboolean initial,
                       gint64 time)
{
    Antenna *antenna = antenna_of(reader);

    if (!tag->type)
        return;

    Badge *badge = field_find(antenna, tag);
    g_autofree char *id = rfid_tag_format_id(tag);
    trial_digest(id, strlen(id));
    trial.totals.arrivals++;
    gboolean is_misnamed = is_disguised(antenna, tag);
    if (find_reported(antenna, tag) >= 0)
        trial_violation("%s arrived twice", id);
    g_array_append_val(antenna->reported, *tag);
    if (badge)
        badge->name.model = tag->model;

    if (!badge && is_misnamed)
        trial.totals.misnamed++;
    else if (!badge && !trial_has_checksums() && trial.now - cable_damaged_twice_at() < SECONDS(2))
        trial.totals.invented_ids++;
    else if (!badge)
        trial_violation("%s %s is invented", rfid_tag_type_name(tag->type), id);
    else if (badge->tag != antenna->lying && trial.now - badge->left_at > LONGEST_DELAY)
        trial_violation("%s arrived long after it had left", id);
}

static void on_resized(gpointer data, RfidReader *reader, const RfidTag *tag)
{
    int at = find_reported(antenna_of(reader), tag);

    if (at < 0)
        trial_violation("a tag was resized that had not arrived");
    else
        g_array_index(antenna_of(reader)->reported, RfidTag, at) = *tag;
}

static void on_left(gpointer data, RfidReader *reader, const RfidTag *tag, const char *reason)
{
    Antenna *antenna = antenna_of(reader);
    int at = find_reported(antenna, tag);

    trial_digest(reason, strlen(reason));
    if (at < 0)
        trial_violation("a tag left (%s) that had not arrived", reason);
    else
        g_array_remove_index(antenna->reported, at);
}

const RfidReaderListener field_listener = {.added = on_added,
                                           .changed = on_changed,
                                           .removed = on_removed,
                                           .tag_arrived = on_arrived,
                                           .tag_resized = on_resized,
                                           .tag_left = on_left};
