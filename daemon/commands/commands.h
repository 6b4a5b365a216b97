/* The commands of `cellproof`, and the options that they share. */
#pragma once

#include "daemon/exit_status.h"
#include "daemon/run_settings.h"

/* A bit for each option, so that a command can say which it takes. */
enum option_flag {
    OPTION_CONFIG = 1 << 0,
    OPTION_DB = 1 << 1,
    OPTION_PCAP = 1 << 2,
    OPTION_AIR = 1 << 3,
    OPTION_REALTIME = 1 << 4,
    OPTION_SEED = 1 << 5,
    OPTION_JOBS = 1 << 6,
    OPTION_FAULT = 1 << 7,
    OPTION_VERBOSE = 1 << 8,
    OPTION_RATE = 1 << 9,
    OPTION_HELP = 1 << 10,
    OPTION_PEER = 1 << 11,
    OPTION_RECORD = 1 << 12,
    OPTION_ARFCN = 1 << 13,
    OPTION_JUNIT = 1 << 14,
    OPTION_EXPECT = 1 << 15,
    OPTION_OUTPUT = 1 << 16,
    OPTION_RUN = 1 << 17,
    OPTION_SOCKET = 1 << 18,
    OPTION_JSON = 1 << 19,
    OPTION_DETACH = 1 << 20,
    OPTION_HABIT = 1 << 21,
};

struct options {
    unsigned given;
    const char *config;
    const char *database;
    const char *pcap;
    const char *peer;
    const char *record;
    const char *junit;
    const char *expect;
    const char *output;
    const char *socket;
    int64_t run;
    unsigned arfcn;
    unsigned jobs;
    double rate;
    struct run_settings settings;
    char **arguments;
    size_t argument_count;
};

int options_parse(int argc, char **argv, unsigned allowed, struct options *options,
                  struct error *error);
void options_print_help(unsigned allowed);

/* Each returns an exit status, or a negative number with the error set. */
int command_run(const struct options *options, struct error *error);
int command_serve(const struct options *options, struct error *error);
int command_ctl(const struct options *options, struct error *error);
int command_list(const struct options *options, struct error *error);
int command_faults(const struct options *options, struct error *error);
int command_habits(const struct options *options, struct error *error);
int command_check(const struct options *options, struct error *error);
int command_messages(const struct options *options, struct error *error);
int command_bench(const struct options *options, struct error *error);
int command_doctor(const struct options *options, struct error *error);
int command_mobile(const struct options *options, struct error *error);
int command_report(const struct options *options, struct error *error);
int command_decode(const struct options *options, struct error *error);
