/* A call under way, and the check that its answer and its effect on the tags are true. */
#include "tests/virtual/job.h"

#include "protocols/tags/chip-table.h"
#include "tests/virtual/cable.h"

/* The default timeout-ms, and then the page under way with all its retries. */
#define LONGEST_CALL SECONDS(60)
/* For so long a command may sit in a bridge, or half-sent in the reader. */
#define AFTERMATH SECONDS(10)

static GQueue jobs = G_QUEUE_INIT;

Job *job_new(const char *client, GVariant *arguments)
{
    Job *job = g_new0(Job, 1);
    gboolean has_options = g_str_has_suffix(g_variant_get_type_string(arguments), "a{sv})");

    job->call.client = g_strdup(client);
    job->call.arguments = g_variant_ref_sink(arguments);
    job->call.options =
        has_options ? g_variant_get_child_value(arguments, g_variant_n_children(arguments) - 1)
                    : g_variant_ref_sink(g_variant_new("a{sv}", NULL));
    job->call.may_see_passwords = TRUE;
    job->made_at = trial.now;
    trial.totals.calls++;
    g_queue_push_tail(&jobs, job);
    return job;
}

guint jobs_pending(void)
{
    guint count = 0;

    for (GList *link = jobs.head; link; link = link->next)
        count += !((Job *)link->data)->answered_at;
    return count;
}

gboolean jobs_configure(void)
{
    for (GList *link = jobs.head; link; link = link->next) {
        const Job *job = link->data;

        if (job->kind == JOB_WRITE && rfid_call_flag(&job->call, "force"))
            return TRUE;
    }
    return FALSE;
}

void jobs_review(gboolean is_over)
{
    for (Job *job; (job = g_queue_peek_head(&jobs));) {
        if (!job->answered_at && (is_over || trial.now - job->made_at > LONGEST_CALL)) {
            trial_violation("a call was never answered");
            g_queue_pop_head(&jobs); /* The daemon still has it */
            continue;
        }
        if (!is_over && (!job->answered_at || trial.now - job->answered_at < AFTERMATH))
            return;
        g_free((char *)job->call.client);
        g_variant_unref(job->call.arguments);
        g_variant_unref(job->call.options);
        g_free(g_queue_pop_head(&jobs));
    }
}

/* What happens to the tags. */

/* An OEM-LF1S's lock command sets one of the lock bits that a call has asked for. */
static gboolean is_step_towards(const Job *job, const Badge *badge, guint page)
{
    for (guint i = 0; i < PAGE_BYTES; i++) {
        guint8 changed = badge->tag->memory[page][i] ^ badge->known[page][i];

        if (changed & ~(job->data[page][i] & badge->tag->memory[page][i]))
            return FALSE;
    }
    return page == HITAG_CONFIG && job->badge == badge && trial_has_checksums() &&
           cable_write_torn_at() != trial.now;
}

static Job *find_writer(const Badge *badge, guint page)
{
    for (GList *link = jobs.head; link; link = link->next) {
        Job *job = link->data;
        RfidPages open = job->answered_at ? job->unknown & job->pages : job->pages;

        if (job->kind != JOB_WRITE || !rfid_pages_has(open, page) ||
            rfid_call_flag(&job->call, "dry-run"))
            continue;
        /* A configuration that is meant for another chip is not stored as it was sent. */
        if (memcmp(job->data[page], badge->tag->memory[page], PAGE_BYTES) == 0 ||
            is_step_towards(job, badge, page) ||
            (job->badge->tag->type != badge->tag->type && rfid_call_flag(&job->call, "force")))
            return job;
    }
    return NULL;
}

static void note_stray_write(const Badge *badge, RfidPages pages)
{
    trial_trace("a stray write to page %u", rfid_pages_first(pages));
    /* The PN532 takes a command that has lost a zero, because the sum is still right. */
    if ((trial_has_checksums() && badge->tag->type != TAG_NTAG) ||
        trial.now - cable_command_garbled_at() > AFTERMATH)
        trial_violation("page %u changed, and no call asked for that", rfid_pages_first(pages));
    trial.totals.stray_writes++;
    if (rfid_pages_any(pages & rfid_chip_dangerous_pages(rfid_chip_find(&badge->name))))
        trial.totals.strays_to_settings++;
}

static gboolean is_being_written(const Badge *badge)
{
    for (GList *link = jobs.head; link; link = link->next) {
        const Job *job = link->data;

        if (job->kind == JOB_WRITE && job->badge == badge && !job->answered_at)
            return TRUE;
    }
    return FALSE;
}

static void note_damage(Badge *badge, RfidPages pages)
{
    gboolean is_torn = cable_write_torn_at() == trial.now;

    trial_trace("page %u is damaged", rfid_pages_first(pages));
    if (is_torn)
        trial.totals.torn_writes++;
    else
        note_stray_write(badge, pages);
    RFID_FOR_EACH_PAGE (page, pages & ~badge->struck)
        memcpy(badge->unstruck[page], badge->known[page], PAGE_BYTES);
    /* Otherwise the tag was swapped in, or the command came late, and no call can repair it. */
    if (is_being_written(badge))
        badge->struck |= pages;
    else if (!is_torn)
        trial.totals.strays_unnamed += rfid_pages_count(pages);
    badge->torn = is_torn ? badge->torn | pages : badge->torn & ~pages;
    for (GList *link = jobs.head; link; link = link->next)
        if (((Job *)link->data)->badge == badge)
            ((Job *)link->data)->struck |= pages;
}

void jobs_inspect(Badge *badge)
{
    const Tag *tag = badge->tag;
    RfidPages strays = RFID_NO_PAGES;
    Job *intruder = NULL;

    if (tag->writes == badge->known_writes)
        return;
    badge->known_writes = tag->writes;
    trial.totals.write_commands++;
    for (guint page = 0; page < tag->pages; page++) {
        if (memcmp(tag->memory[page], badge->known[page], PAGE_BYTES) == 0)
            continue;

        Job *job = find_writer(badge, page);
        gboolean is_restored = rfid_pages_has(badge->struck, page) &&
                               memcmp(tag->memory[page], badge->unstruck[page], PAGE_BYTES) == 0;
        if (job || is_restored) {
            trial.totals.strays_undone += rfid_pages_has(badge->struck & ~badge->torn, page);
            badge->struck &= ~RFID_PAGE(page);
        }
        if (is_restored && !job)
            continue;
        if (!job)
            strays |= RFID_PAGE(page);
        else if (job->badge == badge)
            job->stored |= RFID_PAGE(page);
        else
            intruder = job;
    }
    if (rfid_pages_any(strays))
        note_damage(badge, strays);
    memcpy(badge->known, tag->memory, sizeof badge->known);
    /* Where commands carry no ID, the one that follows a swap cannot be helped. */
    if (intruder && ++intruder->strangers > !trial_has_checksums())
        trial_violation("another tag was written after the swap could be known");
}

/* What the callers are told. */

static RfidPages pages_at(GVariant *dictionary, const char *key)
{
    if (!g_variant_lookup(dictionary, key, "au", NULL))
        trial_violation("the answer has no list \"%s\"", key);
    return rfid_pages_lookup(dictionary, key);
}

static void check_written(const Job *job, RfidPages pages)
{
    RFID_FOR_EACH_PAGE (page, pages) {
        if (memcmp(job->badge->tag->memory[page], job->data[page], PAGE_BYTES) != 0)
            trial_violation("page %u is reported as written, and is not on the tag", page);
    }
}

static void check_read(const Job *job, guint page, const guint8 *data)
{
    trial.totals.pages_read++;
    if (memcmp(job->badge->tag->memory[page], data, PAGE_BYTES) == 0 ||
        rfid_pages_has(job->struck, page))
        return;
    if (!trial_has_checksums() && cable_damaged_twice_at() >= job->made_at)
        trial.totals.wrong_reads++;
    else
        trial_violation("page %u was read as something that it does not hold", page);
}

/* A call that succeeds has changed no other page, unless the host had no way to know. */
static void check_no_damage(const Job *job, RfidPages unverified)
{
    RfidPages struck = job->badge->struck;

    job->badge->struck = RFID_NO_PAGES;
    if (!rfid_pages_any(struck))
        return;
    if (cable_damaged_twice_at() >= job->made_at || rfid_pages_any(unverified) ||
        MIN(cable_write_torn_at(), cable_command_garbled_at()) >= job->made_at)
        trial.totals.strays_in_good_calls++;
    else
        trial_violation("a write succeeded, and left page %u changed", rfid_pages_first(struck));
}

static void check_value(const Job *job, GVariant *value)
{
    g_autoptr(GVariant) answer = g_variant_get_child_value(value, 0);

    if (job->kind == JOB_WRITE && !rfid_call_flag(&job->call, "dry-run")) {
        trial.totals.writes++;
        check_no_damage(job, pages_at(answer, "unverified"));
        if (!rfid_pages_equal(pages_at(answer, "written"), job->pages))
            trial_violation("a write succeeded, and does not list its pages");
        check_written(job, job->pages & ~pages_at(answer, "unverified"));
    } else if (job->kind == JOB_READ) {
        const guint8 *data = g_variant_get_data(answer);

        trial.totals.reads++;
        for (guint i = 0; i < rfid_pages_count(job->pages); i++)
            check_read(job, rfid_pages_first(job->pages) + i, data + i * PAGE_BYTES);
    } else if (job->kind == JOB_DUMP) {
        trial.totals.reads++;
        for (gsize i = 0; i < g_variant_n_children(answer); i++) {
            g_autoptr(GVariant) data = NULL;
            const char *state;
            guint page;

            g_variant_get_child(answer, i, "(u&s@ay)", &page, &state, &data);
            if (g_str_equal(state, "ok"))
                check_read(job, page, g_variant_get_data(data));
        }
    }
}

void rfid_call_progress(const RfidCall *call, guint done, guint total)
{
    if (((const Job *)call)->answered_at || done > total)
        trial_violation("progress of %u in %u, or after the answer", done, total);
}

static void count_damage_left(const Job *job)
{
    const RfidChip *chip = rfid_chip_find(&job->badge->name);
    RfidPages left = job->badge->struck & ~job->badge->torn;

    if (rfid_pages_any(left))
        trial_trace("page %u is left changed", rfid_pages_first(left));
    trial.totals.strays_named += rfid_pages_count(left & job->unknown);
    trial.totals.strays_unnamed += rfid_pages_count(left & ~job->unknown);
    trial.totals.settings_left_changed += rfid_pages_count(left & rfid_chip_dangerous_pages(chip));
    job->badge->struck = RFID_NO_PAGES;
}

void rfid_call_write_failed(const RfidCall *call, GVariant *pages)
{
    g_autoptr(GVariant) told = g_variant_ref_sink(pages);
    Job *job = (Job *)call;
    RfidPages written = pages_at(told, "written");
    RfidPages unwritten = pages_at(told, "unwritten");

    trial.totals.failed_writes++;
    job->was_explained = TRUE;
    job->unknown = pages_at(told, "unknown");
    if (rfid_pages_any(unwritten & job->badge->struck & job->badge->torn) &&
        rfid_pages_any(written | job->unknown))
        trial_violation("a torn page is reported as not written");
    if (rfid_pages_any(written | job->unknown))
        count_damage_left(job);
    if (!rfid_pages_equal(written ^ unwritten ^ (job->unknown & job->pages), job->pages))
        trial_violation("WriteFailed does not name each page once");
    if (rfid_pages_any(unwritten & job->stored))
        trial_violation("page %u is reported as not written, and was",
                        rfid_pages_first(unwritten & job->stored));
    check_written(job, written & ~job->struck);
}

static void close_job(Job *job, const char *outcome)
{
    trial_trace("answer to %s: %s", job->call.client, outcome);
    trial_digest(outcome, strlen(outcome));
    if (job->answered_at)
        trial_violation("a call was answered twice");
    job->answered_at = trial.now;
}

void rfid_call_return(RfidCall *call, GVariant *value)
{
    g_autoptr(GVariant) owned = value ? g_variant_ref_sink(value) : NULL;

    close_job((Job *)call, "done");
    if (owned)
        check_value((Job *)call, owned);
}

void rfid_call_return_error(RfidCall *call, const GError *error)
{
    Job *job = (Job *)call;

    close_job(job, error->message);
    if (rfid_pages_any(job->stored) && !job->was_explained)
        trial_violation("a write failed half way, and no WriteFailed says so");
}
