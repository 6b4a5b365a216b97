/* Where a radio or a recording must lie, and how wide it must be, to hold some cells. */
#pragma once

#include "config/config.h"

/* What a cell asks of a radio. Frequencies are those of the downlink, in Hz. */
struct cell_need {
    enum radio_technology technology;
    unsigned band; /* a gsm_band_id or a umts_band_id */
    double beacon;
    double low; /* its lowest and highest carriers */
    double high;
    double level_dbm; /* of all that it sends on a carrier */
};

struct cell_needs {
    size_t count;
    struct cell_need cells[CONFIG_MAX_CELLS + CONFIG_MAX_UMTS_CELLS];
};

/* The band contains the ARFCNs. */
struct cell_need cell_need_gsm(enum gsm_band_id band, unsigned beacon,
                               const struct config_numbers *allocation, int level_dbm);
struct cell_need cell_need_umts(enum umts_band_id band, unsigned uarfcn, int level_dbm);
struct cell_needs cell_needs_of_bench(const struct config *config, bool enabled_only);

/* The cells of one band. */
struct span {
    enum radio_technology technology;
    unsigned band;
    const struct narrowband *carrier;
    const char *band_name;
    double band_frequency; /* one that is in the band */
    double duplex;         /* by which the uplink lies lower, in Hz */
    double low;            /* the lowest and highest downlink carriers; both 0 if there is none */
    double high;
    /* The middle, moved clear of GSM beacons, since a radio's oscillator leaks at its centre */
    double centre;
    double level_dbm; /* the greatest */
};

struct span span_of(const struct cell_needs *needs, enum radio_technology technology,
                    unsigned band);
/* The least rate at which a radio on that centre holds the span. */
double span_rate(struct span span, double centre);
