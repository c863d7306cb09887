/* Control commands that wait for the host's Nth command. */
#include "triggers.h"

void trigger_free(Trigger *trigger)
{
    g_strfreev(trigger->words);
    g_strfreev(trigger->action);
    g_free(trigger);
}

static gboolean counts(const Trigger *trigger, const Command *command)
{
    const char *const *words = (const char *const *)trigger->words;

    if (!words)
        return TRUE;

    gboolean named = g_strv_contains(words, command->name) || g_strv_contains(words, command->kind);
    return trigger->except ? !named : named;
}

void triggers_count(GQueue *triggers, const Command *command)
{
    for (GList *link = triggers->head; link; link = link->next) {
        Trigger *trigger = link->data;

        if (counts(trigger, command))
            trigger->left--;
    }
}

Trigger *triggers_take_due(GQueue *triggers, TriggerMoment moment)
{
    for (GList *link = triggers->head; link; link = link->next) {
        Trigger *trigger = link->data;

        if (trigger->left <= 0 && trigger->moment == moment) {
            g_queue_delete_link(triggers, link);
            return trigger;
        }
    }
    return NULL;
}

void triggers_clear(GQueue *triggers)
{
    g_queue_clear_full(triggers, (GDestroyNotify)trigger_free);
}
