/* `core`: tuning the radios for a case's cells. */
#include "l3/script/private.h"

static int integer_at(lua_State *lua, const char *name)
{
    lua_getfield(lua, -1, name);
    const lua_Integer value = luaL_checkinteger(lua, -1);
    lua_pop(lua, 1);
    return (int)clamp_i64(value, INT16_MIN, INT16_MAX);
}

/* Each returns false for a carrier that there is none of, which the cell itself reports. */
static bool read_umts_need(lua_State *lua, struct cell_need *need)
{
    const unsigned uarfcn = (unsigned)integer_at(lua, "uarfcn");
    enum umts_band_id band = UMTS_2100;
    if (!umts_band_of_uarfcn(uarfcn, &band))
        return false;
    *need = cell_need_umts(band, uarfcn, integer_at(lua, "level"));
    return true;
}

static bool read_gsm_need(lua_State *lua, struct cell_need *need)
{
    enum gsm_band_id band = GSM_900;
    lua_getfield(lua, -1, "band");
    const bool known = gsm_band_parse_name(luaL_checkstring(lua, -1), &band);
    lua_pop(lua, 1);
    const unsigned beacon = (unsigned)integer_at(lua, "arfcn");
    if (!known || !gsm_band_contains(band, beacon))
        return false;

    struct config_numbers allocation = {0};
    lua_getfield(lua, -1, "allocation");
    luaL_checktype(lua, -1, LUA_TTABLE);
    for (lua_Integer i = 1; i <= CONFIG_MAX_NUMBERS; i++) {
        const bool is_number = lua_rawgeti(lua, -1, i) == LUA_TNUMBER;
        const int arfcn = (int)clamp_i64(lua_tointeger(lua, -1), -1, GSM_ARFCN_COUNT);
        if (is_number && gsm_band_contains(band, (unsigned)arfcn))
            allocation.values[allocation.count++] = arfcn;
        lua_pop(lua, 1);
    }
    lua_pop(lua, 1);
    *need = cell_need_gsm(band, beacon, &allocation, integer_at(lua, "level"));
    return true;
}

static int core_tune(lua_State *lua)
{
    const struct controller_host *host = &controller_of(lua)->params.host;
    struct cell_needs needs = {0};
    luaL_checktype(lua, 1, LUA_TTABLE);
    for (size_t i = 1; i <= ARRAY_LEN(needs.cells); i++) {
        if (lua_rawgeti(lua, 1, (lua_Integer)i) != LUA_TTABLE)
            break;
        const bool umts = lua_getfield(lua, -1, "uarfcn") != LUA_TNIL;
        lua_pop(lua, 1);
        needs.count += (umts ? read_umts_need : read_gsm_need)(lua, &needs.cells[needs.count]);
        lua_pop(lua, 1);
    }
    struct error error;
    lua_pushstring(lua,
                   host->tune && host->tune(host->context, &needs, &error) < 0 ? error.text : NULL);
    return 1;
}

void api_open_radio(lua_State *lua, struct controller *controller)
{
    static const luaL_Reg functions[] = {{"tune", core_tune}, {NULL, NULL}};
    lua_pushlightuserdata(lua, controller);
    luaL_setfuncs(lua, functions, 1);
}
