/* Runs a port's blocking calls on another thread, one job at a time. */
#include "daemon/port/worker.h"

static void run_job(gpointer data, gpointer unused)
{
    RfidWorker *worker = data;

    worker->job(worker->data);
    g_atomic_int_set(&worker->is_done, TRUE);
    g_main_context_wakeup(NULL);
}

void rfid_worker_start(RfidWorker *worker, void (*job)(gpointer data), gpointer data)
{
    /*
     * The pool has no limit, so a port that hangs never delays another. Threads that are not needed
     * end by themselves, so an idle port costs no memory for a thread.
     */
    static GThreadPool *pool;

    g_return_if_fail(!rfid_worker_is_busy(worker));
    if (!pool)
        pool = g_thread_pool_new(run_job, NULL, -1, FALSE, NULL);
    *worker = (RfidWorker){.job = job, .data = data};
    g_thread_pool_push(pool, worker, NULL);
}

gboolean rfid_worker_is_busy(const RfidWorker *worker)
{
    return worker->job != NULL;
}

gboolean rfid_worker_is_done(const RfidWorker *worker)
{
    return g_atomic_int_get(&worker->is_done);
}

gboolean rfid_worker_finish(RfidWorker *worker)
{
    if (!rfid_worker_is_done(worker))
        return FALSE;
    *worker = (RfidWorker){0};
    return TRUE;
}
