/* A door's exit button. */
#include "service/exit-button.h"

#include "service/input-line.h"

#define STUCK_AFTER (15 * G_TIME_SPAN_SECOND)

struct ExitButton {
    InputLine *line;
    gint64 pressed_usec; /* 0 while it is not pressed */
    void (*pressed)(gpointer data);
    gpointer data;
};

static void on_change(InputLevel old, InputLevel new, gint64 began_usec, gpointer data)
{
    ExitButton *button = data;

    button->pressed_usec = new == INPUT_ACTIVE ? began_usec : 0;
    if (old == INPUT_INACTIVE && new == INPUT_ACTIVE)
        button->pressed(button->data);
}

ExitButton *exit_button_new(const DoorConfig *door, void (*pressed)(gpointer data), gpointer data)
{
    ExitButton *button = g_new(ExitButton, 1);

    *button = (ExitButton){.pressed = pressed, .data = data};
    button->line = input_line_new(door, &door->exit_button, "exit button", on_change, button);
    return button;
}

void exit_button_free(ExitButton *button)
{
    input_line_free(button->line);
    g_free(button);
}

void exit_button_review(ExitButton *button)
{
    input_line_review(button->line);
    if (button->pressed_usec && g_get_monotonic_time() - button->pressed_usec > STUCK_AFTER)
        input_line_report(button->line,
                          "stays pressed; check the button, its wires and ExitButtonPressed=");
}
