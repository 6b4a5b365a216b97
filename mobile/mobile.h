/*
 * The reference mobile: a handset stack for GSM and UMTS, from cell search up to call control. It
 * learns everything from the air, and takes orders only as AT commands (see docs/mobile.md). It
 * starts with its supply connected and its card inserted, switched off.
 */
#pragma once

#include "l3/auth.h"
#include "mobile/faults.h"
#include "mobile/habits.h"
#include "phy/gsm/band.h"
#include "phy/radio/radio.h"

struct mobile_features {
    bool bands[GSM_BAND_COUNT];
    bool extended_900;
    bool umts;         /* in every band of phy/umts/band.h */
    unsigned revision; /* as in the classmark */
    bool early_classmark;
    unsigned power_class_900;
    unsigned power_class_1800;
    bool a5_3;
    bool data_only;
    bool half_rate;
    bool repeated_facch;
    bool follow_on;
    bool outgoing_only;
    bool immediate_connect;
    bool call_waiting;
    bool hold;
    bool multiparty;
    bool non_call_ss;
    bool in_call_modification;
    bool starts_automatic; /* PLMN selection, whatever the mode was at switch-off */
    bool nitz;
    bool utc_clock; /* AT+CCLK has universal time beside the zone, and not local time */
    bool ecall;
    bool low_priority; /* and extended access barring, where the card asks for them */
    bool minimum_search_timer;
    bool per_device_t3212;
    bool ims_emergency;
    bool ipsec;  /* for SIP */
    bool packet; /* the PS domain, in UMTS */
    bool attaches_at_switch_on;
    bool ipv4;
    bool ipv6;
    bool hspa;
};

struct card_params {
    char imsi[16];
    bool long_mnc; /* of three digits */
    struct auth_key key;
    char pin[9]; /* empty if it asks for none */
    bool usim;
    uint64_t sqn;
};

enum {
    ISIM_TEXT_SIZE = 256
};

/* The identities of an ISIM. Each is empty where it follows from the IMSI. */
struct isim_params {
    char domain[ISIM_TEXT_SIZE];
    char private_identity[ISIM_TEXT_SIZE];
    char public_identity[ISIM_TEXT_SIZE];
};

/* How a run has the mobile behave. All zeros is a faultless and polite one. */
struct mobile_conduct {
    struct fault_set faults;
    struct habit_set habits;
};

/* What the AT port sends. It may be called from within `mobile_input`. */
typedef void mobile_output(void *context, const char *bytes, size_t length);

struct mobile_params {
    struct radio *radio;
    uint64_t seed;
    struct mobile_features features;
    char imei[16];
    char software_version[3];
    struct card_params card;
    struct isim_params isim;
    const struct fault_set *faults; /* must outlive the mobile */
    struct habit_set habits;
    mobile_output *output;
    void *context;
};

struct mobile;

struct mobile *mobile_create(const struct mobile_params *params);
void mobile_destroy(struct mobile *mobile);
/* Bytes for the AT port. */
void mobile_input(struct mobile *mobile, const char *bytes, size_t length);
