/* The `subscribers` section. */
#include <string.h>

#include "config/schema.h"

static const struct key subscriber_keys[] = {
    {KEY(config_subscriber, imsi, VALUE_DIGITS, "001010123456063"), RANGE(6, 15)},
    {KEY(config_subscriber, network_digits, VALUE_INTEGER, NULL), RANGE(2, 3)},
    {KEY(config_subscriber, msisdn, VALUE_DIGITS, NULL), RANGE(1, 15)},
    {KEY_AT(config_subscriber, "algorithm", key.algorithm, VALUE_CHOICE, "xor-3g"),
     CHOICES("xor-3g", "xor-2g", "comp128v1", "comp128v2", "comp128v3", "milenage")},
    {KEY_AT(config_subscriber, "gsm_algorithm", key.gsm_algorithm, VALUE_CHOICE, "same"),
     CHOICES("same", "xor-2g", "comp128v1", "comp128v2", "comp128v3")},
    {KEY(config_subscriber, card, VALUE_CHOICE, NULL), CHOICES("sim", "usim")},
    {KEY_AT(config_subscriber, "ki", key.k, VALUE_SECRET, "000102030405060708090a0b0c0d0e0f")},
    {KEY_AT(config_subscriber, "opc", key.opc, VALUE_SECRET, NULL)},
    {KEY(config_subscriber, op, VALUE_SECRET, NULL)},
    {KEY_AT(config_subscriber, "res_length", key.res_length, VALUE_INTEGER, "16"), RANGE(4, 16)},
    {KEY(config_subscriber, amf, VALUE_INTEGER, "0"), RANGE(0, 0xffff)},
    {KEY(config_subscriber, sqn, VALUE_INTEGER, "0"), RANGE(0, INT32_MAX)},
    {KEY_AT(config_subscriber, "ipv4", addresses.ipv4_text, VALUE_TEXT, NULL)},
    {KEY_AT(config_subscriber, "ipv6", addresses.ipv6_text, VALUE_TEXT, NULL)},
    {0},
};

static int check_keys(struct reader *reader, struct config_subscriber *subscriber)
{
    const enum auth_algorithm algorithm = subscriber->key.algorithm;
    const bool op = reader_given(reader, "op");
    const bool opc = reader_given(reader, "opc");
    if (algorithm != AUTH_MILENAGE && (op || opc))
        return reader_fail(reader, op ? "op" : "opc", "this needs algorithm: milenage");
    if (algorithm == AUTH_MILENAGE && op == opc)
        return reader_fail(reader, "algorithm", "milenage needs either opc or op");
    if (algorithm != AUTH_XOR_3G && algorithm != AUTH_XOR_2G && !reader_given(reader, "ki"))
        return reader_fail(reader, "algorithm", "this algorithm needs the card's ki");
    if (op) {
        memcpy(subscriber->key.opc, subscriber->op, AUTH_KEY_BYTES);
        auth_derive_opc(&subscriber->key);
    }
    if (!reader_given(reader, "card"))
        subscriber->card = auth_has_umts(algorithm) ? CARD_USIM : CARD_SIM;
    if (subscriber->card == CARD_USIM && !auth_has_umts(algorithm))
        return reader_fail(reader, "card", "a usim needs algorithm xor-3g or milenage");
    if (subscriber->card == CARD_SIM && subscriber->key.gsm_algorithm != AUTH_GSM_SAME)
        return reader_fail(reader, "gsm_algorithm",
                           "only a usim has two algorithms; give a sim's as algorithm");
    return 0;
}

static bool has_long_mnc(const char *imsi, const char *mcc, const char *mnc)
{
    return strlen(mnc) == 3 && strncmp(imsi, mcc, 3) == 0 && strncmp(imsi + 3, mnc, 3) == 0;
}

/* Three digits in the United States, and where a cell of the bench shows that the IMSI has them. */
static int default_network_digits(const struct config *config, const char *imsi)
{
    bool three = strncmp(imsi, "310", 3) >= 0 && strncmp(imsi, "316", 3) <= 0;
    for (size_t i = 0; i < config->cell_count; i++)
        three |= has_long_mnc(imsi, config->cells[i].mcc, config->cells[i].mnc);
    for (size_t i = 0; i < config->umts_cell_count; i++)
        three |= has_long_mnc(imsi, config->umts_cells[i].mcc, config->umts_cells[i].mnc);
    return three ? 3 : 2;
}

static int finish_subscriber(struct reader *reader, void *object)
{
    struct config_subscriber *subscriber = object;
    if (!reader_given(reader, "network_digits"))
        subscriber->network_digits =
            default_network_digits(reader_config(reader), subscriber->imsi);
    if (!reader_given(reader, "msisdn"))
        snprintf(subscriber->msisdn, sizeof(subscriber->msisdn), "%u",
                 1001 + (unsigned)reader_index(reader));
    const struct config_subscriber *other = reader_config(reader)->subscribers;
    for (; other < subscriber; other++) {
        if (strcmp(other->imsi, subscriber->imsi) == 0)
            return reader_fail(reader, "imsi", "%s is listed twice; give each subscriber its own",
                               subscriber->imsi);
        if (strcmp(other->msisdn, subscriber->msisdn) == 0)
            return reader_fail(reader, "msisdn", "%s is the number of %s too; give each its own",
                               subscriber->msisdn, other->imsi);
    }
    const int status = config_finish_addresses(reader, &subscriber->addresses);
    return status < 0 ? status : check_keys(reader, subscriber);
}

const struct section config_subscriber_section = {subscriber_keys, finish_subscriber};
