/* The pseudo-terminal that stands in for a serial port, and the link that names it. */
#include "pty.h"

#include "text.h"

/* These are the kernel's own definitions, which cannot be mixed with <termios.h>. */
#include <asm/termbits.h>
#include <errno.h>
#include <fcntl.h>
#include <gio/gunixconnection.h>
#include <stdio.h>
#include <sys/inotify.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>

#define PTS_DIRECTORY "/dev/pts"

struct Pty {
    char *link;
    char *device;
    int master;
    int notify;
    int device_watch;
    guint users;
    /*
     * A pseudo-terminal keeps TIOCEXCL and unread input past its last close, and only a descriptor
     * of the slave can clear them. Ours is parked in a socket, so that tools which name the
     * holders of a port do not name us.
     */
    GUnixConnection *parking[2];
    gboolean parked;
};

static gboolean fail_errno(GError **error, const char *what)
{
    return fail(error, "cannot %s: %s", what, g_strerror(errno));
}

static gboolean make_parking(Pty *pty, GError **error)
{
    int ends[2];

    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) < 0)
        return fail_errno(error, "make a socket pair");
    for (guint i = 0; i < 2; i++) {
        g_autoptr(GSocket) end = g_socket_new_from_fd(ends[i], error);

        if (!end)
            return FALSE;
        pty->parking[i] = g_object_new(G_TYPE_UNIX_CONNECTION, "socket", end, NULL);
    }
    return TRUE;
}

static void park_slave(Pty *pty, int slave)
{
    pty->parked = g_unix_connection_send_fd(pty->parking[0], slave, NULL, NULL);
    close(slave);
}

static int fetch_slave(Pty *pty)
{
    gboolean parked = pty->parked;

    pty->parked = FALSE;
    return parked ? g_unix_connection_receive_fd(pty->parking[1], NULL, NULL) : -1;
}

Pty *pty_new(const char *link, GError **error)
{
    g_autoptr(Pty) pty = g_new0(Pty, 1);

    pty->link = g_strdup(link);
    pty->master = -1;
    pty->notify = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
    /* Like events in a row are merged. With the directory's in between, every open is counted. */
    if (pty->notify < 0 || inotify_add_watch(pty->notify, PTS_DIRECTORY, IN_OPEN | IN_CLOSE) < 0) {
        fail_errno(error, "watch " PTS_DIRECTORY " (see the sysctl fs.inotify.max_user_instances)");
        return NULL;
    }
    return make_parking(pty, error) ? g_steal_pointer(&pty) : NULL;
}

void pty_free(Pty *pty)
{
    pty_unplug(pty);
    if (pty->notify >= 0)
        close(pty->notify);
    g_clear_object(&pty->parking[0]);
    g_clear_object(&pty->parking[1]);
    g_free(pty->link);
    g_free(pty);
}

static gboolean make_link(const Pty *pty, GError **error)
{
    g_autofree char *old_target = g_file_read_link(pty->link, NULL);

    /* One left by a simulator that was killed is replaced; anything else is someone's file. */
    if (old_target && g_str_has_prefix(old_target, PTS_DIRECTORY "/"))
        unlink(pty->link);
    if (symlink(pty->device, pty->link) < 0)
        return fail(error, "cannot make the link %s: %s; choose another path for --link", pty->link,
                    g_strerror(errno));
    return TRUE;
}

static gboolean open_terminal(Pty *pty, GError **error)
{
    struct termios termios;

    pty->master = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (pty->master < 0 || unlockpt(pty->master) < 0 || ioctl(pty->master, TCGETS, &termios) < 0)
        return fail_errno(error, "open a pseudo-terminal");
    pty->device = g_strdup(ptsname(pty->master));

    /* A fresh serial port is at 9600 baud, cooked and echoing. */
    termios.c_cflag = (termios.c_cflag & ~CBAUD) | B9600 | CLOCAL;
    if (ioctl(pty->master, TCSETS, &termios) < 0)
        return fail_errno(error, "set up the pseudo-terminal");

    int slave = open(pty->device, O_RDWR | O_NOCTTY | O_CLOEXEC);
    if (slave < 0)
        return fail_errno(error, "open the pseudo-terminal's slave");

    /* The last one stayed parked until now, so that nobody else was given its number. */
    int last_slave = fetch_slave(pty);
    if (last_slave >= 0)
        close(last_slave);
    park_slave(pty, slave);

    pty->device_watch = inotify_add_watch(pty->notify, pty->device, IN_OPEN | IN_CLOSE);
    return pty->device_watch >= 0 || fail_errno(error, "watch the pseudo-terminal");
}

gboolean pty_plug(Pty *pty, GError **error)
{
    if (open_terminal(pty, error) && (!pty->link || make_link(pty, error)))
        return TRUE;
    pty_unplug(pty);
    return FALSE;
}

void pty_unplug(Pty *pty)
{
    g_autofree char *target = pty->link ? g_file_read_link(pty->link, NULL) : NULL;

    if (target && g_strcmp0(target, pty->device) == 0)
        unlink(pty->link);
    if (pty->master >= 0) {
        inotify_rm_watch(pty->notify, pty->device_watch);
        close(pty->master);
    }
    g_free(pty->device);
    pty->device = NULL;
    pty->master = -1;
    pty->device_watch = -1;
    pty->users = 0;
}

const char *pty_device(const Pty *pty)
{
    return pty->device;
}

int pty_data_fd(const Pty *pty)
{
    return pty->master;
}

int pty_notify_fd(const Pty *pty)
{
    return pty->notify;
}

/* Returns whether the last user has closed the port, even if another has opened it since. */
static gboolean count_users(Pty *pty, Simulation *sim)
{
    _Alignas(struct inotify_event) char buffer[4096];
    gboolean closed = FALSE;
    gssize length = 0;

    while ((length = read(pty->notify, buffer, sizeof buffer)) > 0) {
        const struct inotify_event *event = NULL;

        for (gssize at = 0; at < length; at += (gssize)(sizeof *event + event->len)) {
            event = (const struct inotify_event *)(buffer + at);
            if (event->wd != pty->device_watch)
                continue;
            if (event->mask & IN_OPEN) {
                pty->users++;
                simulation_host_opened(sim);
            } else if (event->mask & IN_CLOSE && pty->users > 0 && --pty->users == 0) {
                closed = TRUE;
                simulation_host_closed(sim);
            }
        }
    }
    return closed;
}

static void forget_last_user(Pty *pty, const Simulation *sim)
{
    int slave = fetch_slave(pty);

    if (slave < 0)
        return;
    ioctl(slave, TIOCNXCL);
    if (!setting_on(&sim->environment.settings, SET_STALE_BYTES))
        ioctl(slave, TCFLSH, TCIFLUSH);
    park_slave(pty, slave);
}

/* TCGETS2 gives any speed as a number, but QEMU lacks it, so the usual speeds are looked up. */
static guint baud_of(const Pty *pty, const struct termios *termios)
{
    static const guint speeds[][2] = {{B1200, 1200},   {B2400, 2400},    {B4800, 4800},
                                      {B9600, 9600},   {B19200, 19200},  {B38400, 38400},
                                      {B57600, 57600}, {B115200, 115200}};
    struct termios2 extended;

    for (guint i = 0; i < G_N_ELEMENTS(speeds); i++)
        if (speeds[i][0] == (termios->c_cflag & CBAUD))
            return speeds[i][1];
    return ioctl(pty->master, TCGETS2, &extended) == 0 ? extended.c_ospeed : 0;
}

void pty_read(Pty *pty, Simulation *sim)
{
    guint8 bytes[WIRE_CAPACITY];
    struct termios termios;

    /* Bytes first: the open that they came through is then sure to be among the events. */
    gssize length = pty->master < 0 ? 0 : read(pty->master, bytes, wire_room(&sim->to_reader));
    gboolean closed = count_users(pty, sim);

    sim->host.open = pty->users > 0;
    if (pty->master >= 0 && ioctl(pty->master, TCGETS, &termios) == 0) {
        guint baud = baud_of(pty, &termios);

        sim->host.crtscts = (termios.c_cflag & CRTSCTS) != 0;
        if (baud > 0)
            sim->host.baud = baud;
    }
    if (length > 0)
        simulation_host_wrote(sim, bytes, length);
    if (!sim->host.open && simulation_holds_bytes(sim))
        wire_drop_waiting(&sim->to_reader);
    if (!sim->host.open && closed)
        forget_last_user(pty, sim);
}

/* Bytes that a bridge keeps for the next open are neither echoed nor translated meanwhile. */
static void stop_cooking(const Pty *pty)
{
    struct termios termios;

    if (ioctl(pty->master, TCGETS, &termios) < 0 || !(termios.c_lflag & ECHO))
        return;
    termios.c_lflag = 0;
    termios.c_iflag = 0;
    ioctl(pty->master, TCSETS, &termios);
}

void pty_write(Pty *pty, Simulation *sim)
{
    if (pty->master >= 0 && sim->output->len > 0) {
        if (pty->users == 0 && setting_on(&sim->environment.settings, SET_STALE_BYTES))
            stop_cooking(pty);
        /* A host that does not read loses bytes, as it would on a real port. */
        if (write(pty->master, sim->output->data, sim->output->len) < 0)
            g_debug("overrun: %s", g_strerror(errno));
    }
    g_byte_array_set_size(sim->output, 0);
}
