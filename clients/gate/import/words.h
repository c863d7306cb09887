/* A heading or a cell as words, so that "IsBarred", "is_barred" and "Is barred?" are the same. */
#pragma once

#include <glib.h>

/* Runs of ASCII letters in lower case, and runs of digits. Accents are dropped. */
GStrv words_split(const char *text);

/* A vocabulary is a string of words, separated by single spaces. */
gboolean words_contain(const char *vocabulary, const char *word);
gboolean words_any_in(char **words, const char *vocabulary);

/* Whether a word of the vocabulary that has `shortest` letters or more is a part of the text. */
gboolean words_inside(const char *text, const char *vocabulary, gsize shortest);

/* Whether the word is in the vocabulary, apart from at most one typing mistake. */
gboolean words_near(const char *vocabulary, const char *word);
