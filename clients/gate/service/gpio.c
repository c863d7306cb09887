/* A door's GPIO line. libgpiod is not used, as its versions 1 and 2 exclude each other. */
#include "service/gpio.h"

#include "common/error.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <sys/ioctl.h>
#include <unistd.h>

static const char *way_out(int number)
{
    switch (number) {
    case EBUSY:
        return "another program or a driver holds the line; \"gpioinfo\" names it";
    case EACCES:
    case EPERM:
        return "the chip must belong to the group gpio, and the gate's user be in that";
    default:
        return "\"gpioinfo\" lists the chips and their lines";
    }
}

int gpio_take(const DoorConfig *door, GError **error)
{
    int chip = open(door->gpio_chip, O_RDWR | O_CLOEXEC);
    struct gpio_v2_line_request request = {
        .offsets = {door->gpio_line},
        .consumer = "rfid-gate",
        .config.flags =
            GPIO_V2_LINE_FLAG_OUTPUT | (door->active_low ? GPIO_V2_LINE_FLAG_ACTIVE_LOW : 0),
        .config.num_attrs = 1,
        .config.attrs = {{.attr = {.id = GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES, .values = 0},
                          .mask = 1}},
        .num_lines = 1,
    };
    int failure = chip < 0 || ioctl(chip, GPIO_V2_GET_LINE_IOCTL, &request) != 0 ? errno : 0;

    if (chip >= 0)
        close(chip);
    if (!failure)
        return request.fd;
    g_set_error(error, RFID_ERROR, RFID_ERROR_FAILED, "cannot take line %u of %s: %s; %s",
                door->gpio_line, door->gpio_chip, g_strerror(failure), way_out(failure));
    return -1;
}

gboolean gpio_set(int line, gboolean active, GError **error)
{
    struct gpio_v2_line_values values = {.bits = active != FALSE, .mask = 1};

    return ioctl(line, GPIO_V2_LINE_SET_VALUES_IOCTL, &values) == 0 ||
           rfid_fail(error, RFID_ERROR_FAILED, "cannot drive its GPIO line: %s", g_strerror(errno));
}
