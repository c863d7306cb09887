/* rfidctl password: sets the password of an EM4x50, a Hitag 2 or an NTAG. */
#include "bus/change.h"
#include "terminal/secret.h"
#include "verb.h"

static char *get_new_password(const char *typed, GError **error)
{
    const char *file = option_value(OPTION_NEW_PASSWORD_FILE);

    if (typed && file) {
        g_set_error(error, RFID_ERROR, RFID_ERROR_INVALID_ARGS,
                    "Give the new password or --new-password-file, not both");
        return NULL;
    }
    if (typed)
        return secret_from_text(typed, "new password", PASSWORD_SIZE, error);
    if (file)
        return secret_from_file(file, "new password", PASSWORD_SIZE, error);
    return secret_from_prompt("new password", PASSWORD_SIZE, TRUE, error);
}

static gboolean run(char **arguments, GError **error)
{
    const char *required_text = option_value(OPTION_REQUIRED);
    gboolean required = FALSE;
    g_autofree char *old = NULL;

    if ((required_text && !parse_switch(required_text, "--required", &required, error)) ||
        !operation_get_password(&old, error))
        return FALSE;

    g_autofree char *password = get_new_password(*arguments, error);
    g_autoptr(Operation) operation = password ? operation_with_password(old, error) : NULL;

    if (!operation)
        return FALSE;
    if (required_text)
        g_variant_dict_insert(operation->options, "required", "b", required);
    if (option_given(OPTION_HIDE))
        g_variant_dict_insert(operation->options, "read", "b", TRUE);
    return change_tag(operation, "SetPassword", g_variant_new("(s)", password), "set its password",
                      error);
}

const Verb verb_password = {
    .name = "password",
    .arguments = "[NEW]",
    .max_arguments = 1,
    .options = FOR_MEMORY | FOR_A_CHANGE | WITH(NEW_PASSWORD_FILE) | WITH(REQUIRED) | WITH(HIDE),
    .summary = "Set the password of an EM4x50, Hitag 2 or NTAG",
    .details =
        "A password is 8 hex digits. Without NEW or --new-password-file you are asked for\n"
        "it. Give the old password with one of the other password options, unless it is the\n"
        "factory password. An NTAG needs its password for writes only after \"--required yes\".\n"
        "Add --hide to require it for reads too.",
    .example = "password --ask-password",
    .synonyms = "passwd",
    .run = run,
};
