/* What the controller shares with the functions that scripts call. */
#pragma once

#include <lauxlib.h>
#include <lua.h>

#include "l3/screen.h"
#include "l3/script/controller.h"
#include "l3/script/packet_events.h"
#include "l3/script/sandbox.h"

enum {
    SCRIPT_MAX_CHANNELS = 256,
    SCRIPT_QUEUE_LENGTH = 256,
};

enum input_source {
    INPUT_CELL,
    INPUT_HANDSET,
    INPUT_OPERATOR,
    INPUT_RADIO,
};

/* The handset's text, the operator's answer and the radio's fault travel in the event's `bytes`. */
struct input {
    struct llist_head node;
    enum input_source source;
    air_time due;
    struct cell_event event;
};

struct controller {
    struct controller_params params;
    size_t cell_count;
    struct cell *cells[CONFIG_MAX_CELLS + CONFIG_MAX_UMTS_CELLS];
    struct channel *channels[SCRIPT_MAX_CHANNELS];
    int last_channel_id;
    uint64_t sqn[CONFIG_MAX_SUBSCRIBERS];

    struct screen screen;
    struct gateway *gateway;
    struct packet_events packet_events;
    struct script_ims *ims;

    struct sandbox sandbox;
    bool in_case;
    bool begun; /* the case's record has been written */
    bool ending;
    enum verdict verdict;
    air_time started;
    int64_t started_wall_ms;
    int64_t seq;
    const char *source;   /* of the case, while it is being loaded; NULL to read its file */
    struct error failure; /* of the network */
    char fallback_id[RECORD_TEXT_SIZE];
    char variant[RECORD_LABEL_SIZE];
    char step[RECORD_LABEL_SIZE];
    char loose_end[RECORD_TEXT_SIZE / 2]; /* what the postamble has yet to undo, as a warning */

    struct air_timer wake_timer;
    struct air_timer input_timer;
    struct air_timer end_timer;
    struct llist_head inputs; /* by due time */
    struct llist_head spare_inputs;
    struct input input_pool[SCRIPT_QUEUE_LENGTH];
    bool overrun;

    /* Scratch space, too large for the stack of a call that Lua may cut short. */
    struct message message;
    struct fields fields;
    struct record record;
};

/* controller.c */
struct record *controller_start_record(struct controller *controller, enum record_type type);
void controller_begin(struct controller *controller, const char *id, const char *title);
void controller_end(struct controller *controller, enum verdict verdict, const char *variant,
                    const char *step, const char *reason);
/* `sandbox_call`, where a failure ends the program. */
void controller_call(struct controller *controller, lua_CFunction function, void *context);
/* While the frames run in the middle of a script, puts a timer of the script's off a little. */
bool controller_defer(const struct controller *controller, struct air_timer *timer);
/* Pushes a function of scripts/lib/main.lua. */
void controller_push_entry(lua_State *lua, const char *name);

/* inputs.c */
void inputs_init(struct controller *controller);
void inputs_clear(struct controller *controller);
bool controller_may_meet_strangers(const struct controller *controller);

/* events.c: to the table on top of the stack. Masks and logs the message, if there is one. */
void events_add_fields(lua_State *lua, struct controller *controller, struct cell_event *event);
/* Starts the record of a message at that time, with the next number. The caller sends it. */
struct record *events_start_message(struct controller *controller, air_time at);

/* api_air.c: raises an error unless the argument is the number of an open channel. */
struct channel *api_check_channel(lua_State *lua, int index);

/* ims.c. The controller frees it, once it is closed. */
struct script_ims *script_ims_create(struct controller *controller);
void script_ims_close(struct script_ims *ims);

/* Each adds its functions to the table on top of the stack, with the controller as upvalue. */
void api_open_run(lua_State *lua, struct controller *controller);
void api_open_handset(lua_State *lua, struct controller *controller);
void api_open_ims(lua_State *lua, struct controller *controller);
void api_open_air(lua_State *lua, struct controller *controller);
void api_open_radio(lua_State *lua, struct controller *controller);
void api_open_orders(lua_State *lua, struct controller *controller);
void api_open_ip(lua_State *lua, struct controller *controller);
void api_open_auth(lua_State *lua, struct controller *controller);

static inline struct controller *controller_of(lua_State *lua)
{
    return lua_touserdata(lua, lua_upvalueindex(1));
}

/* values.c */
void values_read_fields(lua_State *lua, int index, struct fields *fields);
void values_push_fields(lua_State *lua, const struct fields *fields);
void values_push_hex(lua_State *lua, const uint8_t *bytes, size_t count);
void values_push_config(lua_State *lua, const struct config *config);
/* In the table on top of the stack */
void values_set_text(lua_State *lua, const char *name, const char *value);
/* Adds name, protocol, bytes, fields and any problem to the table on top of the stack. */
void values_add_message(lua_State *lua, const struct message *message);
/* Raises the error as it stands, without a position: the script library adds the caller's. */
int values_raise(lua_State *lua, const struct error *error);
