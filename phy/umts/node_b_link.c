/* The network's end of a DPCH. Slots here are the link's own, unless they are called the cell's. */
#include <string.h>

#include "phy/umts/bit_air.h"
#include "phy/umts/decibels.h"
#include "phy/umts/node_b_private.h"
#include "phy/umts/spreader.h"

#define NO_FRAME INT64_MIN
#define NO_CHANGE INT64_MAX
#define IN_SYNC_SIR_DB 2.0F
#define DOWNLINK_STEP_DB 1.0F

enum {
    FRAMES_TO_SYNC = 2,
    FRAMES_TO_SEARCH = 4, /* unheard, after which all delays are tried again */
    FRAMES_TO_FAIL = 16,
};

static void adopt_change(const struct umts_radio_link *link, struct link_direction *direction,
                         umts_frame frame)
{
    if (frame < direction->change_frame)
        return;
    direction->params = link->next_params;
    direction->change_frame = NO_CHANGE;
}

static void search_uplink(struct umts_radio_link *link)
{
    const struct umts_aim aim =
        node_b_uplink_aim(link->node_b, link->offset_chips + UMTS_UPLINK_LAG_CHIPS);
    umts_rake_search(&link->source.rake, &aim);
    umts_power_loop_open(&link->loop);
}

static void begin_uplink_frame(struct umts_radio_link *link)
{
    adopt_change(link, &link->uplink, floor_div(link->next_slot, UMTS_FRAME_SLOTS));
    const struct umts_channel channel = umts_dpch_uplink(&link->uplink.params.dpch);
    umts_receiver_begin(&link->receiver, &channel);
}

static void start(struct umts_radio_link *link)
{
    const struct umts_node_b *node_b = link->node_b;
    node_b_frame_begins(node_b, link->offset_chips, node_b->next_slot, &link->next_frame);
    link->next_slot = link->next_frame * UMTS_FRAME_SLOTS;
    link->hold_until_slot = link->next_slot;
    link->frames[0].number = link->frames[1].number = NO_FRAME;
    link->good_frames = 0;
    link->hspa.running = false;
    search_uplink(link);
    begin_uplink_frame(link);
}

/*
 * TS 25.214 5.2.1.2.2. The handset goes on asking until it sees the change, so after each one its
 * commands are ignored for as long as the radio delays that.
 */
static void obey_handset(struct umts_radio_link *link, int64_t slot, bool up)
{
    const struct umts_radio_link_params *params = &link->downlink.params;
    if (slot < link->hold_until_slot)
        return;
    link->power_db += up ? DOWNLINK_STEP_DB : -DOWNLINK_STEP_DB;
    link->power_db = fminf(fmaxf(link->power_db, params->min_power_db), params->power_db);
    const struct umts_node_b *node_b = link->node_b;
    link->hold_until_slot = slot + node_b->radio->lead / UMTS_SLOT + 4 * (node_b->step - 1);
}

/* Returns whether the owner is to be told of a change. */
static bool judge_frame(struct umts_radio_link *link)
{
    link->quality = umts_receiver_quality(&link->receiver);
    const bool heard = link->quality.sir_db > NODE_B_HEARD_SIR_DB;
    link->good_frames = link->quality.sir_db >= IN_SYNC_SIR_DB ? link->good_frames + 1 : 0;
    link->unheard_frames = heard ? 0 : link->unheard_frames + 1;
    if (link->good_frames >= FRAMES_TO_SYNC && link->source.rake.finger_count)
        umts_rake_track(&link->source.rake);
    if (link->unheard_frames % FRAMES_TO_SEARCH == FRAMES_TO_SEARCH - 1)
        search_uplink(link);
    link->source.rake.patient = link->unheard_frames >= FRAMES_TO_FAIL;
    if (!heard) {
        umts_power_loop_open(&link->loop);
        link->power_db = link->downlink.params.power_db;
    }

    const bool change = link->in_sync ? link->unheard_frames >= FRAMES_TO_FAIL
                                      : link->good_frames >= FRAMES_TO_SYNC;
    link->in_sync ^= change;
    if (change && link->in_sync)
        loop_delay_confirm(node_b_loop_delay(link->node_b));
    return change;
}

static void finish_frame(struct umts_radio_link *link, umts_frame frame)
{
    struct cctrch_soft_frame soft = umts_receiver_finish(&link->receiver);
    if (judge_frame(link) && link->ops->sync)
        link->ops->sync(link->context, link->in_sync);
    const bool enhanced = link->receiver.channel.enhanced;
    if (link->unheard_frames || enhanced)
        soft.count = 0;
    if (link->open)
        link->ops->receive(link->context, frame, &soft);
    if (link->open && enhanced)
        node_b_hspa_finish_frame(link, frame, !link->unheard_frames);
    begin_uplink_frame(link);
}

static void receive(struct umts_radio_link *link)
{
    const struct umts_node_b *node_b = link->node_b;
    while (link->open &&
           umts_receiver_ready(&link->receiver, link->next_slot) <= node_b->radio->clock->now) {
        const int64_t slot = link->next_slot;
        const struct umts_step step = umts_receiver_step(&link->receiver, slot);
        link->next_slot += node_b->step;
        node_b_hspa_take_step(link, slot);
        /* A slot says too little about whether anybody is there, so that goes by the last frame. */
        if (node_b->step > 1 ? step.sir > 0 : link->quality.sir_db > NODE_B_HEARD_SIR_DB) {
            const float sir_db = to_decibels(fmaxf(step.sir, 1));
            umts_power_loop_measure(&link->loop, slot, sir_db - link->uplink.params.target_sir_db);
            obey_handset(link, slot, step.tpc & 1);
        }
        if (floor_mod(link->next_slot, UMTS_FRAME_SLOTS) == 0)
            finish_frame(link, floor_div(slot, UMTS_FRAME_SLOTS));
    }
}

static void take_frame(struct umts_radio_link *link)
{
    const umts_frame frame = link->next_frame++;
    const bool changes = frame >= link->downlink.change_frame;
    adopt_change(link, &link->downlink, frame);
    if (changes)
        link->power_db = link->downlink.params.power_db;
    const struct umts_channel channel =
        umts_dpch_downlink(link->node_b->params.scrambling_code, &link->downlink.params.dpch);
    const struct cctrch_frame bits = link->ops->send(link->context, frame);
    umts_outgoing_load(&link->frames[floor_mod(frame, 2)], frame, &channel, &bits);
    node_b_hspa_begin_frame(link, frame);
}

static void prepare(struct umts_radio_link *link, int64_t cell_slot)
{
    const struct umts_node_b *node_b = link->node_b;
    const int64_t step = node_b->step;
    const int64_t first = cell_slot - link->offset_chips / UMTS_SLOT_CHIPS / step * step;
    const umts_frame frame = floor_div(first, UMTS_FRAME_SLOTS);
    if (frame == link->next_frame)
        take_frame(link);
    struct umts_outgoing *outgoing = &link->frames[floor_mod(frame, 2)];
    if (!link->open || outgoing->number != frame)
        return;

    const struct umts_dpch *dpch = &link->downlink.params.dpch;
    /* With algorithm 2 it takes five commands to make a decibel. */
    const float step_db = dpch->power_algorithm == 2 ? 0.2F : (float)dpch->power_step_db;
    for (int64_t slot = first; slot < first + step; slot++) {
        const int64_t within = floor_mod(slot, UMTS_FRAME_SLOTS);
        outgoing->tpc |= (uint16_t)(umts_power_loop_command(&link->loop, slot, step_db) << within);
        outgoing->level_dbm[within] = node_b->params.level_dbm + link->power_db;
    }
    if (node_b->params.on && node_b->radio->ops->transmit_frame)
        umts_bit_air_send(node_b->radio, node_b->downlink_frequency, node_b->params.epoch,
                          outgoing);
}

bool node_b_has_links(const struct umts_node_b *node_b)
{
    for (size_t i = 0; i < node_b->links_made; i++) {
        if (node_b->links[i]->open)
            return true;
    }
    return false;
}

void node_b_links_restart(struct umts_node_b *node_b)
{
    air_timer_stop(&node_b->subframe_timer);
    for (size_t i = 0; i < node_b->links_made; i++)
        start(node_b->links[i]);
}

void node_b_links_receive(struct umts_node_b *node_b)
{
    for (size_t i = 0; i < node_b->links_made; i++)
        receive(node_b->links[i]);
}

void node_b_links_prepare(struct umts_node_b *node_b, int64_t slot)
{
    for (size_t i = 0; i < node_b->links_made; i++) {
        if (node_b->links[i]->open)
            prepare(node_b->links[i], slot);
    }
}

void node_b_links_spread(struct umts_node_b *node_b, int64_t slot, float complex *chips)
{
    for (size_t i = 0; i < node_b->links_made; i++) {
        struct umts_radio_link *link = node_b->links[i];
        for (size_t parity = 0; link->open && parity < 2; parity++) {
            const struct umts_outgoing *outgoing = &link->frames[parity];
            const bool secondary = outgoing->channel.scrambling_code % UMTS_CODE_SET;
            if (outgoing->number != NO_FRAME)
                umts_spread_downlink(secondary ? &link->secondaries[parity] : &node_b->scrambler,
                                     outgoing, slot, chips);
        }
    }
}

/* A link that was closed in this very tick may still be in one of its callbacks. */
static struct umts_radio_link *find_room(struct umts_node_b *node_b)
{
    for (size_t i = 0; i < node_b->links_made; i++) {
        struct umts_radio_link *link = node_b->links[i];
        if (!link->open && link->closed_at < node_b->radio->clock->now)
            return link;
    }
    if (node_b->links_made == NODE_B_MAX_LINKS)
        return NULL;
    return node_b->links[node_b->links_made++] = must_alloc(sizeof(struct umts_radio_link));
}

struct umts_radio_link *umts_radio_link_open(struct umts_node_b *node_b,
                                             const struct umts_radio_link_params *params,
                                             const struct umts_radio_link_ops *ops, void *context)
{
    struct umts_radio_link *link = find_room(node_b);
    if (!link)
        return NULL;
    umts_node_b_wake(node_b);
    memset(link, 0, offsetof(struct umts_radio_link, frames));
    link->node_b = node_b;
    link->ops = ops;
    link->context = context;
    link->open = true;
    link->offset_chips = params->dpch.downlink.offset_chips;
    link->downlink = link->uplink = (struct link_direction){*params, NO_CHANGE};
    link->power_db = params->power_db;
    link->quality = (struct umts_quality){to_decibels(0), to_decibels(0)};
    link->receiver.source = &link->source;
    link->source.rake.patient = false;
    start(link);
    return link;
}

void umts_radio_link_close(struct umts_radio_link *link)
{
    if (!link)
        return;
    link->open = false;
    link->closed_at = link->node_b->radio->clock->now;
}

umts_frame umts_radio_link_next_frame(const struct umts_radio_link *link)
{
    return link->next_frame;
}

void umts_radio_link_reconfigure(struct umts_radio_link *link,
                                 const struct umts_radio_link_params *params, umts_frame frame)
{
    link->next_params = *params;
    link->next_params.dpch.downlink.offset_chips = link->offset_chips;
    link->downlink.change_frame = link->uplink.change_frame = frame;
    /* A link that has only just been opened is already waiting for its first uplink frame. */
    if (link->next_slot == frame * UMTS_FRAME_SLOTS)
        begin_uplink_frame(link);
}

void umts_radio_link_scramble(struct umts_radio_link *link, unsigned secondary_code)
{
    link->downlink.params.dpch.downlink.secondary_code = secondary_code % UMTS_CODE_SET;
}

struct umts_quality umts_radio_link_quality(const struct umts_radio_link *link)
{
    return link->quality;
}
