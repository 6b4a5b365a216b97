#include <getopt.h>
#include <string.h>
#include <sys/stat.h>

#include "daemon/commands/commands.h"
#include "util/log.h"

static const struct option_spec {
    enum option_flag flag;
    char letter;
    const char *name;
    const char *value;
    const char *help;
} specs[] = {
    {OPTION_CONFIG, 'c', "config", "FILE", "the bench, in YAML (default: the simulated bench)"},
    {OPTION_DB, 0, "db", "FILE", "the results database (default: cellproof.db)"},
    {OPTION_SOCKET, 0, "socket", "FILE", "the daemon's control socket"},
    {OPTION_JSON, 0, "json", NULL, "print the daemon's lines of JSON as they are"},
    {OPTION_DETACH, 0, "detach", NULL, "queue the run, and do not wait for it"},
    {OPTION_PCAP, 0, "pcap", "FILE", "write a GSMTAP capture for Wireshark"},
    {OPTION_JUNIT, 0, "junit", "FILE", "write the verdicts as JUnit XML"},
    {OPTION_EXPECT, 0, "expect", "FILE", "known verdicts; fail only where they change"},
    {OPTION_OUTPUT, 'o', "output", "FILE", "the page to write"},
    {OPTION_RUN, 0, "run", "N", "which run (default: the latest)"},
    {OPTION_RECORD, 0, "record", "NAME", "write the downlink's I/Q as SigMF"},
    {OPTION_AIR, 0, "air", "iq|bits", "what the simulated radio carries (default: iq)"},
    {OPTION_REALTIME, 0, "realtime", NULL, "keep the simulated radio to the wall clock"},
    {OPTION_SEED, 0, "seed", "N", "for everything arbitrary (default: 1)"},
    {OPTION_JOBS, 'j', "jobs", "N", "run N cases at once, on the simulated radio"},
    {OPTION_FAULT, 0, "fault", "F", "make the reference mobile faulty; see `cellproof faults`"},
    {OPTION_HABIT, 0, "habit", "H",
     "give it a real handset's habit, or all; see `cellproof habits`"},
    {OPTION_RATE, 0, "rate", "HZ", "samples a second in a raw file (default: 1083333)"},
    {OPTION_ARFCN, 0, "arfcn", "N", "the carrier in a SigMF file (default: the strongest)"},
    {OPTION_PEER, 0, "peer", "FILE", "another signal library to measure beside ours"},
    {OPTION_VERBOSE, 'v', "verbose", NULL, "print every message; twice, the mobile's thoughts too"},
    {OPTION_HELP, 'h', "help", NULL, "print this"},
};

enum {
    FIRST_LONG_CODE = 256
};

static int code_of(size_t index)
{
    return specs[index].letter ? specs[index].letter : FIRST_LONG_CODE + (int)index;
}

void options_print_help(unsigned allowed)
{
    for (size_t i = 0; i < ARRAY_LEN(specs); i++) {
        if (!(specs[i].flag & allowed))
            continue;
        char buffer[48];
        struct text usage = TEXT_IN(buffer);
        if (specs[i].letter)
            text_add(&usage, "-%c, ", specs[i].letter);
        text_add(&usage, "--%s %s", specs[i].name, specs[i].value ? specs[i].value : "");
        printf("  %-19s %s\n", buffer, specs[i].help);
    }
}

static int parse_count(const struct option_spec *spec, const char *text, int64_t low, int64_t high,
                       int64_t *value, struct error *error)
{
    if (text_parse_integer(text, value) && *value >= low && *value <= high)
        return 0;
    return error_set(error, "--%s takes a whole number from %lld to %lld, not '%s'", spec->name,
                     (long long)low, (long long)high, text);
}

/* Where an option's value is kept as it is, or NULL. */
static const char **text_of(struct options *options, enum option_flag flag)
{
    switch (flag) {
    case OPTION_CONFIG:
        return &options->config;
    case OPTION_DB:
        return &options->database;
    case OPTION_PCAP:
        return &options->pcap;
    case OPTION_PEER:
        return &options->peer;
    case OPTION_RECORD:
        return &options->record;
    case OPTION_JUNIT:
        return &options->junit;
    case OPTION_EXPECT:
        return &options->expect;
    case OPTION_OUTPUT:
        return &options->output;
    case OPTION_SOCKET:
        return &options->socket;
    default:
        return NULL;
    }
}

static int apply(const struct option_spec *spec, const char *value, struct options *options,
                 struct error *error)
{
    int64_t number = 0;
    int status = 0;
    if (spec->value && !value[0])
        return error_set(error, "--%s needs a value: %s", spec->name, spec->value);
    if (text_of(options, spec->flag))
        *text_of(options, spec->flag) = value;
    switch (spec->flag) {
    case OPTION_RUN:
        return parse_count(spec, value, 1, INT64_MAX, &options->run, error);
    case OPTION_ARFCN:
        status = parse_count(spec, value, 0, GSM_ARFCN_COUNT - 1, &number, error);
        options->arfcn = (unsigned)number;
        break;
    case OPTION_AIR:
        return run_settings_set_air(&options->settings, value, error);
    case OPTION_REALTIME:
        options->settings.realtime = true;
        break;
    case OPTION_SEED:
        status = parse_count(spec, value, 0, INT64_MAX, &number, error);
        options->settings.seed = (uint64_t)number;
        break;
    case OPTION_JOBS:
        status = parse_count(spec, value, 1, 64, &number, error);
        options->jobs = (unsigned)number;
        break;
    case OPTION_FAULT:
        return run_settings_add_fault(&options->settings, value, error);
    case OPTION_HABIT:
        return run_settings_add_habit(&options->settings, value, error);
    case OPTION_RATE:
        if (!text_parse_real(value, &options->rate) || options->rate <= 0)
            return error_set(error, "--rate takes samples a second, such as 500e3, not '%s'",
                             value);
        break;
    case OPTION_VERBOSE:
        if (options->settings.verbose)
            log_set_level(LOG_LEVEL_DEBUG);
        options->settings.verbose = true;
        break;
    default:
        break;
    }
    return status;
}

static bool is_same_file(const char *a, const char *b)
{
    struct stat first;
    struct stat second;
    return strcmp(a, b) == 0 || (stat(a, &first) == 0 && stat(b, &second) == 0 &&
                                 first.st_dev == second.st_dev && first.st_ino == second.st_ino);
}

static int protect_database(const struct options *options, struct error *error)
{
    const char *const outputs[] = {options->pcap, options->junit, options->output};
    for (size_t i = 0; i < ARRAY_LEN(outputs); i++) {
        if (outputs[i] && is_same_file(outputs[i], options->database))
            return error_set(error, "%s is the database; name another file to write", outputs[i]);
    }
    return 0;
}

int options_parse(int argc, char **argv, unsigned allowed, struct options *options,
                  struct error *error)
{
    struct option known[ARRAY_LEN(specs) + 1] = {0};
    char letters[2 * ARRAY_LEN(specs) + 2];
    struct text shorts = TEXT_IN(letters);
    text_add(&shorts, ":");
    for (size_t i = 0; i < ARRAY_LEN(specs); i++) {
        known[i] = (struct option){specs[i].name, specs[i].value != NULL, NULL, code_of(i)};
        if (specs[i].letter)
            text_add(&shorts, "%c%s", specs[i].letter, specs[i].value ? ":" : "");
    }

    *options = (struct options){.database = "cellproof.db", .settings.seed = 1, .jobs = 1};
    for (int code = 0; (code = getopt_long(argc, argv, letters, known, NULL)) != -1;) {
        size_t index = 0;
        while (index < ARRAY_LEN(specs) && code_of(index) != code)
            index++;
        if (code == ':')
            return error_set(error, "%s needs a value", argv[optind - 1]);
        if (index == ARRAY_LEN(specs))
            return error_set(error, "there is no option %s; see `cellproof %s --help`",
                             optopt ? (char[]){'-', (char)optopt, '\0'} : argv[optind - 1],
                             argv[0]);
        if (!(specs[index].flag & allowed))
            return error_set(error, "`%s` does not take --%s", argv[0], specs[index].name);
        const int status = apply(&specs[index], optarg, options, error);
        if (status < 0)
            return status;
        options->given |= specs[index].flag;
    }
    options->arguments = argv + optind;
    options->argument_count = (size_t)(argc - optind);
    return protect_database(options, error);
}
