#include "mobile/phone.h"

#define LOOK_INTERVAL (20 * AIR_MILLISECOND)
/* V.250 5.6.1: what follows the command line so soon, such as a line feed, does not abort it. */
#define ABORT_GUARD (125 * AIR_MILLISECOND)
/* From the end of a search until the chosen network counts as not there */
#define TIME_TO_CAMP (10 * AIR_SECOND)
#define LONGEST_REGISTRATION (170 * AIR_SECOND)

static enum at_result call_result(const struct call *call)
{
    if (!call)
        return AT_NO_CARRIER;
    if (call->state == U0_NULL)
        return call->called_busy ? AT_BUSY : AT_NO_CARRIER;
    return call->state == U10_ACTIVE ? AT_OK : AT_PENDING;
}

static bool is_clearing(struct mobile *mobile)
{
    return cc_find_call(mobile, U11_DISCONNECT_REQUEST) ||
           cc_find_call(mobile, U19_RELEASE_REQUEST);
}

static enum at_result tone_result(struct mobile *mobile)
{
    const struct call *call = cc_active_call(mobile);
    if (!call || call->dtmf == DTMF_IDLE)
        return at_result_of(mobile->at.held.progressed);
    mobile->at.held.progressed |= call->dtmf != DTMF_STARTING;
    return AT_PENDING;
}

/* Four bits a call, for what only the network's consent changes. */
static uint32_t calls_summary(const struct mobile *mobile)
{
    uint32_t summary = 0;
    FOR_EACH_CALL (call, &mobile->cc) {
        const bool unanswered = call->state == U7_RECEIVED || call->state == U8_CONNECT_REQUEST;
        summary <<= 4;
        if (call->state != U0_NULL && !unanswered)
            summary |= 1U | (call_is_held(call) ? 2U : 0U) | (call->mpty >= MPTY_JOINED ? 4U : 0U) |
                       (call->in_data_mode ? 8U : 0U);
        else if (unanswered)
            summary |= 2U;
    }
    return summary;
}

static enum at_result service_result(struct mobile *mobile)
{
    FOR_EACH_CALL (call, &mobile->cc) {
        if (call->hold == HOLD_REQUEST || call->hold == HOLD_RETRIEVE_REQUEST ||
            call->state == U8_CONNECT_REQUEST || call->state == U26_MODIFY)
            return AT_PENDING;
    }
    if (is_clearing(mobile) || mobile->cc.mpty.operation != OPERATION_NONE)
        return AT_PENDING;
    return at_result_of(calls_summary(mobile) != mobile->at.held.calls_before);
}

static bool is_overdue(const struct mobile *mobile)
{
    return mobile->clock->now - mobile->at.held.began >= LONGEST_REGISTRATION;
}

static bool is_on_chosen_network(const struct mobile *mobile)
{
    if (!mm_is_updated_here(mobile))
        return false;
    return mobile->plmn.manual
               ? plmn_equal(stratum_serving(mobile)->lai.plmn, mobile->plmn.selected)
               : mobile->plmn.purpose != SEARCH_BEST;
}

/* TS 27.007 7.3. The automatic mode is set whether or not a network takes the mobile. */
static enum at_result selection_result(struct mobile *mobile)
{
    struct at_held *held = &mobile->at.held;
    const bool searching = mobile->plmn.purpose == SEARCH_BEST;
    const bool updating = mobile->mm.state == MM_UPDATING || mobile->mm.state == MM_UPDATE_REJECTED;
    if (!mobile->running || (!updating && is_on_chosen_network(mobile)))
        return AT_OK;
    held->progressed |= updating;
    if (searching || updating)
        held->last_active = mobile->clock->now;
    const bool failed =
        held->progressed ? !updating : mobile->clock->now - held->last_active >= TIME_TO_CAMP;
    if (!failed && !is_overdue(mobile))
        return AT_PENDING;
    return mobile->plmn.manual ? AT_NO_SERVICE : AT_OK;
}

static enum at_result attach_result(const struct mobile *mobile)
{
    if (gmm_is_attached(mobile))
        return AT_OK;
    return mobile->running && mobile->gmm.wanted && !is_overdue(mobile) ? AT_PENDING : AT_ERROR;
}

static enum at_result activation_result(const struct mobile *mobile)
{
    bool active = false;
    FOR_EACH_CONTEXT(context, &mobile->sm)
    {
        if (context->state == PDP_ACTIVE_PENDING)
            return AT_PENDING;
        active |= context->state == PDP_ACTIVE;
    }
    return at_result_of(active);
}

static enum at_result result_by_now(struct mobile *mobile)
{
    switch (mobile->at.held.kind) {
    case HELD_CALL:
        return call_result(mobile->at.held.call);
    case HELD_CLEARING:
        return is_clearing(mobile) ? AT_PENDING : AT_OK;
    case HELD_TONE:
        return tone_result(mobile);
    case HELD_SERVICE:
        return service_result(mobile);
    case HELD_SELECTION:
        return selection_result(mobile);
    case HELD_ATTACH:
        return attach_result(mobile);
    case HELD_ACTIVATION:
        return activation_result(mobile);
    default:
        return mobile->running && !mobile->switched_on ? AT_PENDING : AT_OK;
    }
}

void at_held_drop(struct mobile *mobile)
{
    mobile->at.held.kind = HELD_NOTHING;
    air_timer_stop(&mobile->at.held.timer);
}

static void look(void *context)
{
    struct mobile *mobile = context;
    const enum at_result result = result_by_now(mobile);
    if (result == AT_PENDING) {
        air_timer_start(&mobile->at.held.timer, LOOK_INTERVAL);
        return;
    }
    at_held_drop(mobile);
    at_say_result(mobile, result);
}

void at_held_init(struct mobile *mobile)
{
    air_timer_init(&mobile->at.held.timer, mobile->clock, look, mobile);
}

enum at_result at_hold(struct mobile *mobile, enum held_kind kind, struct call *call)
{
    struct at_held *held = &mobile->at.held;
    if (!mobile_habit(mobile, HABIT_HELD_RESULTS))
        return AT_OK;
    held->kind = kind;
    held->call = call;
    held->began = held->last_active = mobile->clock->now;
    held->calls_before = calls_summary(mobile);
    held->progressed = false;
    look(mobile);
    return AT_SILENT;
}

void at_held_interrupt(struct mobile *mobile)
{
    const struct at_held *held = &mobile->at.held;
    const enum held_kind kind = held->kind;
    if (mobile->clock->now - held->began < ABORT_GUARD)
        return;
    if (kind == HELD_CALL)
        call_hang_up(held->call);
    if (kind == HELD_ATTACH)
        gmm_set_attached(mobile, false);
    for (size_t place = 0; kind == HELD_ACTIVATION && place < SM_MAX_CONTEXTS; place++) {
        if (mobile->sm.contexts[place].state == PDP_ACTIVE_PENDING)
            sm_deactivate(mobile, place);
    }
    /* A call that had no connection yet has ended, and given its result. */
    if (held->kind == HELD_NOTHING)
        return;
    at_held_drop(mobile);
    at_say_result(mobile, kind == HELD_CALL ? AT_NO_CARRIER : AT_ERROR);
}

void at_call_ended(struct mobile *mobile)
{
    if (mobile->at.held.kind == HELD_CALL)
        look(mobile);
    else if (!mobile->at.busy || !mobile_habit(mobile, HABIT_HELD_RESULTS))
        at_say(mobile, "NO CARRIER");
}
