/*
 * The reference mobiles on the simulated air between runs (`service.mobiles`), each with its AT
 * port and a user who may answer, call and switch it off and on. The ports stay while the mobiles
 * come and go.
 */
#pragma once

#include <event2/event.h>

#include "config/config.h"
#include "mobile/mobile.h"

struct crowd;

/* `config` must outlive it. */
struct crowd *crowd_create(struct event_base *base, const struct config *config,
                           struct error *error);
void crowd_destroy(struct crowd *crowd);

/* Puts new mobiles on the air of that simulated radio, and switches them on. */
void crowd_join(struct crowd *crowd, struct radio *network, const struct mobile_conduct *conduct,
                uint64_t seed);
/* Before the radio goes. */
void crowd_leave(struct crowd *crowd);
