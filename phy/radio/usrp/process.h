/* A driver's process and its exchange, as the daemon holds them. */
#pragma once

#include "phy/radio/usrp/exchange.h"

struct driver_process {
    struct exchange *exchange;
    int memory;
    pid_t pid;       /* 0 while none runs */
    double deadline; /* on the wall clock, at which it is killed; 0 for none */
};

/* Makes the exchange, which outlives any number of processes. */
int driver_process_init(struct driver_process *process, const struct sdr_settings *settings,
                        size_t ring_size, struct error *error);
/* None runs any more. */
void driver_process_free(struct driver_process *process);

/* If that fails, the exchange says why, as if the driver had. */
void driver_process_start(struct driver_process *process, const char *program);
/* Asks it to close the device and end, for which it has a few seconds. */
void driver_process_stop(struct driver_process *process);
/* Does not block. Once it has ended, `failure` in the exchange says why. */
bool driver_process_is_running(struct driver_process *process);
