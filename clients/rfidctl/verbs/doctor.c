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
    .summary = "Find why a reader does not work, and print the cure",
    .details = "It opens no port and changes nothing. Exits with 1 where it finds a problem. Only\n"
               "as root can it name other users' programs that hold a port.",
    .example = "doctor",
    .run = run,
};
