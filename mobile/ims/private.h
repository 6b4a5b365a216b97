/* The inside of the IMS client. */
#pragma once

#include "l3/ims/rtp.h"
#include "l3/ims/sip.h"
#include "l3/ims/transport.h"
#include "mobile/phone.h"

enum {
    IMS_CALL_INDEX = CC_MAX_CALLS + 1, /* <ccidx>, apart from those of circuit-switched calls */
    IMS_TOKEN_SIZE = 32,
    IMS_TEXT_SIZE = 512,
    IMS_CLIENT_PORT = 6100, /* the protected ones */
    IMS_SERVER_PORT = 6102,
    IMS_SPEECH_PORT = 40000,
};

enum ims_state {
    IMS_IDLE,
    IMS_AWAITING_CONTEXT,
    IMS_AWAITING_ADDRESS,
    IMS_REGISTERING,
    IMS_CALLING,
    IMS_ACTIVE,
    IMS_ENDING, /* BYE has been sent */
};

/* A message as it was sent, for sending again. It is empty if a fault dropped it. */
struct ims_sent {
    size_t length;
    char bytes[SIP_MAX_BYTES];
};

/* What the requests of a registration or of a call have in common. */
struct ims_dialog {
    char call_id[IMS_TOKEN_SIZE];
    char tag[IMS_TOKEN_SIZE];
    char peer_tag[IMS_TEXT_SIZE];
    int64_t cseq;
};

/* RFC 3261 17.1. One request is repeated at a time. */
struct ims_transaction {
    char method[SIP_NAME_SIZE];
    char branch[IMS_TOKEN_SIZE];
    struct ims_sent request;
    air_time interval;
    struct air_timer repeat;  /* timer A or E */
    struct air_timer give_up; /* timer B or F */
};

struct ims_registration {
    struct ims_dialog dialog;
    bool done;
    unsigned challenges;
    uint32_t spi;               /* of the protected server port; the client's is the next */
    char agreed[IMS_TEXT_SIZE]; /* Security-Server; empty without security associations */
    struct esp_association inbound;
    struct esp_association outbound;
};

struct ims_call {
    struct ims_dialog dialog;
    char service[IMS_TEXT_SIZE / 4];
    char branch[IMS_TOKEN_SIZE]; /* of the INVITE */
    char target[IMS_TEXT_SIZE];
    char route[IMS_TEXT_SIZE];
    bool proceeding;
    bool abandoned; /* by the user, before it was answered */
    struct ims_sent ack;
    struct rtp_stream speech;
    struct ims_path speech_path;
    struct air_timer speech_timer;
};

struct ims {
    enum ims_state state;
    unsigned nsapi; /* of the emergency context; 0 without one */
    struct ip_address proxy_v4;
    struct ip_address proxy_v6;
    struct air_timer address_timer;
    struct ims_path path; /* to the P-CSCF */

    struct ims_transaction transaction;
    struct ims_registration registration;
    struct ims_call call;
    char answered_branch[IMS_TEXT_SIZE]; /* of the network's latest request */
    struct ims_sent answer;

    struct sip_message in;
    struct sip_message out;
    struct ims_packet packet;
};

/* ims.c */
/* Back to idle, with that reason in +CDUU. */
void ims_finish(struct mobile *mobile, const char *reason);

/* agent.c: requests, responses and their transport */
void ims_agent_init(struct mobile *mobile);
void ims_set_text(struct fields *fields, const char *name, const char *format, ...)
    PRINTF_LIKE(3, 4);
/* `user` may be empty, and `port` negative. */
void ims_add_uri(struct text *text, const char *user, const char *host, int64_t port);
void ims_new_dialog(struct mobile *mobile, struct ims_dialog *dialog);
/* Starts `out`, with a new branch and the headers that all requests have but From and To. */
struct fields *ims_compose(struct mobile *mobile, const char *method, const char *uri,
                           const struct ims_dialog *dialog);
/* Contact, and what else a request has that starts something. */
void ims_add_contact(struct mobile *mobile, struct fields *fields);
/* Sends `out` once, and keeps it. */
void ims_send(struct mobile *mobile, struct ims_sent *kept);
void ims_send_again(struct mobile *mobile, const struct ims_sent *kept);
/* Sends `out` until it is answered. If it never is, a 408 stands for the answer. */
void ims_start_transaction(struct mobile *mobile);
void ims_stop_transaction(struct mobile *mobile);
void ims_send_speech(struct mobile *mobile, const uint8_t *packet, size_t length);

/* registration.c */
struct isim_params ims_identity(const struct mobile *mobile);
void ims_register(struct mobile *mobile);
void ims_register_answered(struct mobile *mobile, int status, const struct fields *response);
void ims_forget_registration(struct mobile *mobile);

/* call.c */
void ims_call_init(struct mobile *mobile);
void ims_invite(struct mobile *mobile);
void ims_invite_answered(struct mobile *mobile, int status, const struct fields *response);
/* CANCEL or BYE, as the state has it. */
void ims_end_call(struct mobile *mobile);
bool ims_is_in_call(const struct mobile *mobile, const struct fields *request);
void ims_stop_speech(struct mobile *mobile);
