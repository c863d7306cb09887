/* The lines that are running, made to follow the list. */
#pragma once

#include "daemon/engine/line.h"
#include "daemon/registry/reader-list.h"

typedef struct RfidLines RfidLines;

/* again asks for another rfid_lines_follow(), from the main loop and after so many ms. */
RfidLines *rfid_lines_new(const RfidReaderContext *context, void (*again)(gpointer data, guint ms),
                          gpointer data);
/* Only once it is empty. */
void rfid_lines_free(RfidLines *lines);

/* With no list, the daemon is stopping and all readers go. */
void rfid_lines_follow(RfidLines *lines, const RfidReaderList *list);
void rfid_lines_set_asleep(RfidLines *lines, gboolean asleep);

/* Whether no reader is on its way out. */
gboolean rfid_lines_are_settled(const RfidLines *lines);
gboolean rfid_lines_are_closed(const RfidLines *lines);
gboolean rfid_lines_are_empty(const RfidLines *lines);
/* NULL where none of that name is running. */
RfidReader *rfid_lines_find_reader(const RfidLines *lines, const char *name);
