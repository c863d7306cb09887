/* The GPIO line that works a door's lock. Its failures go to the status. */
#pragma once

#include "door-config.h"

typedef struct OutputLine OutputLine;

/* Takes the line, inactive. For a door without Gpio=, every call here succeeds and does nothing. */
OutputLine *output_line_new(const DoorConfig *door);

/* The line keeps its level, so drive it inactive first. */
void output_line_free(OutputLine *line);

gboolean output_line_drive(OutputLine *line, gboolean active, GError **error);
gboolean output_line_has_failed(const OutputLine *line);

/* Gives the line up and takes it again, inactive. Its name may belong to another chip by now. */
void output_line_retake(OutputLine *line);
