/*
 * The habit `held-results`: a command keeps its final result until the network has answered, and
 * any character aborts it meanwhile (V.250 5.6.1).
 */
#pragma once

#include "phy/clock.h"

struct mobile;
struct call;

/* What the result waits for */
enum held_kind {
    HELD_NOTHING,
    HELD_CALL,       /* D, A: the call is active, or over */
    HELD_CLEARING,   /* H, +CHUP */
    HELD_TONE,       /* +VTS */
    HELD_SERVICE,    /* +CHLD, and D as a change of mode */
    HELD_SELECTION,  /* +COPS */
    HELD_ATTACH,     /* +CGATT=1 */
    HELD_ACTIVATION, /* +CGACT=1 */
    HELD_SWITCH_OFF, /* +CFUN: the detach is over */
};

struct at_held {
    enum held_kind kind;
    air_time began;
    air_time last_active; /* when a selection last searched or updated */
    struct call *call;
    uint32_t calls_before; /* which were held, joined and so on */
    bool progressed;       /* the tone has sounded, or the update has begun */
    struct air_timer timer;
};

void at_held_init(struct mobile *mobile);
/* Forgets the command without a result, as at a loss of power. */
void at_held_drop(struct mobile *mobile);
/* A character has come, and is lost. */
void at_held_interrupt(struct mobile *mobile);
/* For call control: says NO CARRIER, or makes that the result of the call's command. */
void at_call_ended(struct mobile *mobile);
