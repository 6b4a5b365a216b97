/* The inside of the reference mobile: its parts, and what they all use. */
#pragma once

#include "mobile/application.h"
#include "mobile/at.h"
#include "mobile/card.h"
#include "mobile/cc.h"
#include "mobile/ecall.h"
#include "mobile/gmm.h"
#include "mobile/ims/ims.h"
#include "mobile/mm.h"
#include "mobile/nitz.h"
#include "mobile/plmn.h"
#include "mobile/reaction.h"
#include "mobile/sm.h"
#include "mobile/ss.h"
#include "mobile/stratum.h"
#include "util/log.h"
#include "util/rng.h"

struct mobile {
    struct mobile_params params;
    struct air_clock *clock;
    struct rng rng;
    struct fault_counters fault_counters;

    bool supplied;    /* with power */
    bool switched_on; /* by the user */
    bool running;     /* stays true after switching off, until IMSI detach is over */
    bool card_inserted;
    struct card card;
    unsigned microphone_hz; /* of the tone that it picks up; 0 for silence */

    struct at_port at;
    struct plmn_selection plmn;
    struct mm mm;
    struct cc cc;
    struct ss ss;
    struct gmm gmm;
    struct sm sm;
    struct ip_host *ip;
    struct ecall ecall;
    struct nitz nitz;
    struct stratum stratum;
    struct ims *ims;
    struct reaction reaction;
    struct application application;
};

void mobile_set_supply(struct mobile *mobile, bool supplied);
void mobile_switch(struct mobile *mobile, bool on);
void mobile_set_card(struct mobile *mobile, bool inserted);
/* MM has nothing more to say before a switch-off, the loss of the card or eCall inactivity. */
void mobile_detached(struct mobile *mobile);
/* Likewise GMM, which goes first. A combined detach leaves MM nothing to say either. */
void mobile_packet_detached(struct mobile *mobile, bool combined);

static inline bool mobile_has_fault(const struct mobile *mobile, enum named_fault fault)
{
    return mobile->params.faults->named[fault];
}

/* Its value, or 0 if the mobile does not have that habit. */
static inline unsigned mobile_habit(const struct mobile *mobile, enum habit habit)
{
    return mobile->params.habits.values[habit];
}

/* `value` is 0 for a timer whose value the specification fixes. */
air_time mobile_timer_value(const struct mobile *mobile, enum mobile_timer which, air_time value);
void mobile_start_timer(struct mobile *mobile, struct air_timer *timer, enum mobile_timer which);

/* Starts an uplink message. The name is the program's own, so a wrong one is fatal. */
struct fields *mobile_compose(struct message *message, const char *name);
/* Applies any faults and encodes. Returns false if the message is not to be sent. */
bool mobile_encode(struct mobile *mobile, struct message *message);

#define mobile_debug(mobile, format, ...) \
    log_debug("%10.3f mobile: " format, air_to_seconds((mobile)->clock->now), ##__VA_ARGS__)
