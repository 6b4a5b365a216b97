/* The commands of the AT port. Those with % are this mobile's own; docs/mobile.md lists them. */
#include "mobile/phone.h"

/* For commands that take 0 or 1. */
static enum at_result set_switch(struct mobile *mobile, const struct at_request *request,
                                 void (*set)(struct mobile *, bool))
{
    const int64_t value = at_number(request, 0);
    if (value == 0 || value == 1)
        set(mobile, value);
    return at_result_of(value == 0 || value == 1);
}

static enum at_result held_if(struct mobile *mobile, bool requested, enum held_kind kind)
{
    return requested ? at_hold(mobile, kind, NULL) : AT_ERROR;
}

static enum at_result echo(struct mobile *mobile, const struct at_request *request)
{
    mobile->at.echo = at_number(request, 0) == 1;
    return AT_OK;
}

static enum at_result manufacturer(struct mobile *mobile, const struct at_request *request)
{
    (void)request;
    at_say(mobile, "cellproof");
    return AT_OK;
}

static enum at_result model(struct mobile *mobile, const struct at_request *request)
{
    (void)request;
    at_say(mobile, "reference mobile");
    return AT_OK;
}

static enum at_result revision(struct mobile *mobile, const struct at_request *request)
{
    (void)request;
    at_say(mobile, CELLPROOF_VERSION);
    return AT_OK;
}

static enum at_result serial_number(struct mobile *mobile, const struct at_request *request)
{
    (void)request;
    at_say(mobile, "%s", mobile->params.imei);
    return AT_OK;
}

/* TS 27.007 9.1 */
static enum at_result error_reports(struct mobile *mobile, const struct at_request *request)
{
    const int64_t mode = at_number(request, 0);
    if (request->form == AT_READ)
        at_say(mobile, "+CMEE: %d", (int)mobile->at.errors);
    else if (mode >= ERRORS_PLAIN && mode <= ERRORS_IN_WORDS)
        mobile->at.errors = (enum at_errors)mode;
    else
        return AT_ERROR;
    return AT_OK;
}

/* TS 27.007 8.2 */
static enum at_result functionality(struct mobile *mobile, const struct at_request *request)
{
    const int64_t level = at_number(request, 0);
    if (request->form == AT_READ) {
        at_say(mobile, "+CFUN: %d", mobile->switched_on);
        return AT_OK;
    }
    if (level == 1 && at_number(request, 1) == 1) {
        at_shut_down(mobile, true);
        return mobile_habit(mobile, HABIT_BOOT_NOISE) ? AT_SILENT : AT_OK;
    }
    if (level != 0 && level != 1 && level != 4)
        return AT_ERROR;
    mobile_switch(mobile, level == 1);
    return at_hold(mobile, HELD_SWITCH_OFF, NULL);
}

/* Not in TS 27.007, but common. It ends without a result. */
static enum at_result power_down(struct mobile *mobile, const struct at_request *request)
{
    if (at_number(request, 0) != 1)
        return AT_ERROR;
    at_shut_down(mobile, false);
    return AT_SILENT;
}

static enum at_result registration(struct mobile *mobile, const struct at_request *request)
{
    (void)request;
    at_say(mobile, "+CREG: 0,%u", mm_registration_status(mobile));
    return AT_OK;
}

static enum at_result operator_selection(struct mobile *mobile, const struct at_request *request)
{
    if (request->form == AT_READ) {
        plmn_report_selection(mobile);
        return AT_OK;
    }
    if (request->form == AT_TEST)
        return plmn_list(mobile) ? AT_PENDING : AT_ERROR;
    if (at_number(request, 0) == 0) {
        plmn_select_automatically(mobile);
        return at_hold(mobile, HELD_SELECTION, NULL);
    }

    if (at_number(request, 0) == 3)
        return at_result_of(at_number(request, 1) == 2);

    /* Manual, in the numeric format */
    const char *code = request->count > 2 ? request->parameters[2] : "";
    char buffer[16];
    struct text text = TEXT_IN(buffer);
    struct plmn plmn;
    if (at_number(request, 0) != 1 || at_number(request, 1) != 2 || !text_is_digits(code) ||
        strlen(code) < 5 || strlen(code) > 6)
        return AT_ERROR;
    text_add(&text, "%.3s-%s", code, code + 3);
    plmn_parse(buffer, &plmn);
    plmn_select_manually(mobile, plmn);
    return at_hold(mobile, HELD_SELECTION, NULL);
}

/* TS 27.007 5.9 */
static enum at_result wireless_service(struct mobile *mobile, const struct at_request *request)
{
    static const int codes[] = {
        [TECHNOLOGY_GSM] = 12, [TECHNOLOGY_UMTS] = 22, [TECHNOLOGY_GSM | TECHNOLOGY_UMTS] = 25};
    if (request->form == AT_SET) {
        unsigned set = 1;
        while (set < ARRAY_LEN(codes) && codes[set] != at_number(request, 0))
            set++;
        return at_result_of(set < ARRAY_LEN(codes) && stratum_restrict(mobile, set));
    }
    if (request->form == AT_READ)
        at_say(mobile, "+WS46: %d", codes[mobile->stratum.allowed]);
    else
        at_say(mobile, "+WS46: (%s)", mobile->params.features.umts ? "12,22,25" : "12");
    return AT_OK;
}

static enum at_result real_time_clock(struct mobile *mobile, const struct at_request *request)
{
    if (request->form == AT_SET)
        return at_result_of(request->count == 1 && nitz_set_clock(mobile, request->parameters[0]));
    nitz_report_clock(mobile);
    return AT_OK;
}

/* TS 27.007 8.40 */
static enum at_result zone_update(struct mobile *mobile, const struct at_request *request)
{
    const int64_t mode = at_number(request, 0);
    if (request->form == AT_READ)
        at_say(mobile, "+CTZU: %d", mobile->nitz.automatic);
    else if (request->form == AT_TEST)
        at_say(mobile, "+CTZU: (0-1)");
    else if (mode == 0 || mode == 1)
        mobile->nitz.automatic = mode;
    else
        return AT_ERROR;
    return AT_OK;
}

static enum at_result zone_reports(struct mobile *mobile, const struct at_request *request)
{
    const int64_t mode = at_number(request, 0);
    if (request->form == AT_READ)
        at_say(mobile, "+CTZR: %d", (int)mobile->nitz.reporting);
    else if (request->form == AT_TEST)
        at_say(mobile, "+CTZR: (0-3)");
    else if (mode >= REPORT_NOTHING && mode <= REPORT_WITH_UNIVERSAL_TIME)
        mobile->nitz.reporting = (enum zone_reporting)mode;
    else
        return AT_ERROR;
    return AT_OK;
}

/* TS 27.007 6.6: in an alternating call, ATD alone changes the mode. */
static enum at_result dial(struct mobile *mobile, const struct at_request *request)
{
    char number[CC_NUMBER_SIZE + 1];
    if (!TEXT_COPY(number, request->parameters[0]))
        return AT_ERROR;
    number[strcspn(number, ";")] = '\0';
    if (!number[0])
        return held_if(mobile, cc_modify(mobile), HELD_SERVICE);
    const char *digits = number + (number[0] == '+');
    if (!digits[0] || digits[strspn(digits, "0123456789*#")] || strlen(number) >= CC_NUMBER_SIZE)
        return AT_ERROR;
    if (!cc_dial(mobile, number, ECALL_NONE))
        return AT_NO_CARRIER;
    struct call *call = cc_find_call(mobile, U0_1_CONNECTION_PENDING);
    return at_hold(mobile, HELD_CALL, call ? call : cc_find_call(mobile, U1_INITIATED));
}

/* TS 27.007 6.27 */
static enum at_result ecall(struct mobile *mobile, const struct at_request *request)
{
    const int64_t type = at_number(request, 0);
    if (request->form == AT_SET)
        return at_result_of(type >= 0 && type <= ECALL_AUTOMATIC - ECALL_TEST &&
                            ecall_dial(mobile, (enum ecall_type)(ECALL_TEST + type)));
    if (request->form == AT_TEST)
        at_say(mobile, "+CECALL: (0-3)");
    else if (ecall_in_progress(mobile) != ECALL_NONE)
        at_say(mobile, "+CECALL: %d", (int)ecall_in_progress(mobile) - ECALL_TEST);
    return AT_OK;
}

static enum at_result answer(struct mobile *mobile, const struct at_request *request)
{
    (void)request;
    if (!cc_answer(mobile))
        return AT_NO_CARRIER;
    return at_hold(mobile, HELD_CALL, cc_find_call(mobile, U8_CONNECT_REQUEST));
}

static enum at_result hang_up(struct mobile *mobile, const struct at_request *request)
{
    (void)request;
    cc_hang_up(mobile);
    ims_hang_up(mobile);
    return at_hold(mobile, HELD_CLEARING, NULL);
}

/* TS 27.007 7.13. Unless it is held, the result says only that the request was made. */
static enum at_result call_hold(struct mobile *mobile, const struct at_request *request)
{
    if (request->form == AT_TEST) {
        at_say(mobile, "+CHLD: (0,1,1x,2,2x,3)");
        return AT_OK;
    }
    const int64_t code = at_number(request, 0);
    const int64_t index = code >= 10 ? code % 10 - 1 : 0;
    if (request->count != 1 || index < 0 || index >= CC_MAX_CALLS)
        return AT_ERROR;
    struct call *call = code >= 10 ? &mobile->cc.calls[index] : NULL;
    switch (call ? code / 10 : code) {
    case 0:
        return held_if(mobile, cc_release_held(mobile), HELD_SERVICE);
    case 1:
        return held_if(mobile, cc_release_active(mobile, call), HELD_SERVICE);
    case 2:
        return held_if(mobile, cc_hold_active(mobile, call), HELD_SERVICE);
    case 3:
        return held_if(mobile, !call && cc_join(mobile), HELD_SERVICE);
    default:
        return AT_ERROR;
    }
}

static enum at_result call_mode(struct mobile *mobile, const struct at_request *request)
{
    const int64_t mode = at_number(request, 0);
    if (mode < CALL_SINGLE || mode > CALL_SPEECH_THEN_DATA)
        return AT_ERROR;
    mobile->cc.next_mode = (enum call_mode)mode;
    return AT_OK;
}

static enum at_result list_calls(struct mobile *mobile, const struct at_request *request)
{
    (void)request;
    cc_list_calls(mobile);
    return AT_OK;
}

/* TS 27.007 7.15. The outcome is always reported. */
static enum at_result send_ussd(struct mobile *mobile, const struct at_request *request)
{
    const int64_t mode = at_number(request, 0);
    return at_result_of((mode == 0 || mode == 1) &&
                        (request->count == 1 || ss_send_ussd(mobile, request->parameters[1])));
}

static bool is_key(const struct at_request *request)
{
    return strlen(request->parameters[0]) == 1 &&
           strchr("0123456789*#ABCD", request->parameters[0][0]);
}

static enum at_result send_tone(struct mobile *mobile, const struct at_request *request)
{
    const bool pressed = is_key(request) && cc_press_key(mobile, request->parameters[0][0]);
    if (pressed)
        cc_release_key(mobile);
    return held_if(mobile, pressed, HELD_TONE);
}

static enum at_result key(struct mobile *mobile, const struct at_request *request)
{
    if (request->form == AT_SET)
        return at_result_of(is_key(request) && cc_press_key(mobile, request->parameters[0][0]));
    cc_release_key(mobile);
    return AT_OK;
}

static enum at_result refuse(struct mobile *mobile, const struct at_request *request)
{
    mobile->cc.refusing = at_number(request, 0) == 1;
    return AT_OK;
}

static enum at_result display(struct mobile *mobile, const struct at_request *request)
{
    (void)request;
    at_say(mobile, "%%DISPLAY: \"%s\"",
           mobile_has_fault(mobile, FAULT_BLANK_DISPLAY) ? "" : mobile->cc.display);
    return AT_OK;
}

static enum at_result audio(struct mobile *mobile, const struct at_request *request)
{
    (void)request;
    const char *local = cc_local_sound(mobile);
    struct sound heard;
    if (!ims_earpiece(mobile, &heard))
        heard = stratum_earpiece(mobile);
    if (local)
        at_say(mobile, "%%AUDIO: %s", local);
    else if (heard.kind == SOUND_TONE)
        at_say(mobile, "%%AUDIO: tone,%u", heard.frequency);
    else
        at_say(mobile, "%%AUDIO: %s", heard.kind == SOUND_NOISE ? "noise" : "silence");
    return AT_OK;
}

static enum at_result microphone(struct mobile *mobile, const struct at_request *request)
{
    const int64_t frequency = at_number(request, 0);
    if (frequency < 0 || frequency >= SOUND_SAMPLE_RATE / 2)
        return AT_ERROR;
    mobile->microphone_hz = (unsigned)frequency;
    return AT_OK;
}

static enum at_result supply(struct mobile *mobile, const struct at_request *request)
{
    return set_switch(mobile, request, mobile_set_supply);
}

static enum at_result card_tray(struct mobile *mobile, const struct at_request *request)
{
    return set_switch(mobile, request, mobile_set_card);
}

/* 0 suspends `drop:` and `set:` faults, 1 resumes them, and 2 suspends them and clears the counts.
 */
static enum at_result faults(struct mobile *mobile, const struct at_request *request)
{
    const int64_t mode = at_number(request, 0);
    if (mode == 2)
        mobile->fault_counters = (struct fault_counters){0};
    else if (mode == 0 || mode == 1)
        mobile->fault_counters.armed = mode;
    return at_result_of(mode >= 0 && mode <= 2);
}

const struct at_command at_commands[] = {
    {"A", AT_SET, answer},
    {"D", AT_SET | AT_USES_CARD, dial},
    {"E", AT_SET, echo},
    {"H", AT_SET, hang_up},
    {"+CCLK", AT_SET | AT_READ, real_time_clock},
    {"+CDU", AT_SET | AT_TEST, ims_at_dial},
    {"+CECALL", AT_SET | AT_READ | AT_TEST | AT_USES_CARD, ecall},
    {"+CFUN", AT_SET | AT_READ, functionality},
    {"+CGMI", AT_EXECUTE, manufacturer},
    {"+CGMM", AT_EXECUTE, model},
    {"+CGMR", AT_EXECUTE, revision},
    {"+CGSN", AT_EXECUTE, serial_number},
    {"+CHCCS", AT_SET, ims_at_hang_up},
    {"+CHLD", AT_SET | AT_TEST, call_hold},
    {"+CHUP", AT_EXECUTE, hang_up},
    {"+CLCC", AT_EXECUTE, list_calls},
    {"+CMEE", AT_SET | AT_READ, error_reports},
    {"+CMOD", AT_SET, call_mode},
    {"+COPS", AT_SET | AT_READ | AT_TEST | AT_USES_CARD, operator_selection},
    {"+CPOWD", AT_SET, power_down},
    {"+CREG", AT_READ, registration},
    {"+CTZR", AT_SET | AT_READ | AT_TEST, zone_reports},
    {"+CTZU", AT_SET | AT_READ | AT_TEST, zone_update},
    {"+CUSD", AT_SET | AT_USES_CARD, send_ussd},
    {"+VTS", AT_SET, send_tone},
    {"+WS46", AT_SET | AT_READ | AT_TEST, wireless_service},
    {"%AUDIO", AT_READ, audio},
    {"%DISPLAY", AT_READ, display},
    {"%FAULTS", AT_SET, faults},
    {"%KEY", AT_SET | AT_EXECUTE, key},
    {"%MIC", AT_SET, microphone},
    {"%POWER", AT_SET, supply},
    {"%REFUSE", AT_SET, refuse},
    {"%SIM", AT_SET, card_tray},
    {0},
};
