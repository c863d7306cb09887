/*
 * Preloaded into the daemon, it makes one pseudo-terminal behave like a USB adapter in trouble.
 *
 * BAD_ADAPTER_PORT names the terminal, and BAD_ADAPTER_FOLDER a folder of files that control it:
 * - While "hang-CALL" exists, that call blocks, after it has created "in-CALL". CALL is open,
 * close, tcsetattr or ioctl.
 * - While "stall" exists, input is dropped. Closing the port removes the file.
 * - While "no-crtscts" exists, tcsetattr() clears that flag.
 * - While "no-epoll" exists, epoll refuses the port, as it does when the kernel's limit is reached.
 */
#undef _FORTIFY_SOURCE
#undef _FILE_OFFSET_BITS
#undef _TIME_BITS

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

#define REAL(name) ((__typeof__(&(name)))dlsym(RTLD_NEXT, #name))

typedef struct {
    char text[PATH_MAX];
} Path;

static Path control(const char *prefix, const char *name)
{
    Path path;

    snprintf(path.text, sizeof path.text, "%s/%s%s", getenv("BAD_ADAPTER_FOLDER"), prefix, name);
    return path;
}

static bool is_set(const char *prefix, const char *name)
{
    Path path = control(prefix, name);

    return access(path.text, F_OK) == 0;
}

static bool is_port(int fd)
{
    const char *path = getenv("BAD_ADAPTER_PORT");
    struct stat port, file;

    return path && fstat(fd, &file) == 0 && S_ISCHR(file.st_mode) && stat(path, &port) == 0 &&
           file.st_rdev == port.st_rdev;
}

static void leave_sign(const char *call)
{
    Path sign = control("in-", call);

    mknod(sign.text, S_IFREG | 0600, 0);
}

static void hang_if_asked(int fd, const char *call)
{
    if (!is_port(fd) || !is_set("hang-", call))
        return;
    leave_sign(call);
    while (is_set("hang-", call))
        usleep(10000);
}

int open64(const char *file, int oflag, ...)
{
    va_list args;

    va_start(args, oflag);
    int fd = REAL(open64)(file, oflag, oflag & (O_CREAT | O_TMPFILE) ? va_arg(args, mode_t) : 0);
    int failure = errno;
    va_end(args);
    hang_if_asked(fd, "open");
    errno = failure;
    return fd;
}

int close(int fd)
{
    hang_if_asked(fd, "close");
    if (is_port(fd)) {
        Path stall = control("", "stall");

        unlink(stall.text);
    }
    return REAL(close)(fd);
}

int tcsetattr(int fd, int optional_actions, const struct termios *termios_p)
{
    struct termios mode = *termios_p;

    hang_if_asked(fd, "tcsetattr");
    if (is_port(fd) && is_set("", "no-crtscts"))
        mode.c_cflag &= ~CRTSCTS;
    return REAL(tcsetattr)(fd, optional_actions, &mode);
}

int ioctl(int fd, unsigned long request, ...)
{
    va_list args;

    va_start(args, request);
    void *argument = va_arg(args, void *);
    va_end(args);
    if (request == TIOCMGET)
        hang_if_asked(fd, "ioctl");
    return REAL(ioctl)(fd, request, argument);
}

ssize_t read(int fd, void *buf, size_t nbytes)
{
    bool drops = is_port(fd) && is_set("", "stall");
    ssize_t count = REAL(read)(fd, buf, nbytes);

    if (!drops || count <= 0)
        return count;
    errno = EAGAIN;
    return -1;
}

int epoll_ctl(int epfd, int op, int fd, struct epoll_event *event)
{
    if (!is_port(fd) || !is_set("", "no-epoll"))
        return REAL(epoll_ctl)(epfd, op, fd, event);
    leave_sign("epoll_ctl");
    errno = ENOSPC;
    return -1;
}
