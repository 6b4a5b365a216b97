/* The MM state machine: idle mode, MM connections and IMSI detach (TS 24.008 4.2, 4.3.4, 4.5). */
#include "mobile/low_priority.h"
#include "mobile/phone.h"

bool mm_has_valid_card(const struct mobile *mobile)
{
    return mobile->mm.has_card && !mobile->mm.card_invalid;
}

static bool has_normal_cell(const struct mobile *mobile)
{
    const struct rr_serving *serving = stratum_serving(mobile);
    return serving && serving->suitable && !plmn_denies_service(mobile, serving->lai);
}

bool mm_is_updated_here(const struct mobile *mobile)
{
    const struct card_location location = card_location(&mobile->card);
    return has_normal_cell(mobile) && location.status == STATUS_UPDATED &&
           lai_equal(location.lai, stratum_serving(mobile)->lai);
}

unsigned mm_registration_status(const struct mobile *mobile)
{
    const struct card_location location = card_location(&mobile->card);
    if (!mobile->running || !mobile->mm.has_card || mobile->ecall.state == ECALL_INACTIVE)
        return 0;
    if (mm_is_updated_here(mobile))
        return plmn_equal(location.lai.plmn, card_home_plmn(&mobile->card)) ? 1 : 5;
    return location.status > STATUS_NOT_UPDATED ? 3 : 2;
}

static void enter(struct mobile *mobile, enum mm_state state)
{
    mobile->mm.state = state;
    mm_auth_forget_response(mobile);
    air_timer_stop(&mobile->mm.procedure_timer);
}

void mm_wait_for_network(struct mobile *mobile)
{
    enter(mobile, MM_WAIT_FOR_NETWORK_COMMAND);
    mobile_start_timer(mobile, &mobile->mm.procedure_timer, TIMER_T3240);
}

/* TS 24.007 11.2.3.2.3: modulo 4 towards an R99 network, and else modulo 2. */
void mm_send(struct mobile *mobile, struct message *message)
{
    if (!mobile->mm.connected)
        return;
    const struct rr_serving *serving = stratum_serving(mobile);
    const unsigned modulus = serving && serving->r99_msc ? 4 : 2;
    fields_set_number(&message->fields, "sequence", mobile->mm.sequence % modulus);
    mobile->mm.sequence += stratum_send(mobile, message);
}

static void refuse_request(struct mobile *mobile)
{
    mobile->mm.request = REQUEST_NONE;
    cc_connection_refused(mobile);
    ss_connection_refused(mobile);
}

static bool has_connections(const struct mobile *mobile)
{
    return cc_has_connections(mobile) || ss_has_connection(mobile);
}

/* Those that are established; a request is left as it is. */
static void abort_connections(struct mobile *mobile)
{
    if (cc_has_connections(mobile))
        cc_connection_lost(mobile);
    if (ss_has_connection(mobile))
        ss_connection_lost(mobile);
}

static void establish(struct mobile *mobile, enum mm_state state, enum rr_cause cause)
{
    enter(mobile, state);
    stratum_establish(mobile, cause);
}

/* TS 24.008 4.2.2: what the mobile does in each service state */
void mm_evaluate(struct mobile *mobile)
{
    struct mm *mm = &mobile->mm;
    if (mm->state != MM_IDLE || ecall_evaluate(mobile) || !stratum_serving(mobile))
        return;
    if (mobile->gmm.class == CLASS_PACKET_ONLY) {
        refuse_request(mobile);
        return;
    }
    if (mm->request == REQUEST_EMERGENCY) {
        establish(mobile, MM_WAIT_FOR_CONNECTION, RR_CAUSE_EMERGENCY);
        return;
    }
    const bool call = mm->request != REQUEST_NONE;
    const bool may_update = (has_normal_cell(mobile) || mm_reject_is_defied_by_update(mobile)) &&
                            !gmm_stands_in_for_mm(mobile);
    if (may_update && mm_update_start_if_due(mobile, call))
        return;
    if (call &&
        (mm_is_updated_here(mobile) || mm_reject_is_defied(mobile, FAULT_CALLS_AFTER_REJECT)))
        establish(mobile, MM_WAIT_FOR_CONNECTION,
                  mm->request == REQUEST_CALL ? RR_CAUSE_CALL : RR_CAUSE_SUPPLEMENTARY);
    else if (call)
        refuse_request(mobile);
    else if (mm_is_updated_here(mobile))
        application_note_idle(mobile);
    if (has_normal_cell(mobile))
        mm_periodic_resume(mobile);
}

static void become_idle(struct mobile *mobile)
{
    enter(mobile, MM_IDLE);
    mm_evaluate(mobile);
}

/* TS 24.008 4.5.1.6 */
static void try_reestablishing(struct mobile *mobile)
{
    const struct rr_serving *serving = stratum_serving(mobile);
    if (serving && serving->suitable &&
        (serving->reestablishment || mobile_has_fault(mobile, FAULT_REESTABLISHES_ANYWHERE))) {
        establish(mobile, MM_REESTABLISHING, RR_CAUSE_REESTABLISHMENT);
        return;
    }
    cc_connection_lost(mobile);
    become_idle(mobile);
}

void mm_cell_changed(struct mobile *mobile)
{
    if (has_normal_cell(mobile))
        mm_update_note_cell(mobile, stratum_serving(mobile));
    else
        mm_periodic_note_no_service(mobile);
    if (mobile->mm.state == MM_WAIT_FOR_CELL)
        try_reestablishing(mobile);
    else
        mm_evaluate(mobile);
    gmm_evaluate(mobile);
}

void mm_paged(struct mobile *mobile, const char *identity)
{
    if (mobile->ecall.state == ECALL_INACTIVE || mobile->gmm.class == CLASS_PACKET_ONLY)
        return;
    const bool reachable =
        has_normal_cell(mobile) || mobile_has_fault(mobile, FAULT_ANSWERS_PAGING_AFTER_REJECT);
    if (mobile->mm.state != MM_IDLE || !reachable || !mm_is_own_identity(mobile, identity))
        return;
    mobile->mm.paged_by_imsi = strcmp(identity, card_imsi(&mobile->card).digits) == 0;
    establish(mobile, MM_WAIT_FOR_NETWORK_COMMAND, RR_CAUSE_PAGING);
}

/* The classmark, key and identity with which most connections begin */
static struct fields *introduce(const struct mobile *mobile, struct message *message,
                                const char *name)
{
    struct fields *fields = mobile_compose(message, name);
    fields_set_number(fields, "cksn",
                      mm_has_valid_card(mobile) ? mm_auth_cksn(mobile) : CKSN_NO_KEY);
    stratum_add_classmark(mobile, fields, true);
    mm_add_identity(mobile, fields);
    return fields;
}

/* TS 24.008 10.5.3.3 */
static unsigned service_type(enum service_request request)
{
    if (request == REQUEST_SUPPLEMENTARY)
        return 8;
    return request == REQUEST_EMERGENCY ? 2 : 1;
}

static void write_service_request(const struct mobile *mobile, struct message *message)
{
    struct fields *fields = introduce(mobile, message, "CM SERVICE REQUEST");
    fields_set_number(fields, "service_type", service_type(mobile->mm.request));
    low_priority_add_indicator(mobile, fields);
}

static void write_reestablishment_request(const struct mobile *mobile, struct message *message)
{
    struct fields *fields = introduce(mobile, message, "CM RE-ESTABLISHMENT REQUEST");
    const struct card_location location = card_location(&mobile->card);
    if (location.tmsi != TMSI_NONE)
        fields_set_text(fields, "lai", lai_format(location.lai).text);
    low_priority_add_indicator(mobile, fields);
}

/* TS 24.008 10.5.1.4: the answer carries the kind of identity that was paged. */
static void write_paging_response(const struct mobile *mobile, struct message *message)
{
    struct fields *fields = introduce(mobile, message, "PAGING RESPONSE");
    if (mobile->mm.paged_by_imsi)
        fields_set_text(fields, "identity", card_imsi(&mobile->card).digits);
}

static void write_detach(const struct mobile *mobile, struct message *message)
{
    struct fields *fields = mobile_compose(message, "IMSI DETACH INDICATION");
    stratum_add_classmark(mobile, fields, false);
    mm_add_identity(mobile, fields);
}

void mm_first_message(struct mobile *mobile, struct message *message)
{
    switch (mobile->mm.state) {
    case MM_UPDATING:
        mm_update_write_request(mobile, message);
        break;
    case MM_WAIT_FOR_CONNECTION:
        write_service_request(mobile, message);
        break;
    case MM_REESTABLISHING:
        write_reestablishment_request(mobile, message);
        break;
    case MM_DETACHING:
        write_detach(mobile, message);
        break;
    default:
        write_paging_response(mobile, message);
    }
    mobile->mm.sequence = message->protocol == PROTOCOL_MM;
}

void mm_connected(struct mobile *mobile)
{
    struct mm *mm = &mobile->mm;
    mm->connected = true;
    mm->access_failed = false;
    if (mm->state == MM_UPDATING)
        mobile_start_timer(mobile, &mm->procedure_timer, TIMER_T3210);
    else if (mm->state == MM_WAIT_FOR_CONNECTION || mm->state == MM_REESTABLISHING)
        mobile_start_timer(mobile, &mm->procedure_timer, TIMER_T3230);
    else if (mm->state == MM_DETACHING)
        mobile_start_timer(mobile, &mm->procedure_timer, TIMER_T3220);
}

static void request_on_open_link(struct mobile *mobile)
{
    struct message message;
    write_service_request(mobile, &message);
    mm_send(mobile, &message);
    enter(mobile, MM_WAIT_FOR_CONNECTION);
    mobile_start_timer(mobile, &mobile->mm.procedure_timer, TIMER_T3230);
}

/* TS 24.008 4.5.1.1: a request that finds another under way may be rejected. */
void mm_request_connection(struct mobile *mobile, enum service_request request)
{
    if (mobile->mm.request != REQUEST_NONE && request == REQUEST_SUPPLEMENTARY) {
        ss_connection_refused(mobile);
        return;
    }
    if (mobile->mm.request == REQUEST_SUPPLEMENTARY) {
        cc_connection_refused(mobile);
        return;
    }
    mobile->mm.request = request;
    if (mobile->mm.state == MM_CONNECTION_ACTIVE)
        request_on_open_link(mobile);
    else
        mm_evaluate(mobile);
}

static void settle_after_request(struct mobile *mobile)
{
    if (has_connections(mobile))
        enter(mobile, MM_CONNECTION_ACTIVE);
    else
        mm_wait_for_network(mobile);
}

/* TS 24.008 4.5.1.7 */
void mm_cancel_request(struct mobile *mobile)
{
    struct mm *mm = &mobile->mm;
    mm->request = REQUEST_NONE;
    if (mm->state != MM_WAIT_FOR_CONNECTION)
        return;
    if (!mm->connected) {
        stratum_abort(mobile);
        return;
    }
    struct message message;
    mobile_compose(&message, "CM SERVICE ABORT");
    if (!has_connections(mobile))
        mm_send(mobile, &message);
    settle_after_request(mobile);
}

void mm_connection_released(struct mobile *mobile)
{
    if (mobile->mm.state == MM_CONNECTION_ACTIVE && !has_connections(mobile))
        mm_wait_for_network(mobile);
    if (mobile_has_fault(mobile, FAULT_DROPS_LINK_AFTER_CALL))
        air_timer_start(&mobile->mm.procedure_timer, 50 * AIR_MILLISECOND);
}

static bool awaits_acceptance(const struct mobile *mobile)
{
    return mobile->mm.state == MM_WAIT_FOR_CONNECTION || mobile->mm.state == MM_REESTABLISHING;
}

static void service_accepted(struct mobile *mobile)
{
    const bool new_connection = mobile->mm.state == MM_WAIT_FOR_CONNECTION;
    enter(mobile, MM_CONNECTION_ACTIVE);
    mm_update_note_contact(mobile);
    if (!new_connection)
        return;
    const bool supplementary = mobile->mm.request == REQUEST_SUPPLEMENTARY;
    mobile->mm.request = REQUEST_NONE;
    if (supplementary)
        ss_connection_ready(mobile);
    else
        cc_connection_ready(mobile);
}

void mm_ciphering_started(struct mobile *mobile)
{
    mobile->mm.secured = true;
    mm_auth_forget_response(mobile);
    if (awaits_acceptance(mobile) && !mobile_has_fault(mobile, FAULT_CIPHERING_IS_NO_ACCEPT))
        service_accepted(mobile);
}

static void service_failed(struct mobile *mobile)
{
    if (mobile->mm.state == MM_REESTABLISHING)
        cc_connection_lost(mobile);
    else
        refuse_request(mobile);
    settle_after_request(mobile);
}

/* TS 24.008 4.5.1.1 */
static void service_rejected(struct mobile *mobile, int64_t cause)
{
    if (cause == MM_IMSI_UNKNOWN_IN_VLR || cause == MM_ILLEGAL_ME)
        abort_connections(mobile);
    if (cause == MM_IMSI_UNKNOWN_IN_VLR && !mobile_has_fault(mobile, FAULT_IGNORES_CAUSE_4))
        mm_forget_registration(mobile, STATUS_NOT_UPDATED);
    else if (cause == MM_ILLEGAL_ME)
        mm_invalidate_card(mobile);
    if (mobile_has_fault(mobile, FAULT_SETUP_DESPITE_REJECT))
        service_accepted(mobile);
    else
        service_failed(mobile);
}

/* TS 24.008 4.4.4.6 */
static bool may_follow_on(const struct mobile *mobile, const struct fields *accept)
{
    const bool pending = mobile->mm.request != REQUEST_NONE;
    if (!fields_has(accept, "follow_on_proceed"))
        return pending && mobile_has_fault(mobile, FAULT_FOLLOWS_ON_UNBIDDEN);
    if (!pending)
        return mobile_has_fault(mobile, FAULT_FOLLOWS_ON_IDLY);
    return mobile->params.features.follow_on && !mobile_has_fault(mobile, FAULT_NEVER_FOLLOWS_ON);
}

static void update_accepted(struct mobile *mobile, const struct fields *fields)
{
    mm_update_accepted(mobile, fields);
    if (may_follow_on(mobile, fields))
        request_on_open_link(mobile);
    else
        mm_wait_for_network(mobile);
}

static void receive_own(struct mobile *mobile, const struct message *message)
{
    const bool updating = mobile->mm.state == MM_UPDATING;
    if (message_is(message, "CM SERVICE ACCEPT") &&
        mobile_has_fault(mobile, FAULT_IGNORES_SERVICE_ACCEPT))
        return;
    if (message->status == MESSAGE_UNKNOWN_TYPE)
        mm_send_status(mobile, MM_MESSAGE_TYPE_UNKNOWN);
    else if (message->status == MESSAGE_BAD_MANDATORY)
        mm_send_status(mobile, MM_INVALID_MANDATORY_INFORMATION);
    else if (updating && message_is(message, "LOCATION UPDATING ACCEPT"))
        update_accepted(mobile, &message->fields);
    else if (updating && message_is(message, "LOCATION UPDATING REJECT"))
        mm_reject_receive(mobile, &message->fields);
    else if (awaits_acceptance(mobile) && message_is(message, "CM SERVICE ACCEPT"))
        service_accepted(mobile);
    else if (awaits_acceptance(mobile) && message_is(message, "CM SERVICE REJECT"))
        service_rejected(mobile, fields_number(&message->fields, "cause", 0));
    else if (!mm_common_procedure(mobile, message))
        mm_send_status(mobile, MM_MESSAGE_NOT_COMPATIBLE);
}

void mm_receive(struct mobile *mobile, const struct message *message)
{
    struct mm *mm = &mobile->mm;
    if (mm->state == MM_DETACHING || !mm_integrity_admits(mobile, message))
        return;
    if (mm->state != MM_UPDATING && mm->state != MM_UPDATE_REJECTED)
        mm_update_note_contact(mobile);
    if (message->protocol == PROTOCOL_MM) {
        receive_own(mobile, message);
        return;
    }
    if (message->protocol == PROTOCOL_SS)
        ss_receive(mobile, message);
    else
        cc_receive(mobile, message);
    if (mm->state == MM_WAIT_FOR_NETWORK_COMMAND && cc_has_connections(mobile))
        enter(mobile, MM_CONNECTION_ACTIVE);
}

void mm_disconnected(struct mobile *mobile, enum rr_ending ending)
{
    struct mm *mm = &mobile->mm;
    mm->connected = false;
    mm->secured = false;
    mm_auth_stop(mobile);
    if (ending == RR_LINK_FAILED)
        application_note_link_failure(mobile);
    /* Only a call can be re-established. */
    if (ss_has_connection(mobile))
        ss_connection_lost(mobile);
    switch (mm->state) {
    case MM_DETACHING:
        mobile_detached(mobile);
        return;
    case MM_UPDATING:
    case MM_UPDATE_REJECTED:
        mm_update_ended(mobile, ending);
        if (mm->request == REQUEST_SUPPLEMENTARY && !mm_is_updated_here(mobile))
            refuse_request(mobile);
        break;
    case MM_WAIT_FOR_CONNECTION:
        refuse_request(mobile);
        break;
    case MM_CONNECTION_ACTIVE:
        if (ending == RR_LINK_FAILED && cc_can_reestablish(mobile)) {
            enter(mobile, MM_WAIT_FOR_CELL);
            return;
        }
        break;
    default:
        break;
    }
    if (cc_has_connections(mobile))
        cc_connection_lost(mobile);
    /* RR reports its cell next, and that starts whatever is due. */
    enter(mobile, MM_IDLE);
}

/* TS 24.008 4.3.4.1 */
void mm_detach(struct mobile *mobile)
{
    struct mm *mm = &mobile->mm;
    if (mm->state == MM_DETACHING)
        return;
    const bool updated = mm_is_updated_here(mobile) ||
                         mm_reject_is_defied(mobile, FAULT_DETACHES_AFTER_REJECT) ||
                         (mm->attempts && has_normal_cell(mobile) &&
                          mobile_has_fault(mobile, FAULT_DETACHES_AFTER_FAILURE));
    const bool required = updated && stratum_serving(mobile)->attach_required &&
                          mobile->gmm.class != CLASS_PACKET_ONLY;
    const bool linked = mm->connected && mm->state != MM_UPDATING;
    if (!required || (mm->state != MM_IDLE && !linked)) {
        mobile_detached(mobile);
        return;
    }
    mm->request = REQUEST_NONE;
    cc_connection_lost(mobile);
    ss_connection_lost(mobile);
    if (!linked) {
        establish(mobile, MM_DETACHING, RR_CAUSE_DETACH);
        return;
    }
    struct message message;
    write_detach(mobile, &message);
    mm_send(mobile, &message);
    enter(mobile, MM_DETACHING);
    mobile_start_timer(mobile, &mm->procedure_timer, TIMER_T3220);
}

static void on_procedure_timer(void *context)
{
    struct mobile *mobile = context;
    if (awaits_acceptance(mobile))
        service_failed(mobile);
    else
        stratum_abort(mobile);
}

void mm_init(struct mobile *mobile)
{
    mobile->mm = (struct mm){.rejected_tmsi = TMSI_NONE};
    air_timer_init(&mobile->mm.procedure_timer, mobile->clock, on_procedure_timer, mobile);
    mm_auth_init(mobile);
    mm_update_init(mobile);
}

void mm_start(struct mobile *mobile)
{
    mobile->mm.has_card = mobile->card_inserted;
}

void mm_stop(struct mobile *mobile)
{
    ss_connection_lost(mobile);
    air_timer_stop(&mobile->mm.procedure_timer);
    air_timer_stop(&mobile->mm.retry_timer);
    air_timer_stop(&mobile->mm.t3212);
    mm_auth_stop(mobile);
    mm_init(mobile);
}
