/*
 * What is known of each family of radios before one is opened. No figure has been checked on
 * hardware; docs/radios.md says where each comes from.
 */
#pragma once

#include "util/common.h"

enum sdr_family {
    SDR_B2XX,
    SDR_N2XX,
    SDR_X3XX,
    SDR_LIMESDR,
    SDR_BLADERF,
    SDR_FAMILY_COUNT,
};

enum sdr_reference {
    REFERENCE_INTERNAL,
    REFERENCE_EXTERNAL,
    REFERENCE_GPSDO,
    REFERENCE_COUNT,
};

/* One direction of a front end. Gains are in dB. */
struct sdr_port_profile {
    const char *antenna;
    double most_gain;
    double usual_gain;        /* for a calibration that does not name its own */
    double full_scale_dbm[2]; /* at the connector with no gain, below and above 1 GHz */
    const char *buffers_key;  /* the argument that asks for more buffers, or NULL */
};

struct sdr_profile {
    const char *args;
    const double *rates[2]; /* for GSM and for UMTS: rising, and ended by 0 */
    double fastest_clock;   /* 0 where the clock is not ours to set */
    double delay_samples;   /* the loop delay is the sum of these two */
    double delay_us;
    struct sdr_port_profile tx;
    struct sdr_port_profile rx;
    const char *clock_sources[REFERENCE_COUNT]; /* NULL for one that it lacks */
    const char *lock_sensor;                    /* NULL if it has none */
    const char *firmware;                       /* the image without which UHD cannot find it */
    unsigned buffer_samples;
    bool buffers_of_stream; /* the keys are the stream's, not the device's */
    bool senses_reference;  /* its lock sensor is not merely that of its own synthesiser */
    bool ethernet;
    bool manual_front_end; /* its AGC has to be stopped, and its filters set */
    /* UHD sees its transmitter's attenuator, whose top is then `most_gain` on the maker's scale. */
    bool gain_from_top;
};

extern const struct sdr_profile sdr_profiles[SDR_FAMILY_COUNT];
extern const char *const sdr_reference_names[REFERENCE_COUNT + 1];

/* The first of `rates` that is at least that, or else the last. */
double sdr_choose_rate(const double *rates, double least);
/* 0 to leave the master clock alone. */
double sdr_choose_clock(const struct sdr_profile *profile, double rate);
double sdr_loop_delay_us(const struct sdr_profile *profile, double rate);

static inline double sdr_full_scale_dbm(const struct sdr_port_profile *port, double frequency)
{
    return port->full_scale_dbm[frequency > 1e9];
}
