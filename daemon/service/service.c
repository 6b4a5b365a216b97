/* The daemon's life: start, the main loop, reload and stop. */
#include <errno.h>
#include <signal.h>
#include <string.h>

#include "daemon/control/socket.h"
#include "daemon/service/notify.h"
#include "daemon/service/private.h"
#include "util/log.h"
#include "util/system.h"

#define SHORTEST_NETWORK_SECONDS 10.0

/* systemd.exec(5) gives the folder, or several with colons between. */
static void place_file(char path[PATH_MAX], const char *variable, const char *name)
{
    const char *folder = getenv(variable);
    if (folder && folder[0] && name[0] != '/')
        snprintf(path, PATH_MAX, "%.*s/%s", (int)strcspn(folder, ":"), folder, name);
    else
        text_copy(path, PATH_MAX, name);
}

static void place_files(const struct service_params *params, const struct config_service *config,
                        char database[PATH_MAX], char socket[PATH_MAX])
{
    const char *usual = getenv("RUNTIME_DIRECTORY") ? CONTROL_SOCKET_NAME : CONTROL_SOCKET_LOCAL;
    place_file(database, "STATE_DIRECTORY",
               config->database[0] ? config->database : "cellproof.db");
    place_file(socket, "RUNTIME_DIRECTORY", config->socket[0] ? config->socket : usual);
    if (params->database)
        text_copy(database, PATH_MAX, params->database);
    if (params->socket)
        text_copy(socket, PATH_MAX, params->socket);
}

static int select_plan(const struct service *service, const struct config *config,
                       struct case_list *plan, struct error *error)
{
    char lines[sizeof(config->service.plan)];
    char *names[sizeof(lines) / 2];
    size_t count = 0;
    TEXT_COPY(lines, config->service.plan);
    char *rest = NULL;
    for (char *name = strtok_r(lines, "\n", &rest); name; name = strtok_r(NULL, "\n", &rest))
        names[count++] = name;
    struct error reason;
    if (count == 0 || catalogue_select(service->scripts, names, count, plan, &reason) == 0)
        return 0;
    return error_set(error, "%s: service.plan: %s", service->params->config, reason.text);
}

static int check_files(const struct service *service, const struct config *config,
                       struct error *error)
{
    char database[PATH_MAX];
    char socket[PATH_MAX];
    place_files(service->params, &config->service, database, socket);
    if (!service->socket[0] ||
        (strcmp(database, service->database) == 0 && strcmp(socket, service->socket) == 0))
        return 0;
    return error_set(error, "service.database and service.socket change only with a restart");
}

struct config *service_load_config(const struct service *service, struct case_list *plan,
                                   struct error *error)
{
    struct config *config = config_load(service->params->config, error);
    if (config && run_settings_apply(service->params->settings, config, error) == 0 &&
        select_plan(service, config, plan, error) == 0 && check_files(service, config, error) == 0)
        return config;
    free(config);
    return NULL;
}

static struct run_info describe_run(const struct config *config,
                                    const struct run_settings *settings)
{
    struct run_info run = run_settings_describe(settings, config);
    run.keep_days = config->service.keep_days;
    run.keep_megabytes = config->service.keep_megabytes;
    return run;
}

void service_next_run(struct service *service, const struct config *config,
                      const struct run_settings *settings, struct run_owner owner)
{
    struct run_info run = describe_run(config, settings);
    runs_next(service->runs, &run, owner);
    run_settings_forget(&run);
}

/* The radio is opened before the database, but says nothing until the loop runs. */
static void write_record(void *context, const struct record *record)
{
    const struct service *service = context;
    const struct record_sink sink = recorder_sink(runs_recorder(service->runs));
    sink.write(sink.context, record);
}

int service_open_bench(struct service *service, const struct config *config,
                       const struct run_settings *settings, struct error *error)
{
    struct bench_params *params = &service->bench_params;
    params->seed = (settings ? settings : service->params->settings)->seed;
    if (service->bench)
        return 0;
    params->config = config;
    params->conduct = settings ? &settings->conduct : NULL;
    params->realtime = !settings || settings->realtime;
    params->without_mobile = !settings;
    service->bench = bench_create(service->loop, params, error);
    /* A second bench would overwrite it. */
    params->recording = NULL;
    return service->bench ? 0 : -EINVAL;
}

void service_close_bench(struct service *service)
{
    if (service->crowd)
        crowd_leave(service->crowd);
    bench_destroy(service->bench);
    service->bench = NULL;
}

void service_wake(struct service *service)
{
    if (service->idling)
        loop_stop(service->loop);
}

static void take_down(struct service *service, const char *why)
{
    network_stop(service, why);
    service_close_bench(service);
    crowd_destroy(service->crowd);
    service->crowd = NULL;
    tun_close(service->tun);
    service->tun = NULL;
}

int service_refuse_reload(const char *reason, struct error *error)
{
    error_set(error, "the old configuration stays: %s", reason);
    log_error("%s", error->text);
    return -EINVAL;
}

/* Afterwards the order holds the configuration that is not in use. */
static void swap_config(struct service *service, struct order *order)
{
    take_down(service, "the configuration is being reloaded");
    struct config *old = service->config;
    service->config = order->config;
    order->config = old;
}

static void reload(struct service *service)
{
    struct order *order = service->reload;
    service->reload = NULL;
    notify_reloading();
    /* Both were zeroed before they were read, so their padding is alike too. */
    const bool changed = memcmp((const char *)order->config, (const char *)service->config,
                                sizeof(struct config)) != 0;
    if (changed)
        swap_config(service, order);
    struct error reason;
    if (changed && network_start(service, &reason) < 0) {
        swap_config(service, order);
        struct error error;
        service_refuse_reload(reason.text, &error);
        server_refuse(service->server, order->ticket, "%s", error.text);
    } else {
        const char *text =
            changed ? "the configuration has been reloaded" : "the configuration has not changed";
        log_info("%s", text);
        server_finish(service->server, order->ticket, json_pack("{s:s}", "text", text));
    }
    notify_ready();
    order_destroy(order);
}

/* Until there is something else to do. A network that fails starts again, unless it never ran. */
static int keep_network(struct service *service, struct error *error)
{
    service->idling = true;
    bench_idle(service->bench);
    service->idling = false;
    if (!bench_has_finished(service->bench))
        return 0;
    network_stop(service, "the network has failed");
    if (system_time() - service->network_started < SHORTEST_NETWORK_SECONDS)
        return error_set(error, "the network's scripts fail as soon as they start");
    return 0;
}

static int work(struct service *service, struct error *error)
{
    int status = 0;
    while (status == 0 && !loop_interrupted(service->loop)) {
        /* After a reload that failed, it is the network that opens a real radio again. */
        const bool can_run = service->bench || service_is_simulated(service);
        if (service->reload)
            reload(service);
        else if (!llist_empty(&service->jobs) && can_run)
            jobs_run_first(service);
        else if (!service->network_up)
            status = network_start(service, error);
        else
            status = keep_network(service, error);
    }
    return status;
}

static void on_hangup(evutil_socket_t signal, short what, void *context)
{
    (void)signal;
    (void)what;
    server_request_reload(((const struct service *)context)->server);
}

static void on_tick(evutil_socket_t fd, short what, void *context)
{
    (void)fd;
    (void)what;
    struct service *service = context;
    runs_attend(service->runs);
    status_update(service);
}

static int open_database(struct service *service, struct error *error)
{
    struct run_info run = describe_run(service->config, service->params->settings);
    service->runs =
        runs_open((struct recorder_params){.database = service->database,
                                           .shared = true,
                                           .pcap = service->params->pcap,
                                           .verbose = service->params->settings->verbose,
                                           .run = run},
                  service->server, error);
    run_settings_forget(&run);
    return service->runs ? 0 : -EINVAL;
}

/* In this order, a second daemon on the same radio or socket has touched no file when it ends. */
static int start(struct service *service, struct order *plan, struct error *error)
{
    if (catalogue_find_scripts(service->scripts, sizeof(service->scripts), error) < 0 ||
        !(service->config = service_load_config(service, &plan->cases, error)))
        return -EINVAL;
    place_files(service->params, &service->config->service, service->database, service->socket);
    if (service_open_bench(service, service->config, NULL, error) < 0)
        return -EINVAL;
    service->server =
        server_create(service->socket, loop_base(service->loop), requests_owner(service), error);
    if (!service->server || open_database(service, error) < 0)
        return -EINVAL;
    return network_start(service, error);
}

static struct service *create(const struct service_params *params)
{
    struct service *service = must_alloc(sizeof(*service));
    service->params = params;
    service->started = system_time();
    INIT_LLIST_HEAD(&service->jobs);
    service->audience =
        (struct bench_audience){jobs_on_question, jobs_on_progress, network_on_reply, service};
    service->bench_params = (struct bench_params){
        .scripts = service->scripts,
        .recording = params->record ? &service->recording : NULL,
        .sink = {write_record, service},
        .audience = &service->audience,
    };
    if (params->record)
        sigmf_name(&service->recording.sigmf, params->record);

    service->loop = loop_create();
    struct event_base *base = loop_base(service->loop);
    service->hangup = evsignal_new(base, SIGHUP, on_hangup, service);
    evsignal_add(service->hangup, NULL);
    service->tick = event_new(base, -1, EV_PERSIST, on_tick, service);
    event_add(service->tick, &(struct timeval){.tv_sec = 1});
    service->watchdog = notify_start_watchdog(base);
    return service;
}

/* Returns false if anything could not be written. */
static bool destroy(struct service *service)
{
    if (service->config)
        take_down(service, "the daemon is stopping");
    const bool whole = runs_close(service->runs) && !service->recording.failed;
    server_destroy(service->server);
    jobs_clear(service);
    order_destroy(service->reload);
    if (service->watchdog)
        event_free(service->watchdog);
    event_free(service->tick);
    event_free(service->hangup);
    loop_destroy(service->loop);
    free(service->config);
    free(service);
    return whole;
}

int service_run(const struct service_params *params, struct error *error)
{
    struct service *service = create(params);
    struct order *plan = must_alloc(sizeof(*plan));
    if (start(service, plan, error) < 0) {
        /* The unit gives up after a bad configuration, but a radio or a disk may yet turn up. */
        const bool worth_retrying = service->config && notify_has_listener();
        order_destroy(plan);
        destroy(service);
        if (worth_retrying)
            log_error("%s", error->text);
        return worth_retrying ? EXIT_UNDECIDED : -EINVAL;
    }
    log_info("ready, with the socket %s and the database %s", service->socket, service->database);
    notify_ready();
    plan->request.settings = *params->settings;
    if (plan->cases.count > 0)
        jobs_add(service, plan);
    else
        order_destroy(plan);

    const bool failed = work(service, error) < 0;
    if (failed)
        log_error("%s", error->text);
    notify_stopping();
    const bool whole = destroy(service);
    log_info("stopped");
    return (int)exit_status_of(false, failed || !whole);
}
