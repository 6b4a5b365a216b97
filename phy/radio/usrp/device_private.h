/* What a device's set-up shares with its streams. */
#pragma once

#include <uhd.h>

#include "phy/radio/usrp/device.h"

struct sdr {
    const struct sdr_profile *profile;
    enum sdr_reference reference;
    uhd_usrp_handle usrp;
    uhd_rx_streamer_handle receiver;
    uhd_tx_streamer_handle sender;
    uhd_rx_metadata_handle received;
    uhd_async_metadata_handle event;
};

/* With UHD's last error, on one line. */
int sdr_fail(const char *doing, struct error *error);
