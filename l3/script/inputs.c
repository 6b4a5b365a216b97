/* The queue between the world and the Lua program. */
#include <string.h>

#include "l3/script/private.h"

static bool is_listening(const struct controller *controller)
{
    return controller->sandbox.lua && !controller->ending;
}

static struct input *first_input(struct controller *controller)
{
    return llist_first_entry_or_null(&controller->inputs, struct input, node);
}

static void enqueue(struct controller *controller, enum input_source source,
                    const struct cell_event *event)
{
    if (!is_listening(controller))
        return;
    if (llist_empty(&controller->spare_inputs)) {
        controller->overrun = true;
        return;
    }
    struct input *input = llist_first_entry(&controller->spare_inputs, struct input, node);
    input->source = source;
    input->due = max_i64(event->at, controller->params.clock->now);
    input->event = *event;

    struct llist_head *earlier = controller->inputs.prev;
    while (earlier != &controller->inputs &&
           llist_entry(earlier, struct input, node)->due > input->due)
        earlier = earlier->prev;
    llist_move(&input->node, earlier);
    air_timer_start_at(&controller->input_timer, first_input(controller)->due);
}

static void on_cell_event(void *context, const struct cell_event *event)
{
    enqueue(context, INPUT_CELL, event);
}

static void on_packet(void *context, air_time at, const uint8_t *packet, size_t length)
{
    struct controller *controller = context;
    if (!is_listening(controller))
        return;
    struct record *record = &controller->record;
    record_start(record, RECORD_PACKET, at - controller->started);
    record->packet.length = length;
    memcpy(record->packet.bytes, packet, length);
    record_send(&controller->params.sink, record);
}

/* A case on a simulated air has one handset, whose wrong identities are findings. */
bool controller_may_meet_strangers(const struct controller *controller)
{
    return !controller->in_case || controller->params.config->radios[0].type == RADIO_UHD;
}

static void on_unmasked_packet(void *context, air_time at, const uint8_t *packet, size_t length)
{
    if (!controller_may_meet_strangers(context))
        on_packet(context, at, packet, length);
}

static void on_mask(void *context, uint8_t *bytes, size_t length)
{
    struct controller *controller = context;
    if (controller_may_meet_strangers(controller))
        screen_mask(&controller->screen, bytes, length);
}

struct cell_listener controller_listener(struct controller *controller)
{
    return (struct cell_listener){on_cell_event, on_packet, on_unmasked_packet, on_mask,
                                  controller};
}

void controller_handset_input(struct controller *controller, const char *bytes, size_t length)
{
    do {
        struct cell_event event = {.length =
                                       length < MESSAGE_MAX_BYTES ? length : MESSAGE_MAX_BYTES};
        memcpy(event.bytes, bytes, event.length);
        enqueue(controller, INPUT_HANDSET, &event);
        bytes += event.length;
        length -= event.length;
    } while (length > 0);
}

void controller_radio_note(struct controller *controller, const char *kind, const char *text)
{
    struct record *record = controller_start_record(controller, RECORD_NOTE);
    TEXT_COPY(record->note.kind, kind);
    TEXT_COPY(record->note.text, text);
    record_send(&controller->params.sink, record);
}

void controller_radio_fault(struct controller *controller, const char *kind, const char *text)
{
    controller_radio_note(controller, kind, text);
    struct cell_event event = {.length = strnlen(text, MESSAGE_MAX_BYTES)};
    memcpy(event.bytes, text, event.length);
    enqueue(controller, INPUT_RADIO, &event);
}

void controller_operator_answer(struct controller *controller, enum operator_answer answer)
{
    enqueue(controller, INPUT_OPERATOR, &(struct cell_event){.bytes = {(uint8_t)answer}});
}

static int dispatch_first(lua_State *lua)
{
    static const char *const answers[] = {
        [OPERATOR_YES] = "yes", [OPERATOR_NO] = "no", [OPERATOR_ABSENT] = "absent"};
    struct controller *controller = lua_touserdata(lua, 1);
    struct input input = *first_input(controller);
    llist_move(controller->inputs.next, &controller->spare_inputs);

    controller_push_entry(lua, "dispatch");
    lua_newtable(lua);
    if (input.source == INPUT_CELL) {
        events_add_fields(lua, controller, &input.event);
    } else if (input.source != INPUT_OPERATOR) {
        values_set_text(lua, "type", input.source == INPUT_HANDSET ? "handset" : "radio");
        lua_pushlstring(lua, (const char *)input.event.bytes, input.event.length);
        lua_setfield(lua, -2, "text");
    } else {
        values_set_text(lua, "type", "operator");
        values_set_text(lua, "text", answers[input.event.bytes[0]]);
    }
    lua_call(lua, 1, 0);
    return 0;
}

static void on_input_due(void *context)
{
    struct controller *controller = context;
    if (controller_defer(controller, &controller->input_timer))
        return;
    if (controller->overrun)
        controller_abort(controller, "events came faster than the script could take them");
    controller->overrun = false;
    controller_call(controller, dispatch_first, controller);
    if (is_listening(controller) && first_input(controller))
        air_timer_start_at(&controller->input_timer, first_input(controller)->due);
}

void inputs_clear(struct controller *controller)
{
    air_timer_stop(&controller->input_timer);
    INIT_LLIST_HEAD(&controller->inputs);
    INIT_LLIST_HEAD(&controller->spare_inputs);
    for (size_t i = 0; i < SCRIPT_QUEUE_LENGTH; i++)
        llist_add(&controller->input_pool[i].node, &controller->spare_inputs);
}

void inputs_init(struct controller *controller)
{
    air_timer_init(&controller->input_timer, controller->params.clock, on_input_due, controller);
    inputs_clear(controller);
}
