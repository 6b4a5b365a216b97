#include "daemon/loopback.h"

#include <math.h>
#include <stdlib.h>

#include "phy/dsp/vector.h"
#include "phy/gsm/modem.h"
#include "phy/umts/access.h"

/* A search covers a little more than this, and moves on by it until a burst is found. */
#define SEARCH_STEP (250 * AIR_MICROSECOND)
#define SIGNAL_OVER_NOISE 10.0F

enum {
    POWER_POINTS = 16, /* in a frame */
    POWER_SAMPLES = 64,
};

/* What is sent in each frame tells which frame it is, so that nothing else can pass for it. */
struct probe {
    air_time period;
    air_time sample_period;
    void (*send)(struct loopback *loopback, int64_t frame);
    /* Returns false if it did not come back. */
    bool (*receive)(struct loopback *loopback, int64_t frame, double *delay);
};

struct loopback {
    struct radio *radio;
    const struct probe *probe;
    double frequency;
    float level_dbm;
    struct air_timer timer;
    int64_t first_sent;         /* since the radio last had trouble */
    air_time skipped;           /* the delay from which the search begins */
    float powers[POWER_POINTS]; /* summed over `frames` */
    unsigned frames;
    struct loopback_result result;
    struct umts_preambles preambles;
};

static void send_sync_burst(struct loopback *loopback, gsm_frame frame)
{
    struct radio_burst burst = {
        .frequency = loopback->frequency,
        .start = frame * GSM_FRAME,
        .level_dbm = loopback->level_dbm,
    };
    burst.count = gsm_burst_sync(burst.bits, 0, gsm_fn(51 * frame + 1));
    gsm_modem_send(loopback->radio, &burst);
}

static bool receive_sync_burst(struct loopback *loopback, gsm_frame frame, double *delay)
{
    static const struct gsm_search search = {.training = GSM_TRAINING_SYNC, .early = 4, .late = 85};
    struct gsm_reception reception;
    uint8_t bsic = 0;
    uint32_t fn = 0;
    if (!gsm_modem_receive(loopback->radio, loopback->frequency,
                           frame * GSM_FRAME + loopback->skipped, &search, &reception) ||
        !gsm_burst_decode_sync(reception.soft, &bsic, &fn) || fn != gsm_fn(51 * frame + 1))
        return false;
    *delay = reception.delay * air_to_seconds(GSM_SYMBOL);
    return true;
}

static void send_preamble(struct loopback *loopback, umts_frame frame)
{
    umts_preamble_send(&loopback->preambles, loopback->radio, loopback->frequency,
                       frame * UMTS_FRAME, (unsigned)(frame % UMTS_SIGNATURES),
                       loopback->level_dbm);
}

static bool receive_preamble(struct loopback *loopback, umts_frame frame, double *delay)
{
    const struct umts_aim aim = {loopback->radio, loopback->frequency,
                                 frame * UMTS_FRAME + loopback->skipped, -96, 2000};
    const int64_t signature = frame % UMTS_SIGNATURES;
    int delays[UMTS_SIGNATURES];
    if (!umts_preambles_detect(&loopback->preambles, &aim, 0, (uint16_t)(1 << signature), delays))
        return false;
    *delay = air_to_seconds(delays[signature] * UMTS_SAMPLE);
    return true;
}

static const struct probe probes[] = {
    [TECHNOLOGY_GSM] = {GSM_FRAME, GSM_QUARTER_SYMBOL, send_sync_burst, receive_sync_burst},
    [TECHNOLOGY_UMTS] = {UMTS_FRAME, UMTS_SAMPLE, send_preamble, receive_preamble},
};

static void measure_powers(struct loopback *loopback, int64_t frame)
{
    const struct probe *probe = loopback->probe;
    for (int64_t i = 0; i < POWER_POINTS; i++) {
        const struct radio_window window = {
            loopback->frequency, frame * probe->period + i * probe->period / POWER_POINTS,
            probe->sample_period, POWER_SAMPLES};
        float complex samples[POWER_SAMPLES];
        loopback->radio->ops->receive_iq(loopback->radio, &window, samples);
        loopback->powers[i] += vector_mean_power(samples, POWER_SAMPLES);
    }
    loopback->frames++;
}

static void listen_for(struct loopback *loopback, int64_t frame)
{
    struct loopback_result *result = &loopback->result;
    double delay = 0;
    measure_powers(loopback, frame);
    if (loopback->probe->receive(loopback, frame, &delay)) {
        result->sent = result->heard++ ? result->sent : 0;
        result->delay_us += (air_to_seconds(loopback->skipped) + delay) * 1e6;
    } else if (result->heard == 0) {
        loopback->skipped =
            (loopback->skipped + SEARCH_STEP) % (LOOPBACK_REACH_US * AIR_MICROSECOND);
    }
    result->sent++;
}

static void on_frame(void *context)
{
    struct loopback *loopback = context;
    const struct probe *probe = loopback->probe;
    const int64_t now = loopback->radio->clock->now / probe->period;
    const int64_t ahead = now + 2 + loopback->radio->lead / probe->period;
    probe->send(loopback, ahead);
    if (radio_trouble(loopback->radio))
        loopback->first_sent = ahead + 1;
    if (now > loopback->first_sent)
        listen_for(loopback, now - 1);
    air_timer_start_at(&loopback->timer, (now + 1) * probe->period);
}

struct loopback *loopback_start(struct radio *radio, enum radio_technology technology,
                                double frequency, float level_dbm)
{
    struct loopback *loopback = must_alloc(sizeof(*loopback));
    loopback->radio = radio;
    loopback->probe = &probes[technology];
    loopback->frequency = frequency;
    loopback->level_dbm = level_dbm;
    air_timer_init(&loopback->timer, radio->clock, on_frame, loopback);
    air_timer_start(&loopback->timer, 0);
    return loopback;
}

struct loopback_result loopback_finish(struct loopback *loopback)
{
    struct loopback_result result = loopback->result;
    result.delay_us /= result.heard ? result.heard : 1;
    float least = INFINITY;
    float most = 0;
    for (size_t i = 0; i < POWER_POINTS; i++) {
        least = fminf(least, loopback->powers[i]);
        most = fmaxf(most, loopback->powers[i]);
    }
    result.has_signal = most > SIGNAL_OVER_NOISE * least;
    result.level_dbm = 10 * log10f(most / (float)(loopback->frames + 1) + 1e-30F);
    air_timer_stop(&loopback->timer);
    free(loopback);
    return result;
}
