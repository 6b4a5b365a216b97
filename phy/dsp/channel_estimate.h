/* Finds a known sequence of antipodal symbols and fits a channel to it by least squares. */
#pragma once

#include <complex.h>
#include <stddef.h>
#include <stdint.h>

enum {
    /* A long fit costs accuracy and four times the equalising, so it is kept for late echoes. */
    CHANNEL_SHORT_TAPS = 5,
    CHANNEL_LONG_TAPS = 7,
    TRAINING_MAX_SYMBOLS = 64,
    TRAINING_MAX_LAGS = 128,
};

struct channel_solver {
    size_t taps;
    size_t equations; /* the symbols at which every tap lies on the sequence */
    float gram[CHANNEL_LONG_TAPS][CHANNEL_LONG_TAPS];
    float variances[CHANNEL_LONG_TAPS];                  /* of each tap, for noise of power 1 */
    float rows[CHANNEL_LONG_TAPS][TRAINING_MAX_SYMBOLS]; /* the pseudo-inverse */
};

struct training {
    size_t length;
    float symbols[TRAINING_MAX_SYMBOLS];
    struct channel_solver solvers[2]; /* short, long */
};

/* received[lag + k] is the sum over i of taps[i] * symbol[k - i], plus noise. */
struct channel_estimate {
    size_t lag;
    size_t length;
    float complex taps[CHANNEL_LONG_TAPS];
    float delay; /* of the centre of the taps' power, in symbols from received[0] */
    float power; /* received during the sequence */
    float noise; /* the part of that power which is not the sequence */
};

void training_init(struct training *training, const uint8_t *bits, size_t length);

/*
 * Tries lags 0 to lags - 1, of which there are at least four. `received` holds
 * lags + CHANNEL_LONG_TAPS + training->length symbols.
 */
void channel_estimate(const struct training *training, const float complex *received, size_t lags,
                      struct channel_estimate *estimate);
