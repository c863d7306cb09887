/*
 * One source of the main loop for all ports. GLib asks the kernel about each of its descriptors at
 * every wake-up, so its cost grows with the square of the number of ports. They therefore share one
 * epoll descriptor. GLib polls a port itself if it is the only one, which saves a system call, or
 * if epoll fails.
 */
#include "daemon/port/watch.h"

#include <sys/epoll.h>

#include "daemon/system/clock.h"

/* If more ports than this have input, epoll gives the others first in the next round. */
#define MOST_EVENTS 64

typedef struct {
    GSource source;
    GPollFD epoll;
    GPtrArray *watches;
} Watches;

static Watches *all;

G_STATIC_ASSERT((int)G_IO_IN == EPOLLIN && (int)G_IO_ERR == EPOLLERR && (int)G_IO_HUP == EPOLLHUP);

static gboolean tell_epoll(RfidWatch *watch, int operation)
{
    struct epoll_event event = {.events = watch->poll.events, .data.ptr = watch};

    return epoll_ctl(all->epoll.fd, operation, watch->poll.fd, &event) == 0;
}

static gboolean join_epoll(RfidWatch *watch)
{
    if (all->epoll.fd < 0) {
        all->epoll.fd = epoll_create1(EPOLL_CLOEXEC);
        if (all->epoll.fd < 0)
            return FALSE;
        g_source_add_poll(&all->source, &all->epoll);
    }
    return tell_epoll(watch, EPOLL_CTL_ADD);
}

static void ask_for(RfidWatch *watch, gushort events)
{
    gboolean has_changed = watch->poll.events != events;

    watch->poll.events = events;
    watch->poll.revents = 0;
    if (has_changed && watch->is_in_epoll)
        tell_epoll(watch, EPOLL_CTL_MOD);
}

/* g_source_set_ready_time() would cost a write to the loop's eventfd for every byte. */
static gboolean prepare(GSource *source, int *timeout)
{
    gint64 now = rfid_now();
    gint64 next = G_MAXINT64;

    for (guint i = 0; i < all->watches->len; i++) {
        RfidWatch *watch = all->watches->pdata[i];
        gboolean rests = now < watch->rest_until;

        ask_for(watch, rests ? 0 : G_IO_IN);
        next = MIN(next, rfid_worker_is_done(watch->worker) ? now : watch->wake_at);
        if (rests)
            next = MIN(next, watch->rest_until);
    }
    *timeout = next == G_MAXINT64 ? -1 : CLAMP((next - now + 999) / 1000, 0, G_MAXINT);
    return FALSE;
}

static gboolean check(GSource *source)
{
    gint64 now = rfid_now();
    gboolean has_work = all->epoll.revents != 0;

    for (guint i = 0; i < all->watches->len; i++) {
        RfidWatch *watch = all->watches->pdata[i];

        watch->is_due =
            watch->poll.revents || now >= watch->wake_at || rfid_worker_is_done(watch->worker);
        has_work |= watch->is_due;
    }
    return has_work;
}

static void take_events(void)
{
    struct epoll_event events[MOST_EVENTS];
    int count = epoll_wait(all->epoll.fd, events, MOST_EVENTS, 0);

    for (int i = 0; i < count; i++) {
        RfidWatch *watch = events[i].data.ptr;

        watch->is_due = TRUE;
        watch->poll.revents = events[i].events;
    }
}

/* A run may start and stop watches, so each search begins again. */
static RfidWatch *next_due(void)
{
    for (guint i = 0; i < all->watches->len; i++)
        if (((RfidWatch *)all->watches->pdata[i])->is_due)
            return all->watches->pdata[i];
    return NULL;
}

static gboolean dispatch(GSource *source, GSourceFunc callback, gpointer data)
{
    RfidWatch *watch;

    if (all->epoll.revents)
        take_events();
    while ((watch = next_due())) {
        watch->is_due = FALSE;
        watch->wake_at = G_MAXINT64;
        watch->run(watch->data);
    }
    return G_SOURCE_CONTINUE;
}

static void attach_source(void)
{
    static GSourceFuncs functions = {.prepare = prepare, .check = check, .dispatch = dispatch};

    all = (Watches *)g_source_new(&functions, sizeof *all);
    all->watches = g_ptr_array_new();
    all->epoll = (GPollFD){.fd = -1, .events = G_IO_IN};
    /*
     * The source never recurses. Without this flag GLib would remove it from the poll during each
     * run, and that wakes the loop again.
     */
    g_source_set_can_recurse(&all->source, TRUE);
    g_source_attach(&all->source, NULL);
}

void rfid_watch_start(RfidWatch *watch)
{
    if (!all)
        attach_source();
    watch->poll.fd = -1;
    g_ptr_array_add(all->watches, watch);
}

void rfid_watch_stop(RfidWatch *watch)
{
    rfid_watch_set_fd(watch, -1);
    g_ptr_array_remove(all->watches, watch);
}

void rfid_watch_set_fd(RfidWatch *watch, int fd)
{
    if (watch->is_in_epoll)
        tell_epoll(watch, EPOLL_CTL_DEL);
    else if (watch->poll.fd >= 0)
        g_source_remove_poll(&all->source, &watch->poll);

    watch->poll = (GPollFD){.fd = fd, .events = G_IO_IN};
    watch->is_in_epoll = fd >= 0 && all->watches->len > 1 && join_epoll(watch);
    if (fd >= 0 && !watch->is_in_epoll)
        g_source_add_poll(&all->source, &watch->poll);
}
