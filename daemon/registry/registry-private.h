/* What the files of the registry know of each other. */
#pragma once

#include "daemon/registry/lines.h"
#include "daemon/registry/path-watch.h"
#include "daemon/registry/registry.h"

struct RfidRegistry {
    const RfidWorld *world;
    void (*refreshed)(gpointer data);
    gpointer data;
    RfidConfig *config;
    RfidPorts *ports;
    RfidPathWatch *watch;
    RfidRoster *roster;
    RfidLines *lines;
    guint timer;
    gint64 refresh_at;
    gboolean is_stopping;
    GQueue changes; /* adoption.c's; the first is under way */
};

void rfid_registry_refresh(RfidRegistry *registry);
/* Answers the change that waited for the readers to settle, and begins the next. */
void rfid_adoption_go_on(RfidRegistry *registry);
