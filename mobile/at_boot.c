#include "mobile/phone.h"

#define DEAF_TIME (2500 * AIR_MILLISECOND)
#define BOOT_LINE_INTERVAL (400 * AIR_MILLISECOND)
#define REPORT_INTERVAL (7 * AIR_SECOND)
#define LOOK_INTERVAL (100 * AIR_MILLISECOND)

static const char *const boot_lines[] = {"RDY", "+PBREADY", "Call Ready", "SMS DONE", "PB DONE"};
static const char *const reports[] = {"^RSSI:17", "^BOOT:20481536,0,0,0,72", "^RSSI:18"};

/* The lines of the boot in their order, and then reports for ever. Returns true for the former. */
static bool say_next_line(struct mobile *mobile)
{
    const unsigned index = mobile->at.boot.lines_said++;
    const bool booting = index < ARRAY_LEN(boot_lines);
    at_say(mobile, "%s", booting ? boot_lines[index] : reports[index % ARRAY_LEN(reports)]);
    return booting;
}

static void on_noise_due(void *context)
{
    struct mobile *mobile = context;
    mobile->at.boot.deaf = false;
    air_timer_start(&mobile->at.boot.noise_timer,
                    say_next_line(mobile) ? BOOT_LINE_INTERVAL : REPORT_INTERVAL);
}

void at_interject(struct mobile *mobile)
{
    if (mobile_habit(mobile, HABIT_BOOT_NOISE) && !mobile->at.boot.deaf)
        say_next_line(mobile);
}

void at_supply_changed(struct mobile *mobile)
{
    struct at_port *port = &mobile->at;
    at_held_drop(mobile);
    air_timer_stop(&port->boot.noise_timer);
    air_timer_stop(&port->boot.stop_timer);
    port->echo = !mobile_habit(mobile, HABIT_NO_ECHO);
    port->errors = mobile_habit(mobile, HABIT_TERSE_ERRORS) ? ERRORS_PLAIN : ERRORS_NUMBERED;
    port->boot.lines_said = 0;
    port->boot.deaf = mobile->supplied && mobile_habit(mobile, HABIT_BOOT_NOISE);
    if (port->boot.deaf)
        air_timer_start(&port->boot.noise_timer, DEAF_TIME);
}

static void on_stop_due(void *context)
{
    struct mobile *mobile = context;
    const bool restarting = mobile->at.boot.restarting;
    if (mobile->running) {
        air_timer_start(&mobile->at.boot.stop_timer, LOOK_INTERVAL);
        return;
    }
    if (!restarting)
        at_say(mobile, "NORMAL POWER DOWN");
    mobile_set_supply(mobile, false);
    if (restarting) {
        mobile_set_supply(mobile, true);
        mobile_switch(mobile, true);
    }
}

void at_shut_down(struct mobile *mobile, bool restart)
{
    struct at_boot *boot = &mobile->at.boot;
    boot->deaf = true;
    boot->restarting = restart;
    air_timer_stop(&boot->noise_timer);
    air_timer_start(&boot->stop_timer, LOOK_INTERVAL);
    mobile_switch(mobile, false);
}

void at_boot_init(struct mobile *mobile)
{
    air_timer_init(&mobile->at.boot.noise_timer, mobile->clock, on_noise_due, mobile);
    air_timer_init(&mobile->at.boot.stop_timer, mobile->clock, on_stop_due, mobile);
}
