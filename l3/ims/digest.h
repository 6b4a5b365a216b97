/* HTTP digest authentication with AKA, AKAv1-MD5 (RFC 2617, RFC 3310), for both ends. */
#pragma once

#include "l3/auth.h"
#include "l3/codec/fields.h"

struct digest_text {
    char text[48];
};

/* RAND and AUTN as a nonce, and AUTS as a parameter, are in base 64. At most 32 octets. */
struct digest_text digest_base64(const uint8_t *bytes, size_t length);
/* False unless the nonce begins with RAND and AUTN. */
bool digest_read_nonce(const char *nonce, uint8_t *rand, uint8_t *autn);
/* False unless the parameter is an AUTS and nothing more. */
bool digest_read_auts(const char *parameter, uint8_t *auts);

/* What `auth_response` should be, given a request's other `auth_` fields. The password is RES. */
struct digest_text digest_response(const struct fields *fields, const char *method,
                                   const uint8_t *password, size_t length);
