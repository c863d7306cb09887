/* What a column can be for, and the headings and words that say so. */
#pragma once

#include <glib.h>

typedef enum {
    ROLE_NUMBER,
    ROLE_FACILITY,
    ROLE_NOTATION,
    ROLE_NAME,
    ROLE_FIRST_NAME,
    ROLE_LAST_NAME,
    ROLE_FROM,
    ROLE_UNTIL,
    ROLE_DOORS,
    ROLE_SCHEDULE,
    ROLE_STATUS,
    ROLE_ACTIVE,
    ROLE_REVOKED,
    ROLE_NONE,
} Role;

/* As --columns takes them; ends with NULL. */
extern const char *const role_words[];

/* A heading of this rank or lower, such as "ID", may as well be of a member's number. */
#define RANK_VAGUE 2

/* Of two headings for one role, that of the higher rank has it. */
Role role_of_heading(const char *heading, guint *rank);

typedef enum {
    ANSWER_NONE,
    ANSWER_YES,
    ANSWER_NO,
    ANSWER_ACTIVE,
    ANSWER_REVOKED
} Answer;

/* What a cell of a status column says. */
Answer role_answer(const char *text);
