/* The calls of WaitForTag that have no tag yet. */
#include "daemon/bus/waits.h"

#define MOST_PER_CLIENT 64
#define MOST_IN_ALL 1024

typedef struct {
    RfidWaits *waits;
    GList link;
    RfidCall *call;
    guint timer;
} Wait;

static void answer(RfidCall *call, const RfidTarget *target)
{
    g_autofree char *id = rfid_tag_format_id(&target->tag);

    rfid_call_return(
        call, g_variant_new("(oss)", target->path, rfid_tag_type_name(target->tag.type), id));
}

/* Returns its call. */
static RfidCall *end(Wait *wait)
{
    RfidCall *call = wait->call;

    g_queue_unlink(&wait->waits->waiting, &wait->link);
    g_clear_handle_id(&wait->timer, g_source_remove);
    g_free(wait);
    return call;
}

static gboolean on_timeout(gpointer data)
{
    Wait *wait = data;

    wait->timer = 0;
    rfid_call_fail(end(wait), RFID_ERROR_TIMEOUT,
                   "No tag was presented in time. Hold one to the reader, or wait longer.");
    return G_SOURCE_REMOVE;
}

static gboolean has_room(const RfidWaits *waits, const char *client)
{
    guint own = 0;

    for (GList *link = waits->waiting.head; link; link = link->next)
        own += g_str_equal(((Wait *)link->data)->call->client, client);
    return own < MOST_PER_CLIENT && waits->waiting.length < MOST_IN_ALL;
}

void rfid_waits_add(RfidWaits *waits, RfidCall *call, const RfidObjects *objects)
{
    const RfidTarget *present = rfid_objects_find_tag(objects, rfid_call_text(call, "reader"));
    guint timeout_ms;

    if (present && !rfid_call_flag(call, "fresh")) {
        answer(call, present);
        return;
    }
    if (!has_room(waits, call->client)) {
        rfid_call_fail(call, RFID_ERROR_BUSY,
                       "Too many calls are waiting for a tag: the limit is %d in total and %d for "
                       "each program. Listen for the signal TagDetected instead.",
                       MOST_IN_ALL, MOST_PER_CLIENT);
        return;
    }

    Wait *wait = g_new0(Wait, 1);
    *wait = (Wait){.waits = waits, .link.data = wait, .call = call};
    g_variant_get_child(call->arguments, 0, "u", &timeout_ms);
    if (timeout_ms)
        wait->timer = g_timeout_add(timeout_ms, on_timeout, wait);
    g_queue_push_tail_link(&waits->waiting, &wait->link);
}

void rfid_waits_offer(RfidWaits *waits, const RfidTarget *tag, gboolean initial)
{
    const char *name = rfid_reader_status(tag->reader)->spec->name;

    for (GList *link = waits->waiting.head, *next; link; link = next) {
        Wait *wait = link->data;
        const char *wanted = rfid_call_text(wait->call, "reader");

        next = link->next;
        if ((!wanted || g_str_equal(wanted, name)) &&
            !(initial && rfid_call_flag(wait->call, "fresh")))
            answer(end(wait), tag);
    }
}

void rfid_waits_fail(RfidWaits *waits, const char *client, const GError *error)
{
    for (GList *link = waits->waiting.head, *next; link; link = next) {
        Wait *wait = link->data;

        next = link->next;
        if (!client || g_str_equal(wait->call->client, client))
            rfid_call_return_error(end(wait), error);
    }
}
