/* The default contents of scripts/lib/umts/, for tests in C. */
#pragma once

#include "tests/unit.h"

#include <lualib.h>

#include "l3/script/private.h"

static struct message contents_scratch;

static inline void encode_or_fail(struct message *message)
{
    struct error error;
    if (message_encode(message, &error) < 0)
        fail_msg("%s", error.text);
}

static inline int contents_encode(lua_State *lua)
{
    assert_true(message_init(&contents_scratch, lua_tostring(lua, 1), DOWNLINK));
    values_read_fields(lua, 3, &contents_scratch.fields);
    encode_or_fail(&contents_scratch);
    lua_pushnil(lua);
    lua_pushinteger(lua, (lua_Integer)contents_scratch.bits);
    return 2;
}

/* Runs Lua that returns a name and fields. It has `contents`, `merge`, a `cell` and a `link`. */
static inline void make_message(struct message *message, const char *code)
{
    static const char prelude[] =
        "package.path = '" SOURCE_ROOT "/scripts/lib/?.lua'\n"
        "local config = { radios = { { type = 'uhd' } }, handset = {} }\n"
        "package.loaded.core = { encode = encode, config = config }\n"
        "contents, merge = require 'umts.contents', require('util').merge\n"
        "cell = { mcc = '001', mnc = '01', lac = 258, cell_identity = 77, scrambling_code = 100,\n"
        "  level = -60, t3212 = 180, att = true }\n"
        "link = { request = { identity = '001010123456789' }, transaction = 1, u_rnti = 0x100001,\n"
        "  scrambling_code = 100, ul_code = 4242, code = 9, offset = 80 }\n";
    lua_State *lua = luaL_newstate();
    luaL_openlibs(lua);
    lua_register(lua, "encode", contents_encode);
    if (luaL_dostring(lua, prelude) || luaL_dostring(lua, code))
        fail_msg("%s", lua_tostring(lua, -1));
    assert_true(message_init(message, lua_tostring(lua, 1), DOWNLINK));
    values_read_fields(lua, 2, &message->fields);
    lua_close(lua);
    encode_or_fail(message);
}

enum {
    DEFAULT_BLOCKS = 6 /* SIB 1, 11, 3, 5 and 7, and the MIB */
};

static inline void make_default_block(struct message *message, unsigned index)
{
    char code[128];
    snprintf(code, sizeof(code),
             "local block = contents.system_information(cell)[%u] return block.name, block.fields",
             index + 1);
    make_message(message, code);
}
