/* The card as the AT port reaches it: its PIN, and the habits `sim-busy` and `starts-off`. */
#pragma once

#include "phy/clock.h"

struct mobile;

struct at_card {
    air_time busy_until;
    bool verified;       /* since the card last got power */
    unsigned wrong_pins; /* in a row; these survive a loss of power */
};

/* The card has been given power, by switching on or by being put in. */
void at_card_powered(struct mobile *mobile);
/* The mobile does not start until its PIN has been given. */
bool at_card_is_locked(const struct mobile *mobile);
