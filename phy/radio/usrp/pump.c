#include "phy/radio/usrp/pump.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "util/system.h"

#define PIECE_SECONDS 0.001
/* A USRP calls a burst late that follows the last one within two samples. */
#define BURST_GAP_SECONDS 0.0002
#define NO_BURST INT64_MAX

enum {
    TIMEOUTS_UNTIL_LOST = 3,
    TIMEOUTS_AT_START = 20,
    PIECES_IN_A_SEND = 4,
};

struct pump {
    struct sdr *device;
    struct exchange *exchange;
    double rate;
    int64_t piece_size;
    float complex *piece; /* the receiving thread's */
    pthread_t receiver;
    pthread_t sender;
    pthread_t listener;

    atomic_bool stopping;
    _Atomic(enum pump_state) state;
    /* The device's time at the air's sample 0. It follows the stamps, should the rate be a hair
     * off. */
    _Atomic double epoch;
    /* Where the burst that is being sent began. NO_BURST asks the sender for a new one. */
    _Atomic int64_t burst_start;
};

static bool goes_on(const struct pump *pump)
{
    return !pump->stopping && pump->state <= PUMP_RUNNING;
}

static int64_t index_at(const struct pump *pump, double time)
{
    return llround((time - pump->epoch) * pump->rate);
}

/* Cuts `*count` down to as many as follow that sample in memory. */
static float complex *ring_at(const struct pump *pump, bool downlink, int64_t index, int64_t *count)
{
    const int64_t size = (int64_t)pump->exchange->ring_size;
    const int64_t place = floor_mod(index, size);
    *count = min_i64(*count, size - place);
    return pump->exchange->rings + (downlink ? size : 0) + place;
}

/* `samples` is NULL for silence. */
static void fill_uplink(const struct pump *pump, int64_t from, int64_t to,
                        const float complex *samples)
{
    for (int64_t index = max_i64(from, to - (int64_t)pump->exchange->ring_size); index < to;) {
        int64_t count = to - index;
        float complex *place = ring_at(pump, false, index, &count);
        if (samples)
            memcpy(place, samples + (index - from), (size_t)count * sizeof(*place));
        else
            memset(place, 0, (size_t)count * sizeof(*place));
        index += count;
    }
}

/* Returns false if the device's time has gone backwards, which only a reset explains. */
static bool store(struct pump *pump, int64_t count, double time, bool expect_gap)
{
    struct exchange *exchange = pump->exchange;
    const int64_t expected =
        exchange->receiving ? exchange->received
                            : llround((system_time() + exchange->wall_to_air) * pump->rate) - count;
    /* A stamp is in the device's ticks, and may round either way. */
    const int64_t ahead = exchange->receiving ? index_at(pump, time) - expected : 0;
    if (ahead < -1)
        return false;
    if (ahead > 1 && !expect_gap)
        exchange->faults[RADIO_GAP]++;
    const int64_t first = expected + (ahead > 1 ? ahead : 0);
    pump->epoch = time - (double)first / pump->rate;
    fill_uplink(pump, expected, first, NULL);
    fill_uplink(pump, first, first + count, pump->piece);
    exchange->received = first + count;
    exchange->wall_to_air = (double)(first + count) / pump->rate - system_time();
    exchange->receiving = true;
    return true;
}

static void *receive_samples(void *context)
{
    struct pump *pump = context;
    bool overflowed = false;
    for (unsigned timeouts = 0; goes_on(pump);) {
        size_t count = (size_t)pump->piece_size;
        double time = 0;
        const enum sdr_status status = sdr_receive(pump->device, pump->piece, &count, &time);
        timeouts = status == SDR_TIMEOUT ? timeouts + 1 : 0;
        const bool starting = pump->state == PUMP_STARTING;
        if (status == SDR_OVERFLOW && pump->exchange->receiving)
            pump->exchange->faults[RADIO_OVERFLOW]++;
        if (status == SDR_UNTIMED)
            pump->state = PUMP_UNTIMED;
        else if (status == SDR_BROKEN ||
                 timeouts == (starting ? TIMEOUTS_AT_START : TIMEOUTS_UNTIL_LOST) ||
                 (count && pump->exchange->go && !store(pump, (int64_t)count, time, overflowed)))
            pump->state = PUMP_BROKEN;
        else if (count && starting)
            pump->state = PUMP_RUNNING;
        overflowed = status == SDR_OVERFLOW || (overflowed && !count);
    }
    return NULL;
}

struct sender {
    int64_t next;
    bool in_burst;
};

/* Of all that one mishap leads to, only the first counts as a fault. */
static void give_up_burst(struct pump *pump, enum radio_fault fault)
{
    if (atomic_exchange(&pump->burst_start, NO_BURST) != NO_BURST)
        pump->exchange->faults[fault]++;
}

static void end_burst(struct pump *pump, struct sender *sender)
{
    sdr_end_burst(pump->device);
    sender->in_burst = false;
    sender->next += (int64_t)(BURST_GAP_SECONDS * pump->rate);
}

static void send_committed(struct pump *pump, struct sender *sender)
{
    struct exchange *exchange = pump->exchange;
    while (goes_on(pump) && exchange->receiving) {
        if (sender->in_burst && sender->next < exchange->received)
            give_up_burst(pump, RADIO_LATE);
        if (sender->in_burst && pump->burst_start == NO_BURST)
            end_burst(pump, sender);
        /* A new burst begins with all the latency in hand, once the loop has caught up. */
        if (!sender->in_burst && sender->next < exchange->received + pump->piece_size) {
            sender->next = max_i64(sender->next, exchange->committed);
            return;
        }
        int64_t count =
            min_i64(exchange->committed - sender->next, PIECES_IN_A_SEND * pump->piece_size);
        if (count <= 0)
            return;

        if (!sender->in_burst)
            pump->burst_start = sender->next;
        const float complex *samples = ring_at(pump, true, sender->next, &count);
        const double time = pump->epoch + (double)sender->next / pump->rate;
        if (sdr_send(pump->device, samples, (size_t)count, time, !sender->in_burst) != SDR_OK)
            pump->state = PUMP_BROKEN;
        sender->next += count;
        sender->in_burst = true;
    }
}

static void *send_samples(void *context)
{
    struct pump *pump = context;
    struct sender sender = {0};
    while (goes_on(pump)) {
        sem_wait(&pump->exchange->more_to_send);
        send_committed(pump, &sender);
    }
    if (sender.in_burst)
        end_burst(pump, &sender);
    return NULL;
}

/* The device goes on complaining of a burst for as long as it holds any of its packets. */
static void *hear_events(void *context)
{
    struct pump *pump = context;
    while (goes_on(pump)) {
        double time = NAN;
        const enum sdr_status event = sdr_sending_event(pump->device, &time);
        const int64_t at = isnan(time) ? pump->exchange->received : index_at(pump, time);
        if (event == SDR_BROKEN)
            pump->state = PUMP_BROKEN;
        else if ((event == SDR_LATE || event == SDR_UNDERFLOW) && at >= pump->burst_start)
            give_up_burst(pump, event == SDR_LATE ? RADIO_LATE : RADIO_UNDERFLOW);
    }
    return NULL;
}

struct pump *pump_start(struct sdr *device, struct exchange *exchange)
{
    struct pump *pump = must_alloc(sizeof(*pump));
    pump->device = device;
    pump->exchange = exchange;
    pump->rate = exchange->actual.rate;
    pump->piece_size = (int64_t)(pump->rate * PIECE_SECONDS);
    pump->piece = must_alloc((size_t)pump->piece_size * sizeof(*pump->piece));
    pump->burst_start = NO_BURST;
    pump->receiver = system_start_thread(receive_samples, pump);
    if (exchange->actual.transmit) {
        pump->sender = system_start_thread(send_samples, pump);
        pump->listener = system_start_thread(hear_events, pump);
    }
    return pump;
}

enum pump_state pump_state(const struct pump *pump)
{
    return pump->state;
}

void pump_stop(struct pump *pump)
{
    pump->stopping = true;
    sem_post(&pump->exchange->more_to_send);
    if (pump->exchange->actual.transmit) {
        pthread_join(pump->sender, NULL);
        pthread_join(pump->listener, NULL);
    }
    pthread_join(pump->receiver, NULL);
    free(pump->piece);
    free(pump);
}
