/* The bench, as plain structs read from YAML. docs/configuration.md describes each key. */
#pragma once

#include <stdio.h>

#include "config/ims.h"
#include "config/packet.h"
#include "config/radio.h"
#include "config/service.h"
#include "l3/auth.h"
#include "phy/umts/band.h"

struct config_numbers {
    size_t count;
    int values[CONFIG_MAX_NUMBERS];
};

enum timeslot_use {
    TIMESLOT_CCCH_SDCCH4,
    TIMESLOT_CCCH,
    TIMESLOT_SDCCH8,
    TIMESLOT_TCH_F,
    TIMESLOT_TCH_H,
    TIMESLOT_NONE,
};

struct config_cell {
    char name[CONFIG_NAME_SIZE];
    bool enabled;
    enum gsm_band_id band;
    int arfcn;
    int bsic;
    char mcc[4];
    char mnc[4];
    int lac;
    int cell_identity;
    int level;
    struct config_numbers timeslots;
    struct config_numbers allocation;
    struct config_numbers neighbours;
    int t3212;
    bool att;
    int bs_ag_blks_res;
    int bs_pa_mfrms;
    bool barred;
    struct config_numbers barred_classes;
    bool emergency_calls;
    bool reestablishment;
    int max_retrans;
    int tx_integer;
    int radio_link_timeout;
    int reselect_hysteresis;
    int rxlev_access_min;
    int power_level;
    int ncc_permitted;
    bool early_classmark;
};

struct config_umts_cell {
    char name[CONFIG_NAME_SIZE];
    bool enabled;
    enum umts_band_id band;
    int uarfcn;
    int scrambling_code;
    char mcc[4];
    char mnc[4];
    int lac;
    int cell_identity;
    int level; /* of the CPICH */
    int t3212;
    bool att;
    bool barred;
    bool packet;
    int rac;
    int network_mode;
};

enum card_type {
    CARD_SIM,
    CARD_USIM,
};

struct config_subscriber {
    char imsi[16];
    int network_digits; /* of the MNC in the IMSI */
    char msisdn[16];
    enum card_type card;
    struct auth_key key;
    uint8_t op[AUTH_KEY_BYTES];
    int amf;
    int sqn;
    struct config_addresses addresses;
};

enum handset_control {
    CONTROL_MOBILE,
    CONTROL_AT,
    CONTROL_VTY,
    CONTROL_OPERATOR,
};

/* X(identifier, name, default): the PICS items that cases and the reference mobile ask about. */
#define CONFIG_PICS(X)                                                 \
    X(BAND_P_GSM, "TSPC_Type_GSM_P_Band", "true")                      \
    X(BAND_E_GSM, "TSPC_Type_GSM_E_Band", "true")                      \
    X(BAND_850, "TSPC_Type_GSM_850_Band", "true")                      \
    X(BAND_DCS, "TSPC_Type_DCS_Band", "true")                          \
    X(BAND_PCS, "TSPC_Type_PCS_Band", "true")                          \
    X(UTRAN, "TSPC_Type_UTRAN", "true")                                \
    X(ON_OFF, "TSPC_Feat_OnOff", "true")                               \
    X(DISPLAY, "TSPC_Feat_DCN", "true")                                \
    X(DTMF, "TSPC_Feat_DTMF", "true")                                  \
    X(A5_3, "TSPC_Feat_A53", "true")                                   \
    X(SIM_REMOVAL, "TSPC_AddInfo_SIMRmv", "true")                      \
    X(ORIGINATING, "TSPC_AddInfo_MOsvc", "true")                       \
    X(TERMINATING, "TSPC_AddInfo_MTsvc", "true")                       \
    X(FULL_RATE_SPEECH, "TSPC_AddInfo_Full_rate_version_1", "true")    \
    X(HALF_RATE_SPEECH, "TSPC_AddInfo_Half_rate_version_1", "true")    \
    X(IMMEDIATE_CONNECT, "TSPC_AddInfo_ImmConn", "false")              \
    X(CALL_REFUSAL, "TSPC_AddInfo_RefusalCall", "true")                \
    X(IN_CALL_MODIFICATION, "TSPC_AddInfo_InCallMod", "true")          \
    X(ALTERNATE_SPEECH_DATA, "TSPC_Serv_BS61", "true")                 \
    X(SPEECH_THEN_DATA, "TSPC_Serv_BS81", "false")                     \
    X(ALTERNATE_SPEECH_FAX, "TSPC_Serv_TS61", "false")                 \
    X(CALL_WAITING, "TSPC_Serv_SS_CW", "true")                         \
    X(OPERATION_MODE_C, "pc_SupportOpModeC", "true")                   \
    X(NETWORK_REQUESTED_CONTEXT, "pc_NetworkRequestedContext", "true") \
    X(S1_MODE, "pc_S1_Mode", "false")                                  \
    X(HOLD, "TSPC_Serv_SS_HOLD", "true")                               \
    X(MULTIPARTY, "TSPC_Serv_SS_MPTY", "true")                         \
    X(NON_CALL_SS, "TSPC_AddInfo_NonCallSS", "true")                   \
    X(FOLLOW_ON, "TSPC_AddInfo_followOnReq", "true")                   \
    X(REPEATED_FACCH, "TSPC_Repeated_FACCH", "true")                   \
    X(HALF_RATE, "TSPC_AddInfo_HalfRate", "true")                      \
    X(STARTS_AUTOMATIC, "TSPC_AddInfo_AutoAutoMode", "false")          \
    X(NITZ_TIME_ZONE, "TSPC_NITZ_Time_Zone", "true")                   \
    X(NITZ_TIME, "TSPC_NITZ_Universal_Time", "true")                   \
    X(NITZ_DST, "TSPC_NITZ_DST", "true")                               \
    X(R99_EMERGENCY, "TSPC_R99_Emerg", "true")                         \
    X(ECALL_ONLY, "TSPC_eCallOnly_support", "true")                    \
    X(ECALL, "TSPC_eCallCapableMS", "true")                            \
    X(LOW_PRIORITY, "TSPC_LAP_EAB", "true")                            \
    X(MINIMUM_SEARCH_TIMER, "TSPC_MinimumPeriodicSearchTimer", "true") \
    X(PER_DEVICE_T3212, "TSPC_T3212_Extended", "true")                 \
    X(PACKET, "pc_PS", "true")                                         \
    X(AUTOMATIC_ATTACH, "pc_AutomaticAttachSwitchON", "true")          \
    X(IPV4, "pc_IPv4", "true")                                         \
    X(IPV6, "pc_IPv6", "true")                                         \
    X(IMS_EMERGENCY, "pc_IMS_Emergency", "true")                       \
    X(HSPA, "pc_HSPA", "true")                                         \
    X(USIM, "TSPC_USIM", "true")

enum pics_item {
#define X(identifier, name, fallback) PICS_##identifier,
    CONFIG_PICS(X)
#undef X
    PICS_COUNT
};

/* What scripts can ask of a handset. scripts/lib/handset/ has the default command for each. */
/* clang-format off */
#define CONFIG_ACTIONS(X) \
    X(switch_on) X(switch_off) X(cut_power) X(restore_power) \
    X(remove_sim) X(insert_sim) X(read_card_status) X(read_card) X(write_card) \
    X(select_plmn) X(select_automatically) X(plmn_offered) X(registered) \
    X(dial) X(dial_emergency) X(dial_dual) X(dial_ecall) X(answer) X(hang_up) X(modify) \
    X(dial_ims_emergency) X(hang_up_ims) \
    X(hold) X(alternate) X(join) \
    X(use_packets_only) X(use_both_domains) X(attach) X(start_session) X(accept_sessions) \
    X(refuse_calls) X(accept_calls) X(start_dtmf) X(stop_dtmf) X(supplementary_service) \
    X(display) X(ringing) X(ringback) X(key_tone) X(earpiece) X(ping) \
    X(set_clock) X(read_clock) X(read_model) X(read_firmware)
/* clang-format on */

struct config_commands {
#define X(action) char action[CONFIG_TEXT_SIZE];
    CONFIG_ACTIONS(X)
#undef X
};

enum cipher_choice {
    CIPHER_A5_1,
    CIPHER_A5_3,
    CIPHER_A5_0,
};

enum umts_cipher_choice {
    UMTS_CIPHER_UEA1,
    UMTS_CIPHER_UEA0,
};

/* What the time in AT+CCLK is, beside its zone */
enum clock_convention {
    CLOCK_IN_LOCAL_TIME,
    CLOCK_IN_UTC,
};

enum {
    CONFIG_PIN_SIZE = 9
};

struct config_handset {
    enum handset_control control;
    char device[CONFIG_TEXT_SIZE];
    int baud;
    char address[CONFIG_NAME_SIZE];
    int port;
    char imsi[16];
    char pin[CONFIG_PIN_SIZE]; /* a secret; empty if the card needs none */
    enum clock_convention clock;
    char model[CONFIG_TEXT_SIZE];
    char firmware[CONFIG_TEXT_SIZE];
    char imei[16];
    char software_version[3];
    enum cipher_choice cipher;
    enum umts_cipher_choice umts_cipher;
    int revision;
    bool early_classmark;
    int power_class_900;
    int power_class_1800;
    char dtmf_characters[CONFIG_NAME_SIZE];
    double boot_time;
    double settle_time;
    bool may_search_after_failure;
    bool pics[PICS_COUNT];
    struct config_commands commands;
};

struct config {
    size_t radio_count;
    struct config_radio radios[CONFIG_MAX_RADIOS];
    size_t cell_count;
    struct config_cell cells[CONFIG_MAX_CELLS];
    size_t umts_cell_count;
    struct config_umts_cell umts_cells[CONFIG_MAX_UMTS_CELLS];
    struct config_packet packet;
    size_t subscriber_count;
    struct config_subscriber subscribers[CONFIG_MAX_SUBSCRIBERS];
    struct config_handset handset;
    struct config_service service;
    struct config_ims ims;
};

/* With `path` NULL, gives the built-in simulated bench. The caller frees the result. */
struct config *config_load(const char *path, struct error *error);
/* The same from memory; `name` is for messages. */
struct config *config_parse(const char *name, const uint8_t *bytes, size_t length,
                            struct error *error);

/* The subscriber whose card is in the handset. */
const struct config_subscriber *config_handset_subscriber(const struct config *config);

/* Walks the effective configuration, without the subscribers' keys. `name` is NULL in a list. */
struct config_visitor {
    void (*open)(void *context, const char *name, bool list);
    void (*close)(void *context, bool list);
    void (*boolean)(void *context, const char *name, bool value);
    void (*number)(void *context, const char *name, double value);
    void (*text)(void *context, const char *name, const char *value);
};

void config_visit(const struct config *config, const struct config_visitor *visitor, void *context);
/* The effective configuration as YAML, without the keys. */
void config_print(const struct config *config, FILE *out);
