/*
 * Commands to the reference mobile, on an empty air. A NUL lets a fifth of a second pass. With an
 * input of odd length, the mobile holds its results.
 */
#include "daemon/reference_mobile.h"
#include "phy/radio/sim.h"
#include "tests/fuzz/fuzz.h"

static void on_output(void *context, const char *bytes, size_t length)
{
    (void)context;
    FUZZ_CHECK(strlen(bytes) == length);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct mobile_conduct faultless;
    faultless.habits.values[HABIT_HELD_RESULTS] = size % 2;
    static struct config *config;
    struct error error;
    config = config ? config : config_load(NULL, &error);

    struct air_clock clock;
    air_clock_init(&clock);
    struct radio *radio = sim_radio_create(&clock, &(struct sim_params){.air = RADIO_AIR_BITS});
    struct mobile *mobile = reference_mobile_create(config, &faultless, 1,
                                                    sim_radio_handset_end(radio), on_output, NULL);
    for (struct fuzz_input input = {data, size}; input.size;) {
        const struct fuzz_input commands = fuzz_take_until(&input, '\0');
        mobile_input(mobile, (const char *)commands.data, commands.size);
        air_clock_advance(&clock, clock.now + AIR_SECOND / 5);
    }
    mobile_destroy(mobile);
    radio_destroy(radio);
    return 0;
}
