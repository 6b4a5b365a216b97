/* `mobile`: the reference mobile as a process of its own, on the air of virtual radios. */
#include <errno.h>
#include <stdlib.h>

#include "daemon/commands/commands.h"
#include "daemon/handset/terminal.h"
#include "daemon/loop.h"
#include "daemon/radios.h"
#include "daemon/reference_mobile.h"
#include "phy/gsm/modem.h"
#include "phy/radio/ether.h"
#include "phy/umts/ue.h"
#include "util/log.h"
#include "util/system.h"

struct handset {
    struct mobile *mobile;
    struct terminal *terminal;
};

static void on_input(void *context, const char *bytes, size_t length)
{
    mobile_input(((struct handset *)context)->mobile, bytes, length);
}

static void on_output(void *context, const char *bytes, size_t length)
{
    terminal_write(((struct handset *)context)->terminal, bytes, length);
}

static int run_mobile(const struct config *config, const struct options *options, struct loop *loop,
                      struct error *error)
{
    struct handset handset = {0};
    handset.terminal =
        terminal_create(loop_base(loop), config->handset.device, on_input, &handset, error);
    if (!handset.terminal)
        return -EINVAL;
    system_use_real_time_priority();
    struct air_clock clock;
    air_clock_init(&clock);
    const struct ether_params ether = {options->arguments,
                                       options->argument_count,
                                       {gsm_carrier, umts_carrier},
                                       radios_noise_density(&config->radios[0]),
                                       options->settings.seed};
    struct radio *radio = ether_radio_create(&clock, &ether);
    handset.mobile = reference_mobile_create(config, &options->settings.conduct,
                                             options->settings.seed, radio, on_output, &handset);
    log_info("the reference mobile is switched off, and takes AT commands on %s",
             config->handset.device);

    loop_follow(loop, radio);
    loop_run(loop, &clock);
    mobile_destroy(handset.mobile);
    terminal_destroy(handset.terminal);
    radio_destroy(radio);
    return EXIT_SUCCESS;
}

int command_mobile(const struct options *options, struct error *error)
{
    if (options->argument_count == 0 || options->argument_count > ETHER_MAX_FILES)
        return error_set(error, "name the files of 1 to %d virtual radios", ETHER_MAX_FILES);
    struct config *config = config_load(options->config, error);
    if (!config)
        return -EINVAL;
    struct loop *loop = loop_create();
    const int status = config->handset.device[0]
                           ? run_mobile(config, options, loop, error)
                           : error_set(error, "name its AT port, as in handset: {device: modem}");
    loop_destroy(loop);
    free(config);
    return status;
}
