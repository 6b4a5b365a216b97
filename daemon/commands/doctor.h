/* The two halves of `doctor`. Each prints its findings, and returns an error only if it cannot go
 * on. */
#pragma once

#include "config/config.h"
#include "daemon/loop.h"
#include "daemon/output/console.h"

struct examination {
    const struct config *config;
    struct loop *loop;
    unsigned problems;
    bool radio_unusable;
    bool radio_in_a_loop; /* its transmitter is cabled to its receiver */
};

/* "ok" or "FIX", which it counts. */
const char *doctor_mark(struct examination *examination, bool good);

#define doctor_report(examination, good, format, ...) \
    console_print("%-4s " format, doctor_mark(examination, good), ##__VA_ARGS__)
#define doctor_remark(format, ...) console_print("     " format, ##__VA_ARGS__)

/* Whether it has a port for AT commands. */
bool doctor_reaches_handset(const struct config *config);

int doctor_examine_radio(struct examination *examination, size_t index, struct error *error);
int doctor_examine_handset(struct examination *examination, struct error *error);
