/* Programs that call the daemon at random, and vanish. */
#include "tests/virtual/clients.h"

#include "common/hex.h"
#include "daemon/ops/memory.h"
#include "daemon/ops/reader-ops.h"
#include "tests/virtual/job.h"

#define CLIENTS 3
/* More would only wait until their tag had gone. */
#define MOST_PENDING 5

static char names[CLIENTS][16];
static guint connections;
static gint64 next_at;

static void connect_anew(char *name)
{
    g_snprintf(name, sizeof names[0], ":1.%u", ++connections);
}

void clients_init(void)
{
    connections = 0;
    for (guint i = 0; i < CLIENTS; i++)
        connect_anew(names[i]);
    next_at = trial.plan.has_no_clients ? RFID_NEVER : trial.now;
}

gint64 clients_deadline(void)
{
    return next_at;
}

static guint password_page(const Tag *tag)
{
    if (tag->type == TAG_NTAG)
        return tag->pages - 2;
    return tag->type == TAG_HITAG2 ? HITAG2_PASSWORD : EM4X50_PASSWORD;
}

static gboolean logs_in(const Antenna *antenna, const Tag *tag)
{
    return rfid_reader_status(antenna->reader)->klass->capabilities & RFID_CAN_LOGIN &&
           (tag->type == TAG_HITAG2 || tag->type == TAG_EM4X50 ||
            (tag->type == TAG_NTAG && tag->pages >= 45));
}

static GVariant *choose_options(const Antenna *antenna, const Tag *tag, gboolean force)
{
    g_auto(GVariantDict) options = G_VARIANT_DICT_INIT(NULL);

    if (logs_in(antenna, tag) && !trial_chance(4)) {
        g_autofree char *password = rfid_hex_format(tag->memory[password_page(tag)], PAGE_BYTES);

        g_variant_dict_insert(&options, "password", "s", trial_chance(10) ? "0BADC0DE" : password);
    }
    if (force)
        g_variant_dict_insert(&options, "force", "b", TRUE);
    if (trial_chance(20))
        g_variant_dict_insert(&options, "dry-run", "b", TRUE);
    if (trial_chance(10))
        g_variant_dict_insert(&options, "timeout-ms", "u", trial_roll(1, 2000));
    return g_variant_dict_end(&options);
}

/* Mostly user pages, and now and then any. */
static RfidPages choose_pages(const Tag *tag)
{
    guint lowest = trial_chance(10) ? 0 : tag->type == TAG_HITAG1 ? 16 : 4;
    guint first = trial_roll(lowest, tag->pages - 1);

    return rfid_pages_range(first, trial_roll(1, MIN(tag->pages - first, 10)));
}

static Job *write_job(const char *client, RfidPages pages, const guint8 *data, GVariant *options)
{
    guint first = rfid_pages_first(pages);
    gsize size = (gsize)rfid_pages_count(pages) * PAGE_BYTES;
    GVariant *bytes = g_variant_new_fixed_array(G_VARIANT_TYPE_BYTE, data, size, 1);
    Job *job = job_new(client, g_variant_new("(u@ay@a{sv})", first, bytes, options));

    job->kind = JOB_WRITE;
    job->pages = pages;
    memcpy(job->data[first], data, size);
    return job;
}

/* A lock that comes off again, or a new password. FALSE where the chip has neither. */
static gboolean choose_setting(const Antenna *antenna, const Tag *tag, guint *page, guint8 *data)
{
    if (logs_in(antenna, tag)) {
        *page = password_page(tag);
        return TRUE;
    }
    *page = HITAG_CONFIG;
    memcpy(data, (guint8[]){0xCA, 0x00, data[0], 0xAA}, PAGE_BYTES);
    return tag->type == TAG_HITAG_S;
}

static void submit(const Antenna *antenna, Job *job, RfidOp *op, GError *error)
{
    g_autofree char *arguments =
        trial.plan.is_traced ? g_variant_print(job->call.arguments, FALSE) : NULL;

    trial_trace("call of kind %d from %s: %s", job->kind, job->call.client, arguments);
    if (op)
        rfid_reader_submit(antenna->reader, op);
    else
        rfid_call_return_error(&job->call, error);
    g_clear_error(&error);
}

static void call_tag(const Antenna *antenna, const char *client, const RfidTag *name, Badge *badge)
{
    const Tag *tag = badge->tag;
    RfidPages pages = choose_pages(tag);
    RfidTagMethod *op_new = rfid_op_write;
    guint choice = trial_roll(0, 99);
    guint8 data[MAX_PAGES * PAGE_BYTES];
    GError *error = NULL;
    guint page;
    Job *job;

    /* The PN532's checksum is weakest where there are zeros. */
    for (guint i = 0; i < rfid_pages_count(pages) * PAGE_BYTES; i++)
        data[i] = tag->type == TAG_NTAG && trial_chance(4) ? 0 : trial_roll(0, 255);
    if (choice < 8 && !jobs_configure() && choose_setting(antenna, tag, &page, data)) {
        job = write_job(client, RFID_PAGE(page), data, choose_options(antenna, tag, TRUE));
    } else if (choice < 55) {
        job = write_job(client, pages, data, choose_options(antenna, tag, FALSE));
    } else if (choice < 94) {
        job = job_new(client,
                      g_variant_new("(uu@a{sv})", rfid_pages_first(pages), rfid_pages_count(pages),
                                    choose_options(antenna, tag, FALSE)));
        job->kind = JOB_READ;
        job->pages = pages;
        op_new = rfid_op_read;
    } else {
        job = job_new(client, g_variant_new("(@a{sv})", choose_options(antenna, tag, FALSE)));
        job->kind = choice < 97 ? JOB_DUMP : JOB_OTHER;
        op_new = choice < 97 ? rfid_op_dump : choice < 99 ? rfid_op_describe : rfid_op_halt;
    }
    job->badge = badge;

    RfidOp *op = op_new(&job->call, antenna->reader, name, &error);
    submit(antenna, job, op, error);
}

static void call_reader(const Antenna *antenna, const char *client)
{
    gboolean beeps = trial_chance(2);
    Job *job = job_new(client, g_variant_new("(u)", trial_roll(1, 300)));
    GError *error = NULL;
    RfidOp *op = (beeps ? rfid_op_beep : rfid_op_reset)(&job->call, antenna->reader, &error);

    submit(antenna, job, op, error);
}

static void vanish(char *client)
{
    trial_trace("%s vanishes", client);
    for (guint i = 0; i < trial.n_antennas; i++)
        if (trial.antennas[i].reader)
            rfid_queue_forget_client(rfid_reader_queue(trial.antennas[i].reader), client);
    connect_anew(client);
}

static void act(const Antenna *antenna, char *client)
{
    guint choice = trial_roll(0, 99);
    const RfidTag *name =
        antenna->reported->len ? &g_array_index(antenna->reported, RfidTag, 0) : NULL;
    Badge *badge = name ? field_find(antenna, name) : NULL;

    if (choice < 6)
        vanish(client);
    else if (choice < 8)
        rfid_queue_cancel(rfid_reader_queue(antenna->reader), client);
    else if (choice < 9)
        rfid_queue_claim(rfid_reader_queue(antenna->reader),
                         &job_new(client, g_variant_new("()"))->call);
    else if (choice < 18)
        rfid_queue_release(rfid_reader_queue(antenna->reader),
                           &job_new(client, g_variant_new("()"))->call);
    else if (choice < 21)
        call_reader(antenna, client);
    else if (badge && badge->tag->pages && jobs_pending() < MOST_PENDING)
        call_tag(antenna, client, name, badge);
}

void clients_tick(void)
{
    if (trial.now < next_at)
        return;

    const Antenna *antenna = &trial.antennas[trial_roll(1, trial.n_antennas) - 1];
    next_at = trial_chance(4) ? trial_after_ms(0, 5) : trial_after_ms(5, 1500);
    jobs_review(FALSE);
    if (antenna->reader && !trial.is_recovering)
        act(antenna, names[trial_roll(1, CLIENTS) - 1]);
}
