/* Lets polkit ask for a password on the terminal, where the desktop has no agent of its own. */
#pragma once

/* Does nothing off a terminal, on the session bus, without pkttyagent, or a second time. */
void polkit_agent_start(void);

void polkit_agent_stop(void);
