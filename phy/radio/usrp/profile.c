#include "phy/radio/usrp/profile.h"

#define GSM_RATE (13e6 / 12)
#define UMTS_RATE 7.68e6

const char *const sdr_reference_names[] = {"internal", "external", "gpsdo", NULL};

static const double gsm_rates[] = {
    2 * GSM_RATE, 4 * GSM_RATE, 8 * GSM_RATE, 12 * GSM_RATE, 16 * GSM_RATE, 26 * GSM_RATE, 0};
static const double umts_rates[] = {UMTS_RATE, 2 * UMTS_RATE, 4 * UMTS_RATE, 0};

/* Even decimations, which keep the devices' half-band filters in the path */
static const double n2xx_rates[] = {100e6 / 48, 100e6 / 24, 100e6 / 12, 100e6 / 8,
                                    100e6 / 6,  100e6 / 4,  0};
static const double x3xx_rates[] = {200e6 / 96, 200e6 / 48, 200e6 / 24, 200e6 / 16,
                                    200e6 / 8,  200e6 / 6,  0};

const struct sdr_profile sdr_profiles[] = {
    [SDR_B2XX] =
        {
            .args = "type=b200",
            .rates = {gsm_rates, umts_rates},
            .fastest_clock = 61.44e6,
            .delay_samples = 55,
            .delay_us = 6,
            .tx = {"TX/RX", 89, 40, {-66, -71.8}, "num_send_frames"},
            .rx = {"RX2", 76, 20, {7.5, 11}, "num_recv_frames"},
            .buffer_samples = 2040,
            .clock_sources = {"internal", "external", "gpsdo"},
            .lock_sensor = "ref_locked",
            .senses_reference = true,
            .firmware = "usrp_b200_fw.hex",
        },
    [SDR_N2XX] =
        {
            .args = "type=usrp2",
            .rates = {n2xx_rates, n2xx_rates + 2},
            .delay_samples = 22,
            .delay_us = 3,
            .tx = {"TX/RX", 31, 0, {-12, -12}, NULL},
            .rx = {"RX2", 31, 10, {0, 0}, NULL},
            .clock_sources = {"internal", "external", "gpsdo"},
            .lock_sensor = "ref_locked",
            .senses_reference = true,
            .ethernet = true,
        },
    [SDR_X3XX] =
        {
            .args = "type=x300",
            .rates = {x3xx_rates, x3xx_rates + 2},
            .delay_samples = 45,
            .tx = {"TX/RX", 31, 0, {-12, -12}, NULL},
            .rx = {"RX2", 31, 10, {0, 0}, NULL},
            .clock_sources = {"internal", "external", "gpsdo"},
            .lock_sensor = "ref_locked",
            .senses_reference = true,
            .ethernet = true,
        },
    [SDR_LIMESDR] =
        {
            .args = "type=soapy,driver=lime",
            .rates = {gsm_rates, umts_rates},
            .delay_samples = 20,
            .delay_us = 5.5,
            .tx = {"BAND1", 52, 40, {-47, -53.5}, NULL},
            .rx = {"LNAW", 61, 10, {-6, 5}, NULL},
            .clock_sources = {"internal", "external"},
            .lock_sensor = "clock_locked",
        },
    [SDR_BLADERF] =
        {
            .args = "type=soapy,driver=bladerf",
            .rates = {gsm_rates, umts_rates},
            .delay_samples = 18,
            .tx = {"TX", 66, 40, {-60, -60}, "buffers"},
            .rx = {"RX", 60, 15, {0, 0}, "buffers"},
            .buffer_samples = 4096,
            .buffers_of_stream = true,
            .clock_sources = {"internal", "ref_in"},
            .manual_front_end = true,
            .gain_from_top = true,
        },
};

double sdr_choose_rate(const double *rates, double least)
{
    while (rates[1] > 0 && rates[0] < least)
        rates++;
    return rates[0];
}

double sdr_choose_clock(const struct sdr_profile *profile, double rate)
{
    if (profile->fastest_clock == 0)
        return 0;
    double clock = rate;
    while (2 * clock <= profile->fastest_clock)
        clock *= 2;
    return clock;
}

double sdr_loop_delay_us(const struct sdr_profile *profile, double rate)
{
    return profile->delay_samples / rate * 1e6 + profile->delay_us;
}
