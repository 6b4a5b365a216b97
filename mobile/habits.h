/*
 * Habits: what a conforming handset may do, and a tester must put up with. Unlike a fault, a habit
 * holds from power-on, and never earns a `fail`.
 */
#pragma once

#include "util/common.h"

/* X(identifier, name, what its value is called or NULL, default, largest, what the mobile does) */
/* clang-format off */
#define MOBILE_HABITS(X) \
    X(SLOW_BOOT, "slow-boot", "S", 55, 300, \
      "takes that many seconds from switching on to its first cell") \
    X(SLOW_ANSWERS, "slow-answers", "MS", 400, 3000, \
      "gives each layer 3 answer that many milliseconds later") \
    X(SLOW_NEIGHBOURS, "slow-neighbours", NULL, 1, 1, \
      "takes as long to find and read neighbour cells as TS 45.008 allows") \
    X(REDIALS, "redials", NULL, 1, 1, \
      "dials once more, 10 s after a lower layer failure has ended a call being set up") \
    X(CHATTY, "chatty", NULL, 1, 1, \
      "makes two supplementary service queries of its own soon after it first registers") \
    X(ANY_TRANSACTION, "any-transaction", NULL, 1, 1, \
      "gives a call any transaction identifier that is free, and not the lowest") \
    X(USED_USIM, "used-usim", NULL, 1, 1, \
      "has a USIM whose sequence number is ahead of the tester's") \
    X(HELD_RESULTS, "held-results", NULL, 1, 1, \
      "keeps a command's result until the network has answered; any character aborts it") \
    X(SIM_BUSY, "sim-busy", NULL, 1, 1, \
      "answers \"SIM busy\" for some seconds after it is switched on") \
    X(STRICT_CRSM, "strict-crsm", NULL, 1, 1, \
      "refuses to read a file of the card with P3 = 0") \
    X(BOOT_NOISE, "boot-noise", NULL, 1, 1, \
      "hears nothing while it boots, and prints lines of its own") \
    X(STARTS_OFF, "starts-off", NULL, 1, 1, \
      "keeps its radio and its card off until AT+CFUN=1") \
    X(NO_ECHO, "no-echo", NULL, 1, 1, \
      "does not echo commands until ATE1") \
    X(TERSE_ERRORS, "terse-errors", NULL, 1, 1, \
      "says only ERROR, and not why, until AT+CMEE=1")
/* clang-format on */

enum habit {
#define X(identifier, name, value_name, usual, largest, does) HABIT_##identifier,
    MOBILE_HABITS(X)
#undef X
    HABIT_COUNT
};

extern const struct habit_spec {
    const char *name;
    const char *value_name; /* NULL if it takes no value */
    unsigned usual;
    unsigned largest;
    const char *does;
} habit_specs[HABIT_COUNT];

/* All zeros is no habit at all. A habit without a value is 1. */
struct habit_set {
    unsigned values[HABIT_COUNT];
};

/* Reads one argument of `--habit`. `all` leaves the values that have been given. */
int habit_set_add(struct habit_set *habits, const char *text, struct error *error);

struct habit_text {
    char text[40];
};

/* As `--habit` takes it. */
struct habit_text habit_format(enum habit habit, unsigned value);
