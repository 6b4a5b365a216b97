/*
 * The one interface to every radio, for the network and for the reference mobile.
 *
 * A transmitter hands over bursts ahead of time, as bits with the waveform that carries them; the
 * radio modulates them if its air is I/Q. A receiver asks afterwards for what was on a frequency
 * during some span of air time. A signal that is continuous, or that shares its carrier by codes,
 * is handed over as runs of samples, or as frames of bits where the air is bits. Frequencies are in
 * Hz. Levels are in dBm at the handset's antenna connector, and a sample of magnitude 1 stands for
 * 0 dBm.
 */
#pragma once

#include <complex.h>
#include <stddef.h>

#include "phy/clock.h"
#include "phy/radio/loop_delay.h"
#include "util/common.h"

#define RADIO_MAX_BURST_BITS 160
#define RADIO_MAX_BURST_SAMPLES 704

enum radio_air {
    RADIO_AIR_IQ,
    RADIO_AIR_BITS,
};

struct waveform {
    air_time bit_period;
    air_time sample_period;
    size_t lead_samples; /* of the ramp, before the first bit */
    /* Writes at most RADIO_MAX_BURST_SAMPLES of unit magnitude and returns their number. */
    size_t (*render)(const uint8_t *bits, size_t count, float complex *samples);
};

/* One carrier as the modems work on it. */
struct narrowband {
    air_time sample_period;
    double bandwidth; /* to be kept, in Hz */
    double spacing;   /* between carriers */
    bool continuous;  /* it is sent as samples, not as bursts */
};

struct radio_burst {
    double frequency;
    air_time start; /* of the first bit */
    float level_dbm;
    const struct waveform *waveform;
    size_t count;
    uint8_t bits[RADIO_MAX_BURST_BITS];
};

struct radio_window {
    double frequency;
    air_time start;
    air_time sample_period;
    size_t count;
};

/* The bits of one of the channels that share a carrier by their codes. */
struct radio_frame {
    double frequency;
    double bandwidth;
    air_time start;
    air_time duration;
    float level_dbm;
    uint32_t family; /* the codes of one family are orthogonal */
    uint32_t code;
    uint32_t control; /* a few more bits */
    size_t count;
    const uint8_t *bits;
};

/* A frame as it arrives. Its bits last until the radio is next used. */
struct radio_heard {
    struct radio_frame frame;
    float interference_dbm; /* the noise and other families, over its bandwidth */
    float total_dbm;        /* its own family as well */
};

/*
 * Someone who sleeps while an `on_demand` radio has no use for him. `wake` says that the far end
 * listens or sends on that frequency, until that time. A sender of frames or samples also has
 * `provide`, and must then send whatever he has left out of a window that is about to be received.
 */
struct radio_sleeper {
    struct llist_head node;
    void (*wake)(void *context, double frequency, air_time until);
    void (*provide)(void *context, const struct radio_window *window);
    void *context;
};

enum radio_fault {
    RADIO_OVERFLOW,
    RADIO_UNDERFLOW,
    RADIO_LATE,
    RADIO_GAP,
    RADIO_UNLOCKED,
    RADIO_LOST,
    RADIO_RECOVERED, /* from one of the last two, and so a fault until now */
    RADIO_FAULT_COUNT,
};

extern const struct radio_fault_text {
    const char *name;
    const char *meaning;
} radio_fault_texts[RADIO_FAULT_COUNT];

/* Told, from a timer, how often a fault has come on one of the radio's devices, and other news. */
struct radio_watcher {
    void (*fault)(void *context, size_t device, enum radio_fault fault, unsigned count);
    void (*note)(void *context, size_t device, const char *kind, const char *text);
    void *context;
};

struct radio;

struct radio_ops {
    void (*transmit)(struct radio *radio, const struct radio_burst *burst);
    /* RADIO_AIR_IQ: the samples of a window that ended within the last 15 ms. */
    void (*receive_iq)(struct radio *radio, const struct radio_window *window,
                       float complex *samples);
    /* RADIO_AIR_BITS: the burst that began within such a window, or NULL if none can be heard. */
    const struct radio_burst *(*receive_bits)(struct radio *radio,
                                              const struct radio_window *window);
    void (*destroy)(struct radio *radio);

    /* Adds samples to whatever else is sent then. NULL if the radio has no use for samples. */
    void (*transmit_samples)(struct radio *radio, const struct radio_window *window,
                             const float complex *samples);
    /* RADIO_AIR_BITS; both NULL if the radio cannot carry frames. The bits are copied. */
    void (*transmit_frame)(struct radio *radio, const struct radio_frame *frame);
    /* The frames with that code, in any family, that began within the window. */
    size_t (*receive_frames)(struct radio *radio, const struct radio_window *window, uint32_t code,
                             struct radio_heard *heard, size_t room);

    /* The rest are for radios that keep their own time, and NULL for others. */
    /* How far the air clock may go. */
    air_time (*now)(struct radio *radio);
    int (*can_send)(const struct radio *radio, double frequency, float level_dbm,
                    struct error *error);
    int (*can_send_samples)(const struct radio *radio, double frequency, float level_dbm,
                            struct error *error);
    /* What keeps it from working at present, or NULL. */
    const char *(*trouble)(const struct radio *radio);
    /* Of the device that receives that carrier, or NULL. It lasts until the next timer. */
    struct loop_delay *(*loop_delay)(struct radio *radio, double frequency, air_time sample_period);
};

struct radio {
    const struct radio_ops *ops;
    struct air_clock *clock;
    enum radio_air air;
    air_time lead;       /* how long before its start a burst must be handed over */
    air_time round_trip; /* the longest that a receiver need allow for */
    bool on_demand;      /* it wakes its sleepers, so they need not send what nobody hears */
    struct llist_head sleepers;
    struct radio_watcher watcher;
};

static inline void radio_init(struct radio *radio, const struct radio_ops *ops,
                              struct air_clock *clock, enum radio_air air)
{
    *radio = (struct radio){.ops = ops, .clock = clock, .air = air};
    INIT_LLIST_HEAD(&radio->sleepers);
}

static inline air_time radio_window_end(const struct radio_window *window)
{
    return window->start + (air_time)window->count * window->sample_period;
}

static inline int radio_can_send(const struct radio *radio, double frequency, float level_dbm,
                                 struct error *error)
{
    return radio->ops->can_send ? radio->ops->can_send(radio, frequency, level_dbm, error) : 0;
}

/* For a signal that is sent as samples or as frames. The level is its mean. */
static inline int radio_can_send_continuous(const struct radio *radio, double frequency,
                                            float level_dbm, struct error *error)
{
    const struct radio_ops *ops = radio->ops;
    if (!ops->transmit_samples && !ops->transmit_frame)
        return error_set(error, "the radio carries only bursts");
    return ops->can_send_samples ? ops->can_send_samples(radio, frequency, level_dbm, error) : 0;
}

static inline const char *radio_trouble(const struct radio *radio)
{
    return radio->ops->trouble ? radio->ops->trouble(radio) : NULL;
}

static inline struct loop_delay *radio_loop_delay(struct radio *radio, double frequency,
                                                  air_time sample_period)
{
    return radio->ops->loop_delay ? radio->ops->loop_delay(radio, frequency, sample_period) : NULL;
}

static inline void radio_destroy(struct radio *radio)
{
    if (radio)
        radio->ops->destroy(radio);
}
