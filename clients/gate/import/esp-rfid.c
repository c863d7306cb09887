/* The user list that esp-rfid saves as a backup. */
#include "import/esp-rfid.h"

#include "common/error.h"
#include "common/excerpt.h"
#include "import/mentions.h"

#include <json-glib/json-glib.h>
#include <string.h>

/* JSON-GLib recurses without a limit, and takes a hundred times the memory of the text. */
#define MAX_DEPTH 16
#define MAX_PART_BYTES 65536

#define NOT_A_BACKUP                                                                               \
    "This is not esp-rfid's backup of its users, which is plain JSON with a \"list\""

/* The file is parsed in small parts: each user, and then all that is outside the list. */
typedef struct {
    Sheet *sheet;
    JsonParser *parser;
    GString *outside;
    Mentions with_pin;
} Backup;

gboolean esp_rfid_is(const char *text)
{
    text += strspn(text, " \t\n");
    return *text == '{' || (*text == '[' && strchr("{]", text[1 + strspn(text + 1, " \t\n")]));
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

static gboolean parse(Backup *backup, const char *text, gsize length, GError **error)
{
    g_autoptr(GError) failure = NULL;

    if (length > MAX_PART_BYTES)
        return rfid_fail(error, RFID_ERROR_FAILED, NOT_A_BACKUP);
    return json_parser_load_from_data(backup->parser, text, (gssize)length, &failure) ||
           rfid_fail(error, RFID_ERROR_FAILED, "This JSON is damaged or cut short, near entry %u",
                     backup->sheet->next.number);
}

static gboolean add_user(Backup *backup, const char *text, gsize length, GError **error)
{
    if (!parse(backup, text, length, error))
        return FALSE;

    JsonNode *node = json_parser_get_root(backup->parser);
    JsonObject *user = node && JSON_NODE_HOLDS_OBJECT(node) ? json_node_get_object(node) : NULL;
    g_autofree char *uid = user ? member_text(user, "uid") : NULL;
    g_autofree char *access = user ? member_text(user, "acctype") : NULL;
    Sheet *sheet = backup->sheet;
    guint64 level = 0;

    if (!user || !*uid || !g_ascii_string_to_unsigned(access, 10, 0, G_MAXUINT, &level, NULL))
        return rfid_fail(error, RFID_ERROR_FAILED,
                         "Entry %u lacks the \"uid\" or the \"acctype\" of an esp-rfid user",
                         sheet->next.number);

    g_autofree char *name = member_text(user, "username");
    g_autofree char *pin = member_text(user, "pincode");

    if (*pin && level && mentions_add(&backup->with_pin))
        mentions_name(&backup->with_pin, "%s (entry %u)", rfid_excerpt(*name ? name : uid).text,
                      sheet->next.number);
    sheet_add_cell(sheet, uid);
    sheet_add_cell(sheet, name);
    add_moment(sheet, user, "validsince");
    add_moment(sheet, user, "validuntil");
    sheet_add_cell(sheet, level ? "active" : "disabled");
    return sheet_end_row(sheet, error);
}

/* Returns the closing quote, or else the last character. */
static const char *skip_string(const char *at)
{
    for (at++; *at && *at != '"'; at++)
        at += *at == '\\' && at[1];
    return *at ? at : at - 1;
}

/* Cuts the text at the commas of the list. Comments and single quotes could hide its brackets. */
static gboolean read_users(Backup *backup, const char *text, GError **error)
{
    const char *key = "";       /* the last string in the outer object */
    const char *user = NULL;    /* where the current one starts; NULL outside the list */
    const char *outside = text; /* where the text outside the list goes on */
    int depth = 0;

    for (const char *at = text; *at; at++) {
        if (*at == '"') {
            key = depth == 1 ? at : key;
            at = skip_string(at);
            continue;
        }
        if (user && depth == 2 && strchr(",]", *at)) {
            gboolean is_empty = *at == ']' && user + strspn(user, " \t\n") == at;

            if (!is_empty && !add_user(backup, user, at - user, error))
                return FALSE;
            user = *at == ',' ? at + 1 : NULL;
            outside = at;
        }
        depth += (*at == '[' || *at == '{') - (*at == ']' || *at == '}');
        if (strchr("'/#", *at) || depth < 0 || depth > MAX_DEPTH)
            return rfid_fail(error, RFID_ERROR_FAILED, NOT_A_BACKUP);
        if (*at == '[' && depth == 2 && !backup->outside->len && g_str_has_prefix(key, "\"list\""))
            g_string_append_len(backup->outside, text, (user = at + 1) - text);
    }
    if (!backup->outside->len && depth == 0)
        return rfid_fail(error, RFID_ERROR_FAILED, NOT_A_BACKUP);
    g_string_append(backup->outside, user ? "" : outside);
    return parse(backup, backup->outside->str, backup->outside->len, error);
}

/* A second "list" would be dropped without a word. */
static gboolean check_outside(const Backup *backup, GError **error)
{
    JsonNode *root = json_parser_get_root(backup->parser);
    JsonNode *list = root && JSON_NODE_HOLDS_OBJECT(root)
                         ? json_object_get_member(json_node_get_object(root), "list")
                         : NULL;
    const char *first = strstr(backup->outside->str, "\"list\"");

    return (list && JSON_NODE_HOLDS_ARRAY(list) && first && !strstr(first + 1, "\"list\"")) ||
           rfid_fail(error, RFID_ERROR_FAILED, NOT_A_BACKUP);
}

gboolean esp_rfid_read(Import *import, const char *text, Sheet *sheet, Source *source,
                       GError **error)
{
    static const Role roles[] = {ROLE_NUMBER, ROLE_NAME, ROLE_FROM, ROLE_UNTIL, ROLE_STATUS};
    g_autoptr(JsonParser) parser = json_parser_new_immutable();
    g_autoptr(GString) outside = g_string_new(NULL);
    Backup backup = {sheet, parser, outside, {0}};
    gboolean is_read = read_users(&backup, text, error) && check_outside(&backup, error);

    mentions_tell(&backup.with_pin, import->warnings,
                  "The gate has no PINs, so these users now get in with their card alone", "");
    memcpy(source->layout.roles, roles, sizeof roles);
    source->place.unit = "entry";
    source->is_from_wiegand = TRUE;
    import_tell(import->readings,
                "%s: an esp-rfid backup; the access to its first relay applies to all doors.",
                source->place.file);
    return is_read;
}
