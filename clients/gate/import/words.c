/* A heading or a cell as words. */
#include "import/words.h"

#include "common/typed.h"

#include <string.h>

#define MAX_WORD 80

static gboolean starts_word(const char *at)
{
    if (g_ascii_isdigit(at[0]) != g_ascii_isdigit(at[-1]))
        return TRUE;
    /* The second test splits "RFIDTag", and leaves "RFIDs" whole. */
    return g_ascii_isupper(at[0]) &&
           (g_ascii_islower(at[-1]) || (g_ascii_islower(at[1]) && g_ascii_islower(at[2])));
}

GStrv words_split(const char *text)
{
    g_autofree char *ascii = g_str_to_ascii(text, "C");
    g_autoptr(GStrvBuilder) words = g_strv_builder_new();

    for (const char *at = ascii; *at;) {
        const char *start = at++;

        if (!g_ascii_isalnum(*start))
            continue;
        while (g_ascii_isalnum(*at) && !starts_word(at))
            at++;

        g_autofree char *word = g_ascii_strdown(start, at - start);

        g_strv_builder_add(words, word);
    }
    return g_strv_builder_end(words);
}

/* Copies the vocabulary's next word, and moves on. FALSE at the end. */
static gboolean take(const char **vocabulary, char word[MAX_WORD])
{
    gsize length = strcspn(*vocabulary, " ");

    g_assert(length < MAX_WORD);
    memcpy(word, *vocabulary, length);
    word[length] = '\0';
    *vocabulary += length + ((*vocabulary)[length] == ' ');
    return length > 0;
}

gboolean words_contain(const char *vocabulary, const char *word)
{
    gsize length = strlen(word);

    for (const char *at = vocabulary; length && (at = strstr(at, word)); at++)
        if ((at == vocabulary || at[-1] == ' ') && (!at[length] || at[length] == ' '))
            return TRUE;
    return FALSE;
}

gboolean words_any_in(char **words, const char *vocabulary)
{
    for (; *words; words++)
        if (words_contain(vocabulary, *words))
            return TRUE;
    return FALSE;
}

gboolean words_inside(const char *text, const char *vocabulary, gsize shortest)
{
    if (strlen(text) < shortest)
        return FALSE;
    for (char each[MAX_WORD]; take(&vocabulary, each);)
        if (strlen(each) >= shortest && strstr(text, each))
            return TRUE;
    return FALSE;
}

gboolean words_near(const char *vocabulary, const char *word)
{
    for (char each[MAX_WORD]; take(&vocabulary, each);)
        if (rfid_typed_is_near(word, each))
            return TRUE;
    return FALSE;
}
