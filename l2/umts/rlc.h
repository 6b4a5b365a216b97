/*
 * An RLC entity (TS 25.322) of any mode, with both its directions. MAC asks what it could send,
 * and then takes PDUs one by one; SDUs are segmented only then. Sizes are in bits.
 *
 * Callbacks may call anything here but `rlc_destroy`. Only `rlc_create` and `rlc_reconfigure`
 * allocate.
 */
#pragma once

#include "l2/umts/event.h"
#include "l2/umts/tap.h"
#include "phy/clock.h"

struct rlc_params {
    struct rlc_config config;
    enum logical_channel channel;
    unsigned bearer;
    bool sends_uplink;
    /* The largest PDUs of any mapping. In UM they decide the size of length indicators. */
    unsigned largest_sent;
    unsigned largest_received;
    bool long_downlink_indicators; /* with flexible sizes they have 15 bits in any PDU */
};

struct rlc_ops {
    void (*sdu)(void *context, const struct rlc_params *params, const uint8_t *bytes, size_t bits);
    void (*event)(void *context, const struct rlc_params *params, enum bearer_event event,
                  uint32_t tag);
    void (*tap)(void *context, const struct tapped_pdu *pdu);
};

struct rlc_pdu {
    uint8_t *bytes;
    unsigned bits;
    /* Among this entity's PDUs of one TTI. TM with segmentation has nothing else to go by. */
    unsigned index;
    unsigned count;
};

struct rlc;

int rlc_config_check(const struct rlc_config *config, unsigned bearer, struct error *error);
/* Takes a checked configuration. */
struct rlc *rlc_create(const struct rlc_params *params, struct air_clock *clock,
                       const struct rlc_ops *ops, void *context);
void rlc_destroy(struct rlc *rlc);
/* The mode stays as it is. */
void rlc_reconfigure(struct rlc *rlc, const struct rlc_params *params);
const struct rlc_params *rlc_params(const struct rlc *rlc);

/* AM and UM take whole octets. Returns -EMSGSIZE or -ENOBUFS if it cannot. */
int rlc_send(struct rlc *rlc, const uint8_t *bytes, size_t bits, uint32_t tag);
bool rlc_is_drained(const struct rlc *rlc);
/* Discards all SDUs, and stops all timers. */
void rlc_reestablish(struct rlc *rlc, uint32_t start);

/* A quick look: false if `rlc_offer` would give 0 for every size. */
bool rlc_may_have_data(const struct rlc *rlc);
/* How many PDUs of that size it could send in this TTI, up to `limit`. */
unsigned rlc_offer(const struct rlc *rlc, unsigned bits, unsigned limit);
/* AM and UM: the size that would suit its next PDU best. Only a retransmission exceeds `largest`.
 */
unsigned rlc_wanted_bits(const struct rlc *rlc, unsigned largest);
/* In octets: what waits to be sent for the first time, or again. */
size_t rlc_backlog(const struct rlc *rlc);
/* Writes a PDU over zeros. It is one without content if there is nothing to send after all. */
void rlc_transmit(struct rlc *rlc, const struct rlc_pdu *pdu);
/* Deciphers in place. */
void rlc_receive(struct rlc *rlc, const struct rlc_pdu *pdu);

/* As their namesakes in bearers.h, for PDUs of `bits` */
unsigned rlc_activation_sequence(const struct rlc *rlc, unsigned bits, size_t length);
bool rlc_has_passed(const struct rlc *rlc, unsigned sequence);
void rlc_suspend(struct rlc *rlc, unsigned sequence);
void rlc_resume(struct rlc *rlc);
void rlc_cipher(struct rlc *rlc, bool uplink, unsigned sequence,
                const struct cipher_config *cipher);
/* 0 unless the latest configuration has that key. */
uint32_t rlc_highest_count(const struct rlc *rlc, const uint8_t *key);
