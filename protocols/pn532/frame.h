/* The frames on a PN532's UART. */
#pragma once

#include <glib.h>

#define PN532_TO_CHIP 0xD4
#define PN532_TO_HOST 0xD5
#define PN532_ACK_SIZE 6
/* The bytes of a frame that are not its body. */
#define PN532_FRAME_OVERHEAD 7

typedef enum {
    PN532_FRAME_NONE,
    PN532_FRAME_ACK,
    PN532_FRAME_BODY,
    PN532_FRAME_DAMAGED,
} Pn532FrameKind;

/* Starts as all zeros. */
typedef struct {
    guint32 header; /* The last four bytes, inverted so that zeros are not a start code */
    guint length;   /* Of the body */
    guint missing;  /* Bytes until the frame ends; 0 between frames */
    guint8 body[G_MAXUINT8 + 2];
} Pn532Parser;

/* After PN532_FRAME_BODY, the parser's body and length hold until the next byte. */
Pn532FrameKind pn532_parser_feed(Pn532Parser *parser, guint8 byte);

/* command is the code and its parameters. */
void pn532_frame_append(GByteArray *output, const guint8 *command, gsize len);
/* From the host, an ACK aborts the running command. */
void pn532_frame_append_ack(GByteArray *output);
