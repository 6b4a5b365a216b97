#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "phy/umts/band.h"
#include "phy/umts/bit_air.h"
#include "phy/umts/node_b_private.h"
#include "phy/umts/spreader.h"

/* A handset hears something of a cell from this far off its frequency. */
#define AUDIBLE_HZ 2.6e6
#define NO_SLOT INT64_MIN

enum {
    /* Samples on either side of the round trip, for a loop delay that is not quite right */
    DELAY_ALLOWANCE = 96
};

const struct umts_powers umts_default_powers = {
    .sch = -2, .pccpch = -2, .sccpch = -2, .pich = -5, .aich = -5};

static int64_t step_at(const struct umts_node_b *node_b, air_time time)
{
    return floor_div(time - node_b->params.epoch, node_b->step * UMTS_SLOT) * node_b->step;
}

/* When a step must be handed over. */
static air_time deadline(const struct umts_node_b *node_b, int64_t slot)
{
    return node_b->params.epoch + slot * UMTS_SLOT - node_b->radio->lead - UMTS_SEND_MARGIN;
}

static int64_t first_reachable_step(const struct umts_node_b *node_b)
{
    const struct radio *radio = node_b->radio;
    return step_at(node_b, radio->clock->now + radio->lead + UMTS_SEND_MARGIN) + node_b->step;
}

bool node_b_frame_begins(const struct umts_node_b *node_b, unsigned offset_chips, int64_t slot,
                         umts_frame *frame)
{
    const int64_t first = slot * UMTS_SLOT_CHIPS - offset_chips;
    *frame = floor_div(first + UMTS_FRAME_CHIPS - 1, UMTS_FRAME_CHIPS);
    return *frame * UMTS_FRAME_CHIPS < first + node_b->step * UMTS_SLOT_CHIPS;
}

struct umts_aim node_b_aim_over_delays(const struct radio *radio)
{
    const int64_t last = radio->round_trip / UMTS_SAMPLE + DELAY_ALLOWANCE;
    return (struct umts_aim){
        .first_delay = -DELAY_ALLOWANCE,
        .last_delay = (int)min_i64(last, UMTS_MAX_DELAYS - DELAY_ALLOWANCE - 1),
    };
}

struct umts_aim node_b_uplink_aim(const struct umts_node_b *node_b, int64_t chip)
{
    struct umts_aim aim = node_b_aim_over_delays(node_b->radio);
    aim.radio = node_b->radio;
    aim.frequency = node_b->uplink_frequency;
    aim.origin = node_b->params.epoch + chip * UMTS_CHIP;
    return aim;
}

static void load(struct umts_node_b *node_b, struct umts_outgoing *outgoing, umts_frame frame,
                 struct umts_channel channel, struct cctrch_frame bits, float power_db)
{
    umts_outgoing_load(outgoing, frame, &channel, &bits);
    umts_outgoing_set_level(outgoing, node_b->params.level_dbm + power_db);
}

/* These give a frame of a common channel, which lasts until the next is asked for. */
static const struct umts_outgoing *pccpch_frame(struct umts_node_b *node_b, umts_frame frame)
{
    const int64_t half = floor_mod(frame, 2);
    if (node_b->broadcast_frame != frame - half) {
        node_b->broadcast_frame = frame - half;
        node_b->ops->broadcast(node_b->context, frame - half, node_b->broadcast);
    }
    const struct cctrch_frame bits = {.count = BCH_FRAME_BITS,
                                      .bits = node_b->broadcast + half * BCH_FRAME_BITS};
    load(node_b, &node_b->scratch, frame, umts_pccpch(node_b->params.scrambling_code), bits,
         node_b->params.powers.pccpch);
    return &node_b->scratch;
}

static const struct umts_outgoing *pich_frame(struct umts_node_b *node_b, umts_frame frame)
{
    const struct umts_common *common = &node_b->params.common;
    uint8_t bits[UMTS_FRAME_SLOTS * 20] = {0};
    memset(bits + UMTS_PICH_BITS, CCTRCH_DTX, sizeof(bits) - UMTS_PICH_BITS);
    for (const struct page *page = node_b->pages; page < node_b->pages + node_b->page_count;
         page++) {
        if (page->frame == frame)
            memset(bits + umts_pich_first_bit(common, page->indicator, frame), 1,
                   UMTS_PICH_BITS / common->indicators);
    }
    load(node_b, &node_b->scratch, frame, umts_pich(node_b->params.scrambling_code, common),
         (struct cctrch_frame){.count = sizeof(bits), .bits = bits}, node_b->params.powers.pich);
    return &node_b->scratch;
}

/* One that went by in sleep has only its TFCI. */
static const struct umts_outgoing *sccpch_frame(struct umts_node_b *node_b, umts_frame frame)
{
    const struct umts_outgoing *taken = &node_b->sccpch[floor_mod(frame, 2)];
    if (taken->number == frame)
        return taken;
    load(node_b, &node_b->scratch, frame,
         umts_sccpch(node_b->params.scrambling_code, &node_b->params.common),
         (struct cctrch_frame){0}, node_b->params.powers.sccpch);
    return &node_b->scratch;
}

static void take_sccpch_frame(struct umts_node_b *node_b, int64_t slot)
{
    const struct umts_node_b_params *params = &node_b->params;
    umts_frame frame = 0;
    if (!node_b_frame_begins(node_b, params->common.sccpch.offset_chips, slot, &frame))
        return;
    struct cctrch_frame bits = node_b->ops->common(node_b->context, frame);
    if (bits.empty)
        bits.count = 0;
    load(node_b, &node_b->sccpch[floor_mod(frame, 2)], frame,
         umts_sccpch(params->scrambling_code, &params->common), bits, params->powers.sccpch);
}

static void send_bits(struct umts_node_b *node_b, umts_frame frame)
{
    const struct umts_node_b_params *params = &node_b->params;
    struct radio *radio = node_b->radio;
    const double frequency = node_b->downlink_frequency;
    const struct umts_channel cpich = umts_cpich(params->scrambling_code);
    const struct radio_frame pilot = umts_bit_air_frame(
        &cpich, frequency, params->epoch + frame * UMTS_FRAME, params->level_dbm);
    radio->ops->transmit_frame(radio, &pilot);
    umts_bit_air_send(radio, frequency, params->epoch, pccpch_frame(node_b, frame));
    if (params->common.indicators)
        umts_bit_air_send(radio, frequency, params->epoch, pich_frame(node_b, frame));
    const struct umts_outgoing *sccpch = sccpch_frame(node_b, frame);
    if (sccpch->count)
        umts_bit_air_send(radio, frequency, params->epoch, sccpch);
}

static void spread_common(struct umts_node_b *node_b, int64_t slot, unsigned offset_chips,
                          const struct umts_outgoing *(*frame_of)(struct umts_node_b *, umts_frame),
                          float complex *chips)
{
    const int64_t first = slot * UMTS_SLOT_CHIPS - offset_chips;
    const umts_frame last = floor_div(first + UMTS_SLOT_CHIPS - 1, UMTS_FRAME_CHIPS);
    for (umts_frame frame = floor_div(first, UMTS_FRAME_CHIPS); frame <= last; frame++)
        umts_spread_downlink(&node_b->scrambler, frame_of(node_b, frame), slot, chips);
}

static void send_chips(struct umts_node_b *node_b, int64_t slot)
{
    const struct umts_node_b_params *params = &node_b->params;
    float complex chips[UMTS_SLOT_CHIPS] = {0};
    umts_spread_beacon(&node_b->scrambler, params->scrambling_code, slot, params->level_dbm,
                       params->level_dbm + params->powers.sch, chips);
    spread_common(node_b, slot, 0, pccpch_frame, chips);
    spread_common(node_b, slot, params->common.sccpch.offset_chips, sccpch_frame, chips);
    if (params->common.indicators)
        spread_common(node_b, slot, umts_pich(0, &params->common).offset_chips, pich_frame, chips);
    node_b_links_spread(node_b, slot, chips);
    umts_pulse_send(node_b->radio, node_b->downlink_frequency, params->epoch + slot * UMTS_SLOT,
                    chips, UMTS_SLOT_CHIPS);
}

/* A recording in front of air `bits` takes both frames and samples. */
static void send_step(struct umts_node_b *node_b, int64_t slot)
{
    int64_t *sent = &node_b->sent[floor_mod(slot / node_b->step, NODE_B_RECENT_STEPS)];
    if (!node_b->params.on || slot < node_b->first_slot || *sent >= slot)
        return;
    *sent = slot;
    if (node_b->radio->ops->transmit_frame)
        send_bits(node_b, floor_div(slot, UMTS_FRAME_SLOTS));
    for (int64_t i = 0; node_b->radio->ops->transmit_samples && i < node_b->step; i++)
        send_chips(node_b, slot + i);
}

/* Sends what went by in sleep between those times. */
static void catch_up(struct umts_node_b *node_b, air_time from, air_time until)
{
    const int64_t awake = node_b->tick.running ? node_b->next_slot : first_reachable_step(node_b);
    const int64_t last = min_i64(step_at(node_b, until), awake - 1);
    for (int64_t slot = step_at(node_b, from); slot <= last; slot += node_b->step)
        send_step(node_b, slot);
}

static void on_demand(void *context, const struct radio_window *window)
{
    struct umts_node_b *node_b = context;
    if (node_b->params.on && fabs(window->frequency - node_b->downlink_frequency) < AUDIBLE_HZ)
        catch_up(node_b, window->start - 2 * UMTS_SEND_MARGIN,
                 radio_window_end(window) + UMTS_SEND_MARGIN);
}

static void on_uplink(void *context, double frequency, air_time until)
{
    struct umts_node_b *node_b = context;
    if (node_b->params.on && fabs(frequency - node_b->uplink_frequency) < 100e3)
        node_b_access_listen(node_b, until);
}

static bool must_stay_awake(const struct umts_node_b *node_b)
{
    return node_b_has_links(node_b) ||
           (node_b->params.on &&
            (!node_b->radio->on_demand || node_b->next_slot < node_b->awake_until_slot ||
             node_b->ops->has_queued_blocks(node_b->context)));
}

static void on_tick(void *context)
{
    struct umts_node_b *node_b = context;
    const int64_t slot = node_b->next_slot;
    /* Whatever the callbacks start, begins with the next step. */
    node_b->next_slot += node_b->step;
    air_timer_start_at(&node_b->tick, deadline(node_b, node_b->next_slot));

    node_b_links_receive(node_b);
    node_b_links_prepare(node_b, slot);
    if (node_b->params.on)
        take_sccpch_frame(node_b, slot);
    send_step(node_b, slot);
    if (!must_stay_awake(node_b))
        air_timer_stop(&node_b->tick);
}

void umts_node_b_wake(struct umts_node_b *node_b)
{
    if (node_b->tick.running)
        return;
    const air_time now = node_b->radio->clock->now;
    if (node_b->radio->on_demand)
        catch_up(node_b, now - UMTS_FRAME - UMTS_SLOT, now + 2 * UMTS_FRAME + node_b->radio->lead);
    node_b->next_slot = first_reachable_step(node_b);
    air_timer_start_at(&node_b->tick, deadline(node_b, node_b->next_slot));
}

umts_frame umts_node_b_page(struct umts_node_b *node_b, const struct umts_paging *paging)
{
    const struct umts_common *common = &node_b->params.common;
    if (!node_b->params.on || !common->indicators)
        return -1;
    umts_node_b_wake(node_b);
    umts_frame frame = 0;
    node_b_frame_begins(node_b, umts_pich(0, common).offset_chips, node_b->next_slot, &frame);

    size_t kept = 0;
    for (size_t i = 0; i < node_b->page_count; i++) {
        if (node_b->pages[i].frame >= frame - 2)
            node_b->pages[kept++] = node_b->pages[i];
    }
    node_b->page_count = kept;
    if (kept == NODE_B_MAX_PAGES)
        return -1;

    frame += floor_mod(paging->occasion - frame, paging->cycle);
    node_b->pages[node_b->page_count++] = (struct page){frame, paging->indicator};
    const umts_frame paged = umts_paged_frame(common, frame);
    node_b->awake_until_slot = max_i64(node_b->awake_until_slot, (paged + 1) * UMTS_FRAME_SLOTS);
    return paged;
}

static void restart(struct umts_node_b *node_b)
{
    air_timer_stop(&node_b->tick);
    node_b->first_slot = node_b->next_slot = first_reachable_step(node_b);
    node_b->awake_until_slot = NO_SLOT;
    node_b->page_count = 0;
    node_b->broadcast_frame = node_b->sccpch[0].number = node_b->sccpch[1].number = NO_SLOT;
    for (size_t i = 0; i < NODE_B_RECENT_STEPS; i++)
        node_b->sent[i] = NO_SLOT;
}

void umts_node_b_configure(struct umts_node_b *node_b, const struct umts_node_b_params *params)
{
    const struct umts_node_b_params old = node_b->params;
    if (old.on)
        umts_node_b_wake(node_b);
    node_b->params = *params;
    node_b->params.epoch -= floor_mod(params->epoch, UMTS_SAMPLE);
    node_b->downlink_frequency = umts_downlink_frequency(params->uarfcn);
    node_b->uplink_frequency = umts_uplink_frequency(params->uarfcn);

    const bool moved = node_b->params.epoch != old.epoch || params->uarfcn != old.uarfcn;
    if (moved || params->on != old.on)
        restart(node_b);
    if (moved)
        node_b_links_restart(node_b);
    node_b_access_restart(node_b, &old);
    if (params->on || node_b_has_links(node_b))
        umts_node_b_wake(node_b);
}

int umts_node_b_can_send(const struct radio *radio, unsigned uarfcn, float level_dbm,
                         struct error *error)
{
    return radio_can_send_continuous(radio, umts_downlink_frequency(uarfcn),
                                     level_dbm + UMTS_OTHER_CHANNELS_DB, error);
}

struct umts_node_b *umts_node_b_create(struct radio *radio, const struct umts_node_b_ops *ops,
                                       void *context)
{
    struct umts_node_b *node_b = must_alloc(sizeof(*node_b));
    node_b->radio = radio;
    node_b->ops = ops;
    node_b->context = context;
    node_b->step = umts_step_slots(radio);
    air_timer_init(&node_b->tick, radio->clock, on_tick, node_b);
    node_b->sleeper =
        (struct radio_sleeper){.wake = on_uplink, .provide = on_demand, .context = node_b};
    llist_add_tail(&node_b->sleeper.node, &radio->sleepers);
    node_b_access_init(node_b);
    node_b_hspa_init(node_b);
    return node_b;
}

void umts_node_b_destroy(struct umts_node_b *node_b)
{
    if (!node_b)
        return;
    air_timer_stop(&node_b->tick);
    air_timer_stop(&node_b->subframe_timer);
    node_b_access_stop(node_b);
    llist_del(&node_b->sleeper.node);
    for (size_t i = 0; i < node_b->links_made; i++)
        free(node_b->links[i]);
    free(node_b);
}
