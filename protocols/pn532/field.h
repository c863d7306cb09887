/* The PN532's field: switching it, selecting the tag in it, and sending that tag commands. */
#pragma once

#include "protocols/pn532/link.h"

/* The start of the driver's instance. */
typedef struct {
    Pn532Link link;
    /*
     * Only a selected tag answers commands, and a tag that enters the field is not selected. So
     * every answer is known to be this tag's. The type is 0 if no tag is selected.
     */
    RfidTag selected;

    /* Private. */
    gboolean is_reset; /* Every tag in the field is as it was at power-up */
    guint polls_left;
    Pn532Step then, answered;
} Pn532Field;

/* Each of these needs a link that is ready. It goes on with then, or ends the request as lost. */

/* Tags forget their selection and their login if the field goes off. */
void pn532_field_switch(Pn532Field *field, gboolean on, Pn532Step then);
/* Selects a tag afresh, with at most this many polls. */
void pn532_field_select(Pn532Field *field, guint polls, Pn532Step then);
/* Sends the selected tag a command. If it does not carry the command out, it is not selected. */
void pn532_field_ask(Pn532Field *field, const guint8 *command, gsize len, Pn532Step then);

/* The tag's answer to pn532_field_ask(), or NULL unless it gave one of this size. */
const guint8 *pn532_field_answer(const Pn532Field *field, gsize size);
/* Nothing is known of the tags in the field. */
void pn532_field_forget(Pn532Field *field);
