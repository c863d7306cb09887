/*
 * Turns a TagTracer's tag lines into sightings and misses. The reader names each tag in its field
 * in turn, and may repeat each type at its own pace, so each type is followed on its own channel.
 */
#pragma once

#include "protocols/hitag-namer.h"
#include "protocols/pace.h"

#define TAGTRACER_CHANNELS 4

typedef struct {
    RfidPace pace;
    RfidTag last;
    gint64 last_time;
    gint64 waiting_since;
    guint lines;  /* Of the last tag, until it has been missed three times */
    guint misses; /* In a row */
} TagTracerChannel;

/* It starts as all zeros. */
typedef struct {
    TagTracerChannel channels[TAGTRACER_CHANNELS];
    RfidHitagNamer namer;
    gint64 streaming_since; /* When auto mode was last entered */
    guint idle_misses;
} TagTracerSightings;

/* The reader calls a Hitag S a Hitag 1. */
RfidTag tagtracer_tag_as_sent(const RfidTag *tag);

/* Reports a tag line. Returns FALSE if its type is not wanted. */
gboolean tagtracer_take_line(TagTracerSightings *self, RfidDriver *driver, const RfidTag *tag);
/* When the next miss is due, for a wait that begins now. */
gint64 tagtracer_miss_time(const TagTracerSightings *self, gint64 now);
void tagtracer_report_misses(TagTracerSightings *self, RfidDriver *driver);
/* How long to listen for this tag, after entering auto mode, before it counts as absent. */
gint64 tagtracer_listening_time(const TagTracerSightings *self, const RfidTag *tag);

/* Whether a tag has been named once, and its second line may still come. */
gboolean tagtracer_is_confirming(const TagTracerSightings *self, gint64 now);
/* Whether a tag is about to count as gone, and the reader has sent nothing since this time. */
gboolean tagtracer_fell_silent(const TagTracerSightings *self, gint64 answered_at);
