/* The verbs that make things go wrong. */
#include "control-verbs.h"
#include "text.h"

typedef struct {
    const char *name;
    const char *driver; /* NULL for all */
    const char *amount; /* NULL when it takes none */
    int min, max, usual;
    gboolean lasting; /* a condition, with no occasions to count */
} FaultInfo;

static const FaultInfo fault_table[N_FAULTS] = {
    [FAULT_SILENCE] = {"silence", .lasting = TRUE},
    [FAULT_NO_CTS] = {"no-cts", .lasting = TRUE},
    [FAULT_ANTENNA] = {"antenna", .lasting = TRUE},
    [FAULT_NOISE] = {"noise", .amount = "the number of bytes", 1, WIRE_CAPACITY / 2, 8},
    [FAULT_LATE] = {"late", .amount = "the delay in ms", 0, G_MAXINT, 1000},
    [FAULT_DROP] = {.name = "drop"},
    [FAULT_IGNORE] = {.name = "ignore"},
    [FAULT_DAMAGE] = {"damage", .amount = "the offset", -255, 255, DAMAGE_MIDDLE},
    [FAULT_BAD_CHECKSUM] = {.name = "bad-checksum"},
    [FAULT_MISS] = {.name = "miss"},
    [FAULT_LOST_WRITE] = {.name = "lost-write"},
    [FAULT_TORN_WRITE] = {.name = "torn-write"},
    [FAULT_GARBLED_WRITE] = {.name = "garbled-write"},
    [FAULT_WEAK_PAGE] = {"weak-page", .amount = "the page", 0, MAX_PAGES - 1, 4},
    [FAULT_FLIP] = {"flip", .amount = "the number of the bit", 0, 255, 8},
    [FAULT_EEPROM_ERROR] = {"eeprom-error", .driver = "rwd-qt"},
    [FAULT_RS232_ERROR] = {"rs232-error", .driver = "rwd-qt"},
};

static int find_fault(const char *driver, const char *name, GError **error)
{
    g_autoptr(GString) names = g_string_new(NULL);

    for (int id = 0; id < N_FAULTS; id++) {
        if (fault_table[id].driver && !g_str_equal(fault_table[id].driver, driver))
            continue;
        if (g_str_equal(fault_table[id].name, name))
            return id;
        g_string_append_printf(names, "%s, ", fault_table[id].name);
    }
    fail(error, "%s has no fault \"%s\"; choose from %sor clear", driver, name, names->str);
    return -1;
}

static gboolean parse_occasions(const FaultInfo *info, const char *word, int *left, GError **error)
{
    if (!word)
        *left = info->lasting ? FAULT_FOREVER : 1;
    else if (g_str_equal(word, "on"))
        *left = FAULT_FOREVER;
    else if (g_str_equal(word, "off"))
        *left = 0;
    else if (info->lasting)
        return fail(error, "%s takes no count; use on or off", info->name);
    else
        return parse_number(word, "the count", 0, G_MAXINT, left, error);
    return TRUE;
}

gboolean verb_fault(Control *control, char **words, GString *value, GError **error)
{
    Faults *faults = &control->sim->environment.faults;

    if (g_str_equal(words[0], "clear")) {
        *faults = (Faults){0};
        return TRUE;
    }

    int id = find_fault(control->sim->reader->class->name, words[0], error);
    if (id < 0)
        return FALSE;

    const FaultInfo *info = &fault_table[id];
    const char *amount_word = words[1] ? words[2] : NULL;
    int amount = info->usual;
    int left = 0;

    if (!parse_occasions(info, words[1], &left, error))
        return FALSE;
    if (amount_word && !info->amount)
        return fail(error, "%s takes no amount; leave out \"%s\"", info->name, amount_word);
    if (amount_word &&
        !parse_number(amount_word, info->amount, info->min, info->max, &amount, error))
        return FALSE;
    faults->left[id] = left;
    faults->amount[id] = amount;
    return TRUE;
}

static gboolean require_room(const Control *control, gsize length, GError **error)
{
    gsize room = wire_room(&control->sim->to_host);

    return control_require_plugged(control, error) &&
           (length <= room ||
            fail(error, "the line has room for %zu more bytes; send the rest later", room));
}

gboolean verb_send(Control *control, char **words, GString *value, GError **error)
{
    g_autoptr(GByteArray) bytes = control_parse_bytes(words, error);

    if (!bytes || !require_room(control, bytes->len, error))
        return FALSE;
    simulation_send(control->sim, bytes->data, bytes->len);
    return TRUE;
}

gboolean verb_noise(Control *control, char **words, GString *value, GError **error)
{
    int count = 0;

    if (!parse_number(words[0], "the count", 1, WIRE_CAPACITY, &count, error) ||
        !require_room(control, count, error))
        return FALSE;
    simulation_send_noise(control->sim, count);
    return TRUE;
}
