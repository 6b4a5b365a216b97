/* The driver's process: it opens one device, keeps it streaming, and ends when that is lost. */
#include <errno.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "phy/radio/usrp/pump.h"
#include "util/log.h"
#include "util/system.h"

#define POLL_SECONDS 0.02
#define LOCK_INTERVAL_SECONDS 0.2
#define LOCK_PATIENCE_SECONDS 20
/* A B2xx's synthesiser misses a rate by up to half of this, and a cell is allowed 5e-8. */
#define SAME_RATE 2e-8

enum {
    SENSOR_FAILURES_UNTIL_LOST = 3
};

static int explain_no_lock(const struct sdr_settings *settings, enum sdr_lock lock,
                           struct error *error)
{
    if (lock == SDR_NO_FIX)
        return error_set(error, "its GPSDO has no fix (gps_locked); check the antenna, and give it "
                                "some minutes after it was without power");
    if (lock == SDR_SENSOR_FAILED)
        return error_set(error, "its lock sensor cannot be read; check its cable, and that "
                                "`profile` names this kind of radio");
    return error_set(error,
                     "it does not lock to the %s reference within %d s; check the 10 MHz signal, "
                     "or use reference: internal",
                     sdr_reference_names[settings->reference], LOCK_PATIENCE_SECONDS);
}

static int await_lock(struct sdr *device, struct exchange *exchange)
{
    const double deadline = system_time() + LOCK_PATIENCE_SECONDS;
    enum sdr_lock lock = sdr_read_lock(device);
    while (lock != SDR_LOCKED && !exchange->closing && system_time() < deadline) {
        system_sleep(LOCK_INTERVAL_SECONDS);
        lock = sdr_read_lock(device);
    }
    return lock == SDR_LOCKED ? 0 : explain_no_lock(&exchange->actual, lock, &exchange->failure);
}

static int await_samples(const struct pump *pump, struct error *error)
{
    while (pump_state(pump) == PUMP_STARTING)
        system_sleep(POLL_SECONDS);
    if (pump_state(pump) == PUMP_UNTIMED)
        return error_set(error, "its samples have no timestamps, so a cell could not keep its "
                                "uplink in step with its downlink; use a USRP, a LimeSDR or a "
                                "bladeRF, not a HackRF or a Pluto");
    return pump_state(pump) == PUMP_BROKEN ? error_set(error, "it opens, but no samples come") : 0;
}

/* Returns false if the device is lost. */
static bool watch(struct sdr *device, const struct pump *pump, struct exchange *exchange)
{
    unsigned failures = 0;
    double next_look = 0;
    for (; !exchange->closing; system_sleep(POLL_SECONDS)) {
        if (pump_state(pump) != PUMP_RUNNING || failures == SENSOR_FAILURES_UNTIL_LOST)
            return false;
        if (system_time() < next_look)
            continue;
        const enum sdr_lock lock = sdr_read_lock(device);
        next_look = system_time() + LOCK_INTERVAL_SECONDS;
        failures = lock == SDR_SENSOR_FAILED ? failures + 1 : 0;
        const bool unlocked = lock != SDR_LOCKED;
        if (!failures && atomic_exchange(&exchange->unlocked, unlocked) != unlocked)
            exchange->faults[unlocked ? RADIO_UNLOCKED : RADIO_RECOVERED]++;
    }
    return true;
}

static int stream(struct sdr *device, struct exchange *exchange)
{
    if (fabs(exchange->actual.rate / exchange->wanted.rate - 1) < SAME_RATE)
        exchange->actual.rate = exchange->wanted.rate;
    if (await_lock(device, exchange) < 0 || sdr_start(device, &exchange->failure) < 0)
        return -EINVAL;
    struct pump *pump = pump_start(device, exchange);
    const int status = await_samples(pump, &exchange->failure);
    exchange->phase = status < 0 ? DRIVER_FAILED : DRIVER_READY;
    /* A device that may be unplugged is not closed: the kernel lets go of it. */
    if (status == 0 && !watch(device, pump, exchange))
        _exit(EXIT_FAILURE);
    pump_stop(pump);
    return status;
}

static struct exchange *map_exchange(void)
{
    struct stat file;
    if (fstat(EXCHANGE_DESCRIPTOR, &file) != 0 || file.st_size < (off_t)sizeof(struct exchange))
        return NULL;
    struct exchange *exchange = mmap(NULL, (size_t)file.st_size, PROT_READ | PROT_WRITE,
                                     MAP_SHARED | MAP_POPULATE, EXCHANGE_DESCRIPTOR, 0);
    return exchange != MAP_FAILED && exchange->header_size == sizeof(*exchange) ? exchange : NULL;
}

int main(void)
{
    /* The daemon hears these too, and then has the transmission ended in order. */
    signal(SIGINT, SIG_IGN);
    signal(SIGTERM, SIG_IGN);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    struct exchange *exchange = map_exchange();
    if (!exchange || getppid() != exchange->daemon) {
        log_error("this program is for the cellproof of its own version to start");
        return EXIT_FAILURE;
    }
    setenv("UHD_LOG_FASTPATH_DISABLE", "1", false);
    setenv("UHD_LOG_CONSOLE_LEVEL", "warning", false);
    /* Its pages are faulted in now, rather than while on the air. */
    memset(exchange->rings, 0, exchange->ring_size * sizeof(*exchange->rings));

    system_use_highest_priority();
    exchange->actual = exchange->wanted;
    struct sdr *device =
        sdr_open(&exchange->actual, exchange->name, sizeof(exchange->name), &exchange->failure);
    const bool failed = !device || stream(device, exchange) < 0;
    if (failed)
        exchange->phase = DRIVER_FAILED;
    if (device)
        sdr_close(device);
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
