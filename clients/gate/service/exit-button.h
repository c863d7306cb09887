/* A door's exit button. */
#pragma once

#include "door-config.h"

typedef struct ExitButton ExitButton;

/* `pressed` is called once for each press, and never for a button that is found pressed. */
ExitButton *exit_button_new(const DoorConfig *door, void (*pressed)(gpointer data), gpointer data);
void exit_button_free(ExitButton *button);

/* Tries again to take a line that has failed, and reports a button that is stuck. */
void exit_button_review(ExitButton *button);
