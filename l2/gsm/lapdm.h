/*
 * The LAPDm signalling link of a dedicated channel (TS 44.006, SAPI 0), for either end, and the
 * frames of its SACCH. libosmocore does the procedures; this wrapper gives them air time.
 *
 * T200 runs from the moment a frame goes on the air and is checked at the next chance to send, so
 * neither queueing nor the speed of the clock can cause a retransmission. Callbacks come from
 * within `lapdm_receive` and `lapdm_next_block`; they may send, but must not destroy the link.
 */
#pragma once

#include "phy/gsm/dedicated.h"

enum {
    LAPDM_MAX_MESSAGE = 251,
    LAPDM_SACCH_HEADER = 2,   /* layer 1: power level and timing advance */
    LAPDM_SACCH_MESSAGE = 19, /* downlink, format B4; the uplink carries one octet less */
};

enum lapdm_event {
    LAPDM_ESTABLISHED,
    LAPDM_RELEASED, /* by DISC and UA */
    LAPDM_FAILED,
};

struct lapdm_ops {
    void (*event)(void *context, enum lapdm_event event);
    void (*message)(void *context, const uint8_t *bytes, size_t length);
    /* The block being made holds the last frame of this message. May be NULL. */
    void (*sent)(void *context, const uint8_t *bytes, size_t length);
};

struct lapdm_params {
    enum gsm_direction sends;
    enum gsm_channel_type channel;
    unsigned extra_frames; /* added to T200, for the latency of the radio */
};

struct lapdm;

struct lapdm *lapdm_create(const struct lapdm_params *params, const struct lapdm_ops *ops,
                           void *context);
void lapdm_destroy(struct lapdm *link);

/* Sends SABM, with a message for contention resolution if `length` is not 0. */
void lapdm_establish(struct lapdm *link, const uint8_t *bytes, size_t length);
/* Queues a message until the link can take it. Returns -ENOBUFS or -EMSGSIZE if it cannot. */
int lapdm_send(struct lapdm *link, const uint8_t *bytes, size_t length);
/* Moves what the far end has not acknowledged on `from` to the end of the queue of `to`. */
void lapdm_take_over(struct lapdm *to, struct lapdm *from);
/* Sends DISC. */
void lapdm_release(struct lapdm *link);
/* Whether every message has been acknowledged. */
bool lapdm_is_drained(const struct lapdm *link);

/* The main channel. Returns false for a fill frame. */
bool lapdm_next_block(struct lapdm *link, struct gsm_block *block);
void lapdm_receive(struct lapdm *link, const struct gsm_block *block);

/* What kind of frame a block of the main channel holds. */
bool lapdm_is_fill(const uint8_t *block);
/* One that answers a poll does not count: we have sent a frame again, for want of its RR. */
bool lapdm_is_reject(const uint8_t *block);
bool lapdm_is_command(const uint8_t *block, enum gsm_direction direction);

/* An unacknowledged message on the main channel; `length` 0 gives a fill frame. */
void lapdm_write_ui(uint8_t *block, enum gsm_direction direction, const uint8_t *bytes,
                    size_t length);
/* The same on the SACCH. The caller writes the layer 1 header. */
void lapdm_write_sacch(uint8_t *block, enum gsm_direction direction, const uint8_t *bytes,
                       size_t length);
/* The unacknowledged message in a block, or 0 if it holds none. */
size_t lapdm_read_ui(const struct gsm_block *block, enum gsm_direction direction,
                     const uint8_t **bytes);

/* The layer 3 octets that a handset put in a block, or that a UA gives back to it; 0 if none. */
size_t lapdm_find_handset_octets(struct gsm_block *block, enum gsm_direction direction,
                                 uint8_t **bytes);
