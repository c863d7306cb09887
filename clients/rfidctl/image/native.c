/* Our own dump format: JSON that keeps each page's state. */
#include "image/native.h"

#define FORMAT_NAME "rfidd-dump"
#define FORMAT_VERSION 1

gboolean native_recognizes(JsonObject *root)
{
    return g_strcmp0(member_text(root, "format"), FORMAT_NAME) == 0;
}

/* -1 unless it is a whole number. Some JSON writers put 4.0 for 4. */
static gint64 member_number(JsonObject *object, const char *name)
{
    JsonNode *node = json_object_get_member(object, name);
    GType type = node ? json_node_get_value_type(node) : G_TYPE_INVALID;
    double value = type == G_TYPE_INT64 || type == G_TYPE_DOUBLE ? json_node_get_double(node) : -1;

    return value >= 0 && value <= G_MAXINT && value == (int)value ? (int)value : -1;
}

static JsonArray *member_array(JsonObject *object, const char *name)
{
    JsonNode *node = json_object_get_member(object, name);

    return node && JSON_NODE_HOLDS_ARRAY(node) ? json_node_get_array(node) : NULL;
}

static const char *optional_text(JsonObject *object, const char *name)
{
    const char *text = member_text(object, name);

    return text ? text : "";
}

static gboolean parse_page(Image *image, JsonNode *node, RfidPages *seen, GError **error)
{
    JsonObject *entry = JSON_NODE_HOLDS_OBJECT(node) ? json_node_get_object(node) : NULL;
    gint64 number = entry ? member_number(entry, "page") : -1;

    if (number < 0 || number >= image->count)
        return rfid_fail(error, RFID_ERROR_FAILED,
                         "an entry of \"pages\" has no \"page\" number from 0 to %u",
                         image->count - 1);
    if (rfid_pages_has(*seen, number))
        return rfid_fail(error, RFID_ERROR_FAILED, "page %d appears twice", (int)number);
    *seen |= RFID_PAGE(number);

    Page *page = &image->pages[number];

    if (!page_state_parse(member_text(entry, "state"), &page->state))
        return rfid_fail(error, RFID_ERROR_FAILED,
                         "the \"state\" of page %d is not ok, protected or uncertain", (int)number);
    page->role = optional_text(entry, "role");
    page->access = optional_text(entry, "access");
    return page->state == PAGE_PROTECTED ||
           image_set_page_hex(image, number, member_text(entry, "data"), error);
}

static gboolean parse_header(Image *image, JsonObject *root, GError **error)
{
    gint64 version = member_number(root, "version");
    gint64 count = member_number(root, "page-count");

    if (version > FORMAT_VERSION)
        return rfid_fail(error, RFID_ERROR_FAILED,
                         "it has format version %d, which needs a newer rfidctl", (int)version);
    if (version != FORMAT_VERSION)
        return rfid_fail(error, RFID_ERROR_FAILED, "its \"version\" is not the number %d",
                         FORMAT_VERSION);
    if (count < 1 || count > LARGEST_TAG_PAGES)
        return rfid_fail(error, RFID_ERROR_FAILED,
                         "its \"page-count\" is not a number from 1 to %d", LARGEST_TAG_PAGES);
    image->count = count;
    image->type = optional_text(root, "type");
    image->id = optional_text(root, "id");
    image->chip = optional_text(root, "chip");
    return *image->type || rfid_fail(error, RFID_ERROR_FAILED, "it has no \"type\"");
}

static gboolean parse_pages(Image *image, JsonArray *pages, GError **error)
{
    RfidPages seen = RFID_NO_PAGES;

    for (guint i = 0; pages && i < json_array_get_length(pages); i++)
        if (!parse_page(image, json_array_get_element(pages, i), &seen, error))
            return FALSE;

    RfidPages missing = rfid_pages_range(0, image->count) & ~seen;
    g_autofree char *text = pages_format(missing);

    return !rfid_pages_any(missing) || rfid_fail(error, RFID_ERROR_FAILED, "it lacks %s", text);
}

static void parse_configuration(Image *image, JsonArray *sentences)
{
    g_autoptr(GStrvBuilder) lines = g_strv_builder_new();

    for (guint i = 0; sentences && i < json_array_get_length(sentences); i++) {
        JsonNode *node = json_array_get_element(sentences, i);

        if (json_node_get_value_type(node) == G_TYPE_STRING)
            g_strv_builder_add(lines, json_node_get_string(node));
    }
    g_strfreev(image->configuration);
    image->configuration = g_strv_builder_end(lines);
}

Image *native_parse(JsonObject *root, GError **error)
{
    g_autoptr(Image) image = image_new();

    if (!parse_header(image, root, error) ||
        !parse_pages(image, member_array(root, "pages"), error))
        return NULL;
    parse_configuration(image, member_array(root, "configuration"));
    return g_steal_pointer(&image);
}

static void set_if_known(JsonObject *object, const char *name, const char *text)
{
    if (text && *text)
        json_object_set_string_member(object, name, text);
}

JsonObject *native_build(const Image *image)
{
    JsonObject *root = json_object_new();
    JsonArray *pages = json_array_new();

    json_object_set_string_member(root, "format", FORMAT_NAME);
    json_object_set_int_member(root, "version", FORMAT_VERSION);
    set_if_known(root, "type", image->type);
    set_if_known(root, "id", image->id);
    set_if_known(root, "chip", image->chip);
    json_object_set_int_member(root, "page-count", image->count);
    output_set_member(root, "configuration",
                      g_variant_new_strv((const char *const *)image->configuration, -1));
    for (guint number = 0; number < image->count; number++) {
        const Page *page = &image->pages[number];
        g_autofree char *hex = image_page_hex(image, number);
        JsonObject *entry = json_object_new();

        json_object_set_int_member(entry, "page", number);
        json_object_set_string_member(entry, "state", page_state_names[page->state]);
        set_if_known(entry, "data", page->state == PAGE_PROTECTED ? NULL : hex);
        set_if_known(entry, "role", page->role);
        set_if_known(entry, "access", page->access);
        json_array_add_object_element(pages, entry);
    }
    json_object_set_array_member(root, "pages", pages);
    return root;
}
