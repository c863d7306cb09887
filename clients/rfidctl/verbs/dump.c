/* rfidctl dump: shows a tag's whole memory, or saves it. */
#include "image/file.h"
#include "image/map.h"
#include "image/native.h"
#include "verb.h"

static void note_gaps(const Image *image, FileFormat format)
{
    RfidPages gaps = rfid_pages_range(0, image->count) & ~image_pages_in(image, PAGE_OK);

    /* No tool can read a Type 2 tag's password, so zeros are usual there. */
    RFID_FOR_EACH_PAGE (page, gaps)
        if (format >= FORMAT_MFD && g_str_equal(image->pages[page].access, "write-only"))
            gaps &= ~RFID_PAGE(page);

    g_autofree char *text = pages_format(gaps);

    if (rfid_pages_any(gaps) && (format == FORMAT_RFIDD || format == FORMAT_NFC))
        note("The file marks %s as not read.", text);
    else if (rfid_pages_any(gaps))
        note("Warning: %s could not be read, and this format cannot mark that; the file has zeros "
             "or unreliable bytes there. The format rfidd marks such pages.",
             text);
}

static void note_uncertain_pages(const Image *image)
{
    RfidPages uncertain = image_pages_in(image, PAGE_UNCERTAIN);
    g_autofree char *text = pages_format(uncertain);

    if (rfid_pages_any(uncertain))
        note("The dump is incomplete: %s could not be read reliably. Holding the tag closer, or "
             "giving its password, may help.",
             text);
}

static gboolean run(char **arguments, GError **error)
{
    const char *path = *arguments;
    gboolean to_output = g_strcmp0(path, "-") == 0;
    FileFormat format = FORMAT_RFIDD;

    if (!path && option_given(OPTION_AS))
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "--as needs a file to save, or - for standard output");
    if (path && (!file_choose_format(option_value(OPTION_AS), path, &format, error) ||
                 !file_check_writable(path, error) || !file_may_replace(path, error)))
        return FALSE;
    if (to_output && (format == FORMAT_BIN || format == FORMAT_MFD) && isatty(STDOUT_FILENO))
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "A .bin or .mfd would garble the terminal; name a file, or use a pipe");

    g_autoptr(Operation) operation = operation_on_tag(error);
    g_autoptr(Image) image = operation ? image_from_tag(operation, error) : NULL;

    if (!image || (path && !file_save(path, format, image, error)))
        return FALSE;
    if (option_given(OPTION_JSON) && !to_output) {
        JsonObject *json = native_build(image);

        json_object_set_string_member(json, "reader", operation->target->name);
        say_json_object(json);
    } else if (!path) {
        map_print(image);
    } else if (!to_output) {
        say("Saved %s %s to %s.", image->type, image->id, path);
    }
    if (path)
        note_gaps(image, format);
    note_uncertain_pages(image);
    return TRUE;
}

const Verb verb_dump = {
    .name = "dump",
    .arguments = "[FILE]",
    .max_arguments = 1,
    .options = FOR_MEMORY | WITH(AS) | WITH(FORCE),
    .summary = "Show a tag's whole memory, or save it",
    .details =
        "FILE is saved as JSON that marks the pages that could not be read. The name's ending\n"
        "selects another format: .bin (Proxmark), .mfd (libnfc) or .nfc (Flipper).\n"
        "\"--as proxmark\" gives Proxmark JSON.\n"
        "On a terminal you are asked before a file is replaced.",
    .example = "dump badge.json",
    .synonyms = "save backup",
    .run = run,
};
