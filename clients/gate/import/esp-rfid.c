/* The user list that esp-rfid saves as a backup. */
#include "import/source.h"

#include "common/error.h"

#include <json-glib/json-glib.h>
#include <string.h>

#define MAX_DEPTH 16
#define MAX_VALUES (16 * SHEET_MAX_ROWS)
#define WIEGAND26_LIMIT (1 << 24)

gboolean esp_rfid_is(const char *text)
{
    text += strspn(text, " \t\n");
    return *text == '{' || (*text == '[' && strchr("{]", text[1 + strspn(text + 1, " \t\n")]));
}

/*
 * JSON-GLib recurses without a limit, and takes far more memory than the text. It also takes
 * comments and single quotes, which could hide brackets from this count, so those are refused.
 */
static gboolean is_plain(const char *text)
{
    gboolean in_string = FALSE;
    guint values = 0;
    int depth = 0;

    for (const char *at = text; *at && depth >= 0 && depth <= MAX_DEPTH; at++) {
        if (*at == '"')
            in_string = !in_string;
        else if (in_string)
            at += *at == '\\' && at[1];
        else if (strchr("'/#", *at))
            return FALSE;
        else if (*at == ',')
            values++;
        else
            depth += (*at == '[' || *at == '{') - (*at == ']' || *at == '}');
    }
    return depth >= 0 && depth <= MAX_DEPTH && values <= MAX_VALUES;
}

/* Versions differ in whether they put numbers in quotes. */
static char *member_text(JsonObject *user, const char *name)
{
    JsonNode *node = json_object_get_member(user, name);

    if (!node || JSON_NODE_HOLDS_NULL(node))
        return g_strdup("");
    if (json_node_get_value_type(node) == G_TYPE_STRING)
        return g_strdup(json_node_get_string(node));
    return json_to_string(node, FALSE);
}

static void add_moment(Sheet *sheet, JsonObject *user, const char *name)
{
    g_autofree char *seconds = member_text(user, name);
    g_autofree char *text = g_strconcat(*seconds ? "@" : "", seconds, NULL);

    sheet_add_cell(sheet, text);
}

static gboolean add_user(Sheet *sheet, JsonNode *node, gboolean *is_wiegand26, GError **error)
{
    JsonObject *user = JSON_NODE_HOLDS_OBJECT(node) ? json_node_get_object(node) : NULL;
    g_autofree char *uid = user ? member_text(user, "uid") : NULL;
    g_autofree char *access = user ? member_text(user, "acctype") : NULL;
    guint64 level = 0;

    if (!user || !*uid || !g_ascii_string_to_unsigned(access, 10, 0, G_MAXUINT, &level, NULL))
        return rfid_fail(error, RFID_ERROR_FAILED,
                         "Entry %u lacks the \"uid\" or the \"acctype\" of an esp-rfid user",
                         sheet->next.number);

    g_autofree char *name = member_text(user, "username");

    *is_wiegand26 &=
        *uid != '0' && g_ascii_string_to_unsigned(uid, 10, 0, WIEGAND26_LIMIT - 1, NULL, NULL);
    sheet_add_cell(sheet, uid);
    sheet_add_cell(sheet, name);
    add_moment(sheet, user, "validsince");
    add_moment(sheet, user, "validuntil");
    sheet_add_cell(sheet, level ? "active" : "disabled");
    return sheet_end_row(sheet, error);
}

static JsonArray *find_list(JsonNode *root)
{
    JsonNode *list = root && JSON_NODE_HOLDS_OBJECT(root)
                         ? json_object_get_member(json_node_get_object(root), "list")
                         : NULL;

    return list && JSON_NODE_HOLDS_ARRAY(list) ? json_node_get_array(list) : NULL;
}

gboolean esp_rfid_read(Import *import, const char *text, Source *source, GError **error)
{
    static const Role roles[] = {ROLE_NUMBER, ROLE_NAME, ROLE_FROM, ROLE_UNTIL, ROLE_STATUS};
    g_autoptr(JsonParser) parser = json_parser_new_immutable();
    g_autoptr(GError) failure = NULL;
    gboolean is_wiegand26 = TRUE;

    if (is_plain(text) && !json_parser_load_from_data(parser, text, -1, &failure))
        return rfid_fail(error, RFID_ERROR_FAILED, "This JSON is damaged or cut short: %s",
                         failure->message);

    JsonArray *list = find_list(json_parser_get_root(parser));

    if (!list)
        return rfid_fail(
            error, RFID_ERROR_FAILED,
            "This is not esp-rfid's backup of its users, which is plain JSON with a \"list\"");
    for (guint i = 0; i < json_array_get_length(list); i++)
        if (!add_user(source->sheet, json_array_get_element(list, i), &is_wiegand26, error))
            return FALSE;
    for (guint column = 0; column < G_N_ELEMENTS(roles); column++)
        source->layout.columns[roles[column]] = (int)column;
    source->place.unit = "entry";
    /* A Wiegand reader gives 24 bits, so as a printed number none of these would match its tag. */
    source->notation = is_wiegand26 ? "dez8" : NULL;
    import_tell(import->readings,
                "%s: an esp-rfid backup; its first relay's access holds for all doors.",
                source->place.file);
    return TRUE;
}
