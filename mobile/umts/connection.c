/* The RRC connection: its establishment (8.1.3) and its release (8.1.4). */
#include <errno.h>

#include "mobile/umts/utra_private.h"

/* TS 24.008 annex L */
static const char *establishment_cause(const struct utra *utra)
{
    static const char *const causes[] = {
        [RR_CAUSE_UPDATING] = "registration",
        [RR_CAUSE_CALL] = "originating_conversational_call",
        [RR_CAUSE_SUPPLEMENTARY] = "originating_high_priority_signalling",
        [RR_CAUSE_SESSION] = "originating_interactive_call",
        [RR_CAUSE_EMERGENCY] = "emergency_call",
        [RR_CAUSE_REESTABLISHMENT] = "call_re_establishment",
        [RR_CAUSE_DETACH] = "detach",
    };
    if (utra->cause != RR_CAUSE_PAGING)
        return causes[utra->cause];
    return strcmp(utra->paging_cause, "spare") ? utra->paging_cause : "terminating_cause_unknown";
}

/* 8.5.1 */
static void add_identity(const struct mobile *mobile, struct fields *fields)
{
    const struct card_routing routing = card_routing(&mobile->card);
    mm_add_identity(mobile, fields);
    const bool has_tmsi = strncmp(fields_text(fields, "identity"), "0x", 2) == 0;
    if (!mm_has_valid_card(mobile))
        return;
    if (has_tmsi && mobile->gmm.class != CLASS_PACKET_ONLY) {
        fields_set_text(fields, "identity_type", "tmsi");
        fields_set_text(fields, "lai", lai_format(card_location(&mobile->card).lai).text);
    } else if (routing.p_tmsi != TMSI_NONE && stratum_serving(mobile)->has_packet_domain) {
        fields_set_text(fields, "identity_type", "p_tmsi");
        fields_set_text(fields, "identity", tmsi_format(routing.p_tmsi).text);
        fields_set_text(fields, "lai", lai_format(routing.rai.lai).text);
        fields_set_number(fields, "rac", routing.rai.rac);
    } else {
        fields_set_text(fields, "identity_type", "imsi");
        fields_set_text(fields, "identity", card_imsi(&mobile->card).digits);
    }
}

static bool answers_request(const struct utra *utra, const struct message *message)
{
    static const char *const parts[] = {"identity_type", "identity", "lai"};
    struct fields own;
    fields_clear(&own);
    add_identity(utra->mobile, &own);
    for (size_t i = 0; i < ARRAY_LEN(parts); i++) {
        if (strcmp(fields_text(&own, parts[i]), fields_text(&message->fields, parts[i])) != 0)
            return false;
    }
    return utra->state == UTRA_REQUESTING && !utra->bearers;
}

static void request_again(struct utra *utra)
{
    air_timer_stop(&utra->timer);
    if (utra->attempts++ > utra->cell.core.timers.n300) {
        connection_end(utra, RR_LINK_FAILED);
        return;
    }
    struct message message;
    struct fields *fields = mobile_compose(&message, "RRC CONNECTION REQUEST");
    add_identity(utra->mobile, fields);
    fields_set_text(fields, "establishment_cause", establishment_cause(utra));
    fields_set_number(fields, "protocol_error", utra->protocol_error);
    capability_announce(utra, fields);
    signalling_send(utra, SRB_CCCH, &message, TAG_NONE);
}

void connection_request(struct utra *utra, enum rr_cause cause)
{
    utra->cause = cause;
    utra->state = UTRA_REQUESTING;
    utra->attempts = 0;
    utra->protocol_error = false;
    scan_suspend(utra);
    camp_listen(utra);
    request_again(utra);
    if (utra_now(utra) >= utra->cell.sib7_expires)
        bch_read(&utra->reader, &utra->cell);
}

void connection_ccch_sent(struct utra *utra)
{
    const struct rrc_timers *timers = &utra->cell.core.timers;
    if (utra->state == UTRA_REQUESTING && !utra->bearers)
        utra_start_timer(utra, &utra->timer, TIMER_RRC_T300, timers->t300);
    else if (utra->state == UTRA_UPDATING)
        utra_start_timer(utra, &utra->timer, TIMER_RRC_T302, timers->t302);
}

void connection_rejected(struct utra *utra, const struct message *reject)
{
    if (!answers_request(utra, reject))
        return;
    const int64_t seconds = fields_number(&reject->fields, "wait_time", 0);
    rach_stop(utra);
    if (seconds > 0 && utra->attempts <= utra->cell.core.timers.n300)
        air_timer_start(&utra->timer, seconds * AIR_SECOND);
    else
        connection_end(utra, RR_LINK_FAILED);
}

int connection_check_cell(const struct utra *utra, const struct rrc_connection *connection,
                          struct error *error)
{
    const struct umts_found_cell *cell = &utra->cell.found;
    if ((connection->uarfcn == RRC_NONE || connection->uarfcn == (int)cell->uarfcn) &&
        (connection->state == RRC_CELL_FACH ||
         connection->scrambling_code == cell->scrambling_code))
        return 0;
    error_set(error, "it is in another cell");
    return -ENOTSUP;
}

static void drop_bearers(struct utra *utra)
{
    link_stop(utra);
    bearers_destroy(utra->bearers);
    utra->bearers = NULL;
    packet_follow_connection(utra);
}

static int make_bearers(struct utra *utra, const struct message *setup, struct error *error)
{
    struct rrc_connection *connection = &utra->connection;
    if (signalling_protocol_error(setup))
        return error_set(error, "%s", signalling_protocol_error(setup));
    if (rrc_connection_apply(connection, setup, error) < 0 ||
        connection_check_cell(utra, connection, error) < 0)
        return -EINVAL;
    if (connection->state == RRC_CELL_FACH && connection->c_rnti == RRC_NONE)
        return error_set(error, "it gives no C-RNTI");
    utra->bearers = bearers_create(L2_HANDSET, utra->mobile->clock, &signalling_bearers_ops, utra);
    umts_ue_use_hspa(utra->ue, &bearers_ue_ops, utra->bearers);
    const int status = bearers_configure(utra->bearers, &connection->bearers, BEARERS_NOW, error);
    if (status < 0)
        drop_bearers(utra);
    return status;
}

void connection_setup(struct utra *utra, const struct message *setup)
{
    if (!answers_request(utra, setup))
        return;
    air_timer_stop(&utra->timer);
    rach_stop(utra);
    struct error error;
    if (make_bearers(utra, setup, &error) < 0) {
        mobile_debug(utra->mobile, "cannot use RRC CONNECTION SETUP: %s", error.text);
        utra->protocol_error = true;
        request_again(utra);
        return;
    }
    const struct view view = view_of(setup);
    utra->transaction = view_number(view, "transaction", 0);
    utra->reports_utra = view_number(view, "report.fdd", 0);
    utra->reports_gsm = view_count(view, "report.others") > 0;
    link_start(utra);
}

static void complete_setup(struct utra *utra)
{
    struct message message;
    struct fields *fields = mobile_compose(&message, "RRC CONNECTION SETUP COMPLETE");
    utra->state = UTRA_CONNECTED;
    security_begin(utra);
    fields_set_number(fields, "transaction", utra->transaction);
    security_add_starts(utra, fields);
    if (utra->reports_utra)
        capability_add_utra(utra->mobile, fields);
    if (utra->reports_gsm)
        capability_add_gsm(utra->mobile, fields);
    signalling_send(utra, SRB_ACKNOWLEDGED, &message, TAG_NONE);
}

void connection_link_up(struct utra *utra)
{
    if (utra->state == UTRA_REQUESTING)
        complete_setup(utra);
    else if (utra->state == UTRA_CONNECTED)
        reconfiguration_complete(utra);
    update_note_settled(utra);
    domain_open(&utra->domains[CN_CS]);
    domain_open(&utra->domains[CN_PS]);
}

void connection_link_lost(struct utra *utra)
{
    if (utra->state == UTRA_REQUESTING) {
        drop_bearers(utra);
        camp_listen(utra);
        request_again(utra);
    } else if (utra->state == UTRA_CONNECTED) {
        update_start(utra, "radio_link_failure");
    } else {
        connection_end(utra, RR_RELEASED);
    }
}

/* In CELL_FACH it goes once, and RLC's acknowledgement ends the connection. */
static void send_release_complete(struct utra *utra)
{
    const bool dedicated = utra->link.state != LINK_OFF;
    struct message message;
    fields_set_number(mobile_compose(&message, "RRC CONNECTION RELEASE COMPLETE"), "transaction",
                      utra->transaction);
    const bool sent = signalling_send(utra, dedicated ? SRB_UNACKNOWLEDGED : SRB_ACKNOWLEDGED,
                                      &message, TAG_RELEASE_COMPLETE);
    if (dedicated)
        utra_start_timer(utra, &utra->timer, TIMER_RRC_T308, utra->cell.core.timers.t308);
    else if (!sent)
        connection_end(utra, RR_RELEASED);
}

void connection_release(struct utra *utra, const struct message *release)
{
    const struct view view = view_of(release);
    const bool common = release->spec->carrier == CARRIER_UMTS_CCCH;
    if (common && mobile_has_fault(utra->mobile, FAULT_IGNORES_RELEASE_ON_CCCH))
        return;
    /* Without a C-RNTI there is no way to answer. */
    if (common || utra->state == UTRA_UPDATING) {
        connection_end(utra, RR_RELEASED);
        return;
    }
    utra->state = UTRA_RELEASING;
    utra->transaction = view_number(view, "transaction", 0);
    utra->n308 = view_number(view, "n308", 0);
    utra->attempts = 0;
    security_resume(utra);
    send_release_complete(utra);
}

void connection_end(struct utra *utra, enum rr_ending ending)
{
    if (utra->state == UTRA_ENDING)
        return;
    utra->state = UTRA_ENDING;
    utra->ending = ending;
    air_timer_start(&utra->timer, 0);
}

void connection_drop(struct utra *utra)
{
    air_timer_stop(&utra->timer);
    air_timer_stop(&utra->domains[CN_CS].timer);
    air_timer_stop(&utra->domains[CN_PS].timer);
    air_timer_stop(&utra->update.t305);
    air_timer_stop(&utra->update.re_establishment);
    reaction_forget(utra->mobile);
    rach_stop(utra);
    security_end(utra);
    drop_bearers(utra);
    utra->reconfiguration.running = false;
    utra->reconfiguration.waiting = false;
    utra->state = UTRA_IDLE;
}

/* 8.5.2 */
static void become_idle(struct utra *utra)
{
    const bool was_connected = utra->bearers != NULL;
    bool open[CN_DOMAINS];
    connection_drop(utra);
    for (enum cn_domain id = CN_CS; id < CN_DOMAINS; id++) {
        struct domain *domain = &utra->domains[id];
        open[id] = domain->state != DOMAIN_CLOSED;
        domain->ending = domain->state == DOMAIN_CLOSING ? domain->ending : utra->ending;
        domain->state = DOMAIN_CLOSED;
    }
    /* Either may switch the mobile off, or restart it. */
    for (enum cn_domain id = CN_CS; id < CN_DOMAINS && utra->camped; id++) {
        if (open[id])
            domain_users[id].disconnected(utra->mobile, utra->domains[id].ending);
    }
    if (!utra->camped)
        return;
    scan_resume(utra);
    camp_listen(utra);
    /* The broadcast may have changed unannounced while the mobile was not listening. */
    if (was_connected || utra->ending == RR_LINK_FAILED)
        bch_read(&utra->reader, &utra->cell);
    camp_review(utra);
}

static void on_timer(void *context)
{
    struct utra *utra = context;
    if (utra->state == UTRA_REQUESTING)
        request_again(utra);
    else if (utra->state == UTRA_UPDATING)
        update_retry(utra);
    else if (utra->state == UTRA_ENDING)
        become_idle(utra);
    else if (utra->attempts++ < utra->n308)
        send_release_complete(utra);
    else
        connection_end(utra, RR_RELEASED);
}

void connection_init(struct utra *utra)
{
    air_timer_init(&utra->timer, utra->mobile->clock, on_timer, utra);
}
