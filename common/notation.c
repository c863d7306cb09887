/* The numbers that a tag is known by, beside its ID in hex. */
#include "common/notation.h"

#include "common/error.h"
#include "common/hex.h"

#define FDX_B_ID_SIZE 6
#define MAX_ID_SIZE 7 /* of the IDs that have notations */

const char *const rfid_notation_keys[] = {"dez10",  "dez8", "wiegand26", "dez5.5", "ik2",
                                          "unique", "ik3",  "zk",        NULL};

char *rfid_notation_format(const char *key, const guint8 id[RFID_EM4100_ID_SIZE])
{
    guint64 plain = 0;
    guint64 unique = 0;

    for (guint i = 0; i < RFID_EM4100_ID_SIZE; i++) {
        plain = plain << 8 | id[i];
        unique = unique << 8 | rfid_mirror_byte(id[i]);
    }
    guint32 low = (guint32)plain;

    if (g_str_equal(key, "dez10"))
        return g_strdup_printf("%010u", low);
    if (g_str_equal(key, "dez8"))
        return g_strdup_printf("%08u", low & 0xFFFFFF);
    if (g_str_equal(key, "wiegand26"))
        return g_strdup_printf("%03u,%05u", id[2], low & 0xFFFF);
    if (g_str_equal(key, "dez5.5"))
        return g_strdup_printf("%05u.%05u", low >> 16, low & 0xFFFF);
    if (g_str_equal(key, "ik2"))
        return g_strdup_printf("%014" G_GUINT64_FORMAT, plain);
    if (g_str_equal(key, "unique"))
        return g_strdup_printf("%010" G_GINT64_MODIFIER "X", unique);
    if (g_str_equal(key, "ik3"))
        return g_strdup_printf("%015" G_GUINT64_FORMAT, unique);
    if (g_str_equal(key, "zk")) {
        GString *text = g_string_new(NULL);

        for (int shift = 36; shift >= 0; shift -= 4) {
            guint nibble = (guint)(unique >> shift) & 0xF;

            g_string_append_c(text, '0' + nibble / 10);
            g_string_append_c(text, '0' + nibble % 10);
        }
        return g_string_free(text, FALSE);
    }
    return NULL;
}

/* What a reader that acts as a keyboard types: the ID's first 4 or 7 bytes, in either order. */
static char *format_uid(const char *key, const guint8 *id)
{
    guint size = g_str_has_prefix(key, "uid32") ? 4 : 7;
    gboolean little_endian = g_str_has_suffix(key, "-le");
    guint64 number = 0;

    for (guint i = 0; i < size; i++)
        number = number << 8 | id[little_endian ? size - 1 - i : i];
    return g_strdup_printf("%0*" G_GUINT64_FORMAT, size == 4 ? 10 : 17, number);
}

/* Three digits of country or maker, then twelve of the animal's own number. */
static char *format_animal(const char *key, const guint8 *id)
{
    guint64 bits = 0;

    for (guint i = 0; i < FDX_B_ID_SIZE; i++)
        bits = bits << 8 | id[i];
    return g_strdup_printf("%03u%012" G_GUINT64_FORMAT, (guint)(bits >> RFID_ANIMAL_BITS),
                           bits & ((G_GUINT64_CONSTANT(1) << RFID_ANIMAL_BITS) - 1));
}

typedef struct {
    gsize id_size;
    const char *const *keys;
    char *(*format)(const char *key, const guint8 *id);
} Family;

static const Family families[] = {
    {RFID_EM4100_ID_SIZE, rfid_notation_keys, rfid_notation_format},
    {4, (const char *const[]){"uid32-be", "uid32-le", NULL}, format_uid},
    {FDX_B_ID_SIZE, (const char *const[]){"iso11784", NULL}, format_animal},
    {7, (const char *const[]){"uid32-be", "uid32-le", "uid56-be", "uid56-le", NULL}, format_uid},
};

/* Also decodes the ID. Returns NULL if it has no notations. */
static const Family *find_family(const char *id, guint8 bytes[MAX_ID_SIZE])
{
    for (guint i = 0; i < G_N_ELEMENTS(families); i++)
        if (rfid_hex_parse(id, bytes, families[i].id_size))
            return &families[i];
    return NULL;
}

char *rfid_id_format(const char *id, const char *key)
{
    guint8 bytes[MAX_ID_SIZE];
    const Family *family = find_family(id, bytes);

    if (g_str_equal(key, RFID_NOTATION_HEX))
        return g_strdup(id);
    return family && g_strv_contains(family->keys, key) ? family->format(key, bytes) : NULL;
}

GVariant *rfid_id_notations(const char *id)
{
    guint8 bytes[MAX_ID_SIZE];
    const Family *family = find_family(id, bytes);
    GVariantBuilder notations;

    g_variant_builder_init(&notations, G_VARIANT_TYPE("a{ss}"));
    /* Each tap waits for this, and g_variant_builder_add() is slow to parse its format. */
    for (guint i = 0; family && family->keys[i]; i++) {
        GVariant *number = g_variant_new_take_string(family->format(family->keys[i], bytes));

        g_variant_builder_add_value(
            &notations, g_variant_new_dict_entry(g_variant_new_string(family->keys[i]), number));
    }
    return g_variant_builder_end(&notations);
}

GStrv rfid_id_notation_keys(void)
{
    GPtrArray *keys = g_ptr_array_new_null_terminated(0, NULL, TRUE);

    g_ptr_array_add(keys, g_strdup(RFID_NOTATION_HEX));
    for (guint i = 0; i < G_N_ELEMENTS(families); i++)
        for (const char *const *key = families[i].keys; *key; key++)
            if (!g_ptr_array_find_with_equal_func(keys, *key, g_str_equal, NULL))
                g_ptr_array_add(keys, g_strdup(*key));
    return (GStrv)g_ptr_array_free(keys, FALSE);
}

gboolean rfid_id_check_notation(const char *key, GError **error)
{
    g_auto(GStrv) keys = rfid_id_notation_keys();
    g_autofree char *list = g_strjoinv(", ", keys);

    return g_strv_contains((const char *const *)keys, key) ||
           rfid_fail(error, RFID_ERROR_INVALID_ARGS, "\"%s\" is not a notation; choose from %s",
                     key, list);
}
