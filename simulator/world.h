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
} World;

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

void world_init(World *world, const char *driver);
void world_clear(World *world);

/* The known tag with the type and ID of this one, if any. */
Tag *world_find(const World *world, const Tag *like);
void world_place(World *world, Tag *tag, int station);
void world_empty_field(World *world, int station);
/* The field went off: its tags forget selection, halt and login. */
void world_cut_power(World *world, int station);

/* The first tag that could answer, with no effect on anything. */
Tag *world_look(const World *world, const Call *call);
/* The tag that does answer, given collisions and missed reads. */
Tag *world_call(World *world, const Call *call);

gboolean world_read(const World *world, const Tag *tag, guint page, guint count, guint8 *data);
/* Writes page by page, and stops at the first that is refused. */
gboolean world_write(World *world, Tag *tag, guint page, guint count, const guint8 *data);
