/*
 * Supplementary services outside a call (TS 24.010 clause 3). The operations are a USSD request
 * by the user (TS 24.090 6.1) and an interrogation, each with a single answer; the mobile holds no
 * dialogue.
 */
#pragma once

#include "l3/codec/message.h"

struct mobile;

enum {
    SS_STRING_SIZE = 81
};

enum ss_state {
    SS_IDLE,
    SS_CONNECTION_PENDING,
    SS_AWAITING_ANSWER,
};

struct ss {
    enum ss_state state;
    char string[SS_STRING_SIZE]; /* empty for an interrogation */
    uint8_t service;
};

/* For the user, who gets the outcome as +CUSD. Returns false if nothing could be started. */
bool ss_send_ussd(struct mobile *mobile, const char *string);
/* Asks for the status of a service, by its code in TS 29.002. The user is told nothing. */
void ss_interrogate(struct mobile *mobile, uint8_t service);

/* For MM, as in call control */
void ss_connection_ready(struct mobile *mobile);
void ss_connection_refused(struct mobile *mobile);
void ss_connection_lost(struct mobile *mobile);
bool ss_has_connection(const struct mobile *mobile);
void ss_receive(struct mobile *mobile, const struct message *message);
