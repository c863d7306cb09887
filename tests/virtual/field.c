/* Tags that come, go and swap, and the check on what the daemon reports of them. */
#include "tests/virtual/field.h"

#include "common/hex.h"
#include "simulator/chip.h"
#include "tests/virtual/cable.h"

/* So many that a tag does not return within the operation that it was snatched from. */
#define BADGES 24
/* A late byte and a stall, one after the other. */
#define LONGEST_DELAY SECONDS(5)

static Badge *badge_new(const char *type)
{
    RfidTagType kind = rfid_tag_type_from_name(type);
    Badge *badge = g_new0(Badge, 1);
    guint8 id[RFID_MAX_ID_SIZE];

    for (guint i = 0; i < sizeof id; i++)
        id[i] = night_roll(0, 255);
    if (kind == RFID_TAG_MCRF200)
        memcpy(id, (guint8[]){0x80, 0x2A}, 2);

    g_autofree char *text = rfid_hex_format(id, rfid_tag_type_id_size(kind));
    Tag *tag = tag_new(type, text, 0, NULL);
    guint first_user_page = kind == RFID_TAG_HITAG2 ? 4 : 3;
    for (guint page = first_user_page; page < MIN(tag->pages, EM4X50_SERIAL); page++)
        memcpy(tag->memory[page], &(guint32){g_rand_int(night.dice)}, PAGE_BYTES);
    if (kind == RFID_TAG_EM4X50 && night_chance(2))
        memcpy(tag->memory[EM4X50_PROTECTION], (guint8[]){night_roll(1, 8), 12, 0, 0}, PAGE_BYTES);

    badge->tag = tag;
    badge->name = rfid_tag_make(kind, id);
    memcpy(badge->issued, tag->memory, sizeof badge->issued);
    memcpy(badge->known, tag->memory, sizeof badge->known);
    g_ptr_array_add(night.sim->environment.tags, tag);
    return badge;
}

void field_init(Spot *spot)
{
    g_auto(GStrv) types = g_strsplit(night.plan.scenario->tags, " ", -1);

    spot->reported = g_array_new(FALSE, FALSE, sizeof(RfidTag));
    spot->badges = g_ptr_array_new_with_free_func(g_free);
    for (guint i = 0; i < BADGES; i++)
        g_ptr_array_add(spot->badges, badge_new(types[night_roll(1, g_strv_length(types)) - 1]));
    spot->change_at = night_after_ms(5000, 6000);
}

void field_clear(Spot *spot)
{
    g_array_unref(spot->reported);
    g_ptr_array_unref(spot->badges);
}

Badge *field_find(const Spot *spot, const RfidTag *name)
{
    for (guint i = 0; i < spot->badges->len; i++)
        if (rfid_tag_equal(&((Badge *)spot->badges->pdata[i])->name, name))
            return spot->badges->pdata[i];
    return NULL;
}

static Badge *current(const Spot *spot)
{
    return spot->badges->pdata[spot->turn % BADGES];
}

static void take_away(Spot *spot)
{
    night_trace("the tag leaves station %d", spot->station);
    current(spot)->left_at = night.now;
    environment_place(&night.sim->environment, g_steal_pointer(&spot->lying), TAG_AWAY);
}

/* Each is configured as it was issued, so that no ruined or locked tag wastes the night. */
static void present_next(Spot *spot)
{
    spot->turn++;

    Badge *badge = current(spot);
    memcpy(badge->tag->memory, badge->issued, BLOCK_BYTES);
    memcpy(badge->known, badge->issued, BLOCK_BYTES);
    spot->lying = badge->tag;
    night.tally.presentations++;
    environment_place(&night.sim->environment, badge->tag, spot->station);

    g_autofree char *id = rfid_tag_format_id(&badge->name);
    night_trace("%s %s comes to station %d", tag_type_name(badge->tag->type), id, spot->station);
}

void field_tick(Spot *spot)
{
    gboolean is_calm = night.plan.is_calm;

    if (night.now < spot->change_at)
        return;
    if (night.is_recovering) {
        spot->change_at = night_after_ms(500, 1000);
    } else if (!spot->lying) {
        present_next(spot);
        spot->change_at = is_calm           ? night_after_ms(5000, 15000)
                          : night_chance(4) ? night_after_ms(20, 600)
                                            : night_after_ms(600, 10000);
    } else if (!is_calm && night_chance(6)) {
        night_trace("the tag loses its power for an instant");
        environment_place(&night.sim->environment, spot->lying, spot->station);
        spot->change_at = night_after_ms(600, 5000);
    } else {
        take_away(spot);
        spot->change_at = is_calm           ? night_after_ms(3000, 4000)
                          : night_chance(3) ? night.now
                                            : night_after_ms(1, 1500);
    }
}

static Spot *spot_of(const RfidReader *reader)
{
    guint at = 0;

    while (night.spots[at].record != rfid_reader_status(reader)->record)
        at++;
    return &night.spots[at];
}

static int find_reported(const Spot *spot, const RfidTag *tag)
{
    for (guint i = 0; i < spot->reported->len; i++)
        if (rfid_tag_equal(&g_array_index(spot->reported, RfidTag, i), tag))
            return i;
    return -1;
}

gboolean field_is_ready(const Spot *spot)
{
    const RfidReaderStatus *status = rfid_reader_status(spot->reader);

    /* A reader that takes no commands has only the next tag to show that its frames are sound. */
    return g_str_equal(status->state, "ready") ||
           (!(status->klass->capabilities & RFID_CAN_READ) &&
            g_strcmp0(status->fault_code, "bad-checksum") == 0);
}

gboolean field_is_known(const Spot *spot)
{
    if (!spot->lying ||
        !(rfid_reader_status(spot->reader)->klass->capabilities & RFID_CAN_PRESENCE))
        return TRUE;
    /* A halt, or a stray write to its configuration, may have silenced it. */
    return find_reported(spot, &current(spot)->name) >= 0 || spot->lying->state == TAG_HALTED ||
           memcmp(spot->lying->memory, current(spot)->issued, BLOCK_BYTES) != 0;
}

static void on_added(gpointer data, RfidReader *reader)
{
    spot_of(reader)->reader = reader;
}

static void on_changed(gpointer data, RfidReader *reader)
{
    const char *state = rfid_reader_status(reader)->state;

    night_digest(state, strlen(state));
    if (night.plan.is_calm && !night.plan.one_in && g_str_equal(state, "fault"))
        night_breach("a fault with no cause: %s", rfid_reader_status(reader)->fault);
}

static void on_removed(gpointer data, RfidReader *reader)
{
    Spot *spot = spot_of(reader);

    if (spot->reported->len)
        night_breach("a reader went, and its tag was never removed");
    spot->reader = NULL;
}

static void on_arrived(gpointer data, RfidReader *reader, const RfidTag *tag, gboolean initial,
                       gint64 time)
{
    Spot *spot = spot_of(reader);

    if (!tag->type)
        return;

    const Badge *badge = field_find(spot, tag);
    g_autofree char *id = rfid_tag_format_id(tag);
    night_digest(id, strlen(id));
    night.tally.arrivals++;
    if (find_reported(spot, tag) >= 0)
        night_breach("%s arrived twice", id);
    g_array_append_val(spot->reported, *tag);

    if (!badge && !night_has_checksums() && night.now - cable_damaged_twice_at() < SECONDS(2))
        night.tally.invented_ids++;
    else if (!badge)
        night_breach("%s %s is invented", rfid_tag_type_name(tag->type), id);
    else if (badge->tag != spot->lying && night.now - badge->left_at > LONGEST_DELAY)
        night_breach("%s arrived long after it had left", id);
}

static void on_resized(gpointer data, RfidReader *reader, const RfidTag *tag)
{
    int at = find_reported(spot_of(reader), tag);

    if (at < 0)
        night_breach("a tag was resized that had not arrived");
    else
        g_array_index(spot_of(reader)->reported, RfidTag, at) = *tag;
}

static void on_left(gpointer data, RfidReader *reader, const RfidTag *tag, const char *reason)
{
    Spot *spot = spot_of(reader);
    int at = find_reported(spot, tag);

    night_digest(reason, strlen(reason));
    if (at < 0)
        night_breach("a tag left (%s) that had not arrived", reason);
    else
        g_array_remove_index(spot->reported, at);
}

const RfidReaderListener field_listener = {.added = on_added,
                                           .changed = on_changed,
                                           .removed = on_removed,
                                           .tag_arrived = on_arrived,
                                           .tag_resized = on_resized,
                                           .tag_left = on_left};
