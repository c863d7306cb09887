/* A copy of a tag's memory, from the tag or from a file. */
#include "image/image.h"

#include "common/hex.h"
#include "common/typed.h"

const char *const page_state_names[] = {"ok", "protected", "uncertain", NULL};

gboolean page_state_parse(const char *word, PageState *state)
{
    for (*state = PAGE_OK; page_state_names[*state]; ++*state)
        if (g_strcmp0(word, page_state_names[*state]) == 0)
            return TRUE;
    *state = PAGE_UNCERTAIN;
    return FALSE;
}

Image *image_new(void)
{
    Image *image = g_new0(Image, 1);

    image->id = image->chip = "";
    image->configuration = g_new0(char *, 1);
    for (guint page = 0; page < RFID_MAX_PAGES; page++)
        image->pages[page] = (Page){.state = PAGE_PROTECTED, .role = "", .access = ""};
    return image;
}

void image_free(Image *image)
{
    g_strfreev(image->configuration);
    g_free(image);
}

static void take_pages(Image *image, GVariant *dump)
{
    GVariantIter iterator;
    guint number = 0;
    const char *state = NULL;
    GVariant *data = NULL;

    g_variant_iter_init(&iterator, dump);
    while (g_variant_iter_loop(&iterator, "(u&s@ay)", &number, &state, &data)) {
        if (number >= RFID_MAX_PAGES)
            continue;
        image->count = MAX(image->count, number + 1);
        if (g_variant_get_size(data) == PAGE_BYTES) {
            page_state_parse(state, &image->pages[number].state);
            g_variant_store(data, image->pages[number].data);
        }
    }
}

static void take_description(Image *image, GVariant *description)
{
    g_auto(GStrv) roles = NULL;
    g_auto(GStrv) access = NULL;
    GStrv configuration = NULL;

    image->chip = dict_text(description, "chip");
    if (g_variant_lookup(description, "configuration", "^as", &configuration)) {
        g_strfreev(image->configuration);
        image->configuration = configuration;
    }
    g_variant_lookup(description, "roles", "^as", &roles);
    g_variant_lookup(description, "access", "^as", &access);
    for (guint page = 0; page < image->count && roles && roles[page]; page++)
        image->pages[page].role = g_intern_string(roles[page]);
    for (guint page = 0; page < image->count && access && access[page]; page++)
        image->pages[page].access = g_intern_string(access[page]);
}

Image *image_from_tag(Operation *operation, GError **error)
{
    g_autoptr(GVariant) dump = operation_call(operation, CALL_OPERATION, "Dump", NULL, error);
    g_autoptr(GVariant) description =
        dump ? operation_call(operation, CALL_OPERATION, "Describe", NULL, error) : NULL;

    if (!description)
        return NULL;

    Image *image = image_new();

    image->type = object_text(operation->target->tag, "Type");
    image->id = object_text(operation->target->tag, "Id");
    take_pages(image, dump);
    take_description(image, description);
    return image;
}

RfidPages image_pages_in(const Image *image, PageState state)
{
    RfidPages pages = RFID_NO_PAGES;

    for (guint page = 0; page < image->count; page++)
        if (image->pages[page].state == state)
            pages |= RFID_PAGE(page);
    return pages;
}

char *image_page_hex(const Image *image, guint page)
{
    return rfid_hex_format(image->pages[page].data, PAGE_BYTES);
}

gboolean image_set_page_hex(Image *image, guint page, const char *text, GError **error)
{
    g_autoptr(GByteArray) bytes = text ? rfid_typed_hex(text, NULL) : NULL;

    if (!bytes || bytes->len != PAGE_BYTES)
        return rfid_fail(error, RFID_ERROR_FAILED, "page %u is not a string of 8 hex digits", page);
    memcpy(image->pages[page].data, bytes->data, PAGE_BYTES);
    return TRUE;
}

const char *member_text(JsonObject *object, const char *name)
{
    JsonNode *node = json_object_get_member(object, name);

    return node && JSON_NODE_HOLDS_VALUE(node) ? g_intern_string(json_node_get_string(node)) : NULL;
}
