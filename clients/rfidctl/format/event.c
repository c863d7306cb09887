/* The lines that "rfidctl watch" prints, as text, as JSON, or as bare numbers. */
#include "format/event.h"

#include "format/present.h"
#include "options.h"

#define WORD_WIDTH ((int)strlen("connecting"))

static int name_width;

void event_make_room_for(const char *reader)
{
    name_width = MAX(name_width, (int)strlen(reader));
}

/* Takes the JSON and the text, and prints the one that was asked for. */
static void print_event(const char *event, JsonObject *json, GString *text)
{
    g_autoptr(JsonObject) members = json;
    g_autoptr(GString) line = text;
    g_autoptr(GDateTime) now = g_date_time_new_now_local();

    if (option_given(OPTION_JSON)) {
        g_autofree char *time = g_date_time_format_iso8601(now);

        json_object_set_string_member(members, "event", event);
        json_object_set_string_member(members, "time", time);
        say_json_object(g_steal_pointer(&members));
    } else if (!option_given(OPTION_FORMAT)) {
        g_autofree char *time = g_date_time_format(now, "%T ");

        say_styled(g_string_prepend(line, time));
    }
}

static GString *start_line(const char *reader, Style style, const char *word)
{
    GString *line = g_string_new(NULL);

    event_make_room_for(reader);
    g_string_append_printf(line, " %-*s  ", name_width, reader);
    output_append(line, style, word);
    g_string_append_printf(line, "%*s  ", WORD_WIDTH - (int)strlen(word), "");
    return line;
}

static GString *start_tag_line(const char *reader, Style style, const char *word, const char *type,
                               const char *id)
{
    GString *line = start_line(reader, style, word);

    tag_append(line, type, id);
    return line;
}

static JsonObject *start_json(const char *reader)
{
    JsonObject *json = json_object_new();

    json_object_set_string_member(json, "reader", reader);
    return json;
}

void event_tag_detected(const char *reader, const char *type, const char *id, gboolean initial)
{
    g_autoptr(GError) error = NULL;
    JsonObject *json = tag_json(reader, type, id);
    GString *line = start_tag_line(reader, STYLE_GOOD, "arrived", type, id);

    json_object_set_boolean_member(json, "initial", initial);
    if (initial)
        output_append(line, STYLE_DIM, "  (already there)");
    print_event("tag-detected", json, line);
    if (option_given(OPTION_FORMAT) && !tag_say_number(type, id, &error))
        note("%s", error->message);
}

void event_tag_removed(const char *reader, const char *type, const char *id, const char *reason)
{
    JsonObject *json = tag_json(reader, type, id);
    GString *line = start_tag_line(reader, STYLE_DIM, "removed", type, id);

    json_object_set_string_member(json, "reason", reason);
    if (!g_str_equal(reason, "left"))
        g_string_append_printf(line, "  (%s)", reason);
    print_event("tag-removed", json, line);
}

void event_tag_rejected(const char *reader, const char *reason)
{
    JsonObject *json = start_json(reader);
    GString *line = start_line(reader, STYLE_WARNING, "refused");

    json_object_set_string_member(json, "reason", reason);
    g_string_append(line, "a tag that is not on its allow list, or has another password");
    print_event("tag-rejected", json, line);
}

void event_reader_state(GVariant *properties)
{
    const char *name = dict_text(properties, "Name");
    const char *state = dict_text(properties, "State");
    const char *fault = dict_text(properties, "Fault");
    g_autofree char *where = g_strdup_printf("%s on %s", dict_text(properties, "Driver"),
                                             dict_text(properties, "Device"));
    JsonObject *json = start_json(name);
    GString *line = start_line(name, state_style(state), state);

    json_object_set_string_member(json, "state", state);
    json_object_set_string_member(json, "driver", dict_text(properties, "Driver"));
    json_object_set_string_member(json, "device", dict_text(properties, "Device"));
    json_object_set_string_member(json, "fault-code", dict_text(properties, "FaultCode"));
    json_object_set_string_member(json, "fault", fault);
    output_append(line, STYLE_PLAIN, *fault ? fault : where);
    print_event("reader-state", json, line);
    if (option_given(OPTION_FORMAT) && *fault)
        note("%s: %s", name, fault);
}

void event_reader_removed(const char *reader)
{
    GString *line = start_line(reader, STYLE_WARNING, "gone");

    print_event("reader-removed", start_json(reader),
                g_string_append(line, "unplugged or forgotten"));
}

void event_daemon(gboolean running)
{
    print_event(running ? "daemon-started" : "daemon-stopped", json_object_new(),
                g_string_new(running ? " rfidd is running" : " rfidd has stopped; waiting for it"));
}
