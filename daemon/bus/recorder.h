/* Reader1.Record: a reader's bytes as a stream of text. docs/recordings.md has the format. */
#pragma once

#include "daemon/registry/registry.h"

/* Takes the call. The recording lasts until the caller closes the stream or the reader goes. */
void rfid_recorder_start(RfidRegistry *registry, RfidReader *reader, RfidCall *call);
