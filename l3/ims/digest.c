#include "l3/ims/digest.h"

#include <stdlib.h>
#include <string.h>

#include <nettle/base64.h>
#include <nettle/md5.h>

enum {
    LONGEST_NONCE = 256
};

struct digest_text digest_base64(const uint8_t *bytes, size_t length)
{
    struct digest_text out = {0};
    if (BASE64_ENCODE_RAW_LENGTH(length) >= sizeof(out.text))
        abort();
    base64_encode_raw(out.text, length, bytes);
    return out;
}

/* `bytes` has room for LONGEST_NONCE. Returns how many it takes, and 0 for bad text. */
static size_t read_base64(const char *text, uint8_t *bytes)
{
    size_t length = 0;
    struct base64_decode_ctx context;
    base64_decode_init(&context);
    if (strlen(text) > LONGEST_NONCE ||
        !base64_decode_update(&context, &length, bytes, strlen(text), text))
        return 0;
    return length;
}

bool digest_read_nonce(const char *nonce, uint8_t *rand, uint8_t *autn)
{
    uint8_t bytes[LONGEST_NONCE];
    if (read_base64(nonce, bytes) < AUTH_RAND_BYTES + AUTH_AUTN_BYTES)
        return false;
    memcpy(rand, bytes, AUTH_RAND_BYTES);
    memcpy(autn, bytes + AUTH_RAND_BYTES, AUTH_AUTN_BYTES);
    return true;
}

bool digest_read_auts(const char *parameter, uint8_t *auts)
{
    uint8_t bytes[LONGEST_NONCE];
    if (read_base64(parameter, bytes) != AUTH_AUTS_BYTES)
        return false;
    memcpy(auts, bytes, AUTH_AUTS_BYTES);
    return true;
}

/* MD5 of the strings, each followed by a colon, and then of the octets. */
static struct digest_text hash(const char *const *strings, size_t count, const void *last,
                               size_t length)
{
    struct md5_ctx context;
    md5_init(&context);
    for (size_t i = 0; i < count; i++) {
        md5_update(&context, strlen(strings[i]), (const uint8_t *)strings[i]);
        md5_update(&context, 1, (const uint8_t *)":");
    }
    md5_update(&context, length, last);
    uint8_t sum[MD5_DIGEST_SIZE];
    md5_digest(&context, sizeof(sum), sum);

    struct digest_text out;
    struct text text = TEXT_IN(out.text);
    text_add_hex(&text, sum, sizeof(sum));
    return out;
}

/* RFC 2617 3.2.2.1 */
struct digest_text digest_response(const struct fields *fields, const char *method,
                                   const uint8_t *password, size_t length)
{
    const char *const user[] = {fields_text(fields, "auth_username"),
                                fields_text(fields, "auth_realm")};
    const char *uri = fields_text(fields, "auth_uri");
    const struct digest_text secret = hash(user, ARRAY_LEN(user), password, length);
    const struct digest_text request = hash(&method, 1, uri, strlen(uri));
    const char *const parts[] = {secret.text, fields_text(fields, "auth_nonce"),
                                 fields_text(fields, "auth_nc"), fields_text(fields, "auth_cnonce"),
                                 fields_text(fields, "auth_qop")};
    return hash(parts, fields_has(fields, "auth_qop") ? ARRAY_LEN(parts) : 2, request.text,
                strlen(request.text));
}
