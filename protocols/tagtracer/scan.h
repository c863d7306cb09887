/* One scan of a TagTracer Multi. */
#pragma once

#include "protocols/tagtracer/link.h"

void tagtracer_scan(TagTracer *self);
/* The same, for a reader that has just answered. */
void tagtracer_listen_for_tag(TagTracer *self, const TagTracerLine *unused);
void tagtracer_read_page(TagTracer *self, guint page, TagTracerThen then);
