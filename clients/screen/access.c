/* Which requests are served: the checks that keep other web sites away from the screen. */
#include "screen/access.h"

#define HTTP_PORT 80

/* Whether the text is the prefix, followed by one of our two names and our port. */
static gboolean names_us(const char *text, const char *prefix, guint port)
{
    static const char *const hosts[] = {"127.0.0.1", "localhost"};

    for (guint i = 0; text && i < G_N_ELEMENTS(hosts); i++) {
        g_autofree char *bare = g_strconcat(prefix, hosts[i], NULL);
        g_autofree char *full = g_strdup_printf("%s:%u", bare, port);

        if (g_ascii_strcasecmp(text, full) == 0 ||
            (port == HTTP_PORT && g_ascii_strcasecmp(text, bare) == 0))
            return TRUE;
    }
    return FALSE;
}

/* The page loads nothing from elsewhere, and only the listed origins may show it in a frame. */
static void set_policy(SoupMessageHeaders *response, char **origins)
{
    g_autofree char *list = g_strjoinv(" ", origins);
    g_autofree char *policy = g_strconcat("default-src 'self'; style-src 'self' 'unsafe-inline'; "
                                          "img-src 'self' data:; base-uri 'none'; "
                                          "form-action 'none'; frame-ancestors 'self' ",
                                          list, NULL);

    soup_message_headers_replace(response, "Content-Security-Policy", g_strchomp(policy));
    soup_message_headers_replace(response, "X-Content-Type-Options", "nosniff");
    soup_message_headers_replace(response, "Cache-Control", "no-store");
}

const char *access_check(SoupServerMessage *message, guint port, char **origins, gboolean is_public)
{
    SoupMessageHeaders *request = soup_server_message_get_request_headers(message);
    SoupMessageHeaders *response = soup_server_message_get_response_headers(message);
    const char *origin = soup_message_headers_get_list(request, "Origin");
    const char *site = soup_message_headers_get_list(request, "Sec-Fetch-Site");

    set_policy(response, origins);
    /* A site can make its own name lead to 127.0.0.1, and its requests then carry that name. */
    if (!names_us(soup_message_headers_get_list(request, "Host"), "", port))
        return "Use 127.0.0.1 or localhost, with the port, as the screen's address.";
    if (origin && g_strv_contains((const char *const *)origins, origin)) {
        soup_message_headers_replace(response, "Access-Control-Allow-Origin", origin);
        soup_message_headers_replace(response, "Access-Control-Allow-Private-Network", "true");
        return NULL;
    }
    if (origin && !names_us(origin, "http://", port))
        return "This origin is not in Origins= in screen.conf.";
    /* A request for an image or a frame has no Origin, but the browser still tells its source. */
    if (site && !is_public && !g_str_equal(site, "same-origin") && !g_str_equal(site, "none"))
        return "Requests from another site need an Origin header; use fetch() or EventSource.";
    return NULL;
}
