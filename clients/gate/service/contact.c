/* A door's contact, and the alarms for a door that is forced or held open. */
#include "service/contact.h"

#include "service/input-line.h"

#define DOOR_OPEN INPUT_INACTIVE
#define DOOR_CLOSED INPUT_ACTIVE

struct Contact {
    const DoorConfig *door;
    Databases *databases;
    InputLine *line;
    InputLevel level;
    OpenPermission permission;
    gint64 locked_usec; /* monotonic, like the next */
    gint64 alarm_usec;
    gboolean has_opened; /* since the last contact_permit() */
    guint held_timer;
    const char *alarm; /* or NULL */
    ContactChanged changed;
    gpointer data;
};

static void audit_alarm(Contact *contact, const char *event, const char *seconds,
                        const char *detail)
{
    Entry entry = {.time_usec = g_get_real_time(),
                   .text = {[ENTRY_EVENT] = event,
                            [ENTRY_DOOR] = contact->door->name,
                            [ENTRY_REASON] = contact->alarm,
                            [ENTRY_DETAIL] = detail,
                            [ENTRY_SECONDS] = seconds}};

    databases_write(contact->databases, &entry);
}

static void raise_alarm(Contact *contact, const char *alarm, const char *detail)
{
    g_autofree char *trouble = g_strconcat("says that ", detail, ", or is broken", NULL);

    contact->alarm = alarm;
    contact->alarm_usec = g_get_monotonic_time();
    audit_alarm(contact, EVENT_ALARM, NULL, detail);
    input_line_report(contact->line, trouble);
}

static void end_alarm(Contact *contact, const char *detail)
{
    g_autofree char *seconds = entry_seconds(g_get_monotonic_time() - contact->alarm_usec);

    if (contact->alarm)
        audit_alarm(contact, "alarm-end", seconds, detail);
    contact->alarm = NULL;
}

static gboolean on_held(gpointer data)
{
    Contact *contact = data;

    contact->held_timer = 0;
    raise_alarm(contact, "held", "the door is held open");
    contact->changed(FALSE, contact->data);
    return G_SOURCE_REMOVE;
}

static void update_held_timer(Contact *contact)
{
    if (contact->level != DOOR_OPEN || contact->permission == MAY_STAY_OPEN || contact->alarm)
        g_clear_handle_id(&contact->held_timer, g_source_remove);
    else if (!contact->held_timer && contact->door->held_ms)
        contact->held_timer = g_timeout_add(contact->door->held_ms, on_held, contact);
}

static void on_change(InputLevel old, InputLevel new, gint64 began_usec, gpointer data)
{
    Contact *contact = data;
    gboolean passed = new == DOOR_CLOSED && contact->has_opened;

    contact->level = new;
    contact->has_opened = old == DOOR_CLOSED && new == DOOR_OPEN;
    end_alarm(contact, new == DOOR_CLOSED ? "the door has closed" : "the contact cannot be read");
    /* A door that began to open just before it locked was not forced. */
    if (contact->has_opened && contact->permission == MAY_NOT_OPEN &&
        began_usec > contact->locked_usec && contact->door->forced_alarm)
        raise_alarm(contact, "forced", "the door was opened while it was locked");
    update_held_timer(contact);
    contact->changed(passed, contact->data);
}

void contact_permit(Contact *contact, OpenPermission permission)
{
    if (permission == MAY_NOT_OPEN && contact->permission != MAY_NOT_OPEN)
        contact->locked_usec = g_get_monotonic_time();
    contact->permission = permission;
    contact->has_opened = FALSE;
    update_held_timer(contact);
}

Contact *contact_new(const DoorConfig *door, Databases *databases, ContactChanged changed,
                     gpointer data)
{
    Contact *contact = g_new(Contact, 1);

    *contact = (Contact){.door = door, .databases = databases, .changed = changed, .data = data};
    contact->line = input_line_new(door, &door->contact, "contact", on_change, contact);
    return contact;
}

void contact_free(Contact *contact)
{
    end_alarm(contact, "the gate has stopped watching the contact");
    g_clear_handle_id(&contact->held_timer, g_source_remove);
    input_line_free(contact->line);
    g_free(contact);
}

void contact_review(Contact *contact)
{
    input_line_review(contact->line);
}

const char *contact_state(const Contact *contact)
{
    static const char *const words[] = {
        [INPUT_UNKNOWN] = "none", [DOOR_OPEN] = "open", [DOOR_CLOSED] = "closed"};

    return words[contact->level];
}

const char *contact_alarm(const Contact *contact)
{
    return contact->alarm ? contact->alarm : "";
}
