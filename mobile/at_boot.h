/* The module behind the AT port starting and stopping, and the habit `boot-noise`. */
#pragma once

#include "phy/clock.h"

struct mobile;

struct at_boot {
    bool deaf;
    unsigned lines_said;
    bool restarting; /* when the detach is over; else it is powering down */
    struct air_timer noise_timer;
    struct air_timer stop_timer;
};

void at_boot_init(struct mobile *mobile);
/* The supply has come or gone. */
void at_supply_changed(struct mobile *mobile);
/* With the habit, puts a line of its own between a command and its answer. */
void at_interject(struct mobile *mobile);
/* Detaches, and then restarts or leaves the module without power. */
void at_shut_down(struct mobile *mobile, bool restart);
