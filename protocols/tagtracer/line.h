/* The lines that a TagTracer Multi sends. */
#pragma once

#include "protocols/tags/tag.h"

typedef enum {
    TAGTRACER_GARBLED,
    TAGTRACER_EMPTY,
    TAGTRACER_STOPPED, /* "S": it has left auto mode */
    TAGTRACER_UNKNOWN, /* ">?" */
    TAGTRACER_NO,
    TAGTRACER_LOGGED_IN,
    TAGTRACER_FIELD_OFF,
    TAGTRACER_WRITTEN,
    TAGTRACER_BANNER,
    TAGTRACER_DATA, /* A tag line or a read reply: they look the same */
} TagTracerLineKind;

typedef struct {
    TagTracerLineKind kind;
    RfidTag tag;        /* DATA: the prefix's type, and the digits as sent */
    const char *banner; /* BANNER: points into the text */
} TagTracerLine;

/* text has no line ending and only printable characters, and may begin with noise. */
TagTracerLine tagtracer_parse_line(const char *text);
/* Whether the bytes contain a whole line that only a TagTracer sends. */
gboolean tagtracer_recognizes(const guint8 *bytes, gsize len);
