/* The AT port (ITU-T V.250, TS 27.007): its line discipline, and the table of commands. */
#pragma once

#include "mobile/at_boot.h"
#include "mobile/at_card.h"
#include "mobile/at_held.h"
#include "util/common.h"

struct mobile;

/* TS 27.007 9.1 */
enum at_errors {
    ERRORS_PLAIN,
    ERRORS_NUMBERED,
    ERRORS_IN_WORDS,
};

struct at_port {
    bool echo;
    enum at_errors errors;
    bool busy; /* a command has not yet given its final result */
    bool overflow;
    size_t length;
    char line[512];
    struct at_held held;
    struct at_boot boot;
    struct at_card card;
};

enum at_result {
    AT_OK,
    AT_ERROR,
    AT_NO_CARRIER,
    AT_BUSY,
    AT_NOT_SUPPORTED,
    AT_SIM_MISSING,
    AT_PIN_REQUIRED,
    AT_PUK_REQUIRED,
    AT_SIM_FAILURE,
    AT_SIM_BUSY,
    AT_WRONG_PASSWORD,
    AT_NO_SERVICE,
    AT_PENDING, /* `at_finish` will give the result */
    AT_SILENT,  /* there is none, or it is held */
};

enum at_form {
    AT_EXECUTE = 1,    /* AT+X */
    AT_READ = 2,       /* AT+X? */
    AT_TEST = 4,       /* AT+X=? */
    AT_SET = 8,        /* AT+X=a,b; also a basic command, with its argument as the one parameter */
    AT_USES_CARD = 16, /* with the forms of a command: only its read and test forms do without */
};

struct at_request {
    enum at_form form;
    size_t count;
    const char *parameters[8]; /* without quotes; empty where left out */
};

struct at_command {
    const char *name;
    unsigned forms;
    enum at_result (*run)(struct mobile *mobile, const struct at_request *request);
};

/* Up to one without a name. */
extern const struct at_command at_commands[];
extern const struct at_command at_card_commands[];
extern const struct at_command at_packet_commands[];

static inline enum at_result at_result_of(bool succeeded)
{
    return succeeded ? AT_OK : AT_ERROR;
}

void at_init(struct mobile *mobile);
/* A line of information, or an unsolicited result. */
void at_say(struct mobile *mobile, const char *format, ...) PRINTF_LIKE(2, 3);
/* Does nothing unless a command is pending. */
void at_finish(struct mobile *mobile, enum at_result result);
void at_say_result(struct mobile *mobile, enum at_result result);
/* The result of a command whose request is on its way to the network. `call` is for HELD_CALL. */
enum at_result at_hold(struct mobile *mobile, enum held_kind kind, struct call *call);
/* Why the card cannot be used now, or AT_OK. */
enum at_result at_card_obstacle(const struct mobile *mobile);
/* A parameter as a number; -1 if it is missing or anything else. */
int64_t at_number(const struct at_request *request, size_t index);
