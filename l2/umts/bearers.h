/*
 * The radio bearers of one handset, for either end: RLC, MAC, ciphering and the transport channels
 * of a DPCH, or HS-DSCH and E-DCH. SDUs go in and out on top, by bearer identity, and radio frames
 * below. The RLC entities outlive reconfigurations, and moves between the DPCH and the common
 * channels.
 *
 * Callbacks come from within the functions that transmit and receive, here and in
 * common_channels.h, and from timers. They may call anything else here but `bearers_destroy`.
 * Only `bearers_create` and `bearers_configure` allocate. Calls for a bearer that does not exist,
 * or whose mode has no use for them, do nothing.
 */
#pragma once

#include "l2/umts/common_channels.h"
#include "l2/umts/event.h"
#include "phy/umts/coding/amr.h"
#include "phy/umts/coding/hspa.h"

enum {
    BEARERS_NOW = -1, /* as an activation time */
    BEARERS_NO_RNTI = -1,
};

/* Any may be NULL. */
struct bearers_ops {
    void (*sdu)(void *context, unsigned bearer, const uint8_t *bytes, size_t length);
    /* What became of the SDU that was sent with this tag. */
    void (*event)(void *context, unsigned bearer, enum bearer_event event, uint32_t tag);
    /* Each 20 ms while there are speech bearers. The frame to send starts as AMR_NO_DATA. */
    void (*speak)(void *context, struct amr_frame *frame);
    void (*hear)(void *context, const struct amr_frame *frame);
    void (*tap)(void *context, const struct tapped_pdu *pdu);
};

/* Of the blocks received on DCHs that have a CRC: for in-sync, and for the outer power loop. */
struct bearers_quality {
    uint32_t good_blocks;
    uint32_t bad_blocks;
};

struct bearers;

struct bearers *bearers_create(enum l2_side side, struct air_clock *clock,
                               const struct bearers_ops *ops, void *context);
/* Takes NULL. */
void bearers_destroy(struct bearers *bearers);

/*
 * New bearers exist at once, and may queue SDUs. The transport channels and the mapping change,
 * and bearers that are left out end, when each direction next reaches the activation CFN, or with
 * its next frame for BEARERS_NOW. A change that is still waiting is replaced. On failure nothing
 * changes.
 */
int bearers_configure(struct bearers *bearers, const struct bearers_config *config, int activation,
                      struct error *error);
/*
 * The first CFN from `cfn` on at which all TTIs start, of the present channels and of `config`.
 * An activation time means that one (TS 25.331 8.6.3.1), for the physical channel too.
 */
unsigned bearers_activation_cfn(const struct bearers *bearers, const struct bearers_config *config,
                                unsigned cfn);

/*
 * Moves the bearers to RACH and FACH until they are detached; the DCHs then carry nothing. Call it
 * again when an identity changes. While the C-RNTI is BEARERS_NO_RNTI, the downlink of bearer 1
 * goes by the U-RNTI and everything else waits.
 */
void bearers_attach(struct bearers *bearers, struct common_channels *channels, uint32_t u_rnti,
                    int32_t c_rnti);
void bearers_detach(struct bearers *bearers);

/* Queues an SDU. Returns -ENOENT, -EMSGSIZE or -ENOBUFS if it cannot. */
int bearers_send(struct bearers *bearers, unsigned bearer, const uint8_t *bytes, size_t length,
                 uint32_t tag);
/* Of the signalling bearers: whether every SDU is sent and acknowledged, and no STATUS is owed. */
bool bearers_are_drained(const struct bearers *bearers);
/* TS 25.322 9.7.7. SDUs are discarded, and the HFNs start again from `start`. */
void bearers_reestablish(struct bearers *bearers, unsigned bearer, uint32_t start);

/* The DPCH, a frame at a time. */
struct cctrch_frame bearers_transmit(struct bearers *bearers, unsigned cfn);
void bearers_receive(struct bearers *bearers, unsigned cfn, const struct cctrch_soft_frame *frame);
/* HS-DSCH and E-DCH. The physical layer is given one of these, with the bearers as its context. */
extern const struct hspa_node_b_ops bearers_node_b_ops;
extern const struct hspa_ue_ops bearers_ue_ops;
/* Counted from the start. */
struct bearers_quality bearers_quality(const struct bearers *bearers);

/* Ciphering (TS 33.102 6.6, TS 25.331 8.6.3.4) */

/*
 * An activation time for what this end sends in AM or UM: the sequence number of the first PDU that
 * is sure to come after all that is queued, and after one more SDU of `length` octets if not 0.
 */
unsigned bearers_activation_sequence(const struct bearers *bearers, unsigned bearer, size_t length);
/* Whether what this end has delivered includes the PDU of that sequence number, or a later one. */
bool bearers_have_passed(const struct bearers *bearers, unsigned bearer, unsigned sequence);
/* Holds back the PDUs from that sequence number on (TS 25.322 9.7.5). */
void bearers_suspend(struct bearers *bearers, unsigned bearer, unsigned sequence);
void bearers_resume(struct bearers *bearers, unsigned bearer);
/* AM and UM: one direction changes to `cipher` with the PDU of that sequence number. */
void bearers_cipher(struct bearers *bearers, unsigned bearer, bool uplink, unsigned sequence,
                    const struct cipher_config *cipher);

/*
 * All transparent bearers, in both directions, from a CFN or BEARERS_NOW. A change may wait behind
 * another, and then its CFN is the first after the other's. It ends with the last such bearer.
 */
void bearers_cipher_transparent(struct bearers *bearers, int activation, enum transparent_hfn hfn,
                                const struct cipher_config *cipher);
/*
 * For a domain's START (TS 25.331 8.5.9): the highest COUNT-C of the bearers whose latest cipher
 * has that key, or 0.
 */
uint32_t bearers_highest_count_of(const struct bearers *bearers, const uint8_t *key);
