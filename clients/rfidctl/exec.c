/* The program of "rfidctl watch --exec", which is run for one event after another. */
#include "exec.h"

#include "child.h"
#include "common/error.h"
#include "common/notation.h"
#include "options.h"
#include "output.h"

#include <unistd.h>

#define DEFAULT_TIMEOUT_MS 10000
#define MAX_WAITING 64

typedef struct {
    char *reader, *type, *id;
    char *reason; /* NULL for an arrival */
} Event;

struct Exec {
    GStrv command;
    GQueue waiting;      /* of Event */
    GCancellable *limit; /* NULL unless the program is running */
    guint timer;
    gboolean is_dropping; /* since the queue was last empty */
    gboolean is_stopping;
};

static void event_free(gpointer data)
{
    Event *event = data;

    g_free(event->reader);
    g_free(event->type);
    g_free(event->id);
    g_free(event->reason);
    g_free(event);
}

/* NULL unsets the variable, so that the program never inherits another tag's value. */
static GStrv set_variable(GStrv environment, const char *key, const char *value)
{
    g_autofree char *upper = g_strdelimit(g_ascii_strup(key, -1), ".-", '_');
    g_autofree char *name = g_strconcat("RFID_", upper, NULL);

    return value ? g_environ_setenv(environment, name, value, TRUE)
                 : g_environ_unsetenv(environment, name);
}

static GStrv environment_of(const Event *event)
{
    g_auto(GStrv) keys = rfid_id_notation_keys();
    GStrv environment = g_get_environ();

    environment = set_variable(environment, "event", event->reason ? "removed" : "arrived");
    environment = set_variable(environment, "reason", event->reason);
    environment = set_variable(environment, "reader", event->reader);
    environment = set_variable(environment, "type", event->type);
    environment = set_variable(environment, "id", event->id);
    for (char **key = keys; *key; key++) {
        g_autofree char *number = rfid_id_format(event->id, *key);

        environment = set_variable(environment, *key, number);
    }
    return environment;
}

static gboolean on_timeout(gpointer data)
{
    Exec *exec = data;

    exec->timer = 0;
    g_cancellable_cancel(exec->limit);
    return G_SOURCE_REMOVE;
}

static void run_next(Exec *exec);

static void on_done(const char *problem, gpointer data)
{
    Exec *exec = data;

    if (problem && !exec->is_stopping)
        note("%s%s", problem,
             g_cancellable_is_cancelled(exec->limit) ? "; --timeout gives it more time" : "");
    g_clear_handle_id(&exec->timer, g_source_remove);
    g_clear_object(&exec->limit);
    run_next(exec);
}

static void run_next(Exec *exec)
{
    Event *event = g_queue_pop_head(&exec->waiting);

    if (!event) {
        exec->is_dropping = FALSE;
        return;
    }

    g_auto(GStrv) environment = environment_of(event);
    guint timeout_ms = option_given(OPTION_TIMEOUT) ? option_timeout_ms() : DEFAULT_TIMEOUT_MS;
    /* Another program is parsing our output then, and must not get the child's. */
    gboolean is_parsed = option_given(OPTION_JSON) || option_given(OPTION_FORMAT);

    event_free(event);
    exec->limit = g_cancellable_new();
    if (timeout_ms)
        exec->timer = g_timeout_add(timeout_ms, on_timeout, exec);
    child_run(exec->command, environment, is_parsed ? STDERR_FILENO : STDOUT_FILENO, exec->limit,
              on_done, exec);
}

static GList *find_removal(GList *arrival)
{
    const Event *arrived = arrival->data;

    for (GList *link = arrival->next; link && !arrived->reason; link = link->next) {
        const Event *event = link->data;

        if (g_str_equal(event->reader, arrived->reader) && g_str_equal(event->id, arrived->id))
            return link;
    }
    return NULL;
}

static void drop(Exec *exec, GList *link)
{
    event_free(link->data);
    g_queue_delete_link(&exec->waiting, link);
}

/* Drops an arrival together with its removal, so that the program still ends in the true state. */
static void drop_oldest_tap(Exec *exec)
{
    if (!exec->is_dropping)
        note("%s is %d events behind, so the oldest taps are being dropped", *exec->command,
             MAX_WAITING);
    exec->is_dropping = TRUE;
    for (GList *arrival = exec->waiting.head; arrival; arrival = arrival->next) {
        GList *removal = find_removal(arrival);

        if (removal) {
            drop(exec, arrival);
            drop(exec, removal);
            return;
        }
    }
    event_free(g_queue_pop_head(&exec->waiting));
}

static void add_event(Exec *exec, const char *reader, const char *type, const char *id,
                      const char *reason)
{
    Event *event = g_new(Event, 1);

    *event = (Event){g_strdup(reader), g_strdup(type), g_strdup(id), g_strdup(reason)};
    g_queue_push_tail(&exec->waiting, event);
    if (exec->waiting.length > MAX_WAITING)
        drop_oldest_tap(exec);
    if (!exec->limit)
        run_next(exec);
}

void exec_tag_arrived(Exec *exec, const char *reader, const char *type, const char *id)
{
    add_event(exec, reader, type, id, NULL);
}

void exec_tag_removed(Exec *exec, const char *reader, const char *type, const char *id,
                      const char *reason)
{
    add_event(exec, reader, type, id, reason);
}

/* A file's name may have spaces in it. Any other text is split into words as a shell would. */
static GStrv parse_command(const char *text, GError **error)
{
    g_auto(GStrv) words = NULL;

    if (g_file_test(text, G_FILE_TEST_IS_REGULAR)) {
        words = g_strdupv((char *[]){(char *)text, NULL});
    } else if (!g_shell_parse_argv(text, NULL, &words, NULL)) {
        g_set_error(error, RFID_ERROR, RFID_ERROR_INVALID_ARGS,
                    "--exec takes a program and its arguments, with every quote closed");
        return NULL;
    }

    char *path = g_find_program_in_path(words[0]);

    if (path) {
        g_free(words[0]);
        words[0] = path;
        return g_steal_pointer(&words);
    }
    if (!g_file_test(words[0], G_FILE_TEST_IS_REGULAR))
        g_set_error(error, RFID_ERROR, RFID_ERROR_FAILED, "There is no program \"%s\"", words[0]);
    else if (!g_file_test(words[0], G_FILE_TEST_IS_EXECUTABLE))
        g_set_error(error, RFID_ERROR, RFID_ERROR_FAILED,
                    "%s is not executable; run \"chmod +x\" on it", words[0]);
    else
        g_set_error(error, RFID_ERROR, RFID_ERROR_FAILED,
                    "%s is not on the PATH; write ./%s for the file in this directory", words[0],
                    words[0]);
    return NULL;
}

Exec *exec_new(GError **error)
{
    GStrv command = parse_command(option_value(OPTION_EXEC), error);
    Exec *exec = command ? g_new0(Exec, 1) : NULL;

    if (exec)
        exec->command = command;
    return exec;
}

void exec_stop(Exec *exec)
{
    exec->is_stopping = TRUE;
    g_queue_clear_full(&exec->waiting, event_free);
    g_cancellable_cancel(exec->limit);
    while (exec->limit)
        g_main_context_iteration(NULL, TRUE);
}

void exec_free(Exec *exec)
{
    g_strfreev(exec->command);
    g_free(exec);
}
