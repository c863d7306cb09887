/* Questions to the user at a terminal. */
#include "terminal/prompt.h"

#include <signal.h>
#include <stdio.h>
#include <termios.h>
#include <unistd.h>

static struct termios usual_mode;

gboolean prompt_possible(void)
{
    return isatty(STDIN_FILENO) && isatty(STDERR_FILENO);
}

static char *read_answer(void)
{
    g_autofree char *line = NULL;
    size_t size = 0;

    return getline(&line, &size, stdin) < 0 ? NULL : g_strdup(g_strstrip(line));
}

gboolean prompt_confirm(const char *question)
{
    /* What was typed before the question could be read is no answer to it. */
    tcflush(STDIN_FILENO, TCIFLUSH);
    fprintf(stderr, "%s [y/N] ", question);

    g_autofree char *answer = read_answer();

    if (!answer)
        fputc('\n', stderr);
    return answer &&
           (g_ascii_strcasecmp(answer, "y") == 0 || g_ascii_strcasecmp(answer, "yes") == 0);
}

static void restore_echo_and_end(int signal_number)
{
    tcsetattr(STDIN_FILENO, TCSAFLUSH, &usual_mode);
    raise(signal_number);
}

char *prompt_hidden(const char *question)
{
    static const int signals[] = {SIGINT, SIGTERM, SIGQUIT};
    const struct sigaction action = {.sa_handler = restore_echo_and_end, .sa_flags = SA_RESETHAND};
    struct sigaction before[G_N_ELEMENTS(signals)];

    if (tcgetattr(STDIN_FILENO, &usual_mode) != 0)
        return NULL;

    struct termios hidden = usual_mode;

    hidden.c_lflag &= ~ECHO;
    for (guint i = 0; i < G_N_ELEMENTS(signals); i++)
        sigaction(signals[i], &action, &before[i]);
    tcsetattr(STDIN_FILENO, TCSAFLUSH, &hidden);
    fprintf(stderr, "%s: ", question);

    char *answer = read_answer();

    tcsetattr(STDIN_FILENO, TCSANOW, &usual_mode);
    for (guint i = 0; i < G_N_ELEMENTS(signals); i++)
        sigaction(signals[i], &before[i], NULL);
    fputc('\n', stderr);
    return answer;
}
