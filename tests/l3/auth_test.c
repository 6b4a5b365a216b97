#include "tests/unit.h"

#include "l3/auth.h"

#define RAND (octets_of("23553cbe9637a89d218ae64dae47bf35").bytes)

static struct auth_key key_for(enum auth_algorithm algorithm, const char *k, const char *op)
{
    struct auth_key key = {.algorithm = algorithm};
    memcpy(key.k, octets_of(k).bytes, AUTH_KEY_BYTES);
    memcpy(key.opc, octets_of(op).bytes, AUTH_KEY_BYTES);
    auth_derive_opc(&key);
    return key;
}

static struct auth_key test_key(enum auth_algorithm algorithm)
{
    return key_for(algorithm, "000102030405060708090a0b0c0d0e0f", "");
}

/* TS 35.208, test set 1 */
TEST(milenage_gives_the_published_values)
{
    const struct auth_key key = key_for(AUTH_MILENAGE, "465b5ce8b199b49faa5f0a2ee238a6bc",
                                        "cdc202d5123e20f62b6d676ac72cb318");
    struct auth_vector vector;
    auth_generate(&key, RAND, 0xff9bb4d0b607, 0xb9b9, &vector);
    assert_hex(key.opc, AUTH_KEY_BYTES, "cd63cb71954a9f4e48a5994e37a02baf");
    assert_hex(vector.res, vector.res_length, "a54211d5e3ba50bf");
    assert_hex(vector.ck, AUTH_KEY_BYTES, "b40ba9a3c58b2a05bbf0d987b21bf8cb");
    assert_hex(vector.ik, AUTH_KEY_BYTES, "f769bcd751044604127672711c6d3441");
    assert_hex(vector.autn, AUTH_AUTN_BYTES, "55f328b43577b9b94a9ffac354dfafb3");
}

/* The figures are those of osmo-auc-gen from libosmocore 1.14. */
TEST(the_test_algorithms_agree_with_osmo_auc_gen)
{
    const struct {
        enum auth_algorithm algorithm;
        const char *sres;
        const char *kc;
    } expected[] = {
        {AUTH_XOR_2G, "23543ebd", "9232ae9a2983ec46"},
        {AUTH_COMP128_V1, "c8a5510a", "90f4894ef4dfb400"},
        {AUTH_XOR_3G, "3aafcd5b", "0529cb4867bfaadd"},
    };
    struct auth_vector vector;
    for (size_t i = 0; i < ARRAY_LEN(expected); i++) {
        const struct auth_key key = test_key(expected[i].algorithm);
        auth_generate(&key, RAND, 32, 0x8000, &vector);
        assert_hex(vector.sres, AUTH_SRES_BYTES, expected[i].sres);
        assert_hex(vector.kc, AUTH_KC_BYTES, expected[i].kc);
    }
    assert_hex(vector.autn, AUTH_AUTN_BYTES, "bd9232ae9a09800023543ebd92122e9a");
}

TEST(a_usim_may_have_another_algorithm_for_gsm)
{
    struct auth_key key = test_key(AUTH_XOR_3G);
    struct auth_vector vector;
    auth_generate_gsm(&key, RAND, &vector);
    assert_hex(vector.sres, AUTH_SRES_BYTES, "3aafcd5b");

    key.gsm_algorithm = AUTH_GSM_COMP128_V1;
    auth_generate_gsm(&key, RAND, &vector);
    assert_hex(vector.sres, AUTH_SRES_BYTES, "c8a5510a");
    assert_hex(vector.kc, AUTH_KC_BYTES, "90f4894ef4dfb400");
    assert_hex(vector.ck, AUTH_KEY_BYTES, "90f4894ef4dfb40090f4894ef4dfb400");
    auth_generate(&key, RAND, 32, 0x8000, &vector);
    assert_hex(vector.kc, AUTH_KC_BYTES, "0529cb4867bfaadd");
}

TEST(a_card_tells_a_forged_challenge_from_a_stale_one)
{
    const enum auth_algorithm algorithms[] = {AUTH_MILENAGE, AUTH_XOR_3G};
    for (size_t i = 0; i < ARRAY_LEN(algorithms); i++) {
        const struct auth_key key = test_key(algorithms[i]);
        struct auth_vector vector;
        uint8_t auts[AUTH_AUTS_BYTES];
        uint64_t highest = 0;
        auth_generate(&key, RAND, 64, 0, &vector);
        assert_int_equal(auth_check_autn(&key, RAND, vector.autn, &highest, auts), AUTH_ACCEPTED);
        vector.autn[15] ^= 1;
        assert_int_equal(auth_check_autn(&key, RAND, vector.autn, &highest, auts),
                         AUTH_MAC_FAILURE);

        auth_generate(&key, RAND, 64, AUTH_AMF_RESYNCH, &vector);
        assert_int_equal(auth_check_autn(&key, RAND, vector.autn, &highest, auts),
                         AUTH_SYNCH_FAILURE);
        uint64_t sqn = 0;
        assert_true(auth_check_auts(&key, RAND, auts, &sqn));
        assert_int_equal(sqn, 64);
        auts[0] ^= 1;
        assert_false(auth_check_auts(&key, RAND, auts, &sqn));
    }
}

RUN_TESTS(T(milenage_gives_the_published_values), T(the_test_algorithms_agree_with_osmo_auc_gen),
          T(a_usim_may_have_another_algorithm_for_gsm),
          T(a_card_tells_a_forged_challenge_from_a_stale_one))
