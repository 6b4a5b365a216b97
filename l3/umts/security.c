#include "l3/umts/security.h"

#include <string.h>

#include "l3/rrc/view.h"

enum {
    COMMAND_BEARER = 2,   /* which SECURITY MODE COMMAND and its answers take */
    LONGEST_COMMAND = 40, /* octets */
};

static struct umts_domain *domain_named(struct umts_security *security, const char *name)
{
    return strcmp(name, "ps") == 0 ? &security->ps : &security->cs;
}

int umts_security_configure(struct umts_security *security, const struct fields *settings,
                            struct error *error)
{
    if (!fields_has(settings, "ck"))
        return 0;
    struct umts_domain *domain = domain_named(security, fields_text(settings, "cn_domain"));
    domain->has_keys =
        fields_bytes(settings, "ck", domain->ck, KASUMI_KEY_BYTES) == KASUMI_KEY_BYTES &&
        fields_bytes(settings, "ik", domain->ik, KASUMI_KEY_BYTES) == KASUMI_KEY_BYTES;
    if (fields_number(settings, "new_keys", 0))
        domain->start = 0;
    return domain->has_keys ? 0 : error_set(error, "ck and ik are 16 octets each");
}

void umts_security_status(const struct umts_security *security, struct fields *status)
{
    uint16_t rlc[BEARER_LAST_SIGNALLING];
    uint16_t rrc[RRC_SIGNALLING_BEARERS];
    for (unsigned bearer = 1; bearer <= BEARER_LAST_SIGNALLING; bearer++)
        rlc[bearer - 1] = (uint16_t)bearers_activation_sequence(
            security->bearers, bearer, bearer == COMMAND_BEARER ? LONGEST_COMMAND : 0);
    for (unsigned bearer = 0; bearer < RRC_SIGNALLING_BEARERS; bearer++)
        rrc[bearer] = (uint16_t)rrc_integrity_next_sn(&security->integrity, bearer);
    fields_set_list(status, "rlc_activation", rlc, ARRAY_LEN(rlc));
    fields_set_list(status, "rrc_activation", rrc, ARRAY_LEN(rrc));
}

/* 8.6.3.5.3. The command and its answer are the first messages under the new key. */
static void change_integrity(struct umts_security *security, enum direction direction,
                             struct view message, const char *list)
{
    const uint16_t *numbers = NULL;
    const size_t count = view_list(message, list, &numbers);
    for (unsigned bearer = 0; bearer < count; bearer++) {
        if (bearer != COMMAND_BEARER)
            rrc_integrity_change(&security->integrity, direction, bearer, numbers[bearer],
                                 &security->next_key);
    }
}

static void command_integrity(struct umts_security *security, struct view command)
{
    struct rrc_integrity *integrity = &security->integrity;
    security->next_key.start = security->commanded->start;
    memcpy(security->next_key.key, security->commanded->ik, KASUMI_KEY_BYTES);
    if (view_has(command, "fresh")) {
        rrc_integrity_start(integrity, DOWNLINK, &security->next_key,
                            view_number(command, "fresh", 0));
    } else if (view_has(command, "dl_integrity")) {
        change_integrity(security, DOWNLINK, command, "dl_integrity");
        rrc_integrity_change(integrity, DOWNLINK, COMMAND_BEARER,
                             rrc_integrity_next_sn(integrity, COMMAND_BEARER), &security->next_key);
        rrc_integrity_change(integrity, UPLINK, COMMAND_BEARER,
                             (integrity->received[COMMAND_BEARER].count + 1) % RRC_SN_PERIOD,
                             &security->next_key);
    }
}

/* The bearers hold back what the handset could not decipher before it has answered. */
static void command_ciphering(struct umts_security *security, struct view command)
{
    struct cipher_config *cipher = &security->next_cipher;
    *cipher = security->commanded->cipher;
    for (size_t i = 0; i < ARRAY_LEN(security->activation); i++)
        security->activation[i] = -1;
    if (!view_has(command, "ciphering"))
        return;
    cipher->algorithm = view_is(command, "ciphering", "uea1") ? CIPHER_UEA1 : CIPHER_UEA0;
    cipher->start = security->commanded->start;
    memcpy(cipher->key, security->commanded->ck, KASUMI_KEY_BYTES);

    for (size_t i = 0; i < view_count(command, "dl_ciphering"); i++) {
        const struct view entry = view_entry(command, "dl_ciphering", i);
        const unsigned bearer = view_number(entry, "bearer", 0);
        const unsigned sequence = view_number(entry, "sn", 0);
        if (bearer > BEARER_LAST_SIGNALLING)
            continue;
        security->activation[bearer] = (int)sequence;
        bearers_suspend(security->bearers, bearer, sequence);
    }
    if (view_has(command, "ciphering_cfn"))
        bearers_cipher_transparent(security->bearers, view_signed(command, "ciphering_cfn", 0),
                                   TRANSPARENT_HFN_COUNTING, cipher);
}

int umts_security_send(struct umts_security *security, unsigned bearer, struct message *message,
                       struct error *error)
{
    if (message_is(message, "SECURITY MODE COMMAND")) {
        struct umts_domain *domain =
            domain_named(security, fields_text(&message->fields, "cn_domain"));
        if (!domain->has_keys)
            return error_set(error, "there are no keys for SECURITY MODE COMMAND");
        security->commanded = domain;
        security->former_integrity = security->integrity;
        command_integrity(security, view_of(message));
        command_ciphering(security, view_of(message));
    }
    return rrc_integrity_protect(&security->integrity, bearer, message, error);
}

static void resume(struct umts_security *security)
{
    security->commanded = NULL;
    for (unsigned bearer = 1; bearer <= BEARER_LAST_SIGNALLING; bearer++)
        bearers_resume(security->bearers, bearer);
}

static void complete(struct umts_security *security, struct view answer)
{
    change_integrity(security, UPLINK, answer, "ul_integrity");
    security->commanded->cipher = security->next_cipher;
    for (size_t i = 0; i < view_count(answer, "ul_ciphering"); i++) {
        const struct view entry = view_entry(answer, "ul_ciphering", i);
        const unsigned bearer = view_number(entry, "bearer", 0);
        const unsigned sequence = view_number(entry, "sn", 0);
        bearers_cipher(security->bearers, bearer, true, sequence, &security->next_cipher);
        if (!security->former_integrity.on && bearer != COMMAND_BEARER &&
            bearer <= BEARER_LAST_SIGNALLING)
            security->rest[bearer] = (struct unprotected_rest){true, sequence};
    }
    for (unsigned bearer = 1; bearer <= BEARER_LAST_SIGNALLING; bearer++) {
        if (security->activation[bearer] >= 0)
            bearers_cipher(security->bearers, bearer, false, (unsigned)security->activation[bearer],
                           &security->next_cipher);
    }
    resume(security);
}

/* Without a domain, a START is that of the bearers which have just been set up. */
static void note_start(struct umts_security *security, struct view view)
{
    struct umts_domain *domain = security->new_packet_bearers ? &security->ps : &security->cs;
    if (view_has(view, "cn_domain"))
        domain = domain_named(security, view_text(view, "cn_domain"));
    domain->start = view_number(view, "start", domain->start);
}

void umts_security_add_packet_bearer(struct umts_security *security, unsigned bearer)
{
    security->new_packet_bearers |= UINT32_C(1) << (bearer - 1);
    bearers_suspend(security->bearers, bearer, 0);
}

/* 8.6.4.3 */
static void cipher_packet_bearers(struct umts_security *security)
{
    struct cipher_config cipher = security->ps.cipher;
    cipher.start = security->ps.start;
    for (unsigned bearer = 1; bearer <= BEARER_MAX_ID; bearer++) {
        if (!(security->new_packet_bearers >> (bearer - 1) & 1))
            continue;
        bearers_cipher(security->bearers, bearer, true, 0, &cipher);
        bearers_cipher(security->bearers, bearer, false, 0, &cipher);
        bearers_resume(security->bearers, bearer);
    }
    security->new_packet_bearers = 0;
}

static void cipher_speech(struct umts_security *security, int activation, enum transparent_hfn hfn)
{
    struct cipher_config cipher = security->cs.cipher;
    cipher.start = security->cs.start;
    bearers_cipher_transparent(security->bearers, activation, hfn, &cipher);
}

void umts_security_start_speech(struct umts_security *security, int activation)
{
    cipher_speech(security, activation, TRANSPARENT_HFN_HELD);
}

/* 8.1.12.3: whether the handset can have sent it before it had the first command. */
static bool crossed_command(struct umts_security *security, unsigned bearer,
                            const struct message *message)
{
    if (security->commanded && !security->former_integrity.on)
        return !message_is(message, "SECURITY MODE COMPLETE") &&
               !(bearer < RRC_SIGNALLING_BEARERS && security->integrity.received[bearer].used);
    if (bearer > BEARER_LAST_SIGNALLING)
        return false;
    struct unprotected_rest *rest = &security->rest[bearer];
    rest->may_come =
        rest->may_come && !bearers_have_passed(security->bearers, bearer, rest->activation);
    return rest->may_come;
}

enum cell_integrity umts_security_receive(struct umts_security *security, unsigned bearer,
                                          const struct message *message)
{
    /* 8.1.12.4c: a handset that refuses the command has gone back to what it had. */
    if (security->commanded && message_is(message, "SECURITY MODE FAILURE")) {
        security->integrity = security->former_integrity;
        resume(security);
    }
    const enum integrity_result result = rrc_integrity_check(&security->integrity, bearer, message);
    const bool repeated = result == INTEGRITY_REPEATED && bearer < COMMAND_BEARER;
    const bool crossed = crossed_command(security, bearer, message) && result == INTEGRITY_MISSING;
    const bool forged = result != INTEGRITY_OK && !repeated && !crossed;

    /* A tester goes on after a finding, so even a forged answer ends the procedure. */
    const struct view view = view_of(message);
    if (security->commanded && message_is(message, "SECURITY MODE COMPLETE"))
        complete(security, view);
    if (forged)
        return CELL_FORGED;
    note_start(security, view);
    for (size_t i = 0; i < view_count(view, "starts"); i++)
        note_start(security, view_entry(view, "starts", i));
    if (message_is(message, "RADIO BEARER SETUP COMPLETE"))
        cipher_packet_bearers(security);
    if (view_has(view, "ciphering_cfn"))
        cipher_speech(security, view_signed(view, "ciphering_cfn", 0), TRANSPARENT_HFN_ADVANCED);
    return security->integrity.on && !crossed ? CELL_GENUINE : CELL_UNPROTECTED;
}
