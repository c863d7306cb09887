/* What a column can be for, and the headings and words that say so. */
#include "import/roles.h"

#include <string.h>

#define MAX_HEADING 60

#define BADGE                                                                                      \
    "(rfid|prox|access|door|em4100|em|printed)?(card|badge|tag|fob|keyfob|key|token|chip|"         \
    "credential|rfid|transponder|karten?|ausweis)"
#define WHOSE "(card|badge|credential|access|member|membership|account|user|date)?"
#define WHEN "(date|day|time|datetime|on|at)?"

const char *const role_words[] = {"number", "facility", "notation", "name",  "first",
                                  "last",   "from",     "until",    "doors", "schedule",
                                  "status", "active",   "revoked",  "-",     NULL};

/* Matched against a heading's letters and digits, in lower case. */
static const struct {
    Role role;
    guint rank;
    const char *pattern;
} headings[] = {
    {ROLE_NUMBER, 4,
     BADGE "(number|num|no|nr|nummer|id|uid|code|serial|serialnumber|hex|dec|decimal)|uid|csn"},
    {ROLE_NUMBER, 3, BADGE "s?|em4100(id)?|printed(number)?"},
    {ROLE_NUMBER, RANK_VAGUE, "number|nummer|numero|code|serial(number)?|hex"},
    {ROLE_NUMBER, 1, "id|no|nr"},
    {ROLE_FACILITY, 1, "facility(code|id|no|number)?|fc|sitecode"},
    {ROLE_NOTATION, 1, "notation"},
    {ROLE_NAME, 2, "(full|cardholder|holder|member|person|employee|display|owner)?name"},
    {ROLE_NAME, 1,
     "cardholder|holder|member|person|owner|user|username|employee|nom|nombre|naam|inhaber|"
     "mitglied"},
    {ROLE_FIRST_NAME, 1, "(first|given|fore|vor)names?|first|prenom"},
    {ROLE_LAST_NAME, 1, "(last|family|sur|nach|familien)name|last"},
    {ROLE_FROM, 1,
     WHOSE "(valid|active)?(from|since|starts?|begins?|activation|effective|notbefore)" WHEN
           "|(gue?ltig)?(ab|von)"},
    {ROLE_UNTIL, 1,
     WHOSE "(valid|active|paid)?(to|until|till|thru|through|ends?|deactivation|notafter)" WHEN
           "|.*(expiry|expires?|expiration)" WHEN "|exp(date)?|(gue?ltig)?bis|ablauf(datum)?"},
    {ROLE_DOORS, 1, "(allowed)?doors?|tue?r(en)?"},
    {ROLE_SCHEDULE, 1, "(weekly|access)?(schedule|hours|times)|zeitplan"},
    {ROLE_STATUS, 2, WHOSE "status"},
    {ROLE_STATUS, 1, WHOSE "state"},
    {ROLE_ACTIVE, 1, "(is|card|badge)?(active|enabled|valid|allowed|aktiv)"},
    {ROLE_REVOKED, 1,
     "(is|card|badge)?(revoked|disabled|deactivated|inactive|blocked|lost|suspended|expired|"
     "gesperrt)"},
};

/* What stands in brackets is a remark, as in "Valid until (dd/mm/yyyy)". */
static char *squeeze(const char *heading)
{
    char *letters = g_str_to_ascii(heading, "C");
    char *end = letters;

    for (const char *at = letters; *at && *at != '(' && *at != '['; at++)
        if (g_ascii_isalnum(*at))
            *end++ = g_ascii_tolower(*at);
    *end = '\0';
    return letters;
}

Role role_of_heading(const char *heading, guint *rank)
{
    static GRegex *compiled[G_N_ELEMENTS(headings)];

    if (!*heading || g_ascii_isdigit(*heading) || strlen(heading) > MAX_HEADING)
        return ROLE_NONE;

    g_autofree char *letters = squeeze(heading);

    for (guint i = 0; i < G_N_ELEMENTS(headings); i++) {
        if (!compiled[i]) {
            g_autofree char *whole = g_strdup_printf("^(%s)$", headings[i].pattern);

            compiled[i] = g_regex_new(whole, G_REGEX_RAW, 0, NULL);
        }
        if (g_regex_match(compiled[i], letters, 0, NULL)) {
            *rank = headings[i].rank;
            return headings[i].role;
        }
    }
    return ROLE_NONE;
}

Answer role_answer(const char *text)
{
    static const char *const words[][18] = {
        [ANSWER_YES] = {"yes", "y", "true", "1", "on", "ja", "wahr", "oui", "vrai"},
        [ANSWER_NO] = {"no", "n", "false", "0", "off", "nein", "falsch", "non", "faux"},
        [ANSWER_ACTIVE] = {"active", "enabled", "valid", "ok", "allowed", "current", "aktiv"},
        [ANSWER_REVOKED] = {"revoked", "disabled", "inactive", "deactivated", "blocked", "lost",
                            "stolen", "suspended", "expired", "invalid", "cancelled", "canceled",
                            "terminated", "returned", "denied", "gesperrt", "inaktiv"},
    };

    for (Answer answer = ANSWER_YES; answer <= ANSWER_REVOKED; answer++)
        for (const char *const *word = words[answer]; *word; word++)
            if (g_ascii_strcasecmp(text, *word) == 0)
                return answer;
    return ANSWER_NONE;
}
