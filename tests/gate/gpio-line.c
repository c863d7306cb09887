/* Preloaded beside umockdev, for what that cannot imitate. tests/support/gpio.py is its other half.
 */
#include <dlfcn.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <sys/timex.h>
#include <time.h>
#include <unistd.h>

/* A granted request comes back with a number, and gets a descriptor of /dev/gpiolineNUMBER. */
int ioctl(int fd, unsigned long request, ...)
{
    int (*next)(int, unsigned long, ...) = dlsym(RTLD_NEXT, "ioctl");
    va_list arguments;
    char path[32];

    va_start(arguments, request);
    struct gpio_v2_line_request *argument = va_arg(arguments, void *);
    va_end(arguments);

    int result = next(fd, request, argument);

    if (result == 0 && request == GPIO_V2_GET_LINE_IOCTL) {
        snprintf(path, sizeof path, "/dev/gpioline%d", argument->fd);
        argument->fd = open(path, O_RDWR | O_CLOEXEC);
    }
    return result;
}

/* The clock is synchronized while /dev/synchronized exists. */
int adjtimex(struct timex *ntx)
{
    ntx->maxerror = access("/dev/synchronized", F_OK) == 0 ? 1000 : 16000000;
    return TIME_OK;
}

/* GLib's time of day, moved by as many seconds as the file /dev/clock-offset has bytes. */
long long g_get_real_time(void);
long long g_get_real_time(void)
{
    struct timespec now = {0};
    int file = open("/dev/clock-offset", O_RDONLY | O_CLOEXEC);

    clock_gettime(CLOCK_REALTIME, &now);
    if (file >= 0) {
        now.tv_sec += lseek(file, 0, SEEK_END);
        close(file);
    }
    return now.tv_sec * 1000000LL + now.tv_nsec / 1000;
}
