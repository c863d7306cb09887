/* What a column's heading says about it. */
#include "import/headings.h"

#include "import/vocabulary.h"
#include "import/words.h"

#include <string.h>

#define MAX_PATTERN_LENGTH 60
#define SHORTEST_INSIDE 6 /* a shorter limiting word is found only as a word of its own */

/* The first that matches is taken. */
static const struct {
    Role role;
    Rank rank;
    const char *pattern;
} patterns[] = {
    {ROLE_NUMBER, RANK_CARD,
     BADGE "(s|number|num|no|nr|nummer|id|uid|code|serial|serialnumber|hex|dec|decimal)?|"
           "em4100(id)?|printed(number)?"},
    {ROLE_NUMBER, RANK_UID, "uid|csn"},
    {ROLE_NUMBER, RANK_NUMBER, "number|nummer|numero|code|serial(number)?|hex"},
    {ROLE_NUMBER, RANK_ID, "id|no|nr"},
    {ROLE_FACILITY, 1, "facility(code|id|no|number)?|fc|sitecode"},
    {ROLE_NOTATION, 1, "notation"},
    {ROLE_SOURCE, 1, "rfidgatesource"},
    {ROLE_NAME, 2, "(full|cardholder|holder|member|person|employee|display|owner)?name"},
    {ROLE_NAME, 1,
     "cardholder|holder|member|person|owner|user|username|employee|nom|nombre|naam|inhaber|"
     "mitglied"},
    {ROLE_FIRST_NAME, 1, "(first|given|fore|vor)names?|first|prenom"},
    {ROLE_LAST_NAME, 1, "(last|family|sur|nach|familien)name|last"},
    {ROLE_FROM, 1,
     WHOSE "(valid|active)?(from|since|starts?|begins?|activation|effective|notbefore)" WHEN
           "|(gue?ltig)?(ab|von)"},
    {ROLE_PAID_UNTIL, 1, WHOSE "(dues|fees?)?paid(up)?" TO WHEN "|bezahltbis"},
    {ROLE_UNTIL, 1,
     WHOSE "((valid|active|good)?(" TO "|ends?|deactivation|notafter)|(next)?renewal(due)?|"
           "renews|renewby)" WHEN "|.*(expiry|expires?|expiration)" WHEN
           "|exp(date)?|(gue?ltig)?bis|ablauf(datum)?"},
    {ROLE_DOORS, 1, "(allowed)?doors?|tue?r(en)?"},
    {ROLE_SCHEDULE, 1, "(weekly|access)?(schedule|hours|times)|zeitplan"},
    {ROLE_STATUS, 1, WHOSE "(payment|dues|billing)?(status|state)"},
    {ROLE_ACTIVE, 1,
     SWITCH("active|activated|enabled?|valid|allowed|permitted|authori[sz]ed|approved|access|"
            "(dues|fees?)?paid(up)?|(in)?goodstanding|aktiv|bezahlt") "|isa?member|currentmember"},
    {ROLE_REVOKED, 1,
     SWITCH("revoked|disabled?|deactivated|inactive|blocked|barred|banned|blacklisted|locked(out)?|"
            "lost|stolen|lost(or)?stolen|suspended|frozen|onhold|expired|lapsed|unpaid|overdue|"
            "cancell?ed|terminated|archived|deleted|deceased|denied|gesperrt")},
    {ROLE_NONE, RANK_NONE, PERSON_PATTERN},
};

static gboolean match_pattern(const char *squeezed, Heading *heading)
{
    static GRegex *compiled[G_N_ELEMENTS(patterns)];

    if (!*squeezed || strlen(squeezed) > MAX_PATTERN_LENGTH)
        return FALSE;
    for (guint i = 0; i < G_N_ELEMENTS(patterns); i++) {
        if (!compiled[i]) {
            g_autofree char *whole = g_strdup_printf("^(%s)$", patterns[i].pattern);

            compiled[i] = g_regex_new(whole, G_REGEX_RAW, 0, NULL);
        }
        if (g_regex_match(compiled[i], squeezed, 0, NULL)) {
            heading->role = patterns[i].role;
            heading->rank = patterns[i].rank;
            return TRUE;
        }
    }
    return FALSE;
}

static char *squeeze(const char *text)
{
    g_auto(GStrv) words = words_split(text);

    return g_strjoinv("", words);
}

/* How many words, from the first on, spell the name; 0 if none do. */
static guint spell(char **words, const char *name)
{
    guint count = 0;

    while (*name && words[count] && g_str_has_prefix(name, words[count]))
        name += strlen(words[count++]);
    return *name ? 0 : count;
}

/* Returns whether the words mention a door. `*named` is set if they say nothing else. */
static gboolean find_door(char **words, const char *const *doors, const char **named)
{
    gboolean is_mentioned = FALSE;

    for (; *doors; doors++) {
        g_autofree char *name = squeeze(*doors);
        gboolean has_name = FALSE;
        gboolean has_other_word = FALSE;

        for (char **word = words; *word; word++) {
            guint count = spell(word, name);

            has_name |= count > 0;
            has_other_word |= !count && !words_contain(DOOR_FILLER_WORDS, *word);
            word += count ? count - 1 : 0;
        }
        is_mentioned |= has_name;
        if (has_name && !has_other_word && (!*named || strlen(*doors) > strlen(*named)))
            *named = *doors;
    }
    return is_mentioned;
}

/* `except` is a vocabulary of words that do not count here, such as "door" in "Door fob". */
static gboolean has_limit_word(char **words, const char *except)
{
    for (; *words; words++)
        if (!words_contain(except, *words) && (words_contain(LIMIT_WORDS, *words) ||
                                               words_inside(*words, LIMIT_WORDS, SHORTEST_INSIDE)))
            return TRUE;
    return FALSE;
}

static Rank rank_as_card(char **words)
{
    Rank rank = RANK_CARD;

    if (!words_any_in(words, CARD_WORDS) || words_any_in(words, LEVEL_WORDS))
        return RANK_NONE;
    for (char **word = words; *word; word++)
        if (!words_contain(CARD_WORDS " " CARD_FILLER_WORDS " " EXTRA_CARD_WORDS, *word))
            rank = RANK_WORDY;
    return rank == RANK_CARD && words_any_in(words, EXTRA_CARD_WORDS) ? RANK_EXTRA_CARD : rank;
}

static const char *find_object(const char *squeezed)
{
    static const char *const objects[] = {"card", "fob", "token", "wristband", "tag"};

    for (guint i = 0; i < G_N_ELEMENTS(objects); i++)
        if (strstr(squeezed, objects[i]))
            return objects[i];
    return NULL;
}

static Topic find_topic(char **main_words, char **all_words, const char *squeezed,
                        gboolean mentions_door)
{
    if ((words_any_in(main_words, PLAIN_WORDS) || words_contain(PLAIN_WORDS, squeezed)) &&
        !words_any_in(all_words, "door access"))
        return TOPIC_PLAIN;
    if (mentions_door || has_limit_word(all_words, ""))
        return TOPIC_LIMIT;
    return words_any_in(main_words, LEVEL_WORDS) ? TOPIC_LEVEL : TOPIC_UNKNOWN;
}

Heading heading_read(const char *text, const char *const *doors)
{
    /* What stands in brackets is a remark, as in "Valid until (dd/mm/yyyy)". */
    g_autofree char *main_part = g_strndup(text, strcspn(text, "(["));
    g_auto(GStrv) main_words = words_split(main_part);
    g_auto(GStrv) all_words = words_split(text);
    g_autofree char *squeezed = g_strjoinv("", main_words);
    Heading heading = {ROLE_NONE};
    gboolean mentions_door = find_door(main_words, doors, &heading.door);
    gboolean is_matched = match_pattern(squeezed, &heading);
    Rank card_rank = rank_as_card(main_words);

    heading.topic = find_topic(main_words, all_words, squeezed, mentions_door);
    if (is_matched && heading.role == ROLE_NONE) {
        heading.topic = TOPIC_PERSON;
    } else if (role_limits(heading.role) || heading.role == ROLE_FACILITY) {
        heading.topic = TOPIC_LIMIT;
    } else if (heading.role == ROLE_NUMBER || (!is_matched && card_rank && !heading.door)) {
        gboolean limits = has_limit_word(all_words, "door access");

        heading.role =
            limits || words_any_in(all_words, NOT_OUR_CARD_WORDS) ? ROLE_NONE : ROLE_NUMBER;
        heading.rank = is_matched ? heading.rank : card_rank;
        heading.object = find_object(squeezed);
    }
    return heading;
}

static gboolean has_word_near(const char *text, const char *vocabulary)
{
    g_auto(GStrv) words = words_split(text);
    g_autofree char *squeezed = g_strjoinv("", words);

    for (char **word = words; *word; word++)
        if (words_near(vocabulary, *word))
            return TRUE;
    return *squeezed && words_near(vocabulary, squeezed);
}

gboolean heading_is_near_switch(const char *text, const char *const *doors)
{
    for (; *doors; doors++) {
        g_autofree char *name = squeeze(*doors);

        if (has_word_near(text, name))
            return TRUE;
    }
    return has_word_near(text, LIMIT_WORDS);
}

gboolean heading_is_near_date(const char *text)
{
    return has_word_near(text, DATE_LIMIT_WORDS);
}

gboolean heading_level_limits(const char *level, const char *const *doors)
{
    g_auto(GStrv) words = words_split(level);
    const char *door = NULL;

    return words_any_in(words, LESS_ACCESS_WORDS) || has_limit_word(words, "paid active") ||
           find_door(words, doors, &door);
}
