#include "daemon/usrp_setup.h"

#include <errno.h>
#include <limits.h>
#include <math.h>

#include "phy/radio/usrp/uhd.h"
#include "util/log.h"
#include "util/system.h"
#include "util/text.h"

enum {
    LEAST_BUFFERS = 64,
    /* For all radios and both directions: three quarters of Linux's 16 MB for USB transfers */
    ALL_BUFFERED_SAMPLES = 3 << 20,
    SOCKET_BYTES = 50000000, /* that UHD asks for, for an N2xx */
};

/* Twice the latency, so that a radio waits for the computer as long as the latency would. */
static unsigned count_buffers(const struct config *config, const struct config_radio *radio,
                              double rate)
{
    const unsigned size = config_radio_profile(radio)->buffer_samples;
    if (size == 0)
        return 0;
    const double most = ALL_BUFFERED_SAMPLES / (2.0 * (double)config->radio_count);
    const double samples = fmin(2 * radio->latency * 1e-3 * rate, most);
    return (unsigned)fmax(ceil(samples / size), LEAST_BUFFERS);
}

static struct loop_delay first_guess(const struct config_radio *radio, const struct tuning *tuning)
{
    /* A UMTS receiver finds the exact delay for itself, and whole samples need no resampling. */
    const struct narrowband *carrier = tuning->span.carrier;
    struct loop_delay delay = loop_delay_guess(air_from_seconds(tuning->loop_delay * 1e-6),
                                               carrier->continuous ? carrier->sample_period : 1);
    /* In the open, lateness may be distance, which is for the timing advance. */
    delay.confirmed = radio->given.loop_delay && radio->environment == ENVIRONMENT_LICENSED;
    return delay;
}

int usrp_setup_params(const struct config *config, size_t index, const struct tuning *tuning,
                      struct stream_params *params, struct error *error)
{
    static char program[PATH_MAX];
    const struct config_radio *radio = &config->radios[index];
    if (tuning->span.low == 0 && (radio->frequency == 0 || radio->rate == 0))
        return error_set(error, "radios[%zu]: no cell is in %s, so give its frequency and rate",
                         index, tuning->span.band_name);
    if (!program[0] && system_find_own_file("cellproof-usrp", "../lib/cellproof/cellproof-usrp",
                                            program, sizeof(program), error) < 0)
        return -EINVAL;
    *params = (struct stream_params){
        .program = program,
        .settings = {.family = config_radio_family(radio),
                     .reference = radio->reference,
                     .rate = tuning->rate,
                     .buffers = count_buffers(config, radio, tuning->rate),
                     .transmit = radio->transmit,
                     .tx = {.frequency = tuning->frequency, .gain = tuning->tx_gain},
                     .rx = {.frequency = tuning->frequency - tuning->span.duplex,
                            .gain = tuning->rx_gain}},
        .carrier = tuning->span.carrier,
        .loop_delay = first_guess(radio, tuning),
        .tx = {(float)tuning->downlink_full_scale, !radio->given.downlink_full_scale},
        .rx = {(float)tuning->uplink_full_scale, !radio->given.uplink_full_scale},
    };
    TEXT_COPY(params->settings.args, radio->args);
    TEXT_COPY(params->settings.tx.antenna, radio->tx_antenna);
    TEXT_COPY(params->settings.rx.antenna, radio->rx_antenna);
    return 0;
}

static struct stream *open_stream(const struct config *config, size_t index, struct error *error)
{
    const struct tuning tuning = tuning_at_home(config, index);
    struct stream_params params;
    struct error reason;
    if (usrp_setup_params(config, index, &tuning, &params, error) < 0)
        return NULL;
    if (usrp_setup_check_socket(&config->radios[index], &reason) < 0)
        log_warning("radios[%zu]: %s", index, reason.text);
    struct stream *stream = stream_open(&params, &reason);
    if (!stream)
        error_set(error, "radios[%zu]: %s", index, reason.text);
    else if (usrp_setup_check_reference(&config->radios[index], stream, &reason) < 0)
        log_warning("radios[%zu]: %s", index, reason.text);
    return stream;
}

struct radio *usrp_setup_radio(const struct config *config, struct air_clock *clock,
                               struct error *error)
{
    if (!system_use_real_time_priority())
        log_warning("real-time priority is not allowed, so a busy machine may lose samples; "
                    "raise the limit with `ulimit -r 20` or LimitRTPRIO=20");
    struct stream *streams[UHD_MAX_STREAMS];
    air_time lead = 0;
    for (size_t i = 0; i < config->radio_count; i++) {
        lead = max_i64(lead, air_from_seconds(config->radios[i].latency * 1e-3));
        streams[i] = open_stream(config, i, error);
        if (streams[i])
            continue;
        while (i-- > 0)
            stream_close(streams[i]);
        return NULL;
    }
    return uhd_radio_create(clock, lead, streams, config->radio_count);
}

int usrp_setup_retune(struct radio *radio, const struct config *config,
                      const struct cell_needs *needs, struct error *error)
{
    struct tuning tunings[CONFIG_MAX_RADIOS];
    const int status = tuning_for_cells(config, needs, tunings, error);
    for (size_t i = 0; i < config->radio_count; i++) {
        struct stream_params params;
        if (usrp_setup_params(config, i, &tunings[i], &params, error) < 0 ||
            uhd_radio_retune(radio, i, &params, error) < 0)
            return -EINVAL;
    }
    return status;
}

const char *usrp_setup_cure(const struct config_radio *radio, enum radio_fault fault)
{
    static const char *const cures[RADIO_FAULT_COUNT] = {
        [RADIO_OVERFLOW] = "use USB 3, or bring the cells closer for a lower rate",
        [RADIO_UNDERFLOW] = "raise latency, or lower the rate",
        [RADIO_LATE] = "raise latency",
        [RADIO_GAP] = "check the link to the radio",
        [RADIO_UNLOCKED] = "check the reference's level and cable, or the GPS antenna",
        [RADIO_LOST] = "check its cable and power",
    };
    /* A packet that the socket had no room for comes to us as an overflow. */
    if (config_radio_profile(radio)->ethernet && (fault == RADIO_OVERFLOW || fault == RADIO_GAP))
        return "on Ethernet, check net.core.rmem_max, and then the link";
    return cures[fault];
}

int usrp_setup_check_reference(const struct config_radio *radio, const struct stream *stream,
                               struct error *error)
{
    if (stream_params(stream)->settings.reference == radio->reference)
        return 0;
    return error_set(error, "its SoapySDR module cannot select a reference, so it runs on its own "
                            "oscillator; install a later module than Debian 12's");
}

int usrp_setup_check_socket(const struct config_radio *radio, struct error *error)
{
    FILE *file =
        config_radio_profile(radio)->ethernet ? fopen("/proc/sys/net/core/rmem_max", "re") : NULL;
    if (!file)
        return 0;
    long bytes = 0;
    const bool is_small = fscanf(file, "%ld", &bytes) == 1 && bytes < SOCKET_BYTES;
    fclose(file);
    if (!is_small)
        return 0;
    return error_set(error,
                     "a socket may hold only %ld bytes, so samples will be lost; run `sysctl -w "
                     "net.core.rmem_max=%d`",
                     bytes, SOCKET_BYTES);
}
