/* The keys under `radios`. */
#include <errno.h>
#include <string.h>

#include "config/schema.h"
#include "config/tuning.h"
#include "util/text.h"

#define LEAST_UMTS_RATE 6.5
/* Of the cabling in docs/bench.md, as is the default of downlink_loss */
#define CABLED_UPLINK_LOSS 53
#define UNCALIBRATED_FULL_SCALE (-38)

const struct key config_radio_keys[] = {
    {KEY(config_radio, type, VALUE_CHOICE, "sim"), CHOICES("sim", "trx", "uhd")},
    {KEY(config_radio, air, VALUE_CHOICE, "iq"), CHOICES("iq", "bits")},
    {KEY(config_radio, fresh_for_each_case, VALUE_BOOLEAN, "true")},
    {KEY(config_radio, uplink_loss, VALUE_REAL, "70"), RANGE(0, 200)},
    {KEY(config_radio, noise_figure, VALUE_REAL, "8"), RANGE(0, 120)},
    {KEY(config_radio, delay, VALUE_REAL, "3.7"), RANGE(0, 116)},
    {KEY(config_radio, frequency_error, VALUE_REAL, "2"), RANGE(-10, 10)},
    {KEY(config_radio, fading, VALUE_CHOICE, "none"), .choices = fading_names},
    {KEY(config_radio, velocity, VALUE_REAL, "50"), RANGE(0, 500)},
    {KEY(config_radio, address, VALUE_TEXT, "127.0.0.1")},
    {KEY(config_radio, port, VALUE_INTEGER, "6700"), RANGE(1024, 65000)},
    {KEY(config_radio, speed, VALUE_REAL, "1"), RANGE(0.1, 100)},
    {KEY(config_radio, transmit, VALUE_BOOLEAN, "false")},
    {KEY(config_radio, environment, VALUE_CHOICE, "none"),
     CHOICES("none", "conducted", "shielded", "licensed")},
    {KEY(config_radio, profile, VALUE_CHOICE, "b2xx"),
     CHOICES("b2xx", "n2xx", "x3xx", "limesdr", "bladerf", "b200", "b210", "b200mini", "b205mini")},
    {KEY(config_radio, args, VALUE_TEXT, NULL)},
    {KEY(config_radio, reference, VALUE_CHOICE, "internal"), .choices = sdr_reference_names},
    {KEY(config_radio, technology, VALUE_CHOICE, "gsm"), CHOICES("gsm", "umts")},
    {KEY(config_radio, band, VALUE_CHOICE, "gsm900"), .choices = gsm_band_names},
    {KEY(config_radio, frequency, VALUE_REAL, "0"), RANGE(0, 2200)},
    {KEY(config_radio, rate, VALUE_REAL, "0"), RANGE(0, 62)},
    {KEY(config_radio, tx_gain, VALUE_REAL, NULL), RANGE(0, 90)},
    {KEY(config_radio, rx_gain, VALUE_REAL, NULL), RANGE(0, 90)},
    {KEY(config_radio, tx_antenna, VALUE_TEXT, NULL)},
    {KEY(config_radio, rx_antenna, VALUE_TEXT, NULL)},
    {KEY(config_radio, loop_delay, VALUE_REAL, NULL), RANGE(0, 1000)},
    {KEY(config_radio, downlink_loss, VALUE_REAL, "43"), RANGE(-30, 130)},
    {KEY(config_radio, downlink_full_scale, VALUE_REAL, NULL), RANGE(-210, 130)},
    {KEY(config_radio, uplink_full_scale, VALUE_REAL, NULL), RANGE(-100, 220)},
    {KEY(config_radio, latency, VALUE_REAL, "20"), RANGE(5, 100)},
    {0},
};

enum sdr_family config_radio_family(const struct config_radio *radio)
{
    static const enum sdr_family families[] = {
        [MODEL_B2XX] = SDR_B2XX,       [MODEL_N2XX] = SDR_N2XX,       [MODEL_X3XX] = SDR_X3XX,
        [MODEL_LIMESDR] = SDR_LIMESDR, [MODEL_BLADERF] = SDR_BLADERF, [MODEL_B200] = SDR_B2XX,
        [MODEL_B210] = SDR_B2XX,       [MODEL_B200MINI] = SDR_B2XX,   [MODEL_B205MINI] = SDR_B2XX,
    };
    return families[radio->profile];
}

/* The last of a profile's own arguments tells its kind, such as type=x300 or driver=lime. */
static void guess_profile(struct config_radio *radio)
{
    for (radio->profile = MODEL_BLADERF; radio->profile > MODEL_B2XX; radio->profile--) {
        const char *own = config_radio_profile(radio)->args;
        const char *comma = strrchr(own, ',');
        if (strstr(radio->args, comma ? comma + 1 : own))
            return;
    }
}

static void take_profile(const struct reader *reader, struct config_radio *radio)
{
    if (!reader_given(reader, "profile"))
        guess_profile(radio);
    const struct sdr_profile *profile = config_radio_profile(radio);
    if (!reader_given(reader, "args"))
        TEXT_COPY(radio->args, profile->args);
    if (!reader_given(reader, "tx_antenna"))
        TEXT_COPY(radio->tx_antenna, profile->tx.antenna);
    if (!reader_given(reader, "rx_antenna"))
        TEXT_COPY(radio->rx_antenna, profile->rx.antenna);
    if (!reader_given(reader, "uplink_loss") && radio->type == RADIO_UHD)
        radio->uplink_loss = CABLED_UPLINK_LOSS;
    radio->has_band = reader_given(reader, "band");
    radio->given = (struct radio_keys_given){
        .technology = radio->has_band || reader_given(reader, "technology"),
        .band = radio->has_band,
        .tx_gain = reader_given(reader, "tx_gain"),
        .rx_gain = reader_given(reader, "rx_gain"),
        .loop_delay = reader_given(reader, "loop_delay"),
        .downlink_full_scale = reader_given(reader, "downlink_full_scale"),
        .uplink_full_scale = reader_given(reader, "uplink_full_scale"),
    };
    /* In the open, the gain is not raised on the strength of a guessed loss. */
    if (radio->environment == ENVIRONMENT_LICENSED && !radio->given.downlink_full_scale &&
        !reader_given(reader, "downlink_loss")) {
        radio->given.downlink_full_scale = true;
        radio->downlink_full_scale = UNCALIBRATED_FULL_SCALE;
    }
}

static bool find_umts_band(double megahertz, enum umts_band_id *band)
{
    for (*band = 0; *band < UMTS_BAND_COUNT; (*band)++) {
        if (megahertz * 1e6 >= umts_downlink_frequency(umts_bands[*band].first) &&
            megahertz * 1e6 <= umts_downlink_frequency(umts_bands[*band].last))
            return true;
    }
    *band = UMTS_2100;
    return false;
}

static int check_umts(struct reader *reader, const struct config_radio *radio)
{
    enum umts_band_id band = UMTS_2100;
    if (radio->type == RADIO_TRX)
        return reader_fail(reader, "technology", "a trx radio carries only GSM");
    if (radio->given.band)
        return reader_fail(reader, "band",
                           "a UMTS radio takes its band from its frequency or from umts_cells");
    if (radio->frequency > 0 && !find_umts_band(radio->frequency, &band))
        return reader_fail(reader, "frequency", "%g MHz is in no UMTS downlink", radio->frequency);
    if (radio->rate > 0 && radio->rate < LEAST_UMTS_RATE)
        return reader_fail(reader, "rate", "UMTS needs at least %g; 7.68 costs least",
                           LEAST_UMTS_RATE);
    return 0;
}

static int check_neighbour(struct reader *reader, const struct config_radio *radio,
                           const struct config_radio *other)
{
    if (radio->type != RADIO_UHD || other->type != RADIO_UHD)
        return reader_fail(reader, "type", "only radios of type uhd can be several");
    if (strcmp(radio->args, other->args) == 0)
        return reader_fail(reader, "args",
                           "two radios are '%s'; add each one's serial= or addr=", radio->args);
    if (radio->reference == REFERENCE_INTERNAL || other->reference == REFERENCE_INTERNAL)
        return reader_fail(reader, "reference",
                           "several radios drift apart; give them all external or gpsdo");
    return 0;
}

static int finish_uhd(struct reader *reader, const struct config_radio *radio)
{
    if (radio->transmit && radio->environment == ENVIRONMENT_NONE)
        return reader_fail(reader, "transmit",
                           "say where, with environment: conducted, shielded or licensed");
    if (radio->rate > 0 && radio->rate < 1)
        return reader_fail(reader, "rate", "give at least 1, in millions of samples a second");
    const bool is_mini = radio->profile == MODEL_B200MINI || radio->profile == MODEL_B205MINI;
    if (!config_radio_profile(radio)->clock_sources[radio->reference] ||
        (is_mini && radio->reference == REFERENCE_GPSDO))
        return reader_fail(reader, "reference", "this radio takes no GPSDO; use external");
    return 0;
}

int config_finish_radio(struct reader *reader, void *object)
{
    struct config_radio *radio = object;
    take_profile(reader, radio);
    for (const struct config_radio *other = reader_config(reader)->radios; other < radio; other++) {
        const int status = check_neighbour(reader, radio, other);
        if (status < 0)
            return status;
    }
    if (radio->technology == TECHNOLOGY_UMTS && check_umts(reader, radio) < 0)
        return -EINVAL;
    if (radio->type == RADIO_SIM)
        return 0;
    const enum radio_air air = radio->type == RADIO_TRX ? RADIO_AIR_BITS : RADIO_AIR_IQ;
    if (reader_given(reader, "air") && radio->air != air)
        return reader_fail(reader, "air", "a %s; leave this key out",
                           air == RADIO_AIR_BITS ? "trx radio carries bits"
                                                 : "uhd radio carries iq");
    radio->air = air;
    radio->fresh_for_each_case = false;
    return radio->type == RADIO_UHD ? finish_uhd(reader, radio) : 0;
}

static bool is_served(const struct config *config, enum radio_technology technology, unsigned band)
{
    for (size_t i = 0; i < config->radio_count; i++) {
        const struct config_radio *radio = &config->radios[i];
        if (radio->has_band && radio->technology == technology &&
            (technology == TECHNOLOGY_GSM ? radio->band == band : radio->umts_band == band))
            return true;
    }
    return false;
}

/* UMTS, if a UMTS cell is enabled and every GSM cell that is enabled has its radio. */
static enum radio_technology default_technology(const struct config *config)
{
    for (size_t i = 0; i < config->cell_count; i++) {
        if (config->cells[i].enabled && !is_served(config, TECHNOLOGY_GSM, config->cells[i].band))
            return TECHNOLOGY_GSM;
    }
    for (size_t i = 0; i < config->umts_cell_count; i++) {
        if (config->umts_cells[i].enabled)
            return TECHNOLOGY_UMTS;
    }
    return TECHNOLOGY_GSM;
}

static void assign_band(const struct config *config, struct config_radio *radio)
{
    if (radio->technology == TECHNOLOGY_GSM) {
        for (size_t i = 0; !radio->has_band && i < config->cell_count; i++) {
            radio->band = config->cells[i].band;
            radio->has_band = !is_served(config, TECHNOLOGY_GSM, radio->band);
        }
        return;
    }
    radio->has_band = find_umts_band(radio->frequency, &radio->umts_band);
    for (size_t i = 0; !radio->has_band && i < config->umts_cell_count; i++) {
        radio->umts_band = config->umts_cells[i].band;
        radio->has_band = !is_served(config, TECHNOLOGY_UMTS, radio->umts_band);
    }
}

void config_assign_bands(struct config *config)
{
    for (size_t i = 0; i < config->radio_count; i++) {
        struct config_radio *radio = &config->radios[i];
        if (!radio->given.technology && radio->type != RADIO_TRX)
            radio->technology = default_technology(config);
        assign_band(config, radio);
        const struct tuning home = tuning_at_home(config, i);
        radio->tx_gain = home.tx_gain;
        radio->rx_gain = home.rx_gain;
        radio->loop_delay = home.loop_delay;
        radio->downlink_full_scale = home.downlink_full_scale;
        radio->uplink_full_scale = home.uplink_full_scale;
    }
}
