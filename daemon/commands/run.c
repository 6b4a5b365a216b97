/* `run`: the daemon in the foreground, for some cases. */
#include <errno.h>
#include <limits.h>
#include <stdlib.h>

#include "daemon/commands/verdicts.h"
#include "daemon/queue.h"

struct daemon {
    struct config *config;
    char scripts[PATH_MAX];
    struct recorder *recorder;
    struct downlink_recording recording;
    struct bench_params bench;
    struct verdicts verdicts;
};

static int apply_options(const struct options *options, struct config *config, struct error *error)
{
    struct config_radio *radio = &config->radios[0];
    if (options->jobs > 1 && radio->type != RADIO_SIM)
        return error_set(error, "-j applies only to the simulated radio");
    if (options->jobs > 1 && options->record)
        return error_set(error, "--record makes one recording, so it cannot go with -j");
    if (radio->type == RADIO_SIM)
        radio->fresh_for_each_case =
            options->jobs > 1 || (radio->fresh_for_each_case && !options->record);
    return run_settings_apply(&options->settings, config, error);
}

static int prepare(struct daemon *daemon, const struct options *options, struct error *error)
{
    daemon->config = config_load(options->config, error);
    if (!daemon->config || apply_options(options, daemon->config, error) < 0)
        return -EINVAL;
    daemon->bench = (struct bench_params){
        .config = daemon->config,
        .scripts = daemon->scripts,
        .conduct = &options->settings.conduct,
        .seed = options->settings.seed,
        .realtime = options->settings.realtime,
        .recording = options->record ? &daemon->recording : NULL,
    };
    if (options->record)
        sigmf_name(&daemon->recording.sigmf, options->record);
    return catalogue_find_scripts(daemon->scripts, sizeof(daemon->scripts), error);
}

static int open_recorder(struct daemon *daemon, const struct options *options, struct error *error)
{
    struct run_info run = run_settings_describe(&options->settings, daemon->config);
    const struct recorder_params params = {
        .database = options->database,
        .pcap = options->pcap,
        .outcomes = &daemon->verdicts.outcomes,
        .verbose = options->settings.verbose,
        .run = run,
    };
    daemon->recorder = recorder_open(&params, error);
    run_settings_forget(&run);
    if (!daemon->recorder)
        return -EINVAL;
    daemon->bench.sink = recorder_sink(daemon->recorder);
    return 0;
}

struct sequence {
    const struct case_list *cases;
    const struct recorder *recorder;
    size_t next;
};

static const struct case_entry *next_case(void *context)
{
    struct sequence *sequence = context;
    if (sequence->next == sequence->cases->count || recorder_failed(sequence->recorder))
        return NULL;
    return &sequence->cases->entries[sequence->next++];
}

static int run_cases(struct daemon *daemon, const struct case_list *cases,
                     const struct options *options, struct error *error)
{
    int status = 0;
    if (options->jobs > 1) {
        status = queue_run_parallel(&daemon->bench, cases, options->jobs, daemon->recorder, error);
    } else {
        struct sequence sequence = {cases, daemon->recorder, 0};
        recorder_start(daemon->recorder);
        status = queue_run(&daemon->bench, &(struct case_source){next_case, &sequence}, error);
        if (status == 0 && sequence.next < cases->count)
            status = -EINTR;
    }

    const bool whole = recorder_close(daemon->recorder, NULL) && !daemon->recording.failed;
    const bool written = verdicts_write(&daemon->verdicts);
    if (status < 0 && status != -EINTR)
        return status;
    return (int)verdicts_conclude(&daemon->verdicts, whole && written && status == 0);
}

int command_run(const struct options *options, struct error *error)
{
    if (options->argument_count == 0)
        return error_set(error, "name the cases to run, such as 26.7.2.1 or all");
    struct daemon daemon = {0};
    struct case_list cases = {0};
    int status = prepare(&daemon, options, error);
    if (status == 0)
        status = catalogue_select(daemon.scripts, options->arguments, options->argument_count,
                                  &cases, error);
    if (status == 0)
        status = verdicts_open(&daemon.verdicts, options, error);
    if (status == 0)
        status = open_recorder(&daemon, options, error);
    if (status == 0)
        status = run_cases(&daemon, &cases, options, error);
    verdicts_close(&daemon.verdicts);
    case_list_free(&cases);
    free(daemon.config);
    return status;
}
