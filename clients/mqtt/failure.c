/* Why a connection to the broker failed, in a sentence that names the setting to check. */
#include "mqtt/failure.h"

#include <errno.h>
#include <netdb.h>
#include <openssl/ssl.h>

#define MAX_LOG 1024

enum {
    REFUSED_BAD_PASSWORD = 4,
    REFUSED_NOT_AUTHORIZED = 5,
};

void failure_add_log(Failure *failure, struct mosquitto *client, const char *line)
{
    const SSL *tls = mosquitto_ssl_get(client);

    if (tls && failure->verification == X509_V_OK)
        failure->verification = SSL_get_verify_result(tls);
    if (failure->log->len < MAX_LOG)
        g_string_append_printf(failure->log, "%s%s", failure->log->len ? " " : "", line);
}

static char *explain_refusal(int refusal, const MqttConfig *config)
{
    if (refusal != REFUSED_BAD_PASSWORD && refusal != REFUSED_NOT_AUTHORIZED)
        return g_strdup_printf("The broker says: %s", mosquitto_connack_string(refusal));
    if (config->password)
        return g_strdup_printf("The broker refused the user name %s or its password.%s",
                               config->username,
                               g_str_has_suffix(config->password, " ")
                                   ? " The password's file has a space at the end of the line."
                                   : "");
    return g_strdup("The broker refused a login without a password. Set Username=, and give a "
                    "password in PasswordFile= or as a credential.");
}

static gboolean log_has(const Failure *failure, const char *text)
{
    return strstr(failure->log->str, text) != NULL;
}

/* Returns NULL if no certificate is to blame. */
static char *explain_certificates(const Failure *failure, const MqttConfig *config)
{
    long verdict = failure->verification;

    if (log_has(failure, "host name verification failed"))
        return g_strdup_printf("The broker's certificate is not for %s. Set Host= to a name in it.",
                               config->host);
    if (verdict == X509_V_ERR_CERT_HAS_EXPIRED || verdict == X509_V_ERR_CERT_NOT_YET_VALID)
        return g_strdup_printf("The broker's certificate %s. Check it, and this machine's clock.",
                               verdict == X509_V_ERR_CERT_HAS_EXPIRED ? "has expired"
                                                                      : "is not valid yet");
    if (verdict != X509_V_OK)
        return g_strdup_printf("The broker's certificate is not trusted (%s). Set CaFile= to the "
                               "certificate of the authority that signed it.",
                               X509_verify_cert_error_string(verdict));
    if (log_has(failure, "Unable to load CA"))
        return g_strdup("CaFile= holds no certificate in PEM format.");
    if (log_has(failure, "Unable to load client") || log_has(failure, "are inconsistent"))
        return g_strdup("CertFile= and KeyFile= must be a certificate and its key, in PEM format "
                        "and without a passphrase.");
    if (log_has(failure, "alert") && (log_has(failure, "certificate") || log_has(failure, " ca")))
        return g_strdup(config->cert_file
                            ? "The broker refused the client certificate in CertFile=."
                            : "The broker wants a client certificate. Set CertFile= and KeyFile=.");
    return NULL;
}

char *failure_explain(const Failure *failure, const MqttConfig *config)
{
    char *certificates = explain_certificates(failure, config);

    if (certificates)
        return certificates;
    if (failure->refusal)
        return explain_refusal(failure->refusal, config);
    /* libmosquitto leaves the result of getaddrinfo() in errno. */
    if (failure->code == MOSQ_ERR_EAI)
        return g_strdup_printf("The host name cannot be resolved (%s). Check Host=.",
                               gai_strerror(failure->system_error));
    if (!failure->was_reached && failure->code == MOSQ_ERR_ERRNO)
        return g_strdup_printf("%s. Check Host= and Port=, and that the broker is running.",
                               g_strerror(failure->system_error));
    if (failure->code == MOSQ_ERR_KEEPALIVE || failure->system_error == ETIMEDOUT)
        return g_strdup(failure->was_accepted
                            ? "The broker stopped answering."
                            : "The server does not answer. Check Port= and Tls=.");
    if (failure->was_accepted)
        return g_strdup_printf("The broker closed the connection. If this repeats, check that no "
                               "other machine has Node=%s.",
                               config->node);
    if (config->tls)
        return g_strdup_printf("The TLS handshake failed, or the broker disconnected after it. "
                               "Check that Port= is the broker's port for TLS%s.%s%s",
                               config->cert_file ? ", and that it accepts CertFile="
                                                 : ", and whether it wants a client certificate",
                               failure->log->len ? " " : "", failure->log->str);
    return g_strdup("The server did not answer in MQTT. Check Port=, and set Tls=yes if the broker "
                    "needs it.");
}
