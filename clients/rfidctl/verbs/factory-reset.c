/* rfidctl factory-reset: gives an RWD QT its factory settings. */
#include "bus/change.h"
#include "verb.h"

static gboolean run(char **arguments, GError **error)
{
    g_autoptr(Operation) operation = operation_on_rwd_qt("factory-reset", error);

    return operation && change_reader(operation, "FactoryReset", NULL,
                                      "the factory settings were restored.", error);
}

const Verb verb_factory_reset = {
    .name = "factory-reset",
    .arguments = "",
    .options = WITH(READER) | FOR_A_CHANGE,
    .summary = "Restore the reader's factory settings",
    .details = "That empties the allow list, so every tag switches the relay afterwards.",
    .example = "factory-reset",
    .run = run,
};
