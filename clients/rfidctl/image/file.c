/* Dump files: telling the formats apart, and saving without ever losing an older file. */
#include "image/file.h"

#include "common/text-file.h"
#include "image/flipper.h"
#include "image/mfd.h"
#include "image/native.h"
#include "image/proxmark.h"
#include "image/type2.h"
#include "options.h"
#include "output.h"
#include "terminal/prompt.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>

/* A dump may hold a tag's password. */
#define PRIVATE_MODE 0600
/* JSON-GLib recurses without a limit of its own. */
#define MAX_BRACKETS 500

static const char *const format_names[] = {"rfidd", "proxmark", "bin", "mfd", "nfc", NULL};

gboolean file_choose_format(const char *name, const char *path, FileFormat *format, GError **error)
{
    const char *dot = strrchr(path, '.');

    for (*format = name ? FORMAT_RFIDD : FORMAT_BIN; format_names[*format]; ++*format)
        if (name ? g_str_equal(name, format_names[*format])
                 : dot && g_ascii_strcasecmp(dot + 1, format_names[*format]) == 0)
            return TRUE;
    *format = FORMAT_RFIDD;
    return !name || rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                              "--as takes rfidd, proxmark, bin, mfd or nfc, not \"%s\"", name);
}

/* Renaming onto a link would replace the link. */
static char *follow_links(const char *path)
{
    g_autofree char *real = realpath(path, NULL);

    return g_strdup(real ? real : path);
}

gboolean file_check_writable(const char *path, GError **error)
{
    g_autofree char *real = follow_links(path);
    g_autofree char *directory = g_path_get_dirname(real);
    gboolean exists = g_file_test(real, G_FILE_TEST_EXISTS);

    if (g_str_equal(path, "-"))
        return TRUE;
    if (!*path || (exists && !g_file_test(real, G_FILE_TEST_IS_REGULAR)))
        return rfid_fail(
            error, RFID_ERROR_FAILED,
            "\"%s\" is not a regular file; name a regular file, or - for standard output", path);
    if (g_access(directory, W_OK | X_OK) != 0 || (exists && g_access(real, W_OK) != 0))
        return rfid_fail(error, RFID_ERROR_FAILED, "Cannot save %s: %s", path, g_strerror(errno));
    return TRUE;
}

gboolean file_may_replace(const char *path, GError **error)
{
    if (option_given(OPTION_FORCE) || !prompt_possible() || g_str_equal(path, "-") ||
        !g_file_test(path, G_FILE_TEST_EXISTS))
        return TRUE;
    note("%s exists already.", path);
    return prompt_confirm("Replace it?") ||
           rfid_fail(error, RFID_ERROR_FAILED, "Nothing was saved");
}

FILE *file_create(const char *path, GError **error)
{
    g_autofree char *real = follow_links(path);

    if (g_str_equal(path, "-"))
        return stdout;
    /* Someone else may have the old file open. */
    g_unlink(real);

    int fd = open(real, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, PRIVATE_MODE);
    FILE *file = fd < 0 ? NULL : fdopen(fd, "w");
    if (!file)
        g_set_error(error, RFID_ERROR, RFID_ERROR_FAILED, "Cannot save %s: %s", path,
                    g_strerror(errno));
    return file;
}

static GBytes *encode(FileFormat format, const Image *image)
{
    if (format == FORMAT_BIN || format == FORMAT_MFD)
        return proxmark_build_bin(image);
    if (format == FORMAT_NFC)
        return flipper_build(image);

    g_autoptr(JsonObject) root =
        format == FORMAT_RFIDD ? native_build(image) : proxmark_build_json(image);
    g_autoptr(JsonNode) node = json_node_init_object(json_node_alloc(), root);
    g_autofree char *text = json_to_string(node, TRUE);

    return g_string_free_to_bytes(g_string_append_c(g_string_new(text), '\n'));
}

static gboolean check_format_fits(FileFormat format, const Image *image, GError **error)
{
    gboolean is_type2 = g_str_equal(image->type, TYPE2_TYPE);

    if (is_type2 ? format != FORMAT_PROXMARK : format < FORMAT_MFD)
        return TRUE;
    return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                     "A tag of type %s cannot be saved as %s; choose rfidd, %s with --as",
                     image->type, format_names[format],
                     is_type2 ? "mfd or nfc" : "proxmark or bin");
}

gboolean file_save(const char *path, FileFormat format, const Image *image, GError **error)
{
    if (!check_format_fits(format, image, error))
        return FALSE;

    g_autoptr(GBytes) contents = encode(format, image);
    g_autofree char *real = follow_links(path);
    gsize size = 0;
    const char *data = g_bytes_get_data(contents, &size);

    if (g_str_equal(path, "-"))
        return fwrite(data, 1, size, stdout) == size ||
               rfid_fail(error, RFID_ERROR_FAILED, "Cannot write to standard output");
    if (!g_file_set_contents_full(real, data, size,
                                  G_FILE_SET_CONTENTS_CONSISTENT | G_FILE_SET_CONTENTS_DURABLE,
                                  PRIVATE_MODE, error))
        return FALSE;
    /* Newer GLib keeps the mode of the file it replaced. On FAT there is no mode to set. */
    g_chmod(real, PRIVATE_MODE);
    return TRUE;
}

static gboolean is_too_nested(const char *text)
{
    guint brackets = 0;

    for (const char *at = text; *at; at++)
        brackets += *at == '[' || *at == '{';
    return brackets > MAX_BRACKETS;
}

static Image *parse_json(const char *text, GError **error)
{
    g_autoptr(JsonParser) parser = json_parser_new();
    g_autoptr(GError) failure = NULL;

    if (!is_too_nested(text) && !json_parser_load_from_data(parser, text, -1, &failure)) {
        g_set_error(error, RFID_ERROR, RFID_ERROR_FAILED, "its JSON is damaged or cut short (%s)",
                    g_str_has_prefix(failure->message, "<data>:")
                        ? failure->message + strlen("<data>:")
                        : failure->message);
        return NULL;
    }

    JsonNode *node = json_parser_get_root(parser);
    JsonObject *root = node && JSON_NODE_HOLDS_OBJECT(node) ? json_node_get_object(node) : NULL;

    if (root && native_recognizes(root))
        return native_parse(root, error);
    if (root && proxmark_recognizes(root))
        return proxmark_parse_json(root, error);
    g_set_error(error, RFID_ERROR, RFID_ERROR_FAILED,
                "it is JSON, but not a dump from rfidctl or a Proxmark");
    return NULL;
}

static Image *parse(GBytes *contents, GError **error)
{
    g_autofree char *text = rfid_text_decode(contents);
    gsize size = g_bytes_get_size(contents);
    const char *cause =
        "it is text that does not start with \"{\", so it is not a JSON or .bin dump";

    if (text && flipper_recognizes(text))
        return flipper_parse(text, error);
    if (!text && size > 0 && !mfd_recognizes(contents) &&
        memmem(g_bytes_get_data(contents, NULL), size, "Filetype: Flipper",
               strlen("Filetype: Flipper"))) {
        g_set_error(error, RFID_ERROR, RFID_ERROR_FAILED,
                    "it looks like a Flipper's file, but has control characters in it");
        return NULL;
    }
    /* A .bin starts with a UID, which may look like anything: a brace, or a byte-order mark. */
    if (!text || size == PAGE_BYTES ||
        (size > 0 && !g_utf8_validate(g_bytes_get_data(contents, NULL), size, NULL))) {
        gboolean is_mfd = mfd_recognizes(contents);
        Image *image = proxmark_parse_bin(contents, text || is_mfd ? NULL : error);

        if (!image && is_mfd)
            image = mfd_parse(contents, text ? NULL : error);
        if (image || !text)
            return image;
    }
    if (text[strspn(text, " \t\n")] == '{')
        return parse_json(text, error);
    if (size == 0)
        cause = "it is empty";
    else if (g_str_has_prefix(text, "Filetype: Flipper"))
        cause = "it is a Flipper key, which holds an ID and no memory";
    g_set_error_literal(error, RFID_ERROR, RFID_ERROR_FAILED, cause);
    return NULL;
}

Image *file_load(const char *path, GError **error)
{
    g_autoptr(GBytes) contents = rfid_file_load(path, error);
    Image *image = contents ? parse(contents, error) : NULL;

    if (contents && !image)
        g_prefix_error(error, "Cannot use %s: ", path);
    return image;
}
