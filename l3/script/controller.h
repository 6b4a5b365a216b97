/*
 * The layer 3 controller: runs one Lua program at a time, a case or the ordinary network, each in
 * a fresh interpreter. Whatever happens on the air or at the handset's port is queued, logged and
 * handed to the program from a timer, never from within the frame path.
 */
#pragma once

#include <jansson.h>

#include "config/span.h"
#include "l3/cell.h"
#include "l3/ip/gateway.h"
#include "l3/script/record.h"

struct ims_path;

enum operator_answer {
    OPERATOR_YES,
    OPERATOR_NO,
    OPERATOR_ABSENT,
};

struct controller_host {
    /* Writes to the handset's control port. */
    int (*write)(void *context, const char *bytes, size_t length, struct error *error);
    /* Asks the operator; the answer comes through `controller_operator_answer`. */
    void (*ask)(void *context, const char *question);
    /* The program has ended, and the controller may be started again or destroyed. */
    void (*finished)(void *context, enum verdict verdict);
    /* The network's answer to `controller_order`. The host owns the object. */
    void (*reply)(void *context, int64_t ticket, json_t *answer);
    /* Optional: fires the air timers that are due by now, in the middle of a long-running script.
     */
    void (*keep_time)(void *context);
    void *context;
    /* Optional: through the socket that feeds `controller_sip_input`. */
    void (*send_sip)(void *context, const struct ims_path *path, const char *bytes, size_t length);
    /* Optional: sets the radios for those cells. The error says why some are not held. */
    int (*tune)(void *context, const struct cell_needs *needs, struct error *error);
};

struct controller_params {
    struct air_clock *clock;
    const struct config *config;
    const char *scripts; /* the folder that holds lib/ and network/ */
    uint64_t seed;
    struct controller_host host;
    struct record_sink sink;
};

struct controller;

struct controller *controller_create(const struct controller_params *params);
/* Destroys the cells too. */
void controller_destroy(struct controller *controller);

/* Cells are added in the configuration's order, and report to this listener. */
struct cell_listener controller_listener(struct controller *controller);
void controller_add_cell(struct controller *controller, struct cell *cell);
/* It lasts as long as the controller; its contexts, as long as a program. */
struct gateway *controller_gateway(const struct controller *controller);

/* For the programs that start from now on. */
void controller_set_seed(struct controller *controller, uint64_t seed);
/*
 * `id` stands in for the case's own if the file cannot be loaded. `source`, unless NULL, is the
 * file's text.
 */
void controller_run_case(struct controller *controller, const char *path, const char *id,
                         const char *source);
/* scripts/lib/doctor.lua, which ends with a verdict as a case does. */
void controller_run_doctor(struct controller *controller);
/* Returns an error if it fails before it first waits. */
int controller_run_network(struct controller *controller, struct error *error);
void controller_stop_network(struct controller *controller);

/* For scripts/network/orders.lua. What an order does not have is empty. */
struct network_order {
    int64_t ticket;
    const char *command;
    const char *subscriber;
    const char *number;
};

/* The reply may come from within this call, or later, or not at all if the network stops. */
void controller_order(struct controller *controller, const struct network_order *order);

/* Ends a running case at once, as an `error`. */
void controller_abort(struct controller *controller, const char *reason);
/* The step that the case has reached, for progress reports. */
const char *controller_step(const struct controller *controller);

/* Loads a case without running it. */
int controller_read_title(struct controller *controller, const char *path, char *title, size_t size,
                          struct error *error);

/* `length` 0 says that the port has gone away. */
void controller_handset_input(struct controller *controller, const char *bytes, size_t length);
/* A datagram from the loopback socket. It is lost unless a script listens there. */
void controller_sip_input(struct controller *controller, const struct ims_path *path,
                          const uint8_t *bytes, size_t length);
void controller_radio_note(struct controller *controller, const char *kind, const char *text);
/* Logs it likewise, and tells the program. */
void controller_radio_fault(struct controller *controller, const char *kind, const char *text);
void controller_operator_answer(struct controller *controller, enum operator_answer answer);
