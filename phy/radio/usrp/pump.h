/*
 * The driver's threads, which move samples between a device and the exchange: one receives, one
 * sends what has been committed, and one hears what became of that. Lost samples leave a hole, and
 * never shift what follows.
 */
#pragma once

#include "phy/radio/usrp/device.h"

enum pump_state {
    PUMP_STARTING,
    PUMP_RUNNING, /* samples are coming; they are thrown away until the exchange says `go` */
    PUMP_UNTIMED, /* they come without timestamps */
    PUMP_BROKEN,
};

struct pump;

/* The device has been started, and `exchange->actual` is set. */
struct pump *pump_start(struct sdr *device, struct exchange *exchange);
enum pump_state pump_state(const struct pump *pump);
/* Ends the transmission, and frees the pump. */
void pump_stop(struct pump *pump);
