/*
 * The test SIM or USIM: its files (TS 51.011 clause 10, TS 31.102 clause 4) and its algorithm. The
 * mobile works on the files directly, so they are all that it knows after a loss of power.
 */
#pragma once

#include "l3/codec/location.h"
#include "mobile/mobile.h"
#include "mobile/stratum.h"

enum card_file {
    EF_IMSI,
    EF_LOCI,
    EF_KC,
    EF_KEYS,
    EF_KEYS_PS,
    EF_PSLOCI,
    EF_START_HFN,
    EF_THRESHOLD,
    EF_AD,
    EF_ACC,
    EF_HPPLMN,
    EF_FPLMN,
    EF_PLMNSEL,
    EF_PLMNWACT,
    EF_OPLMNWACT,
    EF_HPLMNWACT,
    EF_UST,
    EF_EST,
    EF_FDN,
    EF_SDN,
    EF_NASCONFIG,
    EF_COUNT,
};

enum {
    CARD_FILE_BYTES = 64,
    CKSN_NO_KEY = 7,
    SPECIAL_ACCESS_CLASSES = 0xf800, /* 11 to 15 */
};

#define TMSI_NONE UINT32_MAX

/* TS 24.008 4.1.2.2, as EF LOCI codes it */
enum update_status {
    STATUS_UPDATED,
    STATUS_NOT_UPDATED,
    STATUS_PLMN_NOT_ALLOWED,
    STATUS_AREA_NOT_ALLOWED,
};

struct card {
    struct card_params params;
    uint8_t files[EF_COUNT][CARD_FILE_BYTES];
};

struct card_location {
    uint32_t tmsi;
    struct lai lai;
    enum update_status status;
};

struct card_routing {
    uint32_t p_tmsi;
    bool has_signature;
    uint8_t signature[3];
    struct rai rai;
    enum update_status status;
};

struct tmsi_text {
    char text[sizeof("0x12345678")];
};

/* As the fields of messages have it */
struct tmsi_text tmsi_format(uint32_t tmsi);

struct card_keys {
    unsigned ksi;
    uint8_t ck[AUTH_KEY_BYTES];
    uint8_t ik[AUTH_KEY_BYTES];
};

struct card_imsi {
    char digits[16];
};

struct card_number {
    char text[22]; /* as it would be dialled */
};

void card_init(struct card *card, const struct card_params *params);

enum {
    CARD_GET_RESPONSE = 192
};

/* A command as AT+CRSM passes it on. Returns the status word, and for a read fills `data`. */
struct card_command {
    unsigned instruction;
    unsigned file;
    unsigned p1;
    unsigned p2;
    size_t length;
    uint8_t data[CARD_FILE_BYTES];
};
unsigned card_execute(struct card *card, struct card_command *command);

struct card_imsi card_imsi(const struct card *card);
struct plmn card_home_plmn(const struct card *card);
/* One bit for each access class. */
unsigned card_access_classes(const struct card *card);

/* TS 31.102 4.2.94 */
enum nas_setting {
    NAS_LOW_PRIORITY = 0x80,
    NAS_MINIMUM_SEARCH_MINUTES = 0x83,
    NAS_EXTENDED_BARRING = 0x84,
};
/* 0 if the card does not say. */
unsigned card_nas_setting(const struct card *card, enum nas_setting setting);
/* By its number in the USIM service table (TS 31.102 4.2.8). A SIM has none. */
bool card_has_service(const struct card *card, unsigned service);
/* By the USIM's enabled services table (TS 31.102 4.2.47). */
bool card_fdn_enabled(const struct card *card);

size_t card_record_count(enum card_file file);
/* From EF FDN or EF SDN, counted from 0. Empty if the record holds nothing that can be dialled. */
struct card_number card_number(const struct card *card, enum card_file file, size_t record);

struct card_location card_location(const struct card *card);
void card_set_location(struct card *card, struct card_location location);

struct card_routing card_routing(const struct card *card);
void card_set_routing(struct card *card, struct card_routing routing);

unsigned card_cksn(const struct card *card);
const uint8_t *card_kc(const struct card *card);
/* Also stores the UMTS keys that Kc converts to, with a START of 0. `kc` may be NULL. */
void card_set_key(struct card *card, unsigned cksn, const uint8_t *kc);

/* A SIM has no files for these: they then stand for the equipment's memory (TS 33.102 6.8.2.4). */
struct card_keys card_keys(const struct card *card, enum cn_domain domain);
/* With a START of 0 */
void card_set_keys(struct card *card, enum cn_domain domain, const struct card_keys *keys);
uint32_t card_start(const struct card *card, enum cn_domain domain);
/* TS 33.102 6.4.3: at the card's threshold, the keys are deleted. */
void card_set_start(struct card *card, enum cn_domain domain, uint32_t start);

/* The PLMN's place in a file that lists them, or -1. */
int card_find_plmn(const struct card *card, enum card_file file, struct plmn plmn);
void card_set_forbidden(struct card *card, struct plmn plmn, bool forbidden);
