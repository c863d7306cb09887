/* All that a reader finds around it: the tags near and far, the settings and the faults. */
#pragma once

#include "faults.h"
#include "settings.h"
#include "tag.h"

typedef struct {
    Settings settings;
    Faults faults;
    GPtrArray *tags; /* every tag ever named; those in a field are in order of arrival */
    guint turn;
} Environment;

enum {
    ANY_STATION = -2
};

/* Which tags can answer something that a reader sends. */
typedef struct {
    int station;
    guint types;                   /* TYPE_BIT()s */
    const guint8 *uid;             /* optional */
    gboolean (*test)(const Tag *); /* optional */
} Call;

void environment_init(Environment *environment, const char *driver);
void environment_clear(Environment *environment);

/* The known tag with the type and ID of this one, if any. */
Tag *environment_find(const Environment *environment, const Tag *like);
void environment_place(Environment *environment, Tag *tag, int station);
void environment_empty_field(Environment *environment, int station);
/* The field went off: its tags forget selection, halt and login. */
void environment_cut_power(Environment *environment, int station);

/* The first tag that could answer, with no effect on anything. */
Tag *environment_look(const Environment *environment, const Call *call);
/* The tag that does answer, given collisions and missed reads. */
Tag *environment_call(Environment *environment, const Call *call);

gboolean environment_read(Environment *environment, const Tag *tag, guint page, guint count,
                          guint8 *data);
/* Writes page by page, and stops at the first that is refused. */
gboolean environment_write(Environment *environment, Tag *tag, guint page, guint count,
                           const guint8 *data);
