/* Passwords and keys, from the command line, a file or a prompt. */
#include "terminal/secret.h"

#include "common/error.h"
#include "common/hex.h"
#include "common/text-file.h"
#include "common/typed.h"
#include "terminal/prompt.h"

char *secret_from_text(const char *text, const char *what, guint size, GError **error)
{
    g_autoptr(GByteArray) bytes = rfid_typed_hex(text, NULL);

    if (bytes && bytes->len == size)
        return rfid_hex_format(bytes->data, size);
    g_set_error(error, RFID_ERROR, RFID_ERROR_INVALID_ARGS,
                "The %s must be %u hex digits (0 to 9, A to F)", what, 2 * size);
    return NULL;
}

char *secret_from_file(const char *path, const char *what, guint size, GError **error)
{
    g_auto(GStrv) lines = rfid_text_file_lines(path, error);
    g_autofree char *secret = NULL;
    guint count = 0;

    if (!lines)
        return NULL;
    for (char **line = lines; *line; line++)
        if (**line && **line != '#' && count++ == 0)
            secret = secret_from_text(*line, what, size, NULL);
    if (secret && count == 1)
        return g_steal_pointer(&secret);
    g_set_error(error, RFID_ERROR, RFID_ERROR_FAILED,
                "%s must hold the %s and nothing else: one line of %u hex digits", path, what,
                2 * size);
    return NULL;
}

static char *ask(const char *question, const char *what, guint size, GError **error)
{
    g_autofree char *answer = prompt_hidden(question);

    return secret_from_text(answer ? answer : "", what, size, error);
}

char *secret_from_prompt(const char *what, guint size, gboolean twice, GError **error)
{
    g_autofree char *question = g_strdup_printf("Type the %s (%u hex digits)", what, 2 * size);

    if (!prompt_possible()) {
        g_set_error(error, RFID_ERROR, RFID_ERROR_INVALID_ARGS,
                    "Cannot ask for the %s without a terminal; give it in a file", what);
        return NULL;
    }

    g_autofree char *secret = ask(question, what, size, error);

    if (!secret || !twice)
        return g_steal_pointer(&secret);

    g_autofree char *again = ask("Type it again", what, size, NULL);

    if (g_strcmp0(secret, again) == 0)
        return g_steal_pointer(&secret);
    g_set_error(error, RFID_ERROR, RFID_ERROR_FAILED,
                "The two entries do not match; nothing was changed");
    return NULL;
}
