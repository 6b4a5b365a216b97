#include "daemon/radios.h"

#include <errno.h>
#include <math.h>

#include "daemon/usrp_setup.h"
#include "phy/radio/sim.h"
#include "phy/radio/tap.h"
#include "phy/radio/trx.h"

#define THERMAL_NOISE_DBM_PER_HZ (-174.0)
#define GSM_HEADROOM_DB 12.0F
#define UMTS_HEADROOM_DB 18.0F /* over the CPICH */

double radios_noise_density(const struct config_radio *radio)
{
    return THERMAL_NOISE_DBM_PER_HZ + radio->noise_figure;
}

static struct radio *open_own(const struct config *config, struct air_clock *clock, uint64_t seed,
                              struct error *error)
{
    const struct config_radio *radio = &config->radios[0];
    if (radio->type == RADIO_UHD)
        return usrp_setup_radio(config, clock, error);
    if (radio->type == RADIO_TRX)
        return trx_radio_open(clock, &(struct trx_params){radio->address, (uint16_t)radio->port},
                              error);
    const struct sim_params params = {
        .air = radio->air,
        .seed = seed,
        .uplink_loss_db = radio->uplink_loss,
        .noise_dbm_per_hz = radios_noise_density(radio),
        .delay = air_from_seconds(radio->delay * 1e-6),
        .frequency_error_ppm = radio->frequency_error,
        .fading = radio->fading,
        .speed_kmh = radio->velocity,
    };
    return sim_radio_create(clock, &params);
}

/*
 * It spans the enabled cells in the first cell's band, in the first radio's technology, at a
 * multiple of a carrier's own rate.
 */
static struct radio *open_tap(struct radio *inner, const struct config *config,
                              struct downlink_recording *recording, struct error *error)
{
    const struct config_cell *gsm = &config->cells[0];
    const struct config_umts_cell *umts = &config->umts_cells[0];
    const bool is_umts = config->radios[0].technology == TECHNOLOGY_UMTS;
    const struct cell_needs needs =
        cell_needs_of_bench(config, is_umts ? umts->enabled : gsm->enabled);
    const struct span span =
        span_of(&needs, config->radios[0].technology, is_umts ? (unsigned)umts->band : gsm->band);
    const double carrier_rate = (double)AIR_SECOND / (double)span.carrier->sample_period;
    const float full_scale_dbm =
        is_umts ? (float)umts->level + UMTS_HEADROOM_DB : (float)gsm->level + GSM_HEADROOM_DB;
    struct sigmf *sigmf = &recording->sigmf;
    sigmf->format = SAMPLES_FLOAT32;
    sigmf->frequency = (span.low + span.high) / 2;
    sigmf->rate = ceil(span_rate(span, sigmf->frequency) / carrier_rate) * carrier_rate;
    if (sigmf_write(sigmf, full_scale_dbm, error) < 0)
        return NULL;
    const struct tap_params params = {sigmf->data_path, *span.carrier,  sigmf->rate,
                                      sigmf->frequency, full_scale_dbm, &recording->failed};
    return tap_radio_open(inner, &params, error);
}

int radios_open(struct radios *radios, const struct config *config, struct air_clock *clock,
                uint64_t seed, struct downlink_recording *recording, struct error *error)
{
    radios->own = open_own(config, clock, seed, error);
    radios->front =
        radios->own && recording ? open_tap(radios->own, config, recording, error) : radios->own;
    if (radios->front)
        return 0;
    radio_destroy(radios->own);
    return -EINVAL;
}
