/* What a tap does at one door. */
#pragma once

#include "service/door.h"

/* What the reader should tell the person. A higher one wins if a reader serves several doors. */
typedef enum {
    ANSWER_NOTHING,
    ANSWER_NO,
    ANSWER_YES,
} Answer;

Answer door_tap(Door *door, const DoorServices *services, const Tap *tap);
