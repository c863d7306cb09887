/* The command language on standard input. */
#pragma once

#include "pty.h"

typedef struct {
    Simulation *sim;
    Pty *pty;
    gboolean quit;
} Control;

/* Both return the answer: one line, without its line end. */
char *control_run_line(Control *control, const char *line);
char *control_run(Control *control, char **words);
