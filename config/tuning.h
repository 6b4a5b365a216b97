/* How each USRP is set for some cells. What the file sets holds, and the rest follows the cells. */
#pragma once

#include "config/span.h"

struct tuning {
    struct span span; /* that it was made for */
    double frequency; /* the centre of the downlink, in Hz */
    double rate;
    /* The rest are as the keys of those names. */
    double tx_gain;
    double rx_gain;
    double downlink_full_scale;
    double uplink_full_scale;
    double loop_delay;
};

/* For the bench's own cells in that radio's band. */
struct tuning tuning_at_home(const struct config *config, size_t radio);

/*
 * One for each radio: at home, unless it is needed elsewhere. The error says what keeps them
 * from holding all of the cells. Unless that is only a level, they are then all at home.
 */
int tuning_for_cells(const struct config *config, const struct cell_needs *needs,
                     struct tuning tunings[CONFIG_MAX_RADIOS], struct error *error);
