/* What a command prints: results on standard output, everything else on standard error. */
#pragma once

#include <json-glib/json-glib.h>

typedef enum {
    STYLE_PLAIN,
    STYLE_BOLD,
    STYLE_DIM,
    STYLE_GOOD,
    STYLE_WARNING,
    STYLE_BAD
} Style;

/*
 * Appends text for standard output, coloured where that is wanted. Control characters become "?",
 * as devices and files choose some of the text and must not steer the terminal.
 */
void output_append(GString *line, Style style, const char *text);

/* One line of the result, flushed. */
void say(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* A line made with output_append(), flushed. */
void say_styled(const GString *line);

/* One line that is not part of the result. */
void note(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* Prints the value on one line, and frees it. */
void say_json(JsonNode *node);
void say_json_object(JsonObject *object);
void say_json_array(JsonArray *array);

/* Sets a member to a D-Bus value. */
void output_set_member(JsonObject *object, const char *name, GVariant *value);
