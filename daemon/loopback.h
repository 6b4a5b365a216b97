/* Measures the delay from a radio's transmitter to its receiver, with a burst in every frame. */
#pragma once

#include "config/radio.h"

/* The longest delay that is looked for */
#define LOOPBACK_REACH_US 3500

struct loopback_result {
    bool has_signal; /* something as brief as a burst comes back in each frame */
    float level_dbm; /* of that */
    unsigned sent;
    unsigned heard;
    double delay_us; /* the mean of those */
};

struct loopback;

struct loopback *loopback_start(struct radio *radio, enum radio_technology technology,
                                double frequency, float level_dbm);
/* Frees it. */
struct loopback_result loopback_finish(struct loopback *loopback);
