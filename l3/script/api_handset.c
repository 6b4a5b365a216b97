/* `core`: the handset's port, and its PIN. */
#include <string.h>

#include "l3/script/private.h"

enum {
    PIN_ATTEMPTS = 3
};

/*
 * PINs that were sent and not taken. A card blocks after three, so these outlive the case, the
 * bench and a reload of the configuration: they are the process's.
 */
static struct {
    size_t count;
    char pins[PIN_ATTEMPTS][CONFIG_PIN_SIZE];
} spent;

static const char *pin_of(lua_State *lua)
{
    return controller_of(lua)->params.config->handset.pin;
}

static bool is_spent(const char *pin)
{
    for (size_t i = 0; i < spent.count; i++) {
        if (strcmp(spent.pins[i], pin) == 0)
            return true;
    }
    return spent.count == PIN_ATTEMPTS;
}

static void write_port(lua_State *lua, const char *bytes, size_t length)
{
    const struct controller_host *host = &controller_of(lua)->params.host;
    struct error error;
    const bool written = host->write(host->context, bytes, length, &error) == 0;
    lua_pushboolean(lua, written);
    lua_pushstring(lua, written ? NULL : error.text);
}

static int core_handset_write(lua_State *lua)
{
    size_t length = 0;
    const char *bytes = luaL_checklstring(lua, 1, &length);
    write_port(lua, bytes, length);
    return 2;
}

static int core_handset_pin(lua_State *lua)
{
    const char *pin = pin_of(lua);
    lua_pushstring(lua, !pin[0] ? "none" : is_spent(pin) ? "spent" : "ready");
    return 1;
}

/* It counts as spent from before it is sent, so that no ending of the script can make it fresh. */
static int core_handset_enter_pin(lua_State *lua)
{
    const char *pin = pin_of(lua);
    if (!pin[0] || is_spent(pin))
        return luaL_error(lua, "there is no PIN that may be tried");
    text_copy(spent.pins[spent.count++], CONFIG_PIN_SIZE, pin);
    char command[CONFIG_PIN_SIZE + sizeof("AT+CPIN=\"\"\r")];
    snprintf(command, sizeof(command), "AT+CPIN=\"%s\"\r", pin);
    write_port(lua, command, strlen(command));
    return 2;
}

static int core_handset_pin_taken(lua_State *lua)
{
    if (spent.count > 0 && strcmp(spent.pins[spent.count - 1], pin_of(lua)) == 0)
        spent.count--;
    return 0;
}

void api_open_handset(lua_State *lua, struct controller *controller)
{
    static const luaL_Reg functions[] = {
        {"handset_write", core_handset_write},
        {"handset_pin", core_handset_pin},
        {"handset_enter_pin", core_handset_enter_pin},
        {"handset_pin_taken", core_handset_pin_taken},
        {NULL, NULL},
    };
    lua_pushlightuserdata(lua, controller);
    luaL_setfuncs(lua, functions, 1);
}
