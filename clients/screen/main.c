/* rfid-screen: a web page that shows a door of the gate. */
#include "bridge/bridge.h"
#include "common/typed.h"
#include "screen/server.h"

#define OPTION_PORT BRIDGE_OPTION_COUNT

static gpointer load_config(const char *path, GError **error)
{
    g_autoptr(ScreenConfig) config = screen_config_load(path, option_given(OPTION_CONFIG), error);

    if (config && option_given(OPTION_PORT) &&
        !rfid_typed_number(option_value(OPTION_PORT), "--port", 0, G_MAXUINT16, &config->port,
                           error))
        return NULL;
    return g_steal_pointer(&config);
}

static gpointer start(gconstpointer config, GDBusConnection *bus, GError **error)
{
    Server *server = server_new(config, bus, error);

    if (server)
        bridge_set_status("Serving http://127.0.0.1:%u/", server_port(server));
    return server;
}

int main(int argc, char **argv)
{
    static const OptionSpec options[] = {
        {"port", 0, "N", "Listen on this port; 0 means any free port"}};
    static const Bridge screen = {
        .name = "rfid-screen",
        .introduction = "Serves a page on 127.0.0.1 that greets the badge holders at one door of\n"
                        "rfid-gate, and the door's events for a page of your own.",
        .config_path = SYSCONFDIR "/rfidd/screen.conf",
        .options = options,
        .option_count = G_N_ELEMENTS(options),
        .load_config = load_config,
        .free_config = (GDestroyNotify)screen_config_free,
        .start = start,
        .stop = (GDestroyNotify)server_free,
    };

    return bridge_run(&screen, argv);
}
