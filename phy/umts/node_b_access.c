/* The network's side of random access: preambles, their indicators, and the message parts. */
#include <string.h>

#include "phy/umts/node_b_private.h"

/* When an access slot's preambles can be looked for, and by when their indicators must be sent. */
static air_time preambles_ready(const struct umts_aim *aim, const struct umts_prach *prach,
                                int64_t slot)
{
    return umts_aim_ready(aim, umts_preamble_chip(prach, slot) + UMTS_PREAMBLE_CHIPS);
}

static air_time indicators_due(const struct umts_aim *aim, int64_t slot)
{
    return aim->origin + umts_indicator_chip(slot) * UMTS_CHIP - aim->radio->lead -
           UMTS_SEND_MARGIN;
}

/* Until the radio's own delay is known, this is wider than the aim for other channels. */
static struct umts_aim preamble_aim(const struct umts_node_b *node_b)
{
    const struct loop_delay *loop_delay = node_b_loop_delay(node_b);
    struct umts_aim aim = node_b_uplink_aim(node_b, 0);
    aim.first_delay -= (int)(loop_delay_early(loop_delay) / UMTS_SAMPLE);
    aim.last_delay += (int)(loop_delay_late(loop_delay) / UMTS_SAMPLE);
    return aim;
}

static uint16_t lowest_bit(uint16_t bits)
{
    return bits & (uint16_t)-bits;
}

void umts_prach_fit_radio(struct umts_prach *prach, const struct radio *radio)
{
    const struct umts_aim aim = node_b_aim_over_delays(radio);
    if (preambles_ready(&aim, prach, 0) + radio->lead + UMTS_SEND_MARGIN <= 0)
        return;
    prach->signatures = lowest_bit(prach->signatures);
    prach->subchannels = lowest_bit(prach->subchannels);
}

static struct umts_aim message_aim(const struct umts_node_b *node_b,
                                   const struct expected_message *expected)
{
    struct umts_aim aim = node_b_uplink_aim(node_b, expected->first_chip);
    aim.origin += expected->delay * UMTS_SAMPLE;
    aim.first_delay = -UMTS_RAKE_REACH;
    aim.last_delay = UMTS_RAKE_REACH;
    return aim;
}

static air_time next_frame_ready(const struct umts_node_b *node_b,
                                 const struct expected_message *expected)
{
    const struct umts_aim aim = message_aim(node_b, expected);
    return umts_aim_ready(&aim, (int64_t)(expected->frames_done + 1) * UMTS_FRAME_CHIPS);
}

/* The one whose next frame ends first, or NULL. */
static struct expected_message *next_message(struct umts_node_b *node_b)
{
    struct expected_message *first = NULL;
    for (size_t i = 0; i < NODE_B_MESSAGE_RECEIVERS; i++) {
        struct expected_message *it = &node_b->access.messages[i];
        if (it->busy && (!first || next_frame_ready(node_b, it) < next_frame_ready(node_b, first)))
            first = it;
    }
    return first;
}

static void schedule_messages(struct umts_node_b *node_b)
{
    const struct expected_message *next = next_message(node_b);
    if (next)
        air_timer_start_at(&node_b->access.message_timer, next_frame_ready(node_b, next));
}

static void on_message_frame(void *context)
{
    struct umts_node_b *node_b = context;
    struct random_access *access = &node_b->access;
    const struct umts_node_b_params *params = &node_b->params;
    struct expected_message *expected = next_message(node_b);
    struct umts_access_message *message = &expected->message;

    const struct umts_aim aim = message_aim(node_b, expected);
    const struct umts_channel channel =
        umts_prach_message(params->scrambling_code, &params->prach, message->signature);
    const size_t index = expected->frames_done++;
    umts_rake_search(&access->source.rake, &aim);
    message->frames[index] = umts_receiver_frame(&access->receiver, &channel, (umts_frame)index);
    message->frames[index].bits =
        memcpy(expected->soft[index], access->receiver.soft, umts_channel_bits(&channel));
    message->quality = umts_receiver_quality(&access->receiver);

    expected->busy = expected->frames_done < message->frame_count;
    schedule_messages(node_b);
    if (!expected->busy && message->quality.sir_db > NODE_B_HEARD_SIR_DB)
        node_b->ops->access(node_b->context, message);
}

/* Returns false if every receiver is taken. */
static bool expect_message(struct umts_node_b *node_b, int64_t slot, unsigned signature, int delay)
{
    const struct umts_prach *prach = &node_b->params.prach;
    for (size_t i = 0; i < NODE_B_MESSAGE_RECEIVERS; i++) {
        struct expected_message *expected = &node_b->access.messages[i];
        if (expected->busy)
            continue;
        delay -=
            (int)(loop_delay_correct(node_b_loop_delay(node_b), delay * UMTS_SAMPLE) / UMTS_SAMPLE);
        expected->busy = true;
        expected->first_chip = umts_preamble_chip(prach, slot + umts_access_distance(prach));
        expected->delay = delay;
        expected->frames_done = 0;
        expected->message = (struct umts_access_message){
            .signature = signature,
            .delay_chips = (float)delay / 2,
            .frame_count = prach->message_frames,
        };
        schedule_messages(node_b);
        return true;
    }
    return false;
}

/* In time, a preamble is answered in its own slot; otherwise the handset's next one is, unheard. */
static void answer(struct umts_node_b *node_b, const struct umts_aim *aim, int64_t slot,
                   uint16_t found, const int *delays)
{
    const struct umts_node_b_params *params = &node_b->params;
    struct random_access *access = &node_b->access;
    int64_t reachable = slot;
    while (indicators_due(aim, reachable) < aim->radio->clock->now)
        reachable =
            umts_next_access_slot(&params->prach, reachable + umts_access_distance(&params->prach));

    struct umts_indicators indicators = {0};
    for (unsigned signature = 0; signature < UMTS_SIGNATURES; signature++) {
        const uint16_t bit = found & (uint16_t)(1U << signature);
        if (!bit || access->invited[signature] > slot)
            continue;
        if (access->invited[signature] == slot) {
            expect_message(node_b, slot, signature, delays[signature]);
        } else if (reachable > slot) {
            access->invited[signature] = reachable;
            indicators.accepted |= bit;
        } else if (expect_message(node_b, slot, signature, delays[signature])) {
            indicators.accepted |= bit;
        } else {
            indicators.refused |= bit;
        }
    }
    if (!indicators.accepted && !indicators.refused)
        return;
    const struct umts_channel aich = umts_aich(params->scrambling_code, &params->prach);
    umts_indicators_send(node_b->radio, node_b->downlink_frequency, params->epoch,
                         &node_b->scrambler, &aich, reachable, indicators,
                         params->level_dbm + params->powers.aich);
}

static void schedule_preambles(struct umts_node_b *node_b, const struct umts_aim *aim, int64_t slot)
{
    const struct umts_prach *prach = &node_b->params.prach;
    struct random_access *access = &node_b->access;
    access->next_slot = umts_next_access_slot(prach, slot);
    const air_time start = aim->origin + umts_preamble_chip(prach, access->next_slot) * UMTS_CHIP;
    if (!node_b->radio->on_demand || start < access->listen_until)
        air_timer_start_at(&access->preamble_timer, preambles_ready(aim, prach, access->next_slot));
}

static void on_access_slot(void *context)
{
    struct umts_node_b *node_b = context;
    const struct umts_prach *prach = &node_b->params.prach;
    const struct umts_aim aim = preamble_aim(node_b);
    const int64_t slot = node_b->access.next_slot;
    int delays[UMTS_SIGNATURES];
    const uint16_t found =
        umts_preambles_detect(&node_b->access.preambles, &aim, umts_preamble_chip(prach, slot),
                              prach->signatures, delays);
    if (found)
        answer(node_b, &aim, slot, found, delays);
    schedule_preambles(node_b, &aim, slot + 1);
}

void node_b_access_listen(struct umts_node_b *node_b, air_time until)
{
    struct random_access *access = &node_b->access;
    access->listen_until = max_i64(access->listen_until, until);
    if (access->preamble_timer.running)
        return;
    const struct umts_aim aim = preamble_aim(node_b);
    const air_time since =
        node_b->radio->clock->now - preambles_ready(&aim, &node_b->params.prach, 0);
    schedule_preambles(node_b, &aim, floor_div(since, UMTS_ACCESS_SLOT_CHIPS * UMTS_CHIP) + 1);
}

void node_b_access_stop(struct umts_node_b *node_b)
{
    struct random_access *access = &node_b->access;
    air_timer_stop(&access->preamble_timer);
    air_timer_stop(&access->message_timer);
    for (size_t i = 0; i < NODE_B_MESSAGE_RECEIVERS; i++)
        access->messages[i].busy = false;
    for (size_t i = 0; i < UMTS_SIGNATURES; i++)
        access->invited[i] = INT64_MIN;
}

void node_b_access_restart(struct umts_node_b *node_b, const struct umts_node_b_params *old)
{
    const struct umts_node_b_params *params = &node_b->params;
    if (!params->on || params->epoch != old->epoch || params->uarfcn != old->uarfcn)
        node_b_access_stop(node_b);
    if (!params->on)
        return;
    umts_preambles_init(&node_b->access.preambles, params->scrambling_code, &params->prach);
    node_b_access_listen(node_b, 0);
}

void node_b_access_init(struct umts_node_b *node_b)
{
    struct random_access *access = &node_b->access;
    air_timer_init(&access->preamble_timer, node_b->radio->clock, on_access_slot, node_b);
    air_timer_init(&access->message_timer, node_b->radio->clock, on_message_frame, node_b);
    access->receiver.source = &access->source;
    node_b_access_stop(node_b);
}
