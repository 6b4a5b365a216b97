#include "phy/radio/usrp/uhd.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "util/text.h"

#define COMMIT_INTERVAL (2 * AIR_MILLISECOND)
#define ROUND_TRIP (10 * AIR_MICROSECOND) /* 1.5 km */
#define GAIN_STEP_DB 0.5F /* by which a device may grant less than it was asked for */
/* Faults come in bunches, and are reported together. */
#define REPORT_INTERVAL (100 * AIR_MILLISECOND)

/* What the watcher has been told of a stream */
struct told {
    bool tuning;
    bool delay;
};

struct uhd_radio {
    struct radio radio;
    size_t count;
    struct stream *streams[UHD_MAX_STREAMS];
    struct told told[UHD_MAX_STREAMS];
    struct air_timer commit_timer;
    struct air_timer report_timer;
};

static struct uhd_radio *uhd_of(const struct radio *radio)
{
    return container_of(radio, struct uhd_radio, radio);
}

static struct stream *find_stream(const struct radio *radio, bool uplink, double frequency,
                                  air_time sample_period)
{
    const struct uhd_radio *uhd = uhd_of(radio);
    for (size_t i = 0; i < uhd->count; i++) {
        const struct stream_params *params = stream_params(uhd->streams[i]);
        const struct sdr_settings *settings = &params->settings;
        const double offset = frequency - (uplink ? settings->rx : settings->tx).frequency;
        if (params->carrier->sample_period == sample_period &&
            narrowband_is_within(params->carrier, offset, settings->rate))
            return uhd->streams[i];
    }
    return NULL;
}

static struct wideband *find_downlink(const struct radio *radio, double frequency,
                                      air_time sample_period)
{
    const struct stream *stream = find_stream(radio, false, frequency, sample_period);
    return stream ? stream_downlink(stream) : NULL;
}

static void uhd_transmit(struct radio *radio, const struct radio_burst *burst)
{
    struct wideband *ring = find_downlink(radio, burst->frequency, burst->waveform->sample_period);
    if (ring)
        wideband_add_burst(ring, burst);
}

static void uhd_transmit_samples(struct radio *radio, const struct radio_window *window,
                                 const float complex *samples)
{
    struct wideband *ring = find_downlink(radio, window->frequency, window->sample_period);
    if (ring)
        wideband_add_samples(ring, window, samples, 1);
}

static void uhd_receive_iq(struct radio *radio, const struct radio_window *window,
                           float complex *samples)
{
    struct stream *stream = find_stream(radio, true, window->frequency, window->sample_period);
    memset(samples, 0, window->count * sizeof(*samples));
    if (stream)
        stream_extract(stream, window, samples);
}

static struct loop_delay *uhd_loop_delay(struct radio *radio, double frequency,
                                         air_time sample_period)
{
    struct stream *stream = find_stream(radio, true, frequency, sample_period);
    return stream ? stream_loop_delay(stream) : NULL;
}

static air_time uhd_now(struct radio *radio)
{
    const struct uhd_radio *uhd = uhd_of(radio);
    air_time now = AIR_NEVER;
    for (size_t i = 0; i < uhd->count; i++)
        now = min_i64(now, stream_now(uhd->streams[i]));
    return now;
}

static int check_carrier(const struct uhd_radio *uhd, bool continuous, double frequency,
                         float level_dbm, struct error *error)
{
    char buffer[160];
    struct text spans = TEXT_IN(buffer);
    size_t candidates = 0;
    for (size_t i = 0; i < uhd->count; i++) {
        const struct stream_params *params = stream_params(uhd->streams[i]);
        const struct sdr_settings *settings = &params->settings;
        if (!settings->transmit || params->carrier->continuous != continuous)
            continue;
        const double centre = settings->tx.frequency;
        const float most = params->tx.full_scale_dbm - UHD_HEADROOM_DB;
        if (fabs(frequency - centre) <= narrowband_room(params->carrier, settings->rate))
            return level_dbm <= most + GAIN_STEP_DB
                       ? 0
                       : error_set(error, "%g dBm is more than the radio's %g dBm", level_dbm,
                                   most);
        const double half = WIDEBAND_USABLE * settings->rate / 2;
        text_add(&spans, "%s%.1f to %.1f", candidates++ ? " and " : "", (centre - half) / 1e6,
                 (centre + half) / 1e6);
    }
    if (!candidates)
        return error_set(error,
                         "no radio has that cell's technology; see the key radios.technology");
    return error_set(error, "no radio covers %.1f MHz; the bench has %s MHz", frequency / 1e6,
                     buffer);
}

static int uhd_can_send(const struct radio *radio, double frequency, float level_dbm,
                        struct error *error)
{
    return check_carrier(uhd_of(radio), false, frequency, level_dbm, error);
}

static int uhd_can_send_samples(const struct radio *radio, double frequency, float level_dbm,
                                struct error *error)
{
    return check_carrier(uhd_of(radio), true, frequency, level_dbm, error);
}

static const char *uhd_trouble(const struct radio *radio)
{
    const struct uhd_radio *uhd = uhd_of(radio);
    const char *trouble = NULL;
    for (size_t i = 0; i < uhd->count && !trouble; i++)
        trouble = stream_trouble(uhd->streams[i]);
    return trouble;
}

static void on_commit(void *context)
{
    struct uhd_radio *uhd = context;
    for (size_t i = 0; i < uhd->count; i++)
        stream_commit(uhd->streams[i], uhd->radio.clock->now + uhd->radio.lead);
    air_timer_start(&uhd->commit_timer, COMMIT_INTERVAL);
}

static void report_tuning(const struct radio_watcher *watcher, size_t device,
                          const struct stream *stream)
{
    const struct sdr_settings *settings = &stream_params(stream)->settings;
    char buffer[256];
    struct text text = TEXT_IN(buffer);
    text_add(&text,
             "%s sends on %.4f MHz and listens on %.4f MHz, at %.4f MS/s, with gains of %g and "
             "%g dB",
             stream_name(stream), settings->tx.frequency / 1e6, settings->rx.frequency / 1e6,
             settings->rate / 1e6, settings->tx.gain, settings->rx.gain);
    const struct narrowband *carrier = stream_params(stream)->carrier;
    if (carrier->continuous && !narrowband_has_rate(carrier, settings->rate))
        text_add(&text, "; that rate has to be resampled");
    watcher->note(watcher->context, device, "tuning", buffer);
}

static void report_delay(const struct radio_watcher *watcher, size_t device,
                         const struct loop_delay *delay)
{
    char buffer[160];
    struct text text = TEXT_IN(buffer);
    text_add(&text, "the first access shows a loop delay of %.1f us",
             air_to_seconds(delay->shown) * 1e6);
    if (delay->value != delay->assumed)
        text_add(&text, "; %.1f us is used in place of", air_to_seconds(delay->value) * 1e6);
    else
        text_add(&text, "; the cells keep to");
    text_add(&text, " the assumed %.1f us", air_to_seconds(delay->assumed) * 1e6);
    watcher->note(watcher->context, device, "delay", buffer);
}

static void report(struct uhd_radio *uhd, size_t device)
{
    const struct radio_watcher *watcher = &uhd->radio.watcher;
    struct stream *stream = uhd->streams[device];
    struct told *told = &uhd->told[device];
    for (enum radio_fault fault = 0; fault < RADIO_FAULT_COUNT; fault++) {
        const unsigned count = stream_take_faults(stream, fault);
        if (count && watcher->fault)
            watcher->fault(watcher->context, device, fault, count);
        if (count && watcher->note && fault == RADIO_LOST)
            watcher->note(watcher->context, device, "note", stream_trouble(stream));
    }
    if (!watcher->note)
        return;
    if (!told->tuning && stream_name(stream)) {
        told->tuning = true;
        report_tuning(watcher, device, stream);
    }
    if (!told->delay && stream_loop_delay(stream)->confirmed) {
        told->delay = true;
        report_delay(watcher, device, stream_loop_delay(stream));
    }
}

static void on_report(void *context)
{
    struct uhd_radio *uhd = context;
    for (size_t i = 0; i < uhd->count; i++) {
        stream_supervise(uhd->streams[i]);
        report(uhd, i);
    }
    air_timer_start(&uhd->report_timer, REPORT_INTERVAL);
}

static void take_stream(struct uhd_radio *uhd, size_t device, struct stream *stream)
{
    uhd->streams[device] = stream;
    uhd->told[device] = (struct told){.delay = stream_loop_delay(stream)->confirmed};
}

int uhd_radio_retune(struct radio *radio, size_t device, const struct stream_params *params,
                     struct error *error)
{
    struct uhd_radio *uhd = uhd_of(radio);
    if (stream_is_tuned_as(uhd->streams[device], params))
        return 0;
    struct stream *successor = stream_replace(uhd->streams[device], params, error);
    if (!successor)
        return -ENOMEM;
    take_stream(uhd, device, successor);
    return 0;
}

static void uhd_destroy(struct radio *radio)
{
    struct uhd_radio *uhd = uhd_of(radio);
    air_timer_stop(&uhd->commit_timer);
    air_timer_stop(&uhd->report_timer);
    for (size_t i = 0; i < uhd->count; i++)
        stream_close(uhd->streams[i]);
    free(uhd);
}

static const struct radio_ops uhd_ops = {
    .transmit = uhd_transmit,
    .receive_iq = uhd_receive_iq,
    .destroy = uhd_destroy,
    .transmit_samples = uhd_transmit_samples,
    .now = uhd_now,
    .can_send = uhd_can_send,
    .can_send_samples = uhd_can_send_samples,
    .trouble = uhd_trouble,
    .loop_delay = uhd_loop_delay,
};

struct radio *uhd_radio_create(struct air_clock *clock, air_time lead,
                               struct stream *const *streams, size_t count)
{
    struct uhd_radio *uhd = must_alloc(sizeof(*uhd));
    radio_init(&uhd->radio, &uhd_ops, clock, RADIO_AIR_IQ);
    uhd->radio.lead = lead;
    uhd->radio.round_trip = ROUND_TRIP;
    uhd->count = count;
    for (size_t i = 0; i < count; i++) {
        take_stream(uhd, i, streams[i]);
        stream_start(streams[i], clock->now);
    }
    air_timer_init(&uhd->commit_timer, clock, on_commit, uhd);
    air_timer_init(&uhd->report_timer, clock, on_report, uhd);
    air_timer_start(&uhd->commit_timer, 0);
    air_timer_start(&uhd->report_timer, REPORT_INTERVAL);
    return &uhd->radio;
}
