/* The configuration and the databases of this installation, as the options name them. */
#pragma once

#include "config.h"
#include "store/changes.h"

const char *site_config_path(void);

/* Never NULL. */
Config *site_config(void);

/*
 * Enters the state directory, where root gives up its rights: open the user's own files first.
 * Entries go to the journal from here on, and for a `service` outside systemd to standard error.
 */
gboolean site_enter(const Config *config, gboolean service, GError **error);

/* Fails if there is no badge database yet. It creates nothing. */
gboolean site_has_badges(GError **error);

/* Enters the state directory, and opens a database for a command. */
Database *site_open(const Config *config, const Format *format, GError **error);

/* Moves into the audit the changes that are not there yet. */
gboolean site_audit_changes(Database *badges, GError **error);

/* Commits changes and audits them. Where only the audit fails, it warns. */
gboolean site_commit(Changes *changes, GError **error);

/* Prints what is wrong with the configuration. */
void site_note_problems(const Config *config);

/* The door, or an error that lists those that there are. */
const DoorConfig *site_door(const Config *config, const char *name, GError **error);
