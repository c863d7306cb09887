/* The options of all verbs. */
#include "options.h"

#include "common/baud.h"
#include "common/error.h"
#include "common/reading.h"

#define MAX_TIMEOUT_SECONDS 2000000 /* just under what 31 bits of milliseconds hold */

const OptionSpec option_specs[OPTION_COUNT] = {
    [OPTION_READER] = {"reader", 'r', "NAME", "The reader to use, if there are several"},
    [OPTION_TAG] = {"tag", 't', "ID", "The tag to use, if there are several"},
    [OPTION_TIMEOUT] = {"timeout", 0, "SECONDS", "Give up waiting after this long"},
    [OPTION_SECONDS] = {"seconds", 0, "N", "Stop after this many seconds"},
    [OPTION_FRESH] = {"fresh", 0, NULL, "Ignore tags that are already on the reader"},
    [OPTION_FORMAT] = {"format", 0, "NOTATION", "Print only this: hex, dez10, wiegand26, ..."},
    [OPTION_EXEC] = {"exec", 0, "PROGRAM", "Run this when a tag arrives or is removed"},
    [OPTION_NOTATION] = {"notation", 0, "NOTATION", "How to read numbers: hex, dez10, ..."},
    [OPTION_DRIVER] = {"driver", 0, "DRIVER", "The kind of reader, instead of auto"},
    [OPTION_BAUD] = {"baud", 0, "RATE", "The baud rate of a read-only reader"},
    [OPTION_NAME] = {"name", 0, "NAME", "What to call the reader"},
    [OPTION_URI] = {"uri", 0, "URI", "The URI to write, such as https://example.org"},
    [OPTION_TEXT] = {"text", 0, NULL, "The data is text"},
    [OPTION_LANGUAGE] = {"language", 0, "CODE", "The language of the text, if it is not en"},
    [OPTION_HIDE] = {"hide", 0, NULL, "Also hide the pages, if the chip supports it"},
    [OPTION_AS] = {"as", 0, "FORMAT", "The file's format: rfidd, proxmark, bin, mfd or nfc"},
    [OPTION_ALL] = {"all", 0, NULL, "Write configuration and passwords too"},
    [OPTION_FILE] = {"file", 0, "FILE", "Take the IDs from a file, one a line"},
    [OPTION_PASSWORD] = {"password", 0, "HEX", "The tag's password; other users can see it"},
    [OPTION_PASSWORD_FILE] = {"password-file", 0, "FILE", "Take the tag's password from a file"},
    [OPTION_ASK_PASSWORD] = {"ask-password", 'p', NULL, "Ask for the tag's password"},
    [OPTION_NEW_PASSWORD_FILE] = {"new-password-file", 0, "FILE",
                                  "Take the new password from a file"},
    [OPTION_REQUIRED] = {"required", 0, "yes|no", "Whether every write needs the password"},
    [OPTION_FORCE] = {"force", 0, NULL, "Do not ask, even if the change is dangerous"},
    [OPTION_DRY_RUN] = {"dry-run", 'n', NULL, "Check everything and write nothing"},
    [OPTION_JSON] = {"json", 0, NULL, "Print JSON"},
    [OPTION_SESSION] = {"session", 0, NULL, "Use the daemon on the session bus"},
    [OPTION_HELP] = {"help", 'h', NULL, "Show help"},
    [OPTION_VERSION] = {"version", 0, NULL, "Show the version"},
};

static guint timeout_ms, seconds_ms, baud;

guint option_timeout_ms(void)
{
    return timeout_ms;
}

guint option_seconds_ms(void)
{
    return seconds_ms;
}

guint option_baud(void)
{
    return baud;
}

static gboolean parse_duration(Option option, guint *ms, GError **error)
{
    if (!option_given(option))
        return TRUE;

    const char *text = option_value(option);
    char *end = NULL;
    double seconds = g_ascii_strtod(text, &end);

    if (end == text || (*end && !g_str_equal(end, "s")) ||
        !(seconds >= 0 && seconds <= MAX_TIMEOUT_SECONDS))
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "--%s takes seconds, such as 10 or 0.5, not \"%s\"",
                         option_specs[option].name, text);
    *ms = seconds > 0 ? MAX(1, (guint)(seconds * 1000)) : 0;
    return TRUE;
}

gboolean options_check_values(GError **error)
{
    if (option_given(OPTION_FORMAT) && option_given(OPTION_JSON))
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS, "Give --format or --json, not both");
    return parse_duration(OPTION_TIMEOUT, &timeout_ms, error) &&
           parse_duration(OPTION_SECONDS, &seconds_ms, error) &&
           (!option_given(OPTION_BAUD) ||
            rfid_baud_parse(option_value(OPTION_BAUD), &baud, error)) &&
           (!option_given(OPTION_FORMAT) ||
            rfid_id_check_notation(option_value(OPTION_FORMAT), error)) &&
           (!option_given(OPTION_NOTATION) ||
            rfid_notation_check(option_value(OPTION_NOTATION), error));
}
