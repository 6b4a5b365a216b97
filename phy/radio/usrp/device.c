/* Finding a device, setting it up, and reading its sensors. */
#include <errno.h>
#include <glob.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "phy/radio/usrp/device_private.h"
#include "util/text.h"

int sdr_fail(const char *doing, struct error *error)
{
    char reason[sizeof(error->text)] = "";
    uhd_get_last_error(reason, sizeof(reason) - 1);
    struct text text = TEXT_IN(error->text);
    text_add(&text, "cannot %s:", doing);
    char *rest = reason;
    for (const char *word; (word = strtok_r(rest, " \t\r\n", &rest));)
        text_add(&text, " %s", word);
    return -EINVAL;
}

static bool is_installed(const char *image)
{
    const char *own = getenv("UHD_IMAGES_DIR");
    char pattern[PATH_MAX];
    snprintf(pattern, sizeof(pattern), "{%s,/usr/share/uhd/images,/usr/local/share/uhd/images}/%s",
             own ? own : "/nonexistent", image);
    glob_t found;
    const bool any = glob(pattern, GLOB_BRACE, NULL, &found) == 0;
    globfree(&found);
    return any;
}

static int explain_absence(const struct sdr_profile *profile, const char *args, struct error *error)
{
    const bool soapy = strstr(args, "type=soapy");
    if (!soapy && profile->firmware && !is_installed(profile->firmware))
        return error_set(error,
                         "no USRP matches '%s', and UHD cannot see one without its images, of "
                         "which %s is missing; run uhd_images_downloader, or set UHD_IMAGES_DIR",
                         args, profile->firmware);
    return error_set(error,
                     "no USRP matches '%s'; check its cable and power, that no other program "
                     "holds it, %sand that uhd_find_devices sees it",
                     args,
                     soapy ? "that uhd-soapysdr and its SoapySDR module are installed, " : "");
}

/* Unless the arguments have it already. */
static void add_buffers(struct text *args, const char *key, unsigned count)
{
    if (key && !strstr(args->data, key))
        text_add(args, "%s%s=%u", args->length ? "," : "", key, count);
}

static int find_device(struct sdr *sdr, const struct sdr_settings *settings, struct error *error)
{
    char buffer[2 * sizeof(settings->args)];
    struct text args = TEXT_IN(buffer);
    text_add(&args, "%s", settings->args);
    if (!sdr->profile->buffers_of_stream) {
        add_buffers(&args, sdr->profile->tx.buffers_key, settings->buffers);
        add_buffers(&args, sdr->profile->rx.buffers_key, settings->buffers);
    }
    const uhd_error status = uhd_usrp_make(&sdr->usrp, buffer);
    if (status == UHD_ERROR_KEY)
        return explain_absence(sdr->profile, settings->args, error);
    return status ? sdr_fail("open the USRP", error) : 0;
}

typedef uhd_error (*name_lister)(uhd_usrp_handle usrp, size_t index,
                                 uhd_string_vector_handle *names);

/* Returns how many it lists. One that lists none is given the benefit of the doubt. */
static int require_listed(const struct sdr *sdr, name_lister list, const char *key,
                          const char *wanted, struct error *error)
{
    uhd_string_vector_handle names = NULL;
    size_t count = 0;
    if (uhd_string_vector_make(&names))
        return 0;
    if (!list(sdr->usrp, 0, &names))
        uhd_string_vector_size(names, &count);
    struct text text = TEXT_IN(error->text);
    text_add(&text, "it has no %s '%s'; it has", key, wanted);
    bool listed = count == 0;
    for (size_t i = 0; i < count; i++) {
        char name[64] = "";
        uhd_string_vector_at(names, i, name, sizeof(name) - 1);
        text_add(&text, "%s %s", i ? "," : "", name);
        listed |= strcmp(name, wanted) == 0;
    }
    uhd_string_vector_free(&names);
    return listed ? (int)count : -EINVAL;
}

static int set_up_clock(struct sdr *sdr, struct sdr_settings *settings, struct error *error)
{
    const char *source = sdr->profile->clock_sources[settings->reference];
    const double clock = sdr_choose_clock(sdr->profile, settings->rate);
    const int sources = require_listed(sdr, uhd_usrp_get_clock_sources, "reference", source, error);
    if (sources < 0)
        return -EINVAL;
    /* A SoapySDR module that lists none takes any, and does nothing. */
    if (sources == 0 && !sdr->profile->senses_reference)
        settings->reference = REFERENCE_INTERNAL;
    if (uhd_usrp_set_clock_source(sdr->usrp, source, 0) ||
        (clock > 0 && uhd_usrp_set_master_clock_rate(sdr->usrp, clock, 0)))
        return sdr_fail("set up the clock", error);
    return 0;
}

static uhd_tune_request_t tune_request(double frequency)
{
    return (uhd_tune_request_t){
        .target_freq = frequency,
        .rf_freq_policy = UHD_TUNE_REQUEST_POLICY_AUTO,
        .dsp_freq_policy = UHD_TUNE_REQUEST_POLICY_AUTO,
    };
}

/* They last until the next call. */
static uhd_stream_args_t *stream_args(const struct sdr *sdr, const struct sdr_port_profile *port,
                                      unsigned buffers)
{
    static size_t channel;
    static char own[32];
    static uhd_stream_args_t args = {"fc32", "sc16", own, &channel, 1};
    struct text text = TEXT_IN(own);
    if (sdr->profile->buffers_of_stream)
        add_buffers(&text, port->buffers_key, buffers);
    return &args;
}

static int set_up_receiver(struct sdr *sdr, struct sdr_settings *settings, struct error *error)
{
    uhd_usrp_handle usrp = sdr->usrp;
    struct sdr_port *port = &settings->rx;
    uhd_tune_request_t request = tune_request(port->frequency);
    if (require_listed(sdr, uhd_usrp_get_rx_antennas, "rx_antenna", port->antenna, error) < 0)
        return -EINVAL;
    if (uhd_usrp_set_rx_rate(usrp, settings->rate, 0) ||
        uhd_usrp_get_rx_rate(usrp, 0, &settings->rate) ||
        (sdr->profile->manual_front_end && (uhd_usrp_set_rx_agc(usrp, false, 0) ||
                                            uhd_usrp_set_rx_bandwidth(usrp, settings->rate, 0))) ||
        uhd_usrp_set_rx_freq(usrp, &request, 0, &(uhd_tune_result_t){0}) ||
        uhd_usrp_get_rx_freq(usrp, 0, &port->frequency) ||
        uhd_usrp_set_rx_gain(usrp, port->gain, 0, "") ||
        uhd_usrp_get_rx_gain(usrp, 0, "", &port->gain) ||
        uhd_usrp_set_rx_antenna(usrp, port->antenna, 0) || uhd_rx_streamer_make(&sdr->receiver) ||
        uhd_usrp_get_rx_stream(usrp, stream_args(sdr, &sdr->profile->rx, settings->buffers),
                               sdr->receiver) ||
        uhd_rx_metadata_make(&sdr->received))
        return sdr_fail("set up the receiver", error);
    return 0;
}

/* From the profile's scale of gain to UHD's. */
static int find_gain_offset(const struct sdr *sdr, double *offset, struct error *error)
{
    uhd_meta_range_handle range = NULL;
    if (!sdr->profile->gain_from_top)
        return 0;
    if (uhd_meta_range_make(&range) || uhd_usrp_get_tx_gain_range(sdr->usrp, "", 0, range) ||
        uhd_meta_range_stop(range, offset))
        return sdr_fail("read the range of its gain", error);
    uhd_meta_range_free(&range);
    *offset -= sdr->profile->tx.most_gain;
    return 0;
}

static int set_up_sender(struct sdr *sdr, struct sdr_settings *settings, double rate,
                         struct error *error)
{
    uhd_usrp_handle usrp = sdr->usrp;
    struct sdr_port *port = &settings->tx;
    uhd_tune_request_t request = tune_request(port->frequency);
    double offset = 0;
    if (require_listed(sdr, uhd_usrp_get_tx_antennas, "tx_antenna", port->antenna, error) < 0 ||
        find_gain_offset(sdr, &offset, error) < 0)
        return -EINVAL;
    if (uhd_usrp_set_tx_rate(usrp, rate, 0) || uhd_usrp_get_tx_rate(usrp, 0, &rate) ||
        (sdr->profile->manual_front_end && uhd_usrp_set_tx_bandwidth(usrp, rate, 0)) ||
        uhd_usrp_set_tx_freq(usrp, &request, 0, &(uhd_tune_result_t){0}) ||
        uhd_usrp_get_tx_freq(usrp, 0, &port->frequency) ||
        uhd_usrp_set_tx_gain(usrp, port->gain + offset, 0, "") ||
        uhd_usrp_get_tx_gain(usrp, 0, "", &port->gain) ||
        uhd_usrp_set_tx_antenna(usrp, port->antenna, 0) || uhd_tx_streamer_make(&sdr->sender) ||
        uhd_usrp_get_tx_stream(usrp, stream_args(sdr, &sdr->profile->tx, settings->buffers),
                               sdr->sender) ||
        uhd_async_metadata_make(&sdr->event))
        return sdr_fail("set up the transmitter", error);
    port->gain -= offset;
    if (fabs(rate - settings->rate) > 1)
        return error_set(error, "it would send at %.6f MS/s but receive at %.6f; try another rate",
                         rate / 1e6, settings->rate / 1e6);
    return 0;
}

struct sdr *sdr_open(struct sdr_settings *settings, char *name, size_t name_size,
                     struct error *error)
{
    struct sdr *sdr = must_alloc(sizeof(*sdr));
    const double rate = settings->rate;
    sdr->profile = &sdr_profiles[settings->family];
    sdr->reference = settings->reference;
    if (find_device(sdr, settings, error) < 0 || set_up_clock(sdr, settings, error) < 0 ||
        set_up_receiver(sdr, settings, error) < 0 ||
        (settings->transmit && set_up_sender(sdr, settings, rate, error) < 0)) {
        sdr_close(sdr);
        return NULL;
    }
    memset(name, 0, name_size);
    uhd_usrp_get_mboard_name(sdr->usrp, 0, name, name_size - 1);
    return sdr;
}

void sdr_close(struct sdr *sdr)
{
    if (sdr->received) {
        const uhd_stream_cmd_t stop = {.stream_mode = UHD_STREAM_MODE_STOP_CONTINUOUS,
                                       .stream_now = true};
        uhd_rx_streamer_issue_stream_cmd(sdr->receiver, &stop);
        uhd_rx_metadata_free(&sdr->received);
    }
    if (sdr->event)
        uhd_async_metadata_free(&sdr->event);
    if (sdr->receiver)
        uhd_rx_streamer_free(&sdr->receiver);
    if (sdr->sender)
        uhd_tx_streamer_free(&sdr->sender);
    if (sdr->usrp)
        uhd_usrp_free(&sdr->usrp);
    free(sdr);
}

/* A read that fails leaves the handle with a value that UHD has deleted, so it is given up. */
static enum sdr_lock read_sensor(struct sdr *sdr, const char *name, enum sdr_lock if_false)
{
    uhd_sensor_value_handle sensor = NULL;
    bool value = false;
    if (uhd_sensor_value_make(&sensor) || uhd_usrp_get_mboard_sensor(sdr->usrp, name, 0, &sensor))
        return SDR_SENSOR_FAILED;
    uhd_sensor_value_to_bool(sensor, &value);
    uhd_sensor_value_free(&sensor);
    return value ? SDR_LOCKED : if_false;
}

/* With its internal reference, a B2xx has no lock to report. */
enum sdr_lock sdr_read_lock(struct sdr *sdr)
{
    if (sdr->reference == REFERENCE_INTERNAL || !sdr->profile->lock_sensor)
        return SDR_LOCKED;
    const enum sdr_lock lock = read_sensor(sdr, sdr->profile->lock_sensor, SDR_UNLOCKED);
    if (lock != SDR_LOCKED || sdr->reference != REFERENCE_GPSDO)
        return lock;
    return read_sensor(sdr, "gps_locked", SDR_NO_FIX);
}
