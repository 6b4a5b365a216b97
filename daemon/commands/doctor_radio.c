/* `doctor`, for one USRP: brings it up, streams for a while, and measures its delay. */
#include <errno.h>
#include <math.h>

#include "daemon/commands/doctor.h"
#include "daemon/loopback.h"
#include "daemon/usrp_setup.h"
#include "phy/radio/usrp/uhd.h"

#define TRIAL_SECONDS 5
#define WARM_UP (AIR_SECOND / 2)
#define LONGEST_LOOP_DELAY_US 1000 /* that the key takes */
/* Less than this is a cable, and more is what leaks through the cabling to a handset. */
#define JOINED_LOSS_DB 50
/* In UMTS the receiver has that much more gain. */
#define UMTS_PROBE_BACKOFF_DB 20.0F

struct trial {
    struct examination *examination;
    const struct config_radio *keys;
    struct radio *radio;
    struct air_timer tick;
    air_time end;
    double worst_lag; /* of the loop behind the radio, in seconds */
    unsigned faults[RADIO_FAULT_COUNT];
    bool streaming;
};

#define report(trial, ...) doctor_report((trial)->examination, __VA_ARGS__)

static void on_fault(void *context, size_t radio, enum radio_fault fault, unsigned count)
{
    (void)radio;
    ((struct trial *)context)->faults[fault] += count;
}

static void on_tick(void *context)
{
    struct trial *trial = context;
    const air_time now = trial->radio->clock->now;
    trial->streaming = !radio_trouble(trial->radio);
    if (now > WARM_UP)
        trial->worst_lag =
            fmax(trial->worst_lag, air_to_seconds(trial->radio->ops->now(trial->radio) - now));
    if (now < trial->end)
        air_timer_start(&trial->tick, AIR_MILLISECOND);
    else
        loop_stop(trial->examination->loop);
}

static void report_device(const struct trial *trial, const struct stream *stream)
{
    const struct config_radio *radio = trial->keys;
    const struct sdr_settings *actual = &stream_params(stream)->settings;
    report(trial, true, "found %s: %.4f MS/s on %.4f MHz, gains %g dB out and %g dB in",
           stream_name(stream), actual->rate / 1e6, actual->tx.frequency / 1e6, actual->tx.gain,
           actual->rx.gain);
    const char *reference = sdr_reference_names[radio->reference];
    struct error problem;
    if (usrp_setup_check_reference(radio, stream, &problem) < 0)
        report(trial, false, "%s", problem.text);
    else if (radio->reference == REFERENCE_INTERNAL)
        report(trial, false,
               "its own oscillator may be 2 ppm off, and a cell is allowed 0.05; feed it 10 MHz "
               "and set reference: external, or gpsdo");
    else if (config_radio_profile(radio)->senses_reference)
        report(trial, true, "it locks to the %s reference", reference);
    else
        doctor_remark("it cannot tell whether it locks to the %s reference", reference);
    if (usrp_setup_check_socket(radio, &problem) < 0)
        report(trial, false, "%s", problem.text);
}

static void report_stream(const struct trial *trial)
{
    const struct config_radio *radio = trial->keys;
    bool clean = trial->streaming;
    for (enum radio_fault fault = 0; fault < RADIO_FAULT_COUNT; fault++) {
        const char *cure = usrp_setup_cure(radio, fault);
        clean &= trial->faults[fault] == 0;
        if (trial->faults[fault] && cure)
            report(trial, false, "%s (%u times in %d s); %s", radio_fault_texts[fault].meaning,
                   trial->faults[fault], TRIAL_SECONDS, cure);
    }
    if (clean)
        report(trial, true, "it streamed for %d s without a fault", TRIAL_SECONDS);
    else if (!trial->streaming)
        report(trial, false, "it was not streaming, or not locked, at the end of the trial");

    const double lag_ms = trial->worst_lag * 1e3;
    const bool in_time = 2 * lag_ms < radio->latency;
    report(trial, in_time, "the loop was up to %.1f ms behind the radio, of a latency of %g ms%s",
           lag_ms, radio->latency, in_time ? "" : "; raise latency, or stop other work");
}

static void report_no_loopback(const struct trial *trial, struct loopback_result result)
{
    const struct config_radio *radio = trial->keys;
    if (trial->examination->radio_in_a_loop && result.heard == 0)
        report(trial, false,
               "what it sends comes back, but cannot be read within %d us of its time; check the "
               "radio's timestamps, and that the receiver is not overdriven",
               LOOPBACK_REACH_US);
    else if (doctor_reaches_handset(trial->examination->config))
        doctor_remark("%s is not joined to %s, so the handset's first access will show its delay",
                      radio->tx_antenna, radio->rx_antenna);
    else
        report(trial, false,
               "%u of %u bursts came back, so its delay is not measured; join %s to %s through "
               "30 dB of attenuation",
               result.heard, result.sent, radio->tx_antenna, radio->rx_antenna);
}

static void report_loopback(const struct trial *trial, struct loopback_result result)
{
    const struct config_radio *radio = trial->keys;
    const double tolerance_us = air_to_seconds(LOOP_DELAY_TOLERANCE) * 1e6;
    if (!radio->transmit)
        report(trial, false,
               "it may not transmit, so its delay is not measured; set transmit and environment");
    else if (2 * result.heard <= result.sent)
        report_no_loopback(trial, result);
    else if (result.delay_us > LONGEST_LOOP_DELAY_US)
        report(trial, false, "its delay is %.0f us, and a cell can allow for %d; check its driver",
               result.delay_us, LONGEST_LOOP_DELAY_US);
    else if (fabs(result.delay_us - radio->loop_delay) > tolerance_us)
        report(trial, false, "its delay is not the %s %g us; set loop_delay: %.1f",
               radio->given.loop_delay ? "configured" : "profile's", radio->loop_delay,
               result.delay_us);
    else
        report(trial, true, "its delay is %.1f us, as %s", result.delay_us,
               radio->given.loop_delay ? "configured" : "the profile expects");
}

/* A carrier that the bench uses anyway, if it has one there. */
static double test_carrier(const struct tuning *tuning)
{
    struct span span = tuning->span;
    span.high = span.low;
    if (span_rate(span, tuning->frequency) <= tuning->rate)
        return span.low;
    return tuning->frequency + (span.carrier->continuous ? 0 : 1.5 * span.carrier->spacing);
}

/* Between the radio's two connectors. */
static double loss_db(const struct stream_params *params, float sent_dbm, float received_dbm)
{
    const struct sdr_settings *it = &params->settings;
    const struct sdr_profile *profile = &sdr_profiles[it->family];
    const double out = sdr_full_scale_dbm(&profile->tx, it->tx.frequency) + it->tx.gain;
    const double in = sdr_full_scale_dbm(&profile->rx, it->rx.frequency) - it->rx.gain;
    return (out + sent_dbm - params->tx.full_scale_dbm) -
           (in + received_dbm - params->rx.full_scale_dbm);
}

static struct loopback_result run_trial(struct trial *trial, const struct tuning *tuning,
                                        struct stream *stream)
{
    const struct config_radio *radio = trial->keys;
    struct loop *loop = trial->examination->loop;
    const float level_dbm = stream_params(stream)->tx.full_scale_dbm - UHD_HEADROOM_DB -
                            (radio->technology == TECHNOLOGY_UMTS ? UMTS_PROBE_BACKOFF_DB : 0);
    struct air_clock clock;
    air_clock_init(&clock);
    trial->radio = uhd_radio_create(&clock, air_from_seconds(radio->latency * 1e-3), &stream, 1);
    trial->radio->watcher = (struct radio_watcher){.fault = on_fault, .context = trial};
    trial->end = TRIAL_SECONDS * AIR_SECOND;
    struct loopback *loopback =
        loopback_start(trial->radio, radio->technology, test_carrier(tuning), level_dbm);
    air_timer_init(&trial->tick, &clock, on_tick, trial);
    air_timer_start(&trial->tick, 0);
    loop_follow(loop, trial->radio);
    loop_run(loop, &clock);
    loop_follow(loop, NULL);
    air_timer_stop(&trial->tick);
    const struct loopback_result result = loopback_finish(loopback);
    trial->examination->radio_in_a_loop |=
        result.has_signal &&
        loss_db(stream_params(stream), level_dbm, result.level_dbm) < JOINED_LOSS_DB;
    radio_destroy(trial->radio);
    return result;
}

/* The receiver is tuned to the transmitter, with nothing allowed for the delay between them. */
int doctor_examine_radio(struct examination *examination, size_t index, struct error *error)
{
    struct trial trial = {.examination = examination, .keys = &examination->config->radios[index]};
    const struct tuning tuning = tuning_at_home(examination->config, index);
    struct stream_params params;
    if (usrp_setup_params(examination->config, index, &tuning, &params, error) < 0)
        return -EINVAL;
    params.settings.rx.frequency = params.settings.tx.frequency;
    params.loop_delay = loop_delay_guess(0, 1);
    struct error reason;
    struct stream *stream = stream_open(&params, &reason);
    if (!stream) {
        report(&trial, false, "%s", reason.text);
        examination->radio_unusable = true;
        return 0;
    }
    report_device(&trial, stream);
    const struct loopback_result result = run_trial(&trial, &tuning, stream);
    if (loop_interrupted(examination->loop))
        return error_set(error, "interrupted");
    report_stream(&trial);
    report_loopback(&trial, result);
    examination->radio_unusable |= !trial.streaming || !trial.keys->transmit;
    return 0;
}
