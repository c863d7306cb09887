/* All that a reader finds around it: the tags near and far, the settings and the faults. */
#include "world.h"

#include "chip.h"

void world_init(World *world, const char *driver)
{
    *world = (World){.tags = g_ptr_array_new_with_free_func(g_free)};
    settings_init(&world->settings, driver);
}

void world_clear(World *world)
{
    g_ptr_array_unref(world->tags);
    settings_clear(&world->settings);
}

Tag *world_find(const World *world, const Tag *like)
{
    for (guint i = 0; i < world->tags->len; i++) {
        Tag *tag = world->tags->pdata[i];

        if (tag->type == like->type && memcmp(tag->id, like->id, tag->id_length) == 0)
            return tag;
    }
    return NULL;
}

void world_place(World *world, Tag *tag, int station)
{
    guint index = 0;

    if (station != TAG_AWAY && g_ptr_array_find(world->tags, tag, &index))
        g_ptr_array_add(world->tags, g_ptr_array_steal_index(world->tags, index));
    tag->station = station;
    tag_power_up(tag);
}

static gboolean lies_at(const Tag *tag, int station)
{
    return station == ANY_STATION ? tag->station != TAG_AWAY : tag->station == station;
}

void world_empty_field(World *world, int station)
{
    for (guint i = 0; i < world->tags->len; i++) {
        if (lies_at(world->tags->pdata[i], station))
            world_place(world, world->tags->pdata[i], TAG_AWAY);
    }
}

void world_cut_power(World *world, int station)
{
    for (guint i = 0; i < world->tags->len; i++) {
        if (lies_at(world->tags->pdata[i], station))
            tag_power_up(world->tags->pdata[i]);
    }
}

static gboolean can_answer(const World *world, const Tag *tag, const Call *call)
{
    if (!lies_at(tag, call->station) || !(call->types & TYPE_BIT(tag->type)) ||
        tag->state == TAG_HALTED || fault_active(&world->faults, FAULT_ANTENNA))
        return FALSE;
    if (chip_locked_out(tag, &world->settings) &&
        setting_is(&world->settings, SET_LOCKED_OUT, "invisible"))
        return FALSE;
    return (!call->uid || memcmp(call->uid, tag->id, PAGE_BYTES) == 0) &&
           (!call->test || call->test(tag));
}

Tag *world_look(const World *world, const Call *call)
{
    for (guint i = 0; i < world->tags->len; i++) {
        if (can_answer(world, world->tags->pdata[i], call))
            return world->tags->pdata[i];
    }
    return NULL;
}

Tag *world_call(World *world, const Call *call)
{
    g_autoptr(GPtrArray) answers = g_ptr_array_new();

    for (guint i = 0; i < world->tags->len; i++) {
        if (can_answer(world, world->tags->pdata[i], call))
            g_ptr_array_add(answers, world->tags->pdata[i]);
    }
    if (answers->len == 0 || fault_strikes(&world->faults, FAULT_MISS))
        return NULL;
    if (answers->len == 1 || setting_is(&world->settings, SET_COLLISION, "first"))
        return answers->pdata[0];
    if (setting_is(&world->settings, SET_COLLISION, "none"))
        return NULL;
    return answers->pdata[world->turn++ % answers->len];
}

gboolean world_read(const World *world, const Tag *tag, guint page, guint count, guint8 *data)
{
    for (gsize i = 0; i < count; i++) {
        if (!chip_read(tag, &world->settings, page + i, data + i * PAGE_BYTES))
            return FALSE;
    }
    return TRUE;
}

gboolean world_write(World *world, Tag *tag, guint page, guint count, const guint8 *data)
{
    gboolean torn = fault_strikes(&world->faults, FAULT_TORN_WRITE);
    Tag scratch;

    tag->write_attempts++;
    if (fault_strikes(&world->faults, FAULT_LOST_WRITE)) {
        scratch = *tag;
        tag = &scratch;
    }
    if (torn)
        count = (count + 1) / 2;
    for (gsize i = 0; i < count; i++) {
        if (!chip_write(tag, &world->settings, page + i, data + i * PAGE_BYTES))
            return FALSE;
    }
    return !torn;
}
