#include <osmocom/gsm/protocol/gsm_09_02.h>

#include "mobile/phone.h"

#define REDIAL_TIME (10 * AIR_SECOND)

enum {
    SHORTEST_PAUSE_MS = 1000,
    LONGEST_PAUSE_MS = 4000,
};

static const uint8_t queried_services[] = {GSM0902_SS_CODE_CW, GSM0902_SS_CODE_CFU};

static bool is_free(struct mobile *mobile)
{
    return mobile->switched_on && mobile->mm.state == MM_IDLE && mobile->mm.request == REQUEST_NONE;
}

void application_note_registration(struct mobile *mobile)
{
    struct application *application = &mobile->application;
    if (!application->has_registered && mobile_habit(mobile, HABIT_CHATTY) &&
        mobile->params.features.non_call_ss)
        application->queries_left = ARRAY_LEN(queried_services);
    application->has_registered = true;
}

void application_note_idle(struct mobile *mobile)
{
    struct application *application = &mobile->application;
    if (application->queries_left == 0 || application->query_timer.running)
        return;
    const uint32_t pause =
        SHORTEST_PAUSE_MS + rng_below(&mobile->rng, LONGEST_PAUSE_MS - SHORTEST_PAUSE_MS);
    air_timer_start(&application->query_timer, pause * AIR_MILLISECOND);
}

static void on_query_due(void *context)
{
    struct mobile *mobile = context;
    if (is_free(mobile) && mm_is_updated_here(mobile))
        ss_interrogate(mobile, queried_services[--mobile->application.queries_left]);
}

void application_note_user(struct mobile *mobile)
{
    mobile->application.has_redialled = false;
    air_timer_stop(&mobile->application.redial_timer);
}

static bool is_being_set_up(const struct call *call)
{
    return !call->incoming && call->state != U0_NULL && call->state <= U4_DELIVERED;
}

void application_note_link_failure(struct mobile *mobile)
{
    struct application *application = &mobile->application;
    if (!mobile_habit(mobile, HABIT_REDIALS) || application->has_redialled)
        return;
    FOR_EACH_CALL (call, &mobile->cc) {
        if (!is_being_set_up(call))
            continue;
        TEXT_COPY(application->number, call->number);
        application->ecall = call->ecall;
        application->mode = call->mode;
        air_timer_start(&application->redial_timer, REDIAL_TIME);
    }
}

static void on_redial_due(void *context)
{
    struct mobile *mobile = context;
    struct application *application = &mobile->application;
    if (!is_free(mobile))
        return;
    mobile->cc.next_mode = application->mode;
    cc_dial(mobile, application->number, application->ecall);
    application->has_redialled = true;
}

void application_init(struct mobile *mobile)
{
    struct application *application = &mobile->application;
    *application = (struct application){0};
    air_timer_init(&application->query_timer, mobile->clock, on_query_due, mobile);
    air_timer_init(&application->redial_timer, mobile->clock, on_redial_due, mobile);
}

void application_stop(struct mobile *mobile)
{
    air_timer_stop(&mobile->application.query_timer);
    air_timer_stop(&mobile->application.redial_timer);
    application_init(mobile);
}
