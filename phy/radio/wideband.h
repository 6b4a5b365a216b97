/*
 * A ring of samples that spans many carriers, in one direction. Bursts are added to it, or windows
 * on single carriers are taken from it; only what is asked for is ever filtered.
 *
 * Sample i stands for air time i / rate, and lies at ring[i % size].
 */
#pragma once

#include <stdbool.h>

#include "phy/radio/radio.h"

/* The share of the rate that a radio's filters leave flat. */
#define WIDEBAND_USABLE 0.8

struct wideband_params {
    struct narrowband carrier;
    double rate;
    double frequency;     /* of the centre */
    float full_scale_dbm; /* what a magnitude of 1 stands for */
    size_t size;
    float complex *ring; /* NULL to have one of its own */
};

/* How far from the centre of a band of that rate a carrier can lie and still be whole. */
double narrowband_room(const struct narrowband *carrier, double rate);
/* A carrier at the centre counts even if the band is too narrow for it. */
bool narrowband_is_within(const struct narrowband *carrier, double offset, double rate);
/* Whether a band of that rate needs no resampling. */
bool narrowband_has_rate(const struct narrowband *carrier, double rate);

struct wideband;

struct wideband *wideband_create(const struct wideband_params *params);
void wideband_destroy(struct wideband *wideband);
/* Goes on sending where another left off, that has the same ring but carriers of another kind. */
void wideband_take_over(struct wideband *wideband, const struct wideband *other);
const struct wideband_params *wideband_params(const struct wideband *wideband);

bool wideband_covers(const struct wideband *wideband, double frequency);
/* The first sample at or after that time. */
int64_t wideband_index(const struct wideband *wideband, air_time time);
/* Windows that end by this time can be had from the samples before `index`. */
air_time wideband_known_until(const struct wideband *wideband, int64_t index);

/* Where sample `index` lies. Cuts `*count` down to as many as follow it in memory. */
float complex *wideband_at(const struct wideband *wideband, int64_t index, size_t *count);
void wideband_zero(const struct wideband *wideband, int64_t from, int64_t to);

/* For sending: what has not been added to before that time is silence, and no more can be added. */
int64_t wideband_commit(struct wideband *wideband, air_time until);
/* A burst outside the band, or that begins before the committed time, is left out. */
void wideband_add_burst(struct wideband *wideband, const struct radio_burst *burst);
/* Likewise for samples, at the carrier's rate, which are first multiplied by `gain`. */
void wideband_add_samples(struct wideband *wideband, const struct radio_window *window,
                          const float complex *samples, float gain);
/* Where the ring ends that is being added to. */
int64_t wideband_end(const struct wideband *wideband);

/* Adds the window to `samples`. The ring is good up to `end`, and all else is silence. */
void wideband_extract(struct wideband *wideband, int64_t end, const struct radio_window *window,
                      float complex *samples);
