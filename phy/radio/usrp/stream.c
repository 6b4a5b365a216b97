#include "phy/radio/usrp/stream.h"

#include <errno.h>
#include <math.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>

#include "phy/radio/usrp/process.h"
#include "util/system.h"

#define RING_SECONDS 0.3
/* Without a device the clock keeps this far behind, so that it need not wait when one is back. */
#define IDLE_LAG_SECONDS 0.005
#define SILENT_SECONDS 0.3 /* without samples, after which the clock goes on without them */
#define HUNG_SECONDS 1.0   /* more of that, after which the driver is killed */
#define REOPEN_SECONDS 1.0

enum {
    POLL_MS = 10
};

struct stream {
    struct stream_params asked;
    struct stream_params params;
    struct driver_process driver;
    struct exchange *exchange;
    struct stream *predecessor;
    struct wideband *downlink;
    struct wideband *uplink; /* NULL until the device has been open */
    bool lost;
    double next_try;
    struct error trouble;
};

static struct stream *create(const struct stream_params *params, struct error *error)
{
    struct stream *stream = must_alloc(sizeof(*stream));
    const size_t ring_size = (size_t)(params->settings.rate * RING_SECONDS);
    if (driver_process_init(&stream->driver, &params->settings, ring_size, error) < 0) {
        free(stream);
        return NULL;
    }
    stream->asked = stream->params = *params;
    stream->exchange = stream->driver.exchange;
    error_set(&stream->trouble, "the radio is not streaming");
    return stream;
}

static void destroy(struct stream *stream)
{
    wideband_destroy(stream->downlink);
    wideband_destroy(stream->uplink);
    driver_process_free(&stream->driver);
    free(stream);
}

static struct wideband *create_ring(const struct stream *stream, const struct sdr_port *port,
                                    struct stream_scale scale, float complex *samples)
{
    return wideband_create(&(struct wideband_params){
        .carrier = *stream->params.carrier,
        .rate = stream->params.settings.rate,
        .frequency = port->frequency,
        .full_scale_dbm = scale.full_scale_dbm,
        .size = stream->exchange->ring_size,
        .ring = samples,
    });
}

/* A device that is opened again need not come back with the same settings. */
static void adopt_settings(struct stream *stream)
{
    struct exchange *exchange = stream->exchange;
    struct stream_params *params = &stream->params;
    const struct sdr_settings *actual = &exchange->actual;
    if (params->tx.follows_gain)
        params->tx.full_scale_dbm += (float)(actual->tx.gain - params->settings.tx.gain);
    if (params->rx.follows_gain)
        params->rx.full_scale_dbm -= (float)(actual->rx.gain - params->settings.rx.gain);
    params->settings = *actual;

    wideband_destroy(stream->downlink);
    wideband_destroy(stream->uplink);
    stream->uplink = create_ring(stream, &actual->rx, params->rx, exchange->rings);
    stream->downlink = actual->transmit ? create_ring(stream, &actual->tx, params->tx,
                                                      exchange->rings + exchange->ring_size)
                                        : NULL;
    exchange->committed = 0;
    /* Its pages are faulted in now, rather than while on the air. */
    if (stream->downlink)
        wideband_zero(stream->downlink, 0, (int64_t)exchange->ring_size);
}

struct stream *stream_open(const struct stream_params *params, struct error *error)
{
    struct stream *stream = create(params, error);
    if (!stream)
        return NULL;
    driver_process_start(&stream->driver, params->program);
    bool interrupted = false;
    while (!interrupted && driver_process_is_running(&stream->driver)) {
        if (stream->exchange->phase == DRIVER_READY) {
            adopt_settings(stream);
            return stream;
        }
        interrupted = poll(NULL, 0, POLL_MS) < 0 && errno == EINTR;
    }
    error_set(error, "%s", interrupted ? "interrupted" : stream->exchange->failure.text);
    stream_close(stream);
    return NULL;
}

void stream_start(struct stream *stream, air_time now)
{
    stream->exchange->wall_to_air = air_to_seconds(now) + IDLE_LAG_SECONDS - system_time();
    stream->exchange->go = true;
    stream->driver.deadline = 0;
}

struct stream *stream_replace(struct stream *stream, const struct stream_params *params,
                              struct error *error)
{
    struct stream *successor = create(params, error);
    if (!successor)
        return NULL;
    successor->exchange->wall_to_air = stream->exchange->wall_to_air;
    successor->lost = stream->lost;
    if (stream->predecessor) {
        successor->predecessor = stream->predecessor;
        destroy(stream);
    } else {
        successor->predecessor = stream;
        driver_process_stop(&stream->driver);
    }
    return successor;
}

void stream_close(struct stream *stream)
{
    if (stream->predecessor)
        stream_close(stream->predecessor);
    driver_process_stop(&stream->driver);
    /* One that is stuck in the kernel outlasts even being killed. */
    while (driver_process_is_running(&stream->driver) &&
           system_time() < stream->driver.deadline + HUNG_SECONDS)
        poll(NULL, 0, POLL_MS);
    destroy(stream);
}

static double wall_now(const struct stream *stream)
{
    return system_time() + stream->exchange->wall_to_air;
}

static bool is_receiving(const struct stream *stream)
{
    const struct exchange *exchange = stream->exchange;
    return exchange->receiving &&
           wall_now(stream) - (double)exchange->received / stream->params.settings.rate <
               SILENT_SECONDS;
}

static void note_ending(struct stream *stream)
{
    struct exchange *exchange = stream->exchange;
    stream->next_try = system_time() + REOPEN_SECONDS;
    error_set(&stream->trouble, "the radio is not streaming: %.900s", exchange->failure.text);
    if (!stream->lost)
        exchange->faults[RADIO_LOST]++;
    stream->lost = true;
}

void stream_supervise(struct stream *stream)
{
    struct exchange *exchange = stream->exchange;
    struct driver_process *driver = &stream->driver;
    if (stream->predecessor) {
        if (driver_process_is_running(&stream->predecessor->driver))
            return;
        destroy(stream->predecessor);
        stream->predecessor = NULL;
    }
    if (!driver->pid) {
        if (system_time() < stream->next_try)
            return;
        driver_process_start(driver, stream->asked.program);
    }

    if (!driver_process_is_running(driver)) {
        note_ending(stream);
    } else if (is_receiving(stream)) {
        driver->deadline = 0;
    } else if (exchange->go) {
        driver->deadline = driver->deadline > 0 ? driver->deadline : system_time() + HUNG_SECONDS;
    } else if (exchange->phase == DRIVER_READY) {
        adopt_settings(stream);
        exchange->faults[RADIO_RECOVERED] += stream->lost;
        stream->lost = false;
        error_set(&stream->trouble, "the radio is not streaming");
        driver->deadline = 0;
        exchange->go = true;
    }
}

static bool is_same_port(const struct sdr_port *a, const struct sdr_port *b)
{
    return a->frequency == b->frequency && a->gain == b->gain;
}

bool stream_is_tuned_as(const struct stream *stream, const struct stream_params *params)
{
    const struct sdr_settings *own = &stream->asked.settings;
    return stream->asked.carrier == params->carrier && own->rate == params->settings.rate &&
           is_same_port(&own->tx, &params->settings.tx) &&
           is_same_port(&own->rx, &params->settings.rx);
}

const struct stream_params *stream_params(const struct stream *stream)
{
    return &stream->params;
}

const char *stream_name(const struct stream *stream)
{
    return stream->uplink ? stream->exchange->name : NULL;
}

struct loop_delay *stream_loop_delay(struct stream *stream)
{
    return &stream->params.loop_delay;
}

air_time stream_now(const struct stream *stream)
{
    if (!is_receiving(stream))
        return air_from_seconds(wall_now(stream) - IDLE_LAG_SECONDS);
    return wideband_known_until(stream->uplink, stream->exchange->received) -
           max_i64(stream->params.loop_delay.value, LOOP_DELAY_PLAUSIBLE);
}

void stream_extract(struct stream *stream, const struct radio_window *window,
                    float complex *samples)
{
    struct radio_window stamped = *window;
    stamped.start += stream->params.loop_delay.value;
    if (stream->exchange->receiving)
        wideband_extract(stream->uplink, stream->exchange->received, &stamped, samples);
}

struct wideband *stream_downlink(const struct stream *stream)
{
    return stream->downlink;
}

void stream_commit(struct stream *stream, air_time until)
{
    if (!stream->downlink)
        return;
    stream->exchange->committed = wideband_commit(stream->downlink, until);
    if (stream->exchange->receiving)
        sem_post(&stream->exchange->more_to_send);
}

unsigned stream_take_faults(struct stream *stream, enum radio_fault fault)
{
    return atomic_exchange(&stream->exchange->faults[fault], 0);
}

const char *stream_trouble(const struct stream *stream)
{
    if (!is_receiving(stream))
        return stream->trouble.text;
    return stream->exchange->unlocked ? "the radio is not locked to its reference" : NULL;
}
