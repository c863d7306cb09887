/* One serial device, and the reader on it or the stations that take turns on it. */
#pragma once

#include "daemon/engine/reader.h"

typedef struct RfidLine RfidLine;

/* settled is called when a reader has gone or the port has closed, and may not free the line. */
RfidLine *rfid_line_new(const char *device, const RfidReaderContext *context,
                        void (*settled)(gpointer data), gpointer data);
/* Only once it has no readers. It does not wait for the port to close. */
void rfid_line_free(RfidLine *line);

/* Copies the spec. The reader lives until the listener hears that it is removed. */
RfidReader *rfid_line_add(RfidLine *line, const RfidSpec *spec, RfidProfile *profile);
/* The reader finishes the page being written, and goes. why is a sentence for its callers. */
void rfid_line_dismiss(RfidLine *line, RfidReader *reader, const char *why);
/* Likewise for all, but they stay, with the port closed. */
void rfid_line_set_asleep(RfidLine *line, gboolean asleep);

/* Its RfidReaders, those on their way out included. */
const GPtrArray *rfid_line_readers(const RfidLine *line);
/* Also while the port is being opened or closed. */
gboolean rfid_line_is_open(const RfidLine *line);
/* Whether the device went away under it. It has no readers then, and takes none. */
gboolean rfid_line_is_lost(const RfidLine *line);
