#include "daemon/handset/crowd.h"

#include <stdlib.h>
#include <string.h>

#include "daemon/handset/terminal.h"
#include "daemon/reference_mobile.h"
#include "phy/radio/sim.h"
#include "util/rng.h"

#define TIME_TO_ANSWER AIR_SECOND
#define TIME_TO_REPEAT AIR_SECOND
/* Long enough for IMSI detach. */
#define TIME_OFF (15 * AIR_SECOND)

enum {
    IMEI_SERIAL_AT = 8, /* TS 23.003 6.2.1 */
    IMEI_SERIAL_DIGITS = 6,
};

struct member {
    const struct config_mobile *config;
    struct terminal *terminal;
    struct mobile *mobile;

    /* Its user */
    struct rng rng;
    struct air_timer answer;
    struct air_timer call;
    struct air_timer power;
    struct air_timer repeat; /* runs until switching on has been answered */
    bool calling;
    bool off;
};

struct crowd {
    const struct config *config;
    struct member members[];
};

/* The empty line aborts a command whose result is being held, and otherwise does nothing. */
static void type(const struct member *member, const char *command)
{
    mobile_input(member->mobile, "\r", 1);
    mobile_input(member->mobile, command, strlen(command));
}

/* From half the mean to one and a half, so that users do not fall into step. */
static void start_about(struct member *member, struct air_timer *timer, double mean_seconds)
{
    air_timer_start(timer, air_from_seconds(mean_seconds * (0.5 + rng_uniform(&member->rng))));
}

static void on_answer_due(void *context)
{
    type(context, "ATA\r");
}

static void on_call_due(void *context)
{
    struct member *member = context;
    const struct config_mobile *config = member->config;
    char command[sizeof(config->dial) + 8];
    snprintf(command, sizeof(command), "ATD%s;\r", config->dial);
    member->calling = !member->calling;
    type(member, member->calling ? command : "AT+CHUP\r");
    start_about(member, &member->call, member->calling ? config->call_time : config->idle_time);
}

/* A module hears nothing while it boots. */
static void switch_on(void *context)
{
    struct member *member = context;
    air_timer_start(&member->repeat, TIME_TO_REPEAT);
    type(member, "AT+CFUN=1\r");
}

static void on_power_due(void *context)
{
    struct member *member = context;
    member->off = !member->off;
    if (member->off) {
        air_timer_stop(&member->repeat);
        type(member, "AT+CFUN=0\r");
        air_timer_start(&member->power, TIME_OFF);
        return;
    }
    switch_on(member);
    if (member->config->on_time > 0)
        start_about(member, &member->power, member->config->on_time);
}

static void on_output(void *context, const char *bytes, size_t length)
{
    struct member *member = context;
    if (member->terminal)
        terminal_write(member->terminal, bytes, length);
    if (memmem(bytes, length, "\nOK\r", 4))
        air_timer_stop(&member->repeat);
    if (member->config->answer && memmem(bytes, length, "RING", 4))
        air_timer_start(&member->answer, TIME_TO_ANSWER);
}

static void on_input(void *context, const char *bytes, size_t length)
{
    const struct member *member = context;
    if (member->mobile)
        mobile_input(member->mobile, bytes, length);
    else if (memchr(bytes, '\r', length))
        terminal_write(member->terminal, "\r\nERROR\r\n", strlen("\r\nERROR\r\n"));
}

struct crowd *crowd_create(struct event_base *base, const struct config *config,
                           struct error *error)
{
    const size_t count = config->service.mobile_count;
    struct crowd *crowd = must_alloc(sizeof(*crowd) + count * sizeof(struct member));
    crowd->config = config;
    for (size_t i = 0; i < count; i++) {
        struct member *member = &crowd->members[i];
        member->config = &config->service.mobiles[i];
        const char *device = member->config->device;
        if (device[0] &&
            !(member->terminal = terminal_create(base, device, on_input, member, error))) {
            crowd_destroy(crowd);
            return NULL;
        }
    }
    return crowd;
}

void crowd_destroy(struct crowd *crowd)
{
    if (!crowd)
        return;
    crowd_leave(crowd);
    for (size_t i = 0; i < crowd->config->service.mobile_count; i++)
        terminal_destroy(crowd->members[i].terminal);
    free(crowd);
}

/* The handset's IMEI, with a serial number that many further on. */
static void advance_imei(char *imei, size_t steps)
{
    for (size_t i = IMEI_SERIAL_AT + IMEI_SERIAL_DIGITS; steps > 0 && i-- > IMEI_SERIAL_AT;) {
        steps += (size_t)(imei[i] - '0');
        imei[i] = (char)('0' + steps % 10);
        steps /= 10;
    }
}

static void start_user(struct member *member, struct air_clock *clock, uint64_t seed)
{
    member->rng = rng_stream(seed, member->config->imsi);
    air_timer_init(&member->answer, clock, on_answer_due, member);
    air_timer_init(&member->call, clock, on_call_due, member);
    air_timer_init(&member->power, clock, on_power_due, member);
    air_timer_init(&member->repeat, clock, switch_on, member);
    member->calling = false;
    member->off = true;
    on_power_due(member);
    if (member->config->dial[0])
        start_about(member, &member->call, member->config->idle_time);
}

void crowd_join(struct crowd *crowd, struct radio *network, const struct mobile_conduct *conduct,
                uint64_t seed)
{
    struct config *own = must_alloc(sizeof(*own));
    *own = *crowd->config;
    own->handset.pin[0] = '\0';
    for (size_t i = 0; i < crowd->config->service.mobile_count; i++) {
        struct member *member = &crowd->members[i];
        const struct config_mobile *config = member->config;
        TEXT_COPY(own->handset.imsi, config->imsi);
        advance_imei(own->handset.imei, i > 0);
        member->mobile = reference_mobile_create(
            own, conduct, seed ^ (uint64_t)config->seed << 32,
            sim_radio_add_handset(network, config->uplink_loss), on_output, member);
        start_user(member, network->clock, seed);
    }
    free(own);
}

void crowd_leave(struct crowd *crowd)
{
    for (size_t i = 0; i < crowd->config->service.mobile_count; i++) {
        struct member *member = &crowd->members[i];
        mobile_destroy(member->mobile);
        member->mobile = NULL;
        air_timer_stop(&member->answer);
        air_timer_stop(&member->call);
        air_timer_stop(&member->power);
        air_timer_stop(&member->repeat);
    }
}
