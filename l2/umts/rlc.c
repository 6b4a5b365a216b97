/* What the modes share: the queue of SDUs, their discard timer, events and ciphering. */
#include "l2/umts/rlc_private.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "l2/umts/packed.h"

static const struct rlc_mode_ops *mode_of(const struct rlc *rlc)
{
    static const struct rlc_mode_ops *const modes[] = {
        [RLC_TRANSPARENT] = &rlc_transparent,
        [RLC_UNACKNOWLEDGED] = &rlc_unacknowledged,
        [RLC_ACKNOWLEDGED] = &rlc_acknowledged,
    };
    return modes[rlc->params.config.mode];
}

static bool is_acknowledged(const struct rlc *rlc)
{
    return rlc->params.config.mode == RLC_ACKNOWLEDGED;
}

int rlc_config_check(const struct rlc_config *config, unsigned bearer, struct error *error)
{
    if (config->mode > RLC_ACKNOWLEDGED || config->discard > RLC_DISCARD_MAX_DAT)
        return error_set(error, "radio bearer %u: an unknown mode of RLC or of discard", bearer);
    if (config->discard == RLC_DISCARD_TIMER && config->discard_ms == 0)
        return error_set(error, "radio bearer %u: discard by timer needs a time", bearer);
    if (config->mode != RLC_ACKNOWLEDGED)
        return 0;
    if (config->transmit_window < 1 || config->transmit_window >= AM_MODULUS ||
        config->receive_window < 1 || config->receive_window >= AM_MODULUS)
        return error_set(error, "radio bearer %u: RLC windows must be 1 to 4095 PDUs", bearer);
    if (config->reset_ms == 0 || config->max_reset == 0)
        return error_set(error, "radio bearer %u: AM needs Timer_RST and MaxRST", bearer);
    if (config->discard != RLC_DISCARD_TIMER && (config->max_dat < 1 || config->max_dat > 255))
        return error_set(error, "radio bearer %u: MaxDAT must be 1 to 255", bearer);
    if (config->discard != RLC_DISCARD_NONE && (config->mrw_ms == 0 || config->max_mrw == 0))
        return error_set(error, "radio bearer %u: discard in AM needs Timer_MRW and MaxMRW",
                         bearer);
    return 0;
}

void rlc_note(struct rlc *rlc, enum bearer_event event, uint32_t tag)
{
    if (rlc->event_count < RLC_MAX_EVENTS)
        rlc->events[rlc->event_count++] = (struct rlc_event){event, tag};
}

void rlc_finish_sdu(struct rlc *rlc, enum bearer_event event)
{
    rlc_note(rlc, event, rlc->queue.sdus[0].tag);
    sdu_queue_remove(&rlc->queue, 0);
}

void rlc_report(struct rlc *rlc)
{
    const air_time deadline = rlc->queue.count > 0 ? rlc->queue.sdus[0].deadline : AIR_NEVER;
    if (deadline == AIR_NEVER)
        air_timer_stop(&rlc->discard_timer);
    else if (!rlc->discard_timer.running || rlc->discard_timer.due != deadline)
        air_timer_start_at(&rlc->discard_timer, deadline);

    while (rlc->event_count > 0) {
        const struct rlc_event next = rlc->events[0];
        memmove(rlc->events, rlc->events + 1, --rlc->event_count * sizeof(next));
        rlc->ops->event(rlc->context, &rlc->params, next.event, next.tag);
    }
}

void rlc_tap(const struct rlc *rlc, bool sent, const struct rlc_pdu *pdu, size_t indicator_size)
{
    const struct tapped_pdu tapped = {
        .channel = rlc->params.channel,
        .mode = rlc->params.config.mode,
        .uplink = sent == rlc->params.sends_uplink,
        .long_indicators = indicator_size == 2,
        .bearer = rlc->params.bearer,
        .bytes = pdu->bytes,
        .length = packed_octets(pdu->bits),
    };
    rlc->ops->tap(rlc->context, &tapped);
}

void rlc_deliver(void *entity, const uint8_t *bytes, size_t length)
{
    const struct rlc *rlc = entity;
    rlc->ops->sdu(rlc->context, &rlc->params, bytes, 8 * length);
}

void rlc_start_timer(struct air_timer *timer, unsigned milliseconds)
{
    if (milliseconds > 0)
        air_timer_start(timer, milliseconds * AIR_MILLISECOND);
}

static void discard_expired(void *context)
{
    struct rlc *rlc = context;
    while (rlc->queue.count > 0 && rlc->queue.sdus[0].deadline <= rlc->clock->now)
        mode_of(rlc)->discard(rlc);
    rlc_report(rlc);
}

struct rlc *rlc_create(const struct rlc_params *params, struct air_clock *clock,
                       const struct rlc_ops *ops, void *context)
{
    struct rlc *rlc = must_alloc(sizeof(*rlc));
    rlc->params = *params;
    rlc->clock = clock;
    rlc->ops = ops;
    rlc->context = context;
    rlc->sent_cipher = (struct rlc_cipher){
        .bearer = params->bearer,
        .downlink = !params->sends_uplink,
        .sequence_bits = mode_of(rlc)->sequence_bits,
    };
    rlc->received_cipher = rlc->sent_cipher;
    rlc->received_cipher.downlink = params->sends_uplink;
    air_timer_init(&rlc->discard_timer, clock, discard_expired, rlc);
    if (is_acknowledged(rlc))
        am_init(rlc);
    return rlc;
}

void rlc_destroy(struct rlc *rlc)
{
    if (!rlc)
        return;
    air_timer_stop(&rlc->discard_timer);
    if (is_acknowledged(rlc))
        am_clear(rlc);
    pdu_store_free(&rlc->sender.store);
    pdu_store_free(&rlc->receiver.store);
    explicit_bzero(&rlc->sent_cipher, sizeof(rlc->sent_cipher));
    explicit_bzero(&rlc->received_cipher, sizeof(rlc->received_cipher));
    free(rlc);
}

void rlc_reconfigure(struct rlc *rlc, const struct rlc_params *params)
{
    rlc->params = *params;
    if (is_acknowledged(rlc))
        am_configure(rlc);
}

const struct rlc_params *rlc_params(const struct rlc *rlc)
{
    return &rlc->params;
}

int rlc_send(struct rlc *rlc, const uint8_t *bytes, size_t bits, uint32_t tag)
{
    const struct rlc_config *config = &rlc->params.config;
    if (bits > (size_t)8 * BEARERS_MAX_SDU || (bits % 8 != 0 && config->mode != RLC_TRANSPARENT))
        return -EMSGSIZE;
    const struct queued_sdu sdu = {
        .tag = tag,
        .bits = (unsigned)bits,
        .deadline = config->discard == RLC_DISCARD_TIMER
                        ? rlc->clock->now + config->discard_ms * AIR_MILLISECOND
                        : AIR_NEVER,
    };
    const int status = sdu_queue_add(&rlc->queue, bytes, &sdu);
    if (status == 0 && rlc->queue.count == 1 && sdu.deadline != AIR_NEVER)
        air_timer_start_at(&rlc->discard_timer, sdu.deadline);
    return status;
}

bool rlc_is_drained(const struct rlc *rlc)
{
    return rlc->queue.count == 0 && !am_owes_control(rlc);
}

void rlc_reestablish(struct rlc *rlc, uint32_t start)
{
    while (rlc->queue.count > 0)
        rlc_finish_sdu(rlc, BEARER_DISCARDED);
    rlc->next_sent = rlc->next_received = 0;
    rlc->suspended = false;
    reassembly_restart(&rlc->reassembly, false);
    rlc_cipher_restart(&rlc->sent_cipher, start << CIPHER_START_SHIFT);
    rlc_cipher_restart(&rlc->received_cipher, start << CIPHER_START_SHIFT);
    if (is_acknowledged(rlc))
        am_clear(rlc);
    rlc_report(rlc);
}

bool rlc_may_have_data(const struct rlc *rlc)
{
    return rlc->queue.count > 0 || rlc->sender.poll_wanted || rlc->sender.resends > 0 ||
           am_owes_control(rlc);
}

unsigned rlc_offer(const struct rlc *rlc, unsigned bits, unsigned limit)
{
    return bits > 0 && limit > 0 ? mode_of(rlc)->offer(rlc, bits, limit) : 0;
}

unsigned rlc_wanted_bits(const struct rlc *rlc, unsigned largest)
{
    return mode_of(rlc)->wanted_bits ? mode_of(rlc)->wanted_bits(rlc, largest) : 0;
}

size_t rlc_backlog(const struct rlc *rlc)
{
    const size_t repeated = is_acknowledged(rlc) ? am_sender_repeated_length(rlc) : 0;
    return segments_unsent(&rlc->queue) + repeated * (size_t)max_i64(rlc->sender.resends, 1) +
           (am_owes_control(rlc) ? AM_STATUS_LENGTH : 0);
}

void rlc_transmit(struct rlc *rlc, const struct rlc_pdu *pdu)
{
    mode_of(rlc)->transmit(rlc, pdu);
    rlc_report(rlc);
}

void rlc_receive(struct rlc *rlc, const struct rlc_pdu *pdu)
{
    if (pdu->bits == 0 || pdu->bits > TRANSPORT_MAX_BLOCK_BITS)
        return;
    mode_of(rlc)->receive(rlc, pdu);
    rlc_report(rlc);
}

static uint32_t modulus_of(const struct rlc *rlc)
{
    return 1U << mode_of(rlc)->sequence_bits;
}

unsigned rlc_activation_sequence(const struct rlc *rlc, unsigned bits, size_t length)
{
    if (!mode_of(rlc)->format)
        return 0;
    const struct payload_format format = mode_of(rlc)->format(rlc, bits);
    size_t count = 0;
    if (format.size > 0)
        count = segments_count(&rlc->queue, &format, UINT_MAX);
    if (format.size > 0 && length > 0) {
        const size_t indicators = (format.acknowledged ? 1 : 2) * format.indicator_size;
        count += (length + indicators + format.size - 1) / format.size;
    }
    return (unsigned)((rlc->next_sent + count) % modulus_of(rlc));
}

/* In AM an activation time may be one that has just passed. */
static uint32_t index_near(const struct rlc *rlc, uint32_t base, unsigned sequence)
{
    const uint32_t ahead = (sequence - base) % modulus_of(rlc);
    const bool passed =
        is_acknowledged(rlc) && ahead > AM_MODULUS / 2 && base + ahead >= AM_MODULUS;
    return base + ahead - (passed ? AM_MODULUS : 0);
}

bool rlc_has_passed(const struct rlc *rlc, unsigned sequence)
{
    const uint32_t beyond = (rlc->next_received - sequence) % modulus_of(rlc);
    return beyond > 0 && beyond < modulus_of(rlc) / 2;
}

void rlc_suspend(struct rlc *rlc, unsigned sequence)
{
    rlc->suspended = true;
    rlc->suspended_from = index_near(rlc, rlc->next_sent, sequence);
}

void rlc_resume(struct rlc *rlc)
{
    rlc->suspended = false;
}

unsigned rlc_unsuspended(const struct rlc *rlc, unsigned limit)
{
    if (!rlc->suspended)
        return limit;
    return (unsigned)clamp_i64((int64_t)rlc->suspended_from - rlc->next_sent, 0, limit);
}

void rlc_cipher(struct rlc *rlc, bool uplink, unsigned sequence, const struct cipher_config *cipher)
{
    if (rlc->params.config.mode == RLC_TRANSPARENT)
        return;
    const bool sent = uplink == rlc->params.sends_uplink;
    const uint32_t reached = sent ? rlc->next_sent : rlc->next_received;
    rlc_cipher_change(sent ? &rlc->sent_cipher : &rlc->received_cipher, reached,
                      index_near(rlc, reached, sequence), cipher);
}

uint32_t rlc_highest_count(const struct rlc *rlc, const uint8_t *key)
{
    int64_t highest = 0;
    if (cipher_period_has_key(&rlc->sent_cipher.latest, key))
        highest = rlc_cipher_count(&rlc->sent_cipher, rlc->next_sent);
    if (cipher_period_has_key(&rlc->received_cipher.latest, key))
        highest = max_i64(highest, rlc_cipher_count(&rlc->received_cipher, rlc->next_received));
    return (uint32_t)highest;
}
