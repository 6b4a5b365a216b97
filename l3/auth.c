#include "l3/auth.h"

#include <string.h>

#include <osmocom/core/bits.h>
#include <osmocom/crypt/auth.h>

/* libosmogsm exports these but installs no header for them. Outputs may be NULL. */
int milenage_f1(const uint8_t *opc, const uint8_t *k, const uint8_t *rand, const uint8_t *sqn,
                const uint8_t *amf, uint8_t *mac_a, uint8_t *mac_s);
int milenage_f2345(const uint8_t *opc, const uint8_t *k, const uint8_t *rand, uint8_t *res,
                   uint8_t *ck, uint8_t *ik, uint8_t *ak, uint8_t *ak_star);
int milenage_opc_gen(uint8_t *opc, const uint8_t *k, const uint8_t *op);

enum {
    SQN_BYTES = 6,
    AMF_BYTES = 2,
    MAC_BYTES = 8,
};

/* Which of the pairs f1 and f5, or f1* and f5*. The test algorithm makes no difference. */
enum purpose {
    FOR_CHALLENGE,
    FOR_RESYNCH,
};

static void xor_into(uint8_t *out, const uint8_t *a, const uint8_t *b, size_t count)
{
    for (size_t i = 0; i < count; i++)
        out[i] = a[i] ^ b[i];
}

static void anonymity_key(const struct auth_key *key, const uint8_t *rand, enum purpose purpose,
                          uint8_t *ak)
{
    if (key->algorithm == AUTH_MILENAGE)
        milenage_f2345(key->opc, key->k, rand, NULL, NULL, NULL,
                       purpose == FOR_CHALLENGE ? ak : NULL, purpose == FOR_RESYNCH ? ak : NULL);
    else
        xor_into(ak, key->k + 3, rand + 3, SQN_BYTES);
}

/* `signed_part` is SQN and then AMF. */
static void sign(const struct auth_key *key, const uint8_t *rand, const uint8_t *signed_part,
                 enum purpose purpose, uint8_t *mac)
{
    if (key->algorithm == AUTH_MILENAGE) {
        milenage_f1(key->opc, key->k, rand, signed_part, signed_part + SQN_BYTES,
                    purpose == FOR_CHALLENGE ? mac : NULL, purpose == FOR_RESYNCH ? mac : NULL);
        return;
    }
    xor_into(mac, key->k, rand, MAC_BYTES);
    xor_into(mac, mac, signed_part, MAC_BYTES);
}

/* Uncovers the SQN of an AUTN or AUTS and checks its MAC. */
static bool open_token(const struct auth_key *key, const uint8_t *rand, const uint8_t *token,
                       enum purpose purpose, uint64_t *sqn)
{
    const size_t amf_length = purpose == FOR_CHALLENGE ? AMF_BYTES : 0;
    uint8_t signed_part[SQN_BYTES + AMF_BYTES] = {0};
    anonymity_key(key, rand, purpose, signed_part);
    xor_into(signed_part, signed_part, token, SQN_BYTES);
    memcpy(signed_part + SQN_BYTES, token + SQN_BYTES, amf_length);
    *sqn = osmo_load64be(signed_part) >> 8 * AMF_BYTES;

    uint8_t mac[MAC_BYTES];
    sign(key, rand, signed_part, purpose, mac);
    return memcmp(mac, token + SQN_BYTES + amf_length, MAC_BYTES) == 0;
}

void auth_derive_opc(struct auth_key *key)
{
    uint8_t op[AUTH_KEY_BYTES];
    memcpy(op, key->opc, sizeof(op));
    milenage_opc_gen(key->opc, key->k, op);
}

static void generate_xor_2g(const struct auth_key *key, const uint8_t *rand,
                            struct auth_vector *vector)
{
    xor_into(vector->sres, key->k, rand, AUTH_SRES_BYTES);
    xor_into(vector->kc, key->k + AUTH_SRES_BYTES, rand + AUTH_SRES_BYTES, AUTH_KC_BYTES);
}

void auth_generate(const struct auth_key *key, const uint8_t *rand, uint64_t sqn, uint16_t amf,
                   struct auth_vector *vector)
{
    static const enum osmo_auth_algo algorithms[] = {
        [AUTH_XOR_3G] = OSMO_AUTH_ALG_XOR,           [AUTH_COMP128_V1] = OSMO_AUTH_ALG_COMP128v1,
        [AUTH_COMP128_V2] = OSMO_AUTH_ALG_COMP128v2, [AUTH_COMP128_V3] = OSMO_AUTH_ALG_COMP128v3,
        [AUTH_MILENAGE] = OSMO_AUTH_ALG_MILENAGE,
    };
    *vector = (struct auth_vector){0};
    if (key->algorithm == AUTH_XOR_2G) {
        generate_xor_2g(key, rand, vector);
        return;
    }

    const bool umts = auth_has_umts(key->algorithm);
    struct osmo_sub_auth_data subscriber = {
        .type = umts ? OSMO_AUTH_TYPE_UMTS : OSMO_AUTH_TYPE_GSM,
        .algo = algorithms[key->algorithm],
    };
    if (umts) {
        memcpy(subscriber.u.umts.k, key->k, AUTH_KEY_BYTES);
        memcpy(subscriber.u.umts.opc, key->opc, AUTH_KEY_BYTES);
        osmo_store16be(amf, subscriber.u.umts.amf);
        /* The library steps SQN before use for Milenage, but not for XOR. */
        subscriber.u.umts.sqn = sqn - (key->algorithm == AUTH_MILENAGE);
    } else {
        memcpy(subscriber.u.gsm.ki, key->k, AUTH_KEY_BYTES);
    }

    struct osmo_auth_vector made = {0};
    osmo_auth_gen_vec(&made, &subscriber, rand);
    memcpy(vector->sres, made.sres, AUTH_SRES_BYTES);
    memcpy(vector->kc, made.kc, AUTH_KC_BYTES);
    vector->res_length = umts ? made.res_len : 0;
    memcpy(vector->res, made.res, vector->res_length);
    if (key->res_length && (size_t)key->res_length < vector->res_length) {
        /* TS 33.102 6.8.1.2 makes SRES from as much of RES as there is. */
        vector->res_length = (size_t)key->res_length;
        memset(vector->sres, 0, AUTH_SRES_BYTES);
        for (size_t i = 0; i < vector->res_length; i++)
            vector->sres[i % AUTH_SRES_BYTES] ^= vector->res[i];
    }
    memcpy(vector->ck, made.ck, AUTH_KEY_BYTES);
    memcpy(vector->ik, made.ik, AUTH_KEY_BYTES);
    memcpy(vector->autn, made.autn, AUTH_AUTN_BYTES);
}

void auth_generate_gsm(const struct auth_key *key, const uint8_t *rand, struct auth_vector *vector)
{
    static const enum auth_algorithm algorithms[] = {
        [AUTH_GSM_XOR_2G] = AUTH_XOR_2G,
        [AUTH_GSM_COMP128_V1] = AUTH_COMP128_V1,
        [AUTH_GSM_COMP128_V2] = AUTH_COMP128_V2,
        [AUTH_GSM_COMP128_V3] = AUTH_COMP128_V3,
    };
    struct auth_key gsm_key = *key;
    if (key->gsm_algorithm != AUTH_GSM_SAME)
        gsm_key.algorithm = algorithms[key->gsm_algorithm];
    struct auth_vector made;
    auth_generate(&gsm_key, rand, 1, 0, &made);
    memcpy(vector->sres, made.sres, AUTH_SRES_BYTES);
    memcpy(vector->kc, made.kc, AUTH_KC_BYTES);
    auth_keys_from_kc(vector->kc, vector->ck, vector->ik);
}

bool auth_check_auts(const struct auth_key *key, const uint8_t *rand, const uint8_t *auts,
                     uint64_t *sqn)
{
    return open_token(key, rand, auts, FOR_RESYNCH, sqn);
}

enum auth_outcome auth_check_autn(const struct auth_key *key, const uint8_t *rand,
                                  const uint8_t *autn, uint64_t *highest_sqn, uint8_t *auts)
{
    uint64_t sqn = 0;
    if (!open_token(key, rand, autn, FOR_CHALLENGE, &sqn))
        return AUTH_MAC_FAILURE;

    /* A test USIM keeps no SQN: it fails when told to, and returns the SQN that it was sent. */
    const bool test_card = key->algorithm == AUTH_XOR_3G;
    const bool fresh =
        test_card ? osmo_load16be(autn + SQN_BYTES) != AUTH_AMF_RESYNCH : sqn > *highest_sqn;
    if (fresh || test_card)
        *highest_sqn = sqn;
    if (fresh)
        return AUTH_ACCEPTED;

    uint8_t signed_part[SQN_BYTES + AMF_BYTES];
    osmo_store64be(*highest_sqn << 8 * AMF_BYTES, signed_part);
    anonymity_key(key, rand, FOR_RESYNCH, auts);
    xor_into(auts, auts, signed_part, SQN_BYTES);
    sign(key, rand, signed_part, FOR_RESYNCH, auts + SQN_BYTES);
    return AUTH_SYNCH_FAILURE;
}

void auth_keys_from_kc(const uint8_t *kc, uint8_t *ck, uint8_t *ik)
{
    enum {
        HALF = AUTH_KC_BYTES / 2
    };
    memcpy(ck, kc, AUTH_KC_BYTES);
    memcpy(ck + AUTH_KC_BYTES, kc, AUTH_KC_BYTES);
    memcpy(ik + HALF, kc, AUTH_KC_BYTES);
    for (size_t i = 0; i < HALF; i++)
        ik[i] = ik[HALF + AUTH_KC_BYTES + i] = kc[i] ^ kc[HALF + i];
}
