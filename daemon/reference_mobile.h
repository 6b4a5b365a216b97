/* Builds the reference mobile as its maker would: to the PICS, with the subscriber's card in it. */
#pragma once

#include "config/config.h"
#include "mobile/mobile.h"

struct mobile *reference_mobile_create(const struct config *config,
                                       const struct mobile_conduct *conduct, uint64_t seed,
                                       struct radio *radio, mobile_output *output, void *context);
