#include "daemon/run_settings.h"

#include <stdlib.h>
#include <string.h>

const char *const run_air_names[] = {[RADIO_AIR_IQ] = "iq", [RADIO_AIR_BITS] = "bits"};

int run_settings_set_air(struct run_settings *settings, const char *name, struct error *error)
{
    settings->has_air = true;
    settings->air = strcmp(name, "bits") == 0 ? RADIO_AIR_BITS : RADIO_AIR_IQ;
    if (strcmp(name, run_air_names[settings->air]) != 0)
        return error_set(error, "--air takes iq or bits, not '%s'", name);
    return 0;
}

int run_settings_add_fault(struct run_settings *settings, const char *text, struct error *error)
{
    const size_t length = strlen(settings->fault_texts);
    snprintf(settings->fault_texts + length, sizeof(settings->fault_texts) - length, "%s%s",
             length ? "\n" : "", text);
    return fault_set_add(&settings->conduct.faults, text, error);
}

int run_settings_add_habit(struct run_settings *settings, const char *text, struct error *error)
{
    return habit_set_add(&settings->conduct.habits, text, error);
}

static bool has_habits(const struct run_settings *settings)
{
    static const struct habit_set none;
    return memcmp(&settings->conduct.habits, &none, sizeof(none)) != 0;
}

int run_settings_check(const struct run_settings *settings, const struct config *config,
                       struct error *error)
{
    const struct config_radio *radio = &config->radios[0];
    const enum radio_air air = settings->has_air ? settings->air : radio->air;
    if (radio->type == RADIO_SIM)
        return radio->fading && air == RADIO_AIR_BITS ? error_set(error, "fading needs --air iq")
                                                      : 0;
    for (size_t i = 0; radio->type == RADIO_UHD && i < config->radio_count; i++) {
        if (!config->radios[i].transmit)
            return error_set(error,
                             "radios[%zu] may not transmit; if it is safe and lawful, set "
                             "transmit: true and its environment",
                             i);
    }
    if (air != radio->air)
        return error_set(error, "--air applies only to the simulated radio");
    if (settings->fault_texts[0] || has_habits(settings))
        return error_set(error, "--%s applies only to the reference mobile on the simulated radio",
                         settings->fault_texts[0] ? "fault" : "habit");
    return 0;
}

int run_settings_apply(const struct run_settings *settings, struct config *config,
                       struct error *error)
{
    const int status = run_settings_check(settings, config, error);
    if (status == 0 && settings->has_air)
        config->radios[0].air = settings->air;
    return status;
}

/* The faults and then the habits, one a line. The caller frees the result. */
static char *describe_conduct(const struct run_settings *settings)
{
    char buffer[sizeof(settings->fault_texts) + HABIT_COUNT * sizeof(struct habit_text)];
    struct text text = TEXT_IN(buffer);
    text_add(&text, "%s", settings->fault_texts);
    for (enum habit habit = 0; habit < HABIT_COUNT; habit++) {
        const unsigned value = settings->conduct.habits.values[habit];
        if (value)
            text_add(&text, "%shabit:%s", text.length ? "\n" : "", habit_format(habit, value).text);
    }
    return must_strdup(buffer);
}

struct run_info run_settings_describe(const struct run_settings *settings,
                                      const struct config *config)
{
    static const char *const mobiles[] = {[CONTROL_MOBILE] = "reference",
                                          [CONTROL_AT] = "at",
                                          [CONTROL_VTY] = "osmocom-bb",
                                          [CONTROL_OPERATOR] = "operator"};
    char *yaml = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&yaml, &length);
    if (!stream)
        abort();
    config_print(config, stream);
    fclose(stream);
    return (struct run_info){
        .version = CELLPROOF_VERSION,
        .config = yaml,
        .faults = describe_conduct(settings),
        .mobile = mobiles[config->handset.control],
        .air = run_air_names[config->radios[0].air],
        .seed = settings->seed,
        .real_time = config->radios[0].type != RADIO_SIM,
    };
}

void run_settings_forget(struct run_info *run)
{
    free((void *)run->config);
    free((void *)run->faults);
    run->config = run->faults = NULL;
}
