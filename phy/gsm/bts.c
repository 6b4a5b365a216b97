#include "phy/gsm/bts.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "phy/gsm/modem.h"

/*
 * The cell works once a frame, in the middle of it: by then the uplink of the frame before is
 * over, and there is half a frame in hand to send the next.
 */
#define TICK_OFFSET (4 * GSM_SLOT)

enum {
    CATCH_UP_FRAMES = 2, /* how far back a receiver may ask */
    MEAN_BURSTS = 16,
    BCCH_CYCLE = 8, /* multiframes */
};

struct gsm_bts {
    struct radio *radio;
    const struct gsm_bts_ops *ops;
    void *context;
    struct gsm_bts_params params;
    double beacon_frequency;
    struct llist_head channels;

    struct air_timer tick;
    struct radio_sleeper sleeper;
    air_time awake_until;
    gsm_frame next_frame; /* to be sent */

    struct gsm_block_encoder bcch[BCCH_CYCLE];
    struct gsm_block_encoder ccch;
    gsm_frame common_first; /* the block that `common` holds */
    const struct gsm_block_encoder *common;
    uint8_t dummy[GSM_BURST_BITS];
};

static gsm_frame frame_now(const struct gsm_bts *bts)
{
    return gsm_frame_at(bts->params.epoch + TICK_OFFSET, bts->radio->clock->now);
}

static double uplink_frequency(const struct gsm_bts *bts, unsigned arfcn)
{
    return gsm_carrier_frequency(bts->params.band, arfcn, GSM_UPLINK);
}

static void send_burst(struct gsm_bts *bts, gsm_frame frame, unsigned timeslot,
                       struct radio_burst *burst)
{
    burst->start = gsm_slot_start(bts->params.epoch, frame, timeslot);
    burst->level_dbm = bts->params.level_dbm;
    gsm_modem_send(bts->radio, burst);
}

static const uint8_t *common_payload(struct gsm_bts *bts, gsm_frame frame, struct gsm_place place,
                                     bool timely)
{
    const gsm_frame first = frame - place.burst;
    if (!bts->common || bts->common_first != first) {
        struct gsm_block block = {place.logical, first, first + GSM_BLOCK_BURSTS - 1, {0}};
        bts->ops->common_block(bts->context, &block, timely && place.burst == 0);
        const unsigned turn = gsm_fn(frame) / GSM_CONTROL_MULTIFRAME % BCCH_CYCLE;
        struct gsm_block_encoder *encoder =
            place.logical == GSM_LOGICAL_BCCH ? &bts->bcch[turn] : &bts->ccch;
        gsm_block_encode(encoder, block.bytes);
        bts->common = encoder;
        bts->common_first = first;
    }
    return bts->common->bursts[place.burst];
}

static size_t common_burst(struct gsm_bts *bts, gsm_frame frame, bool timely, uint8_t *bits)
{
    const struct gsm_place place = gsm_common_place(bts->params.combined, gsm_fn(frame));
    switch (place.logical) {
    case GSM_LOGICAL_FCCH:
        return gsm_burst_frequency_correction(bits);
    case GSM_LOGICAL_SCH:
        return gsm_burst_sync(bits, bts->params.bsic, gsm_fn(frame));
    case GSM_LOGICAL_BCCH:
    case GSM_LOGICAL_CCCH:
        return gsm_burst_normal(bits, bts->params.bsic & 7U,
                                common_payload(bts, frame, place, timely));
    default:
        return 0;
    }
}

/* Returns the timeslots of the beacon carrier that were used, one bit each. */
static unsigned send_dedicated(struct gsm_bts *bts, gsm_frame frame)
{
    unsigned used = 0;
    struct gsm_bts_channel *channel;
    llist_for_each_entry (channel, &bts->channels, node) {
        const struct gsm_channel_desc *desc = &channel->dedicated.desc;
        struct radio_burst burst;
        burst.count = gsm_dedicated_send(&channel->dedicated, frame, burst.bits);
        if (burst.count == 0)
            continue;
        const unsigned arfcn = gsm_channel_arfcn(desc, gsm_fn(frame));
        burst.frequency = gsm_carrier_frequency(desc->band, arfcn, GSM_DOWNLINK);
        send_burst(bts, frame, desc->timeslot, &burst);
        if (arfcn == bts->params.arfcn)
            used |= 1U << desc->timeslot;
    }
    return used;
}

static void send_frame(struct gsm_bts *bts, gsm_frame frame, bool timely)
{
    /* The beacon carrier is never silent, so that handsets can measure it (TS 45.008 7.1). */
    const unsigned used = timely ? send_dedicated(bts, frame) : 0;
    for (unsigned timeslot = 0; timeslot < GSM_TIMESLOTS; timeslot++) {
        if (used >> timeslot & 1)
            continue;
        struct radio_burst burst;
        burst.frequency = bts->beacon_frequency;
        burst.count = GSM_BURST_BITS;
        if (timeslot != 0 || common_burst(bts, frame, timely, burst.bits) == 0)
            memcpy(burst.bits, bts->dummy, GSM_BURST_BITS);
        send_burst(bts, frame, timeslot, &burst);
    }
}

/* Sends what is due, including any recent frames that went by in sleep. */
static void send_due_frames(struct gsm_bts *bts)
{
    const gsm_frame now = frame_now(bts);
    const gsm_frame last = now + 1 + floor_div(bts->radio->lead + GSM_FRAME - 1, GSM_FRAME);
    const gsm_frame first = now + 1 - (bts->radio->on_demand ? CATCH_UP_FRAMES + 1 : 0);
    for (gsm_frame frame = max_i64(bts->next_frame, first); frame <= last; frame++) {
        const air_time start = gsm_slot_start(bts->params.epoch, frame, 0);
        bts->next_frame = frame + 1;
        send_frame(bts, frame, start > bts->radio->clock->now + bts->radio->lead);
    }
}

static struct loop_delay *loop_delay_on(const struct gsm_bts *bts, unsigned arfcn)
{
    return radio_loop_delay(bts->radio, uplink_frequency(bts, arfcn), gsm_carrier.sample_period);
}

static bool receive_access(struct gsm_bts *bts, gsm_frame frame, unsigned timeslot, unsigned arfcn,
                           struct gsm_access *access)
{
    const air_time start = gsm_slot_start(bts->params.epoch, frame, timeslot) + GSM_UPLINK_DELAY;
    struct loop_delay *loop_delay = loop_delay_on(bts, arfcn);
    /* The reach of the timing advance is later than any radio. */
    struct gsm_search search = gsm_access_search;
    search.early += (unsigned)(loop_delay_early(loop_delay) / GSM_SYMBOL);
    struct gsm_reception reception;
    if (!gsm_modem_receive(bts->radio, uplink_frequency(bts, arfcn), start, &search, &reception) ||
        !gsm_burst_decode_access(reception.soft, bts->params.bsic, &access->information))
        return false;
    access->frame = frame;
    const air_time symbol = GSM_SYMBOL;
    const air_time radios_own =
        loop_delay_correct(loop_delay, llroundf(reception.delay * (float)symbol));
    access->delay = reception.delay - (float)radios_own / (float)symbol;
    access->level_dbm = reception.level_dbm;
    return true;
}

static void receive_dedicated(struct gsm_bts *bts, struct gsm_bts_channel *channel, gsm_frame frame)
{
    const enum gsm_logical logical = gsm_dedicated_expects(&channel->dedicated, frame);
    if (logical == GSM_LOGICAL_NONE)
        return;
    const struct gsm_channel_desc *desc = &channel->dedicated.desc;
    const unsigned arfcn = gsm_channel_arfcn(desc, gsm_fn(frame));

    struct gsm_access access;
    if (channel->access && receive_access(bts, frame, desc->timeslot, arfcn, &access)) {
        channel->access(channel->dedicated.context, &access, logical);
        gsm_dedicated_receive(&channel->dedicated, frame, NULL);
        return;
    }

    struct gsm_search search = gsm_normal_search(desc->tsc);
    search.measure_frequency = logical == GSM_LOGICAL_SACCH || !channel->bursts_measured;
    const air_time start = gsm_slot_start(bts->params.epoch, frame, desc->timeslot) +
                           GSM_UPLINK_DELAY + channel->delay;
    struct gsm_reception reception;
    const bool found =
        gsm_modem_receive(bts->radio, uplink_frequency(bts, arfcn), start, &search, &reception);
    if (found && reception.sure && search.measure_frequency) {
        loop_delay_confirm(loop_delay_on(bts, arfcn));
        const float weight = 1 / (float)min_i64(++channel->bursts_measured, MEAN_BURSTS);
        channel->frequency_error += (reception.frequency_error - channel->frequency_error) * weight;
    }
    gsm_dedicated_receive(&channel->dedicated, frame, found ? &reception : NULL);
}

static void receive_frame(struct gsm_bts *bts, gsm_frame frame)
{
    struct gsm_access access;
    if (gsm_is_rach_frame(bts->params.combined, gsm_fn(frame)) &&
        receive_access(bts, frame, 0, bts->params.arfcn, &access))
        bts->ops->access(bts->context, &access);

    struct gsm_bts_channel *channel;
    llist_for_each_entry (channel, &bts->channels, node)
        receive_dedicated(bts, channel, frame);
}

static void schedule_tick(struct gsm_bts *bts)
{
    air_timer_start_at(&bts->tick,
                       gsm_slot_start(bts->params.epoch, frame_now(bts) + 1, 0) + TICK_OFFSET);
}

static void on_tick(void *context)
{
    struct gsm_bts *bts = context;
    receive_frame(bts, frame_now(bts) - 1);
    send_due_frames(bts);

    const bool busy = !llist_empty(&bts->channels) || bts->ops->has_queued_blocks(bts->context);
    if (busy || !bts->radio->on_demand || bts->radio->clock->now < bts->awake_until)
        schedule_tick(bts);
}

void gsm_bts_wake(struct gsm_bts *bts)
{
    if (!bts->params.on || bts->tick.running)
        return;
    send_due_frames(bts);
    schedule_tick(bts);
}

static void on_demand(void *context, double frequency, air_time until)
{
    struct gsm_bts *bts = context;
    if (!bts->params.on)
        return;
    if (fabs(frequency - bts->beacon_frequency) < 100e3) {
        if (!bts->tick.running)
            send_due_frames(bts);
    } else if (fabs(frequency - uplink_frequency(bts, bts->params.arfcn)) < 100e3) {
        bts->awake_until = max_i64(bts->awake_until, until + GSM_FRAME);
        gsm_bts_wake(bts);
    }
}

struct gsm_bts *gsm_bts_create(struct radio *radio, const struct gsm_bts_ops *ops, void *context)
{
    struct gsm_bts *bts = must_alloc(sizeof(*bts));
    bts->radio = radio;
    bts->ops = ops;
    bts->context = context;
    INIT_LLIST_HEAD(&bts->channels);
    air_timer_init(&bts->tick, radio->clock, on_tick, bts);
    bts->sleeper = (struct radio_sleeper){.wake = on_demand, .context = bts};
    llist_add_tail(&bts->sleeper.node, &radio->sleepers);
    gsm_burst_dummy(bts->dummy);
    return bts;
}

void gsm_bts_destroy(struct gsm_bts *bts)
{
    air_timer_stop(&bts->tick);
    llist_del(&bts->sleeper.node);
    free(bts);
}

void gsm_bts_configure(struct gsm_bts *bts, const struct gsm_bts_params *params)
{
    gsm_bts_wake(bts);
    const bool restart = !bts->params.on || params->epoch != bts->params.epoch;
    bts->params = *params;
    bts->beacon_frequency = gsm_carrier_frequency(params->band, params->arfcn, GSM_DOWNLINK);
    if (restart || !params->on) {
        air_timer_stop(&bts->tick);
        bts->next_frame = frame_now(bts) + 2;
        bts->common = NULL;
    }
    gsm_bts_wake(bts);
}

void gsm_bts_attach(struct gsm_bts *bts, struct gsm_bts_channel *channel)
{
    gsm_bts_wake(bts);
    llist_add_tail(&channel->node, &bts->channels);
}

void gsm_bts_detach(struct gsm_bts_channel *channel)
{
    llist_del(&channel->node);
}
