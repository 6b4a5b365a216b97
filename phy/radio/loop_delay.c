#include "phy/radio/loop_delay.h"

#include <stdlib.h>

#include "util/common.h"

#define EARLIEST (200 * AIR_MICROSECOND)

static air_time in_steps(air_time time, air_time step)
{
    return floor_div(time + step / 2, step) * step;
}

struct loop_delay loop_delay_guess(air_time assumed, air_time step)
{
    const air_time value = in_steps(assumed, step);
    return (struct loop_delay){.assumed = value, .step = step, .value = value, .shown = value};
}

static bool is_in_doubt(const struct loop_delay *delay)
{
    return delay && !delay->confirmed;
}

air_time loop_delay_early(const struct loop_delay *delay)
{
    return is_in_doubt(delay) ? clamp_i64(delay->value, 0, EARLIEST) : 0;
}

air_time loop_delay_late(const struct loop_delay *delay)
{
    return is_in_doubt(delay) ? clamp_i64(LOOP_DELAY_PLAUSIBLE - delay->value, 0, EARLIEST) : 0;
}

air_time loop_delay_correct(struct loop_delay *delay, air_time lateness)
{
    if (!is_in_doubt(delay))
        return 0;
    const air_time before = delay->value;
    delay->shown = before + lateness;
    /* No later than the next search could come back from, should this be a stray. */
    const air_time taken = min_i64(delay->shown, max_i64(delay->assumed, EARLIEST));
    delay->value = llabs(taken - delay->assumed) <= LOOP_DELAY_TOLERANCE
                       ? delay->assumed
                       : in_steps(taken, delay->step);
    return delay->value - before;
}

void loop_delay_confirm(struct loop_delay *delay)
{
    if (delay)
        delay->confirmed = true;
}
