/* From a `uhd` radio's configuration to its stream. */
#pragma once

#include "config/tuning.h"
#include "phy/radio/usrp/stream.h"

int usrp_setup_params(const struct config *config, size_t index, const struct tuning *tuning,
                      struct stream_params *params, struct error *error);
/* Asks for real-time priority, and opens every radio of the bench to transmit. */
struct radio *usrp_setup_radio(const struct config *config, struct air_clock *clock,
                               struct error *error);
/* For those cells, or without any for the bench's own. The error says why some are not held. */
int usrp_setup_retune(struct radio *radio, const struct config *config,
                      const struct cell_needs *needs, struct error *error);

/* What to change after such a fault, or NULL. */
const char *usrp_setup_cure(const struct config_radio *radio, enum radio_fault fault);
/* Returns an error if the open radio runs on its own oscillator, against the configuration. */
int usrp_setup_check_reference(const struct config_radio *radio, const struct stream *stream,
                               struct error *error);
/* Returns an error unless the system lets a socket hold as much as a radio on Ethernet needs. */
int usrp_setup_check_socket(const struct config_radio *radio, struct error *error);
