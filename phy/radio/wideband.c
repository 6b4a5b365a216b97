#include "phy/radio/wideband.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "phy/dsp/kernels.h"
#include "phy/dsp/resampler.h"
#include "phy/dsp/vector.h"
#include "util/common.h"

enum {
    WIDE_PIECE = 2048, /* samples worked on at a time, to stay in the cache */
    NARROW_PIECE = 128,
    PADDING = 64, /* of silence, for the resampler to read */
};

struct wideband {
    struct wideband_params params;
    bool owns_ring;
    double ratio; /* of its rate to a carrier's */
    struct resampler *up;
    struct resampler *down;
    int64_t committed;
    int64_t cleared;
    float complex *scratch;
};

struct wideband *wideband_create(const struct wideband_params *params)
{
    struct wideband *wideband = must_alloc(sizeof(*wideband));
    wideband->params = *params;
    wideband->owns_ring = !params->ring;
    if (wideband->owns_ring)
        wideband->params.ring = must_alloc(params->size * sizeof(*params->ring));

    const double narrow_rate = 1 / air_to_seconds(params->carrier.sample_period);
    wideband->ratio = params->rate / narrow_rate;
    wideband->up = resampler_create(narrow_rate, params->rate, params->carrier.bandwidth);
    wideband->down = resampler_create(params->rate, narrow_rate, params->carrier.bandwidth);
    const size_t room =
        WIDE_PIECE + (size_t)(NARROW_PIECE * wideband->ratio) + 2 * resampler_reach(wideband->down);
    wideband->scratch = must_alloc(room * sizeof(*wideband->scratch));
    return wideband;
}

void wideband_destroy(struct wideband *wideband)
{
    if (!wideband)
        return;
    if (wideband->owns_ring)
        free(wideband->params.ring);
    resampler_destroy(wideband->up);
    resampler_destroy(wideband->down);
    free(wideband->scratch);
    free(wideband);
}

void wideband_take_over(struct wideband *wideband, const struct wideband *other)
{
    wideband->committed = other->committed;
    wideband->cleared = other->cleared;
}

const struct wideband_params *wideband_params(const struct wideband *wideband)
{
    return &wideband->params;
}

double narrowband_room(const struct narrowband *carrier, double rate)
{
    return (WIDEBAND_USABLE * rate - carrier->spacing) / 2;
}

bool narrowband_is_within(const struct narrowband *carrier, double offset, double rate)
{
    return fabs(offset) <= fmax(narrowband_room(carrier, rate), carrier->spacing / 2);
}

bool narrowband_has_rate(const struct narrowband *carrier, double rate)
{
    return fabs(rate * air_to_seconds(carrier->sample_period) - 1) < 1e-12;
}

bool wideband_covers(const struct wideband *wideband, double frequency)
{
    const struct wideband_params *params = &wideband->params;
    return narrowband_is_within(&params->carrier, frequency - params->frequency, params->rate);
}

static double position_of(const struct wideband *wideband, air_time time)
{
    return air_to_seconds(time) * wideband->params.rate;
}

int64_t wideband_index(const struct wideband *wideband, air_time time)
{
    return (int64_t)ceil(position_of(wideband, time));
}

air_time wideband_known_until(const struct wideband *wideband, int64_t index)
{
    const double last = (double)index - (double)resampler_reach(wideband->down) - 2;
    return air_from_seconds(last / wideband->params.rate);
}

float complex *wideband_at(const struct wideband *wideband, int64_t index, size_t *count)
{
    const size_t place = (size_t)floor_mod(index, (int64_t)wideband->params.size);
    *count = (size_t)min_i64((int64_t)*count, (int64_t)(wideband->params.size - place));
    return wideband->params.ring + place;
}

void wideband_zero(const struct wideband *wideband, int64_t from, int64_t to)
{
    for (int64_t index = max_i64(from, to - (int64_t)wideband->params.size); index < to;) {
        size_t count = (size_t)(to - index);
        float complex *samples = wideband_at(wideband, index, &count);
        memset(samples, 0, count * sizeof(*samples));
        index += (int64_t)count;
    }
}

static void clear_until(struct wideband *wideband, int64_t index)
{
    wideband_zero(wideband, wideband->cleared, index);
    wideband->cleared = max_i64(wideband->cleared, index);
}

int64_t wideband_commit(struct wideband *wideband, air_time until)
{
    wideband->committed = max_i64(wideband->committed, wideband_index(wideband, until));
    clear_until(wideband, wideband->committed);
    return wideband->committed;
}

static float amplitude_of(float decibels)
{
    return powf(10, decibels / 20);
}

int64_t wideband_end(const struct wideband *wideband)
{
    return wideband->cleared;
}

/* Whether a carrier's samples from that position on are the ring's own, and need no resampling. */
static bool is_aligned(const struct wideband *wideband, double position)
{
    return narrowband_has_rate(&wideband->params.carrier, wideband->params.rate) &&
           fabs(position - round(position)) < 0.01;
}

/* Shifts samples at the ring's rate to their frequency, and adds them from `index` on. */
static void add_shifted(struct wideband *wideband, int64_t index, const float complex *samples,
                        size_t length, double frequency, float amplitude)
{
    const double turns = (frequency - wideband->params.frequency) / wideband->params.rate;
    clear_until(wideband, index + (int64_t)length);
    for (size_t done = 0; done < length;) {
        size_t count = length - done;
        const int64_t at = index + (int64_t)done;
        float complex *out = wideband_at(wideband, at, &count);
        kernels->add_rotated(out, samples + done, count,
                             amplitude * vector_phasor(turns * (double)at), turns);
        done += count;
    }
}

/* Makes the ring's samples from `index` to `end`. The first of `narrow` lies at `origin`. */
static void add_resampled(struct wideband *wideband, int64_t index, int64_t end, double origin,
                          const float complex *narrow, double frequency, float amplitude)
{
    for (; index < end; index += WIDE_PIECE) {
        const size_t count = (size_t)min_i64(end - index, WIDE_PIECE);
        resampler_run(wideband->up, narrow, ((double)index - origin) / wideband->ratio, count,
                      wideband->scratch);
        add_shifted(wideband, index, wideband->scratch, count, frequency, amplitude);
    }
}

void wideband_add_burst(struct wideband *wideband, const struct radio_burst *burst)
{
    const struct waveform *waveform = burst->waveform;
    const double origin = position_of(wideband, burst->start - (air_time)waveform->lead_samples *
                                                                   waveform->sample_period);
    const int64_t index = (int64_t)ceil(origin);
    if (index < wideband->committed || !wideband_covers(wideband, burst->frequency))
        return;

    float complex narrow[RADIO_MAX_BURST_SAMPLES + 2 * PADDING] = {0};
    const size_t length = waveform->render(burst->bits, burst->count, narrow + PADDING);
    add_resampled(wideband, index, index + (int64_t)((double)length * wideband->ratio),
                  origin - PADDING * wideband->ratio, narrow, burst->frequency,
                  amplitude_of(burst->level_dbm - wideband->params.full_scale_dbm));
}

void wideband_add_samples(struct wideband *wideband, const struct radio_window *window,
                          const float complex *samples, float gain)
{
    const double origin = position_of(wideband, window->start);
    if (llround(origin) < wideband->committed || !wideband_covers(wideband, window->frequency))
        return;
    const float amplitude = gain * amplitude_of(-wideband->params.full_scale_dbm);
    if (is_aligned(wideband, origin)) {
        add_shifted(wideband, llround(origin), samples, window->count, window->frequency,
                    amplitude);
        return;
    }

    /* Each piece is resampled on its own, tails and all, and the sum is that of the whole. */
    const double tail = (double)resampler_reach(wideband->up) * wideband->ratio;
    for (size_t done = 0; done < window->count; done += WIDE_PIECE) {
        const size_t count = (size_t)min_i64((int64_t)(window->count - done), WIDE_PIECE);
        float complex narrow[WIDE_PIECE + 2 * PADDING];
        memset(narrow, 0, PADDING * sizeof(*narrow));
        memcpy(narrow + PADDING, samples + done, count * sizeof(*narrow));
        memset(narrow + PADDING + count, 0, PADDING * sizeof(*narrow));
        const double first = origin + (double)done * wideband->ratio;
        add_resampled(wideband, max_i64((int64_t)ceil(first - tail), wideband->committed),
                      (int64_t)(first + (double)count * wideband->ratio + tail),
                      first - PADDING * wideband->ratio, narrow, window->frequency, amplitude);
    }
}

/* Adds a run of the ring to `out`, with that frequency at its centre. */
static void add_tuned(const struct wideband *wideband, int64_t first, int64_t last, int64_t end,
                      double frequency, float complex *out)
{
    const double turns = (wideband->params.frequency - frequency) / wideband->params.rate;
    const float amplitude = amplitude_of(wideband->params.full_scale_dbm);
    /* The older half may be being written over. */
    const int64_t oldest = max_i64(end - (int64_t)wideband->params.size / 2, 0);
    for (int64_t index = max_i64(first, oldest); index < min_i64(last, end);) {
        size_t count = (size_t)(min_i64(last, end) - index);
        const float complex *in = wideband_at(wideband, index, &count);
        kernels->add_rotated(out + (index - first), in, count,
                             amplitude * vector_phasor(turns * (double)index), turns);
        index += (int64_t)count;
    }
}

void wideband_extract(struct wideband *wideband, int64_t end, const struct radio_window *window,
                      float complex *samples)
{
    if (!wideband_covers(wideband, window->frequency))
        return;
    const double origin = position_of(wideband, window->start);
    if (is_aligned(wideband, origin)) {
        const int64_t first = llround(origin);
        add_tuned(wideband, first, first + (int64_t)window->count, end, window->frequency, samples);
        return;
    }
    const int64_t reach = (int64_t)resampler_reach(wideband->down);
    for (size_t done = 0; done < window->count; done += NARROW_PIECE) {
        const size_t count = (size_t)min_i64((int64_t)(window->count - done), NARROW_PIECE);
        const double position =
            position_of(wideband, window->start + (air_time)done * window->sample_period);
        const int64_t first = (int64_t)floor(position) - reach;
        const int64_t last = (int64_t)ceil(position + (double)count * wideband->ratio) + reach;
        float complex piece[NARROW_PIECE];
        memset(wideband->scratch, 0, (size_t)(last - first) * sizeof(*wideband->scratch));
        add_tuned(wideband, first, last, end, window->frequency, wideband->scratch);
        resampler_run(wideband->down, wideband->scratch, position - (double)first, count, piece);
        for (size_t i = 0; i < count; i++)
            samples[done + i] += piece[i];
    }
}
