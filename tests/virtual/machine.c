/* The daemon's clock, log and state file, made up. */
#include "tests/virtual/machine.h"

#include "daemon/system/clock.h"
#include "daemon/system/log.h"
#include "tests/virtual/trial.h"

typedef struct {
    RfidSaved saved;
    gpointer data;
    gint64 due;
} Save;

struct RfidStore {
    GQueue saves;
};

gint64 rfid_now(void)
{
    return trial.now;
}

void rfid_log(int priority, const char *reader, const char *driver, const char *format, ...)
{
    va_list args;

    if (!trial.plan.is_traced)
        return;
    va_start(args, format);
    g_autofree char *text = g_strdup_vprintf(format, args);
    va_end(args);
    trial_trace("log %s: %s", reader ? reader : "", text);
}

RfidStore *rfid_store_open(const char *directory)
{
    return g_new0(RfidStore, 1);
}

void rfid_store_free(RfidStore *store)
{
    g_queue_clear_full(&store->saves, g_free);
    g_free(store);
}

void rfid_store_save(RfidStore *store, RfidSaved saved, gpointer data)
{
    Save save = {saved, data, trial_after_ms(1, 200)};

    g_queue_push_tail(&store->saves, g_memdup2(&save, sizeof save));
}

void rfid_store_cancel(RfidStore *store, gpointer data)
{
    for (GList *link = store->saves.head; link; link = link->next)
        if (((Save *)link->data)->data == data)
            ((Save *)link->data)->saved = NULL;
}

gint64 machine_deadline(const RfidStore *store)
{
    return store->saves.head ? ((Save *)store->saves.head->data)->due : RFID_NEVER;
}

void machine_tick(RfidStore *store)
{
    while (machine_deadline(store) <= trial.now) {
        g_autofree Save *save = g_queue_pop_head(&store->saves);

        if (save->saved)
            save->saved(NULL, save->data);
    }
}
