/* A copy of a tag's memory, from the tag or from a file. */
#pragma once

#include "bus/operation.h"
#include "format/pages.h"

typedef enum {
    PAGE_OK,
    PAGE_PROTECTED,
    PAGE_UNCERTAIN
} PageState;

typedef struct {
    PageState state;
    guint8 data[PAGE_BYTES]; /* zeros where it is protected */
    const char *role;        /* these two as Describe words them, or "" */
    const char *access;
} Page;

typedef struct {
    const char *type; /* NULL where a Proxmark file does not tell; see proxmark_could_be() */
    const char *id;
    const char *chip;
    GStrv configuration;
    gboolean from_proxmark;
    guint count;
    Page pages[RFID_MAX_PAGES];
} Image;

/* The words for PageState; ends with NULL. */
extern const char *const page_state_names[];

/* FALSE for an unknown word. */
gboolean page_state_parse(const char *word, PageState *state);

/* Its single strings are interned, and need no freeing. */
Image *image_new(void);
void image_free(Image *image);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Image, image_free)

/* Reads and describes the whole tag. */
Image *image_from_tag(Operation *operation, GError **error);

RfidPages image_pages_in(const Image *image, PageState state);

/* The page's bytes as 8 hex digits. */
char *image_page_hex(const Image *image, guint page);

/* Reads 8 hex digits from a file's JSON. */
gboolean image_set_page_hex(Image *image, guint page, const char *text, GError **error);

/* A JSON member that must be a string; NULL where it is missing or anything else. */
const char *member_text(JsonObject *object, const char *name);
