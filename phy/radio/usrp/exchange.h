/*
 * The memory that the daemon shares with one radio's driver, a process of its own. UHD ends its
 * process when an unplugged B2xx is closed, and never opens one again that has not been closed.
 *
 * Samples are counted in air time: sample i is that of i / rate seconds, and lies at i % ring_size.
 */
#pragma once

#include <complex.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <sys/types.h>

#include "phy/radio/radio.h"
#include "phy/radio/usrp/profile.h"

/* The driver finds the memory open as this descriptor. */
#define EXCHANGE_DESCRIPTOR 3

struct sdr_port {
    double frequency;
    double gain;
    char antenna[32];
};

struct sdr_settings {
    enum sdr_family family;
    char args[256];
    enum sdr_reference reference;
    double rate;
    unsigned buffers; /* in each direction, if the profile has a key for that */
    bool transmit;
    struct sdr_port tx;
    struct sdr_port rx;
};

enum driver_phase {
    DRIVER_OPENING,
    DRIVER_READY,  /* `actual` and `name` are set, and it waits for `go` */
    DRIVER_FAILED, /* `failure` is set */
};

struct exchange {
    /* The daemon's, set before the driver starts */
    size_t header_size; /* which tells a driver of another version */
    pid_t daemon;
    struct sdr_settings wanted;
    size_t ring_size;

    /* The daemon's */
    atomic_bool go;
    atomic_bool closing;
    _Atomic int64_t committed;
    sem_t more_to_send;

    /* The driver's */
    _Atomic(enum driver_phase) phase;
    struct sdr_settings actual;
    char name[64];
    struct error failure;
    atomic_bool receiving;
    atomic_bool unlocked;
    _Atomic int64_t received;
    atomic_uint faults[RADIO_FAULT_COUNT];

    /* In seconds; the daemon's until `go` */
    _Atomic double wall_to_air;

    _Alignas(64) float complex rings[]; /* the uplink, and then the downlink */
};

static inline size_t exchange_size(size_t ring_size)
{
    return sizeof(struct exchange) + 2 * ring_size * sizeof(float complex);
}
