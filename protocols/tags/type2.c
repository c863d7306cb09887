/* The chips of Type 2 tags, as the safe write needs to know them. */
#include "protocols/tags/type2.h"

#include "common/error.h"
#include "protocols/tags/image.h"
#include "protocols/tags/lock-bits.h"
#include "protocols/tags/type2-models.h"
#include "protocols/tags/type2-pages.h"
#include "protocols/tags/type2-verdict.h"
#include "protocols/tags/verdict.h"

#define MOST_ROLE_RANGES 6
/* 13 static bits, and the 14 dynamic ones of an NTAG216. */
#define MOST_LOCK_BITS 27

/* A chip, with the tables that it points to. */
typedef struct {
    RfidChip chip;
    RfidRoleRange roles[MOST_ROLE_RANGES + 1];
    RfidLockBit lock_bits[MOST_LOCK_BITS + 1];
} Tables;

static guint config_of(const RfidImage *image)
{
    return rfid_type2_model(&image->tag)->config;
}

static gboolean has_read_config(const RfidImage *image)
{
    guint config = config_of(image);

    return config && image->state[config + TYPE2_CFG0] == RFID_PAGE_OK &&
           image->state[config + TYPE2_CFG1] == RFID_PAGE_OK;
}

static guint8 access_byte(const RfidImage *image)
{
    return has_read_config(image) ? image->data[config_of(image) + TYPE2_CFG1][0] : 0;
}

/* If the configuration could be read, nothing is hidden: protection reaches to the last page. */
static RfidPages may_hide(const RfidImage *image)
{
    return image->logged_in || has_read_config(image) ? RFID_NO_PAGES : rfid_image_pages(image);
}

static void add_access(const RfidImage *image, RfidAccess *access)
{
    const RfidType2Model *model = rfid_type2_model(&image->tag);
    RfidPages all = rfid_image_pages(image);

    access->write_only = rfid_chip_pages_in_role(image->chip, RFID_ROLE_PASSWORD);
    RFID_FOR_EACH_PAGE (page, all & ~access->write_only)
        if (image->state[page] == RFID_PAGE_PROTECTED || rfid_pages_any(access->hidden))
            access->hidden |= RFID_PAGE(page);

    if (model->config && rfid_pages_any(access->hidden))
        access->needs_login = access->hidden | access->write_only;
    access->needs_login |= rfid_type2_protected_pages(image);
    if (access_byte(image) & TYPE2_CFGLCK)
        access->locked |= rfid_pages_range(model->config, 2);
    if (model->config && !has_read_config(image))
        access->unknown |= all;
    else if (!model->config)
        access->unknown |= all & ~rfid_pages_range(0, TYPE2_FIRST_DYNAMIC);
    access->unknown &= ~access->locked;
    access->limits_logins = !has_read_config(image) || access_byte(image) & TYPE2_AUTHLIM;
}

static void describe_config(const RfidImage *image, GPtrArray *sentences)
{
    RfidPages protected = rfid_type2_protected_pages(image);
    guint8 access = access_byte(image);

    rfid_describe_pages(sentences,
                        access & TYPE2_PROT ? "The password is needed to read or write"
                                            : "The password is needed to write",
                        protected);
    if (!rfid_pages_any(protected))
        g_ptr_array_add(sentences, g_strdup("No page needs the password."));
    if (access & TYPE2_AUTHLIM)
        g_ptr_array_add(sentences,
                        g_strdup_printf("After a series of wrong passwords (%u in a row), the tag "
                                        "permanently refuses even the correct password.",
                                        access & TYPE2_AUTHLIM));
    if (rfid_type2_has_mirror(image))
        g_ptr_array_add(sentences,
                        g_strdup_printf("From page %u, reads show the UID or a counter in place of "
                                        "the stored data, so a write there cannot be verified.",
                                        image->data[config_of(image)][TYPE2_MIRROR_PAGE]));
}

static void describe(const RfidImage *image, GPtrArray *sentences)
{
    const RfidType2Model *model = rfid_type2_model(&image->tag);

    if (has_read_config(image))
        describe_config(image, sentences);
    else if (model->config)
        g_ptr_array_add(sentences, g_strdup("The configuration is hidden. Give the password."));
    else if (image->tag.model != RFID_TYPE2_ULTRALIGHT)
        g_ptr_array_add(
            sentences, g_strdup_printf("The chip is not identified, and may have more pages. Only "
                                       "pages %d-%u are user pages on every chip that it could be.",
                                       TYPE2_FIRST_USER, model->user_end - 1));
    rfid_describe_pages(sentences, "These can never be locked",
                        rfid_type2_frozen_locks(image) & ~rfid_image_access(image).locked);
}

static gboolean change_lock(const RfidImage *image, const RfidLockChange *change, guint8 *config,
                            GError **error)
{
    if (change->hide)
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "The locks of this %s cannot hide pages.%s", image->chip->name,
                         image->chip->has_password ? " Require its password for reading instead."
                                                   : "");
    return rfid_lock_bits_change(image, change, config, error);
}

static gboolean set_password_check(const RfidImage *image, const RfidPasswordCheck *check,
                                   guint8 (*data)[RFID_PAGE_SIZE], GError **error)
{
    guint8 *first = &data[config_of(image) + TYPE2_CFG0][TYPE2_AUTH0];
    guint8 *access = &data[config_of(image) + TYPE2_CFG1][0];

    *first = check->required ? MIN(*first, TYPE2_FIRST_USER) : TYPE2_NO_PAGE;
    if (check->has_hide || !check->required)
        *access = (*access & ~TYPE2_PROT) | (check->hide ? TYPE2_PROT : 0);
    return TRUE;
}

static void fill_roles(RfidRoleRange *range, const RfidType2Model *model)
{
    *range++ = (RfidRoleRange){0, 2, RFID_ROLE_UID};
    *range++ = (RfidRoleRange){TYPE2_STATIC_LOCK, 1, RFID_ROLE_PROTECTION};
    *range++ = (RfidRoleRange){TYPE2_ONE_TIME, 1, RFID_ROLE_ONE_TIME};
    if (model->pages_per_bit)
        *range++ = (RfidRoleRange){model->user_end, 1, RFID_ROLE_PROTECTION};
    if (model->config) {
        *range++ = (RfidRoleRange){model->config + TYPE2_CFG0, 2, RFID_ROLE_CONFIGURATION};
        *range = (RfidRoleRange){model->config + TYPE2_PWD, 2, RFID_ROLE_PASSWORD};
    } else {
        *range =
            (RfidRoleRange){model->user_end, RFID_MAX_PAGES - model->user_end, RFID_ROLE_RESERVED};
    }
}

static void fill_lock_bits(RfidLockBit *bit, const RfidType2Model *model)
{
    guint dynamic_byte = (model->user_end - TYPE2_STATIC_LOCK) * RFID_PAGE_SIZE;
    guint size = model->pages_per_bit;

    for (guint page = TYPE2_ONE_TIME; page < TYPE2_FIRST_DYNAMIC; page++)
        *bit++ = (RfidLockBit){page, 1, 2 + page / 8, 1 << page % 8, TRUE};
    for (guint i = 0, page = TYPE2_FIRST_DYNAMIC; size && page < model->user_end; i++, page += size)
        *bit++ = (RfidLockBit){page, MIN(size, model->user_end - page), dynamic_byte + i / 8,
                               1 << i % 8, TRUE};
}

static void fill_tables(Tables *tables, const RfidType2Model *model)
{
    RfidPages config = model->config ? rfid_pages_range(model->config, 2) : RFID_NO_PAGES;

    fill_roles(tables->roles, model);
    fill_lock_bits(tables->lock_bits, model);
    tables->chip = (RfidChip){
        .name = model->name,
        .roles = tables->roles,
        .lock_bits = tables->lock_bits,
        .config_page = TYPE2_STATIC_LOCK,
        .settings = rfid_pages_range(TYPE2_STATIC_LOCK, 2) | config |
                    (model->pages_per_bit ? RFID_PAGE(model->user_end) : RFID_NO_PAGES),
        .refuses_hidden_pages = TRUE,
        .has_password = model->config != 0,
        .password_page = model->config + TYPE2_PWD,
        .factory_password = {0xFF, 0xFF, 0xFF, 0xFF},
        .counts_wrong_passwords = TRUE,
        .password_check_pages = config,
        .written_last = config,
        .access = add_access,
        .may_hide = may_hide,
        .describe = describe,
        .keep_fixed_bits = rfid_type2_keep_fixed_bits,
        .judge = rfid_type2_judge,
        .change_lock = change_lock,
        .set_password_check = set_password_check,
    };
}

const RfidChip *rfid_type2_chip(const RfidTag *tag)
{
    static Tables all[RFID_TYPE2_MODEL_COUNT];
    Tables *tables = &all[tag->model];

    if (!tables->chip.name)
        fill_tables(tables, rfid_type2_model(tag));
    return &tables->chip;
}
