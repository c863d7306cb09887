/* What is wrong with the running gate, for "systemctl status" and the journal. */
#pragma once

#include <glib.h>

/* What the status says after any troubles. */
void status_set_summary(const char *summary);

/* What it says after the summary; NULL for nothing. */
void status_set_remark(const char *remark);

/* Sets what is wrong with a subject, such as "The audit", or for NULL that nothing is. */
void status_set(const char *subject, const char *trouble);

/* Drops a subject that no longer exists. */
void status_forget(const char *subject);

/* Tells systemd that the gate is ready, and answers its watchdog from the main loop. */
void status_ready(void);
