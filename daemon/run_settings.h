/* What a run chooses over its configuration, on the command line or through the control socket. */
#pragma once

#include "config/config.h"
#include "daemon/output/database.h"
#include "mobile/mobile.h"

struct run_settings {
    bool has_air;
    enum radio_air air;
    bool realtime;
    bool verbose;
    uint64_t seed;
    struct mobile_conduct conduct;
    char fault_texts[4096]; /* one a line */
};

extern const char *const run_air_names[2];

int run_settings_set_air(struct run_settings *settings, const char *name, struct error *error);
int run_settings_add_fault(struct run_settings *settings, const char *text, struct error *error);
int run_settings_add_habit(struct run_settings *settings, const char *text, struct error *error);

/* Whether a bench may be set up with them. */
int run_settings_check(const struct run_settings *settings, const struct config *config,
                       struct error *error);
/* The same, and if so it changes the configuration to suit. */
int run_settings_apply(const struct run_settings *settings, struct config *config,
                       struct error *error);

/* The run as the database has it. It is the caller's to forget. */
struct run_info run_settings_describe(const struct run_settings *settings,
                                      const struct config *config);
void run_settings_forget(struct run_info *run);
