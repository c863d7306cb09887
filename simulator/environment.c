/* All that a reader finds around it: the tags near and far, the settings and the faults. */
#include "environment.h"

#include "chip.h"

void environment_init(Environment *environment, const char *driver)
{
    *environment = (Environment){.tags = g_ptr_array_new_with_free_func(g_free)};
    settings_init(&environment->settings, driver);
}

void environment_clear(Environment *environment)
{
    g_ptr_array_unref(environment->tags);
    settings_clear(&environment->settings);
}

Tag *environment_find(const Environment *environment, const Tag *like)
{
    for (guint i = 0; i < environment->tags->len; i++) {
        Tag *tag = environment->tags->pdata[i];

        if (tag->type == like->type && tag->id_length == like->id_length &&
            memcmp(tag->id, like->id, tag->id_length) == 0)
            return tag;
    }
    return NULL;
}

void environment_place(Environment *environment, Tag *tag, int station)
{
    guint index = 0;

    if (station != TAG_AWAY && g_ptr_array_find(environment->tags, tag, &index))
        g_ptr_array_add(environment->tags, g_ptr_array_steal_index(environment->tags, index));
    tag->station = station;
    tag_power_up(tag);
}

static gboolean lies_at(const Tag *tag, int station)
{
    return station == ANY_STATION ? tag->station != TAG_AWAY : tag->station == station;
}

void environment_empty_field(Environment *environment, int station)
{
    for (guint i = 0; i < environment->tags->len; i++) {
        if (lies_at(environment->tags->pdata[i], station))
            environment_place(environment, environment->tags->pdata[i], TAG_AWAY);
    }
}

void environment_cut_power(Environment *environment, int station)
{
    for (guint i = 0; i < environment->tags->len; i++) {
        if (lies_at(environment->tags->pdata[i], station))
            tag_power_up(environment->tags->pdata[i]);
    }
}

static gboolean can_answer(const Environment *environment, const Tag *tag, const Call *call)
{
    if (!lies_at(tag, call->station) || !(call->types & TYPE_BIT(tag->type)) ||
        tag->state == TAG_HALTED || fault_active(&environment->faults, FAULT_ANTENNA))
        return FALSE;
    if (chip_locked_out(tag, &environment->settings) &&
        setting_is(&environment->settings, SET_LOCKED_OUT, "invisible"))
        return FALSE;
    return (!call->uid || memcmp(call->uid, tag->id, PAGE_BYTES) == 0) &&
           (!call->test || call->test(tag));
}

Tag *environment_look(const Environment *environment, const Call *call)
{
    for (guint i = 0; i < environment->tags->len; i++) {
        if (can_answer(environment, environment->tags->pdata[i], call))
            return environment->tags->pdata[i];
    }
    return NULL;
}

Tag *environment_call(Environment *environment, const Call *call)
{
    g_autoptr(GPtrArray) answers = g_ptr_array_new();

    for (guint i = 0; i < environment->tags->len; i++) {
        if (can_answer(environment, environment->tags->pdata[i], call))
            g_ptr_array_add(answers, environment->tags->pdata[i]);
    }
    if (answers->len == 0 || fault_strikes(&environment->faults, FAULT_MISS))
        return NULL;
    if (answers->len == 1 || setting_is(&environment->settings, SET_COLLISION, "first"))
        return answers->pdata[0];
    if (setting_is(&environment->settings, SET_COLLISION, "none"))
        return NULL;
    return answers->pdata[environment->turn++ % answers->len];
}

gboolean environment_read(Environment *environment, const Tag *tag, guint page, guint count,
                          guint8 *data)
{
    for (gsize i = 0; i < count; i++) {
        if ((int)(page + i) == environment->faults.amount[FAULT_WEAK_PAGE] &&
            fault_strikes(&environment->faults, FAULT_WEAK_PAGE))
            return FALSE;
        if (!chip_read(tag, &environment->settings, page + i, data + i * PAGE_BYTES))
            return FALSE;
    }
    return TRUE;
}

gboolean environment_write(Environment *environment, Tag *tag, guint page, guint count,
                           const guint8 *data)
{
    gboolean torn = fault_strikes(&environment->faults, FAULT_TORN_WRITE);
    Tag scratch;

    tag->write_attempts++;
    if (fault_strikes(&environment->faults, FAULT_LOST_WRITE)) {
        scratch = *tag;
        tag = &scratch;
    }
    if (fault_strikes(&environment->faults, FAULT_GARBLED_WRITE)) {
        const guint8 half[PAGE_BYTES] = {data[0], data[1], ~data[2], ~data[3]};

        chip_write(tag, &environment->settings, page, half);
        return FALSE;
    }
    if (torn)
        count = (count + 1) / 2;
    for (gsize i = 0; i < count; i++) {
        if (!chip_write(tag, &environment->settings, page + i, data + i * PAGE_BYTES))
            return FALSE;
    }
    return !torn;
}
