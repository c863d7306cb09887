/* The words by which headings are recognized. headings.c alone includes this. */
#pragma once

/* Parts of patterns, which are matched against a heading's words without spaces. */
#define BADGE                                                                                      \
    "(rfid|prox|access|door|em4100|em|printed)?(card|badge|tag|fob|keyfob|key|token|chip|"         \
    "credential|rfid|transponder|karten?|ausweis)"
#define WHOSE                                                                                      \
    "(card|badge|fob|tag|key|credential|door|access|member|membership|subscription|account|user|"  \
    "date){0,2}"
#define WHEN "(date|day|time|datetime|on|at)?"
#define TO "(to|until|till|thru|through)"
#define SWITCH(words) "(is|has)?" WHOSE "(is)?(" words ")(member|membership)?(flag|yn|yesno)?"

#define PERSON_PATTERN                                                                             \
    "(user|member|membership|contact|employee|emp|staff|student|person|personnel|account|"         \
    "customer|client|row|record|line|internal|external|database|db|mitglieds?|personal|kunden)"    \
    "(id|uid|no|nr|num|number|nummer|code|key|ref)|index|idx|row|pin|pincode|password"

/* A heading with one of these names cards, unless it has one of NOT_OUR_CARD_WORDS. */
#define CARD_WORDS                                                                                 \
    "card cards fob fobs keyfob tag tags token tokens rfid rfids badge badges chip transponder "   \
    "credential nfc prox key wristband"
#define CARD_FILLER_WORDS                                                                          \
    "number numbers num no nr id ids uid code serial hex dec decimal printed door access entry "   \
    "em 4100 125 khz rf primary main first current 1 st nd rd th s or the"
#define EXTRA_CARD_WORDS                                                                           \
    "second third fourth 2 3 4 5 6 7 8 9 spare extra additional other backup secondary alternate " \
    "alternative"
#define NOT_OUR_CARD_WORDS                                                                         \
    "credit debit bank gift library loyalty old previous former deposit fee issued ordered"

/* What may stand beside a door's name in the heading of its column. */
#define DOOR_FILLER_WORDS                                                                          \
    "door room entry entrance access allowed enabled can may has open opens to the y n yes no"

#define PLAIN_WORDS                                                                                \
    "email emails mail mailing mailings newsletter sms marketing phone telephone mobile tel fax "  \
    "address street city town county province country zip postcode postal marital gender birth "   \
    "birthday birthdate dob photo website emergency directory shirt accessibility accessories "    \
    "superauthorize"

#define LEVEL_WORDS "level group groups tier plan type role category profile package subscription"

/* In a level's name. */
#define LESS_ACCESS_WORDS                                                                          \
    "no none not without only limited day daytime weekday weekdays weekend weekends evening "      \
    "evenings night peak remote online virtual guest visitor supporter friend social alumni"

/* These make a column of dates one that may limit access. */
#define DATE_LIMIT_WORDS                                                                           \
    "from start starts begin to until till thru through end ends due expiry expires expiration "   \
    "renewal valid"

#define LIMIT_WORDS                                                                                \
    "eligible enter flagged revocation revoke sanctioned "                                         \
    "access active activated activation allowed approved archive archived arrears authorisation "  \
    "authorised authorization authorized ban banned barred blacklist blocked blocklist canceled "  \
    "cancellation cancelled clearance deactivated deceased deleted denied disable disabled door "  \
    "doors dues enable enabled excluded expelled expiration expire expired expires expiry freeze " \
    "frozen hold inactive inducted induction invalid lapsed leaving left locked lockout lost "     \
    "overdue owes owing paid paused payment permission permitted privilege removed renew renewal " \
    "renewed renews resigned restricted restriction revoked schedule standing status stolen "      \
    "suspend suspended suspension terminated termination unpaid until valid validity zone zones "  \
    "aktiv austritt bezahlt gesperrt gultig sperre zugang zutritt acces actif bloque statut "      \
    "suspendu activo bloqueado estado geblokkeerd"
