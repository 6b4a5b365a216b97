/* Call control (TS 24.008 clause 5). */
#pragma once

#include "l3/codec/message.h"
#include "mobile/cc_hold.h"
#include "mobile/ecall.h"
#include "mobile/stratum.h"
#include "mobile/timers.h"
#include "phy/clock.h"

struct mobile;

enum {
    CC_MAX_CALLS = 7,
    CC_NUMBER_SIZE = 42,
    CC_BEARER_SIZE = 2 * 14 + 1,
};

/* As the call state element codes them (10.5.4.6) */
enum call_state {
    U0_NULL = 0,
    U1_INITIATED = 1,
    U0_1_CONNECTION_PENDING = 2,
    U3_PROCEEDING = 3,
    U4_DELIVERED = 4,
    U7_RECEIVED = 7,
    U8_CONNECT_REQUEST = 8,
    U9_CONFIRMED = 9,
    U10_ACTIVE = 10,
    U11_DISCONNECT_REQUEST = 11,
    U12_DISCONNECT_INDICATION = 12,
    U19_RELEASE_REQUEST = 19,
    U26_MODIFY = 26,
};

/* 10.5.4.11 */
enum cc_cause {
    CC_NO_CAUSE = 0,
    CC_NORMAL_CLEARING = 16,
    CC_USER_BUSY = 17,
    CC_CALL_REJECTED = 21,
    CC_STATUS_ENQUIRY_RESPONSE = 30,
    CC_BEARER_NOT_AVAILABLE = 58,
    CC_INVALID_TRANSACTION = 81,
    CC_INCOMPATIBLE_DESTINATION = 88,
    CC_INVALID_MANDATORY_INFORMATION = 96,
    CC_MESSAGE_TYPE_UNKNOWN = 97,
    CC_MESSAGE_TYPE_NOT_COMPATIBLE = 98,
    CC_MESSAGE_NOT_COMPATIBLE = 101,
    CC_TIMER_EXPIRY = 102,
};

/* 5.5.7 */
enum dtmf_state {
    DTMF_IDLE,
    DTMF_STARTING,
    DTMF_SOUNDING,
    DTMF_STOPPING,
};

/* As TS 27.007 6.4 numbers them */
enum call_mode {
    CALL_SINGLE,
    CALL_SPEECH_AND_FAX,
    CALL_SPEECH_AND_DATA,
    CALL_SPEECH_THEN_DATA,
};

struct call {
    struct mobile *mobile;
    enum call_state state;
    unsigned ti;
    bool incoming;
    bool emergency;
    enum ecall_type ecall;
    char number[CC_NUMBER_SIZE];

    enum call_mode mode;
    bool in_data_mode;
    bool attached;  /* the user connection, whenever the channel suits it */
    bool skip_t310; /* 5.2.1.3: the call has left the ISDN, or is queued */
    bool waiting;   /* behind another call */
    bool next;      /* to be set up, answered or retrieved once no other call is active */
    enum hold_state hold;
    enum mpty_state mpty;
    enum cc_cause clearing_cause;
    enum cc_cause second_cause;
    bool called_busy; /* by the network's word */
    bool release_repeated;
    struct air_timer timer; /* whichever the state calls for */

    enum dtmf_state dtmf;
    bool key_down;
    struct air_timer dtmf_timer;
};

struct cc {
    struct call calls[CC_MAX_CALLS];
    struct mpty mpty;
    enum call_mode next_mode;
    bool refusing;
    char display[CC_NUMBER_SIZE];
};

#define FOR_EACH_CALL(call, cc)                                                                 \
    for (__typeof__ (&(cc)->calls[0])(call) = (cc)->calls; (call) < (cc)->calls + CC_MAX_CALLS; \
         (call)++)

static inline bool call_is_held(const struct call *call)
{
    return call->hold == HOLD_HELD || call->hold == HOLD_RETRIEVE_REQUEST;
}

void cc_init(struct mobile *mobile);

/* For the user. Each that returns false could do nothing. */
bool cc_dial(struct mobile *mobile, const char *number, enum ecall_type ecall);
bool cc_answer(struct mobile *mobile);
void cc_hang_up(struct mobile *mobile);
bool cc_modify(struct mobile *mobile);
bool cc_press_key(struct mobile *mobile, char key);
void cc_release_key(struct mobile *mobile);
void cc_list_calls(struct mobile *mobile);
/* "ringing", "ringback" or "dtmf" while the mobile makes that sound itself; else NULL. */
const char *cc_local_sound(const struct mobile *mobile);

/* For MM */
void cc_connection_ready(struct mobile *mobile);
void cc_connection_refused(struct mobile *mobile);
/* Ends every call, without a word to the network or to MM. */
void cc_connection_lost(struct mobile *mobile);
bool cc_has_connections(const struct mobile *mobile);
bool cc_can_reestablish(const struct mobile *mobile);
void cc_receive(struct mobile *mobile, const struct message *message);

/* For RR */
void cc_channel_changed(struct mobile *mobile);
/* What a call would send and take, if one is attached. */
enum user_traffic cc_attached_traffic(const struct mobile *mobile);

/* Within call control */
/* The first in that state, or NULL. */
struct call *cc_find_call(struct mobile *mobile, enum call_state state);
/* The first in U10 that is not held, or NULL. */
struct call *cc_active_call(struct mobile *mobile);
struct call *call_new(struct mobile *mobile, unsigned ti, bool incoming);
/* Stops the timer of the old state and starts that of the new. */
void call_enter(struct call *call, enum call_state state);
void call_end(struct call *call);
struct fields *call_compose(const struct call *call, struct message *message, const char *name);
/* A message with at most a cause. */
void call_send(const struct call *call, const char *name, enum cc_cause cause);
const char *call_bearer(const struct call *call, bool data);
/* For SETUP, EMERGENCY SETUP and CALL CONFIRMED. */
void call_add_codecs(const struct call *call, struct fields *fields);
bool call_can_change_mode(const struct call *call);
void call_alert(struct call *call);
void call_connect(struct call *call);
void call_hang_up(struct call *call);
void call_disconnect(struct call *call, enum cc_cause cause);
void call_release(struct call *call, enum cc_cause cause);
void call_dtmf_answered(struct call *call, bool started);
