/* The emergency registration (TS 24.229 5.1.6.2), with IMS AKA and IPsec (TS 33.203 6.1, 7.2). */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "l3/ims/digest.h"
#include "mobile/ims/private.h"

enum {
    EXPIRY = 600000,
    MAX_CHALLENGES = 3, /* 5.1.1.5.12 allows two that are invalid */
    UNAUTHORIZED = 401,
    LOWEST_SPI = 256,
};

/* TS 23.003 13.2 to 13.4B, for what no ISIM gives */
struct isim_params ims_identity(const struct mobile *mobile)
{
    const struct isim_params *isim = &mobile->params.isim;
    const struct location_text home = plmn_format(card_home_plmn(&mobile->card));
    const char *mnc = home.text + 4;
    struct isim_params identity;
    struct text domain = TEXT_IN(identity.domain);
    struct text private_identity = TEXT_IN(identity.private_identity);
    struct text public_identity = TEXT_IN(identity.public_identity);

    text_add(&domain, "%s", isim->domain);
    if (!domain.length)
        text_add(&domain, "ims.mnc%s%.3s.mcc%.3s.3gppnetwork.org", strlen(mnc) == 2 ? "0" : "", mnc,
                 home.text);
    text_add(&private_identity, "%s", isim->private_identity);
    if (!private_identity.length)
        text_add(&private_identity, "%s@%s", card_imsi(&mobile->card).digits, identity.domain);
    text_add(&public_identity, "%s", isim->public_identity);
    if (!public_identity.length)
        text_add(&public_identity, "sip:%s", identity.private_identity);
    return identity;
}

void ims_forget_registration(struct mobile *mobile)
{
    struct ims *ims = mobile->ims;
    ims->registration = (struct ims_registration){0};
    ims->path.own_port = ims->path.peer_port = SIP_PORT;
}

static void offer_security(const struct ims_registration *registration, struct fields *fields)
{
    char buffer[IMS_TEXT_SIZE];
    struct text text = TEXT_IN(buffer);
    for (const char *const *integrity = esp_integrity_names; *integrity; integrity++) {
        for (const char *const *cipher = esp_cipher_names; *cipher; cipher++)
            text_add(&text,
                     "%sipsec-3gpp;alg=%s;ealg=%s;spi-c=%" PRIu32 ";spi-s=%" PRIu32
                     ";port-c=%d;port-s=%d",
                     text.length ? ", " : "", *integrity, *cipher, registration->spi + 1,
                     registration->spi, IMS_CLIENT_PORT, IMS_SERVER_PORT);
    }
    fields_set_text(fields, "security_client", buffer);
    fields_set_text(fields, "require", "sec-agree");
    fields_set_text(fields, "proxy_require", "sec-agree");
}

static struct fields *compose_register(struct mobile *mobile)
{
    const struct ims_registration *registration = &mobile->ims->registration;
    const struct isim_params identity = ims_identity(mobile);
    char home[IMS_TEXT_SIZE];
    snprintf(home, sizeof(home), "sip:%s", identity.domain);
    struct fields *fields = ims_compose(mobile, "REGISTER", home, &registration->dialog);
    ims_set_text(fields, "from", "%s", identity.public_identity);
    ims_set_text(fields, "to", "%s", identity.public_identity);
    ims_add_contact(mobile, fields);
    fields_set_number(fields, "contact_sos", 1);
    fields_set_number(fields, "expires", EXPIRY);
    fields_set_text(fields, "supported", "path");
    fields_set_text(fields, "auth_username", identity.private_identity);
    fields_set_text(fields, "auth_realm", identity.domain);
    fields_set_text(fields, "auth_uri", home);
    fields_set_text(fields, "auth_nonce", "");
    fields_set_text(fields, "auth_response", "");
    if (mobile->params.features.ipsec)
        offer_security(registration, fields);
    return fields;
}

void ims_register(struct mobile *mobile)
{
    struct ims_registration *registration = &mobile->ims->registration;
    ims_forget_registration(mobile);
    ims_new_dialog(mobile, &registration->dialog);
    registration->spi = LOWEST_SPI + rng_below(&mobile->rng, 1U << 24);
    mobile->ims->state = IMS_REGISTERING;
    compose_register(mobile);
    ims_start_transaction(mobile);
}

/* One of the mechanisms in Security-Server */
struct mechanism {
    int integrity; /* each -1 if the mobile does not have it */
    int cipher;
    int64_t spi;
    int64_t port;
    double preference;
};

static int index_in(const char *const *names, const char *name)
{
    for (int i = 0; names[i]; i++) {
        if (strcasecmp(names[i], name) == 0)
            return i;
    }
    return -1;
}

static bool read_mechanism(char *text, struct mechanism *mechanism)
{
    *mechanism = (struct mechanism){.integrity = -1, .cipher = ESP_NULL};
    bool usable = strcasecmp(strsep(&text, ";"), "ipsec-3gpp") == 0;
    for (char *value = NULL; (value = strsep(&text, ";"));) {
        const char *name = strsep(&value, "=");
        if (!value)
            continue;
        if (strcasecmp(name, "alg") == 0)
            mechanism->integrity = index_in(esp_integrity_names, value);
        else if (strcasecmp(name, "ealg") == 0)
            mechanism->cipher = index_in(esp_cipher_names, value);
        else if (strcasecmp(name, "spi-s") == 0)
            usable &= text_parse_integer(value, &mechanism->spi);
        else if (strcasecmp(name, "port-s") == 0)
            usable &= text_parse_integer(value, &mechanism->port);
        else if (strcasecmp(name, "q") == 0)
            usable &= text_parse_real(value, &mechanism->preference);
    }
    return usable && mechanism->integrity >= 0 && mechanism->cipher >= 0 &&
           mechanism->spi >= LOWEST_SPI && mechanism->spi <= UINT32_MAX && mechanism->port > 0 &&
           mechanism->port <= UINT16_MAX;
}

/* Takes the mechanism that the network likes best. Returns false if there is none that will do. */
static bool agree(struct mobile *mobile, const char *server, const struct auth_vector *vector)
{
    char buffer[IMS_TEXT_SIZE];
    struct text squeezed = TEXT_IN(buffer);
    for (const char *letter = server; *letter; letter++)
        text_add(&squeezed, "%.*s", *letter != ' ', letter);
    struct mechanism best = {.preference = -1};
    for (char *rest = buffer; rest;) {
        struct mechanism next;
        if (read_mechanism(strsep(&rest, ","), &next) && next.preference > best.preference)
            best = next;
    }
    struct ims *ims = mobile->ims;
    struct ims_registration *registration = &ims->registration;
    if (best.preference < 0 || !TEXT_COPY(registration->agreed, server))
        return false;

    struct esp_association *inbound = &registration->inbound;
    *inbound = (struct esp_association){.spi = registration->spi,
                                        .integrity = (enum esp_integrity)best.integrity,
                                        .cipher = (enum esp_cipher)best.cipher};
    memcpy(inbound->ik, vector->ik, sizeof(inbound->ik));
    memcpy(inbound->ck, vector->ck, sizeof(inbound->ck));
    registration->outbound = *inbound;
    registration->outbound.spi = (uint32_t)best.spi;
    registration->outbound.ik[0] ^= mobile_has_fault(mobile, FAULT_WRONG_ESP_KEY);
    ims->path.own_port = IMS_CLIENT_PORT;
    ims->path.peer_port = (uint16_t)best.port;
    return true;
}

static void add_credentials(struct mobile *mobile, struct fields *fields,
                            const struct fields *challenge)
{
    static const char *const echoed[] = {"auth_realm", "auth_nonce", "auth_algorithm",
                                         "auth_opaque"};
    for (size_t i = 0; i < ARRAY_LEN(echoed); i++) {
        if (fields_has(challenge, echoed[i]))
            fields_set_text(fields, echoed[i], fields_text(challenge, echoed[i]));
    }
    if (!fields_has(challenge, "auth_qop"))
        return;
    fields_set_text(fields, "auth_qop", "auth");
    fields_set_text(fields, "auth_nc", "00000001");
    ims_set_text(fields, "auth_cnonce", "%016" PRIx64, rng_next(&mobile->rng));
}

/* 5.1.1.5.1, and 5.1.1.5.3 for a challenge that the card refuses */
static bool answer_challenge(struct mobile *mobile, const struct fields *challenge)
{
    struct ims_registration *registration = &mobile->ims->registration;
    struct card_params *card = &mobile->card.params;
    uint8_t rand[AUTH_RAND_BYTES];
    uint8_t autn[AUTH_AUTN_BYTES];
    uint8_t auts[AUTH_AUTS_BYTES];
    if (++registration->challenges > MAX_CHALLENGES ||
        strcasecmp(fields_text(challenge, "auth_algorithm"), "AKAv1-MD5") != 0 ||
        !digest_read_nonce(fields_text(challenge, "auth_nonce"), rand, autn))
        return false;

    struct auth_vector vector = {0};
    const enum auth_outcome outcome = auth_check_autn(&card->key, rand, autn, &card->sqn, auts);
    if (outcome == AUTH_ACCEPTED) {
        auth_generate(&card->key, rand, card->sqn + 1, 0, &vector);
        if (mobile->params.features.ipsec &&
            !agree(mobile, fields_text(challenge, "security_server"), &vector))
            return false;
    }

    registration->dialog.cseq++;
    struct fields *fields = compose_register(mobile);
    add_credentials(mobile, fields, challenge);
    if (outcome == AUTH_SYNCH_FAILURE)
        fields_set_text(fields, "auth_auts", digest_base64(auts, sizeof(auts)).text);
    /* RFC 3310 3.4: with AUTS, the password is empty. */
    if (outcome != AUTH_MAC_FAILURE)
        fields_set_text(fields, "auth_response",
                        digest_response(fields, "REGISTER", vector.res, vector.res_length).text);
    ims_start_transaction(mobile);
    return true;
}

void ims_register_answered(struct mobile *mobile, int status, const struct fields *response)
{
    if (status == UNAUTHORIZED && answer_challenge(mobile, response))
        return;
    /* 5.1.6.1: a failed registration does not stand in the way of the call. */
    if (status / 100 == 2)
        mobile->ims->registration.done = true;
    else
        ims_forget_registration(mobile);
    ims_invite(mobile);
}
