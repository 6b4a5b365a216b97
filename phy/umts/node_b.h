/*
 * A cell's physical channels: SCH, CPICH, P-CCPCH, one S-CCPCH with its PICH, one PRACH with its
 * AICH, and any number of DPCHs. It asks its owner for each radio frame shortly before the radio
 * needs it, and copies the bits. On a radio that works on demand it sleeps while it has only its
 * broadcast to send, and produces that when somebody listens.
 *
 * Uplink data comes despread at the smallest spreading factor, as `cctrch_decode` takes it. A
 * callback may call anything here but `umts_node_b_destroy` and `umts_node_b_configure`.
 */
#pragma once

#include "phy/radio/radio.h"
#include "phy/umts/channels.h"
#include "phy/umts/coding/cctrch.h"
#include "phy/umts/coding/hspa.h"

/* In dB over the CPICH. */
struct umts_powers {
    float sch; /* the primary and the secondary together */
    float pccpch;
    float sccpch;
    float pich;
    float aich; /* of one indicator */
};

/* Those of TS 34.108 6.1. */
extern const struct umts_powers umts_default_powers;

struct umts_node_b_params {
    bool on;
    unsigned uarfcn;
    unsigned scrambling_code; /* the primary, 0 to 511 */
    float level_dbm;          /* of the CPICH */
    air_time epoch;           /* when frame 0 begins; a multiple of UMTS_CHIP */
    struct umts_powers powers;
    struct umts_common common;
    struct umts_prach prach;
};

/* The message part of a random access. */
struct umts_access_message {
    unsigned signature;
    float delay_chips; /* the round trip */
    struct umts_quality quality;
    size_t frame_count;
    struct cctrch_soft_frame frames[UMTS_MAX_MESSAGE_FRAMES];
};

struct umts_node_b_ops {
    /*
     * Writes the BCH_CODED_BITS of the P-CCPCH for an even frame and the next. The frame may be
     * recently past, and frames that nobody listens to are left out.
     */
    void (*broadcast)(void *context, umts_frame frame, uint8_t *bits);
    /* The S-CCPCH. Asked for every frame while the cell is awake, and never for a past one. */
    struct cctrch_frame (*common)(void *context, umts_frame frame);
    /* Whether something waits for the S-CCPCH, so that the cell must stay awake. */
    bool (*has_queued_blocks)(void *context);
    void (*access)(void *context, const struct umts_access_message *message);
};

struct umts_node_b;

#define UMTS_OTHER_CHANNELS_DB 4.0F /* by which they raise a cell with a call over its CPICH */

/* Whether the radio covers a cell's carrier, and has the headroom for its CPICH at that level. */
int umts_node_b_can_send(const struct radio *radio, unsigned uarfcn, float level_dbm,
                         struct error *error);

struct umts_node_b *umts_node_b_create(struct radio *radio, const struct umts_node_b_ops *ops,
                                       void *context);
/* Closes any radio links that are left. */
void umts_node_b_destroy(struct umts_node_b *node_b);
/* While the cell is off, its radio links go on but send nothing. */
void umts_node_b_configure(struct umts_node_b *node_b, const struct umts_node_b_params *params);
/* Call before changing the broadcast or queueing a block, so that the past stays as it was. */
void umts_node_b_wake(struct umts_node_b *node_b);

/*
 * Sets a paging indicator at the first occasion that can still be reached. Returns the frame of the
 * S-CCPCH whose PCH the handset will then read, for which `common` is sure to be asked; or -1 if
 * the cell is off or too many indicators are waiting.
 */
umts_frame umts_node_b_page(struct umts_node_b *node_b, const struct umts_paging *paging);

/*
 * A radio with more than a millisecond or two of latency cannot answer a preamble in time. The cell
 * then acknowledges the same signature in a later access slot, which the handset's next preamble
 * will hit only if it has no other choice. So on such a radio this leaves one signature and one
 * sub-channel in `prach`. Call it before building the system information, which should also allow
 * at least UMTS_LATE_PREAMBLES preambles in a cycle.
 */
void umts_prach_fit_radio(struct umts_prach *prach, const struct radio *radio);

enum {
    UMTS_LATE_PREAMBLES = 16
};

/* One DPCH, both ways. */
struct umts_radio_link;

struct umts_radio_link_params {
    struct umts_dpch dpch;
    float power_db;      /* of the downlink over the CPICH, at first and at most */
    float min_power_db;  /* to which the handset's commands can bring it down */
    float target_sir_db; /* of the uplink DPCCH */
};

#define UMTS_DEFAULT_DPCH_POWER_DB (-5.0F)
#define UMTS_DEFAULT_TARGET_SIR_DB 12.0F

/* Each direction's frames come in order, with none left out. */
struct umts_radio_link_ops {
    struct cctrch_frame (*send)(void *context, umts_frame frame);
    /* A frame that was not heard has a count of 0. */
    void (*receive)(void *context, umts_frame frame, const struct cctrch_soft_frame *soft);
    /* The uplink has been found, or lost for 160 ms (TS 25.214 4.3.3). It starts as lost. */
    void (*sync)(void *context, bool in_sync);
};

/* Starts sending with the next frame. Returns NULL if the cell has no room for another. */
struct umts_radio_link *umts_radio_link_open(struct umts_node_b *node_b,
                                             const struct umts_radio_link_params *params,
                                             const struct umts_radio_link_ops *ops, void *context);
void umts_radio_link_close(struct umts_radio_link *link);
/* The frame that `send` will be asked for next. */
umts_frame umts_radio_link_next_frame(const struct umts_radio_link *link);
/*
 * Both directions change as that frame begins, which must not be before the next. The offset stays.
 * A change that is still waiting is replaced.
 */
void umts_radio_link_reconfigure(struct umts_radio_link *link,
                                 const struct umts_radio_link_params *params, umts_frame frame);
/* Moves the downlink to another scrambling code (0 to 15) with the next frame. */
void umts_radio_link_scramble(struct umts_radio_link *link, unsigned secondary_code);
/*
 * Who codes for the channels of a DPCH with HSPA, which are silent until this is called. The DPCH's
 * own frames then have no bits. An E-HICH that the radio's latency makes too late is not sent.
 */
void umts_radio_link_use_hspa(struct umts_radio_link *link, const struct hspa_node_b_ops *ops,
                              void *context);
/* Of the last uplink frame. */
struct umts_quality umts_radio_link_quality(const struct umts_radio_link *link);
