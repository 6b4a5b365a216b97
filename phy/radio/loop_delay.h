/*
 * The time by which a radio stamps a sample that it receives later than one that it sends. Until a
 * link has come up it is a guess: receivers then search widely for accesses, and each corrects it.
 *
 * The functions take NULL for a radio that has no such delay.
 */
#pragma once

#include "phy/clock.h"

/* More than any radio is known to have at the rates that we use */
#define LOOP_DELAY_PLAUSIBLE (150 * AIR_MICROSECOND)
/* A handset's own timing may be out by a GSM symbol, so a guess that is this near is kept. */
#define LOOP_DELAY_TOLERANCE (4 * AIR_MICROSECOND)

struct loop_delay {
    air_time assumed;
    air_time step;  /* of which it is a multiple */
    air_time value; /* that is allowed for */
    air_time shown; /* by the latest access */
    bool confirmed;
};

struct loop_delay loop_delay_guess(air_time assumed, air_time step);

/* How much earlier and later than otherwise an access may come. Each is 200 us at most. */
air_time loop_delay_early(const struct loop_delay *delay);
air_time loop_delay_late(const struct loop_delay *delay);

/* An access came that late. Returns how much of that is allowed for from now on. */
air_time loop_delay_correct(struct loop_delay *delay, air_time lateness);
/* A dedicated channel has been heard. */
void loop_delay_confirm(struct loop_delay *delay);
