/* The start of a user's text, short enough to quote in a message. */
#include "common/excerpt.h"

#include <string.h>

RfidExcerpt rfid_excerpt(const char *text)
{
    RfidExcerpt excerpt = {""};
    size_t length = strnlen(text, RFID_EXCERPT_BYTES);

    /* It does not end in the middle of a UTF-8 character. */
    while (length > 0 && (text[length] & 0xC0) == 0x80)
        length--;
    memcpy(excerpt.text, text, length);
    if (text[length])
        memcpy(excerpt.text + length, "...", sizeof "...");
    return excerpt;
}
