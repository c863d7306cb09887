/* The kinds of value in gate.conf. */
#pragma once

#include <glib.h>

typedef struct ConfigKey ConfigKey;

/* Reads `value` into `field`, whose type is given below for each kind. */
typedef gboolean ValueReader(const ConfigKey *key, const char *value, gpointer field,
                             GError **error);

struct ConfigKey {
    const char *name;
    ValueReader *read;
    gsize offset;   /* of its field */
    guint min, max; /* of a number, or of a time in ms */
};

ValueReader value_switch;       /* gboolean */
ValueReader value_number;       /* guint */
ValueReader value_time;         /* guint, in ms */
ValueReader value_time_or_zero; /* the same, where 0 switches the limit off */
ValueReader value_readers;      /* GStrv */
ValueReader value_unit;         /* char * */
ValueReader value_command;      /* GStrv */
ValueReader value_line;         /* LineAddress * */
ValueReader value_mode;         /* DoorMode */
ValueReader value_level;        /* gboolean, TRUE for high */
ValueReader value_bias;         /* Bias */
ValueReader value_schedule;     /* char * */
