/* How USRPs are set for a case's cells. */
#include "tests/unit.h"

#include <stdlib.h>

#include "config/tuning.h"

static struct tuning tunings[CONFIG_MAX_RADIOS];
static struct error obstacle;

static struct cell_need gsm(enum gsm_band_id band, unsigned beacon, int highest, int level)
{
    return cell_need_gsm(band, beacon, &(struct config_numbers){1, {highest}}, level);
}

#define TUNE(yaml, ...) \
    tune(yaml, (struct cell_needs){ARRAY_LEN(((struct cell_need[]){__VA_ARGS__})), {__VA_ARGS__}})

static bool tune(const char *yaml, struct cell_needs needs)
{
    struct config *config = config_parse("bench", (const uint8_t *)yaml, strlen(yaml), &obstacle);
    if (!config)
        fail_msg("%s", obstacle.text);
    const int status = tuning_for_cells(config, &needs, tunings, &obstacle);
    free(config);
    return status == 0;
}

#define ONE(keys) "radios: [{type: uhd, " keys "}]"
#define TWO                                                                                      \
    "radios: [{type: uhd, args: a, reference: gpsdo}, {type: uhd, args: b, reference: gpsdo}]\n" \
    "cells: [{}, {band: dcs1800}]"
#define USUAL gsm(GSM_900, 20, 20, -50)
#define HIGH_BAND gsm(GSM_DCS_1800, 590, 590, -50)
#define UMTS cell_need_umts(UMTS_2100, 10700, -60)

TEST(a_radio_stays_at_home_where_that_will_do)
{
    assert_true(TUNE(ONE(""), USUAL));
    assert_float_equal(tunings[0].rate / 1e6, 8.6667, 0.001);
    assert_float_equal(tunings[0].frequency / 1e6, 940.1, 0.001);
}

TEST(full_scale_follows_the_gain_and_the_band)
{
    assert_true(TUNE(ONE("tx_gain: 40"), gsm(GSM_900, 20, 20, -90)));
    assert_float_equal(tunings[0].downlink_full_scale, -69, 0.5);
    assert_true(TUNE(ONE("tx_gain: 40"), gsm(GSM_DCS_1800, 590, 590, -90)));
    assert_float_equal(tunings[0].downlink_full_scale, -75, 0.5);
}

TEST(the_loop_delay_falls_as_the_rate_rises_unless_it_is_given)
{
    assert_true(TUNE(ONE(""), USUAL));
    assert_float_equal(tunings[0].loop_delay, 15, 4);
    assert_true(TUNE(ONE(""), gsm(GSM_900, 10, 114, -50)));
    assert_float_equal(tunings[0].loop_delay, 7, 2);
    assert_true(TUNE(ONE("profile: x3xx"), USUAL));
    assert_float_equal(tunings[0].loop_delay * tunings[0].rate / 1e6, 45, 1);
    assert_true(TUNE(ONE("loop_delay: 70"), UMTS));
    assert_float_equal(tunings[0].loop_delay, 70, 0);
}

TEST(a_measured_full_scale_keeps_its_gain)
{
    assert_true(TUNE(ONE("downlink_full_scale: -30, uplink_full_scale: 35"), USUAL));
    assert_float_equal(tunings[0].downlink_full_scale, -30, 0);
    assert_float_equal(tunings[0].uplink_full_scale, 35, 0);
    assert_true(TUNE(ONE("downlink_full_scale: -30, uplink_full_scale: 35"), UMTS));
    assert_float_equal(tunings[0].downlink_full_scale, -35.8, 0.01);
    assert_float_equal(tunings[0].tx_gain, 40, 0);
    assert_float_equal(tunings[0].rx_gain, 20, 0);
}

static void assert_obstacle(bool tuned, const char *words)
{
    assert_false(tuned);
    if (!strstr(obstacle.text, words))
        fail_msg("no '%s' in '%s'", words, obstacle.text);
    assert_string_equal(tunings[0].span.band_name, "gsm900");
}

TEST(keys_that_are_given_hold_and_are_named)
{
    assert_obstacle(TUNE(ONE("technology: gsm"), UMTS), "radios[0].technology");
    assert_true(TUNE(ONE("technology: gsm"), HIGH_BAND));
    assert_obstacle(TUNE(ONE("band: gsm900"), HIGH_BAND), "radios[0].band");
    assert_obstacle(TUNE(ONE("frequency: 940.1"), UMTS), "radios[0].frequency");
    assert_obstacle(TUNE(ONE("rate: 4.3333"), UMTS), "radios[0].rate");
    assert_obstacle(TUNE(ONE("tx_gain: 60"), USUAL), "raise radios[0].tx_gain by 11 dB");
}

TEST(a_radio_in_the_open_does_not_move_or_guess_its_gain)
{
    assert_obstacle(TUNE(ONE("environment: licensed"), UMTS), "is in the open");
    assert_obstacle(TUNE(ONE("environment: licensed"), gsm(GSM_900, 20, 114, -50)), "in the open");
    assert_true(TUNE(ONE("environment: licensed"), USUAL));
    assert_float_equal(tunings[0].tx_gain, 40, 0);
    assert_true(TUNE(ONE("environment: licensed, downlink_loss: 50"), USUAL));
    assert_float_equal(tunings[0].tx_gain, 78, 0);
}

TEST(the_limits_of_a_radio_are_named)
{
    assert_obstacle(TUNE(ONE("profile: n2xx"), gsm(GSM_900, 10, 114, -50)), "profile allows 25.0");
    assert_obstacle(TUNE(ONE(""), gsm(GSM_900, 20, 20, -20)), "is 12 dB short");
    assert_obstacle(TUNE(ONE(""), USUAL, HIGH_BAND), "gsm900 and dcs1800 at once");
}

TEST(of_two_radios_the_one_that_is_not_needed_moves)
{
    assert_true(TUNE(TWO, gsm(GSM_850, 147, 147, -50), USUAL));
    assert_string_equal(tunings[0].span.band_name, "gsm900");
    assert_string_equal(tunings[1].span.band_name, "gsm850");
    assert_true(TUNE(TWO, gsm(GSM_DCS_1800, 747, 844, -50)));
    assert_string_equal(tunings[0].span.band_name, "gsm900");
    assert_true(TUNE(TWO, gsm(GSM_850, 147, 147, -50), gsm(GSM_900, 20, 114, -50)));
    assert_string_equal(tunings[0].span.band_name, "gsm900");
}

TEST(the_profile_follows_the_arguments_unless_it_is_given)
{
    assert_true(TUNE(ONE("args: 'addr=192.0.2.2,type=x300'"), USUAL));
    assert_float_equal(tunings[0].rate / 1e6, 8.3333, 0.001);
    assert_true(TUNE(ONE("args: 'type=x300', profile: b210"), USUAL));
    assert_float_equal(tunings[0].rate / 1e6, 8.6667, 0.001);
}

RUN_TESTS(T(a_radio_stays_at_home_where_that_will_do), T(full_scale_follows_the_gain_and_the_band),
          T(the_loop_delay_falls_as_the_rate_rises_unless_it_is_given),
          T(a_measured_full_scale_keeps_its_gain), T(keys_that_are_given_hold_and_are_named),
          T(a_radio_in_the_open_does_not_move_or_guess_its_gain),
          T(the_limits_of_a_radio_are_named), T(of_two_radios_the_one_that_is_not_needed_moves),
          T(the_profile_follows_the_arguments_unless_it_is_given))
