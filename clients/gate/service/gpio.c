/* GPIO lines. libgpiod is not used, as its versions 1 and 2 exclude each other. */
#include "service/gpio.h"

#include "common/error.h"
#include "service/gpio-lookup.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <sys/ioctl.h>
#include <unistd.h>

/* The kernel keeps this many edges of one line. */
#define MAX_EDGES 16

static void name_the_line(GError **error, const char *verb, const LineAddress *line)
{
    g_autofree char *text = line_address_describe(line);

    g_prefix_error(error, "cannot %s %s: ", verb, text);
}

gboolean gpio_check(const LineAddress *line, GError **error)
{
    guint offset = 0;
    int chip = gpio_lookup(line, &offset, error);
    struct gpiochip_info info = {.lines = 0};
    gboolean exists =
        chip >= 0 &&
        (ioctl(chip, GPIO_GET_CHIPINFO_IOCTL, &info) == 0 || gpio_fail(errno, error)) &&
        (offset < info.lines ||
         rfid_fail(error, RFID_ERROR_FAILED, "the chip has only lines 0 to %u", info.lines - 1));

    if (chip >= 0)
        close(chip);
    if (!exists)
        name_the_line(error, "find", line);
    return exists;
}

static int take(const LineAddress *line, const struct gpio_v2_line_config *config, GError **error)
{
    struct gpio_v2_line_request request = {
        .consumer = "rfid-gate", .config = *config, .num_lines = 1};
    int chip = gpio_lookup(line, &request.offsets[0], error);
    gboolean taken = chip >= 0 && (ioctl(chip, GPIO_V2_GET_LINE_IOCTL, &request) == 0 ||
                                   gpio_fail(errno, error));

    if (chip >= 0)
        close(chip);
    if (!taken)
        name_the_line(error, "take", line);
    return taken ? request.fd : -1;
}

int gpio_take_output(const LineAddress *line, gboolean active_low, GError **error)
{
    struct gpio_v2_line_config config = {
        .flags = GPIO_V2_LINE_FLAG_OUTPUT | (active_low ? GPIO_V2_LINE_FLAG_ACTIVE_LOW : 0),
        .num_attrs = 1,
        .attrs = {{.attr = {.id = GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES, .values = 0}, .mask = 1}},
    };

    return take(line, &config, error);
}

int gpio_take_input(const InputConfig *input, GError **error)
{
    static const guint64 bias_flags[] = {[BIAS_PULL_UP] = GPIO_V2_LINE_FLAG_BIAS_PULL_UP,
                                         [BIAS_PULL_DOWN] = GPIO_V2_LINE_FLAG_BIAS_PULL_DOWN,
                                         [BIAS_NONE] = GPIO_V2_LINE_FLAG_BIAS_DISABLED};
    struct gpio_v2_line_config config = {
        .flags = GPIO_V2_LINE_FLAG_INPUT | GPIO_V2_LINE_FLAG_EDGE_RISING |
                 GPIO_V2_LINE_FLAG_EDGE_FALLING | bias_flags[input->bias] |
                 (input->active_high ? 0 : GPIO_V2_LINE_FLAG_ACTIVE_LOW),
    };
    int descriptor = take(input->line, &config, error);

    if (descriptor >= 0)
        fcntl(descriptor, F_SETFL, O_NONBLOCK);
    return descriptor;
}

static gboolean fail_to(const char *verb, GError **error)
{
    return rfid_fail(error, RFID_ERROR_FAILED, "cannot %s its GPIO line: %s", verb,
                     g_strerror(errno));
}

gboolean gpio_set(int descriptor, gboolean active, GError **error)
{
    struct gpio_v2_line_values values = {.bits = active != FALSE, .mask = 1};

    return ioctl(descriptor, GPIO_V2_LINE_SET_VALUES_IOCTL, &values) == 0 ||
           fail_to("drive", error);
}

gboolean gpio_get(int descriptor, gboolean *active, GError **error)
{
    struct gpio_v2_line_values values = {.mask = 1};

    if (ioctl(descriptor, GPIO_V2_LINE_GET_VALUES_IOCTL, &values) != 0)
        return fail_to("read", error);
    *active = (values.bits & 1) != 0;
    return TRUE;
}

gboolean gpio_discard_edges(int descriptor, gboolean *any, GError **error)
{
    struct gpio_v2_line_event edges[MAX_EDGES];
    ssize_t size = read(descriptor, edges, sizeof edges);

    *any = size > 0;
    return size >= 0 || errno == EAGAIN || fail_to("read", error);
}
