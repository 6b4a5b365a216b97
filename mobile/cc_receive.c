/* Call control: messages from the network, and the error handling of TS 24.008 clause 8. */
#include "mobile/phone.h"

#define IN(state) (1U << (state))
#define ESTABLISHING (IN(U1_INITIATED) | IN(U3_PROCEEDING) | IN(U4_DELIVERED))
#define ANY_STATE (~0U)

enum {
    TI_RESERVED = 7,
    PROGRESS_IN_BAND = 8,
    PROGRESS_QUEUEING = 64,
};

static void send_status(const struct call *call, enum cc_cause cause)
{
    struct message message;
    struct fields *fields = call_compose(call, &message, "STATUS");
    fields_set_number(fields, "cause", cause);
    fields_set_number(fields, "call_state", call->state);
    /* 9.3.27.1 */
    if (call->hold != HOLD_IDLE || call->mpty != MPTY_IDLE) {
        fields_set_number(fields, "auxiliary_states_hold", call->hold);
        fields_set_number(fields, "auxiliary_states_mpty", call->mpty);
    }
    mm_send(call->mobile, &message);
}

static int64_t progress_of(const struct call *call, const struct fields *fields)
{
    const bool deaf = mobile_has_fault(call->mobile, FAULT_IGNORES_IN_BAND);
    return deaf ? 0 : fields_number(fields, "progress", 0);
}

/* 5.5.1 and 5.2.1.3 */
static void note_progress(struct call *call, const struct fields *fields)
{
    const int64_t progress = progress_of(call, fields);
    if (!call->in_data_mode)
        call->attached |= (progress >= 1 && progress <= 3) || (progress >= 6 && progress <= 20);
    call->skip_t310 |= progress == 1 || progress == 2 || progress == PROGRESS_QUEUEING;
}

static void on_call_proceeding(struct call *call, const struct fields *fields)
{
    note_progress(call, fields);
    call_enter(call, U3_PROCEEDING);
}

static void on_alerting(struct call *call, const struct fields *fields)
{
    note_progress(call, fields);
    call_enter(call, U4_DELIVERED);
}

/* 5.5.6 */
static void on_progress(struct call *call, const struct fields *fields)
{
    note_progress(call, fields);
    if (!mobile_has_fault(call->mobile, FAULT_KEEPS_TIMER_AFTER_PROGRESS))
        air_timer_stop(&call->timer);
}

static void on_connect(struct call *call, const struct fields *fields)
{
    (void)fields;
    call->attached = true;
    call_send(call, "CONNECT ACKNOWLEDGE", CC_NO_CAUSE);
    call_enter(call, U10_ACTIVE);
}

static void on_connect_acknowledge(struct call *call, const struct fields *fields)
{
    (void)fields;
    call->attached = true;
    call_enter(call, U10_ACTIVE);
}

/* 5.4.4.1, and 5.4.5 for a collision */
static void on_disconnect(struct call *call, const struct fields *fields)
{
    const bool audible = progress_of(call, fields) == PROGRESS_IN_BAND && !call_is_held(call) &&
                         stratum_traffic(call->mobile) == TRAFFIC_SPEECH;
    if (!audible || call->state == U11_DISCONNECT_REQUEST) {
        call_release(call, CC_NO_CAUSE);
        return;
    }
    call->attached = true;
    call_enter(call, U12_DISCONNECT_INDICATION);
}

static void on_release(struct call *call, const struct fields *fields)
{
    (void)fields;
    if (call->state != U19_RELEASE_REQUEST)
        call_send(call, "RELEASE COMPLETE", CC_NO_CAUSE);
    call_end(call);
}

static void on_release_complete(struct call *call, const struct fields *fields)
{
    (void)fields;
    call_end(call);
}

static void on_status_enquiry(struct call *call, const struct fields *fields)
{
    (void)fields;
    send_status(call, CC_STATUS_ENQUIRY_RESPONSE);
}

/* 5.5.3.2.1: of the network's states, only "null" surely contradicts ours. */
static void on_status(struct call *call, const struct fields *fields)
{
    if (fields_number(fields, "call_state", 0) != U0_NULL)
        return;
    call_send(call, "RELEASE COMPLETE", CC_MESSAGE_NOT_COMPATIBLE);
    call_end(call);
}

/* 10.5.4.5 */
static bool names_mode(const struct fields *fields, enum call_mode mode, bool data)
{
    const int64_t data_capability = mode == CALL_SPEECH_AND_FAX ? 3 : 2;
    return fields_number(fields, "bearer_transfer_capability", -1) == (data ? data_capability : 0);
}

static bool is_fitting_answer(const struct call *call, const struct fields *fields, bool data)
{
    return names_mode(fields, call->mode, data) ||
           mobile_has_fault(call->mobile, FAULT_TAKES_ANY_MODIFY_ANSWER);
}

/* 5.3.4.3.2; 5.3.4.4 says to ignore an answer that names the wrong mode. */
static void on_modify_complete(struct call *call, const struct fields *fields)
{
    if (!is_fitting_answer(call, fields, !call->in_data_mode))
        return;
    call->in_data_mode = !call->in_data_mode;
    call_enter(call, U10_ACTIVE);
}

static void on_modify_reject(struct call *call, const struct fields *fields)
{
    if (is_fitting_answer(call, fields, call->in_data_mode))
        call_enter(call, U10_ACTIVE);
}

/* 5.3.4.2 */
static void on_modify(struct call *call, const struct fields *fields)
{
    if (!call->mobile->params.features.in_call_modification) {
        send_status(call, CC_MESSAGE_TYPE_UNKNOWN);
        return;
    }
    const bool change =
        call_can_change_mode(call) && names_mode(fields, call->mode, !call->in_data_mode);
    const bool accepted = change || names_mode(fields, call->mode, call->in_data_mode);
    call->in_data_mode ^= change;

    struct message message;
    struct fields *answer =
        call_compose(call, &message, accepted ? "MODIFY COMPLETE" : "MODIFY REJECT");
    fields_set_text(answer, "bearer", call_bearer(call, call->in_data_mode));
    if (!accepted)
        fields_set_number(answer, "cause", CC_BEARER_NOT_AVAILABLE);
    mm_send(call->mobile, &message);
}

static void on_tone_started(struct call *call, const struct fields *fields)
{
    (void)fields;
    call_dtmf_answered(call, true);
}

static void on_tone_ended(struct call *call, const struct fields *fields)
{
    (void)fields;
    call_dtmf_answered(call, false);
}

/* Sends STATUS unless a single call has made that request. */
static bool has_requested(const struct call *call, enum hold_state request)
{
    const bool requested = call->hold == request && call->mpty == MPTY_IDLE;
    if (!requested)
        send_status(call, CC_MESSAGE_TYPE_NOT_COMPATIBLE);
    return requested;
}

/* Only a rejection has a cause. */
static void on_hold_answer(struct call *call, const struct fields *fields)
{
    if (has_requested(call, HOLD_REQUEST))
        hold_answered(call, !fields_has(fields, "cause"));
}

static void on_retrieve_answer(struct call *call, const struct fields *fields)
{
    if (has_requested(call, HOLD_RETRIEVE_REQUEST))
        retrieve_answered(call, !fields_has(fields, "cause"));
}

static const struct handler {
    const char *name;
    unsigned states;
    void (*run)(struct call *call, const struct fields *fields); /* NULL to take no action */
} handlers[] = {
    {"CALL PROCEEDING", IN(U1_INITIATED), on_call_proceeding},
    {"ALERTING", IN(U1_INITIATED) | IN(U3_PROCEEDING), on_alerting},
    {"PROGRESS", ANY_STATE, on_progress},
    {"CONNECT", ESTABLISHING, on_connect},
    {"CONNECT ACKNOWLEDGE", IN(U8_CONNECT_REQUEST), on_connect_acknowledge},
    {"DISCONNECT", ~(IN(U12_DISCONNECT_INDICATION) | IN(U19_RELEASE_REQUEST)), on_disconnect},
    {"RELEASE", ANY_STATE, on_release},
    {"RELEASE COMPLETE", ANY_STATE, on_release_complete},
    {"STATUS ENQUIRY", ANY_STATE, on_status_enquiry},
    {"STATUS", ANY_STATE, on_status},
    {"MODIFY", IN(U10_ACTIVE), on_modify},
    {"MODIFY COMPLETE", IN(U26_MODIFY), on_modify_complete},
    {"MODIFY REJECT", IN(U26_MODIFY), on_modify_reject},
    {"START DTMF ACKNOWLEDGE", ANY_STATE, on_tone_started},
    {"START DTMF REJECT", ANY_STATE, on_tone_ended},
    {"STOP DTMF ACKNOWLEDGE", ANY_STATE, on_tone_ended},
    {"NOTIFY", IN(U10_ACTIVE), NULL},
    {"USER INFORMATION", IN(U10_ACTIVE), NULL},
    {"HOLD ACKNOWLEDGE", IN(U10_ACTIVE), on_hold_answer},
    {"HOLD REJECT", IN(U10_ACTIVE), on_hold_answer},
    {"RETRIEVE ACKNOWLEDGE", IN(U10_ACTIVE), on_retrieve_answer},
    {"RETRIEVE REJECT", IN(U10_ACTIVE), on_retrieve_answer},
    {"FACILITY", ANY_STATE, mpty_receive},
    {"SETUP", ANY_STATE, NULL}, /* 8.3.1 */
};

/* 5.2.2.2, 5.2.2.3.1 */
static enum cc_cause reason_to_refuse(const struct mobile *mobile, const struct message *setup)
{
    if (setup->status == MESSAGE_BAD_MANDATORY)
        return CC_INVALID_MANDATORY_INFORMATION;
    if (fields_has(&setup->fields, "bearer") &&
        !names_mode(&setup->fields, CALL_SINGLE, mobile->params.features.data_only))
        return CC_INCOMPATIBLE_DESTINATION;
    if (cc_has_connections(mobile) && !mobile->params.features.call_waiting)
        return CC_USER_BUSY;
    if (mobile->params.features.outgoing_only)
        return CC_INCOMPATIBLE_DESTINATION;
    return mobile->cc.refusing ? CC_CALL_REJECTED : CC_NO_CAUSE;
}

static void confirm(struct call *call, const struct fields *setup)
{
    struct message message;
    struct fields *fields = call_compose(call, &message, "CALL CONFIRMED");
    /* 9.3.2.2 */
    if (!fields_has(setup, "bearer") || call->mobile->params.features.half_rate)
        fields_set_text(fields, "bearer", call_bearer(call, call->in_data_mode));
    call_add_codecs(call, fields);
    if (call->waiting)
        fields_set_number(fields, "cause", CC_USER_BUSY);
    fields_set_number(fields, "capabilities_dtmf", 1);
    mm_send(call->mobile, &message);
    call_enter(call, U9_CONFIRMED);
}

static void on_setup(const struct call *stranger, const struct message *setup)
{
    struct mobile *mobile = stranger->mobile;
    const enum cc_cause refusal = reason_to_refuse(mobile, setup);
    const bool waiting = cc_has_connections(mobile);
    struct call *call = refusal ? NULL : call_new(mobile, stranger->ti, true);
    if (!call) {
        call_send(stranger, "RELEASE COMPLETE", refusal ? refusal : CC_USER_BUSY);
        return;
    }
    call->waiting = waiting;
    call->in_data_mode = mobile->params.features.data_only;
    TEXT_COPY(call->number, fields_text(&setup->fields, "calling_number"));
    confirm(call, &setup->fields);
    if (mobile->params.features.immediate_connect && !waiting)
        call_connect(call);
    else if (waiting || fields_has(&setup->fields, "signal"))
        call_alert(call);
    else
        cc_channel_changed(mobile);
}

/* 8.5.3 */
static void on_bad_message(struct call *call, const struct message *message)
{
    if (message_is(message, "DISCONNECT")) {
        call_release(call, CC_INVALID_MANDATORY_INFORMATION);
    } else if (message_is(message, "RELEASE")) {
        call_send(call, "RELEASE COMPLETE", CC_INVALID_MANDATORY_INFORMATION);
        call_end(call);
    } else if (message_is(message, "RELEASE COMPLETE")) {
        call_end(call);
    } else if (message_is(message, "HOLD REJECT") && call->hold == HOLD_REQUEST) {
        hold_answered(call, false);
    } else if (message_is(message, "RETRIEVE REJECT") && call->hold == HOLD_RETRIEVE_REQUEST) {
        retrieve_answered(call, false);
    } else {
        send_status(call, CC_INVALID_MANDATORY_INFORMATION);
    }
}

static void deliver(struct call *call, const struct message *message)
{
    const struct handler *handler = handlers;
    call->called_busy |= fields_number(&message->fields, "cause", 0) == CC_USER_BUSY;
    while (handler < handlers + ARRAY_LEN(handlers) && !message_is(message, handler->name))
        handler++;
    if (handler == handlers + ARRAY_LEN(handlers))
        send_status(call, CC_MESSAGE_TYPE_UNKNOWN);
    else if (!(handler->states & IN(call->state)))
        send_status(call, CC_MESSAGE_TYPE_NOT_COMPATIBLE);
    else if (message->status == MESSAGE_BAD_MANDATORY)
        on_bad_message(call, message);
    else if (handler->run)
        handler->run(call, &message->fields);
}

/* 8.3.1 */
void cc_receive(struct mobile *mobile, const struct message *message)
{
    const struct call addressee = {
        .mobile = mobile,
        .ti = (unsigned)fields_number(&message->fields, "ti", 0),
        .incoming = fields_number(&message->fields, "ti_flag", 0) == 0,
    };
    if (addressee.ti == TI_RESERVED)
        return;
    FOR_EACH_CALL (call, &mobile->cc) {
        if (call->state != U0_NULL &&
            (call->state != U0_1_CONNECTION_PENDING ||
             mobile_has_fault(mobile, FAULT_KEEPS_CALL_PENDING)) &&
            call->ti == addressee.ti && call->incoming == addressee.incoming) {
            deliver(call, message);
            return;
        }
    }
    if (message_is(message, "SETUP")) {
        if (addressee.incoming)
            on_setup(&addressee, message);
    } else if (!message_is(message, "RELEASE COMPLETE")) {
        call_send(&addressee, "RELEASE COMPLETE", CC_INVALID_TRANSACTION);
    }
}
