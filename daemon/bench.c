#include "daemon/bench.h"

#include <errno.h>
#include <stdlib.h>

#include "daemon/cells.h"
#include "daemon/handset/operator.h"
#include "daemon/handset/port.h"
#include "daemon/radio_claim.h"
#include "daemon/reference_mobile.h"
#include "daemon/sip_socket.h"
#include "daemon/usrp_setup.h"
#include "phy/radio/sim.h"
#include "util/log.h"

enum {
    PROGRESS_SECONDS = 10
};

struct bench {
    struct loop *loop;
    const struct bench_params *params;
    struct air_clock clock;
    double speed;
    struct radio_claim claim;
    struct radios radios;
    unsigned radio_faults[RADIO_FAULT_COUNT];
    struct controller *controller;
    struct mobile *mobile;
    struct port *port;
    struct sip_socket *sip_socket;
    struct operator_console *operator_console;

    const char *case_id;
    air_time case_started;
    struct event *progress;
    bool finished;
    enum verdict verdict;
};

static void on_handset_output(void *context, const char *bytes, size_t length)
{
    const struct bench *bench = context;
    controller_handset_input(bench->controller, bytes, length);
}

static int write_to_handset(void *context, const char *bytes, size_t length, struct error *error)
{
    const struct bench *bench = context;
    if (bench->port)
        return port_write(bench->port, bytes, length, error);
    if (!bench->mobile)
        return error_set(error, "the handset has no control port");
    mobile_input(bench->mobile, bytes, length);
    return 0;
}

static void send_sip(void *context, const struct ims_path *path, const char *bytes, size_t length)
{
    const struct bench *bench = context;
    if (bench->sip_socket)
        sip_socket_send(bench->sip_socket, path, bytes, length);
}

/* A person cannot keep up with a simulated clock, so it keeps to the wall until they answer. */
static void ask_operator(void *context, const char *question)
{
    const struct bench *bench = context;
    if (bench->speed == 0)
        loop_set_speed(bench->loop, 1);
    const struct bench_audience *audience = bench->params->audience;
    if (audience)
        audience->ask(audience->context, question);
    else
        operator_ask(bench->operator_console, question);
}

void bench_answer(struct bench *bench, enum operator_answer answer)
{
    if (bench->speed == 0)
        loop_set_speed(bench->loop, 0);
    controller_operator_answer(bench->controller, answer);
}

static void on_operator_answer(void *context, enum operator_answer answer)
{
    bench_answer(context, answer);
}

static void on_reply(void *context, int64_t ticket, json_t *answer)
{
    const struct bench_audience *audience = ((struct bench *)context)->params->audience;
    if (audience)
        audience->reply(audience->context, ticket, answer);
    else
        json_decref(answer);
}

/* A simulated handset waits with the network, so its trace does not depend on the processor. */
static void keep_time(void *context)
{
    struct bench *bench = context;
    if (bench->params->config->radios[0].type != RADIO_SIM)
        loop_catch_up(bench->loop, &bench->clock);
}

static void on_finished(void *context, enum verdict verdict)
{
    struct bench *bench = context;
    bench->finished = true;
    bench->verdict = verdict;
    loop_stop(bench->loop);
}

void bench_log_progress(const struct case_progress *progress)
{
    log_info("...   %s: %.0f s air, step %s", progress->id, progress->air_seconds, progress->step);
}

static void on_progress(evutil_socket_t fd, short what, void *context)
{
    (void)fd;
    (void)what;
    const struct bench *bench = context;
    const char *step = controller_step(bench->controller);
    const struct case_progress progress = {bench->case_id,
                                           air_to_seconds(bench->clock.now - bench->case_started),
                                           step[0] ? step : "setup"};
    const struct bench_audience *audience = bench->params->audience;
    if (audience)
        audience->progress(audience->context, &progress);
    else if (!log_is_stalled())
        bench_log_progress(&progress);
}

static void on_radio_fault(void *context, size_t device, enum radio_fault fault, unsigned count)
{
    struct bench *bench = context;
    bench->radio_faults[fault] += count;
    char buffer[200];
    struct text text = TEXT_IN(buffer);
    text_add(&text, "radios[%zu]: %s", device, radio_fault_texts[fault].meaning);
    if (count > 1)
        text_add(&text, " (%u times)", count);
    const char *cure = usrp_setup_cure(&bench->params->config->radios[device], fault);
    if (cure)
        text_add(&text, "; %s", cure);
    controller_radio_fault(bench->controller, radio_fault_texts[fault].name, buffer);
}

static void on_radio_note(void *context, size_t device, const char *kind, const char *note)
{
    const struct bench *bench = context;
    char buffer[RECORD_TEXT_SIZE];
    struct text text = TEXT_IN(buffer);
    text_add(&text, "radios[%zu]: %s", device, note);
    controller_radio_note(bench->controller, kind, buffer);
}

static int tune(void *context, const struct cell_needs *needs, struct error *error)
{
    const struct bench *bench = context;
    const struct config *config = bench->params->config;
    if (config->radios[0].type != RADIO_UHD)
        return 0;
    return usrp_setup_retune(bench->radios.own, config, needs, error);
}

static int open_radio(struct bench *bench, struct error *error)
{
    const struct bench_params *params = bench->params;
    const struct config_radio *radio = &params->config->radios[0];
    if (radio_claim_take(&bench->claim, params->config, error) < 0 ||
        radios_open(&bench->radios, params->config, &bench->clock, params->seed, params->recording,
                    error) < 0)
        return -EINVAL;
    bench->radios.own->watcher = (struct radio_watcher){on_radio_fault, on_radio_note, bench};
    const bool realtime = params->realtime || params->config->ims.loopback_port;
    bench->speed = radio->type != RADIO_SIM || realtime ? radio->speed : 0;
    if (bench->radios.own->ops->now) {
        bench->speed = 1;
        loop_follow(bench->loop, bench->radios.own);
    }
    return 0;
}

static void connect_handset(struct bench *bench)
{
    const struct bench_params *params = bench->params;
    struct event_base *base = loop_base(bench->loop);
    const enum handset_control control = params->config->handset.control;
    bench->operator_console = operator_create(base, on_operator_answer, bench);
    const bool simulated = params->config->radios[0].type == RADIO_SIM;
    if (simulated && !params->without_mobile)
        bench->mobile = reference_mobile_create(params->config, params->conduct, params->seed,
                                                sim_radio_handset_end(bench->radios.own),
                                                on_handset_output, bench);
    else if (!simulated && control != CONTROL_OPERATOR)
        bench->port = port_create(base, &params->config->handset, on_handset_output, bench);
}

struct bench *bench_create(struct loop *loop, const struct bench_params *params,
                           struct error *error)
{
    struct bench *bench = must_alloc(sizeof(*bench));
    bench->loop = loop;
    bench->params = params;
    air_clock_init(&bench->clock);
    if (open_radio(bench, error) < 0) {
        radio_claim_release(&bench->claim);
        free(bench);
        return NULL;
    }

    bench->controller = controller_create(&(struct controller_params){
        .clock = &bench->clock,
        .config = params->config,
        .scripts = params->scripts,
        .seed = params->seed,
        .host = {write_to_handset, ask_operator, on_finished, on_reply, keep_time, bench, send_sip,
                 tune},
        .sink = params->sink,
    });
    cells_create(bench->controller, params->config, bench->radios.front);
    connect_handset(bench);
    bench->progress = event_new(loop_base(loop), -1, EV_PERSIST, on_progress, bench);
    const int sip_port = params->config->ims.loopback_port;
    if (sip_port)
        bench->sip_socket = sip_socket_create(loop_base(loop), sip_port, bench->controller, error);
    if (sip_port && !bench->sip_socket) {
        bench_destroy(bench);
        return NULL;
    }
    return bench;
}

void bench_destroy(struct bench *bench)
{
    if (!bench)
        return;
    event_free(bench->progress);
    mobile_destroy(bench->mobile);
    port_destroy(bench->port);
    sip_socket_destroy(bench->sip_socket);
    operator_destroy(bench->operator_console);
    controller_destroy(bench->controller);
    loop_follow(bench->loop, NULL);
    radio_destroy(bench->radios.front);
    radio_claim_release(&bench->claim);
    free(bench);
}

static void begin_program(struct bench *bench)
{
    bench->finished = false;
    loop_set_speed(bench->loop, bench->speed);
    controller_set_seed(bench->controller, bench->params->seed);
}

static enum verdict await_verdict(struct bench *bench)
{
    loop_run(bench->loop, &bench->clock);
    event_del(bench->progress);
    if (bench->finished)
        return bench->verdict;
    controller_abort(bench->controller, "interrupted");
    return VERDICT_ERROR;
}

enum verdict bench_run_case(struct bench *bench, const struct case_entry *entry)
{
    begin_program(bench);
    bench->case_id = entry->id;
    bench->case_started = bench->clock.now;
    event_add(bench->progress, &(struct timeval){.tv_sec = PROGRESS_SECONDS});
    controller_run_case(bench->controller, entry->path, entry->id, entry->source);
    return await_verdict(bench);
}

enum verdict bench_run_doctor(struct bench *bench)
{
    begin_program(bench);
    controller_run_doctor(bench->controller);
    return await_verdict(bench);
}

int bench_start_network(struct bench *bench, struct error *error)
{
    begin_program(bench);
    if (tune(bench, &(struct cell_needs){0}, error) < 0)
        return -EINVAL;
    return controller_run_network(bench->controller, error);
}

void bench_idle(struct bench *bench)
{
    loop_run(bench->loop, &bench->clock);
}

bool bench_has_finished(const struct bench *bench)
{
    return bench->finished;
}

struct controller *bench_controller(const struct bench *bench)
{
    return bench->controller;
}

struct radio *bench_radio(const struct bench *bench)
{
    return bench->radios.own;
}

unsigned bench_radio_faults(const struct bench *bench, enum radio_fault fault)
{
    return bench->radio_faults[fault];
}
