/* What the configuration's sections and keys mean. */
#include "daemon/registry/config.h"

#include "common/baud.h"
#include "common/conf-value.h"
#include "common/error.h"
#include "daemon/registry/config-files.h"
#include "daemon/state/profile.h"
#include "protocols/auto.h"
#include "protocols/driver-lookup.h"

#define READER_PREFIX "reader "
/* What a byte of a legacy code page has become. */
#define NOT_UTF8 "\xEF\xBF\xBD"

static gboolean parse_number(const char *text, guint least, guint most, guint *value,
                             GError **error)
{
    guint64 number;

    if (!g_ascii_string_to_unsigned(text, 10, least, most, &number, NULL))
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "\"%s\" is not valid. Use a whole number from %u to %u.", text, least,
                         most);
    *value = number;
    return TRUE;
}

static gboolean parse_boolean(const char *text, gboolean *value, GError **error)
{
    g_autofree char *word = g_ascii_strdown(text, -1);

    *value = g_strv_contains((const char *[]){"true", "yes", "on", "1", NULL}, word);
    if (*value || g_strv_contains((const char *[]){"false", "no", "off", "0", NULL}, word))
        return TRUE;
    return rfid_fail(error, RFID_ERROR_INVALID_ARGS, "\"%s\" is not valid. Use true or false.",
                     text);
}

static gboolean parse_driver(RfidSpec *spec, const char *text, GError **error)
{
    g_autofree char *name = g_ascii_strdown(text, -1);

    spec->klass = rfid_driver_find(name, error);
    return spec->klass != NULL;
}

static gboolean parse_device(RfidSpec *spec, const char *text, GError **error)
{
    if (!g_path_is_absolute(text) || !g_utf8_validate(text, -1, NULL) || strstr(text, NOT_UTF8))
        return rfid_fail(
            error, RFID_ERROR_INVALID_ARGS,
            "\"%s\" is not valid. Use an absolute path in UTF-8, such as /dev/ttyUSB0.", text);
    spec->device = g_strdup(text);
    return TRUE;
}

static gboolean parse_types(RfidSpec *spec, const char *text, GError **error)
{
    g_autofree char *lower = g_ascii_strdown(text, -1);
    g_auto(GStrv) words = g_strsplit_set(lower, ";, \t", -1);
    g_autoptr(GPtrArray) names = g_ptr_array_new();

    for (char **word = words; *word; word++)
        if (**word)
            g_ptr_array_add(names, *word);
    g_ptr_array_add(names, NULL);
    return rfid_driver_parse_types(spec->klass, (const char *const *)names->pdata, &spec->types,
                                   error);
}

static gboolean parse_station(RfidSpec *spec, const char *text, GError **error)
{
    if (!parse_number(text, 0, G_MAXUINT8, &spec->station, error))
        return FALSE;
    if (spec->station && !spec->klass->has_stations)
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "The driver %s has no stations. Remove the key, or set Driver=lf1s.",
                         spec->klass->name);
    return TRUE;
}

static gboolean parse_confirm(RfidSpec *spec, const char *text, GError **error)
{
    return parse_number(text, 1, 10, &spec->confirm, error);
}

static gboolean parse_removal(RfidSpec *spec, const char *text, GError **error)
{
    return parse_number(text, 50, 60000, &spec->removal_ms, error);
}

static gboolean parse_baud(RfidSpec *spec, const char *text, GError **error)
{
    return rfid_baud_parse(text, &spec->baud, error) &&
           rfid_spec_check_baud(spec->klass, spec->baud, error);
}

/* key is one of the drivers' own, from rfid_driver_switches(). */
static gboolean parse_switch(RfidSpec *spec, const char *key, const char *text, GError **error)
{
    g_autoptr(GPtrArray) own = rfid_driver_switches(spec->klass);
    guint count = g_strv_length((char **)spec->switched_off.keys);
    gboolean is_on;

    if (!g_ptr_array_find(own, key, NULL))
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "The driver %s has no such setting. Remove the key.", spec->klass->name);
    if (!parse_boolean(text, &is_on, error))
        return FALSE;
    g_assert(count < RFID_MAX_SWITCHES);
    if (!is_on)
        spec->switched_off.keys[count] = key;
    return TRUE;
}

/* Driver comes first, as the others depend on it. */
static const struct {
    const char *key;
    gboolean (*parse)(RfidSpec *spec, const char *text, GError **error);
} reader_keys[] = {
    {"Driver", parse_driver},   {"Device", parse_device},   {"TagTypes", parse_types},
    {"Station", parse_station}, {"Confirm", parse_confirm}, {"RemovalMs", parse_removal},
    {"Baud", parse_baud},
};

/* Those of the table, in its order, and then the drivers' own. */
static GPtrArray *all_reader_keys(void)
{
    GPtrArray *keys = rfid_driver_switches(&rfid_driver_auto);

    for (guint i = 0; i < G_N_ELEMENTS(reader_keys); i++)
        g_ptr_array_insert(keys, i, (gpointer)reader_keys[i].key);
    return keys;
}

/* NULL if the key is not set. */
static char *get_value(const RfidConfigFiles *files, const char *section, const char *key)
{
    g_autofree char *text = g_key_file_get_value(files->values, section, key, NULL);

    return text ? rfid_conf_value(text, g_str_equal(key, "Device") || g_str_equal(key, "TagTypes"))
                : NULL;
}

static void report(RfidConfig *config, const RfidConfigFiles *files, const char *section,
                   const char *key, const char *message)
{
    g_autofree char *origin = rfid_config_files_origin(files, section, key);

    g_ptr_array_add(config->problems, g_strdup_printf("%s: [%s]%s%s: %s", origin, section,
                                                      key ? " " : "", key ? key : "", message));
}

static void check_reader_keys(RfidConfig *config, const RfidConfigFiles *files, const char *section)
{
    g_auto(GStrv) keys = g_key_file_get_keys(files->values, section, NULL, NULL);
    g_autoptr(GPtrArray) known = all_reader_keys();
    g_autoptr(GString) message = g_string_new("There is no such key. Use");

    for (guint i = 0; i < known->len; i++)
        g_string_append_printf(message, "%s %s", i ? "," : "", (const char *)known->pdata[i]);
    g_string_append_c(message, '.');

    for (char **key = keys; key && *key; key++) {
        if (!g_ptr_array_find_with_equal_func(known, *key, g_str_equal, NULL))
            report(config, files, section, *key, message->str);
    }
    if (!g_key_file_has_key(files->values, section, "Device", NULL))
        report(config, files, section, "Device",
               "The key is missing. Give the port's path, such as /dev/ttyUSB0.");
}

static void check_sharing(RfidConfig *config, const RfidConfigFiles *files, const char *section,
                          const RfidSpec *spec)
{
    for (guint i = 0; i < config->readers->len; i++) {
        const RfidSpec *other = config->readers->pdata[i];

        if (g_str_equal(other->device, spec->device) && !rfid_spec_can_share(other, spec)) {
            g_autofree char *message =
                g_strdup_printf("[reader %s] already uses that device. Only lf1s readers can share "
                                "a device, each with a Station of its own from 1 to 255.",
                                other->name);

            report(config, files, section, "Device", message);
            return;
        }
    }
}

static void load_reader(RfidConfig *config, const RfidConfigFiles *files, const char *section)
{
    const char *name = section + strlen(READER_PREFIX);
    g_autoptr(RfidSpec) spec = rfid_spec_new(name, NULL, &rfid_driver_auto);
    g_autoptr(GPtrArray) keys = all_reader_keys();
    g_autoptr(GError) bad_name = NULL;
    guint problems = config->problems->len;

    if (!rfid_name_check(name, &bad_name))
        report(config, files, section, NULL, bad_name->message);
    check_reader_keys(config, files, section);

    g_autofree char *file = rfid_config_files_origin(files, section, "Driver");
    spec->file = g_utf8_make_valid(file, -1);

    for (guint i = 0; i < keys->len && spec->klass; i++) {
        const char *key = keys->pdata[i];
        g_autofree char *text = get_value(files, section, key);
        g_autoptr(GError) error = NULL;

        if (text && !(i < G_N_ELEMENTS(reader_keys) ? reader_keys[i].parse(spec, text, &error)
                                                    : parse_switch(spec, key, text, &error)))
            report(config, files, section, key, error->message);
    }
    if (config->problems->len == problems)
        check_sharing(config, files, section, spec);
    if (config->problems->len == problems)
        g_ptr_array_add(config->readers, g_steal_pointer(&spec));
}

static void load_daemon(RfidConfig *config, const RfidConfigFiles *files, const char *section)
{
    g_auto(GStrv) keys = g_key_file_get_keys(files->values, section, NULL, NULL);

    for (char **key = keys; key && *key; key++) {
        g_autofree char *text = get_value(files, section, *key);
        g_autoptr(GError) error = NULL;

        if (!g_str_equal(*key, "AutoProbe"))
            report(config, files, section, *key, "There is no such key. Use AutoProbe.");
        else if (!parse_boolean(text, &config->auto_probe, &error))
            report(config, files, section, *key, error->message);
    }
}

RfidConfig *rfid_config_load(const char *path, gboolean must_exist, GError **error)
{
    g_auto(RfidConfigFiles) files = {0};
    g_autoptr(GPtrArray) keys = all_reader_keys();

    g_ptr_array_add(keys, (gpointer) "AutoProbe");
    g_ptr_array_add(keys, NULL);
    if (!rfid_config_files_load(&files, path, must_exist, (const char *const *)keys->pdata, error))
        return NULL;

    RfidConfig *config = g_new0(RfidConfig, 1);
    config->readers = g_ptr_array_new_with_free_func((GDestroyNotify)rfid_spec_free);
    config->problems = g_ptr_array_new_with_free_func(g_free);

    g_auto(GStrv) sections = g_key_file_get_groups(files.origins, NULL);
    for (char **section = sections; *section; section++) {
        if (g_str_equal(*section, "daemon"))
            load_daemon(config, &files, *section);
        else if (g_str_has_prefix(*section, READER_PREFIX))
            load_reader(config, &files, *section);
        else
            report(config, &files, *section, NULL,
                   "There is no such section. Use [daemon] or [reader NAME].");
    }
    return config;
}

void rfid_config_free(RfidConfig *config)
{
    g_ptr_array_unref(config->readers);
    g_ptr_array_unref(config->problems);
    g_free(config);
}

RfidSpec *rfid_config_parse_flag(const char *text, GError **error)
{
    g_auto(GStrv) parts = g_strsplit(text, ":", 2);
    g_autoptr(RfidSpec) spec = rfid_spec_new(NULL, NULL, NULL);

    if (g_strv_length(parts) != 2 || !parts[1][0]) {
        g_set_error(error, RFID_ERROR, RFID_ERROR_INVALID_ARGS,
                    "Use DRIVER:DEVICE, such as auto:/dev/ttyUSB0.");
        return NULL;
    }

    g_autofree char *device = g_canonicalize_filename(parts[1], NULL);
    if (!parse_driver(spec, parts[0], error) || !parse_device(spec, device, error))
        return NULL;
    return g_steal_pointer(&spec);
}

typedef struct {
    const RfidConfig *config;
    GPtrArray *profiles;
} Names;

static gboolean is_name_taken(gconstpointer data, const char *name)
{
    const Names *names = data;

    for (guint i = 0; i < names->config->readers->len; i++)
        if (g_str_equal(((RfidSpec *)names->config->readers->pdata[i])->name, name))
            return TRUE;
    return rfid_profile_find_name(names->profiles, name) != NULL;
}

void rfid_config_add_flags(RfidConfig *config, GPtrArray *flags, GPtrArray *profiles)
{
    Names names = {config, profiles};

    for (guint i = 0; i < flags->len; i++) {
        RfidSpec *spec = flags->pdata[i];

        if (!spec->name || is_name_taken(&names, spec->name)) {
            g_free(spec->name);
            spec->name = rfid_name_next_free(is_name_taken, &names);
        }
        g_ptr_array_add(config->readers, rfid_spec_copy(spec));
    }
}
