/* What a door tells on D-Bus. */
#include "service/door-object.h"

#include "common/notation.h"

/* A shorter number in a name is chance, as in "Room 12". */
#define MIN_TELLING_DIGITS 4

/* The letters and digits alone, so that separators and letter case hide nothing. */
static char *squeeze(const char *text)
{
    GString *kept = g_string_new(NULL);

    for (; *text; text++)
        if (g_ascii_isalnum(*text))
            g_string_append_c(kept, g_ascii_toupper(*text));
    return g_string_free(kept, FALSE);
}

static gboolean holds_number(const char *name, const char *number)
{
    g_autofree char *squeezed_name = squeeze(name);
    g_autofree char *squeezed = squeeze(number);
    const char *digits = squeezed + strspn(squeezed, "0");

    return strlen(digits) >= MIN_TELLING_DIGITS && strstr(squeezed_name, digits);
}

/* Lists often name a spare card by its number. Such a name is withheld. */
static const char *public_name(const Entry *entry)
{
    const char *name = entry_text(entry, ENTRY_NAME);
    const char *id = entry_text(entry, ENTRY_ID);
    g_auto(GStrv) notations = rfid_id_notation_keys();

    for (char **notation = notations; *name && *notation; notation++) {
        g_autofree char *number = rfid_id_format(id, *notation);

        if (number && holds_number(name, number))
            return "";
    }
    return name;
}

RfidBusDoor1 *door_object_new(const DoorConfig *door)
{
    RfidBusDoor1 *object = rfid_bus_door1_skeleton_new();

    rfid_bus_door1_set_name(object, door->name);
    rfid_bus_door1_set_mode(object, door_mode_names[door->mode]);
    if (door->mode != MODE_PULSE)
        rfid_bus_door1_set_session_usec(object, door->session_ms * G_TIME_SPAN_MILLISECOND);
    return object;
}

void door_object_set_holder(RfidBusDoor1 *object, const Entry *entry)
{
    rfid_bus_door1_set_holder(object, entry ? public_name(entry) : "");
}

void door_object_send_decided(RfidBusDoor1 *object, const Entry *entry, gint64 boottime_usec)
{
    g_dbus_interface_skeleton_flush(G_DBUS_INTERFACE_SKELETON(object));
    rfid_bus_door1_emit_decided(
        object, entry->text[ENTRY_DECISION], entry->text[ENTRY_REASON],
        g_variant_new_parsed("{'name': <%s>, 'reader': <%s>, 'boottime-usec': <%t>}",
                             public_name(entry), entry_text(entry, ENTRY_READER),
                             (guint64)boottime_usec));
}

void door_object_send_session_ended(RfidBusDoor1 *object, const Entry *entry, gint64 length_usec)
{
    g_dbus_interface_skeleton_flush(G_DBUS_INTERFACE_SKELETON(object));
    rfid_bus_door1_emit_session_ended(object, entry->text[ENTRY_REASON],
                                      g_variant_new_parsed("{'name': <%s>, 'length-usec': <%t>}",
                                                           public_name(entry),
                                                           (guint64)length_usec));
}
