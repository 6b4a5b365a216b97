#include <stdlib.h>

#include "mobile/gsm/rr.h"
#include "mobile/phone.h"
#include "mobile/umts/utra.h"

/* Calls that function of the technology in use. */
#define IN_USE(mobile, function, ...)                                                 \
    (stratum_is_umts(mobile) ? utra_##function((mobile)->stratum.umts, ##__VA_ARGS__) \
                             : rr_##function((mobile)->stratum.gsm, ##__VA_ARGS__))

/* A slow boot leaves this much of its time for the first search. */
#define SEARCH_TIME (7 * AIR_SECOND)

enum {
    POWER_CLASS_IRRELEVANT = 7
};

unsigned stratum_technologies(const struct mobile *mobile)
{
    return TECHNOLOGY_GSM | (mobile->params.features.umts ? TECHNOLOGY_UMTS : 0);
}

static void on_boot_timer(void *context);

void stratum_init(struct mobile *mobile)
{
    mobile->stratum = (struct stratum){
        .gsm = rr_create(mobile),
        .umts = utra_create(mobile),
        .in_use = TECHNOLOGY_GSM,
        .allowed = stratum_technologies(mobile),
    };
    air_timer_init(&mobile->stratum.boot_timer, mobile->clock, on_boot_timer, mobile);
}

void stratum_boot(struct mobile *mobile)
{
    mobile->stratum.booted_at =
        mobile->clock->now + mobile_habit(mobile, HABIT_SLOW_BOOT) * AIR_SECOND;
}

void stratum_destroy(struct mobile *mobile)
{
    rr_destroy(mobile->stratum.gsm);
    utra_destroy(mobile->stratum.umts);
}

void stratum_stop(struct mobile *mobile)
{
    reaction_forget(mobile);
    rr_stop(mobile->stratum.gsm);
    utra_stop(mobile->stratum.umts);
    air_timer_stop(&mobile->stratum.boot_timer);
    mobile->stratum.searching = 0;
}

bool stratum_is_umts(const struct mobile *mobile)
{
    return mobile->stratum.in_use == TECHNOLOGY_UMTS;
}

bool stratum_restrict(struct mobile *mobile, unsigned technologies)
{
    const unsigned allowed = technologies & stratum_technologies(mobile);
    if (allowed == mobile->stratum.allowed)
        return true;
    if (!allowed || !IN_USE(mobile, is_idle))
        return false;
    mobile->stratum.allowed = allowed;
    if (mobile->running) {
        stratum_stop(mobile);
        plmn_service_lost(mobile);
        mm_cell_changed(mobile);
    }
    return true;
}

static void search(struct stratum *stratum, unsigned technologies)
{
    stratum->searching = technologies;
    if (technologies & TECHNOLOGY_GSM)
        rr_search(stratum->gsm);
    if (technologies & TECHNOLOGY_UMTS)
        utra_search(stratum->umts);
}

/* Returns true if it has set the timer for that long before the end of the boot. */
static bool waits_for_boot(struct mobile *mobile, air_time before)
{
    const air_time left = mobile->stratum.booted_at - before - mobile->clock->now;
    air_timer_stop(&mobile->stratum.boot_timer);
    if (left > 0)
        air_timer_start(&mobile->stratum.boot_timer, left);
    return left > 0;
}

void stratum_search(struct mobile *mobile)
{
    if (!waits_for_boot(mobile, SEARCH_TIME))
        search(&mobile->stratum, mobile->stratum.allowed);
}

static void on_boot_timer(void *context)
{
    struct mobile *mobile = context;
    if (mobile->clock->now < mobile->stratum.booted_at)
        stratum_search(mobile);
    else
        plmn_search_done(mobile);
}

void stratum_search_done(struct mobile *mobile, enum technology technology)
{
    struct stratum *stratum = &mobile->stratum;
    stratum->searching &= ~(unsigned)technology;
    if (stratum->searching)
        return;
    /* A connection has begun since the one in use ended its search: it looks again afterwards. */
    if (!IN_USE(mobile, is_idle))
        search(stratum, stratum->in_use);
    else if (!waits_for_boot(mobile, 0))
        plmn_search_done(mobile);
}

static int by_falling_level(const void *a, const void *b)
{
    const float first = ((const struct rr_found *)a)->level_dbm;
    const float second = ((const struct rr_found *)b)->level_dbm;
    return (first < second) - (first > second);
}

size_t stratum_list_cells(struct mobile *mobile, struct rr_found *found)
{
    size_t count = rr_list_cells(mobile->stratum.gsm, found);
    count += utra_list_cells(mobile->stratum.umts, found + count);
    qsort(found, count, sizeof(found[0]), by_falling_level);
    return count;
}

/* Between cells of one class it stays with the technology that serves it, and else takes UMTS. */
void stratum_select_cell(struct mobile *mobile)
{
    struct stratum *stratum = &mobile->stratum;
    const enum cell_class gsm = rr_best_class(stratum->gsm);
    const enum cell_class umts = utra_best_class(stratum->umts);
    const bool stays = gsm == umts && (gsm == CELL_USELESS || stratum_serving(mobile));
    const enum technology best = umts >= gsm ? TECHNOLOGY_UMTS : TECHNOLOGY_GSM;
    if (!stays && best != stratum->in_use) {
        IN_USE(mobile, stop);
        stratum->in_use = best;
    }
    IN_USE(mobile, select_cell);
}

const struct rr_serving *stratum_serving(const struct mobile *mobile)
{
    return IN_USE(mobile, serving);
}

bool stratum_may_access(const struct mobile *mobile, enum rr_cause cause)
{
    return IN_USE(mobile, may_access, cause);
}

air_time stratum_access_wait(const struct mobile *mobile)
{
    /* RRC waits by itself, within the establishment. */
    return stratum_is_umts(mobile) ? 0 : rr_access_wait(mobile->stratum.gsm);
}

void stratum_establish(struct mobile *mobile, enum rr_cause cause)
{
    IN_USE(mobile, establish, cause);
}

void stratum_abort(struct mobile *mobile)
{
    IN_USE(mobile, abort);
}

void stratum_bar_cell(struct mobile *mobile)
{
    IN_USE(mobile, bar_cell);
}

bool stratum_send(struct mobile *mobile, struct message *message)
{
    return IN_USE(mobile, send, message);
}

void stratum_note_new_keys(struct mobile *mobile)
{
    if (stratum_is_umts(mobile))
        utra_note_new_keys(mobile->stratum.umts);
}

enum user_traffic stratum_traffic(const struct mobile *mobile)
{
    return IN_USE(mobile, traffic);
}

struct sound stratum_earpiece(const struct mobile *mobile)
{
    if (stratum_traffic(mobile) != TRAFFIC_SPEECH)
        return (struct sound){SOUND_SILENCE, 0};
    return IN_USE(mobile, earpiece);
}

static void set_part(struct fields *fields, const char *element, const char *part, unsigned value)
{
    char name[FIELD_NAME_SIZE];
    struct text text = TEXT_IN(name);
    text_add(&text, "%s_%s", element, part);
    fields_set_number(fields, name, value);
}

/* TS 24.008 10.5.1.5, 10.5.1.6. In Iu mode there is no GSM band for the power class to be of. */
static void add_classmark(const struct mobile *mobile, struct fields *fields, const char *element,
                          bool classmark_2)
{
    const struct mobile_features *features = &mobile->params.features;
    const bool umts = stratum_is_umts(mobile);
    const enum gsm_band_id band = rr_band(mobile->stratum.gsm);
    const bool low_band = band == GSM_900 || band == GSM_850;
    const unsigned power_class = low_band ? features->power_class_900 : features->power_class_1800;
    set_part(fields, element, "revision", features->revision);
    set_part(fields, element, "es_ind", features->early_classmark);
    set_part(fields, element, "rf_power", umts ? POWER_CLASS_IRRELEVANT : power_class - 1);
    if (!classmark_2)
        return;
    set_part(fields, element, "ss_screening", 1);
    set_part(fields, element, "e_gsm", !umts && band == GSM_900 && features->extended_900);
    set_part(fields, element, "a5_3", features->a5_3);
}

void stratum_add_classmark(const struct mobile *mobile, struct fields *fields, bool classmark_2)
{
    add_classmark(mobile, fields, "classmark", classmark_2);
}

void stratum_add_classmark_for_umts(const struct mobile *mobile, struct fields *fields)
{
    if (stratum_is_umts(mobile))
        add_classmark(mobile, fields, "classmark_for_umts", true);
}
