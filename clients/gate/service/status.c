/* What is wrong with the running gate, for "systemctl status" and the journal. */
#include "service/status.h"

#include "store/journal.h"

#include <string.h>
#include <systemd/sd-daemon.h>

static GTree *troubles;
static char *summary_text, *remark_text;

static gboolean append_trouble(gpointer subject, gpointer trouble, gpointer line)
{
    g_string_append_printf(line, "%s %s. ", (char *)subject, (char *)trouble);
    return FALSE;
}

static void publish(void)
{
    g_autoptr(GString) line = g_string_new("STATUS=");

    if (troubles)
        g_tree_foreach(troubles, append_trouble, line);
    g_string_append(line, summary_text ? summary_text : "");
    if (remark_text)
        g_string_append_printf(line, ". %s", remark_text);
    /* A line break would start another assignment. */
    sd_notify(FALSE, g_strdelimit(line->str, "\n", ' '));
}

void status_set_summary(const char *summary)
{
    g_free(summary_text);
    summary_text = g_strdup(summary);
    publish();
}

void status_set_remark(const char *remark)
{
    if (g_strcmp0(remark, remark_text) == 0)
        return;
    g_free(remark_text);
    remark_text = g_strdup(remark);
    publish();
}

void status_set(const char *subject, const char *trouble)
{
    if (!troubles)
        troubles = g_tree_new_full((GCompareDataFunc)(void (*)(void))strcmp, NULL, g_free, g_free);
    if (g_strcmp0(g_tree_lookup(troubles, subject), trouble) == 0)
        return;
    journal_message(trouble ? LOG_ERR : LOG_NOTICE, "%s %s", subject,
                    trouble ? trouble : "is OK again");
    if (trouble)
        g_tree_replace(troubles, g_strdup(subject), g_strdup(trouble));
    else
        g_tree_remove(troubles, subject);
    publish();
}

void status_forget(const char *subject)
{
    if (troubles && g_tree_remove(troubles, subject))
        publish();
}

static gboolean on_watchdog(gpointer data)
{
    sd_notify(FALSE, "WATCHDOG=1");
    return G_SOURCE_CONTINUE;
}

void status_ready(void)
{
    uint64_t usec = 0;

    if (sd_watchdog_enabled(FALSE, &usec) > 0)
        g_timeout_add_full(G_PRIORITY_HIGH, MAX(1, usec / 1000 / 4), on_watchdog, NULL, NULL);
    sd_notify(FALSE, "READY=1");
}
