/* A bench: the radio, its cells, the handset's control and the controller, wired together. */
#pragma once

#include "daemon/catalogue.h"
#include "daemon/loop.h"
#include "daemon/radios.h"
#include "l3/script/controller.h"
#include "mobile/mobile.h"

struct case_progress {
    const char *id;
    double air_seconds;
    const char *step;
};

/* Whom a bench talks to in place of the terminal. */
struct bench_audience {
    /* The answer comes through `bench_answer`. */
    void (*ask)(void *context, const char *question);
    void (*progress)(void *context, const struct case_progress *progress);
    /* As in `struct controller_host`. */
    void (*reply)(void *context, int64_t ticket, json_t *answer);
    void *context;
};

struct bench_params {
    const struct config *config;
    const char *scripts;
    const struct mobile_conduct *conduct;
    uint64_t seed;
    bool realtime;                        /* even if the radio is simulated */
    struct downlink_recording *recording; /* or NULL */
    struct record_sink sink;
    const struct bench_audience *audience; /* or NULL */
    bool without_mobile; /* the owner puts mobiles of its own on the simulated air */
};

struct bench;

/* The loop's signals end whatever the bench is running. `params` must outlive it. */
struct bench *bench_create(struct loop *loop, const struct bench_params *params,
                           struct error *error);
void bench_destroy(struct bench *bench);

enum verdict bench_run_case(struct bench *bench, const struct case_entry *entry);
/* The handset's half of `cellproof doctor`, which reports as a case does. */
enum verdict bench_run_doctor(struct bench *bench);
void bench_answer(struct bench *bench, enum operator_answer answer);
void bench_log_progress(const struct case_progress *progress);

/* The ordinary network. It runs during `bench_idle`. */
int bench_start_network(struct bench *bench, struct error *error);
/* Keeps the cells on the air until `loop_stop`, a signal, or a failure of the network. */
void bench_idle(struct bench *bench);
/* Whether the program that was started last has ended of itself. */
bool bench_has_finished(const struct bench *bench);

struct controller *bench_controller(const struct bench *bench);
struct radio *bench_radio(const struct bench *bench);
/* How often it has come since the radio was opened. */
unsigned bench_radio_faults(const struct bench *bench, enum radio_fault fault);
