/* Control commands that wait for the host's Nth command. */
#pragma once

#include "reader.h"

typedef enum {
    TRIGGER_BEFORE,
    TRIGGER_AFTER,
} TriggerMoment;

typedef struct {
    guint id;
    TriggerMoment moment;
    int left;        /* host commands to go */
    GStrv words;     /* names and kinds of commands; NULL counts them all */
    gboolean except; /* count those that are not among the words */
    GStrv action;
} Trigger;

void trigger_free(Trigger *trigger);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Trigger, trigger_free)

/* Counts a host command against every trigger in the queue. */
void triggers_count(GQueue *triggers, const Command *command);
/* Takes out the oldest trigger that is due at this moment. */
Trigger *triggers_take_due(GQueue *triggers, TriggerMoment moment);
void triggers_clear(GQueue *triggers);
