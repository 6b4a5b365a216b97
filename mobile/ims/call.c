/* The emergency call (TS 24.229 5.1.6.8), and its speech (TS 26.114). */
#include <stdio.h>
#include <string.h>

#include "mobile/ims/private.h"

enum {
    PAYLOAD_TYPE = 97,
    /* b=AS, in kbit/s, for AMR 12.2 in bandwidth-efficient packets of 20 ms (TS 26.114 annex K) */
    BANDWIDTH_V4 = 29,
    BANDWIDTH_V6 = 37,
    BUSY_HERE = 486,
};

static struct fields *compose_in_call(struct mobile *mobile, const char *method)
{
    const struct ims *ims = mobile->ims;
    const struct ims_call *call = &ims->call;
    struct fields *fields = ims_compose(mobile, method, call->target, &call->dialog);
    if (ims->registration.done) {
        ims_set_text(fields, "from", "%s", ims_identity(mobile).public_identity);
    } else {
        fields_set_text(fields, "from_name", "Anonymous");
        fields_set_text(fields, "from", "sip:anonymous@anonymous.invalid");
    }
    fields_set_text(fields, "to", call->service);
    if (call->route[0])
        fields_set_text(fields, "route", call->route);
    return fields;
}

static void add_offer(struct mobile *mobile, struct fields *fields)
{
    const struct ip_address *own = &mobile->ims->path.own;
    fields_set_number(fields, "sdp_version", 0);
    ims_set_text(fields, "sdp_origin", "- %u 1", rng_below(&mobile->rng, 1U << 30));
    fields_set_text(fields, "sdp_origin_address", ip_address_text(own).text);
    fields_set_text(fields, "sdp_name", "-");
    fields_set_text(fields, "sdp_address", ip_address_text(own).text);
    fields_set_text(fields, "sdp_time", "0 0");
    fields_set_text(fields, "sdp_media", "audio");
    fields_set_number(fields, "sdp_port", IMS_SPEECH_PORT);
    fields_set_text(fields, "sdp_protocol", "RTP/AVP");
    fields_set_number(fields, "sdp_payload_type", PAYLOAD_TYPE);
    fields_set_number(fields, "sdp_bandwidth", own->family == IP_V4 ? BANDWIDTH_V4 : BANDWIDTH_V6);
    fields_set_number(fields, "sdp_rs", 0);
    fields_set_number(fields, "sdp_rr", 0);
    fields_set_text(fields, "sdp_codec", "AMR/8000/1");
    fields_set_text(fields, "sdp_format", "mode-set=7; max-red=0");
    fields_set_number(fields, "sdp_ptime", RTP_FRAME_MILLISECONDS);
    fields_set_number(fields, "sdp_maxptime", 240);
}

void ims_invite(struct mobile *mobile)
{
    struct ims *ims = mobile->ims;
    struct ims_call *call = &ims->call;
    ims->state = IMS_CALLING;
    call->proceeding = call->abandoned = false;
    call->ack.length = 0;
    ims_new_dialog(mobile, &call->dialog);
    TEXT_COPY(call->target, call->service);
    struct text route = TEXT_IN(call->route);
    text_add(&route, "<");
    ims_add_uri(&route, "", ip_address_text(&ims->path.peer).text, ims->path.peer_port);
    text_add(&route, ";lr>");

    struct fields *fields = compose_in_call(mobile, "INVITE");
    ims_add_contact(mobile, fields);
    if (ims->registration.done)
        ims_set_text(fields, "p_preferred_identity", "<%s>", ims_identity(mobile).public_identity);
    add_offer(mobile, fields);
    TEXT_COPY(call->branch, fields_text(fields, "via_branch"));
    ims_start_transaction(mobile);
}

static void on_speech_due(void *context)
{
    struct mobile *mobile = context;
    struct ims_call *call = &mobile->ims->call;
    air_timer_start(&call->speech_timer, RTP_FRAME_MILLISECONDS * AIR_MILLISECOND);
    uint8_t packet[RTP_MAX_BYTES];
    const size_t length = rtp_speak(&call->speech, mobile->microphone_hz, packet);
    if (length && !mobile_has_fault(mobile, FAULT_NO_RTP))
        ims_send_speech(mobile, packet, length);
}

/* Returns false if the answer does not accept the offer. */
static bool start_speech(struct mobile *mobile, const struct fields *answer)
{
    struct ims *ims = mobile->ims;
    struct ims_path *path = &ims->call.speech_path;
    *path = (struct ims_path){.own = ims->path.own,
                              .own_port = IMS_SPEECH_PORT,
                              .peer_port = (uint16_t)fields_number(answer, "sdp_port", 0)};
    if (!ip_address_parse(fields_text(answer, "sdp_address"), &path->peer) ||
        path->peer.family != path->own.family || path->peer_port == 0 ||
        fields_number(answer, "sdp_payload_type", -1) != PAYLOAD_TYPE)
        return false;
    rtp_open(&ims->call.speech, &(struct rtp_params){.payload_type = PAYLOAD_TYPE,
                                                     .source = (uint32_t)rng_next(&mobile->rng)});
    air_timer_start(&ims->call.speech_timer, 0);
    return true;
}

void ims_stop_speech(struct mobile *mobile)
{
    air_timer_stop(&mobile->ims->call.speech_timer);
    rtp_close(&mobile->ims->call.speech);
}

/* RFC 3261 12.1.2: the route set is Record-Route backwards. */
static void learn_dialog(struct ims_call *call, const struct fields *response)
{
    struct text target = TEXT_IN(call->target);
    ims_add_uri(&target, fields_text(response, "contact_user"),
                fields_text(response, "contact_host"), fields_number(response, "contact_port", -1));
    char recorded[IMS_TEXT_SIZE];
    TEXT_COPY(recorded, fields_text(response, "record_route"));
    struct text route = TEXT_IN(call->route);
    for (char *last = NULL; (last = strrchr(recorded, '<')); *last = '\0')
        text_add(&route, "%s%.*s>", route.length ? ", " : "", (int)strcspn(last, ">"), last);
}

void ims_end_call(struct mobile *mobile)
{
    struct ims *ims = mobile->ims;
    struct ims_call *call = &ims->call;
    if (ims->state == IMS_ACTIVE) {
        ims_stop_speech(mobile);
        ims->state = IMS_ENDING;
        call->dialog.cseq++;
        compose_in_call(mobile, "BYE");
        ims_start_transaction(mobile);
        return;
    }
    /* RFC 3261 9.1: not before a provisional response */
    call->abandoned = true;
    if (call->proceeding && strcmp(ims->transaction.method, "CANCEL") != 0) {
        fields_set_text(compose_in_call(mobile, "CANCEL"), "via_branch", call->branch);
        ims_start_transaction(mobile);
    }
}

void ims_invite_answered(struct mobile *mobile, int status, const struct fields *response)
{
    struct ims *ims = mobile->ims;
    struct ims_call *call = &ims->call;
    const int class = status / 100;
    if (ims->state != IMS_CALLING) {
        if (class != 1)
            ims_send_again(mobile, &call->ack);
        return;
    }
    if (class == 1) {
        call->proceeding = true;
        if (call->abandoned)
            ims_end_call(mobile);
        return;
    }

    ims_stop_transaction(mobile);
    TEXT_COPY(call->dialog.peer_tag, fields_text(response, "to_tag"));
    if (class == 2)
        learn_dialog(call, response);
    struct fields *ack = compose_in_call(mobile, "ACK");
    /* RFC 3261 17.1.1.3: a refusal is acknowledged within the INVITE's own transaction. */
    if (class != 2)
        fields_set_text(ack, "via_branch", call->branch);
    ims_send(mobile, &call->ack);
    if (class != 2) {
        ims_finish(mobile, status == BUSY_HERE ? "BUSY" : "CONNECTION TERMINATED");
        return;
    }
    ims->state = IMS_ACTIVE;
    if (!call->abandoned && start_speech(mobile, response))
        at_say(mobile, "+CDUU: %d,\"ANSWERED\"", IMS_CALL_INDEX);
    else
        ims_end_call(mobile);
}

bool ims_is_in_call(const struct mobile *mobile, const struct fields *request)
{
    const struct ims *ims = mobile->ims;
    const struct ims_dialog *dialog = &ims->call.dialog;
    return (ims->state == IMS_ACTIVE || ims->state == IMS_ENDING) &&
           strcmp(fields_text(request, "call_id"), dialog->call_id) == 0 &&
           strcmp(fields_text(request, "to_tag"), dialog->tag) == 0 &&
           strcmp(fields_text(request, "from_tag"), dialog->peer_tag) == 0;
}

void ims_call_init(struct mobile *mobile)
{
    air_timer_init(&mobile->ims->call.speech_timer, mobile->clock, on_speech_due, mobile);
}
