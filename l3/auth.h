/* The authentication algorithms of test cards, for the network's side and for the card's. */
#pragma once

#include "util/common.h"

enum {
    AUTH_KEY_BYTES = 16,
    AUTH_RAND_BYTES = 16,
    AUTH_AUTN_BYTES = 16,
    AUTH_AUTS_BYTES = 14,
    AUTH_SRES_BYTES = 4,
    AUTH_KC_BYTES = 8,
    AUTH_MAX_RES_BYTES = 16,
    /* TS 34.108 8.1.2.2: makes a test USIM report a synchronisation failure. */
    AUTH_AMF_RESYNCH = 0xffff,
};

enum auth_algorithm {
    AUTH_XOR_3G, /* TS 34.108 8.1.2; for GSM, converted as in TS 33.102 6.8.1.2 */
    AUTH_XOR_2G, /* TS 51.010-1 annex 4 */
    AUTH_COMP128_V1,
    AUTH_COMP128_V2,
    AUTH_COMP128_V3,
    AUTH_MILENAGE,
};

/* What a USIM answers a GSM challenge with. Many have an algorithm apart for that. */
enum auth_gsm_algorithm {
    AUTH_GSM_SAME,
    AUTH_GSM_XOR_2G,
    AUTH_GSM_COMP128_V1,
    AUTH_GSM_COMP128_V2,
    AUTH_GSM_COMP128_V3,
};

struct auth_key {
    enum auth_algorithm algorithm;
    enum auth_gsm_algorithm gsm_algorithm;
    uint8_t k[AUTH_KEY_BYTES];
    uint8_t opc[AUTH_KEY_BYTES];
    int res_length; /* of a card that shortens RES; else 0 */
};

struct auth_vector {
    uint8_t sres[AUTH_SRES_BYTES];
    uint8_t kc[AUTH_KC_BYTES];
    /* The rest is for UMTS AKA; `res_length` is 0 if the algorithm has none. */
    size_t res_length;
    uint8_t res[AUTH_MAX_RES_BYTES];
    uint8_t ck[AUTH_KEY_BYTES];
    uint8_t ik[AUTH_KEY_BYTES];
    uint8_t autn[AUTH_AUTN_BYTES];
};

enum auth_outcome {
    AUTH_ACCEPTED,
    AUTH_MAC_FAILURE,
    AUTH_SYNCH_FAILURE,
};

static inline bool auth_has_umts(enum auth_algorithm algorithm)
{
    return algorithm == AUTH_XOR_3G || algorithm == AUTH_MILENAGE;
}

/* TS 33.102 6.8.2.3, c4 and c5: what stands for CK and IK after a GSM challenge. */
void auth_keys_from_kc(const uint8_t *kc, uint8_t *ck, uint8_t *ik);

/* Turns Milenage's OP into OPc, in place. */
void auth_derive_opc(struct auth_key *key);

/* `sqn` and `amf` go into AUTN and nothing else. */
void auth_generate(const struct auth_key *key, const uint8_t *rand, uint64_t sqn, uint16_t amf,
                   struct auth_vector *vector);
/* For a challenge without AUTN: sets SRES, Kc, and the CK and IK that Kc converts to. */
void auth_generate_gsm(const struct auth_key *key, const uint8_t *rand, struct auth_vector *vector);
/* The network checks an AUTS and learns the card's SQN from it. */
bool auth_check_auts(const struct auth_key *key, const uint8_t *rand, const uint8_t *auts,
                     uint64_t *sqn);
/* The card checks an AUTN against its highest SQN, and raises that or writes `auts`. */
enum auth_outcome auth_check_autn(const struct auth_key *key, const uint8_t *rand,
                                  const uint8_t *autn, uint64_t *highest_sqn, uint8_t *auts);
