/*
 * The network's side of one connection's ciphering and integrity protection (TS 25.331 8.1.12,
 * 8.5.9, 8.5.10, 8.6.3). It follows the RRC messages that pass, and keeps the bearers in step.
 * It holds keys, so it must stay out of logs.
 */
#pragma once

#include "l2/umts/bearers.h"
#include "l3/cell.h"
#include "l3/rrc/integrity.h"

/* What each of the two core network domains has of its own */
struct umts_domain {
    uint32_t start; /* the latest that the handset sent; 0 for new keys */
    bool has_keys;
    uint8_t ck[KASUMI_KEY_BYTES];
    uint8_t ik[KASUMI_KEY_BYTES];
    struct cipher_config cipher; /* in use */
};

struct umts_security {
    struct bearers *bearers;
    struct umts_domain cs;
    struct umts_domain ps;
    struct rrc_integrity integrity;

    /*
     * By bearer: what the handset had queued when the first SECURITY MODE COMMAND reached it is not
     * protected, and ends before the activation time in its answer.
     */
    struct unprotected_rest {
        bool may_come;
        unsigned activation;
    } rest[BEARER_LAST_SIGNALLING + 1];

    /* While a RADIO BEARER SETUP is unanswered: its packet bearers, with bit n for bearer n + 1 */
    uint32_t new_packet_bearers;

    /* While a SECURITY MODE COMMAND is unanswered */
    struct umts_domain *commanded; /* else NULL */
    struct cipher_config next_cipher;
    struct integrity_key next_key;
    struct rrc_integrity former_integrity;
    int activation[BEARER_LAST_SIGNALLING + 1]; /* of the downlink's ciphering, by bearer; or -1 */
};

/* Takes the settings cn_domain, ck, ik and new_keys, where they are given. */
int umts_security_configure(struct umts_security *security, const struct fields *settings,
                            struct error *error);
/* The earliest activation times for a SECURITY MODE COMMAND that is sent now. */
void umts_security_status(const struct umts_security *security, struct fields *status);

/* Acts on a message that is about to be sent on that bearer, and protects it. */
int umts_security_send(struct umts_security *security, unsigned bearer, struct message *message,
                       struct error *error);
/* Checks a decoded message, and acts on it. */
enum cell_integrity umts_security_receive(struct umts_security *security, unsigned bearer,
                                          const struct message *message);
/* Transparent bearers begin, or have a new radio link, at that CFN or BEARERS_NOW. */
void umts_security_start_speech(struct umts_security *security, int activation);
/* A packet bearer is being set up. Its ciphering starts from the START in the answer. */
void umts_security_add_packet_bearer(struct umts_security *security, unsigned bearer);
