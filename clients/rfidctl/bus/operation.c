/* Calls of Memory1, Ndef1 and RwdQt1, which take options and report their progress. */
#include "bus/operation.h"

#include "options.h"
#include "terminal/progress.h"
#include "terminal/secret.h"

/* Both signals go to the caller only, and we make one call at a time, so no token is needed. */
static void on_signal(GDBusConnection *connection, const char *sender, const char *path,
                      const char *interface, const char *member, GVariant *arguments, gpointer data)
{
    Operation *operation = data;
    guint done = 0;
    guint total = 0;

    if (g_str_equal(member, "Progress")) {
        g_variant_get(arguments, "(suu)", NULL, &done, &total);
        progress_show(operation->label, done, total);
    } else if (g_str_equal(member, "WriteFailed") && !operation->failure) {
        operation->failure = g_variant_get_child_value(arguments, 1);
    }
}

static Operation *operation_new(Target *target, const char *interface, const char *password)
{
    if (!target)
        return NULL;

    Operation *operation = g_new0(Operation, 1);

    operation->target = target;
    operation->interface = interface;
    operation->options = g_variant_dict_new(NULL);
    operation->subscription = bus_subscribe(interface, NULL, on_signal, operation);
    g_variant_dict_insert(operation->options, "timeout-ms", "u", OPERATION_TIMEOUT_MS);
    if (password)
        g_variant_dict_insert(operation->options, "password", "s", password);
    return operation;
}

gboolean operation_get_password(char **password, GError **error)
{
    const char *text = option_value(OPTION_PASSWORD);
    const char *file = option_value(OPTION_PASSWORD_FILE);
    gboolean ask = option_given(OPTION_ASK_PASSWORD);

    if ((text != NULL) + (file != NULL) + ask > 1)
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "Give only one of --password, --password-file and --ask-password");
    if (text)
        *password = secret_from_text(text, "password", PASSWORD_SIZE, error);
    else if (file)
        *password = secret_from_file(file, "password", PASSWORD_SIZE, error);
    else if (ask)
        *password = secret_from_prompt("tag's password", PASSWORD_SIZE, FALSE, error);
    else
        return TRUE;
    return *password != NULL;
}

Operation *operation_with_password(const char *password, GError **error)
{
    return operation_new(target_tag(TRUE, error), MEMORY_INTERFACE, password);
}

Operation *operation_on_tag(GError **error)
{
    g_autofree char *password = NULL;

    return operation_get_password(&password, error) ? operation_with_password(password, error)
                                                    : NULL;
}

Operation *operation_on_ndef(GError **error)
{
    g_autofree char *password = NULL;
    g_autoptr(Target) target =
        operation_get_password(&password, error) ? target_tag(TRUE, error) : NULL;

    if (target && !object_has(target->tag, NDEF_INTERFACE)) {
        g_set_error(error, RFID_ERROR, RFID_ERROR_NOT_SUPPORTED,
                    "A tag of type %s holds no NDEF message; use an NTAG or an Ultralight",
                    object_text(target->tag, "Type"));
        return NULL;
    }
    return operation_new(g_steal_pointer(&target), NDEF_INTERFACE, password);
}

Operation *operation_on_rwd_qt(const char *capability, GError **error)
{
    return operation_new(target_reader(NULL, capability, error), RWD_QT_INTERFACE, NULL);
}

void operation_free(Operation *operation)
{
    bus_unsubscribe(operation->subscription);
    g_clear_pointer(&operation->failure, g_variant_unref);
    g_variant_dict_unref(operation->options);
    target_free(operation->target);
    g_free(operation);
}

static GVariant *with_options(Operation *operation, GVariant *arguments)
{
    g_autoptr(GVariant) held = arguments ? g_variant_ref_sink(arguments) : NULL;
    g_autoptr(GVariant) options = g_variant_ref_sink(g_variant_dict_end(operation->options));
    GVariantBuilder tuple;

    /* Ending a dictionary empties it. */
    g_variant_dict_unref(operation->options);
    operation->options = g_variant_dict_new(options);
    g_variant_builder_init(&tuple, G_VARIANT_TYPE_TUPLE);
    for (gsize i = 0; held && i < g_variant_n_children(held); i++) {
        g_autoptr(GVariant) argument = g_variant_get_child_value(held, i);

        g_variant_builder_add_value(&tuple, argument);
    }
    g_variant_builder_add_value(&tuple, options);
    return g_variant_builder_end(&tuple);
}

/* The daemon asks for a password, and cannot know how one is given here. */
static void note_password_options(const Operation *operation, const GError *failure)
{
    if (g_error_matches(failure, RFID_ERROR, RFID_ERROR_PROTECTED) &&
        strstr(failure->message, "password") &&
        !g_variant_dict_contains(operation->options, "password") &&
        reader_can(operation->target->reader, "login"))
        note("Give the tag's password with --ask-password, --password-file or --password.");
}

GVariant *operation_call(Operation *operation, CallKind kind, const char *method,
                         GVariant *arguments, GError **error)
{
    const Target *target = operation->target;

    g_clear_pointer(&operation->failure, g_variant_unref);
    operation->label = kind == CALL_WRITE ? "Writing" : "Reading";

    g_autoptr(GVariant) reply =
        bus_call(kind, (target->tag ? target->tag : target->reader)->path, operation->interface,
                 method, with_options(operation, arguments), error);

    if (!reply && error)
        note_password_options(operation, *error);
    if (reply && g_variant_n_children(reply) > 0)
        return g_variant_get_child_value(reply, 0);
    return g_steal_pointer(&reply);
}

JsonObject *operation_json(const Operation *operation)
{
    JsonObject *json = json_object_new();

    json_object_set_string_member(json, "reader", operation->target->name);
    json_object_set_string_member(json, "type", object_text(operation->target->tag, "Type"));
    json_object_set_string_member(json, "id", object_text(operation->target->tag, "Id"));
    return json;
}
