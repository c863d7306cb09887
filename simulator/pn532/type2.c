/* The memory of NTAG and Ultralight chips: locks, one-way bits and the password. */
#include "pn532/type2.h"

enum {
    STATIC_LOCK = 2,
    ONE_TIME = 3,
    FIRST_DYNAMIC = 16, /* the first page that the dynamic lock covers */
    ULTRALIGHT_C_KEY = 44,
    CASCADE_TAG = 0x88,
};

/* The configuration is the last four pages. */
enum {
    CFG0,
    CFG1,
    PWD,
    PACK,
    CONFIG_PAGES,
};

enum {
    AUTH0_BYTE = 3,
    ACCESS_PROT = 0x80,
    ACCESS_CFGLCK = 0x40,
    ACCESS_AUTHLIM = 0x07,
};

typedef struct {
    guint pages;
    guint8 product, size; /* in the answer to GET_VERSION; 0 if the chip has no such command */
    guint dynamic_lock;   /* its page, or 0 */
    guint pages_per_bit;  /* of the dynamic lock; 0 if its bits are only stored */
    guint8 delivered[3 * PAGE_BYTES]; /* pages 3 to 5 */
} Model;

static const Model models[] = {
    {16, 0, 0, 0, 0, {0}},                                                         /* Ultralight */
    {20, 3, 0x0B, 0, 0, {0}},                                                      /* ... EV1 */
    {41, 3, 0x0E, 36, 2, {0}},                                                     /* ... EV1 */
    {ULTRALIGHT_C_PAGES, 0, 0, 40, 0, {0}},                                        /* ... C */
    {42, 0, 0, 40, 0, {0xE1, 0x10, 0x12, 0, 1, 3, 0xA0, 0x10, 0x44, 3, 0, 0xFE}},  /* NTAG203 */
    {45, 4, 0x0F, 40, 2, {0xE1, 0x10, 0x12, 0, 1, 3, 0xA0, 12, 0x34, 3, 0, 0xFE}}, /* NTAG213 */
    {135, 4, 0x11, 130, 16, {0xE1, 0x10, 0x3E, 0, 3, 0, 0xFE}},                    /* NTAG215 */
    {231, 4, 0x13, 226, 16, {0xE1, 0x10, 0x6D, 0, 3, 0, 0xFE}},                    /* NTAG216 */
};

static const Model *find_model(guint pages)
{
    for (gsize i = 0; i < G_N_ELEMENTS(models); i++) {
        if (models[i].pages == pages)
            return &models[i];
    }
    return NULL;
}

gboolean type2_has_size(guint pages)
{
    return find_model(pages) != NULL;
}

static gboolean has_config(const Tag *tag)
{
    return find_model(tag->pages)->product != 0;
}

static guint config_page(const Tag *tag, guint which)
{
    return tag->pages - CONFIG_PAGES + which;
}

static guint8 access_byte(const Tag *tag)
{
    return has_config(tag) ? tag->memory[config_page(tag, CFG1)][0] : 0;
}

void type2_manufacture(Tag *tag)
{
    const Model *model = find_model(tag->pages);
    const guint8 *id = tag->id;

    tag->memory[0][3] = CASCADE_TAG ^ id[0] ^ id[1] ^ id[2];
    memcpy(tag->memory[1], id + 3, PAGE_BYTES);
    tag->memory[STATIC_LOCK][0] = id[3] ^ id[4] ^ id[5] ^ id[6];
    tag->memory[STATIC_LOCK][1] = 0x48;
    memcpy((guint8 *)tag->memory + (gsize)ONE_TIME * PAGE_BYTES, model->delivered,
           sizeof model->delivered);
    if (!has_config(tag))
        return;
    if (model->dynamic_lock)
        tag->memory[model->dynamic_lock][3] = 0xBD;
    tag->memory[config_page(tag, CFG0)][0] = model->product == 4 ? 0x04 : 0x00;
    tag->memory[config_page(tag, CFG0)][AUTH0_BYTE] = 0xFF;
    tag->memory[config_page(tag, CFG1)][1] = 0x05;
    memset(tag->memory[config_page(tag, PWD)], 0xFF, PAGE_BYTES);
}

void type2_latch(Tag *tag)
{
    tag->config_frozen = (access_byte(tag) & ACCESS_CFGLCK) != 0;
}

gboolean type2_version(const Tag *tag, guint8 version[TYPE2_VERSION_BYTES])
{
    const Model *model = find_model(tag->pages);
    guint8 subtype = model->product == 4 ? 2 : 1;

    memcpy(version, (guint8[]){0, 4, model->product, subtype, 1, 0, model->size, 3},
           TYPE2_VERSION_BYTES);
    return has_config(tag);
}

/* The first page that needs a login which has not been made, or the end of the memory. */
static guint first_protected(const Tag *tag)
{
    if (!has_config(tag) || tag->logged_in)
        return tag->pages;
    return MIN(tag->memory[config_page(tag, CFG0)][AUTH0_BYTE], tag->pages);
}

static guint readable_pages(const Tag *tag)
{
    if (tag->pages == ULTRALIGHT_C_PAGES)
        return ULTRALIGHT_C_KEY;
    return access_byte(tag) & ACCESS_PROT ? first_protected(tag) : tag->pages;
}

static const guint8 *shown(const Tag *tag, guint page)
{
    static const guint8 zeros[PAGE_BYTES];

    return has_config(tag) && page >= config_page(tag, PWD) ? zeros : tag->memory[page];
}

gboolean type2_read(const Tag *tag, guint page, guint8 data[BLOCK_BYTES])
{
    if (page >= readable_pages(tag))
        return FALSE;
    for (gsize i = 0; i < BLOCK_PAGES; i++)
        memcpy(data + i * PAGE_BYTES, shown(tag, (page + i) % readable_pages(tag)), PAGE_BYTES);
    return TRUE;
}

gboolean type2_fast_read(const Tag *tag, guint first, guint last, GByteArray *data)
{
    if (!has_config(tag) || first > last || last >= readable_pages(tag))
        return FALSE;
    for (guint page = first; page <= last; page++)
        g_byte_array_append(data, shown(tag, page), PAGE_BYTES);
    return TRUE;
}

static guint word_at(const guint8 *bytes)
{
    return bytes[0] | bytes[1] << 8;
}

static void set_bits(guint8 *bytes, guint word)
{
    bytes[0] |= word;
    bytes[1] |= word >> 8;
}

static gboolean is_locked(const Tag *tag, guint page)
{
    const Model *model = find_model(tag->pages);

    if (page < FIRST_DYNAMIC)
        return page >= ONE_TIME && word_at(tag->memory[STATIC_LOCK] + 2) >> page & 1;
    if (page < model->dynamic_lock && model->pages_per_bit)
        return word_at(tag->memory[model->dynamic_lock]) >>
                   (page - FIRST_DYNAMIC) / model->pages_per_bit &
               1;
    return tag->config_frozen && (page == config_page(tag, CFG0) || page == config_page(tag, CFG1));
}

/* The three lowest bits freeze the lock bits of page 3, of pages 4-9 and of pages 10-15. */
static void write_static_lock(guint8 *page, const guint8 *data)
{
    guint frozen =
        (page[2] & 1 ? 0x0008 : 0) | (page[2] & 2 ? 0x03F0 : 0) | (page[2] & 4 ? 0xFC00 : 0);

    set_bits(page + 2, word_at(data + 2) & ~frozen);
}

/* Each bit of byte 2 freezes two lock bits. */
static void write_dynamic_lock(const Model *model, guint8 *page, const guint8 *data)
{
    guint frozen = 0;

    for (guint bit = 0; bit < 8; bit++)
        frozen |= page[2] >> bit & 1 ? 3U << 2 * bit : 0;
    set_bits(page, word_at(data) & ~frozen);
    if (model->pages_per_bit)
        page[2] |= data[2];
}

gboolean type2_write(Tag *tag, guint page, const guint8 *data)
{
    const Model *model = find_model(tag->pages);

    if (page < TYPE2_ID_PAGES || page >= first_protected(tag) || is_locked(tag, page))
        return FALSE;
    if (page == STATIC_LOCK) {
        write_static_lock(tag->memory[page], data);
    } else if (page == model->dynamic_lock) {
        write_dynamic_lock(model, tag->memory[page], data);
    } else {
        for (guint i = 0; i < PAGE_BYTES; i++)
            tag->memory[page][i] = data[i] | (page == ONE_TIME ? tag->memory[page][i] : 0);
    }
    tag->writes++;
    return TRUE;
}

gboolean type2_login(Tag *tag, const guint8 *password, guint8 pack[TYPE2_PACK_BYTES])
{
    guint limit = access_byte(tag) & ACCESS_AUTHLIM;

    if (!has_config(tag) || tag->logged_in || (limit && tag->failed_logins >= limit))
        return FALSE;
    if (memcmp(password, tag->memory[config_page(tag, PWD)], PAGE_BYTES) != 0) {
        tag->failed_logins += limit > 0;
        tag->wrong_passwords++;
        return FALSE;
    }
    tag->failed_logins = 0;
    tag->logged_in = TRUE;
    memcpy(pack, tag->memory[config_page(tag, PACK)], TYPE2_PACK_BYTES);
    return TRUE;
}
