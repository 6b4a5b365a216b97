/* `doctor`: tries each USRP of the bench and then its handset, and says what to change. */
#include "daemon/commands/doctor.h"

#include <errno.h>
#include <stdlib.h>

#include "daemon/commands/commands.h"
#include "util/system.h"

const char *doctor_mark(struct examination *examination, bool good)
{
    examination->problems += !good;
    return good ? "ok" : "FIX";
}

bool doctor_reaches_handset(const struct config *config)
{
    return config->handset.control == CONTROL_AT || config->handset.control == CONTROL_MOBILE;
}

static int examine(struct examination *examination, struct error *error)
{
    const struct config *config = examination->config;
    if (config->radios[0].type != RADIO_UHD)
        return error_set(error,
                         "this bench has no USRP; name one with -c, with radios: [{type: uhd}]");
    if (system_use_real_time_priority())
        doctor_report(examination, true, "real-time priority is allowed");
    else
        doctor_report(examination, false,
                      "real-time priority is not allowed; use `ulimit -r 20` or LimitRTPRIO=20");
    for (size_t i = 0; i < config->radio_count; i++) {
        console_print("radios[%zu]:", i);
        if (doctor_examine_radio(examination, i, error) < 0)
            return -EINVAL;
    }
    if (examination->radio_unusable)
        return 0;
    console_print("handset:");
    if (!doctor_reaches_handset(config))
        doctor_remark("it is not tried, since handset.device names no port for AT commands");
    else if (examination->radio_in_a_loop)
        doctor_remark("it is not tried while a radio is cabled to itself");
    else
        return doctor_examine_handset(examination, error);
    return 0;
}

int command_doctor(const struct options *options, struct error *error)
{
    struct config *config = config_load(options->config, error);
    if (!config)
        return -EINVAL;
    struct examination examination = {.config = config, .loop = loop_create()};
    const int status = examine(&examination, error);
    loop_destroy(examination.loop);
    free(config);
    return status < 0 ? status : examination.problems ? EXIT_CASE_FAILED : EXIT_SUCCESS;
}
