/* The cells around: their levels, their timing and their broadcasts (TS 45.008 6.6.1, 7.2). */
#include "mobile/gsm/rr_private.h"

/* With the two seconds that a reading takes, this keeps within the 30 s that TS 45.008 allows. */
#define READ_INTERVAL (24 * AIR_SECOND)
#define RETRY_INTERVAL (3 * AIR_SECOND)
/*
 * For the habit slow-neighbours, each less the time to notice and to read: in idle mode, 30 s for a
 * new carrier and 5 minutes between readings (6.6.1); in dedicated mode, 10 s (7.2).
 */
#define SLOW_READ_INTERVAL (294 * AIR_SECOND)
#define SLOW_FIRST_READING (24 * AIR_SECOND)
#define SLOW_FIRST_READING_DEDICATED (7 * AIR_SECOND)

enum {
    ACQUISITION_FRAMES = 24, /* two chances at an FCCH */
    BCCH_CYCLE = 8,
    MAX_LOST_BLOCKS = 3,
};

bool cells_supports(const struct rr *rr, enum gsm_band_id band, unsigned arfcn)
{
    const struct mobile_features *features = &rr->mobile->params.features;
    const bool extension = band == GSM_900 && (arfcn == 0 || arfcn > 124);
    return features->bands[band] && gsm_band_contains(band, arfcn) &&
           (!extension || features->extended_900);
}

struct known_cell *cells_find(struct rr *rr, enum gsm_band_id band, unsigned arfcn)
{
    for (struct known_cell *cell = rr->cells; cell < rr->cells + RR_MAX_CELLS; cell++) {
        if (cell->rr && cell->band == band && cell->arfcn == arfcn)
            return cell;
    }
    return NULL;
}

void cells_forget(struct known_cell *cell)
{
    if (cell->rr)
        gsm_follower_stop(&cell->follower);
    *cell = (struct known_cell){0};
}

static void finish_reading(struct known_cell *cell, bool valid)
{
    cell->reading = false;
    cell->valid = valid;
    cell->read_at = rr_now(cell->rr);
    if (valid)
        cell->info = cell->incoming;
    idle_cell_read(cell->rr, cell);
    if (cell->rr)
        search_cell_read(cell->rr);
}

static void read_next_block(struct known_cell *cell)
{
    const gsm_frame from = gsm_follower_next_frame(&cell->follower);
    gsm_follower_read(&cell->follower,
                      from + floor_mod(GSM_BCCH_FRAME - from, GSM_CONTROL_MULTIFRAME));
}

static void on_synchronised(void *context, bool found, gsm_frame frame)
{
    (void)frame;
    if (found)
        read_next_block(context);
    else
        finish_reading(context, false);
}

static void on_block(void *context, gsm_frame first, const uint8_t *block)
{
    (void)first;
    struct known_cell *cell = context;
    if (block) {
        struct message message;
        message_decode(&message, CARRIER_BCCH, DOWNLINK, block, GSM_BLOCK_BYTES);
        sysinfo_take(&cell->incoming, &message);
        if (mobile_has_fault(cell->rr->mobile, FAULT_STUMBLES_OVER_2TER) &&
            message_is(&message, "SYSTEM INFORMATION TYPE 2ter") &&
            fields_number(&message.fields, "l2_pseudo_length", 0) != 18)
            cell->blocks_lost += BCCH_CYCLE;
    }
    cell->blocks_read++;
    cell->blocks_lost += block == NULL;

    /* A whole cycle brings every message; a second one makes up for a lost block. */
    const bool complete = cell->incoming.has_type_2 && cell->incoming.has_type_3;
    const unsigned cycles = cell->blocks_lost ? 2 : 1;
    if (cell->blocks_lost > MAX_LOST_BLOCKS + cell->blocks_read / 2)
        finish_reading(cell, false);
    else if (cell->blocks_read >= cycles * BCCH_CYCLE)
        finish_reading(cell, complete);
    else
        read_next_block(cell);
}

void cells_read(struct known_cell *cell)
{
    cell->reading = true;
    cell->unread = false;
    cell->blocks_read = 0;
    cell->blocks_lost = 0;
    cell->incoming = (struct sysinfo){0};
    gsm_follower_acquire(&cell->follower, ACQUISITION_FRAMES);
}

static bool is_in_use(const struct rr *rr, const struct known_cell *cell)
{
    return cell == rr->serving || cell == rr->candidate || cell->reading ||
           (rr->channel.open && cell == rr->channel.setup.cell);
}

static struct known_cell *add_cell(struct rr *rr, enum gsm_band_id band, unsigned arfcn,
                                   float level)
{
    static const struct gsm_follower_ops ops = {on_synchronised, on_block};
    struct known_cell *place = NULL;
    for (struct known_cell *cell = rr->cells; cell < rr->cells + RR_MAX_CELLS; cell++) {
        if (!cell->rr) {
            place = cell;
            break;
        }
        if (!is_in_use(rr, cell) && cell->level_dbm < (place ? place->level_dbm : level))
            place = cell;
    }
    if (!place)
        return NULL;
    cells_forget(place);
    *place = (struct known_cell){
        .rr = rr, .band = band, .arfcn = arfcn, .read_at = rr_now(rr), .unread = true};
    gsm_follower_init(&place->follower, rr->radio, gsm_carrier_frequency(band, arfcn, GSM_DOWNLINK),
                      &ops, place);
    return place;
}

struct known_cell *cells_note_level(struct rr *rr, enum gsm_band_id band, unsigned arfcn,
                                    float level)
{
    struct known_cell *cell = cells_find(rr, band, arfcn);
    if (!cell && level > USABLE_LEVEL_DBM)
        cell = add_cell(rr, band, arfcn, level);
    if (!cell)
        return NULL;
    cell->samples[cell->sample_count++ % LEVEL_SAMPLES] = level;
    const unsigned count = (unsigned)min_i64(cell->sample_count, LEVEL_SAMPLES);
    cell->level_dbm = 0;
    for (unsigned i = 0; i < count; i++)
        cell->level_dbm += cell->samples[i] / (float)count;
    return cell;
}

/* From its last reading, or from when it was first heard, to the next */
static air_time reading_interval(const struct rr *rr, const struct known_cell *cell)
{
    if (!mobile_habit(rr->mobile, HABIT_SLOW_NEIGHBOURS) || cell == rr->serving)
        return cell->valid ? READ_INTERVAL : cell->unread ? 0 : RETRY_INTERVAL;
    if (cell->valid)
        return rr->channel.open ? READ_INTERVAL : SLOW_READ_INTERVAL;
    return rr->channel.open ? SLOW_FIRST_READING_DEDICATED : SLOW_FIRST_READING;
}

static void monitor(struct rr *rr, enum gsm_band_id band, unsigned arfcn)
{
    const float level =
        gsm_modem_measure(rr->radio, gsm_carrier_frequency(band, arfcn, GSM_DOWNLINK));
    struct known_cell *cell = cells_note_level(rr, band, arfcn, level);
    if (!cell || cell->reading)
        return;
    if (cell->level_dbm < USABLE_LEVEL_DBM && !is_in_use(rr, cell))
        cells_forget(cell);
    else if (rr_now(rr) - cell->read_at >= reading_interval(rr, cell))
        cells_read(cell);
}

void cells_monitor(struct rr *rr)
{
    const struct known_cell *serving = rr->serving;
    monitor(rr, serving->band, serving->arfcn);
    const struct carrier_set *neighbours = &serving->info.neighbours;
    for (size_t i = 0; i < neighbours->count; i++) {
        const unsigned arfcn = neighbours->arfcns[i];
        enum gsm_band_id band = serving->band;
        if (arfcn != serving->arfcn && gsm_band_of_arfcn(arfcn, serving->band, &band) &&
            cells_supports(rr, band, arfcn))
            monitor(rr, band, arfcn);
    }
}
