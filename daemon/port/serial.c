/* Opening, setting up and closing a serial port, none of which may block. */
#include "daemon/port/serial.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/major.h>
#include <linux/serial.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <termios.h>
#include <unistd.h>

#include "daemon/port/holder.h"

/* Merely opening some devices does harm: a watchdog starts counting. */
gboolean rfid_serial_may_be_port(const char *device)
{
    struct stat info;

    if (stat(device, &info) < 0)
        return TRUE;

    g_autofree char *link =
        g_strdup_printf("/sys/dev/char/%u:%u/subsystem", major(info.st_rdev), minor(info.st_rdev));
    g_autofree char *subsystem = g_file_read_link(link, NULL);
    return S_ISCHR(info.st_mode) && (!subsystem || g_str_has_suffix(subsystem, "/tty"));
}

/* TIOCEXCL does not stop root. On a pseudo-terminal it outlives its setter, and so says nothing. */
static gboolean is_exclusive(int fd)
{
    struct stat info;
    int exclusive = 0;

    if (fstat(fd, &info) < 0 || major(info.st_rdev) == UNIX98_PTY_SLAVE_MAJOR)
        return FALSE;
    return ioctl(fd, TIOCGEXCL, &exclusive) == 0 && exclusive;
}

static speed_t speed_of(guint baud)
{
    static const struct {
        guint baud;
        speed_t speed;
    } speeds[] = {{1200, B1200},   {2400, B2400},   {4800, B4800},   {9600, B9600},
                  {19200, B19200}, {38400, B38400}, {57600, B57600}, {115200, B115200}};

    for (guint i = 0; i < G_N_ELEMENTS(speeds); i++)
        if (speeds[i].baud == baud)
            return speeds[i].speed;
    g_return_val_if_reached(B9600);
}

/* Pseudo-terminals and some adapters refuse both, and work all the same. */
static void tune(int fd)
{
    struct serial_struct serial = {0};
    int lines = TIOCM_DTR | TIOCM_RTS;

    ioctl(fd, TIOCMBIS, &lines);
    if (ioctl(fd, TIOCGSERIAL, &serial) == 0) {
        serial.flags |= ASYNC_LOW_LATENCY;
        ioctl(fd, TIOCSSERIAL, &serial);
    }
}

/* Returns 0 or an errno. Another program's port is left exactly as it is. */
static int take(int fd, guint baud)
{
    struct termios mode;

    if (tcgetattr(fd, &mode) < 0)
        return errno;
    if (flock(fd, LOCK_EX | LOCK_NB) < 0)
        return errno == EWOULDBLOCK ? EBUSY : errno;
    if (is_exclusive(fd))
        return EBUSY;
    ioctl(fd, TIOCEXCL);

    cfmakeraw(&mode);
    cfsetspeed(&mode, speed_of(baud));
    mode.c_iflag &= ~(IXOFF | IXANY | INPCK);
    mode.c_cflag &= ~(CSTOPB | CRTSCTS);
    mode.c_cflag |= CLOCAL | CREAD;
    if (tcsetattr(fd, TCSANOW, &mode) < 0) {
        int failure = errno;

        ioctl(fd, TIOCNXCL);
        return failure;
    }
    tune(fd);
    tcflush(fd, TCIOFLUSH);
    return 0;
}

static const char *explain(const char *device, int failure, char **message)
{
    g_autofree char *holder = NULL;

    switch (failure) {
    case ENOENT:
    case ENOTDIR:
        return NULL;
    case EBUSY:
        holder = rfid_describe_holder(device);
        *message = g_strdup_printf("%s is in use by %s; stop it or run \"rfidctl doctor\".", device,
                                   holder);
        return "busy";
    case EACCES:
    case EPERM:
        *message = g_strdup_printf("rfidd has no permission to open %s. Put its user in the "
                                   "device's group, usually dialout, or run \"rfidctl doctor\".",
                                   device);
        return "forbidden";
    case ENOTTY:
    case EINVAL:
        *message = g_strdup_printf("%s is not a serial port. \"rfidctl ports\" lists those that "
                                   "are.",
                                   device);
        return "not-serial";
    default:
        *message = g_strdup_printf("Cannot use %s: %s. Check that it is the reader's port, and "
                                   "plug the adapter in again.",
                                   device, g_strerror(failure));
        return "io-error";
    }
}

int rfid_serial_open(const char *device, guint baud, const char **code, char **message)
{
    int failure = ENOTTY;

    if (rfid_serial_may_be_port(device)) {
        int fd = open(device, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);

        failure = fd < 0 ? errno : take(fd, baud);
        if (!failure)
            return fd;
        if (fd >= 0)
            close(fd);
    }
    *code = explain(device, failure, message);
    return -1;
}

void rfid_serial_close(int fd)
{
    /*
     * close() would wait up to 30 s for bytes that CTS holds back. The flush does not reach those
     * in a USB bridge, which go out now: a command that was held may still run.
     */
    tcflush(fd, TCIOFLUSH);
    rfid_serial_set_flow_control(fd, FALSE);
    ioctl(fd, TIOCNXCL);
    close(fd);
}

void rfid_serial_set_flow_control(int fd, gboolean on)
{
    struct termios mode;

    if (tcgetattr(fd, &mode) < 0)
        return;
    mode.c_cflag &= ~CRTSCTS;
    if (on)
        mode.c_cflag |= CRTSCTS;
    tcsetattr(fd, TCSANOW, &mode);
}

/* Canonical mode with no editing characters. VMIN would still wake us for every byte. */
void rfid_serial_hold_until(int fd, guint8 last_byte)
{
    struct termios mode;

    if (tcgetattr(fd, &mode) < 0)
        return;
    mode.c_cc[VEOF] = mode.c_cc[VEOL2] = mode.c_cc[VERASE] = mode.c_cc[VKILL] = _POSIX_VDISABLE;
    mode.c_cc[VEOL] = last_byte;
    mode.c_lflag &= ~ICANON;
    if (last_byte)
        mode.c_lflag |= ICANON;
    tcsetattr(fd, TCSANOW, &mode);
}

gboolean rfid_serial_has_cts(int fd)
{
    int lines = 0;

    return ioctl(fd, TIOCMGET, &lines) == 0 && lines & TIOCM_CTS;
}
