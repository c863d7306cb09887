/* The queue of a reader's operations, with no reader, link or presence. */
#include "daemon/engine/queue.h"
#include "daemon/system/clock.h"

#define NOW RFID_MS(100000)

typedef struct {
    RfidCall call;
    const char *name;
} NamedCall;

static RfidQueue *queue;
static GString *answers;

gint64 rfid_now(void)
{
    return NOW;
}

static void note_answer(RfidCall *call, const char *outcome)
{
    g_string_append_printf(answers, "%s%s %s", answers->len ? ", " : "", ((NamedCall *)call)->name,
                           outcome);
    g_variant_unref(call->options);
    g_free(call);
}

void rfid_call_return(RfidCall *call, GVariant *value)
{
    note_answer(call, "done");
}

void rfid_call_return_error(RfidCall *call, const GError *error)
{
    note_answer(call, strrchr(rfid_error_bus_name(error), '.') + 1);
}

static void on_ended(gpointer data, RfidOp *op)
{
    if (op->klass->ending)
        op->klass->ending(op);
    rfid_op_answer(op);
}

/* The first letter of a call's name is its client. */
static RfidCall *call_named(const char *name)
{
    NamedCall *call = g_new0(NamedCall, 1);

    call->name = name;
    call->call.client = g_intern_string((char[]){name[0], '\0'});
    call->call.options = g_variant_ref_sink(g_variant_new("a{sv}", NULL));
    return &call->call;
}

static void succeed(RfidOp *op)
{
    rfid_op_succeed(op, NULL);
}

static const RfidOpClass reading = {.size = sizeof(RfidOp), .begin = succeed};
static const RfidOpClass writing = {.size = sizeof(RfidOp), .begin = succeed, .writes = TRUE};

static RfidOp *push_as(const RfidOpClass *klass, const char *name)
{
    RfidOp *op = rfid_op_new(klass, call_named(name), NULL);

    rfid_queue_push(queue, op);
    return op;
}

static RfidOp *push(const char *name)
{
    return push_as(&reading, name);
}

static void run_all(void)
{
    while (rfid_queue_running(queue) || rfid_queue_advance(queue, FALSE)) {
        RfidOp *op = rfid_queue_running(queue);

        op->klass->begin(op);
        rfid_queue_finish(queue);
    }
}

#define assert_answers(expected)                                                                   \
    do {                                                                                           \
        g_assert_cmpstr(answers->str, ==, expected);                                               \
        g_string_truncate(answers, 0);                                                             \
    } while (0)

static void test_clients_take_turns(void)
{
    push("a1");
    push("a2");
    push("a3");
    push("b1");
    push("b2");
    run_all();
    assert_answers("a1 done, b1 done, a2 done, b2 done, a3 done");
}

static void test_own_operation_goes_first_and_ignores_a_claim(void)
{
    RfidOp *own = rfid_op_new(&reading, NULL, NULL);

    rfid_queue_claim(queue, call_named("a-claim"));
    push("a1");
    rfid_queue_push(queue, own);
    g_assert_true(rfid_queue_advance(queue, FALSE) == own);
    run_all();
    assert_answers("a-claim done, a1 done");
}

static void test_full_queue_refuses_at_once(void)
{
    static const char *const clients[] = {"a", "b", "c", "d"};

    for (guint i = 0; i < 32; i++)
        push("a");
    push("a33");
    assert_answers("a33 Busy");
    for (guint i = 32; i < 128; i++)
        push(clients[i / 32]);
    push("e1");
    assert_answers("e1 Busy");
}

static void test_claim_waits_for_the_running_operation_and_keeps_others_out(void)
{
    push("a1");
    push("a2");
    rfid_queue_advance(queue, FALSE);
    rfid_queue_claim(queue, call_named("b-claim"));
    assert_answers("a2 Busy");
    run_all();
    assert_answers("a1 done, b-claim done");

    push("a3");
    rfid_queue_claim(queue, call_named("a-claim"));
    rfid_queue_release(queue, call_named("a-release"));
    rfid_queue_release(queue, call_named("b-release"));
    push("a4");
    run_all();
    assert_answers("a3 Busy, a-claim Busy, a-release Busy, b-release done, a4 done");
}

static void test_cancelled_claim_is_undone(void)
{
    push("a1");
    rfid_queue_advance(queue, FALSE);
    rfid_queue_claim(queue, call_named("b-claim"));
    rfid_queue_cancel(queue, "b");
    push("a2");
    run_all();
    assert_answers("b-claim Failed, a1 done, a2 done");
}

static void test_client_that_leaves_stops_its_read_but_not_its_write(void)
{
    const RfidOp *read = push("a1");
    const RfidOp *write = push_as(&writing, "b1");

    push("a2");
    rfid_queue_advance(queue, FALSE);
    rfid_queue_forget_client(queue, "a");
    g_assert_nonnull(read->stop);
    succeed(rfid_queue_running(queue));
    rfid_queue_finish(queue);
    assert_answers("a2 Failed, a1 done");

    rfid_queue_advance(queue, FALSE);
    rfid_queue_forget_client(queue, "b");
    g_assert_null(write->stop);
}

static void test_waiting_operation_expires_at_its_deadline(void)
{
    push("a1");
    push("a2")->deadline = NOW + 5;
    g_assert_cmpint(rfid_queue_deadline(queue), ==, NOW + 5);
    rfid_queue_expire(queue, NOW + 4);
    assert_answers("");
    rfid_queue_expire(queue, NOW + 5);
    assert_answers("a2 Timeout");
}

static void test_tag_that_leaves_fails_only_its_own_operations(void)
{
    RfidTag gone = rfid_tag_make(RFID_TAG_HITAG1, (guint8[]){1, 2, 3, 4});

    push("a1")->tag = gone;
    push("a2")->tag = rfid_tag_make(RFID_TAG_HITAG1, (guint8[]){1, 2, 3, 5});
    push("a3");
    rfid_queue_fail_tag(queue, &gone);
    assert_answers("a1 TagLost");
}

static void test_offline_operations_outlive_a_fault(void)
{
    g_autoptr(GError) lost = g_error_new_literal(RFID_ERROR, RFID_ERROR_READER_LOST, "Lost.");

    push("a1");
    g_assert_null(rfid_queue_advance(queue, TRUE));
    push("a2")->works_offline = TRUE;
    rfid_queue_fail_online(queue, lost);
    g_assert_nonnull(rfid_queue_advance(queue, TRUE));
    run_all();
    assert_answers("a1 ReaderLost, a2 done");
}

static void run(gconstpointer test)
{
    queue = rfid_queue_new(on_ended, NULL);
    answers = g_string_new(NULL);
    ((GTestFunc)test)();
    run_all();
    rfid_queue_free(queue);
    g_string_free(answers, TRUE);
}

#define ADD(name) g_test_add_data_func("/queue/" #name, test_##name, run)

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    ADD(clients_take_turns);
    ADD(own_operation_goes_first_and_ignores_a_claim);
    ADD(full_queue_refuses_at_once);
    ADD(claim_waits_for_the_running_operation_and_keeps_others_out);
    ADD(cancelled_claim_is_undone);
    ADD(client_that_leaves_stops_its_read_but_not_its_write);
    ADD(waiting_operation_expires_at_its_deadline);
    ADD(tag_that_leaves_fails_only_its_own_operations);
    ADD(offline_operations_outlive_a_fault);
    return g_test_run();
}
