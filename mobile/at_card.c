#include "mobile/phone.h"

#define BUSY_TIME (4 * AIR_SECOND)

enum {
    PIN_ATTEMPTS = 3,
    WRONG_LENGTH = 0x6700,
};

bool at_card_is_locked(const struct mobile *mobile)
{
    return mobile->card_inserted && mobile->params.card.pin[0] && !mobile->at.card.verified;
}

void at_card_powered(struct mobile *mobile)
{
    mobile->at.card.verified = false;
    if (mobile_habit(mobile, HABIT_SIM_BUSY))
        mobile->at.card.busy_until = mobile->clock->now + BUSY_TIME;
}

static enum at_result readiness(const struct mobile *mobile)
{
    if (!mobile->switched_on && mobile_habit(mobile, HABIT_STARTS_OFF))
        return AT_SIM_FAILURE;
    return mobile->clock->now < mobile->at.card.busy_until ? AT_SIM_BUSY : AT_OK;
}

static bool is_blocked(const struct mobile *mobile)
{
    return mobile->at.card.wrong_pins >= PIN_ATTEMPTS;
}

enum at_result at_card_obstacle(const struct mobile *mobile)
{
    const enum at_result result = mobile->card_inserted ? readiness(mobile) : AT_OK;
    if (result != AT_OK || !at_card_is_locked(mobile))
        return result;
    return is_blocked(mobile) ? AT_PUK_REQUIRED : AT_PIN_REQUIRED;
}

static enum at_result verify(struct mobile *mobile, const char *pin)
{
    struct at_card *card = &mobile->at.card;
    if (!at_card_is_locked(mobile))
        return AT_ERROR;
    if (is_blocked(mobile))
        return AT_PUK_REQUIRED;
    card->verified = strcmp(pin, mobile->params.card.pin) == 0;
    card->wrong_pins = card->verified ? 0 : card->wrong_pins + 1;
    if (card->verified && mobile->switched_on)
        mobile_switch(mobile, true);
    return card->verified ? AT_OK : AT_WRONG_PASSWORD;
}

/* TS 27.007 8.3 */
static enum at_result enter_pin(struct mobile *mobile, const struct at_request *request)
{
    const enum at_result result = mobile->card_inserted ? readiness(mobile) : AT_SIM_MISSING;
    if (result != AT_OK)
        return result;
    if (request->form == AT_SET)
        return verify(mobile, request->parameters[0]);
    const char *wanted = is_blocked(mobile) ? "SIM PUK" : "SIM PIN";
    at_say(mobile, "+CPIN: %s", at_card_is_locked(mobile) ? wanted : "READY");
    return AT_OK;
}

/* TS 27.007 8.65 */
static enum at_result pin_attempts(struct mobile *mobile, const struct at_request *request)
{
    (void)request;
    at_say(mobile, "+CPINR: SIM PIN,%u,%d", PIN_ATTEMPTS - mobile->at.card.wrong_pins,
           PIN_ATTEMPTS);
    return AT_OK;
}

static enum at_result subscriber_identity(struct mobile *mobile, const struct at_request *request)
{
    (void)request;
    if (mobile->card_inserted)
        at_say(mobile, "%s", card_imsi(&mobile->card).digits);
    return at_result_of(mobile->card_inserted);
}

/* TS 27.007 8.18. GET RESPONSE alone needs no P1, P2 and P3. */
static enum at_result card_access(struct mobile *mobile, const struct at_request *request)
{
    struct card_command command = {
        .instruction = (unsigned)at_number(request, 0),
        .file = (unsigned)at_number(request, 1),
        .p1 = (uint8_t)at_number(request, 2),
        .p2 = (uint8_t)at_number(request, 3),
        .length = request->count > 4 ? (uint8_t)at_number(request, 4) : 0,
    };
    const bool describing = command.instruction == CARD_GET_RESPONSE;
    const bool with_data = request->count > 5 && request->parameters[5][0];
    if (!mobile->card_inserted || request->count < (describing ? 2U : 5U) ||
        (with_data && text_parse_hex(request->parameters[5], command.data, sizeof(command.data)) !=
                          (int)command.length))
        return AT_ERROR;

    const bool refused =
        !describing && command.length == 0 && mobile_habit(mobile, HABIT_STRICT_CRSM);
    const unsigned status = refused ? WRONG_LENGTH : card_execute(&mobile->card, &command);
    char buffer[2 * sizeof(command.data) + 1];
    struct text hex = TEXT_IN(buffer);
    text_add_hex(&hex, command.data, status == 0x9000 ? command.length : 0);
    if (refused)
        at_say(mobile, "+CRSM: %u,%u", status >> 8, status & 0xff);
    else
        at_say(mobile, "+CRSM: %u,%u,\"%s\"", status >> 8, status & 0xff, buffer);
    return AT_OK;
}

const struct at_command at_card_commands[] = {
    {"+CIMI", AT_EXECUTE | AT_USES_CARD, subscriber_identity},
    {"+CPIN", AT_SET | AT_READ, enter_pin},
    {"+CPINR", AT_SET | AT_EXECUTE, pin_attempts},
    {"+CRSM", AT_SET | AT_USES_CARD, card_access},
    {0},
};
