/* The form of a tag's number as people, cards and spreadsheets write it, before it has a meaning.
 */
#pragma once

#include <glib.h>

#define RFID_NUMBER_MAX_LENGTH 100

typedef enum {
    RFID_SHAPE_OTHER,
    RFID_SHAPE_DIGITS,     /* 0040856634, 40,856,634 */
    RFID_SHAPE_HEX,        /* with a letter, with 0x, or in groups of two */
    RFID_SHAPE_PAIR,       /* 111,27706 */
    RFID_SHAPE_WHOLE_CARD, /* 0040856634 111,27706 */
    RFID_SHAPE_ROUNDED,    /* 1.23E+11 */
} RfidShape;

typedef struct {
    RfidShape shape;
    char text[RFID_NUMBER_MAX_LENGTH + 1];   /* without what a spreadsheet wraps it in */
    char digits[RFID_NUMBER_MAX_LENGTH + 1]; /* in upper case */
    guint length;                            /* of the digits */
    guint lead;                              /* how many decimal digits the text starts with */
    gboolean has_prefix;                     /* 0x */
    gboolean has_thousands;                  /* it has, or as a pair may have, their separators */
} RfidNumberText;

/* The text must be trimmed. */
void rfid_number_text_init(RfidNumberText *number, const char *text);

/* Puts back leading zeros, up to `length` digits. */
void rfid_number_text_pad(RfidNumberText *number, guint length);

/* The value of the digits. FALSE if there is a letter, or if the value is over `limit`. */
gboolean rfid_number_text_value(const RfidNumberText *number, guint64 limit, guint64 *value);
