/* The mobile as a whole: its power, its card tray, and the services that its parts share. */
#include <stdlib.h>

#include "mobile/ip/at_ping.h"
#include "mobile/phone.h"

enum {
    MICROPHONE_HZ = 600
};

air_time mobile_timer_value(const struct mobile *mobile, enum mobile_timer which, air_time value)
{
    static const int64_t milliseconds[] = {
#define X(name, duration) duration,
        MOBILE_TIMERS(X)
#undef X
    };
    const air_time nominal = value ? value : milliseconds[which] * AIR_MILLISECOND;
    const double factor = mobile->params.faults->timer_factors[which];
    return factor > 0 ? (air_time)((double)nominal * factor) : nominal;
}

void mobile_start_timer(struct mobile *mobile, struct air_timer *timer, enum mobile_timer which)
{
    air_timer_start(timer, mobile_timer_value(mobile, which, 0));
}

struct fields *mobile_compose(struct message *message, const char *name)
{
    if (!message_init(message, name, UPLINK))
        abort();
    return &message->fields;
}

bool mobile_encode(struct mobile *mobile, struct message *message)
{
    if (!faults_apply(mobile->params.faults, &mobile->fault_counters, message))
        return false;
    struct error error;
    if (message_encode(message, &error) == 0)
        return true;
    log_warning("the reference mobile cannot send %s", error.text);
    return false;
}

static void start(struct mobile *mobile)
{
    if (at_card_is_locked(mobile))
        return;
    mobile_debug(mobile, "on");
    mobile->running = true;
    mm_start(mobile);
    gmm_start(mobile);
    ecall_start(mobile);
    plmn_start(mobile);
}

static void stop(struct mobile *mobile)
{
    mobile_debug(mobile, "off");
    mobile->running = false;
    cc_connection_lost(mobile);
    application_stop(mobile);
    ecall_stop(mobile);
    mm_stop(mobile);
    gmm_stop(mobile);
    plmn_stop(mobile);
    stratum_stop(mobile);
    if (mobile_has_fault(mobile, FAULT_FORGETS_TMSI)) {
        struct card_location location = card_location(&mobile->card);
        location.tmsi = TMSI_NONE;
        card_set_location(&mobile->card, location);
    }
}

/* This takes over a detach that the eCall inactivity procedure has begun. */
static void detach_and_stop(struct mobile *mobile)
{
    if (mobile->ecall.state == ECALL_DETACHING)
        mobile->ecall.state = ECALL_ACTIVE;
    if (!gmm_switch_off(mobile))
        mm_detach(mobile);
}

void mobile_packet_detached(struct mobile *mobile, bool combined)
{
    if (combined)
        mobile_detached(mobile);
    else
        mm_detach(mobile);
}

void mobile_detached(struct mobile *mobile)
{
    if (mobile->ecall.state == ECALL_DETACHING) {
        ecall_become_inactive(mobile);
        return;
    }
    stop(mobile);
    if (mobile->switched_on)
        start(mobile);
}

void mobile_set_supply(struct mobile *mobile, bool supplied)
{
    if (mobile->supplied == supplied)
        return;
    mobile->supplied = supplied;
    mobile->switched_on &= supplied;
    at_supply_changed(mobile);
    if (mobile->running && !supplied)
        stop(mobile);
}

void mobile_switch(struct mobile *mobile, bool on)
{
    if (on && !mobile->switched_on) {
        stratum_boot(mobile);
        at_card_powered(mobile);
    }
    mobile->switched_on = on;
    if (on && !mobile->running)
        start(mobile);
    else if (!on && mobile->running)
        detach_and_stop(mobile);
}

void mobile_set_card(struct mobile *mobile, bool inserted)
{
    if (mobile->card_inserted == inserted)
        return;
    mobile->card_inserted = inserted;
    if (inserted) {
        stratum_boot(mobile);
        at_card_powered(mobile);
    }
    if (mobile->running)
        detach_and_stop(mobile);
    else if (mobile->switched_on)
        start(mobile);
}

struct mobile *mobile_create(const struct mobile_params *params)
{
    static const struct ip_host_ops ip_ops = {
        .send = sm_send_packet, .configured = ims_address_configured, .pinged = at_ping_done};
    struct mobile *mobile = must_alloc(sizeof(*mobile));
    mobile->params = *params;
    mobile->clock = params->radio->clock;
    mobile->rng = rng_stream(params->seed, "mobile");
    mobile->supplied = true;
    mobile->microphone_hz = MICROPHONE_HZ;
    mobile->card_inserted = true;
    /* Armed, for whoever runs it without a word about faults. */
    mobile->fault_counters.armed = true;
    card_init(&mobile->card, &params->card);
    at_init(mobile);
    plmn_init(mobile);
    mm_init(mobile);
    cc_init(mobile);
    gmm_init(mobile);
    sm_init(mobile);
    mobile->ip = ip_host_create(mobile->clock, &ip_ops, mobile);
    ecall_init(mobile);
    reaction_init(mobile);
    application_init(mobile);
    stratum_init(mobile);
    ims_init(mobile);
    return mobile;
}

void mobile_destroy(struct mobile *mobile)
{
    if (!mobile)
        return;
    mobile_set_supply(mobile, false);
    ims_destroy(mobile);
    stratum_destroy(mobile);
    ip_host_destroy(mobile->ip);
    free(mobile);
}
