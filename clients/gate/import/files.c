/* Reads a file of any kind that the gate takes. */
#include "import/files.h"

#include "common/error.h"
#include "common/excerpt.h"
#include "import/columns.h"
#include "import/decode.h"
#include "import/esp-rfid.h"
#include "import/flipper.h"
#include "import/header.h"
#include "import/mentions.h"
#include "import/rows.h"
#include "import/survey.h"
#include "import/workbook/workbook.h"

static Source *source_new(const char *name, const Sheet *sheet)
{
    Source *source = g_new0(Source, 1);

    source->place = (Place){name, "row", 0};
    source->sheet = sheet;
    layout_init(&source->layout);
    return source;
}

static gboolean read_list(Import *import, const char *name, const Sheet *sheet, GError **error)
{
    g_autofree Source *source = source_new(name, sheet);

    if (!sheet->rows->len)
        return rfid_fail(error, RFID_ERROR_FAILED, "The file is empty");
    if (columns_find(import, source))
        rows_read(import, source);
    return TRUE;
}

static gboolean read_backup(Import *import, const char *name, const char *text, GError **error)
{
    g_autoptr(Sheet) sheet = sheet_new();
    g_autofree Source *source = source_new(name, sheet);

    source->is_from_a_program = TRUE;
    if (flipper_is(text) ? !flipper_read(text, sheet, source, error)
                         : !esp_rfid_read(import, text, sheet, source, error))
        return FALSE;
    rows_read(import, source);
    return TRUE;
}

/* With a name to judge the guess by. */
static void tell_of_fallback(Import *import, guint first)
{
    const char *name = "";

    for (guint i = first; i < import->badges->len && g_str_is_ascii(name); i++)
        name = ((Imported *)import->badges->pdata[i])->badge->name;
    if (!g_str_is_ascii(name))
        import_tell(import->warnings,
                    "The file is not UTF-8, and was read as " FALLBACK_ENCODING
                    "; if \"%s\" looks wrong, import it again with --encoding.",
                    name);
}

static gboolean read_text(Import *import, const char *name, GBytes *contents, GError **error)
{
    guint first = import->badges->len;
    gboolean fell_back = FALSE;
    g_autofree char *text = decode_text(contents, import->options.encoding, &fell_back, error);

    if (!text)
        return FALSE;

    gboolean is_backup = esp_rfid_is(text) || flipper_is(text);
    g_autoptr(Sheet) sheet = is_backup ? NULL : header_read_sheet(text, error);
    gboolean is_read = is_backup ? read_backup(import, name, text, error)
                                 : sheet && read_list(import, name, sheet, error);

    if (fell_back)
        tell_of_fallback(import, first);
    return is_read;
}

static gboolean has_cards(const Import *import, const Sheet *sheet)
{
    g_autofree Layout *layout = g_new(Layout, 1);
    g_autofree Survey *survey = survey_new(sheet, import->options.doors, layout);

    return survey_has_cards(survey);
}

static char *list_names(const GPtrArray *tabs)
{
    GString *names = g_string_new(NULL);

    for (guint i = 0; i < tabs->len; i++)
        g_string_append_printf(names, "%s\"%s\"", i ? ", " : "",
                               rfid_excerpt(((const Tab *)tabs->pdata[i])->name).text);
    return g_string_free(names, FALSE);
}

static gboolean choose_named(const GPtrArray *tabs, const char *const *names, GPtrArray *chosen,
                             GError **error)
{
    for (; *names; names++) {
        guint i = 0;

        while (i < tabs->len && g_ascii_strcasecmp(((Tab *)tabs->pdata[i])->name, *names) != 0)
            i++;
        if (i == tabs->len) {
            g_autofree char *all = list_names(tabs);

            return rfid_fail(error, RFID_ERROR_FAILED,
                             "The sheet \"%s\" is missing or empty; choose from %s",
                             rfid_excerpt(*names).text, all);
        }
        g_ptr_array_add(chosen, tabs->pdata[i]);
    }
    return TRUE;
}

/* Another sheet may list lost cards or former members, so only the user can choose among several.
 */
static gboolean choose_by_contents(const Import *import, const GPtrArray *tabs, GPtrArray *chosen,
                                   GError **error)
{
    gboolean has_limits = FALSE;

    for (guint i = 0; i < tabs->len; i++) {
        Tab *tab = tabs->pdata[i];

        if (tabs->len == 1 || has_cards(import, tab->sheet))
            g_ptr_array_add(chosen, tab);
        else
            has_limits |= heading_read(tab->name, (const char *[]){NULL}).topic == TOPIC_LIMIT;
    }
    if (chosen->len == 1 && !has_limits && !((Tab *)chosen->pdata[0])->is_hidden)
        return TRUE;

    g_autofree char *names = list_names(tabs);

    return rfid_fail(error, RFID_ERROR_FAILED,
                     "It is not clear which sheet is the list: %s. Name the sheet with --sheet, "
                     "but first check that no other sheet revokes members of that sheet",
                     names);
}

static gboolean read_workbook(Import *import, const char *name, GBytes *contents, GError **error)
{
    g_autoptr(GPtrArray) tabs = workbook_read(contents, IMPORT_MAX_MEBIBYTES, error);
    g_autoptr(GPtrArray) chosen = g_ptr_array_new();
    const char *const *named = import->options.sheets;
    Mentions unread = {0};

    if (tabs && !tabs->len)
        return rfid_fail(error, RFID_ERROR_FAILED, "The file is empty");
    if (!tabs || !(named ? choose_named(tabs, named, chosen, error)
                         : choose_by_contents(import, tabs, chosen, error)))
        return FALSE;
    for (guint i = 0; i < tabs->len; i++) {
        const Tab *tab = tabs->pdata[i];
        g_autofree char *title =
            g_strdup_printf("%s, sheet \"%s\"", name, rfid_excerpt(tab->name).text);

        if (g_ptr_array_find(chosen, tab, NULL))
            read_list(import, g_string_chunk_insert(import->texts, title), tab->sheet, NULL);
        else if (!named && mentions_add(&unread))
            mentions_name(&unread, "\"%s\"", rfid_excerpt(tab->name).text);
    }
    mentions_tell(&unread, import->warnings, "Sheets that were not read, as they have no cards",
                  "");
    return TRUE;
}

void files_read(Import *import, const char *name, GBytes *contents)
{
    GError *error = NULL;

    if (!(workbook_is(contents) ? read_workbook : read_text)(import, name, contents, &error))
        import_complain(import, &(Place){name, "row", 0}, error);
}
