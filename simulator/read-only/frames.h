/* The frame in which each read-only reader sends a tag. */
#pragma once

#include "reader.h"

typedef void FrameFunc(Reader *reader, const Tag *tag, Reply *reply);

FrameFunc frame_rdm, frame_id12, frame_parallax, frame_7941e, frame_em18, frame_rf125, frame_text,
    frame_ironlogic, frame_wl134;
