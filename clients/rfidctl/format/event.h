/* The lines that "rfidctl watch" prints, as text, as JSON, or as bare numbers. */
#pragma once

#include <glib.h>

/* Widens the column of names, so that the lines before this reader's first are aligned too. */
void event_make_room_for(const char *reader);

void event_tag_detected(const char *reader, const char *type, const char *id, gboolean initial);
void event_tag_removed(const char *reader, const char *type, const char *id, const char *reason);
void event_tag_rejected(const char *reader, const char *reason);

/* The properties are those of Reader1. */
void event_reader_state(GVariant *properties);
void event_reader_removed(const char *reader);

void event_daemon(gboolean running);
