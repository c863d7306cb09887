/* Opening, setting up and closing a serial port on a worker. */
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

#include "daemon/port/console.h"
#include "daemon/port/holder.h"

#define LONGEST_CTS_WINDOW_US 15000
#define CTS_POLL_US 1000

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

/*
 * TIOCEXCL does not stop root, so we ask for it. On a pseudo-terminal the flag stays set after its
 * program has closed the port, so it is ignored there.
 */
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
static int take(int fd, const char *device, guint baud, gboolean was_ours)
{
    struct termios mode;

    if (tcgetattr(fd, &mode) < 0)
        return errno;
    if (flock(fd, LOCK_EX | LOCK_NB) < 0)
        return errno == EWOULDBLOCK ? EBUSY : errno;
    /* The search takes milliseconds, so it is skipped when we had the port a moment ago. */
    if (is_exclusive(fd) || (!was_ours && rfid_is_held(device)))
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

static void set_fault(RfidSerial *serial, const char *code, char *message)
{
    serial->problems.fault_code = code;
    serial->problems.fault = message;
}

static void explain(RfidSerial *serial, int failure)
{
    const char *device = serial->device;
    gboolean is_denied = failure == EACCES || failure == EPERM;
    g_autofree char *holder = failure == EBUSY ? rfid_describe_holder(device) : NULL;

    if (failure == ENOENT || failure == ENOTDIR)
        return;
    if ((is_denied && rfid_console_owns(device)) || (holder && rfid_console_is_program(holder)))
        set_fault(serial, is_denied ? "forbidden" : "busy", rfid_console_advice(device));
    else if (holder)
        set_fault(serial, "busy",
                  g_strdup_printf("%s is in use by %s; stop it or run \"rfidctl doctor\".", device,
                                  holder));
    else if (is_denied)
        set_fault(serial, "forbidden",
                  g_strdup_printf("rfidd has no permission to open %s. Add its user to the "
                                  "device's group, usually " RFIDD_SERIAL_GROUP
                                  ", or run \"rfidctl doctor\".",
                                  device));
    else if (failure == ENOTTY || failure == EINVAL)
        set_fault(serial, "not-serial", g_strdup_printf(RFID_NOT_SERIAL_FORMAT, device));
    else
        set_fault(serial, "io-error",
                  g_strdup_printf("Cannot use %s: %s. Check that it is the reader's port, and "
                                  "plug the adapter in again.",
                                  device, g_strerror(failure)));
}

static void clear_problems(RfidSerial *serial)
{
    g_free(serial->problems.fault);
    g_free(serial->problems.no_flow_control);
    serial->problems = (RfidSerialProblems){0};
}

void rfid_serial_init(RfidSerial *serial, const char *device)
{
    *serial = (RfidSerial){.device = g_strdup(device), .fd = -1};
}

void rfid_serial_clear(RfidSerial *serial)
{
    clear_problems(serial);
    g_clear_pointer(&serial->device, g_free);
}

/* Returns 0 or an errno. */
static int try_to_open(RfidSerial *serial, guint baud, gboolean was_ours)
{
    if (!rfid_serial_may_be_port(serial->device))
        return ENOTTY;

    int fd = open(serial->device, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    int failure = fd < 0 ? errno : take(fd, serial->device, baud, was_ours);
    if (!failure)
        serial->fd = fd;
    else if (fd >= 0)
        close(fd);
    return failure;
}

void rfid_serial_open(RfidSerial *serial, guint baud)
{
    gboolean was_open = serial->fd >= 0;

    rfid_serial_close(serial);
    clear_problems(serial);
    serial->lacks_cts = FALSE;

    int failure = try_to_open(serial, baud, was_open);
    if (failure)
        explain(serial, failure);
}

void rfid_serial_close(RfidSerial *serial)
{
    struct termios mode;

    if (serial->fd < 0)
        return;
    /*
     * close() would wait up to 30 s for bytes that CTS holds back. The flush does not reach the
     * bytes in a USB bridge. They go out now, so a command that was held back may still run.
     */
    tcflush(serial->fd, TCIOFLUSH);
    if (tcgetattr(serial->fd, &mode) == 0 && (mode.c_cflag & CRTSCTS || mode.c_lflag & ICANON)) {
        mode.c_cflag &= ~CRTSCTS;
        mode.c_lflag &= ~ICANON;
        tcsetattr(serial->fd, TCSANOW, &mode);
    }
    ioctl(serial->fd, TIOCNXCL);
    close(serial->fd);
    serial->fd = -1;
}

/* Such as "The cp210x adapter", or "The adapter". */
static char *name_adapter(int fd)
{
    struct stat info = {0};

    fstat(fd, &info);

    g_autofree char *link = g_strdup_printf("/sys/dev/char/%u:%u/device/driver",
                                            major(info.st_rdev), minor(info.st_rdev));
    g_autofree char *target = g_file_read_link(link, NULL);
    g_autofree char *driver = target ? g_path_get_basename(target) : NULL;
    return driver ? g_strdup_printf("The %s adapter", driver) : g_strdup("The adapter");
}

/* For a CP2102N with early firmware, the kernel clears the flag and reports success. */
static void check_flow_control(RfidSerial *serial)
{
    struct termios mode;

    if (serial->problems.no_flow_control || tcgetattr(serial->fd, &mode) < 0 ||
        mode.c_cflag & CRTSCTS)
        return;

    g_autofree char *adapter = name_adapter(serial->fd);
    serial->problems.no_flow_control = g_strdup_printf(
        "%s on %s cannot do hardware flow control: its kernel driver turns CRTSCTS off. A CP2102N "
        "with firmware up to 1.0.4 has this fault.",
        adapter, serial->device);
}

void rfid_serial_set_mode(RfidSerial *serial, RfidSerialMode wanted)
{
    struct termios mode;

    if (tcgetattr(serial->fd, &mode) < 0)
        return;
    cfsetspeed(&mode, speed_of(wanted.baud));
    mode.c_cflag = (mode.c_cflag & ~CRTSCTS) | (wanted.flow_control ? CRTSCTS : 0);

    /* Canonical mode with no editing characters. VMIN would still wake us for every byte. */
    mode.c_cc[VEOF] = mode.c_cc[VEOL2] = mode.c_cc[VERASE] = mode.c_cc[VKILL] = _POSIX_VDISABLE;
    mode.c_cc[VEOL] = wanted.last_byte;
    mode.c_lflag = (mode.c_lflag & ~ICANON) | (wanted.last_byte ? ICANON : 0);
    tcsetattr(serial->fd, TCSANOW, &mode);
    if (wanted.flow_control)
        check_flow_control(serial);
}

void rfid_serial_wait_for_cts_off(RfidSerial *serial)
{
    gint64 deadline = g_get_monotonic_time() + LONGEST_CTS_WINDOW_US;

    do {
        int lines = 0;

        if (ioctl(serial->fd, TIOCMGET, &lines) < 0)
            serial->lacks_cts = errno == ENOTTY || errno == EINVAL;
        if (!(lines & TIOCM_CTS))
            return;
        g_usleep(CTS_POLL_US);
    } while (g_get_monotonic_time() < deadline);
}
