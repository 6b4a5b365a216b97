#include "config/span.h"

#include <math.h>

#include "phy/gsm/modem.h"
#include "phy/umts/node_b.h"
#include "phy/umts/ue.h"

struct cell_need cell_need_gsm(enum gsm_band_id band, unsigned beacon,
                               const struct config_numbers *allocation, int level_dbm)
{
    const double frequency = gsm_carrier_frequency(band, beacon, GSM_DOWNLINK);
    struct cell_need need = {TECHNOLOGY_GSM, band, frequency, frequency, frequency, level_dbm};
    for (size_t i = 0; i < allocation->count; i++) {
        const double other =
            gsm_carrier_frequency(band, (unsigned)allocation->values[i], GSM_DOWNLINK);
        need.low = fmin(need.low, other);
        need.high = fmax(need.high, other);
    }
    return need;
}

struct cell_need cell_need_umts(enum umts_band_id band, unsigned uarfcn, int level_dbm)
{
    const double frequency = umts_downlink_frequency(uarfcn);
    const double level = (double)level_dbm + UMTS_OTHER_CHANNELS_DB;
    return (struct cell_need){TECHNOLOGY_UMTS, band, frequency, frequency, frequency, level};
}

struct cell_needs cell_needs_of_bench(const struct config *config, bool enabled_only)
{
    struct cell_needs needs = {0};
    for (size_t i = 0; i < config->cell_count; i++) {
        const struct config_cell *cell = &config->cells[i];
        if (cell->enabled || !enabled_only)
            needs.cells[needs.count++] =
                cell_need_gsm(cell->band, (unsigned)cell->arfcn, &cell->allocation, cell->level);
    }
    for (size_t i = 0; i < config->umts_cell_count; i++) {
        const struct config_umts_cell *cell = &config->umts_cells[i];
        if (cell->enabled || !enabled_only)
            needs.cells[needs.count++] =
                cell_need_umts(cell->band, (unsigned)cell->uarfcn, cell->level);
    }
    return needs;
}

static struct span empty_span(enum radio_technology technology, unsigned band)
{
    struct span span = {.technology = technology, .band = band, .level_dbm = -INFINITY};
    if (technology == TECHNOLOGY_UMTS) {
        span.carrier = &umts_carrier;
        span.band_name = umts_band_names[band];
        span.band_frequency = umts_downlink_frequency(umts_bands[band].middle);
        span.duplex = umts_bands[band].duplex_hz;
    } else {
        span.carrier = &gsm_carrier;
        span.band_name = gsm_band_names[band];
        span.band_frequency = band == GSM_900 || band == GSM_850 ? 900e6 : 1900e6;
        span.duplex = gsm_band_duplex_spacing(band);
    }
    return span;
}

static bool is_near_a_beacon(const struct cell_needs *needs, double frequency)
{
    for (const struct cell_need *it = needs->cells; it < needs->cells + needs->count; it++) {
        if (it->technology == TECHNOLOGY_GSM && fabs(it->beacon - frequency) < gsm_carrier.spacing)
            return true;
    }
    return false;
}

struct span span_of(const struct cell_needs *needs, enum radio_technology technology, unsigned band)
{
    struct span span = empty_span(technology, band);
    for (const struct cell_need *it = needs->cells; it < needs->cells + needs->count; it++) {
        if (it->technology != technology || it->band != band)
            continue;
        span.low = span.low > 0 ? fmin(span.low, it->low) : it->low;
        span.high = fmax(span.high, it->high);
        span.level_dbm = fmax(span.level_dbm, it->level_dbm);
    }
    /* Despreading thins an oscillator's leak out, so a UMTS carrier may lie on the centre. */
    span.centre = (span.low + span.high) / 2;
    if (technology == TECHNOLOGY_UMTS)
        return span;
    const double spacing = gsm_carrier.spacing;
    span.centre = span.low + (floor((span.high - span.low) / 2 / spacing) + 0.5) * spacing;
    while (is_near_a_beacon(needs, span.centre))
        span.centre += spacing;
    return span;
}

double span_rate(struct span span, double centre)
{
    const double farthest = fmax(fabs(span.high - centre), fabs(span.low - centre));
    return (2 * farthest + span.carrier->spacing) / WIDEBAND_USABLE;
}
