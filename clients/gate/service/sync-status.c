/* Shows in the service's status how the last sync of each source went. */
#include "service/sync-status.h"

#include "model/moment.h"
#include "service/status.h"
#include "store/sources.h"

static char *show_time(gint64 moment)
{
    g_autoptr(GDateTime) local = moment_local(moment);

    return g_date_time_format(local, "%F %R");
}

static GString *add_sentence(GString *text)
{
    return g_string_append(text, text->len ? ". " : "");
}

void sync_status_update(Database *badges)
{
    g_auto(Query) query = sources_all(badges, moment_now());
    g_autoptr(GString) refusals = g_string_new(NULL);
    g_autoptr(GString) times = g_string_new(NULL);
    SourceStatus source;

    while (sources_next(&query, &source)) {
        g_autofree char *good = source.good_time ? show_time(source.good_time) : g_strdup("never");
        g_autofree char *refused = show_time(source.refused_time);

        g_string_append_printf(add_sentence(times), "Last good sync of \"%s\": %s", source.name,
                               good);
        if (source.refused_time)
            g_string_append_printf(refusals, "%sof \"%s\" was refused at %s, as the list %s",
                                   refusals->len ? ". The sync " : "", source.name, refused,
                                   source.refusal);
    }
    if (!database_check(badges, NULL))
        return;
    status_set("The sync", refusals->len ? refusals->str : NULL);
    status_set_remark(times->len ? times->str : NULL);
}
