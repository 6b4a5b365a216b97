/* `core`: time, the record of the run, and the operator. scripts/lib/core.lua lists it all. */
#include <string.h>
#include <time.h>

#include "l3/script/private.h"

/* Far beyond any case, and far from overflow. */
#define LATEST_SECONDS 1e9

static int core_now(lua_State *lua)
{
    const struct controller *controller = controller_of(lua);
    lua_pushnumber(lua, air_to_seconds(controller->params.clock->now - controller->started));
    return 1;
}

static int core_wake_at(lua_State *lua)
{
    struct controller *controller = controller_of(lua);
    const double seconds = luaL_optnumber(lua, 1, LATEST_SECONDS);
    /* One tick late, so that rounding never shows the script a time before the one it asked for. */
    if (seconds >= 0 && seconds < LATEST_SECONDS)
        air_timer_start_at(&controller->wake_timer,
                           controller->started + air_from_seconds(seconds) + 1);
    else
        air_timer_stop(&controller->wake_timer);
    return 0;
}

static int core_year(lua_State *lua)
{
    struct tm today;
    gmtime_r(&(time_t){time(NULL)}, &today);
    lua_pushinteger(lua, 1900 + today.tm_year);
    return 1;
}

static int core_load(lua_State *lua)
{
    struct controller *controller = controller_of(lua);
    const char *path = luaL_checkstring(lua, 1);
    const char *source = controller->source;
    controller->source = NULL;
    const int status = source ? luaL_loadbufferx(lua, source, strlen(source),
                                                 lua_pushfstring(lua, "@%s", path), "t")
                              : luaL_loadfilex(lua, path, "t");
    return status == LUA_OK ? 1 : lua_error(lua);
}

/* The innermost place on the call stack that is outside the script library. */
static int core_caller(lua_State *lua)
{
    const char *scripts = controller_of(lua)->params.scripts;
    const char *library = lua_pushfstring(lua, "@%s/lib/", scripts);
    lua_Debug frame;
    for (int level = 1; lua_getstack(lua, level, &frame); level++) {
        lua_getinfo(lua, "Sl", &frame);
        if (frame.currentline > 0 && strncmp(frame.source, library, strlen(library)) != 0) {
            lua_pushfstring(lua, "%s:%d", frame.source + (frame.source[0] == '@'),
                            frame.currentline);
            return 1;
        }
    }
    return 0;
}

static int core_begin(lua_State *lua)
{
    controller_begin(controller_of(lua), luaL_checkstring(lua, 1), luaL_checkstring(lua, 2));
    return 0;
}

static int core_finish(lua_State *lua)
{
    controller_end(controller_of(lua), (enum verdict)luaL_checkoption(lua, 1, NULL, verdict_names),
                   luaL_optstring(lua, 2, ""), luaL_optstring(lua, 3, ""),
                   luaL_optstring(lua, 4, ""));
    return 0;
}

static int core_variant(lua_State *lua)
{
    TEXT_COPY(controller_of(lua)->variant, luaL_optstring(lua, 1, ""));
    return 0;
}

static int core_label(lua_State *lua)
{
    struct controller *controller = controller_of(lua);
    struct record *record = controller_start_record(controller, RECORD_LABEL);
    record->seq = luaL_checkinteger(lua, 1);
    TEXT_COPY(record->label.step, luaL_checkstring(lua, 2));
    TEXT_COPY(controller->step, record->label.step);
    record_send(&controller->params.sink, record);
    return 0;
}

static int core_check(lua_State *lua)
{
    struct controller *controller = controller_of(lua);
    struct record *record = controller_start_record(controller, RECORD_CHECK);
    record->check.passed = lua_toboolean(lua, 1);
    TEXT_COPY(record->check.variant, controller->variant);
    TEXT_COPY(record->check.step, luaL_checkstring(lua, 2));
    TEXT_COPY(record->check.subject, luaL_checkstring(lua, 3));
    TEXT_COPY(record->check.expected, luaL_checkstring(lua, 4));
    TEXT_COPY(record->check.received, luaL_checkstring(lua, 5));
    record->seq = luaL_optinteger(lua, 6, 0);
    record_send(&controller->params.sink, record);
    return 0;
}

static int core_note(lua_State *lua)
{
    struct controller *controller = controller_of(lua);
    struct record *record = controller_start_record(controller, RECORD_NOTE);
    record->note.quiet = lua_toboolean(lua, 3);
    TEXT_COPY(record->note.kind, luaL_optstring(lua, 2, "note"));
    TEXT_COPY(record->note.text, luaL_checkstring(lua, 1));
    record_send(&controller->params.sink, record);
    return 0;
}

static int core_loose_end(lua_State *lua)
{
    TEXT_COPY(controller_of(lua)->loose_end, luaL_optstring(lua, 1, ""));
    return 0;
}

static int core_handset_is(lua_State *lua)
{
    struct controller *controller = controller_of(lua);
    struct record *record = controller_start_record(controller, RECORD_HANDSET);
    TEXT_COPY(record->handset.model, luaL_checkstring(lua, 1));
    TEXT_COPY(record->handset.firmware, luaL_checkstring(lua, 2));
    record_send(&controller->params.sink, record);
    return 0;
}

static int core_ask(lua_State *lua)
{
    const struct controller_host *host = &controller_of(lua)->params.host;
    host->ask(host->context, luaL_checkstring(lua, 1));
    return 0;
}

void api_open_run(lua_State *lua, struct controller *controller)
{
    static const luaL_Reg functions[] = {
        {"now", core_now},
        {"wake_at", core_wake_at},
        {"year", core_year},
        {"load", core_load},
        {"caller", core_caller},
        {"begin", core_begin},
        {"finish", core_finish},
        {"variant", core_variant},
        {"label", core_label},
        {"check", core_check},
        {"note", core_note},
        {"loose_end", core_loose_end},
        {"ask", core_ask},
        {"handset_is", core_handset_is},
        {NULL, NULL},
    };
    lua_pushlightuserdata(lua, controller);
    luaL_setfuncs(lua, functions, 1);
    values_push_config(lua, controller->params.config);
    lua_setfield(lua, -2, "config");
    lua_pushinteger(lua, (lua_Integer)controller->params.seed);
    lua_setfield(lua, -2, "seed");
}
