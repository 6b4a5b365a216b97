#include "mobile/phone.h"

enum {
    MAX_FAILURES = 3,
    USED_SQN_LEAD = 1 << 24, /* half a million challenges */
};

unsigned mm_auth_cksn(const struct mobile *mobile)
{
    return stratum_is_umts(mobile) ? card_keys(&mobile->card, CN_CS).ksi : card_cksn(&mobile->card);
}

void mm_auth_forget_response(struct mobile *mobile)
{
    air_timer_stop(&mobile->mm.auth.t3218);
}

void mm_auth_stop(struct mobile *mobile)
{
    struct mm_auth *auth = &mobile->mm.auth;
    mm_auth_forget_response(mobile);
    air_timer_stop(&auth->failure_timer);
    auth->failures = 0;
    auth->holds_timer = false;
}

/* What 4.3.2.6 calls the retransmission timer of the present state; TIMER_COUNT if it has none. */
static enum mobile_timer retransmission_timer(const struct mobile *mobile)
{
    switch (mobile->mm.state) {
    case MM_UPDATING:
        return TIMER_T3210;
    case MM_WAIT_FOR_CONNECTION:
    case MM_REESTABLISHING:
        return TIMER_T3230;
    default:
        return TIMER_COUNT;
    }
}

static void end_failures(struct mobile *mobile)
{
    struct mm *mm = &mobile->mm;
    if (mm->auth.holds_timer && retransmission_timer(mobile) != TIMER_COUNT)
        mobile_start_timer(mobile, &mm->procedure_timer, retransmission_timer(mobile));
    mm_auth_stop(mobile);
}

/* 4.3.2.6.1. How long the bar lasts could not be confirmed: here, until the cell is next read. */
static void distrust_network(void *context)
{
    struct mobile *mobile = context;
    end_failures(mobile);
    stratum_bar_cell(mobile);
    stratum_abort(mobile);
}

/* 4.3.2.6 c) and d) */
static void refuse(struct mobile *mobile, enum mm_cause cause, const uint8_t *auts)
{
    struct mm *mm = &mobile->mm;
    const bool stale = cause == MM_SYNCH_FAILURE;
    mm_auth_forget_response(mobile);
    if (++mm->auth.failures == MAX_FAILURES) {
        distrust_network(mobile);
        return;
    }

    struct message message;
    struct fields *fields = mobile_compose(&message, "AUTHENTICATION FAILURE");
    fields_set_number(fields, "cause", cause);
    if (stale)
        fields_set_bytes(fields, "auts", auts, AUTH_AUTS_BYTES);
    mm_send(mobile, &message);

    mobile_start_timer(mobile, &mm->auth.failure_timer, stale ? TIMER_T3216 : TIMER_T3214);
    if (retransmission_timer(mobile) != TIMER_COUNT) {
        air_timer_stop(&mm->procedure_timer);
        mm->auth.holds_timer = true;
    }
}

void mm_auth_add_response(const struct auth_vector *vector, bool umts, struct fields *fields)
{
    fields_set_bytes(fields, "sres", umts ? vector->res : vector->sres, AUTH_SRES_BYTES);
    if (umts && vector->res_length > AUTH_SRES_BYTES)
        fields_set_bytes(fields, "res_extension", vector->res + AUTH_SRES_BYTES,
                         vector->res_length - AUTH_SRES_BYTES);
}

static void respond(struct mobile *mobile, const struct fields *request, bool umts)
{
    struct card *card = &mobile->card;
    const struct auth_vector *vector = &mobile->mm.auth.vector;
    const bool keeps_cksn =
        mobile_has_fault(mobile, FAULT_KEEPS_OLD_CKSN) && card_cksn(card) != CKSN_NO_KEY;
    card_set_key(card, keeps_cksn ? card_cksn(card) : (unsigned)fields_number(request, "cksn", 0),
                 vector->kc);
    if (umts) {
        struct card_keys keys = {.ksi = card_cksn(card)};
        memcpy(keys.ck, vector->ck, sizeof(keys.ck));
        memcpy(keys.ik, vector->ik, sizeof(keys.ik));
        card_set_keys(card, CN_CS, &keys);
    }
    stratum_note_new_keys(mobile);

    struct message message;
    mm_auth_add_response(vector, umts, mobile_compose(&message, "AUTHENTICATION RESPONSE"));
    mm_send(mobile, &message);
}

/* 4.3.2.2. A SIM takes no notice of AUTN. */
void mm_auth_challenge(struct mobile *mobile, const struct fields *request)
{
    struct mm_auth *auth = &mobile->mm.auth;
    struct card_params *card = &mobile->card.params;
    uint8_t rand[AUTH_RAND_BYTES];
    uint8_t autn[AUTH_AUTN_BYTES];
    uint8_t auts[AUTH_AUTS_BYTES];
    if (!mm_has_valid_card(mobile))
        return;
    fields_bytes(request, "rand", rand, sizeof(rand));
    const bool umts = card->usim && !mobile_has_fault(mobile, FAULT_IGNORES_AUTN) &&
                      fields_bytes(request, "autn", autn, sizeof(autn)) == sizeof(autn);
    /* 4.3.2.5.1 */
    if (card->usim && stratum_is_umts(mobile) && !fields_has(request, "autn")) {
        refuse(mobile, MM_GSM_AUTHENTICATION_UNACCEPTABLE, NULL);
        return;
    }
    /* The card would take a repeated challenge for a replay. */
    if (umts && auth->t3218.running && memcmp(rand, auth->rand, sizeof(rand)) == 0) {
        respond(mobile, request, umts);
        return;
    }

    const enum auth_outcome outcome =
        umts ? auth_check_autn(&card->key, rand, autn, &card->sqn, auts) : AUTH_ACCEPTED;
    if (outcome != AUTH_ACCEPTED) {
        refuse(mobile, outcome == AUTH_SYNCH_FAILURE ? MM_SYNCH_FAILURE : MM_MAC_FAILURE, auts);
        return;
    }
    end_failures(mobile);
    if (umts)
        auth_generate(&card->key, rand, card->sqn + 1, 0, &auth->vector);
    else
        auth_generate_gsm(&card->key, rand, &auth->vector);
    memcpy(auth->rand, rand, sizeof(rand));
    if (umts)
        mobile_start_timer(mobile, &auth->t3218, TIMER_T3218);
    respond(mobile, request, umts);
}

static void on_t3218(void *context)
{
    mm_auth_forget_response(context);
}

void mm_auth_init(struct mobile *mobile)
{
    struct mm_auth *auth = &mobile->mm.auth;
    if (mobile_habit(mobile, HABIT_USED_USIM))
        mobile->card.params.sqn += USED_SQN_LEAD;
    air_timer_init(&auth->t3218, mobile->clock, on_t3218, mobile);
    air_timer_init(&auth->failure_timer, mobile->clock, distrust_network, mobile);
}
