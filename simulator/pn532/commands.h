/* The PN532's commands, without their frames. */
#pragma once

#include "reader.h"

typedef struct {
    gboolean is_asleep;
    gboolean is_in_normal_mode;
    gboolean field_is_on;
    gboolean has_target;
    guint8 retries;
    guint8 registers[256]; /* of the radio, from address 6300 */
    guint polls;
} Pn532State;

typedef enum {
    PN532_ANSWERED,
    PN532_SYNTAX_ERROR,
    PN532_STILL_POLLING, /* run the command again after the reply's delay */
} Pn532Outcome;

void pn532_reset(Pn532State *state);
/* The body begins with the command's code. */
void pn532_name_command(const guint8 *body, guint length, Command *command);
gboolean pn532_knows(const char *word);
/* Appends what follows the code in the reply, and sets the reply's delay. */
Pn532Outcome pn532_run(Pn532State *state, Environment *environment, const guint8 *body,
                       guint length, Reply *reply);
