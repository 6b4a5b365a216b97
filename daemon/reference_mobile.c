#include "daemon/reference_mobile.h"

#include "util/text.h"

static struct mobile_features features_of(const struct config_handset *handset)
{
    const bool *pics = handset->pics;
    return (struct mobile_features){
        .bands = {[GSM_900] = pics[PICS_BAND_P_GSM] || pics[PICS_BAND_E_GSM],
                  [GSM_850] = pics[PICS_BAND_850],
                  [GSM_DCS_1800] = pics[PICS_BAND_DCS],
                  [GSM_PCS_1900] = pics[PICS_BAND_PCS]},
        .extended_900 = pics[PICS_BAND_E_GSM],
        .umts = pics[PICS_UTRAN],
        .packet = pics[PICS_UTRAN] && pics[PICS_PACKET],
        .attaches_at_switch_on = pics[PICS_AUTOMATIC_ATTACH],
        .ipv4 = pics[PICS_IPV4],
        .ipv6 = pics[PICS_IPV6],
        .ims_emergency = pics[PICS_IMS_EMERGENCY],
        .hspa = pics[PICS_PACKET] && pics[PICS_HSPA],
        .revision = (unsigned)handset->revision,
        .early_classmark = handset->early_classmark,
        .power_class_900 = (unsigned)handset->power_class_900,
        .power_class_1800 = (unsigned)handset->power_class_1800,
        .a5_3 = pics[PICS_A5_3],
        .data_only = !pics[PICS_FULL_RATE_SPEECH],
        .half_rate = pics[PICS_HALF_RATE_SPEECH],
        .repeated_facch = pics[PICS_REPEATED_FACCH],
        .follow_on = pics[PICS_FOLLOW_ON],
        .outgoing_only = !pics[PICS_TERMINATING],
        .immediate_connect = pics[PICS_IMMEDIATE_CONNECT],
        .call_waiting = pics[PICS_CALL_WAITING],
        .hold = pics[PICS_HOLD],
        .multiparty = pics[PICS_MULTIPARTY],
        .non_call_ss = pics[PICS_NON_CALL_SS],
        .in_call_modification = pics[PICS_IN_CALL_MODIFICATION],
        .starts_automatic = pics[PICS_STARTS_AUTOMATIC],
        .nitz = pics[PICS_NITZ_TIME_ZONE] || pics[PICS_NITZ_TIME] || pics[PICS_NITZ_DST],
        .utc_clock = handset->clock == CLOCK_IN_UTC,
        .ecall = pics[PICS_ECALL] || pics[PICS_ECALL_ONLY],
        .low_priority = pics[PICS_LOW_PRIORITY],
        .minimum_search_timer = pics[PICS_MINIMUM_SEARCH_TIMER],
        .per_device_t3212 = pics[PICS_PER_DEVICE_T3212],
    };
}

struct mobile *reference_mobile_create(const struct config *config,
                                       const struct mobile_conduct *conduct, uint64_t seed,
                                       struct radio *radio, mobile_output *output, void *context)
{
    const struct config_subscriber *subscriber = config_handset_subscriber(config);
    struct mobile_params params = {
        .radio = radio,
        .seed = seed,
        .features = features_of(&config->handset),
        .card = {.long_mnc = subscriber->network_digits == 3,
                 .key = subscriber->key,
                 .usim = subscriber->card == CARD_USIM,
                 .sqn = (uint64_t)subscriber->sqn},
        .faults = &conduct->faults,
        .habits = conduct->habits,
        .output = output,
        .context = context,
    };
    params.features.ipsec = config->ims.ipsec;
    TEXT_COPY(params.card.imsi, subscriber->imsi);
    TEXT_COPY(params.isim.domain, config->ims.domain);
    TEXT_COPY(params.isim.private_identity, config->ims.private_identity);
    TEXT_COPY(params.isim.public_identity, config->ims.public_identity);
    TEXT_COPY(params.card.pin, config->handset.pin);
    TEXT_COPY(params.imei, config->handset.imei);
    TEXT_COPY(params.software_version, config->handset.software_version);
    return mobile_create(&params);
}
