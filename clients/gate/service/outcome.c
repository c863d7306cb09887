/* An audit entry that is written before its actions run, and completed with their outcome. */
#include "service/outcome.h"

struct Outcome {
    Databases *databases;
    Entry *entry;
    gboolean has_failed;
    ActionDone done;
    gpointer data;
};

Outcome *outcome_begin(Databases *databases, const Entry *entry, ActionDone done, gpointer data)
{
    Outcome *outcome = g_new(Outcome, 1);

    *outcome = (Outcome){databases, entry_copy(entry), FALSE, done, data};
    entry_set(outcome->entry, ENTRY_ACTION, ACTION_RUNNING);
    databases_write(databases, outcome->entry);
    return outcome;
}

void outcome_add_problem(Outcome *outcome, const char *problem)
{
    const char *before = entry_text(outcome->entry, ENTRY_DETAIL);
    g_autofree char *detail = g_strconcat(before, *before ? "; " : "", problem, NULL);

    entry_set(outcome->entry, ENTRY_DETAIL, detail);
    outcome->has_failed = TRUE;
}

void outcome_finish(const char *problem, gpointer data)
{
    Outcome *outcome = data;
    Entry *entry = outcome->entry;

    if (problem)
        outcome_add_problem(outcome, problem);
    entry_set(entry, ENTRY_ACTION, outcome->has_failed ? ACTION_FAILED : ACTION_OK);
    databases_write_outcome(outcome->databases, entry);
    if (outcome->done)
        outcome->done(outcome->has_failed ? entry->text[ENTRY_DETAIL] : NULL, outcome->data);
    entry_free(entry);
    g_free(outcome);
}
