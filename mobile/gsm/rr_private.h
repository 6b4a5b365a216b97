/* The inside of the mobile's GSM access stratum. */
#pragma once

#include "l2/gsm/lapdm.h"
#include "mobile/gsm/rr.h"
#include "mobile/phone.h"
#include "phy/gsm/audio.h"
#include "phy/gsm/follower.h"

enum {
    LEVEL_SAMPLES = 5,
    REMEMBERED_REQUESTS = 3,
};

/* Below this, a carrier is not worth trying to decode. */
#define USABLE_LEVEL_DBM (-106.0F)

struct carrier_set {
    size_t count;
    uint16_t arfcns[GSM_MAX_HOPPING_CARRIERS];
};

/* What a cell's BCCH has said. */
struct sysinfo {
    bool has_type_2;
    bool has_type_3;
    struct lai lai;
    struct gsm_ccch_layout ccch;
    bool attach_required;
    bool r99_msc;
    air_time t3212;
    unsigned radio_link_timeout;
    unsigned hysteresis_db;
    unsigned power_level;
    int access_min_dbm;
    unsigned max_retransmissions;
    unsigned tx_integer;
    bool barred;
    bool reestablishment;
    unsigned barred_classes;
    unsigned eab_classes; /* those under extended access barring */
    unsigned eab_subcategory;
    bool early_classmark;
    struct carrier_set allocation;
    struct carrier_set neighbours;
};

/* A beacon carrier that the mobile keeps an eye on. */
struct known_cell {
    struct rr *rr; /* NULL while the entry is free */
    enum gsm_band_id band;
    unsigned arfcn;
    float samples[LEVEL_SAMPLES];
    unsigned sample_count;
    float level_dbm; /* their mean */

    struct gsm_follower follower;
    bool unread; /* no reading has been tried */
    bool reading;
    unsigned blocks_read;
    unsigned blocks_lost;
    struct sysinfo incoming;
    bool valid; /* `info` and the follower's timing */
    struct sysinfo info;
    air_time read_at; /* when the last reading ended, well or badly; or it was first heard */

    air_time better_since; /* than the serving cell; 0 if it is not */
    air_time shunned_until;
};

struct search {
    bool wanted;
    bool reading;
    unsigned round;
    struct air_timer timer;
};

struct access {
    enum rr_cause cause;
    unsigned sent;
    gsm_frame next_frame;
    struct {
        uint8_t information;
        gsm_frame frame;
    } requests[REMEMBERED_REQUESTS];
    bool rejected;
    bool listening;        /* for an implicit reject, before the first request */
    air_time denied_until; /* T3122 or T3234 */
    unsigned denied_in;    /* that cell alone */
    bool denied_implicitly;
    struct air_timer timer;
};

/* All that it takes to go to a channel, or back to it. */
struct channel_setup {
    struct known_cell *cell;
    struct gsm_channel_desc desc;
    struct gsm_sync sync;
    struct carrier_set allocation;
    enum gsm_mode mode;
    struct gsm_cipher cipher;
    unsigned timing_advance;
    unsigned power_level;
};

struct channel {
    bool open;
    struct channel_setup setup;
    struct gsm_dedicated phy;
    struct lapdm *link;
    struct air_timer tick;
    gsm_frame first_frame;
    unsigned link_counter;
    struct carrier_set neighbours; /* from SYSTEM INFORMATION TYPE 5 */

    unsigned access_bursts; /* still to be sent before normal ones */
    unsigned access_bursts_sent;
    struct gsm_block recent[2]; /* FACCH blocks, to tell repetitions by */

    /* What layer 2 has reported in this frame, to be acted on when it has returned. */
    bool has_event;
    enum lapdm_event event;
    size_t inbox_length;
    uint8_t inbox[LAPDM_MAX_MESSAGE];
};

enum rr_state {
    RR_IDLE,
    RR_ACCESSING,
    RR_ESTABLISHING,
    RR_DEDICATED,
    RR_CHANGING,  /* to a new channel */
    RR_RETURNING, /* to the old one */
    RR_RELEASING,
};

struct rr {
    struct mobile *mobile;
    struct radio *radio;
    enum rr_state state;

    struct known_cell cells[RR_MAX_CELLS];
    struct search search;
    struct air_timer monitor_timer;
    struct known_cell *serving;
    struct known_cell *candidate; /* being read once more, before camping on it */
    struct rr_serving summary;
    struct gsm_follower ccch;
    int downlink_counter; /* TS 45.008 6.5 */
    air_time weak_since;

    struct access access;
    struct channel channel;
    struct gsm_audio *audio;
    enum rr_ending ending;
    struct air_timer timer; /* T3110 or T3124; or none, to end a connection from the loop */

    /* During a channel change */
    bool handover;
    uint8_t handover_reference;
    struct channel_setup previous;
    struct lapdm *suspended;
};

static inline air_time rr_now(const struct rr *rr)
{
    return rr->radio->clock->now;
}

static inline enum user_traffic traffic_of(enum gsm_mode mode)
{
    if (mode == GSM_MODE_SIGNALLING)
        return TRAFFIC_NONE;
    return mode == GSM_MODE_SPEECH_V1 ? TRAFFIC_SPEECH : TRAFFIC_DATA;
}

/* sysinfo.c */
void sysinfo_take(struct sysinfo *info, const struct message *message);
void carrier_set_add(struct carrier_set *set, const struct fields *fields, const char *name);

/* cells.c: measuring and reading the cells around */
bool cells_supports(const struct rr *rr, enum gsm_band_id band, unsigned arfcn);
struct known_cell *cells_find(struct rr *rr, enum gsm_band_id band, unsigned arfcn);
/* Makes room if a weaker cell can give way; NULL if none can. */
struct known_cell *cells_note_level(struct rr *rr, enum gsm_band_id band, unsigned arfcn,
                                    float level);
void cells_read(struct known_cell *cell);
void cells_monitor(struct rr *rr);
void cells_forget(struct known_cell *cell);

/* search.c */
void search_init(struct rr *rr);
void search_resume(struct rr *rr);
void search_suspend(struct rr *rr);
void search_cell_read(struct rr *rr);

/* idle.c */
void idle_init(struct rr *rr);
void idle_stop(struct rr *rr);
void idle_cell_read(struct rr *rr, struct known_cell *cell);
/* Follows the CCCH: every block during access, and else the paging blocks. */
void idle_listen(struct rr *rr);
/* After a connection or an attempt at one. Tells MM how it ended, and then of the cell. */
void idle_resume(struct rr *rr, enum rr_ending ending);

/* access.c */
void access_init(struct rr *rr);
void access_take(struct rr *rr, const struct message *message);

/* channel.c: layers 1 and 2 of the dedicated channel */
void channel_init(struct rr *rr);
/* `starting_time` is as in the message, or negative. The link is not yet established. */
void channel_open(struct rr *rr, const struct channel_setup *setup, int64_t starting_time);
/* Returns the link, which the caller now owns. */
struct lapdm *channel_close(struct rr *rr);
/* Applies changes of mode and cipher in `channel.setup`. */
void channel_update(struct rr *rr);

/* dedicated.c: the RR procedures */
void dedicated_init(struct rr *rr);
/* Reads a channel from an assignment or a handover, on top of what `setup` holds. */
bool dedicated_read_channel(const struct rr *rr, const struct fields *fields,
                            struct channel_setup *setup);
void dedicated_link_event(struct rr *rr, enum lapdm_event event);
void dedicated_receive(struct rr *rr, const uint8_t *bytes, size_t length);
void dedicated_access_burst_sent(struct rr *rr);
/* From the next turn of the loop. */
void dedicated_end_soon(struct rr *rr, enum rr_ending ending);
