/* RRC messages on their way to and from layer 2, and the error handling of clause 9. */
#include <ctype.h>

#include "mobile/umts/utra_private.h"

#define IN(state) (1U << (state))
#define WITH_CONNECTION (IN(UTRA_CONNECTED) | IN(UTRA_UPDATING))

enum {
    LAST_MAC_BIT = 32
};

static bool protect(struct utra *utra, unsigned bearer, struct message *message)
{
    struct error error;
    if (bearer >= SRB_NAS && mobile_has_fault(utra->mobile, FAULT_NAS_UNPROTECTED) &&
        utra->mobile->mm.state == MM_CONNECTION_ACTIVE)
        return true;
    if (rrc_integrity_protect(&utra->security.integrity, bearer, message, &error) < 0) {
        log_warning("the reference mobile cannot send %s", error.text);
        return false;
    }
    if (fields_has(&message->fields, "mac_i") && mobile_has_fault(utra->mobile, FAULT_WRONG_MAC_I))
        ie_put_bits(message->bytes, LAST_MAC_BIT, 1, ~ie_get_bits(message->bytes, LAST_MAC_BIT, 1));
    return true;
}

bool signalling_send(struct utra *utra, unsigned bearer, struct message *message,
                     enum delivery_tag tag)
{
    const bool ready = mobile_encode(utra->mobile, message) && protect(utra, bearer, message);
    if (bearer != SRB_CCCH)
        return ready &&
               bearers_send(utra->bearers, bearer, message->bytes, message->length, tag) == 0;
    if (ready)
        rach_send_ccch(utra, message);
    else
        connection_ccch_sent(utra);
    return ready;
}

struct fields *signalling_answer(struct message *message, const char *name,
                                 const struct message *received)
{
    struct fields *fields = mobile_compose(message, name);
    fields_set_number(fields, "transaction", fields_number(&received->fields, "transaction", 0));
    return fields;
}

const char *signalling_protocol_error(const struct message *message)
{
    const char *unread = fields_text(&message->fields, "unread");
    if (message->status == MESSAGE_UNKNOWN_TYPE || strcmp(unread, "contents") == 0)
        return "unknown_message";
    if (message->status != MESSAGE_OK)
        return "encoding_error";
    return strcmp(unread, "later_release") == 0 ? "extension_not_comprehended" : NULL;
}

void signalling_refuse(struct utra *utra, const char *name, const struct message *received,
                       const char *cause)
{
    const char *protocol_error = signalling_protocol_error(received);
    struct message message;
    struct fields *fields = signalling_answer(&message, name, received);
    fields_set_text(fields, "cause", protocol_error ? "protocol_error" : cause);
    if (protocol_error)
        fields_set_text(fields, "protocol_error", protocol_error);
    signalling_send(utra, SRB_ACKNOWLEDGED, &message, TAG_NONE);
}

void signalling_send_status(struct utra *utra, const char *cause, const struct message *culprit)
{
    struct message message;
    struct fields *fields = culprit ? signalling_answer(&message, "RRC STATUS", culprit)
                                    : mobile_compose(&message, "RRC STATUS");
    fields_set_text(fields, "cause", cause);
    if (culprit) {
        char label[FIELD_NAME_SIZE];
        TEXT_COPY(label, message_name(culprit));
        for (char *letter = label; *letter; letter++)
            *letter = (char)(*letter == ' ' ? '_' : tolower((unsigned char)*letter));
        fields_set_text(fields, "received", label);
    }
    signalling_send(utra, SRB_ACKNOWLEDGED, &message, TAG_NONE);
}

static const struct handler {
    const char *name;
    unsigned states;
    bool answers_errors; /* with a message of its own procedure */
    void (*run)(struct utra *utra, const struct message *message);
} handlers[] = {
    {"RRC CONNECTION SETUP", IN(UTRA_REQUESTING), true, connection_setup},
    {"RRC CONNECTION REJECT", IN(UTRA_REQUESTING), true, connection_rejected},
    {"RRC CONNECTION RELEASE", WITH_CONNECTION, true, connection_release},
    {"CELL UPDATE CONFIRM", IN(UTRA_UPDATING), true, update_confirmed},
    {"SECURITY MODE COMMAND", IN(UTRA_CONNECTED), true, security_command},
    {"RADIO BEARER SETUP", IN(UTRA_CONNECTED), true, reconfiguration_receive},
    {"RADIO BEARER RELEASE", IN(UTRA_CONNECTED), true, reconfiguration_receive},
    {"DOWNLINK DIRECT TRANSFER", WITH_CONNECTION, false, domain_receive},
    {"SIGNALLING CONNECTION RELEASE", WITH_CONNECTION, false, domain_released},
    {"PAGING TYPE 2", WITH_CONNECTION, false, paging_receive_dedicated},
};

static const struct handler *find_handler(const struct message *message)
{
    for (size_t i = 0; i < ARRAY_LEN(handlers); i++) {
        if (message_is(message, handlers[i].name))
            return &handlers[i];
    }
    return NULL;
}

/* 9.2 to 9.4. Nothing that comes on the CCCH draws RRC STATUS. */
static void deliver(struct utra *utra, const struct message *message, bool dedicated)
{
    const struct handler *handler = find_handler(message);
    const char *error = signalling_protocol_error(message);
    const bool readable = handler && message->status == MESSAGE_OK;
    const bool expected = readable && handler->states & IN(utra->state);
    if (expected && (!error || handler->answers_errors))
        handler->run(utra, message);
    /* The network may repeat what it sends in UM. */
    else if (!dedicated || (readable && message_is(message, "CELL UPDATE CONFIRM")))
        return;
    else if (readable)
        signalling_send_status(utra, expected ? error : "wrong_state", message);
    else
        signalling_send_status(utra, handler || !error ? "encoding_error" : error, NULL);
}

void signalling_receive(struct utra *utra, unsigned bearer, const uint8_t *bytes, size_t length)
{
    const bool dedicated = bearer != SRB_CCCH;
    if (!(IN(utra->state) & (dedicated ? WITH_CONNECTION : WITH_CONNECTION | IN(UTRA_REQUESTING))))
        return;
    struct message message;
    message_decode(&message, dedicated ? CARRIER_UMTS_DCCH : CARRIER_UMTS_CCCH, DOWNLINK, bytes,
                   length);
    if (!dedicated && utra->state != UTRA_REQUESTING &&
        fields_number(&message.fields, "u_rnti", -1) != utra->connection.u_rnti)
        return;
    if (security_admits(utra, bearer, &message))
        deliver(utra, &message, dedicated);
}

static void act_on(void *context, unsigned bearer, const uint8_t *bytes, size_t length)
{
    signalling_receive(context, bearer, bytes, length);
}

/* RRC's own procedures have activation times to keep, and the limits of TS 25.331 13.5. */
static bool is_urgent(unsigned bearer)
{
    return bearer < SRB_NAS;
}

static void on_sdu(void *context, unsigned bearer, const uint8_t *bytes, size_t length)
{
    struct utra *utra = context;
    if (bearer <= BEARER_LAST_SIGNALLING)
        reaction_pass(utra->mobile, act_on, utra, bearer, bytes, length, is_urgent(bearer));
    else
        packet_receive(utra, bearer, bytes, length);
}

static void on_event(void *context, unsigned bearer, enum bearer_event event, uint32_t tag)
{
    struct utra *utra = context;
    const bool releasing = utra->state == UTRA_RELEASING;
    if (event == BEARER_UNRECOVERABLE && utra->state == UTRA_CONNECTED)
        update_after_rlc_error(utra, bearer);
    else if (event == BEARER_ACKNOWLEDGED && tag == TAG_SECURITY_COMPLETE)
        security_resume(utra);
    else if (event == BEARER_ACKNOWLEDGED && tag == TAG_RECONFIGURATION_COMPLETE)
        packet_open_bearers(utra);
    else if (releasing && event == BEARER_SENT && bearer == SRB_UNACKNOWLEDGED)
        utra_start_timer(utra, &utra->timer, TIMER_RRC_T308, utra->cell.core.timers.t308);
    else if (releasing && event != BEARER_SENT && utra->link.state == LINK_OFF &&
             (event == BEARER_UNRECOVERABLE || tag == TAG_RELEASE_COMPLETE))
        connection_end(utra, RR_RELEASED);
}

static bool is_attached(const struct utra *utra, enum named_fault unless)
{
    return cc_attached_traffic(utra->mobile) == TRAFFIC_SPEECH &&
           !mobile_has_fault(utra->mobile, unless);
}

static void speak(void *context, struct amr_frame *frame)
{
    struct utra *utra = context;
    if (is_attached(utra, FAULT_MUTE_MICROPHONE))
        umts_audio_generate(utra->audio, utra->mobile->microphone_hz, frame);
}

static void hear(void *context, const struct amr_frame *frame)
{
    struct utra *utra = context;
    if (is_attached(utra, FAULT_MUTE_EARPIECE))
        umts_audio_hear(utra->audio, frame);
    else
        umts_audio_forget(utra->audio);
}

const struct bearers_ops signalling_bearers_ops = {
    .sdu = on_sdu,
    .event = on_event,
    .speak = speak,
    .hear = hear,
};
