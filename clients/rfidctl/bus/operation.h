/* Calls of Memory1, Ndef1 and RwdQt1, which take options and report their progress. */
#pragma once

#include "bus/target.h"
#include "output.h"

typedef struct {
    Target *target;
    const char *interface;
    GVariantDict *options; /* sent with every call */
    GVariant *failure;     /* from WriteFailed, where the last call sent it */
    const char *label;     /* the progress bar's */
    guint subscription;
} Operation;

/* Gets the password, if one is wanted, and then waits for a tag with memory. */
Operation *operation_on_tag(GError **error);

/* Its two halves. The password stays NULL where no option gives one. */
gboolean operation_get_password(char **password, GError **error);
Operation *operation_with_password(const char *password, GError **error);

/* As operation_on_tag(), for a tag that can hold an NDEF message. */
Operation *operation_on_ndef(GError **error);

Operation *operation_on_rwd_qt(const char *capability, GError **error);

void operation_free(Operation *operation);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Operation, operation_free)

/* The arguments are a tuple without the options, or NULL. Returns the reply's one value. */
GVariant *operation_call(Operation *operation, CallKind kind, const char *method,
                         GVariant *arguments, GError **error);

/* The start of a JSON result: reader, type and id. */
JsonObject *operation_json(const Operation *operation);
