/*
 * A software radio with timed streams in both directions, through UHD's C API. Only the driver's
 * process has this. Times are the device's own, in seconds.
 *
 * Receiving, sending, the sender's events and the lock may each have a thread of their own.
 */
#pragma once

#include "phy/radio/usrp/exchange.h"

enum sdr_status {
    SDR_OK,
    SDR_TIMEOUT,
    SDR_OVERFLOW,
    SDR_UNDERFLOW,
    SDR_LATE,
    SDR_UNTIMED, /* samples came without their time */
    SDR_BROKEN,
};

enum sdr_lock {
    SDR_LOCKED, /* or it cannot tell */
    SDR_UNLOCKED,
    SDR_NO_FIX,
    SDR_SENSOR_FAILED,
};

struct sdr;

/* Leaves the reference, rate, frequencies and gains in `settings` as the device has them. */
struct sdr *sdr_open(struct sdr_settings *settings, char *name, size_t name_size,
                     struct error *error);
/* Not for a device that may have been unplugged. */
void sdr_close(struct sdr *sdr);
/* May take seconds for a GPSDO. */
enum sdr_lock sdr_read_lock(struct sdr *sdr);

/* Sets the device's time to 0, and starts receiving. */
int sdr_start(struct sdr *sdr, struct error *error);
/* Takes the room in `*count`. `*time` is that of the first sample. Waits 0.1 s at most. */
enum sdr_status sdr_receive(struct sdr *sdr, float complex *samples, size_t *count, double *time);
enum sdr_status sdr_send(struct sdr *sdr, const float complex *samples, size_t count, double time,
                         bool first);
/* Adds one sample of silence. The next `sdr_send` must be a first, and later than that. */
void sdr_end_burst(struct sdr *sdr);
/* What became of earlier samples, and when; `*time` stays if that is unknown. Waits 0.1 s. */
enum sdr_status sdr_sending_event(struct sdr *sdr, double *time);
