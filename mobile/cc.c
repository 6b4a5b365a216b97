/* Call control: a call's states and timers, and what the user and MM do to it. */
#include "mobile/phone.h"

struct call *cc_find_call(struct mobile *mobile, enum call_state state)
{
    FOR_EACH_CALL (call, &mobile->cc) {
        if (call->state == state)
            return call;
    }
    return NULL;
}

struct call *cc_active_call(struct mobile *mobile)
{
    FOR_EACH_CALL (call, &mobile->cc) {
        if (call->state == U10_ACTIVE && !call_is_held(call))
            return call;
    }
    return NULL;
}

bool cc_has_connections(const struct mobile *mobile)
{
    FOR_EACH_CALL (call, &mobile->cc) {
        if (call->state != U0_NULL && call->state != U0_1_CONNECTION_PENDING)
            return true;
    }
    return false;
}

/* 5.5.4.2 */
bool cc_can_reestablish(const struct mobile *mobile)
{
    FOR_EACH_CALL (call, &mobile->cc) {
        if (call->state == U10_ACTIVE || call->state == U26_MODIFY ||
            (call->state == U4_DELIVERED &&
             mobile_has_fault(mobile, FAULT_REESTABLISHES_UNANSWERED)))
            return true;
    }
    return false;
}

/* Table 11.3. T303 runs on from U0.1 into U1. */
void call_enter(struct call *call, enum call_state state)
{
    static const struct {
        enum call_state state;
        enum mobile_timer timer;
    } timers[] = {
        {U0_1_CONNECTION_PENDING, TIMER_T303}, {U3_PROCEEDING, TIMER_T310},
        {U8_CONNECT_REQUEST, TIMER_T313},      {U11_DISCONNECT_REQUEST, TIMER_T305},
        {U19_RELEASE_REQUEST, TIMER_T308},     {U26_MODIFY, TIMER_T323},
    };
    call->state = state;
    if (state != U10_ACTIVE && state != U26_MODIFY) {
        call->hold = HOLD_IDLE;
        call->next = false;
        mpty_leave(call);
    }
    if (state != U1_INITIATED)
        air_timer_stop(&call->timer);
    for (size_t i = 0; i < ARRAY_LEN(timers); i++) {
        if (timers[i].state == state && !(state == U3_PROCEEDING && call->skip_t310))
            mobile_start_timer(call->mobile, &call->timer, timers[i].timer);
    }
}

static void clear(struct call *call)
{
    call_enter(call, U0_NULL);
    air_timer_stop(&call->dtmf_timer);
    call->mobile->cc.display[0] = '\0';
    at_call_ended(call->mobile);
}

void call_end(struct call *call)
{
    if (mobile_has_fault(call->mobile, FAULT_KEEPS_CALL)) {
        air_timer_stop(&call->timer);
        return;
    }
    clear(call);
    if (!cc_has_connections(call->mobile))
        mm_connection_released(call->mobile);
    hold_proceed(call->mobile);
}

void cc_connection_lost(struct mobile *mobile)
{
    if (mobile->running && mobile_has_fault(mobile, FAULT_KEEPS_CALL_ON_LOSS))
        return;
    FOR_EACH_CALL (call, &mobile->cc) {
        if (call->state != U0_NULL)
            clear(call);
    }
}

void cc_connection_refused(struct mobile *mobile)
{
    struct call *call = cc_find_call(mobile, U0_1_CONNECTION_PENDING);
    if (call && !mobile_has_fault(mobile, FAULT_KEEPS_CALL_PENDING))
        clear(call);
}

struct fields *call_compose(const struct call *call, struct message *message, const char *name)
{
    struct fields *fields = mobile_compose(message, name);
    fields_set_number(fields, "ti", call->ti);
    fields_set_number(fields, "ti_flag", call->incoming);
    return fields;
}

void call_send(const struct call *call, const char *name, enum cc_cause cause)
{
    struct message message;
    struct fields *fields = call_compose(call, &message, name);
    if (cause != CC_NO_CAUSE)
        fields_set_number(fields, "cause", cause);
    mm_send(call->mobile, &message);
}

const char *call_bearer(const struct call *call, bool data)
{
    /* Group 3, 9600 bit/s, transparent */
    if (data && call->mode == CALL_SPEECH_AND_FAX)
        return "a3b88120156380";
    /* 3.1 kHz audio, asynchronous, 9600 bit/s, transparent, V.32; at full rate only */
    if (data)
        return "a2b88121156386";
    return call->mobile->params.features.half_rate ? "e0" : "a0";
}

/* 10.5.4.32, with the bitmaps of TS 26.103: UMTS AMR and AMR 2; GSM full rate, and half rate */
void call_add_codecs(const struct call *call, struct fields *fields)
{
    const bool half_rate = call->mobile->params.features.half_rate;
    if (stratum_is_umts(call->mobile) && !call->in_data_mode)
        fields_set_text(fields, "supported_codecs",
                        half_rate ? "0402600000020300" : "0402600000020100");
}

bool call_can_change_mode(const struct call *call)
{
    return call->mode != CALL_SINGLE &&
           !(call->mode == CALL_SPEECH_THEN_DATA && call->in_data_mode);
}

void call_alert(struct call *call)
{
    call_send(call, "ALERTING", CC_NO_CAUSE);
    call_enter(call, U7_RECEIVED);
    if (!call->waiting && !mobile_has_fault(call->mobile, FAULT_NO_ALERTING))
        at_say(call->mobile, "RING");
}

/* 5.2.2.9: a data call is attached only at CONNECT ACKNOWLEDGE. */
void call_connect(struct call *call)
{
    call->attached = !call->in_data_mode && !mobile_has_fault(call->mobile, FAULT_ATTACHES_LATE);
    call_send(call, "CONNECT", CC_NO_CAUSE);
    call_enter(call, U8_CONNECT_REQUEST);
}

void call_disconnect(struct call *call, enum cc_cause cause)
{
    call->attached = false;
    call->clearing_cause = cause;
    call_send(call, "DISCONNECT", cause);
    call_enter(call, U11_DISCONNECT_REQUEST);
}

void call_release(struct call *call, enum cc_cause cause)
{
    struct message message;
    struct fields *fields = call_compose(call, &message, "RELEASE");
    call->attached = false;
    call->clearing_cause = cause;
    if (cause != CC_NO_CAUSE)
        fields_set_number(fields, "cause", cause);
    if (call->second_cause != CC_NO_CAUSE)
        fields_set_number(fields, "second_cause", call->second_cause);
    mm_send(call->mobile, &message);
    call_enter(call, U19_RELEASE_REQUEST);
}

static void abandon(struct call *call)
{
    const bool requested = !call->next;
    clear(call);
    if (requested)
        mm_cancel_request(call->mobile);
}

static void on_timer(void *context)
{
    struct call *call = context;
    if (call->state == U0_1_CONNECTION_PENDING) {
        abandon(call);
    } else if (call->state == U11_DISCONNECT_REQUEST) {
        call->second_cause = CC_TIMER_EXPIRY;
        call_release(call, call->clearing_cause);
    } else if (call->state != U19_RELEASE_REQUEST) {
        call_disconnect(call, CC_TIMER_EXPIRY);
    } else if (!call->release_repeated) {
        call->release_repeated = true;
        call_release(call, call->clearing_cause);
    } else {
        call_end(call);
    }
}

static void on_dtmf_timer(void *context)
{
    struct call *call = context;
    call->dtmf = DTMF_IDLE;
}

struct call *call_new(struct mobile *mobile, unsigned ti, bool incoming)
{
    struct call *call = cc_find_call(mobile, U0_NULL);
    if (!call)
        return NULL;
    *call = (struct call){.mobile = mobile, .ti = ti, .incoming = incoming};
    air_timer_init(&call->timer, mobile->clock, on_timer, call);
    air_timer_init(&call->dtmf_timer, mobile->clock, on_dtmf_timer, call);
    return call;
}

void cc_init(struct mobile *mobile)
{
    mobile->cc = (struct cc){0};
    mpty_init(mobile);
}

/* One is always free, as there are as many as there can be calls. */
static unsigned free_ti(struct mobile *mobile)
{
    unsigned used = 0;
    FOR_EACH_CALL (call, &mobile->cc) {
        if (call->state != U0_NULL && !call->incoming)
            used |= 1U << call->ti;
    }
    unsigned ti =
        mobile_habit(mobile, HABIT_ANY_TRANSACTION) ? rng_below(&mobile->rng, CC_MAX_CALLS) : 0;
    while (used >> ti & 1)
        ti = (ti + 1) % CC_MAX_CALLS;
    return ti;
}

static bool is_in_mexico(const struct mobile *mobile)
{
    const struct rr_serving *serving = stratum_serving(mobile);
    return serving && strncmp(plmn_format(serving->lai.plmn).text, "334", 3) == 0;
}

/* TS 22.101 10.1.1; and Mexico's own, as in TS 51.010-1 26.9.6.1.1 */
static bool is_emergency_number(const struct mobile *mobile, const char *number)
{
    static const char *const numbers[] = {"112", "911", "000", "08", "110", "999", "118", "119"};
    for (size_t i = 0; i < (mobile->card_inserted ? 2 : ARRAY_LEN(numbers)); i++) {
        if (strcmp(number, numbers[i]) == 0)
            return true;
    }
    return strcmp(number, "08") == 0 && is_in_mexico(mobile);
}

bool cc_dial(struct mobile *mobile, const char *number, enum ecall_type ecall)
{
    struct cc *cc = &mobile->cc;
    if (!mobile->running || !mobile->switched_on || !hold_has_room(mobile))
        return false;
    if (!ecall_admit_call(mobile, number, is_emergency_number(mobile, number)))
        return false;
    application_note_user(mobile);
    struct call *call = call_new(mobile, free_ti(mobile), false);
    call->ecall = ecall;
    call->emergency = is_emergency_number(mobile, number);
    call->mode = call->emergency ? CALL_SINGLE : cc->next_mode;
    call->in_data_mode = mobile->params.features.data_only && !call->emergency;
    cc->next_mode = CALL_SINGLE;
    TEXT_COPY(call->number, number);
    TEXT_COPY(cc->display, number);
    call_enter(call, U0_1_CONNECTION_PENDING);
    hold_make_way(call);
    return true;
}

/* 5.2.1 */
void cc_connection_ready(struct mobile *mobile)
{
    struct call *call = cc_find_call(mobile, U0_1_CONNECTION_PENDING);
    if (!call)
        return;
    struct message message;
    struct fields *fields =
        call_compose(call, &message, call->emergency ? "EMERGENCY SETUP" : "SETUP");
    fields_set_text(fields, "bearer", call_bearer(call, call->in_data_mode));
    call_add_codecs(call, fields);
    ecall_add_category(call->ecall, fields);
    if (call->mode != CALL_SINGLE) {
        /* 10.5.4.22: sequential or circular */
        fields_set_number(fields, "bearer_repeat", call->mode == CALL_SPEECH_THEN_DATA ? 3 : 1);
        fields_set_text(fields, "bearer_2", call_bearer(call, true));
    }
    if (!call->emergency) {
        const bool international = call->number[0] == '+';
        fields_set_text(fields, "called_number", call->number + international);
        fields_set_number(fields, "called_number_type", international);
        fields_set_number(fields, "capabilities_dtmf", 1);
    }
    mm_send(mobile, &message);
    call_enter(call, U1_INITIATED);
}

bool cc_answer(struct mobile *mobile)
{
    struct call *call = cc_find_call(mobile, U7_RECEIVED);
    if (!call || cc_active_call(mobile))
        return false;
    call_connect(call);
    return true;
}

/* 5.4.3 */
void call_hang_up(struct call *call)
{
    if (call->state == U0_1_CONNECTION_PENDING)
        abandon(call);
    else if (call->state == U12_DISCONNECT_INDICATION)
        call_release(call, CC_NO_CAUSE);
    else if (call->state == U7_RECEIVED || call->state == U9_CONFIRMED)
        call_disconnect(call, CC_USER_BUSY);
    else if (call->state != U0_NULL && call->state != U11_DISCONNECT_REQUEST &&
             call->state != U19_RELEASE_REQUEST)
        call_disconnect(call, CC_NORMAL_CLEARING);
}

void cc_hang_up(struct mobile *mobile)
{
    application_note_user(mobile);
    FOR_EACH_CALL (call, &mobile->cc)
        call_hang_up(call);
}

/* 5.3.4.3.1 */
bool cc_modify(struct mobile *mobile)
{
    struct call *call = cc_active_call(mobile);
    if (!call || !call_can_change_mode(call))
        return false;
    struct message message;
    fields_set_text(call_compose(call, &message, "MODIFY"), "bearer",
                    call_bearer(call, !call->in_data_mode));
    mm_send(mobile, &message);
    call_enter(call, U26_MODIFY);
    return true;
}

/* TS 27.007 7.18 */
void cc_list_calls(struct mobile *mobile)
{
    FOR_EACH_CALL (call, &mobile->cc) {
        int status = call_is_held(call);
        if (call->state == U7_RECEIVED || call->state == U9_CONFIRMED)
            status = call->waiting ? 5 : 4;
        else if (call->state <= U4_DELIVERED)
            status = call->state == U4_DELIVERED ? 3 : 2;
        if (call->state != U0_NULL)
            at_say(mobile, "+CLCC: %d,%d,%d,%d,%d,\"%s\",%d", (int)(call - mobile->cc.calls) + 1,
                   call->incoming, status, call->in_data_mode, call->mpty >= MPTY_JOINED,
                   call->number, call->number[0] == '+' ? 145 : 129);
    }
}

const char *cc_local_sound(const struct mobile *mobile)
{
    const bool alerts = !mobile_has_fault(mobile, FAULT_NO_ALERTING);
    const bool through =
        cc_attached_traffic(mobile) == TRAFFIC_SPEECH && stratum_traffic(mobile) == TRAFFIC_SPEECH;
    FOR_EACH_CALL (call, &mobile->cc) {
        if (call->state == U7_RECEIVED && !call->waiting && alerts)
            return "ringing";
        /* 5.2.1.5 */
        if (call->state == U4_DELIVERED && !through && alerts)
            return "ringback";
        if (!call->incoming && call->state >= U3_PROCEEDING &&
            mobile_has_fault(mobile, FAULT_ENDLESS_RINGBACK))
            return "ringback";
        if (call->state == U10_ACTIVE && call->dtmf >= DTMF_SOUNDING)
            return "dtmf";
    }
    return NULL;
}

enum user_traffic cc_attached_traffic(const struct mobile *mobile)
{
    const bool pauses = !mobile_has_fault(mobile, FAULT_SENDS_WHILE_MODIFYING);
    FOR_EACH_CALL (call, &mobile->cc) {
        if (call_is_held(call) && !mobile_has_fault(mobile, FAULT_HEARS_HELD_CALL))
            continue;
        if (call->state != U0_NULL && !(call->state == U26_MODIFY && pauses) && call->attached)
            return call->in_data_mode ? TRAFFIC_DATA : TRAFFIC_SPEECH;
    }
    return TRAFFIC_NONE;
}

/* 5.2.2.3.2: without a signal element, the user is alerted once there is a traffic channel. */
void cc_channel_changed(struct mobile *mobile)
{
    struct call *call = cc_find_call(mobile, U9_CONFIRMED);
    if (call && stratum_traffic(mobile) != TRAFFIC_NONE)
        call_alert(call);
}
