/*
 * The access stratum, as MM, CC and PLMN selection see it: GSM's (gsm/rr.h) or that of UMTS
 * (umts/utra.h). Both search, and the one that has the better cell is in use until the next search.
 * As in TS 24.008, "RR" stands for either. Nothing calls back from within these functions, except
 * `stratum_select_cell` and `stratum_restrict`.
 */
#pragma once

#include "l3/codec/location.h"
#include "l3/codec/message.h"
#include "phy/clock.h"
#include "phy/sound.h"

struct mobile;

enum {
    RR_MAX_CELLS = 12, /* of each technology */
    STRATUM_MAX_CELLS = 2 * RR_MAX_CELLS,
};

/* As bits of a set */
enum technology {
    TECHNOLOGY_GSM = 1,
    TECHNOLOGY_UMTS = 2,
};

/* What a channel or a radio access bearer carries, besides signalling */
enum user_traffic {
    TRAFFIC_NONE,
    TRAFFIC_SPEECH,
    TRAFFIC_DATA,
};

enum cn_domain {
    CN_CS,
    CN_PS,
    CN_DOMAINS,
};

enum cell_class {
    CELL_USELESS,
    CELL_ACCEPTABLE, /* for emergency calls */
    CELL_SUITABLE,
};

enum rr_cause {
    RR_CAUSE_UPDATING,
    RR_CAUSE_PAGING,
    RR_CAUSE_CALL,
    RR_CAUSE_SUPPLEMENTARY,
    RR_CAUSE_SESSION, /* of the packet domain, in UMTS alone */
    RR_CAUSE_EMERGENCY,
    RR_CAUSE_REESTABLISHMENT,
    RR_CAUSE_DETACH,
};

enum rr_ending {
    RR_RELEASED,
    RR_RELEASED_ABNORMALLY, /* with the cause "abnormal release, unspecified" */
    RR_ABORTED,             /* at MM's wish */
    RR_LINK_FAILED,
    RR_ACCESS_FAILED,
    RR_ACCESS_DENIED, /* barred or rejected */
};

struct rr_serving {
    unsigned cell; /* differs from one cell to the next */
    struct lai lai;
    bool suitable; /* else it is good for emergency calls alone */
    bool attach_required;
    bool reestablishment;
    bool r99_msc;
    air_time t3212;

    /* In UMTS */
    uint32_t cell_identity;
    bool has_packet_domain;
    uint8_t rac;
    bool combined_procedures; /* network operation mode I */
    bool ims_emergency;       /* in limited service */
};

struct rr_found {
    struct lai lai;
    float level_dbm; /* of the BCCH carrier, or of the CPICH */
};

struct stratum {
    struct rr *gsm;
    struct utra *umts;
    enum technology in_use;
    unsigned allowed;   /* the technologies that the equipment has and the user wants */
    unsigned searching; /* those whose search has not ended */
    air_time booted_at; /* no search ends before */
    struct air_timer boot_timer;
};

void stratum_init(struct mobile *mobile);
void stratum_destroy(struct mobile *mobile);
/* It has been switched on or given its card, which under the habit slow-boot takes time. */
void stratum_boot(struct mobile *mobile);
/* Falls silent at once, and forgets every cell. */
void stratum_stop(struct mobile *mobile);
/* The technologies that the equipment has. */
unsigned stratum_technologies(const struct mobile *mobile);
/* Uses only these from now on. Returns false if it has none of them, or a connection. */
bool stratum_restrict(struct mobile *mobile, unsigned technologies);
bool stratum_is_umts(const struct mobile *mobile);

/* Scans every band, as soon as there is no connection, and then calls `plmn_search_done`. */
void stratum_search(struct mobile *mobile);
/* The usable cells that the search found, strongest first. `found` holds STRATUM_MAX_CELLS. */
size_t stratum_list_cells(struct mobile *mobile, struct rr_found *found);
/* Camps on the best of them for the selected PLMN, and calls `mm_cell_changed`. */
void stratum_select_cell(struct mobile *mobile);
/* NULL without a cell. */
const struct rr_serving *stratum_serving(const struct mobile *mobile);

/* Whether the serving cell's barring and the wait after a rejection allow an access now. */
bool stratum_may_access(const struct mobile *mobile, enum rr_cause cause);
/* What is left of that wait; 0 if there is none. */
air_time stratum_access_wait(const struct mobile *mobile);
/* On the serving cell. Ends in `mm_connected`, or in `mm_disconnected`. */
void stratum_establish(struct mobile *mobile, enum rr_cause cause);
void stratum_abort(struct mobile *mobile);
/* Treats the serving cell as barred until its broadcast is next read. */
void stratum_bar_cell(struct mobile *mobile);
/* Returns false if the message was not sent. */
bool stratum_send(struct mobile *mobile, struct message *message);
/* An authentication has left new keys on the card. */
void stratum_note_new_keys(struct mobile *mobile);

enum user_traffic stratum_traffic(const struct mobile *mobile);
struct sound stratum_earpiece(const struct mobile *mobile);
void stratum_add_classmark(const struct mobile *mobile, struct fields *fields, bool classmark_2);
/* What only LOCATION UPDATING REQUEST has, and only in Iu mode */
void stratum_add_classmark_for_umts(const struct mobile *mobile, struct fields *fields);

/* For the two technologies */
void stratum_search_done(struct mobile *mobile, enum technology technology);
