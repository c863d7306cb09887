/* What the pages that were read say about a tag. */
#pragma once

#include "protocols/tags/chip.h"

RfidPages rfid_image_pages(const RfidImage *image);
/* The configuration page, or NULL where it has not been read for certain. */
const guint8 *rfid_image_config(const RfidImage *image);
gboolean rfid_image_is_zero(const RfidImage *image, guint page);
/* A page's state, with zeros believed only where they are proven. */
RfidPageState rfid_image_state(const RfidImage *image, guint page);
RfidAccess rfid_image_access(const RfidImage *image);
/* The word that Describe gives for a page. */
const char *rfid_image_access_name(const RfidImage *image, guint page);
/* The configuration in sentences. */
GStrv rfid_image_describe(const RfidImage *image);
