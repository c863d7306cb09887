/* screen.conf: the door, the port, the origins that may listen, and how the page looks. */
#include "screen/config.h"

#include "bridge/config-file.h"
#include "common/error.h"
#include "common/text-file.h"

#include <gio/gio.h>

#define DEFAULT_PORT 8125
#define MAX_LOGO_MEBIBYTES 4

/* Returns the origin as a browser sends it, or NULL if the text is anything more or less. */
static char *normalize_origin(const char *text)
{
    g_autoptr(GUri) uri = g_uri_parse(text, G_URI_FLAGS_SCHEME_NORMALIZE, NULL);

    if (!uri || !g_strv_contains((const char *[]){"http", "https", NULL}, g_uri_get_scheme(uri)) ||
        !g_uri_get_host(uri) || !g_str_equal(g_uri_get_path(uri), "/") || g_uri_get_userinfo(uri) ||
        g_uri_get_query(uri) || g_uri_get_fragment(uri))
        return NULL;

    g_autofree char *host = g_ascii_strdown(g_uri_get_host(uri), -1);
    const char *scheme = g_uri_get_scheme(uri);
    int port = g_uri_get_port(uri);

    if (!text_has_only(host, "-_.:"))
        return NULL;
    if (port == (g_str_equal(scheme, "http") ? 80 : 443))
        port = -1;
    return g_uri_join(G_URI_FLAGS_NONE, scheme, NULL, host, port, "", NULL, NULL);
}

static gboolean parse_origins(const char *key, const char *value, gpointer field, GError **error)
{
    GStrv *origins = field;

    g_strfreev(*origins);
    *origins = config_split(value);
    for (char **each = *origins; *each; each++) {
        char *origin = normalize_origin(*each);

        if (!origin)
            return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                             "\"%s\" is not an origin; write each as https://example.org or "
                             "http://localhost:3000, with no path and no wildcard",
                             *each);
        g_free(*each);
        *each = origin;
    }
    return TRUE;
}

static gboolean parse_language(const char *key, const char *value, gpointer field, GError **error)
{
    if (*value && !g_regex_match_simple("^[a-zA-Z]{2,3}(-[a-zA-Z0-9]{1,8})*$", value, 0, 0))
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "\"%s\" is not a language tag, such as de or en-GB", value);
    return config_text(key, value, field, error);
}

static gboolean parse_logo(const char *key, const char *value, gpointer field, GError **error)
{
    static const char *const types[][2] = {{".svg", "image/svg+xml"},
                                           {".png", "image/png"},
                                           {".jpg", "image/jpeg"},
                                           {".jpeg", "image/jpeg"},
                                           {".webp", "image/webp"}};
    g_autofree char *lower = g_ascii_strdown(value, -1);
    g_autofree char *path = NULL;
    Logo *logo = field;

    if (!config_path(key, value, &path, error))
        return FALSE;
    for (guint i = 0; path && i < G_N_ELEMENTS(types); i++) {
        if (g_str_has_suffix(lower, types[i][0])) {
            g_bytes_unref(logo->contents);
            *logo = (Logo){types[i][1], rfid_file_load_up_to(path, MAX_LOGO_MEBIBYTES, error)};
            return logo->contents != NULL;
        }
    }
    return !path || rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                              "The file's name must end in .svg, .png, .jpg or .webp");
}

static gboolean parse_colour(const char *key, const char *value, gpointer field, GError **error)
{
    if (!g_regex_match_simple("^#([0-9a-fA-F]{3}){1,2}$", value, 0, 0))
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS, "\"%s\" is not a colour, such as #1a2b3c",
                         value);
    json_object_set_string_member(*(JsonObject **)field, key, value);
    return TRUE;
}

static gboolean add_text(const char *key, const char *value, gpointer field, GError **error)
{
    json_object_set_string_member(*(JsonObject **)field, key, value);
    return TRUE;
}

static gboolean replace_text(const char *key, const char *value, gpointer field, GError **error)
{
    if (!json_object_has_member(*(JsonObject **)field, key))
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "The page has no such text; " EXAMPLES "/texts.conf lists them");
    return add_text(key, value, field, error);
}

#define FIELD(name) G_STRUCT_OFFSET(ScreenConfig, name)

static const ConfigKey keys[] = {
    {"screen", "Door", config_name, FIELD(door)},
    {"screen", "Port", config_port, FIELD(port)},
    {"screen", "Origins", parse_origins, FIELD(origins)},
    {"screen", "Language", parse_language, FIELD(language)},
    {"screen", "Logo", parse_logo, FIELD(logo)},
    {"colours", "Background", parse_colour, FIELD(colours)},
    {"colours", "Text", parse_colour, FIELD(colours)},
    {"colours", "Accent", parse_colour, FIELD(colours)},
    {"colours", "Granted", parse_colour, FIELD(colours)},
    {"colours", "Denied", parse_colour, FIELD(colours)},
    {"colours", "Warning", parse_colour, FIELD(colours)},
    {"texts", NULL, replace_text, FIELD(texts)},
    {0},
};

static gboolean load_default_texts(ScreenConfig *config, GError **error)
{
    static const ConfigKey any_text[] = {{"texts", NULL, add_text, FIELD(texts)}, {0}};
    g_autoptr(GBytes) file = g_resources_lookup_data(PAGE_RESOURCES "texts.conf", 0, NULL);
    g_auto(GStrv) lines = g_strsplit(g_bytes_get_data(file, NULL), "\n", -1);

    return config_parse_lines(lines, "texts.conf", any_text, config, error);
}

ScreenConfig *screen_config_load(const char *path, gboolean must_exist, GError **error)
{
    g_autoptr(ScreenConfig) config = g_new0(ScreenConfig, 1);

    config->port = DEFAULT_PORT;
    config->origins = g_new0(char *, 1);
    config->logo =
        (Logo){"image/svg+xml", g_resources_lookup_data(PAGE_RESOURCES "logo.svg", 0, NULL)};
    config->colours = json_object_new();
    config->texts = json_object_new();
    if (!load_default_texts(config, error) ||
        !config_parse_file(path, must_exist, keys, config, error))
        return NULL;
    return g_steal_pointer(&config);
}

void screen_config_free(ScreenConfig *config)
{
    g_free(config->door);
    g_strfreev(config->origins);
    g_free(config->language);
    g_bytes_unref(config->logo.contents);
    json_object_unref(config->colours);
    json_object_unref(config->texts);
    g_free(config);
}
