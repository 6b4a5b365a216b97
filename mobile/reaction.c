#include "mobile/phone.h"

static void act_on_first(struct reaction *reaction)
{
    const struct waiting_message first = reaction->waiting[0];
    memmove(reaction->waiting, reaction->waiting + 1, --reaction->count * sizeof(first));
    first.handler(first.context, first.bearer, first.bytes, first.length);
}

static void wait_for_first(struct mobile *mobile)
{
    struct reaction *reaction = &mobile->reaction;
    air_timer_stop(&reaction->timer);
    if (reaction->count > 0)
        air_timer_start(&reaction->timer, reaction->waiting[0].due - mobile->clock->now);
}

static void on_timer(void *context)
{
    struct mobile *mobile = context;
    act_on_first(&mobile->reaction);
    wait_for_first(mobile);
}

void reaction_init(struct mobile *mobile)
{
    air_timer_init(&mobile->reaction.timer, mobile->clock, on_timer, mobile);
}

void reaction_pass(struct mobile *mobile, reaction_handler *handler, void *context, unsigned bearer,
                   const uint8_t *bytes, size_t length, bool urgent)
{
    struct reaction *reaction = &mobile->reaction;
    const air_time delay = mobile_habit(mobile, HABIT_SLOW_ANSWERS) * AIR_MILLISECOND;
    if (urgent || delay == 0 || reaction->count == ARRAY_LEN(reaction->waiting) ||
        length > sizeof(reaction->waiting[0].bytes)) {
        air_timer_stop(&reaction->timer);
        while (reaction->count > 0)
            act_on_first(reaction);
        handler(context, bearer, bytes, length);
        return;
    }
    struct waiting_message *last = &reaction->waiting[reaction->count++];
    *last = (struct waiting_message){.due = mobile->clock->now + delay,
                                     .handler = handler,
                                     .context = context,
                                     .bearer = bearer,
                                     .length = length};
    memcpy(last->bytes, bytes, length);
    wait_for_first(mobile);
}

void reaction_forget(struct mobile *mobile)
{
    mobile->reaction.count = 0;
    air_timer_stop(&mobile->reaction.timer);
}
