/* A tag: its identity, its memory, and what it remembers while it has power. */
#pragma once

#include <glib.h>

typedef enum {
    TAG_EM4100,
    TAG_EM4X50,
    TAG_HITAG1,
    TAG_HITAG2,
    TAG_HITAG_S,
    TAG_MCRF200,
    TAG_FDX_B,
    TAG_NTAG,
    TAG_MIFARE_CLASSIC,
    TAG_ISO14443_4,
    N_TAG_TYPES
} TagType;

#define TYPE_BIT(type) (1U << (type))

enum {
    PAGE_BYTES = 4,
    BLOCK_PAGES = 4,
    BLOCK_BYTES = BLOCK_PAGES * PAGE_BYTES,
    MAX_PAGES = 231,
    MAX_ID_BYTES = 16,
    EM4100_ID_BYTES = 5,
    TAG_AWAY = -1,
};

/* Pages with a role. All configuration lies within the first block. */
enum {
    HITAG_UID = 0,
    HITAG_CONFIG = 1, /* Hitag 1 and S */
    HITAG2_PASSWORD = 1,
    HITAG2_RESERVED = 2,
    HITAG2_CONFIG = 3,
    EM4X50_PASSWORD = 0,
    EM4X50_PROTECTION = 1,
    EM4X50_CONTROL = 2,
    EM4X50_SERIAL = 32,
    EM4X50_DEVICE_ID = 33,
};

typedef enum {
    TAG_POWERED,
    TAG_REQUESTED,
    TAG_SELECTED,
    TAG_HALTED,
} TagState;

typedef struct {
    TagType type;
    guint8 id[MAX_ID_BYTES];
    guint id_length;
    guint pages;
    guint8 memory[MAX_PAGES][PAGE_BYTES];
    guint8 latched[BLOCK_PAGES][PAGE_BYTES]; /* the configuration as it was at power-up */

    int station; /* whose antenna it lies on, or TAG_AWAY */
    TagState state;
    gboolean logged_in;
    gboolean announced;
    gboolean config_frozen; /* an NTAG's CFGLCK bit, as it was at power-up */
    guint failed_logins;    /* what an NTAG counts towards its limit */

    guint writes;          /* pages stored */
    guint write_attempts;  /* write commands that reached it */
    guint wrong_passwords; /* that an NTAG was sent */
    guint selections;      /* by a PN532 */
} Tag;

/* A tag as it leaves the factory. With 0 pages it has the type's usual size. */
Tag *tag_new(const char *type, const char *id, guint pages, GError **error);
const char *tag_type_name(TagType type);
/* The page that holds the ID. */
guint tag_id_page(const Tag *tag);
void tag_latch(Tag *tag);
void tag_power_up(Tag *tag);
void tag_describe(const Tag *tag, GString *json);
