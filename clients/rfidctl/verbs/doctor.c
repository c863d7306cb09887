/* rfidctl doctor: finds why a reader does not work. */
#include "doctor/doctor.h"
#include "verb.h"

static gboolean run(char **arguments, GError **error)
{
    g_autoptr(Snapshot) snapshot = check_access();

    if (snapshot)
        check_readers(snapshot);
    check_adapters(snapshot);
    return report_finish();
}

const Verb verb_doctor = {
    .name = "doctor",
    .arguments = "",
    .options = WITH(JSON),
    .summary = "Find out why a reader does not work, and how to fix it",
    .details =
        "It opens no port and changes nothing. Exits with 1 if it finds a problem. Run it as\n"
        "root to also see other users' programs that hold a port.",
    .example = "doctor",
    .run = run,
};
