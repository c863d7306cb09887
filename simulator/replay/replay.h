/* A reader model that plays the reader's side of a recording. */
#pragma once

#include "reader.h"
#include "replay/recording.h"

typedef struct Replay Replay;

/* Takes the recording. */
Replay *replay_new(Recording *recording);
/* For one simulation, which must be freed before the replay. */
const ReaderClass *replay_class(const Replay *replay);
void replay_free(Replay *replay);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Replay, replay_free)
