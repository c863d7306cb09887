/*
 * The benchmark's baseline: the least that a GLib program can do to turn a read into a signal.
 * "bare rdm630 PORT..." listens, and "bare lf1s PORT..." polls three tag families back to back.
 */
#include <fcntl.h>
#include <gio/gio.h>
#include <glib-unix.h>
#include <termios.h>

enum {
    ID_BYTES = 5,
    RDM630_FRAME_BYTES = 14,
    LF1S_LENGTH_AT = 2,
    LF1S_DATA_AT = 4,
    LF1S_FRAMING_BYTES = 5,
};

/* EM4100, Hitag S and Hitag 1. */
static const guint8 lf1s_requests[][6] = {{0xAA, 0x00, 0x01, 0x57, 0x56, 0xBB},
                                          {0xAA, 0x00, 0x01, 0x58, 0x59, 0xBB},
                                          {0xAA, 0x00, 0x01, 0x70, 0x71, 0xBB}};

typedef struct {
    GDBusConnection *bus;
    int fd;
    guint8 frame[32];
    guint length;
    guint request;
    gboolean has_tag;
} Port;

static void announce(const Port *port, const char *id)
{
    g_dbus_connection_emit_signal(
        port->bus, NULL, "/org/rfidd/reader/bare", "org.rfidd.Reader1", "TagDetected",
        g_variant_new("(ossa{sv})", "/org/rfidd/reader/bare/tag", "em4100", id, NULL), NULL);
}

static void take_bytes(Port *port)
{
    gssize count = read(port->fd, port->frame + port->length, sizeof port->frame - port->length);

    if (count <= 0)
        g_error("the port has gone, or sends what its reader does not");
    port->length += count;
}

static gboolean on_rdm630(int fd, GIOCondition condition, gpointer data)
{
    Port *port = data;

    take_bytes(port);
    if (port->length == RDM630_FRAME_BYTES) {
        port->frame[1 + 2 * ID_BYTES] = '\0';
        announce(port, (const char *)port->frame + 1);
        port->length = 0;
    }
    return G_SOURCE_CONTINUE;
}

static void ask(Port *port)
{
    port->length = 0;
    if (write(port->fd, lf1s_requests[port->request], sizeof *lf1s_requests) < 0)
        g_error("the port has gone");
}

static gboolean on_lf1s(int fd, GIOCondition condition, gpointer data)
{
    Port *port = data;
    const guint8 *id = port->frame + LF1S_DATA_AT;

    take_bytes(port);
    if (port->length < (guint)port->frame[LF1S_LENGTH_AT] + LF1S_FRAMING_BYTES)
        return G_SOURCE_CONTINUE;
    if (port->request == 0) {
        gboolean had_tag = port->has_tag;
        char text[2 * ID_BYTES + 1];

        port->has_tag = port->frame[LF1S_LENGTH_AT] == 1 + ID_BYTES;
        if (port->has_tag && !had_tag) {
            g_snprintf(text, sizeof text, "%02X%02X%02X%02X%02X", id[0], id[1], id[2], id[3],
                       id[4]);
            announce(port, text);
        }
    }
    port->request = (port->request + 1) % G_N_ELEMENTS(lf1s_requests);
    ask(port);
    return G_SOURCE_CONTINUE;
}

static int open_raw(const char *path)
{
    int fd = open(path, O_RDWR | O_NOCTTY | O_CLOEXEC);
    struct termios mode;

    if (fd < 0 || tcgetattr(fd, &mode) < 0)
        g_error("cannot open %s: %s", path, g_strerror(errno));
    cfmakeraw(&mode);
    cfsetspeed(&mode, B9600);
    tcsetattr(fd, TCSAFLUSH, &mode);
    return fd;
}

int main(int argc, char **argv)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GDBusConnection) bus = g_bus_get_sync(G_BUS_TYPE_SESSION, NULL, &error);
    gboolean polls = g_strcmp0(argv[1], "lf1s") == 0;

    if (!bus)
        g_error("%s", error->message);
    for (int i = 2; i < argc; i++) {
        Port *port = g_new(Port, 1);

        *port = (Port){.bus = bus, .fd = open_raw(argv[i])};
        g_unix_fd_add(port->fd, G_IO_IN, polls ? on_lf1s : on_rdm630, port);
        if (polls)
            ask(port);
    }
    g_print("ready\n");
    g_main_loop_run(g_main_loop_new(NULL, FALSE));
    return 0;
}
