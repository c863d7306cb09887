/* The command language: its table of verbs, and those that concern the simulator as a whole. */
#include "control-verbs.h"
#include "text.h"

typedef struct {
    const char *name;
    const char *arguments;
    guint min_words, max_words;
    VerbFunc *run;
    const char *summary;
} Verb;

#define MANY G_MAXUINT

static gboolean verb_set(Control *control, char **words, GString *value, GError **error)
{
    g_autofree char *text = g_strjoinv(" ", words + 1);

    return settings_set(&control->sim->environment.settings, words[0], text, error);
}

static gboolean verb_get(Control *control, char **words, GString *value, GError **error)
{
    return settings_show(&control->sim->environment.settings, words[0], value, error);
}

static gboolean verb_stats(Control *control, char **words, GString *value, GError **error)
{
    simulation_describe(control->sim, value);
    return TRUE;
}

static gboolean verb_trace(Control *control, char **words, GString *value, GError **error)
{
    if (!g_str_equal(words[0], "on") && !g_str_equal(words[0], "off"))
        return fail(error, "trace cannot be \"%s\"; use on or off", words[0]);
    control->sim->tracing = g_str_equal(words[0], "on");
    return TRUE;
}

static gboolean verb_unplug(Control *control, char **words, GString *value, GError **error)
{
    if (!control_require_plugged(control, error))
        return FALSE;
    pty_write(control->pty, control->sim);
    pty_unplug(control->pty);
    control->sim->host.open = FALSE;
    simulation_power(control->sim, FALSE);
    return TRUE;
}

static gboolean verb_plug(Control *control, char **words, GString *value, GError **error)
{
    if (pty_device(control->pty))
        return fail(error, "the reader is plugged in already; \"unplug\" it first");
    if (!pty_plug(control->pty, error))
        return FALSE;
    simulation_power(control->sim, TRUE);
    g_string_append(value, pty_device(control->pty));
    return TRUE;
}

static gboolean verb_restart(Control *control, char **words, GString *value, GError **error)
{
    if (!control_require_plugged(control, error))
        return FALSE;
    simulation_power(control->sim, TRUE);
    return TRUE;
}

static gboolean verb_quit(Control *control, char **words, GString *value, GError **error)
{
    control->quit = TRUE;
    return TRUE;
}

static VerbFunc verb_help;
static const Verb *checked_verb(char **words, GError **error);

static gboolean parse_filter(const ReaderClass *class, const char *word, Trigger *trigger,
                             GError **error)
{
    trigger->except = g_str_has_prefix(word, "except=");
    if (!trigger->except && !g_str_has_prefix(word, "only="))
        return TRUE;
    trigger->words = g_strsplit(strchr(word, '=') + 1, ",", -1);

    /* One known name is enough, so that the same list serves for every reader. */
    for (char **name = trigger->words; *name; name++) {
        if (class->knows(*name))
            return TRUE;
    }
    return fail(error, "\"%s\" is not a command of %s; \"trace on\" shows their names and kinds",
                word, class->name);
}

static gboolean arm(Simulation *sim, TriggerMoment moment, char **words, GString *value,
                    GError **error)
{
    const ReaderClass *class = sim->reader->class;
    g_autoptr(Trigger) trigger = g_new0(Trigger, 1);

    if (!class->knows)
        return fail(error, "%s takes no commands, so there is nothing to wait for", class->name);
    if (!parse_number(words[0], "N", 1, G_MAXINT, &trigger->left, error) ||
        !parse_filter(class, words[1], trigger, error))
        return FALSE;

    char **action = words + (trigger->words ? 2 : 1);
    if (!action[0])
        return fail(error, "the command to run is missing; add one, such as \"remove\"");
    if (!checked_verb(action, error))
        return FALSE;
    trigger->moment = moment;
    trigger->action = g_strdupv(action);
    trigger->id = ++sim->last_trigger;
    g_string_append_printf(value, "%u", trigger->id);
    g_queue_push_tail(&sim->triggers, g_steal_pointer(&trigger));
    return TRUE;
}

static gboolean verb_before(Control *control, char **words, GString *value, GError **error)
{
    return arm(control->sim, TRIGGER_BEFORE, words, value, error);
}

static gboolean verb_after(Control *control, char **words, GString *value, GError **error)
{
    return arm(control->sim, TRIGGER_AFTER, words, value, error);
}

static gboolean verb_cancel(Control *control, char **words, GString *value, GError **error)
{
    g_string_append_printf(value, "%u", control->sim->triggers.length);
    triggers_clear(&control->sim->triggers);
    return TRUE;
}

static const Verb verbs[] = {
    {"place", "TYPE ID [pages=N] [station=N] [add]", 2, 5, verb_place,
     "puts a tag on the reader, in place of any other unless \"add\" is given"},
    {"remove", "[TYPE ID | station=N]", 0, 2, verb_remove,
     "removes all tags, or only those that you name"},
    {"peek", "TYPE ID [PAGE [COUNT]] [pages=N]", 2, 5, verb_peek, "prints a tag's memory"},
    {"poke", "TYPE ID PAGE HEX [pages=N]", 4, MANY, verb_poke,
     "changes a tag's memory, ignoring its locks"},
    {"eeprom", "[ADDRESS [COUNT]]", 0, 2, verb_eeprom, "prints the reader's EEPROM"},
    {"preset", "ADDRESS HEX", 2, MANY, verb_preset,
     "changes the EEPROM without counting it as a write"},
    {"set", "NAME VALUE", 2, MANY, verb_set, "changes a setting"},
    {"get", "[NAME]", 0, 1, verb_get, "prints a setting, or all of them"},
    {"stats", "", 0, 0, verb_stats, "prints counters and state as JSON"},
    {"trace", "on|off", 1, 1, verb_trace, "reports each open, close, command and reply"},
    {"send", "HEX", 1, MANY, verb_send, "sends these bytes to the host"},
    {"noise", "COUNT", 1, 1, verb_noise, "sends random bytes to the host"},
    {"fault", "NAME [COUNT|on|off [AMOUNT]] | clear", 1, 3, verb_fault, "injects a fault"},
    {"before", "N [only=NAMES|except=NAMES] COMMAND", 2, MANY, verb_before,
     "runs COMMAND just before the Nth next command from the host is executed"},
    {"after", "N [only=NAMES|except=NAMES] COMMAND", 2, MANY, verb_after,
     "runs COMMAND between the Nth next command from the host and its reply"},
    {"cancel", "", 0, 0, verb_cancel, "drops waiting triggers, and prints how many there were"},
    {"unplug", "", 0, 0, verb_unplug, "removes the port and cuts the reader's power"},
    {"plug", "", 0, 0, verb_plug, "restores the port and the power, and prints the new device"},
    {"restart", "", 0, 0, verb_restart, "cuts the reader's power for a moment; the port stays"},
    {"help", "[COMMAND]", 0, 1, verb_help, "lists the commands, or explains one"},
    {"quit", "", 0, 0, verb_quit, "ends the simulator"},
};

static const Verb *find_verb(const char *name, GError **error)
{
    for (gsize i = 0; i < G_N_ELEMENTS(verbs); i++) {
        if (g_str_equal(verbs[i].name, name))
            return &verbs[i];
    }
    fail(error, "there is no command \"%s\"; \"help\" lists them", name);
    return NULL;
}

static char *usage_of(const Verb *verb)
{
    return g_strconcat(verb->name, *verb->arguments ? " " : "", verb->arguments, NULL);
}

static gboolean verb_help(Control *control, char **words, GString *value, GError **error)
{
    if (!words[0]) {
        for (gsize i = 0; i < G_N_ELEMENTS(verbs); i++)
            g_string_append_printf(value, "%s ", verbs[i].name);
        g_string_append(value, "(\"help COMMAND\" says more; try \"place em4100 01026F6C3A\")");
        return TRUE;
    }

    const Verb *verb = find_verb(words[0], error);
    if (!verb)
        return FALSE;

    g_autofree char *usage = usage_of(verb);
    g_string_append_printf(value, "%s: %s", usage, verb->summary);
    return TRUE;
}

static const Verb *checked_verb(char **words, GError **error)
{
    const Verb *verb = find_verb(words[0], error);
    guint count = g_strv_length(words + 1);

    if (!verb || (count >= verb->min_words && count <= verb->max_words))
        return verb;

    g_autofree char *usage = usage_of(verb);
    fail(error, "too %s arguments; the form is: %s", count < verb->min_words ? "few" : "many",
         usage);
    return NULL;
}

char *control_run(Control *control, char **words)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GString) value = g_string_new(NULL);
    const Verb *verb = checked_verb(words, &error);

    if (!verb || !verb->run(control, words + 1, value, &error))
        return g_strconcat("error: ", error->message, NULL);
    return g_strconcat("ok", value->len > 0 ? " " : "", value->str, NULL);
}

char *control_run_line(Control *control, const char *line)
{
    g_autofree char *text = g_strstrip(g_strdup(line));
    g_auto(GStrv) words = NULL;

    if (*text == '\0' || *text == '#')
        return g_strdup("ok");
    if (!g_utf8_validate(text, -1, NULL))
        return g_strdup("error: the line is not UTF-8; type bytes as hex");
    if (!g_shell_parse_argv(text, NULL, &words, NULL))
        return g_strdup("error: a quote or backslash is left open; quote as in a shell");
    return control_run(control, words);
}
