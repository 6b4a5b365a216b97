#include <ctype.h>

#include <osmocom/gsm/gsm0480.h>
#include <osmocom/gsm/gsm_utils.h>

#include "mobile/phone.h"

enum {
    OWN_TI = 0,
    TI_RESERVED = 7,
    INVOKE_ID = 1,
    /* TS 23.038 clause 5: the default alphabet, in no particular language */
    DEFAULT_ALPHABET = 0x0f,
    /* TS 24.008 10.5.4.11 */
    FACILITY_REJECTED = 29,
};

/* TS 27.007 7.15 */
enum ussd_outcome {
    USSD_ANSWERED = 0,
    USSD_TERMINATED = 2,
    USSD_NOT_SUPPORTED = 4,
};

bool ss_has_connection(const struct mobile *mobile)
{
    return mobile->ss.state == SS_AWAITING_ANSWER;
}

static bool may_start(const struct mobile *mobile)
{
    return mobile->running && mobile->switched_on && mobile->ss.state == SS_IDLE &&
           mobile->ecall.subscription != SUBSCRIPTION_ECALL_ONLY;
}

void ss_interrogate(struct mobile *mobile, uint8_t service)
{
    if (!may_start(mobile))
        return;
    mobile->ss = (struct ss){.state = SS_CONNECTION_PENDING, .service = service};
    mm_request_connection(mobile, REQUEST_SUPPLEMENTARY);
}

bool ss_send_ussd(struct mobile *mobile, const char *string)
{
    struct ss *ss = &mobile->ss;
    if (!may_start(mobile))
        return false;
    if (!string[0] || string[strspn(string, "0123456789*#+")] || !TEXT_COPY(ss->string, string))
        return false;
    ss->state = SS_CONNECTION_PENDING;
    mm_request_connection(mobile, REQUEST_SUPPLEMENTARY);
    return true;
}

/* TS 24.080 3.6.1. The string is short enough for every length to take one octet. */
static void add_invoke(struct fields *fields, const char *string)
{
    uint8_t packed[SS_STRING_SIZE];
    int length = 0;
    gsm_7bit_encode_n_ussd(packed, sizeof(packed), string, &length);
    /* clang-format off */
    const uint8_t head[] = {
        GSM0480_CTYPE_INVOKE, (uint8_t)(length + 13),
        GSM0480_COMPIDTAG_INVOKE_ID, 1, INVOKE_ID,
        GSM0480_OPERATION_CODE, 1, GSM0480_OP_CODE_PROCESS_USS_REQ,
        GSM_0480_SEQUENCE_TAG, (uint8_t)(length + 5),
        ASN1_OCTET_STRING_TAG, 1, DEFAULT_ALPHABET,
        ASN1_OCTET_STRING_TAG, (uint8_t)length,
    };
    /* clang-format on */
    uint8_t invoke[sizeof(head) + sizeof(packed)];
    memcpy(invoke, head, sizeof(head));
    memcpy(invoke + sizeof(head), packed, (size_t)length);
    fields_set_bytes(fields, "facility", invoke, sizeof(head) + (size_t)length);
}

static void add_interrogation(struct fields *fields, uint8_t service)
{
    /* clang-format off */
    const uint8_t invoke[] = {
        GSM0480_CTYPE_INVOKE, 11,
        GSM0480_COMPIDTAG_INVOKE_ID, 1, INVOKE_ID,
        GSM0480_OPERATION_CODE, 1, GSM0480_OP_CODE_INTERROGATE_SS,
        GSM_0480_SEQUENCE_TAG, 3,
        ASN1_OCTET_STRING_TAG, 1, service,
    };
    /* clang-format on */
    fields_set_bytes(fields, "facility", invoke, sizeof(invoke));
}

void ss_connection_ready(struct mobile *mobile)
{
    struct message message;
    struct fields *fields = mobile_compose(&message, "REGISTER");
    fields_set_number(fields, "ti", OWN_TI);
    if (mobile->ss.string[0])
        add_invoke(fields, mobile->ss.string);
    else
        add_interrogation(fields, mobile->ss.service);
    fields_set_text(fields, "ss_version", "00");
    mm_send(mobile, &message);
    mobile->ss.state = SS_AWAITING_ANSWER;
}

static void end(struct mobile *mobile, enum ussd_outcome outcome)
{
    mobile->ss.state = SS_IDLE;
    if (mobile->ss.string[0])
        at_say(mobile, "+CUSD: %d", outcome);
}

void ss_connection_refused(struct mobile *mobile)
{
    if (mobile->ss.state == SS_CONNECTION_PENDING)
        end(mobile, USSD_NOT_SUPPORTED);
}

void ss_connection_lost(struct mobile *mobile)
{
    if (mobile->ss.state != SS_IDLE)
        end(mobile, USSD_TERMINATED);
}

static void release(struct mobile *mobile, const struct message *received, unsigned cause)
{
    struct message message;
    struct fields *fields = mobile_compose(&message, "SS RELEASE COMPLETE");
    fields_set_number(fields, "ti", fields_number(&received->fields, "ti", 0));
    fields_set_number(fields, "ti_flag", !fields_number(&received->fields, "ti_flag", 0));
    fields_set_number(fields, "cause", cause);
    mm_send(mobile, &message);
}

static void show_answer(struct mobile *mobile, const struct fields *fields)
{
    uint8_t facility[IE_MAX_LENGTH + 1] = {0};
    const int length = fields_bytes(fields, "facility", facility, IE_MAX_LENGTH);
    struct ss_request result = {0};
    if (!mobile->ss.string[0] || length <= 0 || facility[0] != GSM0480_CTYPE_RETURN_RESULT ||
        gsm0480_parse_facility_ie(facility, (uint16_t)length, &result) != 0) {
        end(mobile, USSD_TERMINATED);
        return;
    }
    /* The network's text must not be able to end the line, or the string. */
    for (uint8_t *letter = result.ussd_text; *letter; letter++) {
        if (!isprint(*letter) || *letter == '"')
            *letter = ' ';
    }
    mobile->ss.state = SS_IDLE;
    at_say(mobile, "+CUSD: %d,\"%s\",%d", USSD_ANSWERED, result.ussd_text, DEFAULT_ALPHABET);
}

void ss_receive(struct mobile *mobile, const struct message *message)
{
    const int64_t ti = fields_number(&message->fields, "ti", 0);
    const bool begun_here = fields_number(&message->fields, "ti_flag", 0);
    const bool releasing = message_is(message, "SS RELEASE COMPLETE");
    if (ti == TI_RESERVED)
        return;
    if (message_is(message, "REGISTER")) {
        if (!begun_here)
            release(mobile, message, FACILITY_REJECTED);
    } else if (ss_has_connection(mobile) && begun_here && ti == OWN_TI) {
        if (!releasing)
            release(mobile, message, message->spec ? FACILITY_REJECTED : CC_MESSAGE_TYPE_UNKNOWN);
        show_answer(mobile, &message->fields);
        mm_connection_released(mobile);
    } else if (!releasing) {
        release(mobile, message, CC_INVALID_TRANSACTION);
    }
}
