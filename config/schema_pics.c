/* `handset.pics`: what the maker declares of the handset, and how its items hang together. */
#include "config/schema.h"

static const struct key pics_keys[] = {
#define X(identifier, key, initial) \
    {.name = (key), .offset = PICS_##identifier * sizeof(bool), .fallback = (initial)},
    CONFIG_PICS(X)
#undef X
        {0},
};

/* No handset has `item` without `needs`. An item's own rules come before those that need it. */
static const struct rule {
    enum pics_item item;
    enum pics_item needs;
} rules[] = {
    {PICS_IMMEDIATE_CONNECT, PICS_TERMINATING},
    {PICS_CALL_REFUSAL, PICS_TERMINATING},
    {PICS_CALL_WAITING, PICS_TERMINATING},
    {PICS_HALF_RATE_SPEECH, PICS_FULL_RATE_SPEECH},
    {PICS_HALF_RATE_SPEECH, PICS_HALF_RATE},
    {PICS_DTMF, PICS_FULL_RATE_SPEECH},
    {PICS_ALTERNATE_SPEECH_DATA, PICS_FULL_RATE_SPEECH},
    {PICS_SPEECH_THEN_DATA, PICS_FULL_RATE_SPEECH},
    {PICS_ALTERNATE_SPEECH_FAX, PICS_FULL_RATE_SPEECH},
    {PICS_HOLD, PICS_FULL_RATE_SPEECH},
    {PICS_MULTIPARTY, PICS_HOLD},
    {PICS_ECALL, PICS_FULL_RATE_SPEECH},
    {PICS_ECALL, PICS_ORIGINATING},
    {PICS_ECALL, PICS_USIM},
    {PICS_ECALL_ONLY, PICS_FULL_RATE_SPEECH},
    {PICS_ECALL_ONLY, PICS_ORIGINATING},
    {PICS_ECALL_ONLY, PICS_USIM},
    {PICS_OPERATION_MODE_C, PICS_PACKET},
    {PICS_AUTOMATIC_ATTACH, PICS_PACKET},
    {PICS_NETWORK_REQUESTED_CONTEXT, PICS_PACKET},
    {PICS_IMS_EMERGENCY, PICS_PACKET},
    {PICS_HSPA, PICS_PACKET},
    {PICS_HSPA, PICS_UTRAN},
};

static const char *name_of(enum pics_item item)
{
    return pics_keys[item].name;
}

/* An item that the file leaves out is false if one that it needs is. */
static int apply_rules(struct reader *reader, bool *pics)
{
    enum pics_item cause[PICS_COUNT]; /* the item of the file that has made each one false */
    for (enum pics_item item = 0; item < PICS_COUNT; item++)
        cause[item] = item;

    for (const struct rule *rule = rules; rule < rules + ARRAY_LEN(rules); rule++) {
        if (!pics[rule->item] || pics[rule->needs])
            continue;
        const char *lacking = name_of(cause[rule->needs]);
        if (reader_given(reader, name_of(rule->item)))
            return reader_fail(reader, name_of(rule->item),
                               "this needs %s, which is false; set this to false, or that to true",
                               lacking);
        pics[rule->item] = false;
        cause[rule->item] = cause[rule->needs];
    }
    return 0;
}

static int finish_pics(struct reader *reader, void *object)
{
    bool *pics = object;
    if (!pics[PICS_BAND_P_GSM] && !pics[PICS_BAND_E_GSM] && !pics[PICS_BAND_850] &&
        !pics[PICS_BAND_DCS] && !pics[PICS_BAND_PCS] && !pics[PICS_UTRAN])
        return reader_fail(reader, name_of(PICS_UTRAN),
                           "%s and every other band are false too; set this or a band to true",
                           name_of(PICS_BAND_P_GSM));
    return apply_rules(reader, pics);
}

const struct section config_pics_section = {pics_keys, finish_pics};
