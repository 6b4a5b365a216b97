/* The life of a Lua program, from its start to its verdict. */
#include <stdlib.h>
#include <time.h>

#include "l3/script/private.h"
#include "util/log.h"

static int64_t milliseconds_on(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

struct record *controller_start_record(struct controller *controller, enum record_type type)
{
    record_start(&controller->record, type, controller->params.clock->now - controller->started);
    return &controller->record;
}

void controller_begin(struct controller *controller, const char *id, const char *title)
{
    if (!controller->in_case || controller->begun)
        return;
    controller->begun = true;
    struct record *record = controller_start_record(controller, RECORD_CASE_BEGIN);
    record->begin.wall_time_ms = milliseconds_on(CLOCK_REALTIME);
    TEXT_COPY(record->begin.id, id);
    TEXT_COPY(record->begin.title, title);
    record_send(&controller->params.sink, record);
}

void controller_end(struct controller *controller, enum verdict verdict, const char *variant,
                    const char *step, const char *reason)
{
    if (controller->ending)
        return;
    const char *offence = sandbox_offence(&controller->sandbox);
    if (offence && verdict != VERDICT_ERROR) {
        verdict = VERDICT_ERROR;
        reason = offence;
    }
    controller->ending = true;
    controller->verdict = verdict;
    air_timer_start(&controller->end_timer, 0);
    if (!controller->in_case) {
        error_set(&controller->failure, "the network stopped: %s", reason);
        return;
    }

    controller_begin(controller, controller->fallback_id, "");
    struct record *record = controller_start_record(controller, RECORD_CASE_END);
    record->end.verdict = verdict;
    record->end.wall_ms = milliseconds_on(CLOCK_MONOTONIC) - controller->started_wall_ms;
    TEXT_COPY(record->end.variant, variant);
    TEXT_COPY(record->end.step, step);
    struct text text = TEXT_IN(record->end.reason);
    text_add(&text, "%s%s%s", controller->loose_end, controller->loose_end[0] ? "; " : "", reason);
    record_send(&controller->params.sink, record);
}

void controller_abort(struct controller *controller, const char *reason)
{
    if (controller->in_case)
        controller_end(controller, VERDICT_ERROR, controller->variant, controller->step, reason);
}

void controller_call(struct controller *controller, lua_CFunction function, void *context)
{
    struct error error;
    if (!controller->ending && sandbox_call(&controller->sandbox, function, context, &error) < 0)
        controller_end(controller, VERDICT_ERROR, controller->variant, controller->step,
                       error.text);
}

bool controller_defer(const struct controller *controller, struct air_timer *timer)
{
    const bool interrupted = sandbox_is_interrupted(&controller->sandbox);
    if (interrupted)
        air_timer_start(timer, AIR_MILLISECOND);
    return interrupted;
}

void controller_push_entry(lua_State *lua, const char *name)
{
    lua_getfield(lua, LUA_REGISTRYINDEX, "cellproof.main");
    lua_getfield(lua, -1, name);
}

static int load_library(lua_State *lua)
{
    struct controller *controller = lua_touserdata(lua, 1);
    luaL_getsubtable(lua, LUA_REGISTRYINDEX, LUA_LOADED_TABLE);
    luaL_getsubtable(lua, -1, "core");
    api_open_run(lua, controller);
    api_open_handset(lua, controller);
    api_open_ims(lua, controller);
    api_open_air(lua, controller);
    api_open_radio(lua, controller);
    api_open_auth(lua, controller);
    api_open_ip(lua, controller);
    api_open_orders(lua, controller);
    sandbox_shield(lua);

    lua_getglobal(lua, "require");
    lua_pushliteral(lua, "main");
    lua_call(lua, 1, 1);
    lua_setfield(lua, LUA_REGISTRYINDEX, "cellproof.main");
    return 0;
}

static void stop_program(struct controller *controller)
{
    sandbox_close(&controller->sandbox);
    for (size_t i = 0; i < SCRIPT_MAX_CHANNELS; i++) {
        if (controller->channels[i])
            controller->channels[i]->cell->ops->close(controller->channels[i]);
        controller->channels[i] = NULL;
    }
    air_timer_stop(&controller->wake_timer);
    air_timer_stop(&controller->end_timer);
    script_ims_close(controller->ims);
    inputs_clear(controller);
    gateway_reset(controller->gateway);
    packet_events_clear(&controller->packet_events);
    controller->in_case = false;
    controller->ending = false;
}

static void start_program(struct controller *controller, bool is_case)
{
    stop_program(controller);
    controller->in_case = is_case;
    controller->begun = false;
    controller->started = controller->params.clock->now;
    controller->started_wall_ms = milliseconds_on(CLOCK_MONOTONIC);
    controller->seq = 0;
    controller->variant[0] = '\0';
    controller->step[0] = '\0';
    controller->loose_end[0] = '\0';
    sandbox_open(&controller->sandbox, controller->params.scripts);
    controller_call(controller, load_library, controller);
}

/* A function of scripts/lib/main.lua, which takes a string and may return one. */
struct entry_call {
    const char *name;
    const char *argument;
    char *result;
    size_t size;
};

static int call_entry(lua_State *lua)
{
    const struct entry_call *call = lua_touserdata(lua, 1);
    controller_push_entry(lua, call->name);
    lua_pushstring(lua, call->argument);
    lua_call(lua, 1, 1);
    if (call->result)
        text_copy(call->result, call->size, luaL_checkstring(lua, -1));
    return 0;
}

void controller_set_seed(struct controller *controller, uint64_t seed)
{
    controller->params.seed = seed;
}

void controller_run_case(struct controller *controller, const char *path, const char *id,
                         const char *source)
{
    TEXT_COPY(controller->fallback_id, id);
    start_program(controller, true);
    controller->source = source;
    controller_call(controller, call_entry, &(struct entry_call){"run", .argument = path});
    controller->source = NULL;
}

void controller_run_doctor(struct controller *controller)
{
    TEXT_COPY(controller->fallback_id, "doctor");
    start_program(controller, true);
    controller_call(controller, call_entry, &(struct entry_call){.name = "doctor"});
}

int controller_run_network(struct controller *controller, struct error *error)
{
    start_program(controller, false);
    controller_call(controller, call_entry, &(struct entry_call){.name = "serve"});
    if (!controller->ending)
        return 0;
    stop_program(controller);
    return error_set(error, "%s", controller->failure.text);
}

void controller_stop_network(struct controller *controller)
{
    stop_program(controller);
}

int controller_read_title(struct controller *controller, const char *path, char *title, size_t size,
                          struct error *error)
{
    if (!controller->sandbox.lua) {
        sandbox_open(&controller->sandbox, controller->params.scripts);
        const int status = sandbox_call(&controller->sandbox, load_library, controller, error);
        if (status < 0)
            return status;
    }
    title[0] = '\0';
    return sandbox_call(&controller->sandbox, call_entry,
                        &(struct entry_call){"title", path, title, size}, error);
}

const char *controller_step(const struct controller *controller)
{
    return controller->step;
}

static void on_wake(void *context)
{
    struct controller *controller = context;
    if (!controller_defer(controller, &controller->wake_timer))
        controller_call(controller, call_entry, &(struct entry_call){.name = "wake"});
}

static void on_end(void *context)
{
    struct controller *controller = context;
    if (controller_defer(controller, &controller->end_timer))
        return;
    if (!controller->in_case)
        log_error("%s", controller->failure.text);
    stop_program(controller);
    controller->params.host.finished(controller->params.host.context, controller->verdict);
}

struct controller *controller_create(const struct controller_params *params)
{
    struct controller *controller = must_alloc(sizeof(*controller));
    controller->params = *params;
    controller->sandbox.keep_time = params->host.keep_time;
    controller->sandbox.context = params->host.context;
    for (size_t i = 0; i < params->config->subscriber_count; i++) {
        controller->sqn[i] = (uint64_t)params->config->subscribers[i].sqn;
        screen_admit(&controller->screen, params->config->subscribers[i].imsi);
    }
    char imei[15];
    TEXT_COPY(imei, params->config->handset.imei);
    screen_admit(&controller->screen, imei);
    air_timer_init(&controller->wake_timer, params->clock, on_wake, controller);
    air_timer_init(&controller->end_timer, params->clock, on_end, controller);
    inputs_init(controller);
    packet_events_init(&controller->packet_events, controller);
    controller->gateway =
        gateway_create(params->clock, params->config, &packet_events_ops, controller);
    controller->ims = script_ims_create(controller);
    return controller;
}

struct gateway *controller_gateway(const struct controller *controller)
{
    return controller->gateway;
}

void controller_add_cell(struct controller *controller, struct cell *cell)
{
    controller->cells[controller->cell_count++] = cell;
}

void controller_destroy(struct controller *controller)
{
    if (!controller)
        return;
    controller->sandbox.keep_time = NULL;
    stop_program(controller);
    for (size_t i = 0; i < controller->cell_count; i++)
        controller->cells[i]->ops->destroy(controller->cells[i]);
    gateway_destroy(controller->gateway);
    free(controller->ims);
    free(controller);
}
