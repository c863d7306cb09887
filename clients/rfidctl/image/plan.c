/* Works out which pages a restore must write, from the file and from what the tag holds now. */
#include "image/plan.h"

#include "image/proxmark.h"
#include "image/type2.h"

static gboolean check_chip(const Image *file, const Image *tag, GError **error)
{
    if (file->type && !g_str_equal(file->type, tag->type))
        return rfid_fail(error, RFID_ERROR_FAILED,
                         "The file is a dump of type %s, but the tag is of type %s", file->type,
                         tag->type);
    if (file->count != tag->count)
        return rfid_fail(error, RFID_ERROR_FAILED, "The file has %u pages, but the tag has %u",
                         file->count, tag->count);
    if (!file->type && !g_str_equal(file->id, tag->id) && !proxmark_could_be(file, tag->type))
        return rfid_fail(
            error, RFID_ERROR_FAILED,
            "The file does not name its chip, and its configuration does not match the type %s",
            tag->type);
    return TRUE;
}

/* Fixed at the factory, or out of our readers' reach. */
static gboolean is_never_written(const Page *page)
{
    return g_strv_contains((const char *[]){"uid", "device-id", "secret", NULL}, page->role) ||
           (g_str_equal(page->role, "key") && g_str_has_prefix(page->access, "hidden"));
}

/*
 * A new password or lock can bar the pages after it, and only the daemon knows the safe order. It
 * gets them in one call, with the pages between them as the tag holds them.
 */
static gboolean join_special_pages(Plan *plan, const Image *tag, GError **error)
{
    guint first = 0;
    guint count = 0;

    while (pages_first_run(plan->special, &first, &count) &&
           !rfid_pages_equal(plan->special, rfid_pages_range(first, count))) {
        guint gap = first + count;

        if (tag->pages[gap].state != PAGE_OK)
            return rfid_fail(error, RFID_ERROR_FAILED,
                             "Page %u cannot be read, so the configuration around it cannot be "
                             "written in one step; leave out --all and use \"rfidctl write\"",
                             gap);
        if (!rfid_pages_has(plan->user, gap))
            memcpy(plan->data + gap * PAGE_BYTES, tag->pages[gap].data, PAGE_BYTES);
        plan->special |= RFID_PAGE(gap);
    }
    plan->user &= ~plan->special;
    plan->same &= ~plan->special;
    return TRUE;
}

gboolean plan_make(Plan *plan, Image *file, const Image *tag, gboolean all, GError **error)
{
    gboolean is_type2 = g_str_equal(tag->type, TYPE2_TYPE);

    *plan = (Plan){0};
    if (!check_chip(file, tag, error))
        return FALSE;
    if (file->from_proxmark)
        proxmark_interpret(file, tag);
    if (is_type2)
        type2_adopt_fixed_bytes(file, tag);
    for (guint number = 0; number < tag->count; number++) {
        const Page *wanted = &file->pages[number];
        const Page *held = &tag->pages[number];
        gboolean user = g_str_equal(held->role, "user");

        memcpy(plan->data + number * PAGE_BYTES, wanted->data, PAGE_BYTES);
        if (is_never_written(held))
            continue;
        if (wanted->state != PAGE_OK)
            plan->unread |= user || all ? RFID_PAGE(number) : RFID_NO_PAGES;
        else if (held->state == PAGE_OK && memcmp(held->data, wanted->data, PAGE_BYTES) == 0)
            plan->same |= user || all ? RFID_PAGE(number) : RFID_NO_PAGES;
        else if (user)
            plan->user |= RFID_PAGE(number);
        else if (all)
            plan->special |= RFID_PAGE(number);
        else
            plan->left_out |= RFID_PAGE(number);
    }
    /* A Type 2 tag has special pages at both ends, and the first ones do not bar the last. */
    return is_type2 || join_special_pages(plan, tag, error);
}
