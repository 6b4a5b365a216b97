/*
 * One software radio at one tuning, kept streaming by a driver that is started again whenever it
 * ends. The samples' count is air time. Only opening and closing block.
 */
#pragma once

#include "phy/radio/loop_delay.h"
#include "phy/radio/usrp/exchange.h"
#include "phy/radio/wideband.h"

struct stream_scale {
    float full_scale_dbm;
    bool follows_gain; /* it was worked out from the gain, which the device may not grant */
};

struct stream_params {
    const char *program; /* the driver's path, which must outlive the stream */
    struct sdr_settings settings;
    const struct narrowband *carrier;
    struct loop_delay loop_delay;
    struct stream_scale tx;
    struct stream_scale rx;
};

struct stream;

/* Waits until the device is ready. A signal ends the wait. */
struct stream *stream_open(const struct stream_params *params, struct error *error);
void stream_start(struct stream *stream, air_time now);
/* Gives the stream that takes over, once this one has let go of the device; or NULL. */
struct stream *stream_replace(struct stream *stream, const struct stream_params *params,
                              struct error *error);
/* Ends the transmission first. */
void stream_close(struct stream *stream);
/* To be called several times a second. */
void stream_supervise(struct stream *stream);

/* Whether it was opened with the like of these. */
bool stream_is_tuned_as(const struct stream *stream, const struct stream_params *params);
/* As the device has them, once it has been open. */
const struct stream_params *stream_params(const struct stream *stream);
/* NULL until then. */
const char *stream_name(const struct stream *stream);
struct loop_delay *stream_loop_delay(struct stream *stream);

/* The time up to which samples have come; without a device, by the wall clock. */
air_time stream_now(const struct stream *stream);
void stream_extract(struct stream *stream, const struct radio_window *window,
                    float complex *samples);
/* NULL if it cannot transmit yet, or may not. */
struct wideband *stream_downlink(const struct stream *stream);
void stream_commit(struct stream *stream, air_time until);

/* How often it has happened since the last call. */
unsigned stream_take_faults(struct stream *stream, enum radio_fault fault);
/* What keeps it from working at present, or NULL. */
const char *stream_trouble(const struct stream *stream);
