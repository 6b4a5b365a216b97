/*
 * The AT commands of the packet domain (TS 27.007 10.1). Those that begin a procedure answer at
 * once, unless their results are held, and their read forms show what came of it.
 */
#include "mobile/ip/at_ping.h"
#include "mobile/phone.h"

static const char *const type_names[] = {"", "IP", "IPV6", "IPV4V6"};

/* The place of a name in a list, or the list's length. */
static size_t index_of(const char *name, const char *const *names, size_t count)
{
    size_t index = 0;
    while (index < count && strcmp(name, names[index]) != 0)
        index++;
    return index;
}

/* Of a context identifier; SM_MAX_CONTEXTS if it is none. */
static size_t place_of(const struct at_request *request, size_t index)
{
    const int64_t cid = at_number(request, index);
    return cid >= 1 && cid <= SM_MAX_CONTEXTS ? (size_t)cid - 1 : SM_MAX_CONTEXTS;
}

static bool is_switch(const struct at_request *request)
{
    return at_number(request, 0) == 0 || at_number(request, 0) == 1;
}

static enum at_result attach(struct mobile *mobile, const struct at_request *request)
{
    if (request->form == AT_READ) {
        at_say(mobile, "+CGATT: %d", gmm_is_attached(mobile));
        return AT_OK;
    }
    if (!is_switch(request) || !gmm_set_attached(mobile, at_number(request, 0)))
        return AT_ERROR;
    return at_number(request, 0) ? at_hold(mobile, HELD_ATTACH, NULL) : AT_OK;
}

static enum at_result registration(struct mobile *mobile, const struct at_request *request)
{
    (void)request;
    at_say(mobile, "+CGREG: 0,%u", gmm_registration_status(mobile));
    return AT_OK;
}

static enum at_result mobile_class(struct mobile *mobile, const struct at_request *request)
{
    static const char *const names[] = {"A", "CG", "CC"};
    if (request->form == AT_READ) {
        at_say(mobile, "+CGCLASS: \"%s\"", names[mobile->gmm.class]);
        return AT_OK;
    }
    const size_t class = index_of(request->parameters[0], names, ARRAY_LEN(names));
    return at_result_of(class < ARRAY_LEN(names) &&
                        gmm_set_class(mobile, (enum mobile_class) class));
}

/* The definition that a place has, or that its context was made with */
static const struct pdp_definition *definition_at(const struct mobile *mobile, size_t place)
{
    const struct pdp_context *context = &mobile->sm.contexts[place];
    return context->state == PDP_INACTIVE ? &mobile->sm.definitions[place] : &context->definition;
}

static bool is_access_point_name(const char *name)
{
    struct message trial;
    struct error unused;
    struct fields *fields = mobile_compose(&trial, "ACTIVATE PDP CONTEXT REQUEST");
    fields_set_number(fields, "nsapi", IP_HOST_FIRST_NSAPI);
    fields_set_text(fields, "address_type", "ipv4");
    fields_set_text(fields, "apn", name);
    if (message_encode(&trial, &unused) < 0)
        return false;
    message_decode(&trial, CARRIER_DCCH, UPLINK, trial.bytes, trial.length);
    return trial.status == MESSAGE_OK;
}

/* With the identifier alone, it takes the definition away. */
static enum at_result define_context(struct mobile *mobile, const struct at_request *request)
{
    for (size_t place = 0; request->form == AT_READ && place < SM_MAX_CONTEXTS; place++) {
        const struct pdp_definition *definition = definition_at(mobile, place);
        if (definition->type != PDP_UNDEFINED && !mobile->sm.contexts[place].primary)
            at_say(mobile, "+CGDCONT: %zu,\"%s\",\"%s\"", place + 1, type_names[definition->type],
                   definition->apn);
    }
    if (request->form == AT_READ)
        return AT_OK;
    const size_t place = place_of(request, 0);
    const size_t type = request->count > 1
                            ? index_of(request->parameters[1], type_names, ARRAY_LEN(type_names))
                            : 0;
    struct pdp_definition definition = {.type = (enum pdp_type)type};
    if (place == SM_MAX_CONTEXTS || mobile->sm.contexts[place].state != PDP_INACTIVE ||
        (request->count > 1 && !sm_has_type(mobile, definition.type)) ||
        !TEXT_COPY(definition.apn, request->count > 2 ? request->parameters[2] : "") ||
        !is_access_point_name(definition.apn))
        return AT_ERROR;
    mobile->sm.definitions[place] = definition;
    return AT_OK;
}

/* Without an identifier, it is for every context. */
static enum at_result activate(struct mobile *mobile, const struct at_request *request)
{
    const size_t named = place_of(request, 1);
    const bool reading = request->form == AT_READ;
    if (!reading && (!is_switch(request) || request->count > 2 ||
                     (request->count == 2 && named == SM_MAX_CONTEXTS)))
        return AT_ERROR;
    bool done = true;
    for (size_t place = 0; place < SM_MAX_CONTEXTS; place++) {
        if (request->count == 2 ? place != named : !definition_at(mobile, place)->type)
            continue;
        if (reading)
            at_say(mobile, "+CGACT: %zu,%d", place + 1,
                   mobile->sm.contexts[place].state >= PDP_ACTIVE);
        else if (at_number(request, 0))
            done &= sm_activate(mobile, place);
        else
            sm_deactivate(mobile, place);
    }
    if (done && !reading && at_number(request, 0))
        return at_hold(mobile, HELD_ACTIVATION, NULL);
    return at_result_of(done);
}

static enum at_result addresses(struct mobile *mobile, const struct at_request *request)
{
    static const enum ip_family families[] = {IP_V4, IP_V6};
    if (request->form == AT_SET && place_of(request, 0) == SM_MAX_CONTEXTS)
        return AT_ERROR;
    for (size_t place = 0; place < SM_MAX_CONTEXTS; place++) {
        const struct pdp_context *context = &mobile->sm.contexts[place];
        if (request->form == AT_SET ? place != place_of(request, 0)
                                    : !definition_at(mobile, place)->type)
            continue;
        char buffer[2 * (IP_TEXT_SIZE + 3)];
        struct text line = TEXT_IN(buffer);
        for (size_t i = 0; i < ARRAY_LEN(families) && context->state >= PDP_ACTIVE; i++) {
            const struct ip_address *address =
                ip_host_address(mobile->ip, context->nsapi, families[i]);
            if (address)
                text_add(&line, ",\"%s\"", ip_address_text(address).text);
        }
        at_say(mobile, "+CGPADDR: %zu%s", place + 1, buffer);
    }
    return AT_OK;
}

static enum at_result automatic_answer(struct mobile *mobile, const struct at_request *request)
{
    if (request->form == AT_READ)
        at_say(mobile, "+CGAUTO: %d", !mobile->sm.asks_user);
    else if (is_switch(request))
        mobile->sm.asks_user = !at_number(request, 0);
    else
        return AT_ERROR;
    return AT_OK;
}

static enum at_result answer(struct mobile *mobile, const struct at_request *request)
{
    return at_result_of(is_switch(request) && sm_answer(mobile, at_number(request, 0)));
}

const struct at_command at_packet_commands[] = {
    {"+CGACT", AT_SET | AT_READ | AT_USES_CARD, activate},
    {"+CGANS", AT_SET, answer},
    {"+CGATT", AT_SET | AT_READ | AT_USES_CARD, attach},
    {"+CGAUTO", AT_SET | AT_READ, automatic_answer},
    {"+CGCLASS", AT_SET | AT_READ, mobile_class},
    {"+CGDCONT", AT_SET | AT_READ, define_context},
    {"+CGPADDR", AT_SET | AT_EXECUTE, addresses},
    {"+CGREG", AT_READ, registration},
    {"%PING", AT_SET, at_ping},
    {0},
};
