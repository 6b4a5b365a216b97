#include "config/schema.h"

#include <errno.h>
#include <string.h>

static void add_number(struct config_numbers *numbers, int value)
{
    if (!is_one_of(value, numbers->values, numbers->count) && numbers->count < CONFIG_MAX_NUMBERS)
        numbers->values[numbers->count++] = value;
}

/* Cells. The defaults are those of TS 51.010-1 26.6.14 where docs/configuration.md says so. */

static const struct key cell_keys[] = {
    {KEY(config_cell, name, VALUE_TEXT, NULL)},
    {KEY(config_cell, enabled, VALUE_BOOLEAN, "true")},
    {KEY(config_cell, band, VALUE_CHOICE, "gsm900"), .choices = gsm_band_names},
    {KEY(config_cell, arfcn, VALUE_INTEGER, NULL), RANGE(0, 1023)},
    {KEY(config_cell, bsic, VALUE_INTEGER, "13"), RANGE(0, 63)},
    {KEY(config_cell, mcc, VALUE_DIGITS, "001"), RANGE(3, 3)},
    {KEY(config_cell, mnc, VALUE_DIGITS, "01"), RANGE(2, 3)},
    {KEY(config_cell, lac, VALUE_INTEGER, NULL), RANGE(1, 65533)},
    {KEY(config_cell, cell_identity, VALUE_INTEGER, NULL), RANGE(0, 65535)},
    {KEY(config_cell, level, VALUE_INTEGER, NULL), RANGE(-130, -10)},
    {KEY(config_cell, timeslots, VALUE_CHOICES, NULL),
     CHOICES("ccch+sdcch4", "ccch", "sdcch8", "tch/f", "tch/h", "none")},
    {KEY(config_cell, allocation, VALUE_INTEGERS, NULL), RANGE(0, 1023)},
    {KEY(config_cell, neighbours, VALUE_INTEGERS, NULL), RANGE(0, 1023)},
    {KEY(config_cell, t3212, VALUE_INTEGER, "0"), RANGE(0, 1530)},
    {KEY(config_cell, att, VALUE_BOOLEAN, "true")},
    {KEY(config_cell, bs_ag_blks_res, VALUE_INTEGER, "0"), RANGE(0, 7)},
    {KEY(config_cell, bs_pa_mfrms, VALUE_INTEGER, "5"), RANGE(2, 9)},
    {KEY(config_cell, barred, VALUE_BOOLEAN, "false")},
    {KEY(config_cell, barred_classes, VALUE_INTEGERS, NULL), RANGE(0, 15)},
    {KEY(config_cell, emergency_calls, VALUE_BOOLEAN, "true")},
    {KEY(config_cell, reestablishment, VALUE_BOOLEAN, "false")},
    {KEY(config_cell, max_retrans, VALUE_INTEGER, "1"), RANGE(1, 7)},
    {KEY(config_cell, tx_integer, VALUE_INTEGER, "5"), RANGE(3, 50)},
    {KEY(config_cell, radio_link_timeout, VALUE_INTEGER, "8"), RANGE(4, 64)},
    {KEY(config_cell, reselect_hysteresis, VALUE_INTEGER, "12"), RANGE(0, 14)},
    {KEY(config_cell, rxlev_access_min, VALUE_INTEGER, "-100"), RANGE(-110, -47)},
    {KEY(config_cell, power_level, VALUE_INTEGER, NULL), RANGE(0, 31)},
    {KEY(config_cell, ncc_permitted, VALUE_INTEGER, "255"), RANGE(0, 255)},
    {KEY(config_cell, early_classmark, VALUE_BOOLEAN, "false")},
    {0},
};

/* By band and by a cell's place in the list. The first two lie 4 MHz apart. */
static const int default_arfcns[GSM_BAND_COUNT][CONFIG_MAX_CELLS] = {
    [GSM_900] = {20, 40, 30, 10, 80, 90, 100, 110},
    [GSM_850] = {147, 167, 157, 137, 207, 217, 227, 237},
    [GSM_DCS_1800] = {590, 610, 600, 580, 700, 780, 810, 870},
    [GSM_PCS_1900] = {650, 670, 660, 640, 700, 720, 740, 760},
};

static void default_cell(struct reader *reader, struct config_cell *cell)
{
    static const struct config_numbers timeslots = {
        8,
        {TIMESLOT_CCCH_SDCCH4, TIMESLOT_SDCCH8, TIMESLOT_TCH_F, TIMESLOT_TCH_F, TIMESLOT_TCH_F,
         TIMESLOT_TCH_F, TIMESLOT_TCH_H, TIMESLOT_TCH_H}};
    const size_t index = reader_index(reader);
    if (!reader_given(reader, "name"))
        cell->name[0] = (char)('A' + index);
    if (!reader_given(reader, "arfcn"))
        cell->arfcn = default_arfcns[cell->band][index];
    else if (!reader_given(reader, "band"))
        gsm_band_of_arfcn((unsigned)cell->arfcn, GSM_900, &cell->band);
    if (!reader_given(reader, "lac"))
        cell->lac = (int)index + 1;
    if (!reader_given(reader, "cell_identity"))
        cell->cell_identity = (int)index + 1;
    if (!reader_given(reader, "level"))
        cell->level = index == 0 ? -50 : -60;
    if (!reader_given(reader, "timeslots"))
        cell->timeslots = timeslots;
    /* The least that a handset can send */
    if (!reader_given(reader, "power_level"))
        cell->power_level = cell->band == GSM_900 || cell->band == GSM_850 ? 19 : 15;
    add_number(&cell->allocation, cell->arfcn);
}

static int check_in_band(struct reader *reader, const char *key, enum gsm_band_id band, int arfcn)
{
    if (gsm_band_contains(band, (unsigned)arfcn))
        return 0;
    enum gsm_band_id home = band;
    const bool known = gsm_band_of_arfcn((unsigned)arfcn, GSM_900, &home);
    return reader_fail(reader, key, "%d is not in band %s (%s); it is in %s", arfcn,
                       gsm_band_names[band], gsm_band_arfcn_ranges(band),
                       known ? gsm_band_names[home] : "no band that cellproof knows");
}

static int check_timeslots(struct reader *reader, const struct config_cell *cell)
{
    const struct config_numbers *slots = &cell->timeslots;
    if (slots->count == 0 || slots->count > 8)
        return reader_fail(reader, "timeslots", "list one to eight timeslots");
    for (size_t i = 0; i < slots->count; i++) {
        if ((slots->values[i] <= TIMESLOT_CCCH) != (i == 0))
            return reader_fail(reader, "timeslots",
                               "the first timeslot, and no other, is ccch+sdcch4 or ccch");
    }
    const bool combined = slots->values[0] == TIMESLOT_CCCH_SDCCH4;
    if (!combined && !is_one_of(TIMESLOT_SDCCH8, slots->values, slots->count))
        return reader_fail(reader, "timeslots", "there is no SDCCH; add sdcch8 or use ccch+sdcch4");
    if (combined && cell->bs_ag_blks_res > 2)
        return reader_fail(reader, "bs_ag_blks_res",
                           "ccch+sdcch4 has three blocks and paging needs one; use 0 to 2");
    return 0;
}

int config_check_t3212(struct reader *reader, int minutes)
{
    if (minutes % 6 == 0)
        return 0;
    return reader_fail(reader, "t3212", "%d minutes is not a multiple of 6; use %d or %d", minutes,
                       minutes / 6 * 6, minutes / 6 * 6 + 6);
}

static int check_broadcast(struct reader *reader, const struct config_cell *cell)
{
    if (config_check_t3212(reader, cell->t3212) < 0)
        return -EINVAL;
    if (!IS_ONE_OF(cell->max_retrans, 1, 2, 4, 7))
        return reader_fail(reader, "max_retrans", "use 1, 2, 4 or 7");
    if (cell->tx_integer > 12 && !IS_ONE_OF(cell->tx_integer, 14, 16, 20, 25, 32, 50))
        return reader_fail(reader, "tx_integer", "use 3 to 12, 14, 16, 20, 25, 32 or 50");
    if (cell->radio_link_timeout % 4)
        return reader_fail(reader, "radio_link_timeout", "use a multiple of 4 SACCH blocks");
    if (cell->reselect_hysteresis % 2)
        return reader_fail(reader, "reselect_hysteresis", "use an even number of dB");
    if (is_one_of(10, cell->barred_classes.values, cell->barred_classes.count))
        return reader_fail(reader, "barred_classes", "for class 10, set emergency_calls: false");
    return 0;
}

static int finish_cell(struct reader *reader, void *object)
{
    struct config_cell *cell = object;
    default_cell(reader, cell);
    int status = check_in_band(reader, "arfcn", cell->band, cell->arfcn);
    for (size_t i = 0; status == 0 && i < cell->allocation.count; i++)
        status = check_in_band(reader, "allocation", cell->band, cell->allocation.values[i]);
    if (status < 0)
        return status;

    for (const struct config_cell *other = reader_config(reader)->cells; other < cell; other++) {
        if (strcmp(other->name, cell->name) == 0)
            return reader_fail(reader, "name", "two cells are called %s; rename one", cell->name);
        if (other->band == cell->band && other->arfcn == cell->arfcn)
            return reader_fail(reader, "arfcn", "cell %s is on ARFCN %d too; give each its own",
                               other->name, cell->arfcn);
    }
    status = check_timeslots(reader, cell);
    return status < 0 ? status : check_broadcast(reader, cell);
}

/* The file. Keys are read in this order, so the handset can look at the rest. */

#define LIST(member, count, limit)                                                      \
    .name = #member, .type = VALUE_MAPPINGS, .offset = offsetof(struct config, member), \
    .size = sizeof(((struct config *)0)->member[0]), .max = (limit),                    \
    .count_offset = offsetof(struct config, count)

static const struct key root_keys[] = {
    {LIST(radios, radio_count, CONFIG_MAX_RADIOS),
     SECTION(config_radio_keys, .finish = config_finish_radio)},
    {LIST(cells, cell_count, CONFIG_MAX_CELLS), SECTION(cell_keys, .finish = finish_cell)},
    {LIST(umts_cells, umts_cell_count, CONFIG_MAX_UMTS_CELLS),
     .section = &config_umts_cell_section},
    {KEY(config, packet, VALUE_MAPPING, NULL), .section = &config_packet_section},
    {LIST(subscribers, subscriber_count, CONFIG_MAX_SUBSCRIBERS),
     .section = &config_subscriber_section},
    {KEY(config, handset, VALUE_MAPPING, NULL), .section = &config_handset_section},
    {KEY(config, service, VALUE_MAPPING, NULL), .section = &config_service_section},
    {KEY(config, ims, VALUE_MAPPING, NULL), .section = &config_ims_section},
    {0},
};

static int finish_root(struct reader *reader, void *object)
{
    /* Without a word on cells, the bench has the four that cases may ask for. */
    struct config *config = object;
    while (!reader_given(reader, "cells") && config->cell_count < 4) {
        const int status = reader_add_default(reader, "cells");
        if (status < 0)
            return status;
        config->cells[config->cell_count - 1].enabled = false;
    }
    /* And a UMTS cell, which likewise is silent until a case asks for it. */
    if (!reader_given(reader, "umts_cells"))
        config->umts_cells[0].enabled = false;
    else if (!reader_given(reader, "cells"))
        config->cells[0].enabled = false;
    config_assign_bands(config);
    return 0;
}

const struct section config_root = {root_keys, finish_root};
