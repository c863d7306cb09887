/* rfidd's command line. */
#include <locale.h>
#include <stdlib.h>

#include "common/error.h"
#include "daemon/registry/config.h"
#include "daemon/service.h"
#include "daemon/system/log.h"

#define EXIT_USAGE 2

typedef struct {
    RfidOptions options;
    gboolean verbose, check_config, version;
} Flags;

static void flags_clear(Flags *flags)
{
    g_free(flags->options.config_path);
    g_free(flags->options.state_directory);
    g_ptr_array_unref(flags->options.readers);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Flags, flags_clear)

static gboolean add_readers(GPtrArray *readers, char **texts, GError **error)
{
    for (char **text = texts; text && *text; text++) {
        RfidSpec *spec = rfid_config_parse_flag(*text, error);

        if (!spec) {
            g_prefix_error(error, "--reader %s: ", *text);
            return FALSE;
        }
        g_ptr_array_add(readers, spec);
    }
    return TRUE;
}

static gboolean parse_flags(Flags *flags, int argc, char **argv, GError **error)
{
    g_autoptr(GOptionContext) context =
        g_option_context_new("- serve serial RFID readers on D-Bus");
    g_autoptr(GError) cause = NULL;
    g_auto(GStrv) readers = NULL;
    RfidOptions *options = &flags->options;
    const GOptionEntry entries[] = {
        {"session", 0, 0, G_OPTION_ARG_NONE, &options->session,
         "Use the session bus and your own files", NULL},
        {"config", 0, 0, G_OPTION_ARG_FILENAME, &options->config_path,
         "Read this configuration file", "FILE"},
        {"state-dir", 0, 0, G_OPTION_ARG_FILENAME, &options->state_directory,
         "Keep added readers and their settings here", "DIR"},
        {"reader", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, (gpointer)&readers,
         "Use this port, as in auto:/dev/ttyUSB0", "DRIVER:DEVICE"},
        {"verbose", 0, 0, G_OPTION_ARG_NONE, &flags->verbose,
         "Log debug messages, which include tag IDs", NULL},
        {"check-config", 0, 0, G_OPTION_ARG_NONE, &flags->check_config,
         "Show how the configuration is understood, and exit", NULL},
        {"version", 0, 0, G_OPTION_ARG_NONE, &flags->version, "Show the version", NULL},
        G_OPTION_ENTRY_NULL,
    };

    g_option_context_add_main_entries(context, entries, NULL);
    if (!g_option_context_parse(context, &argc, &argv, &cause))
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS, "%s. See rfidd --help.", cause->message);
    if (argc > 1)
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "\"%s\" is not an option. Name a port with --reader; see rfidd --help.",
                         argv[1]);
    return add_readers(options->readers, readers, error);
}

static void choose_paths(RfidOptions *options)
{
    const char *from_systemd = g_getenv("STATE_DIRECTORY");

    options->config_must_exist = options->config_path != NULL;
    if (!options->config_path)
        options->config_path = g_build_filename(
            options->session ? g_get_user_config_dir() : SYSCONFDIR, "rfidd", "rfidd.conf", NULL);

    if (options->state_directory)
        return;
    if (from_systemd && *from_systemd)
        options->state_directory = g_strndup(from_systemd, strcspn(from_systemd, ":"));
    else
        options->state_directory = g_build_filename(
            options->session ? g_get_user_state_dir() : LOCALSTATEDIR "/lib", "rfidd", NULL);
}

static int check_config(const RfidOptions *options)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(RfidConfig) config =
        rfid_config_load(options->config_path, options->config_must_exist, &error);

    if (!config) {
        rfid_log_plain(LOG_ERR, "%s", error->message);
        return EXIT_FAILURE;
    }
    g_print("AutoProbe=%s\n", config->auto_probe ? "true" : "false");
    for (guint i = 0; i < config->readers->len; i++) {
        g_autofree char *text = rfid_spec_describe(config->readers->pdata[i]);

        g_print("%s\n", text);
    }
    for (guint i = 0; i < config->problems->len; i++)
        rfid_log_plain(LOG_ERR, "%s", (char *)config->problems->pdata[i]);
    return config->problems->len ? EXIT_FAILURE : EXIT_SUCCESS;
}

int main(int argc, char **argv)
{
    g_auto(Flags) flags = {.options.readers =
                               g_ptr_array_new_with_free_func((GDestroyNotify)rfid_spec_free)};
    g_autoptr(GError) error = NULL;

    /* Messages stay in one language, as they go to every client. */
    setlocale(LC_CTYPE, "");
    if (!parse_flags(&flags, argc, argv, &error)) {
        rfid_log_plain(LOG_ERR, "%s", error->message);
        return EXIT_USAGE;
    }
    if (flags.version) {
        g_print("rfidd %s\n", RFIDD_VERSION);
        return EXIT_SUCCESS;
    }
    rfid_log_init(flags.verbose);
    choose_paths(&flags.options);
    return flags.check_config ? check_config(&flags.options) : rfid_service_run(&flags.options);
}
