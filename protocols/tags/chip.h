/* What we know of each chip: page roles, lock bits, and which changes are permanent. */
#pragma once

#include "common/pages.h"
#include "protocols/tags/tag.h"

typedef enum {
    RFID_ROLE_USER,
    RFID_ROLE_UID,
    RFID_ROLE_DEVICE_ID,
    RFID_ROLE_SECRET,
    /* Writing any of the following is dangerous. */
    RFID_ROLE_CONFIGURATION,
    RFID_ROLE_PROTECTION,
    RFID_ROLE_PASSWORD,
    RFID_ROLE_KEY,
    RFID_ROLE_RESERVED,
    RFID_ROLE_ONE_TIME,
} RfidRole;

typedef enum {
    RFID_PAGE_UNREAD,
    RFID_PAGE_OK,
    RFID_PAGE_PROTECTED,
    RFID_PAGE_UNCERTAIN,
} RfidPageState;

typedef struct RfidChip RfidChip;

/* What one operation has learned of a tag's memory. */
typedef struct {
    const RfidChip *chip;
    RfidTag tag;
    guint8 data[RFID_MAX_PAGES][RFID_PAGE_SIZE];
    RfidPageState state[RFID_MAX_PAGES]; /* As read; see rfid_image_state() */
    gboolean logged_in;                  /* The reader said so, which proves nothing */
    gboolean login_proven;
    gboolean unknown_order;   /* The reader may reverse the configuration page, or may not */
    gboolean fixed_passwords; /* The reader logs in by itself, with passwords of its own */
    gboolean may_not_unlock;  /* The reader may be able to set locks and not to clear them */
} RfidImage;

typedef struct {
    RfidPages locked;       /* Read-only by configuration */
    RfidPages hidden;       /* Unreadable, for good or until a login */
    RfidPages write_only;   /* Unreadable by design */
    RfidPages unknown;      /* The configuration that decides cannot be read */
    RfidPages needs_login;  /* To be written */
    gboolean limits_logins; /* A few wrong passwords may lock the tag permanently */
} RfidAccess;

/* What a change would do. */
typedef struct {
    GString *summary;
    gboolean permanent;
    RfidPages locks_out;    /* The pages after whose write the reader may lose the tag */
    const RfidImage *after; /* While it is being judged: the tag after the whole change */
} RfidVerdict;

typedef struct {
    guint first, count;
    gboolean lock; /* Else unlock */
    gboolean hide;
} RfidLockChange;

typedef struct {
    gboolean required;
    gboolean has_hide, hide; /* Whether reading needs the password too */
} RfidPasswordCheck;

typedef struct {
    guint16 first, count;
    RfidRole role;
} RfidRoleRange;

/* A bit that makes a group of pages read-only. */
typedef struct {
    guint8 first, count;
    guint16 byte; /* From the start of the configuration page. It may lie in a later page */
    guint8 mask;
    gboolean one_way;
} RfidLockBit;

struct RfidChip {
    const char *name;
    const RfidRoleRange *roles;   /* Ends with a count of 0; other pages are user data */
    const RfidLockBit *lock_bits; /* Likewise; NULL where any range can be locked */
    gboolean zero_locks;          /* A lock bit locks when it is clear */
    guint config_page;            /* The page that holds the locks */
    RfidPages settings;           /* All the pages that describe() looks at */

    RfidPages written_last;        /* Even after the locks */
    gboolean refuses_hidden_pages; /* It never answers with other data in their place */

    gboolean has_password;
    gboolean counts_wrong_passwords; /* So its yes to a password is true, and none may be guessed */
    guint password_page;
    guint8 factory_password[RFID_PAGE_SIZE];
    gboolean login_to_read;
    RfidPages login_to_write;
    RfidPages password_check_pages; /* Those that set_password_check() changes */

    /* Adds to what the roles and lock bits say. Optional. */
    void (*access)(const RfidImage *image, RfidAccess *access);
    /* Optional. The pages that the tag may be hiding, although access() cannot tell that it does.
     */
    RfidPages (*may_hide)(const RfidImage *image);
    /* Optional. The pages whose data in the image is a password other than the factory's. */
    RfidPages (*own_passwords)(const RfidImage *image);
    /* Appends a sentence for each fact that the lock bits do not give. */
    void (*describe)(const RfidImage *image, GPtrArray *sentences);
    /* Optional. Changes data to what the page would hold, if a write leaves some bits alone. */
    void (*keep_fixed_bits)(const RfidImage *image, guint page, guint8 *data);
    /* Adds to the verdict on a dangerous page, or refuses a change that the chip cannot take. */
    gboolean (*judge)(const RfidImage *image, guint page, const guint8 *data, RfidVerdict *verdict,
                      GError **error);
    /* Changes config, a copy of the memory from the configuration page on. */
    gboolean (*change_lock)(const RfidImage *image, const RfidLockChange *change, guint8 *config,
                            GError **error);
    /* Optional. Turns the password check on or off in data, a copy of the memory. */
    gboolean (*set_password_check)(const RfidImage *image, const RfidPasswordCheck *check,
                                   guint8 (*data)[RFID_PAGE_SIZE], GError **error);
    /* For chips that hide a page by reading as zeros: what a page of zeros is worth... */
    RfidPageState (*judge_zeros)(const RfidImage *image, guint page);
    /* ...and the pages that could show them to be real. */
    RfidPages (*witnesses)(const RfidImage *image, guint page);
};

RfidRole rfid_chip_role(const RfidChip *chip, guint page);
RfidPages rfid_chip_pages_in_role(const RfidChip *chip, RfidRole role);
RfidPages rfid_chip_dangerous_pages(const RfidChip *chip);
const char *rfid_role_name(RfidRole role);

RfidPages rfid_lock_bit_pages(const RfidLockBit *bit);
/* For chips with lock bits: the pages that this configuration locks. */
RfidPages rfid_chip_locked_pages(const RfidChip *chip, const guint8 *config);
/* The page that holds a lock bit. */
guint rfid_chip_lock_bit_page(const RfidChip *chip, const RfidLockBit *bit);
/* The pages that hold the locks of these pages; the configuration page if there are none. */
RfidPages rfid_chip_lock_pages(const RfidChip *chip, RfidPages pages);
