#include "phy/radio/tap.h"

#include <errno.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "util/log.h"
#include "util/system.h"

#define RING_SECONDS 1.0
#define COMMIT_INTERVAL (20 * AIR_MILLISECOND)

struct tap {
    struct radio radio;
    struct radio_ops ops;
    struct radio *inner;
    bool warned;
    struct tap_params params;
    struct wideband *ring;
    struct air_timer timer;

    FILE *file;
    int failure; /* an errno */
    pthread_t writer;
    sem_t more;
    atomic_bool closing;
    _Atomic int64_t committed;
    _Atomic int64_t written;
};

static struct tap *tap_of(const struct radio *radio)
{
    return container_of(radio, struct tap, radio);
}

static void *write_samples(void *context)
{
    struct tap *tap = context;
    for (bool last = false; !last;) {
        sem_wait(&tap->more);
        last = tap->closing;
        while (tap->written < tap->committed) {
            size_t count = (size_t)(tap->committed - tap->written);
            const float complex *samples = wideband_at(tap->ring, tap->written, &count);
            if (!tap->failure && fwrite(samples, sizeof(*samples), count, tap->file) != count)
                tap->failure = errno;
            tap->written += (int64_t)count;
        }
    }
    return NULL;
}

/* A disk that cannot keep up holds the loop back, and a real radio then reports late samples. */
static void commit(void *context)
{
    struct tap *tap = context;
    while (tap->committed - tap->written > (int64_t)wideband_params(tap->ring)->size / 2)
        system_sleep(0.001);
    tap->committed = wideband_commit(tap->ring, tap->radio.clock->now);
    sem_post(&tap->more);
    air_timer_start(&tap->timer, COMMIT_INTERVAL);
}

static bool is_recorded(struct tap *tap, air_time sample_period)
{
    if (sample_period == tap->params.carrier.sample_period)
        return true;
    if (!tap->warned)
        log_warning("the recording %s leaves out cells of the other technology; choose which it "
                    "holds with radios: [{technology: gsm or umts}]",
                    tap->params.path);
    tap->warned = true;
    return false;
}

static void tap_transmit(struct radio *radio, const struct radio_burst *burst)
{
    struct tap *tap = tap_of(radio);
    if (is_recorded(tap, burst->waveform->sample_period))
        wideband_add_burst(tap->ring, burst);
    tap->inner->ops->transmit(tap->inner, burst);
}

static void tap_transmit_samples(struct radio *radio, const struct radio_window *window,
                                 const float complex *samples)
{
    struct tap *tap = tap_of(radio);
    if (is_recorded(tap, window->sample_period))
        wideband_add_samples(tap->ring, window, samples, 1);
    if (tap->inner->ops->transmit_samples)
        tap->inner->ops->transmit_samples(tap->inner, window, samples);
}

static void tap_transmit_frame(struct radio *radio, const struct radio_frame *frame)
{
    struct radio *inner = tap_of(radio)->inner;
    inner->ops->transmit_frame(inner, frame);
}

static size_t tap_receive_frames(struct radio *radio, const struct radio_window *window,
                                 uint32_t code, struct radio_heard *heard, size_t room)
{
    struct radio *inner = tap_of(radio)->inner;
    return inner->ops->receive_frames(inner, window, code, heard, room);
}

static void tap_receive_iq(struct radio *radio, const struct radio_window *window,
                           float complex *samples)
{
    struct radio *inner = tap_of(radio)->inner;
    inner->ops->receive_iq(inner, window, samples);
}

static const struct radio_burst *tap_receive_bits(struct radio *radio,
                                                  const struct radio_window *window)
{
    struct radio *inner = tap_of(radio)->inner;
    return inner->ops->receive_bits(inner, window);
}

static int tap_can_send(const struct radio *radio, double frequency, float level_dbm,
                        struct error *error)
{
    return radio_can_send(tap_of(radio)->inner, frequency, level_dbm, error);
}

static int tap_can_send_samples(const struct radio *radio, double frequency, float level_dbm,
                                struct error *error)
{
    return radio_can_send_continuous(tap_of(radio)->inner, frequency, level_dbm, error);
}

static const char *tap_trouble(const struct radio *radio)
{
    return radio_trouble(tap_of(radio)->inner);
}

static struct loop_delay *tap_loop_delay(struct radio *radio, double frequency,
                                         air_time sample_period)
{
    return radio_loop_delay(tap_of(radio)->inner, frequency, sample_period);
}

static void tap_destroy(struct radio *radio)
{
    struct tap *tap = tap_of(radio);
    radio_destroy(tap->inner);
    commit(tap);
    air_timer_stop(&tap->timer);
    tap->closing = true;
    sem_post(&tap->more);
    pthread_join(tap->writer, NULL);
    if (fclose(tap->file) != 0 && !tap->failure)
        tap->failure = errno;
    if (tap->failure) {
        log_error("the recording %s is not whole: %s", tap->params.path, strerror(tap->failure));
        *tap->params.failed = true;
    }
    sem_destroy(&tap->more);
    wideband_destroy(tap->ring);
    free(tap);
}

static const struct radio_ops tap_ops = {
    .transmit = tap_transmit,
    .receive_iq = tap_receive_iq,
    .receive_bits = tap_receive_bits,
    .destroy = tap_destroy,
    .transmit_samples = tap_transmit_samples,
    .can_send = tap_can_send,
    .can_send_samples = tap_can_send_samples,
    .trouble = tap_trouble,
    .loop_delay = tap_loop_delay,
};

struct radio *tap_radio_open(struct radio *inner, const struct tap_params *params,
                             struct error *error)
{
    FILE *file = fopen(params->path, "wb");
    if (!file) {
        error_set(error, "%s: %s", params->path, strerror(errno));
        return NULL;
    }
    struct tap *tap = must_alloc(sizeof(*tap));
    tap->ops = tap_ops;
    if (inner->ops->transmit_frame) {
        tap->ops.transmit_frame = tap_transmit_frame;
        tap->ops.receive_frames = tap_receive_frames;
    }
    radio_init(&tap->radio, &tap->ops, inner->clock, inner->air);
    tap->radio.round_trip = inner->round_trip;
    tap->radio.lead = inner->lead;
    tap->inner = inner;
    tap->params = *params;
    tap->file = file;
    tap->ring = wideband_create(&(struct wideband_params){
        .carrier = params->carrier,
        .rate = params->rate,
        .frequency = params->frequency,
        .full_scale_dbm = params->full_scale_dbm,
        .size = (size_t)(params->rate * RING_SECONDS),
    });
    tap->written = tap->committed = wideband_commit(tap->ring, inner->clock->now);
    sem_init(&tap->more, 0, 0);
    tap->writer = system_start_thread(write_samples, tap);
    air_timer_init(&tap->timer, inner->clock, commit, tap);
    air_timer_start(&tap->timer, COMMIT_INTERVAL);
    return &tap->radio;
}
