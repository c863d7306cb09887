/* What the words in a status column, or in place of a card's number, say. */
#include "import/answers.h"

#include "import/words.h"

#include <string.h>

#define MAX_LENGTH 30

/* In lower case, and without the spaces and marks between words. */
static const char *const vocabularies[] = {
    [ANSWER_YES] = "yes y true t 1 on ja wahr oui vrai si",
    [ANSWER_NO] = "no n false f 0 off nein falsch non faux nee \u2610 \u274C",
    [ANSWER_CROSS] = "x \u2713 \u2714 \u2611 \u2705 checked",
    [ANSWER_ACTIVE] = "active activated enabled valid ok allowed approved current new grace "
                      "graceperiod paid paidup goodstanding ingoodstanding member activemember "
                      "currentmember honorary lifetime trial trialing aktiv actif activo actief",
    [ANSWER_REVOKED] =
        "revoked disabled inactive notactive deactivated blocked barred banned blacklisted locked "
        "lost stolen missing damaged replaced returned invalid denied suspended frozen paused "
        "onhold expired lapsed overdue pastdue unpaid notpaid arrears inarrears incomplete "
        "incompleteexpired pending pendingnew pendingrenewal pendinglevelchange pendingpayment "
        "pendingapproval applicant rejected declined cancelled canceled terminated ended resigned "
        "withdrawn left expelled former formermember exmember nonmember archived deleted removed "
        "deceased gesperrt inaktiv ausgetreten inactif inactivo inactief",
};

static gboolean squeeze(const char *cell, char word[MAX_LENGTH + 1])
{
    gsize length = 0;

    for (; *cell && length < MAX_LENGTH; cell++)
        if (!strchr(" -_/", *cell))
            word[length++] = g_ascii_tolower(*cell);
    word[length] = '\0';
    return !*cell;
}

static GHashTable *make_table(void)
{
    GHashTable *table = g_hash_table_new(g_str_hash, g_str_equal);

    for (Answer answer = ANSWER_YES; answer <= ANSWER_REVOKED; answer++) {
        g_autofree char **words = g_strsplit(vocabularies[answer], " ", -1);

        for (char **word = words; *word; word++)
            g_hash_table_insert(table, *word, GUINT_TO_POINTER(answer));
    }
    return table;
}

Answer answer_read(const char *cell)
{
    static GHashTable *table;
    char word[MAX_LENGTH + 1];

    if (!table)
        table = make_table();
    /* -1 is "true" to some systems and "unknown" to others. */
    if (*cell == '-' || !squeeze(cell, word))
        return ANSWER_NONE;
    return GPOINTER_TO_UINT(g_hash_table_lookup(table, word));
}

gboolean answer_is_nothing(const char *cell)
{
    char word[MAX_LENGTH + 1];

    return !g_ascii_isdigit(*cell) && squeeze(cell, word) &&
           (!*word || words_contain("none na null nil \u2013 \u2014", word));
}

gboolean answer_is_no_card(const char *cell)
{
    char word[MAX_LENGTH + 1];

    return answer_is_nothing(cell) ||
           (!g_ascii_isdigit(*cell) && squeeze(cell, word) &&
            words_contain("no nocard nofob notag nokey nobadge notissued notassigned unassigned "
                          "notyet pending tbd tba tbc unknown ? keine kein",
                          word));
}
