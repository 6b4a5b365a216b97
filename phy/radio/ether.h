/*
 * The handset's end of the files that virtual radios share (ether_layout.h). Air time is the
 * monotonic clock, or as far beyond it as the downlink has been sent, so the handset has its
 * answers ready in time as a real one would. Files may come and go.
 */
#pragma once

#include "phy/radio/wideband.h"

enum {
    ETHER_MAX_FILES = 4,
    ETHER_CARRIER_KINDS = 2,
};

struct ether_params {
    char *const *paths; /* must outlive the radio */
    size_t count;
    struct narrowband carriers[ETHER_CARRIER_KINDS]; /* one for each technology, narrowest first */
    double noise_dbm_per_hz;
    uint64_t seed;
};

/* Sets the clock, which has no timers yet. */
struct radio *ether_radio_create(struct air_clock *clock, const struct ether_params *params);
