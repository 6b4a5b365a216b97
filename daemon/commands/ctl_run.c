/* `ctl run`: follows a run in the daemon, and looks and ends as `run` does. */
#include <errno.h>
#include <string.h>

#include "daemon/bench.h"
#include "daemon/commands/ctl.h"
#include "daemon/commands/verdicts.h"
#include "daemon/control/progress.h"
#include "daemon/control/request.h"
#include "daemon/handset/operator.h"
#include "daemon/output/console.h"
#include "l3/script/json.h"
#include "util/log.h"

struct follower {
    const struct options *options;
    const char *socket;
    struct control_client client;
    struct loop *loop;
    struct operator_console *operator_console;
    struct console console;
    struct verdicts verdicts;
    struct record record;
    long long job;
    long long question;
    json_t *last; /* the line that ends the reply */
    bool lost;
    struct error *error;
};

/* The daemon has a user of its own, and may not be able to read the file. */
static json_t *read_case_file(const char *path, struct error *error)
{
    FILE *file = fopen(path, "rb");
    char *text = must_alloc(REQUEST_MAX_BYTES + 1);
    const size_t length = file ? fread(text, 1, REQUEST_MAX_BYTES, file) : 0;
    json_t *entry = NULL;
    if (!file || ferror(file))
        error_set(error, "%s: %s", path, strerror(errno));
    else if (strlen(text) < length)
        error_set(error, "%s: this is not UTF-8; save the file as UTF-8", path);
    else
        entry = json_pack("{s:o, s:o}", "file", json_of_text(path), "source",
                          json_of_text(text + (strncmp(text, "\xef\xbb\xbf", 3) ? 0 : 3)));
    if (file)
        fclose(file);
    free(text);
    return entry;
}

static void add_habits(json_t *request, const struct habit_set *habits)
{
    json_t *list = json_array();
    for (enum habit habit = 0; habit < HABIT_COUNT; habit++) {
        if (habits->values[habit])
            json_array_append_new(list,
                                  json_string(habit_format(habit, habits->values[habit]).text));
    }
    /* A daemon of an earlier release would refuse even an empty list. */
    if (json_array_size(list) > 0)
        json_object_set(request, "habits", list);
    json_decref(list);
}

static json_t *build_request(const struct options *options, struct error *error)
{
    const struct run_settings *settings = &options->settings;
    json_t *cases = json_array();
    json_t *faults = json_array();
    json_t *request = json_pack(
        "{s:s, s:o, s:o, s:I, s:s*, s:b, s:b, s:b}", "command", "run", "cases", cases, "faults",
        faults, "seed", (json_int_t)settings->seed, "air",
        settings->has_air ? run_air_names[settings->air] : NULL, "realtime", settings->realtime,
        "verbose", settings->verbose, "detach", (options->given & OPTION_DETACH) != 0);
    for (const char *next = settings->fault_texts; *next; next += *next == '\n') {
        const size_t length = strcspn(next, "\n");
        json_array_append_new(faults, json_stringn(next, length));
        next += length;
    }
    add_habits(request, &settings->conduct.habits);
    for (size_t i = 1; i < options->argument_count; i++) {
        const char *name = options->arguments[i];
        json_t *entry = catalogue_is_file(name) ? read_case_file(name, error) : json_of_text(name);
        if (json_array_append_new(cases, entry) < 0) {
            json_decref(request);
            return NULL;
        }
    }
    return request;
}

/* A refusal means only that the daemon has moved on. */
static void ask_aside(const struct follower *follower, json_t *request)
{
    json_decref(client_ask(follower->socket, request, &(struct error){0}));
}

static void on_answer(void *context, enum operator_answer answer)
{
    const struct follower *follower = context;
    ask_aside(follower, json_pack("{s:s, s:s, s:I}", "command", "answer", "answer",
                                  request_answer_names[answer], "question", follower->question));
}

static void take_event(struct follower *follower, const json_t *line)
{
    const bool in_words = !(follower->options->given & OPTION_JSON);
    const char *event = reply_text(line, "event");
    if (progress_to_record(line, &follower->record)) {
        outcomes_write(&follower->verdicts.outcomes, &follower->record);
        if (in_words)
            console_write(&follower->console, &follower->record);
    } else if (strcmp(event, "queued") == 0) {
        follower->job = reply_integer(line, "job");
        if (in_words && reply_integer(line, "ahead") > 0)
            log_info("job %lld waits behind %lld more", follower->job,
                     reply_integer(line, "ahead"));
    } else if (strcmp(event, "question") == 0) {
        follower->question = reply_integer(line, "question");
        operator_ask(follower->operator_console, reply_text(line, "text"));
    } else if (strcmp(event, "progress") == 0 && in_words) {
        bench_log_progress(&(struct case_progress){
            reply_text(line, "id"), reply_number(line, "air_s"), reply_text(line, "step")});
    }
}

static bool is_over(const struct follower *follower)
{
    return follower->last || follower->lost;
}

static void take_line(struct follower *follower)
{
    json_t *line = client_read(&follower->client, follower->error);
    follower->lost = !line;
    if (line && follower->options->given & OPTION_JSON)
        reply_print(line);
    if (json_object_get(line, "ok"))
        follower->last = json_incref(line);
    else if (line)
        take_event(follower, line);
    json_decref(line);
}

static void on_readable(evutil_socket_t fd, short what, void *context)
{
    (void)fd;
    (void)what;
    struct follower *follower = context;
    do
        take_line(follower);
    while (!is_over(follower) && client_has_line(&follower->client));
    if (is_over(follower))
        loop_stop(follower->loop);
}

static void follow(struct follower *follower)
{
    struct air_clock clock;
    air_clock_init(&clock);
    struct event_base *base = loop_base(follower->loop);
    follower->operator_console = operator_create(base, on_answer, follower);
    struct event *readable =
        event_new(base, follower->client.fd, EV_READ | EV_PERSIST, on_readable, follower);
    event_add(readable, NULL);
    loop_run(follower->loop, &clock);

    /* After a signal, the run is cancelled and still followed to its end. A second one kills. */
    event_free(readable);
    loop_release_signals(follower->loop);
    while (!is_over(follower) && !follower->job)
        take_line(follower);
    if (!is_over(follower))
        ask_aside(follower, json_pack("{s:s, s:I}", "command", "cancel", "job", follower->job));
    while (!is_over(follower))
        take_line(follower);
    operator_destroy(follower->operator_console);
}

static int conclude(struct follower *follower)
{
    const unsigned given = follower->options->given;
    const bool broken = follower->lost || reply_check(follower->last, follower->error) < 0;
    if (broken && !follower->job)
        return -EINVAL;
    if (given & OPTION_DETACH) {
        if (!(given & OPTION_JSON))
            console_print("job %lld is queued", reply_integer(follower->last, "job"));
        return EXIT_SUCCESS;
    }
    if (broken)
        log_error("%s", follower->error->text);
    else if (reply_flag(follower->last, "cancelled"))
        log_info("job %lld was cancelled", follower->job);
    if (reply_integer(follower->last, "run") > 0)
        log_info("this is run %lld in the daemon's database", reply_integer(follower->last, "run"));
    const bool written = verdicts_write(&follower->verdicts);
    return (int)verdicts_conclude(&follower->verdicts,
                                  written && !broken && !reply_flag(follower->last, "cancelled"));
}

int ctl_run(const struct options *options, const char *socket, struct error *error)
{
    if (options->given & OPTION_DETACH && (options->junit || options->expect))
        return error_set(error, "--junit and --expect need the verdicts, so not --detach");
    struct follower follower = {.options = options,
                                .socket = socket,
                                .console.verbose = options->settings.verbose,
                                .error = error};
    int status = verdicts_open(&follower.verdicts, options, error);
    json_t *request = status == 0 ? build_request(options, error) : NULL;
    /* Signals are caught before there is a job that one would leave behind. */
    follower.loop = loop_create();
    status = request ? client_open(&follower.client, socket, request, error) : -EINVAL;
    if (status == 0) {
        follow(&follower);
        client_close(&follower.client);
        status = conclude(&follower);
    }
    loop_destroy(follower.loop);
    json_decref(follower.last);
    verdicts_close(&follower.verdicts);
    return status;
}
