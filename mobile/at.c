#include <stdarg.h>
#include <stdio.h>
#include <strings.h>

#include "mobile/phone.h"

void at_init(struct mobile *mobile)
{
    at_held_init(mobile);
    at_boot_init(mobile);
    at_supply_changed(mobile);
}

static void output(const struct mobile *mobile, const char *text)
{
    mobile->params.output(mobile->params.context, text, strlen(text));
}

void at_say(struct mobile *mobile, const char *format, ...)
{
    if (!mobile->supplied)
        return;
    char line[512];
    va_list args;
    va_start(args, format);
    vsnprintf(line, sizeof(line), format, args);
    va_end(args);
    output(mobile, "\r\n");
    output(mobile, line);
    output(mobile, "\r\n");
}

void at_say_result(struct mobile *mobile, enum at_result result)
{
    /* Those with a number are from TS 27.007 9.2. */
    static const struct {
        const char *text;
        unsigned number;
    } results[] = {
        [AT_OK] = {.text = "OK"},
        [AT_ERROR] = {.text = "ERROR"},
        [AT_NO_CARRIER] = {.text = "NO CARRIER"},
        [AT_BUSY] = {.text = "BUSY"},
        [AT_NOT_SUPPORTED] = {.text = "COMMAND NOT SUPPORT"},
        [AT_SIM_MISSING] = {"SIM not inserted", 10},
        [AT_PIN_REQUIRED] = {"SIM PIN required", 11},
        [AT_PUK_REQUIRED] = {"SIM PUK required", 12},
        [AT_SIM_FAILURE] = {"SIM failure", 13},
        [AT_SIM_BUSY] = {"SIM busy", 14},
        [AT_WRONG_PASSWORD] = {"incorrect password", 16},
        [AT_NO_SERVICE] = {"no network service", 30},
    };
    char buffer[64];
    struct text line = TEXT_IN(buffer);
    if (!results[result].number)
        text_add(&line, "\r\n%s\r\n", results[result].text);
    else if (mobile->at.errors == ERRORS_NUMBERED)
        text_add(&line, "\r\n+CME ERROR: %u\r\n", results[result].number);
    else if (mobile->at.errors == ERRORS_IN_WORDS)
        text_add(&line, "\r\n+CME ERROR: %s\r\n", results[result].text);
    else
        text_add(&line, "\r\nERROR\r\n");
    output(mobile, buffer);
}

void at_finish(struct mobile *mobile, enum at_result result)
{
    if (!mobile->at.busy || result == AT_PENDING)
        return;
    mobile->at.busy = false;
    if (result != AT_SILENT)
        at_say_result(mobile, result);
}

int64_t at_number(const struct at_request *request, size_t index)
{
    int64_t value = 0;
    const bool valid = index < request->count && text_is_digits(request->parameters[index]) &&
                       text_parse_integer(request->parameters[index], &value);
    return valid ? value : -1;
}

static bool split_parameters(char *text, struct at_request *request)
{
    for (bool more = true; more;) {
        if (request->count == ARRAY_LEN(request->parameters))
            return false;
        const bool quoted = *text == '"';
        char *end = quoted ? strchr(text + 1, '"') : text + strcspn(text, ",");
        if (!end || (quoted && end[1] && end[1] != ','))
            return false;
        request->parameters[request->count++] = text + quoted;
        more = end[quoted] == ',';
        *end = '\0';
        text = end + quoted + 1;
    }
    return true;
}

static bool read_request(char *rest, bool extended, struct at_request *request)
{
    *request = (struct at_request){.form = AT_SET};
    if (!extended) {
        request->parameters[request->count++] = rest;
        return true;
    }
    if (!rest[0])
        request->form = AT_EXECUTE;
    else if (strcmp(rest, "?") == 0)
        request->form = AT_READ;
    else if (strcmp(rest, "=?") == 0)
        request->form = AT_TEST;
    else
        return rest[0] == '=' && split_parameters(rest + 1, request);
    return true;
}

static const struct at_command *find_command(const struct at_command *command, const char *name,
                                             size_t length)
{
    for (; command->name; command++) {
        if (strlen(command->name) == length && strncasecmp(command->name, name, length) == 0)
            return command;
    }
    return NULL;
}

/* One command a line. */
static enum at_result run_line(struct mobile *mobile, char *line)
{
    if (!line[0])
        return AT_OK;
    const bool extended = line[0] == '+' || line[0] == '%';
    const size_t length = extended ? strcspn(line, "=?") : 1;
    const struct at_command *command = find_command(at_commands, line, length);
    if (!command)
        command = find_command(at_card_commands, line, length);
    if (!command)
        command = find_command(at_packet_commands, line, length);
    struct at_request request;
    if (!command)
        return mobile_habit(mobile, HABIT_BOOT_NOISE) ? AT_NOT_SUPPORTED : AT_ERROR;
    if (!read_request(line + length, extended, &request))
        return AT_ERROR;
    if (!(command->forms & request.form))
        return request.form == AT_TEST ? AT_OK : AT_ERROR;
    const bool uses_card = command->forms & AT_USES_CARD && request.form & (AT_SET | AT_EXECUTE);
    const enum at_result obstacle = uses_card ? at_card_obstacle(mobile) : AT_OK;
    return obstacle == AT_OK ? command->run(mobile, &request) : obstacle;
}

/*
 * The commands with % stand for hands, eyes and ears at the bench, and not for the module's port.
 * They are heard while it boots, and abort nothing.
 */
static const char bench_prefix[] = "AT%";

static bool may_be_for_bench(const struct at_port *port)
{
    const size_t length = strlen(bench_prefix);
    return strncasecmp(port->line, bench_prefix, port->length < length ? port->length : length) ==
           0;
}

static bool is_preoccupied(const struct at_port *port)
{
    return port->boot.deaf || port->held.kind != HELD_NOTHING;
}

static void take_line(struct mobile *mobile)
{
    struct at_port *port = &mobile->at;
    port->line[port->length] = '\0';
    const bool overflow = port->overflow;
    port->length = 0;
    port->overflow = false;

    /* The supply's switch, the card tray and the faults need no power. */
    const bool heard = mobile->supplied || strncasecmp(port->line, "AT%POWER", 8) == 0 ||
                       strncasecmp(port->line, "AT%FAULTS", 9) == 0 ||
                       strncasecmp(port->line, "AT%SIM=", 7) == 0;
    if (!heard || strncasecmp(port->line, "AT", 2) != 0)
        return;
    /* V.250 5.6.1: new input aborts a command in progress. */
    at_finish(mobile, AT_ERROR);
    /* The echo tells the result of a bench's command from one that was held. */
    if (port->echo || is_preoccupied(port)) {
        output(mobile, port->line);
        output(mobile, "\r");
    }
    at_interject(mobile);
    port->busy = true;
    at_finish(mobile, overflow ? AT_ERROR : run_line(mobile, port->line + 2));
}

static void take_byte(struct mobile *mobile, char byte)
{
    struct at_port *port = &mobile->at;
    const bool ends_line = byte == '\r' || byte == '\n';
    if (!ends_line && port->length + 1 < sizeof(port->line))
        port->line[port->length++] = byte;
    else if (!ends_line)
        port->overflow = true;

    const bool for_bench =
        may_be_for_bench(port) && (!ends_line || port->length >= strlen(bench_prefix));
    if (is_preoccupied(port) && !for_bench) {
        port->length = 0;
        port->overflow = false;
        if (port->held.kind != HELD_NOTHING)
            at_held_interrupt(mobile);
    } else if (ends_line) {
        take_line(mobile);
    }
}

void mobile_input(struct mobile *mobile, const char *bytes, size_t length)
{
    struct at_port *port = &mobile->at;
    for (size_t i = 0; i < length; i++)
        take_byte(mobile, bytes[i]);
    /* A lone A or AT has been typed, and is a character like any other. */
    if (port->held.kind != HELD_NOTHING && port->length > 0 && port->length < strlen(bench_prefix))
        take_byte(mobile, '\r');
}
