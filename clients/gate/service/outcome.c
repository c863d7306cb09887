/* An audit entry that is written before its actions run, and completed with their outcome. */
#include "service/outcome.h"

struct Outcome {
    Databases *databases;
    Entry *entry;
    GString *problems;
    ActionDone done;
    gpointer data;
};

Outcome *outcome_begin(Databases *databases, const Entry *entry, ActionDone done, gpointer data)
{
    Outcome *outcome = g_new(Outcome, 1);

    *outcome = (Outcome){databases, entry_copy(entry), g_string_new(NULL), done, data};
    entry_set(outcome->entry, ENTRY_ACTION, ACTION_RUNNING);
    databases_write(databases, outcome->entry);
    return outcome;
}

void outcome_add_problem(Outcome *outcome, const char *problem)
{
    g_string_append_printf(outcome->problems, "%s%s", outcome->problems->len ? "; " : "", problem);
}

void outcome_finish(const char *problem, gpointer data)
{
    Outcome *outcome = data;
    g_autoptr(Entry) entry = outcome->entry;
    g_autoptr(GString) problems = outcome->problems;
    const char *cause = entry_text(entry, ENTRY_DETAIL);

    if (problem)
        outcome_add_problem(outcome, problem);

    g_autofree char *detail =
        g_strconcat(cause, *cause && problems->len ? "; " : "", problems->str, NULL);

    entry_set(entry, ENTRY_DETAIL, detail);
    entry_set(entry, ENTRY_ACTION, problems->len ? ACTION_FAILED : ACTION_OK);
    databases_write_outcome(outcome->databases, entry);
    if (outcome->done)
        outcome->done(problems->len ? problems->str : NULL, outcome->data);
    g_free(outcome);
}
