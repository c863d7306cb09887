/* The start of a user's text, short enough to quote in a message. */
#pragma once

#define RFID_EXCERPT_BYTES 80

typedef struct {
    char text[RFID_EXCERPT_BYTES + sizeof "..."];
} RfidExcerpt;

/* Use it as an argument, as in printf("%s", rfid_excerpt(cell).text). */
RfidExcerpt rfid_excerpt(const char *text);
