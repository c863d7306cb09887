/* A write to a tag, and the verdict on it before the first byte is written. */
#pragma once

#include "protocols/tags/image.h"

typedef struct {
    RfidPages pages;
    guint8 data[RFID_MAX_PAGES][RFID_PAGE_SIZE];
    /*
     * None, or one user page that makes the others valid. It is written first with guard_data, and
     * last with its real data.
     */
    RfidPages guard;
    guint8 guard_data[RFID_PAGE_SIZE];
    gboolean dangerous; /* May be set beforehand; the check sets it for a dangerous page */
    RfidVerdict verdict;
} RfidWritePlan;

void rfid_write_plan_clear(RfidWritePlan *plan);

/*
 * The image must hold the chip's settings and what the dangerous pages of the plan hold now.
 * Fails with Dangerous without force, and with Protected where the tag would refuse.
 */
gboolean rfid_write_plan_check(RfidWritePlan *plan, const RfidImage *image, gboolean force,
                               GError **error);

/* Fails unless a page of the settings was read for certain. data is its new value, or NULL. */
gboolean rfid_write_plan_check_known(const RfidImage *image, guint page, const guint8 *data,
                                     GError **error);

/* Of the pages left, those to write next: user pages, then the others singly, the locks last. */
RfidPages rfid_write_plan_next(const RfidChip *chip, RfidPages left);
