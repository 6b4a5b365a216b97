/* `core`: the authentication centre. Subscribers' keys stay here and never enter Lua. */
#include "l3/script/private.h"

/* TS 33.102 annex C: the low five bits of SQN are an index, so SEQ steps by 32. */
#define SQN_STEP 32
/* A lead over the card that is far inside any limit that annex C.2.1 lets it have. */
#define SQN_SAFE_LEAD (UINT64_C(64) * SQN_STEP)

static size_t check_subscriber(lua_State *lua)
{
    const lua_Integer index = luaL_checkinteger(lua, 1);
    const size_t count = controller_of(lua)->params.config->subscriber_count;
    luaL_argcheck(lua, index >= 1 && (size_t)index <= count, 1, "no such subscriber");
    return (size_t)index - 1;
}

static void check_octets(lua_State *lua, int index, const char *name, uint8_t *bytes, int count)
{
    if (text_parse_hex(luaL_checkstring(lua, index), bytes, (size_t)count) != count)
        luaL_error(lua, "%s must be %d octets in hexadecimal", name, count);
}

static void set_octets(lua_State *lua, const char *name, const uint8_t *bytes, size_t count)
{
    values_push_hex(lua, bytes, count);
    lua_setfield(lua, -2, name);
}

/* The subscriber, RAND, an AMF instead of its own, and whether the challenge is a GSM one. */
static int core_auth_vector(lua_State *lua)
{
    struct controller *controller = controller_of(lua);
    const size_t index = check_subscriber(lua);
    const struct config_subscriber *subscriber = &controller->params.config->subscribers[index];
    uint8_t rand[AUTH_RAND_BYTES];
    check_octets(lua, 2, "RAND", rand, AUTH_RAND_BYTES);
    const uint16_t amf = (uint16_t)luaL_optinteger(lua, 3, subscriber->amf);

    struct auth_vector vector;
    controller->sqn[index] += SQN_STEP;
    auth_generate(&subscriber->key, rand, controller->sqn[index], amf, &vector);
    if (lua_toboolean(lua, 4) || subscriber->card == CARD_SIM)
        auth_generate_gsm(&subscriber->key, rand, &vector);
    lua_newtable(lua);
    set_octets(lua, "rand", rand, AUTH_RAND_BYTES);
    set_octets(lua, "sres", vector.sres, AUTH_SRES_BYTES);
    set_octets(lua, "kc", vector.kc, AUTH_KC_BYTES);
    set_octets(lua, "ck", vector.ck, AUTH_KEY_BYTES);
    set_octets(lua, "ik", vector.ik, AUTH_KEY_BYTES);
    if (vector.res_length) {
        set_octets(lua, "res", vector.res, vector.res_length);
        set_octets(lua, "autn", vector.autn, AUTH_AUTN_BYTES);
    }
    return 1;
}

/* The subscriber, RAND, AUTS, and whether to keep a number that the card would already accept. */
static int core_auth_resynchronise(lua_State *lua)
{
    struct controller *controller = controller_of(lua);
    const size_t index = check_subscriber(lua);
    const struct auth_key *key = &controller->params.config->subscribers[index].key;
    uint8_t rand[AUTH_RAND_BYTES];
    uint8_t auts[AUTH_AUTS_BYTES];
    check_octets(lua, 2, "RAND", rand, AUTH_RAND_BYTES);
    check_octets(lua, 3, "AUTS", auts, AUTH_AUTS_BYTES);

    uint64_t sqn = 0;
    const bool genuine = auth_has_umts(key->algorithm) && auth_check_auts(key, rand, auts, &sqn);
    const uint64_t own = controller->sqn[index];
    const bool acceptable = own >= sqn && own - sqn <= SQN_SAFE_LEAD;
    if (genuine && !(lua_toboolean(lua, 4) && acceptable))
        controller->sqn[index] = sqn;
    lua_pushboolean(lua, genuine);
    return 1;
}

void api_open_auth(lua_State *lua, struct controller *controller)
{
    static const luaL_Reg functions[] = {
        {"auth_vector", core_auth_vector},
        {"auth_resynchronise", core_auth_resynchronise},
        {NULL, NULL},
    };
    lua_pushlightuserdata(lua, controller);
    luaL_setfuncs(lua, functions, 1);
}
