/* The `uhd` radio: one or more USRPs, each on a span of its own, under one clock. */
#pragma once

#include "phy/radio/usrp/stream.h"

/* Four carriers at the highest level just fill the converter. */
#define UHD_HEADROOM_DB 12.0F

enum {
    UHD_MAX_STREAMS = 4
};

/* Takes the streams over, and starts them. A carrier goes to the first that covers it. */
struct radio *uhd_radio_create(struct air_clock *clock, air_time lead,
                               struct stream *const *streams, size_t count);
/* Does nothing if it is tuned so already. Otherwise the radio has trouble until that is done. */
int uhd_radio_retune(struct radio *radio, size_t device, const struct stream_params *params,
                     struct error *error);
