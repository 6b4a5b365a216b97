/*
 * The habit slow-answers: messages from the network wait, in their order, before the mobile acts
 * on them.
 */
#pragma once

#include "l3/codec/message.h"
#include "phy/clock.h"

struct mobile;

typedef void reaction_handler(void *context, unsigned bearer, const uint8_t *bytes, size_t length);

struct waiting_message {
    air_time due;
    reaction_handler *handler;
    void *context;
    unsigned bearer;
    size_t length;
    uint8_t bytes[MESSAGE_MAX_BYTES];
};

struct reaction {
    struct waiting_message waiting[8];
    size_t count;
    struct air_timer timer;
};

void reaction_init(struct mobile *mobile);
/*
 * Gives a message to its handler, now or later. One that is `urgent`, because the specification
 * gives its procedure a time of its own, goes at once, after all that wait.
 */
void reaction_pass(struct mobile *mobile, reaction_handler *handler, void *context, unsigned bearer,
                   const uint8_t *bytes, size_t length, bool urgent);
/* The connection has gone. */
void reaction_forget(struct mobile *mobile);
