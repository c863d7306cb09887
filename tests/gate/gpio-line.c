/* Gives a granted request for a GPIO line its descriptor: umockdev's device /dev/gpioline. */
#include <dlfcn.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <stdarg.h>
#include <sys/ioctl.h>

int ioctl(int fd, unsigned long request, ...)
{
    int (*next)(int, unsigned long, ...) = dlsym(RTLD_NEXT, "ioctl");
    va_list arguments;

    va_start(arguments, request);
    struct gpio_v2_line_request *argument = va_arg(arguments, void *);
    va_end(arguments);

    int result = next(fd, request, argument);

    if (result == 0 && request == GPIO_V2_GET_LINE_IOCTL)
        argument->fd = open("/dev/gpioline", O_RDWR | O_CLOEXEC);
    return result;
}
