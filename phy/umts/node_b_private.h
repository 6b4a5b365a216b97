/* What the parts of a Node B share. Slots are the cell's own unless they are said to be a
 * channel's. */
#pragma once

#include "phy/umts/access.h"
#include "phy/umts/coding/bch.h"
#include "phy/umts/hspa_channels.h"
#include "phy/umts/node_b.h"
#include "phy/umts/power_control.h"

/* Below this, over a frame, an uplink counts as not there. */
#define NODE_B_HEARD_SIR_DB 0.0F

enum {
    NODE_B_MAX_LINKS = 32,
    NODE_B_MAX_PAGES = 64,
    NODE_B_MESSAGE_RECEIVERS = 8,
    NODE_B_RECENT_STEPS = 64,
    NODE_B_MAX_MESSAGE_BITS = UMTS_FRAME_CHIPS / 32,
};

/* A message part that has been invited. */
struct expected_message {
    bool busy;
    int64_t first_chip;
    int delay; /* of its preamble, in samples */
    size_t frames_done;
    struct umts_access_message message;
    int8_t soft[UMTS_MAX_MESSAGE_FRAMES][NODE_B_MAX_MESSAGE_BITS];
};

struct random_access {
    struct air_timer preamble_timer;
    struct air_timer message_timer;
    air_time listen_until;
    int64_t next_slot; /* the access slot to be looked at next */
    /* For each signature, the last access slot for which it was acknowledged in advance */
    int64_t invited[UMTS_SIGNATURES];
    struct expected_message messages[NODE_B_MESSAGE_RECEIVERS];
    struct umts_preambles preambles;
    struct umts_source source;
    struct umts_receiver receiver;
};

struct page {
    umts_frame frame; /* of the PICH */
    unsigned indicator;
};

struct link_hspa {
    const struct hspa_node_b_ops *ops;
    void *context;
    bool running;
    int64_t first_subframe;
    int64_t next_answer;               /* the subframe whose HS-DPCCH is awaited */
    float symbols[UMTS_HS_DPCCH_RING]; /* air `iq`: of the HS-DPCCH, by their number */
};

/* The downlink runs ahead of the uplink, so each has its own moment of change. */
struct link_direction {
    struct umts_radio_link_params params;
    umts_frame change_frame;
};

struct umts_radio_link {
    struct umts_node_b *node_b;
    const struct umts_radio_link_ops *ops;
    void *context;
    bool open;
    air_time closed_at;
    unsigned offset_chips;
    struct umts_radio_link_params next_params;
    struct link_direction downlink;
    struct link_direction uplink;

    umts_frame next_frame; /* to be sent */
    int64_t next_slot;     /* to be received */
    float power_db;
    int64_t hold_until_slot;
    struct umts_power_loop loop;

    bool in_sync;
    unsigned good_frames; /* in a row, as are the next */
    unsigned unheard_frames;
    struct umts_quality quality;

    struct link_hspa hspa;

    /* The large parts, which are not cleared when the link is used again */
    struct umts_outgoing frames[2]; /* by parity */
    struct umts_scrambler secondaries[2];
    struct umts_source source;
    struct umts_receiver receiver;
};

struct umts_node_b {
    struct radio *radio;
    const struct umts_node_b_ops *ops;
    void *context;
    struct umts_node_b_params params;
    double downlink_frequency;
    double uplink_frequency;

    struct air_timer tick;
    struct radio_sleeper sleeper;
    int64_t step;       /* in slots */
    int64_t first_slot; /* since it was switched on */
    int64_t next_slot;  /* to be sent, while it is awake */
    int64_t awake_until_slot;
    int64_t sent[NODE_B_RECENT_STEPS]; /* first slots, by step */

    struct page pages[NODE_B_MAX_PAGES];
    size_t page_count;
    umts_frame broadcast_frame; /* the even one that `broadcast` holds */
    uint8_t broadcast[BCH_CODED_BITS];

    struct umts_radio_link *links[NODE_B_MAX_LINKS]; /* made when first needed */
    size_t links_made;
    struct air_timer subframe_timer;
    int64_t next_subframe;
    size_t data_turn; /* the links that last had the HS-SCCH and the E-AGCH */
    size_t grant_turn;

    struct umts_outgoing sccpch[2]; /* by the frame's parity */
    struct umts_outgoing scratch;
    struct umts_scrambler scrambler;
    struct random_access access;
};

/* The frame of a channel that begins during the step from that slot. Returns false if none does. */
bool node_b_frame_begins(const struct umts_node_b *node_b, unsigned offset_chips, int64_t slot,
                         umts_frame *frame);
/* Every delay that an uplink can have on that radio, and no more of an aim than that. */
struct umts_aim node_b_aim_over_delays(const struct radio *radio);
/* The whole aim. `chip` is the cell's, at which it is due. */
struct umts_aim node_b_uplink_aim(const struct umts_node_b *node_b, int64_t chip);

static inline struct loop_delay *node_b_loop_delay(const struct umts_node_b *node_b)
{
    return radio_loop_delay(node_b->radio, node_b->uplink_frequency, UMTS_SAMPLE);
}

void node_b_access_init(struct umts_node_b *node_b);
/* After a change to the cell. What is going on is forgotten only if the change concerns it. */
void node_b_access_restart(struct umts_node_b *node_b, const struct umts_node_b_params *old);
void node_b_access_stop(struct umts_node_b *node_b);
void node_b_access_listen(struct umts_node_b *node_b, air_time until);

bool node_b_has_links(const struct umts_node_b *node_b);
void node_b_links_restart(struct umts_node_b *node_b);
void node_b_links_receive(struct umts_node_b *node_b);
/* Takes any frames that begin in the step, and sends them if the air is bits. */
void node_b_links_prepare(struct umts_node_b *node_b, int64_t slot);
void node_b_links_spread(struct umts_node_b *node_b, int64_t slot, float complex *chips);

void node_b_hspa_init(struct umts_node_b *node_b);
/* As each frame of a link's downlink is taken. */
void node_b_hspa_begin_frame(struct umts_radio_link *link, umts_frame frame);
/* After each step of an uplink, and after each frame of an enhanced one. */
void node_b_hspa_take_step(struct umts_radio_link *link, int64_t slot);
void node_b_hspa_finish_frame(struct umts_radio_link *link, umts_frame frame, bool heard);
