#include "config/tuning.h"

#include <errno.h>
#include <math.h>

#include "phy/radio/usrp/uhd.h"
#include "util/text.h"

/* So that a case may bring any cell up to -50 dBm without a change of gain */
#define LEAST_DOWNLINK_FULL_SCALE_DBM (-38.0)

/* A GSM handset may send 33 dBm. In UMTS it begins at -40 dBm, and power control keeps it low. */
static const double wanted_uplink_full_scale_dbm[] = {
    [TECHNOLOGY_GSM] = 40, [TECHNOLOGY_UMTS] = 15};

static struct span home_span(const struct config *config, const struct config_radio *radio)
{
    const struct cell_needs own = cell_needs_of_bench(config, false);
    return span_of(&own, radio->technology,
                   radio->technology == TECHNOLOGY_UMTS ? (unsigned)radio->umts_band : radio->band);
}

static double gain_within(const struct sdr_port_profile *port, double gain)
{
    return fmin(fmax(gain, 0), port->most_gain);
}

/* A full scale in the file was measured at one gain, which stays, and in the radio's own band. */
static double carry_over(const struct sdr_port_profile *port, double full_scale, struct span home,
                         struct span span)
{
    return full_scale + sdr_full_scale_dbm(port, span.band_frequency) -
           sdr_full_scale_dbm(port, home.band_frequency);
}

static void fit_downlink(const struct config_radio *radio, struct span home, struct tuning *tuning)
{
    const struct sdr_port_profile *port = &config_radio_profile(radio)->tx;
    const struct span span = tuning->span;
    const double base = sdr_full_scale_dbm(port, span.band_frequency) - radio->downlink_loss;
    const double wanted = fmax(span.level_dbm + UHD_HEADROOM_DB, LEAST_DOWNLINK_FULL_SCALE_DBM);
    tuning->tx_gain = radio->given.tx_gain               ? radio->tx_gain
                      : radio->given.downlink_full_scale ? port->usual_gain
                                                         : gain_within(port, ceil(wanted - base));
    tuning->downlink_full_scale = radio->given.downlink_full_scale
                                      ? carry_over(port, radio->downlink_full_scale, home, span)
                                      : base + tuning->tx_gain;
}

static void fit_uplink(const struct config_radio *radio, struct span home, struct tuning *tuning)
{
    const struct sdr_port_profile *port = &config_radio_profile(radio)->rx;
    const struct span span = tuning->span;
    const double base = sdr_full_scale_dbm(port, span.band_frequency) + radio->uplink_loss;
    const double wanted = wanted_uplink_full_scale_dbm[span.technology];
    tuning->rx_gain = radio->given.rx_gain             ? radio->rx_gain
                      : radio->given.uplink_full_scale ? port->usual_gain
                                                       : gain_within(port, floor(base - wanted));
    tuning->uplink_full_scale = radio->given.uplink_full_scale
                                    ? carry_over(port, radio->uplink_full_scale, home, span)
                                    : base - tuning->rx_gain;
}

static struct tuning fit(const struct config *config, const struct config_radio *radio,
                         struct span span)
{
    const struct sdr_profile *profile = config_radio_profile(radio);
    struct tuning tuning = {.span = span};
    tuning.frequency = radio->frequency > 0 ? radio->frequency * 1e6 : span.centre;
    tuning.rate = radio->rate > 0 ? radio->rate * 1e6
                                  : sdr_choose_rate(profile->rates[span.technology],
                                                    span_rate(span, tuning.frequency));
    tuning.loop_delay = radio->given.loop_delay
                            ? radio->loop_delay
                            : round(10 * sdr_loop_delay_us(profile, tuning.rate)) / 10;
    fit_downlink(radio, home_span(config, radio), &tuning);
    fit_uplink(radio, home_span(config, radio), &tuning);
    return tuning;
}

struct tuning tuning_at_home(const struct config *config, size_t radio)
{
    return fit(config, &config->radios[radio], home_span(config, &config->radios[radio]));
}

static bool is_in_band(const struct cell_need *need, struct span span)
{
    return need->technology == span.technology && need->band == span.band;
}

static bool is_same_band(struct span a, struct span b)
{
    return a.technology == b.technology && a.band == b.band;
}

static bool is_wide_enough(const struct tuning *tuning, double low, double high)
{
    const double room = narrowband_room(tuning->span.carrier, tuning->rate);
    return low >= tuning->frequency - room && high <= tuning->frequency + room;
}

static double greatest_level(const struct tuning *tuning)
{
    return tuning->downlink_full_scale - UHD_HEADROOM_DB;
}

static bool holds(const struct tuning *tuning, const struct cell_need *need)
{
    return is_in_band(need, tuning->span) && is_wide_enough(tuning, need->low, need->high) &&
           need->level_dbm <= greatest_level(tuning);
}

static int check_width(const struct config_radio *radio, size_t index, const struct tuning *tuning,
                       struct error *error)
{
    const struct span span = tuning->span;
    if (is_wide_enough(tuning, span.low, span.high))
        return 0;
    if (radio->frequency > 0)
        return error_set(error, "radios[%zu].frequency keeps it at %g MHz", index,
                         radio->frequency);
    return error_set(error, "the case takes %.1f MS/s, and radios[%zu].%s allows %.1f",
                     span_rate(span, span.centre) / 1e6, index,
                     radio->rate > 0 ? "rate" : "profile", tuning->rate / 1e6);
}

static int check_level(const struct config_radio *radio, size_t index, const struct tuning *tuning,
                       struct error *error)
{
    const double shortfall = ceil(tuning->span.level_dbm - greatest_level(tuning));
    if (shortfall <= 0)
        return 0;
    if (radio->given.downlink_full_scale)
        return error_set(error, "raise radios[%zu].tx_gain and downlink_full_scale by %g dB", index,
                         shortfall);
    if (radio->given.tx_gain)
        return error_set(error, "raise radios[%zu].tx_gain by %g dB, or leave it out", index,
                         shortfall);
    return error_set(error,
                     "at its greatest gain radios[%zu] is %g dB short; take that much "
                     "attenuation out of the downlink, and lower downlink_loss",
                     index, shortfall);
}

static int move(const struct config *config, size_t index, struct span span, struct tuning *tuning,
                struct error *error)
{
    const struct config_radio *radio = &config->radios[index];
    const struct span home = home_span(config, radio);
    if (radio->environment == ENVIRONMENT_LICENSED)
        return error_set(error, "radios[%zu] is in the open, so it keeps to the bench's own cells",
                         index);
    if (radio->given.band && !is_same_band(span, home))
        return error_set(error, "radios[%zu].band keeps it in %s", index, home.band_name);
    if (radio->given.technology && span.technology != home.technology)
        return error_set(error, "radios[%zu].technology keeps it on the other", index);
    struct tuning moved = fit(config, radio, home);
    if (is_same_band(span, home) && is_wide_enough(&moved, span.low, span.high)) {
        moved.span.level_dbm = span.level_dbm;
        span = moved.span;
    }
    moved = fit(config, radio, span);
    if (check_width(radio, index, &moved, error) < 0)
        return -EINVAL;
    *tuning = moved;
    return 0;
}

struct plan {
    const struct config *config;
    const struct cell_needs *needs;
    struct tuning *tunings;
    bool taken[CONFIG_MAX_RADIOS];
    bool moved[CONFIG_MAX_RADIOS];
};

/* Takes the radios that hold the band's cells where they are, if they hold them all. */
static bool keep_radios(struct plan *plan, struct span span)
{
    struct plan trial = *plan;
    for (size_t i = 0; i < plan->needs->count; i++) {
        const struct cell_need *need = &plan->needs->cells[i];
        size_t radio = 0;
        if (!is_in_band(need, span))
            continue;
        while (radio < plan->config->radio_count && !holds(&plan->tunings[radio], need))
            radio++;
        if (radio == plan->config->radio_count)
            return false;
        trial.taken[radio] = true;
    }
    *plan = trial;
    return true;
}

static bool move_a_radio(struct plan *plan, struct span span, bool only_at_home,
                         struct error *error)
{
    for (size_t i = 0; i < plan->config->radio_count; i++) {
        const struct span own = plan->tunings[i].span;
        if (plan->taken[i] || (only_at_home && !is_same_band(own, span)) ||
            move(plan->config, i, span, &plan->tunings[i], error) < 0)
            continue;
        plan->taken[i] = plan->moved[i] = true;
        return true;
    }
    return false;
}

static size_t list_bands(const struct cell_needs *needs, struct span *spans)
{
    size_t count = 0;
    for (const struct cell_need *need = needs->cells; need < needs->cells + needs->count; need++) {
        size_t known = 0;
        while (known < count && !is_in_band(need, spans[known]))
            known++;
        if (known == count)
            spans[count++] = span_of(needs, need->technology, need->band);
    }
    return count;
}

static void explain_too_few(const struct config *config, const struct span *spans, size_t count,
                            struct error *error)
{
    struct text text = TEXT_IN(error->text);
    text_add(&text, "the case has cells in");
    for (size_t i = 0; i < count; i++)
        text_add(&text, "%s %s", i == 0 ? "" : i + 1 < count ? "," : " and", spans[i].band_name);
    text_add(&text, " at once, which takes a radio for each band, and the bench has %zu",
             config->radio_count);
}

static void go_home(const struct config *config, struct tuning *tunings)
{
    for (size_t i = 0; i < config->radio_count; i++)
        tunings[i] = tuning_at_home(config, i);
}

int tuning_for_cells(const struct config *config, const struct cell_needs *needs,
                     struct tuning tunings[CONFIG_MAX_RADIOS], struct error *error)
{
    struct span spans[ARRAY_LEN(needs->cells)];
    bool held[ARRAY_LEN(spans)];
    struct plan plan = {.config = config, .needs = needs, .tunings = tunings};
    const size_t count = list_bands(needs, spans);
    go_home(config, tunings);
    explain_too_few(config, spans, count, error);
    if (count > config->radio_count)
        return -EINVAL;
    for (size_t i = 0; i < count; i++)
        held[i] = keep_radios(&plan, spans[i]);
    /* A radio is cabled for its own band, so that has the first claim to it. */
    for (size_t i = 0; i < count; i++)
        held[i] = held[i] || move_a_radio(&plan, spans[i], true, error);
    for (size_t i = 0; i < count; i++) {
        if (!held[i] && !move_a_radio(&plan, spans[i], false, error)) {
            go_home(config, tunings);
            return -EINVAL;
        }
    }
    for (size_t i = 0; i < config->radio_count; i++) {
        if (plan.moved[i] && check_level(&config->radios[i], i, &tunings[i], error) < 0)
            return -EINVAL;
    }
    return 0;
}
