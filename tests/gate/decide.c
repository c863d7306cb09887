/* For the benchmark: prints the microseconds that each of many decisions takes, as the gate makes
 * them. */
#include "service/databases.h"
#include "store/state.h"

#include <stdio.h>

/* decide STATE-DIR, with one ID a line on standard input. */
int main(int argc, char **argv)
{
    char id[KEY_MAX_DIGITS + 2];

    if (argc != 2 || !state_enter(argv[1], NULL))
        return 2;

    Databases *databases = databases_new();

    for (Key key; fgets(id, sizeof id, stdin) && key_set(&key, g_strchomp(id));) {
        g_autoptr(Badge) badge = NULL;
        gint64 start = g_get_monotonic_time();
        Reason reason = databases_decide(databases, &key, "front", &badge);

        printf("%s %" G_GINT64_FORMAT "\n", reason_word(reason), g_get_monotonic_time() - start);
    }
    databases_free(databases);
    return 0;
}
