/* The main loop: it ties the simulation to the real clock, the port and standard input. */
#pragma once

#include "control.h"

/* Hooks that print events and run triggers as control commands. */
SimulationHooks loop_hooks(Control *control);
/* Prints the device, and runs until "quit" or a signal. */
void loop_run(Control *control);
/* Holds back the signals that end the loop, so that none can leave the link behind. */
void loop_block_signals(void);
