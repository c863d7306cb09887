/* What a column's heading says about it. */
#pragma once

#include "import/layout.h"

/* How clearly a heading says "card number". For names, too, the higher rank has the role. */
typedef enum {
    RANK_NONE,
    RANK_ID,     /* "ID" may as well be a member's or a row's */
    RANK_NUMBER, /* "Number", "Code" */
    RANK_UID,
    RANK_WORDY, /* "card" among words that we do not know */
    RANK_CARD,
    RANK_EXTRA_CARD, /* "Second card" */
} Rank;

typedef enum {
    TOPIC_UNKNOWN,
    TOPIC_PLAIN,  /* it plainly does not concern access, such as an address */
    TOPIC_PERSON, /* a member's or a row's number */
    TOPIC_LEVEL,  /* a group or a kind of membership, which may or may not limit access */
    TOPIC_LIMIT,  /* it may limit access */
} Topic;

typedef struct {
    Role role;
    Rank rank;
    Topic topic;
    const char *door;   /* the door that the column is named after, or NULL */
    const char *object; /* for ROLE_NUMBER: "card", "fob" and the like, or NULL */
} Heading;

/* `doors` are those of the configuration. */
Heading heading_read(const char *text, const char *const *doors);

/* Whether the heading, apart from a typing mistake, would limit access by yes and no or by dates.
 */
gboolean heading_is_near_switch(const char *text, const char *const *doors);
gboolean heading_is_near_date(const char *text);

/* Whether a level's name, such as "Daytime only", suggests less access. */
gboolean heading_level_limits(const char *level, const char *const *doors);
