/* Finds a GPIO line by its name or its chip's label. */
#include "service/gpio-lookup.h"

#include "common/error.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define SEE_THE_LIST "\"gpioinfo\" lists the chips and their lines"

typedef struct {
    const LineAddress *line;
    guint matches;
    int chip; /* of the first match */
    guint offset;
    int failure; /* the errno of a chip that could not be searched */
} Search;

static const char *advice(int number)
{
    switch (number) {
    case EBUSY:
        return "another program or a driver holds the line; \"gpioinfo\" names it";
    case EACCES:
    case EPERM:
        return "the user rfid-gate must be in the chip's group, which \"ls -l /dev/gpiochip*\" "
               "shows";
    case ENXIO:
        return "an input needs a line that can raise interrupts";
    default:
        return SEE_THE_LIST;
    }
}

gboolean gpio_fail(int number, GError **error)
{
    return rfid_fail(error, RFID_ERROR_FAILED, "%s; %s", g_strerror(number), advice(number));
}

static void add_match(Search *search, int chip, guint offset)
{
    if (search->matches++ == 0) {
        search->chip = chip;
        search->offset = offset;
    }
}

static void search_chip(Search *search, const char *path)
{
    const LineAddress *line = search->line;
    int chip = open(path, O_RDWR | O_CLOEXEC);
    struct gpiochip_info chip_info = {.lines = 0};

    if (chip < 0 || ioctl(chip, GPIO_GET_CHIPINFO_IOCTL, &chip_info) != 0)
        search->failure = errno;
    else if (line->chip && g_ascii_strcasecmp(chip_info.label, line->chip) == 0)
        add_match(search, chip, line->offset);
    for (guint offset = 0; line->name && offset < chip_info.lines; offset++) {
        struct gpio_v2_line_info info = {.offset = offset};

        if (ioctl(chip, GPIO_V2_GET_LINEINFO_IOCTL, &info) != 0)
            search->failure = errno;
        else if (g_ascii_strcasecmp(info.name, line->name) == 0)
            add_match(search, chip, offset);
    }
    if (chip >= 0 && chip != search->chip)
        close(chip);
}

/* Links are skipped, as Raspberry Pi OS links a chip's former number to its present one. */
static void search_all_chips(Search *search)
{
    g_autoptr(GDir) devices = g_dir_open("/dev", 0, NULL);

    for (const char *name; devices && (name = g_dir_read_name(devices));) {
        g_autofree char *path = g_strconcat("/dev/", name, NULL);

        if (g_str_has_prefix(name, "gpiochip") && !g_file_test(path, G_FILE_TEST_IS_SYMLINK))
            search_chip(search, path);
    }
}

static gboolean check_search(const Search *search, GError **error)
{
    const char *wanted = search->line->name ? "a line of that name" : "that label";

    if (search->matches > 1)
        return rfid_fail(error, RFID_ERROR_FAILED,
                         "there are %u such lines; give the chip and the line's number, "
                         "which \"gpioinfo\" lists",
                         search->matches);
    if (!search->matches && search->failure)
        return gpio_fail(search->failure, error);
    return search->matches ||
           rfid_fail(error, RFID_ERROR_FAILED, "no GPIO chip has %s; %s", wanted,
                     search->line->name ? SEE_THE_LIST : "\"gpiodetect\" lists the labels");
}

int gpio_lookup(const LineAddress *line, guint *offset, GError **error)
{
    Search search = {.line = line, .chip = -1};

    if (line->chip && *line->chip == '/') {
        int chip = open(line->chip, O_RDWR | O_CLOEXEC);

        if (chip >= 0)
            add_match(&search, chip, line->offset);
        else
            search.failure = errno;
    } else {
        search_all_chips(&search);
    }
    *offset = search.offset;
    if (check_search(&search, error))
        return search.chip;
    if (search.chip >= 0)
        close(search.chip);
    return -1;
}
