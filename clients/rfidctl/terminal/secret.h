/*
 * Passwords and keys, from the command line, a file or a prompt. Each comes back as the plain hex
 * of `size` bytes. `what` is its name, such as "new password"; no error repeats its value.
 */
#pragma once

#include <glib.h>

#define PASSWORD_SIZE 4

char *secret_from_text(const char *text, const char *what, guint size, GError **error);

/* The file holds one line, apart from empty lines and # comments. */
char *secret_from_file(const char *path, const char *what, guint size, GError **error);

/* Asks twice where a typing mistake would be stored. */
char *secret_from_prompt(const char *what, guint size, gboolean twice, GError **error);
