/* An entry of `radios`. */
#pragma once

#include "config/limits.h"
#include "phy/dsp/fading.h"
#include "phy/gsm/band.h"
#include "phy/radio/radio.h"
#include "phy/radio/usrp/profile.h"
#include "phy/umts/band.h"

enum radio_type {
    RADIO_SIM,
    RADIO_TRX,
    RADIO_UHD,
};

enum radio_technology {
    TECHNOLOGY_GSM,
    TECHNOLOGY_UMTS,
};

enum radio_environment {
    ENVIRONMENT_NONE,
    ENVIRONMENT_CONDUCTED,
    ENVIRONMENT_SHIELDED,
    ENVIRONMENT_LICENSED,
};

/* The names that `profile` takes */
enum radio_model {
    MODEL_B2XX,
    MODEL_N2XX,
    MODEL_X3XX,
    MODEL_LIMESDR,
    MODEL_BLADERF,
    MODEL_B200,
    MODEL_B210,
    MODEL_B200MINI,
    MODEL_B205MINI,
};

/* The keys that the file sets, of those that otherwise follow each case's cells */
struct radio_keys_given {
    bool technology;
    bool band;
    bool tx_gain;
    bool rx_gain;
    bool loop_delay;
    bool downlink_full_scale;
    bool uplink_full_scale;
};

struct config_radio {
    enum radio_type type;
    enum radio_air air;
    bool fresh_for_each_case;
    double uplink_loss;
    double noise_figure;
    double delay;
    double frequency_error;
    enum fading_profile fading;
    double velocity;
    char address[CONFIG_NAME_SIZE];
    int port;
    double speed;

    bool transmit;
    enum radio_environment environment;
    enum radio_model profile;
    char args[CONFIG_TEXT_SIZE];
    enum sdr_reference reference;
    enum radio_technology technology;
    enum gsm_band_id band;
    enum umts_band_id umts_band;   /* follows from the frequency, or from the cells */
    bool has_band;                 /* for while the file is being read */
    struct radio_keys_given given; /* the others are as for the bench's own cells */
    double frequency;
    double rate;
    double tx_gain;
    double rx_gain;
    char tx_antenna[CONFIG_NAME_SIZE];
    char rx_antenna[CONFIG_NAME_SIZE];
    double loop_delay;
    double downlink_loss;
    double downlink_full_scale;
    double uplink_full_scale;
    double latency;
};

enum sdr_family config_radio_family(const struct config_radio *radio);

static inline const struct sdr_profile *config_radio_profile(const struct config_radio *radio)
{
    return &sdr_profiles[config_radio_family(radio)];
}
