#include <stdlib.h>
#include <time.h>

#include "mobile/phone.h"

#define YEAR_2000 INT64_C(946684800)

enum {
    QUARTER_HOUR = 15 * 60,
    LARGEST_ZONE = 96,
    LARGEST_SAVING = 2,
    TIME_LENGTH = sizeof("yy/MM/dd,hh:mm:ss") - 1,
};

struct time_text {
    char text[32];
};

/* With four digits for the year. */
static struct time_text format_time(int64_t seconds)
{
    struct time_text out;
    struct tm parts;
    gmtime_r(&(time_t){YEAR_2000 + seconds}, &parts);
    strftime(out.text, sizeof(out.text), "%Y/%m/%d,%H:%M:%S", &parts);
    return out;
}

static int two_digits(const char *text)
{
    return (text[0] - '0') * 10 + text[1] - '0';
}

/* Reads the "yy/MM/dd,hh:mm:ss" with which the text begins. */
static bool parse_time(const char *text, int64_t *seconds)
{
    if (strlen(text) < TIME_LENGTH)
        return false;
    struct tm parts = {
        .tm_year = 100 + two_digits(text),
        .tm_mon = two_digits(text + 3) - 1,
        .tm_mday = two_digits(text + 6),
        .tm_hour = two_digits(text + 9),
        .tm_min = two_digits(text + 12),
        .tm_sec = two_digits(text + 15),
    };
    *seconds = timegm(&parts) - YEAR_2000;
    /* Whatever is not a time, such as 30 February, comes back as something else. */
    return strncmp(format_time(*seconds).text + 2, text, TIME_LENGTH) == 0;
}

static bool parse_zone(const char *text, int *zone)
{
    if (strlen(text) != 3 || !strchr("+-", text[0]) || !text_is_digits(text + 1))
        return false;
    *zone = text[0] == '-' ? -two_digits(text + 1) : two_digits(text + 1);
    return abs(*zone) <= LARGEST_ZONE;
}

static int64_t offset_of(int zone)
{
    return (int64_t)zone * QUARTER_HOUR;
}

static void set_universal(struct mobile *mobile, int64_t seconds)
{
    mobile->nitz.universal = seconds;
    mobile->nitz.set_at = mobile->clock->now;
}

bool nitz_set_clock(struct mobile *mobile, const char *text)
{
    int64_t shown = 0;
    int zone = mobile->nitz.zone;
    if (!parse_time(text, &shown) || (text[TIME_LENGTH] && !parse_zone(text + TIME_LENGTH, &zone)))
        return false;
    mobile->nitz.zone = zone;
    set_universal(mobile, shown - (mobile->params.features.utc_clock ? 0 : offset_of(zone)));
    return true;
}

/* TS 27.007 8.15 */
void nitz_report_clock(struct mobile *mobile)
{
    const struct nitz *nitz = &mobile->nitz;
    const int64_t now = nitz->universal + (mobile->clock->now - nitz->set_at) / AIR_SECOND;
    /* With the fault, a clock that is meant to read in UTC has it the other way round too. */
    const bool universal =
        mobile->params.features.utc_clock != mobile_has_fault(mobile, FAULT_SHOWS_UNIVERSAL_TIME);
    const int64_t offset = universal ? 0 : offset_of(nitz->zone);
    at_say(mobile, "+CCLK: \"%s%+03d\"", format_time(now + offset).text + 2, nitz->zone);
}

/* TS 27.007 8.41. `universal` is NULL if the network gave no time. */
static void report_zone(struct mobile *mobile, int zone, int saving, const int64_t *universal)
{
    const enum zone_reporting reporting = mobile->nitz.reporting;
    const bool local = reporting == REPORT_WITH_LOCAL_TIME;
    const char *result = local ? "+CTZE" : "+CTZEU";
    if (reporting == REPORT_NOTHING)
        return;
    if (reporting == REPORT_ZONE)
        at_say(mobile, "+CTZV: \"%+03d\"", zone);
    else if (!universal)
        at_say(mobile, "%s: \"%+03d\",%d", result, zone, saving);
    else
        at_say(mobile, "%s: \"%+03d\",%d,\"%s\"", result, zone, saving,
               format_time(*universal + (local ? offset_of(zone) : 0)).text);
}

/* TS 24.008 9.2.15a: a zone that comes without the daylight saving element includes none. */
static int saving_of(const struct mobile *mobile, const struct fields *information)
{
    const int hours = (int)fields_number(information, "daylight_saving", 0) & 3;
    return hours > LARGEST_SAVING || mobile_has_fault(mobile, FAULT_IGNORES_DST) ? 0 : hours;
}

void nitz_receive(struct mobile *mobile, const struct fields *information)
{
    int64_t universal = 0;
    const bool has_time = parse_time(fields_text(information, "universal_time"), &universal);
    const char *source =
        fields_has(information, "local_time_zone") ? "local_time_zone" : "universal_time_zone";
    if (!has_time && !fields_has(information, "local_time_zone"))
        return;

    const int zone = (int)fields_number(information, source, 0);
    if (mobile->nitz.automatic && !mobile_has_fault(mobile, FAULT_IGNORES_TIME_ZONE))
        mobile->nitz.zone = zone;
    if (mobile->nitz.automatic && has_time)
        set_universal(mobile, universal);
    report_zone(mobile, zone, saving_of(mobile, information), has_time ? &universal : NULL);
}
