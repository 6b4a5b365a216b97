#include "mobile/card.h"

#include <osmocom/core/bits.h>

#include "util/text.h"

enum {
    ERASED = 0xff,
    LOCI_LAI = 4,
    LOCI_STATUS = 10,
    PLMN_WITH_TECHNOLOGY = PLMN_BYTES + 2,
    NUMBER_RECORD = 28,
    NUMBER_FIELD = 14,
    NUMBER_DIGIT_BYTES = 10,
    NUMBER_INTERNATIONAL = 1,
    SERVICE_NAS_CONFIG = 96,
    START_FIRST_BIT = 4,
    START_BITS = 20,
    START_BYTES = 3,
    PSLOCI_SIGNATURE = 4,
    PSLOCI_RAI = 7,
    PSLOCI_STATUS = 13,
    NO_SIGNATURE = 0xffffff,
};

static const struct file_spec {
    uint16_t id;
    uint8_t size;
    uint8_t entry; /* the size of a list's entries */
    bool records;
    bool usim_only;
    const char *initial; /* the rest is erased */
} file_specs[EF_COUNT] = {
    [EF_IMSI] = {0x6f07, .size = 9},
    [EF_LOCI] = {0x6f7e, .size = 11, .initial = "fffffffffffffffffeff01"},
    [EF_KC] = {0x6f20, .size = 9, .initial = "ffffffffffffffff07"},
    [EF_KEYS] = {0x6f08, .size = 1 + 2 * AUTH_KEY_BYTES, .usim_only = true, .initial = "07"},
    [EF_KEYS_PS] = {0x6f09, .size = 1 + 2 * AUTH_KEY_BYTES, .usim_only = true, .initial = "07"},
    [EF_PSLOCI] = {0x6f73, .size = 14, .initial = "fffffffffffffffffffffffeff01"},
    [EF_START_HFN] = {0x6f5b, .size = 6, .usim_only = true, .initial = "f00000f00000"},
    [EF_THRESHOLD] = {0x6f5c, .size = 3, .usim_only = true},
    [EF_AD] = {0x6fad, .size = 4, .initial = "80000002"},
    [EF_ACC] = {0x6f78, .size = 2, .initial = "0001"},
    [EF_HPPLMN] = {0x6f31, .size = 1, .initial = "00"},
    [EF_FPLMN] = {0x6f7b, .size = 12, .entry = PLMN_BYTES},
    [EF_PLMNSEL] = {0x6f30, .size = 24, .entry = PLMN_BYTES},
    [EF_PLMNWACT] = {0x6f60, .size = 40, .entry = PLMN_WITH_TECHNOLOGY},
    [EF_OPLMNWACT] = {0x6f61, .size = 40, .entry = PLMN_WITH_TECHNOLOGY},
    [EF_HPLMNWACT] = {0x6f62, .size = 10, .entry = PLMN_WITH_TECHNOLOGY},
    [EF_UST] = {0x6f38, .size = 12, .usim_only = true, .initial = "000008042002000000000080"},
    [EF_EST] = {0x6f56, .size = 1, .usim_only = true, .initial = "00"},
    [EF_FDN] = {0x6f3b, .size = 2 * NUMBER_RECORD, .entry = NUMBER_RECORD, .records = true},
    [EF_SDN] = {0x6f49, .size = 2 * NUMBER_RECORD, .entry = NUMBER_RECORD, .records = true},
    [EF_NASCONFIG] = {0x6fe8, .size = 32, .usim_only = true},
};

/* TS 51.011 10.3.2: a length, then half octets, low first, of which the first is the parity. */
static void write_imsi(uint8_t *file, const char *digits)
{
    const size_t count = strlen(digits);
    file[0] = (uint8_t)(count / 2 + 1);
    for (size_t i = 0; i <= count; i++) {
        const unsigned half = i == 0 ? (count % 2 ? 9U : 1U) : (unsigned)(digits[i - 1] - '0');
        ie_put_bits(file + 1 + i / 2, i % 2 ? 0 : 4, 4, half);
    }
}

void card_init(struct card *card, const struct card_params *params)
{
    card->params = *params;
    memset(card->files, ERASED, sizeof(card->files));
    for (enum card_file file = 0; file < EF_COUNT; file++) {
        if (file_specs[file].initial)
            text_parse_hex(file_specs[file].initial, card->files[file], CARD_FILE_BYTES);
    }
    write_imsi(card->files[EF_IMSI], params->imsi);
    if (params->long_mnc)
        card->files[EF_AD][3] = 3;
}

/* A USIM's file control parameters (TS 102 221 11.1.1.3), or a SIM's header (TS 51.011 9.2.1). */
static void describe(const struct card *card, const struct file_spec *spec,
                     struct card_command *command)
{
    char buffer[2 * CARD_FILE_BYTES + 1];
    struct text hex = TEXT_IN(buffer);
    const unsigned record = spec->records ? spec->entry : 0U;
    if (!card->params.usim)
        text_add(&hex, "0000%04x%04x040011ff440102%02x%02x", spec->size, spec->id, spec->records,
                 record);
    else if (record)
        text_add(&hex, "62128205422100%02x%02x", record, spec->size / record);
    else
        text_add(&hex, "620f82024121");
    if (card->params.usim)
        text_add(&hex, "8302%04x8a01058002%04x", spec->id, spec->size);
    const size_t length = (size_t)text_parse_hex(buffer, command->data, sizeof(command->data));
    command->length = command->length && command->length < length ? command->length : length;
}

unsigned card_execute(struct card *card, struct card_command *command)
{
    enum {
        READ_BINARY = 176,
        READ_RECORD = 178,
        UPDATE_BINARY = 214,
        UPDATE_RECORD = 220,
    };
    enum card_file file = 0;
    while (file < EF_COUNT && file_specs[file].id != command->file)
        file++;
    if (file == EF_COUNT || (file_specs[file].usim_only && !card->params.usim))
        return 0x6a82; /* file not found */

    const struct file_spec *spec = &file_specs[file];
    if (command->instruction == CARD_GET_RESPONSE) {
        describe(card, spec, command);
        return 0x9000;
    }
    const bool read = command->instruction == (spec->records ? READ_RECORD : READ_BINARY);
    if (!read && command->instruction != (spec->records ? UPDATE_RECORD : UPDATE_BINARY))
        return 0x6981; /* not for this kind of file */
    const size_t offset = spec->records ? (size_t)(command->p1 - 1) * spec->entry
                                        : (size_t)command->p1 << 8 | command->p2;
    if (offset >= spec->size)
        return 0x6b00; /* wrong P1 or P2 */
    const size_t room = spec->records ? spec->entry : spec->size - offset;
    if (read && command->length == 0)
        command->length = room;
    if (command->length > room)
        return 0x6700; /* wrong length */

    uint8_t *content = card->files[file] + offset;
    memcpy(read ? command->data : content, read ? content : command->data, command->length);
    command->length = read ? command->length : 0;
    return 0x9000;
}

struct card_imsi card_imsi(const struct card *card)
{
    const uint8_t *file = card->files[EF_IMSI];
    struct card_imsi imsi = {{0}};
    for (size_t i = 1; i < 2 * (size_t)file[0] && i < sizeof(imsi.digits); i++) {
        const unsigned digit = ie_get_bits(file + 1 + i / 2, i % 2 ? 0 : 4, 4);
        if (digit > 9)
            break;
        imsi.digits[i - 1] = (char)('0' + digit);
    }
    return imsi;
}

struct plmn card_home_plmn(const struct card *card)
{
    const struct card_imsi imsi = card_imsi(card);
    char buffer[8];
    struct text text = TEXT_IN(buffer);
    text_add(&text, "%.3s-%.*s", imsi.digits, (card->files[EF_AD][3] & 0xf) == 3 ? 3 : 2,
             imsi.digits + 3);
    struct plmn plmn;
    plmn_parse(buffer, &plmn);
    return plmn;
}

unsigned card_access_classes(const struct card *card)
{
    return osmo_load16be(card->files[EF_ACC]);
}

bool card_has_service(const struct card *card, unsigned service)
{
    return card->params.usim && card->files[EF_UST][(service - 1) / 8] >> (service - 1) % 8 & 1;
}

bool card_fdn_enabled(const struct card *card)
{
    return card->params.usim && card->files[EF_EST][0] & 1;
}

size_t card_record_count(enum card_file file)
{
    return file_specs[file].size / file_specs[file].entry;
}

/* TS 31.102 4.4.2.3: after the name come a length, the type of number, and digits, low first. */
struct card_number card_number(const struct card *card, enum card_file file, size_t record)
{
    static const char keys[] = "0123456789*#";
    const uint8_t *field = card->files[file] + (record + 1) * file_specs[file].entry - NUMBER_FIELD;
    struct card_number number = {{0}};
    if (field[0] < 2 || field[0] > 1 + NUMBER_DIGIT_BYTES)
        return number;
    const bool international = ie_get_bits(field + 1, 1, 3) == NUMBER_INTERNATIONAL;
    for (size_t i = 0; i < 2 * (size_t)(field[0] - 1U); i++) {
        const unsigned digit = ie_get_bits(field + 2 + i / 2, i % 2 ? 0 : 4, 4);
        if (digit >= strlen(keys))
            break;
        number.text[international + i] = keys[digit];
    }
    if (international && number.text[1])
        number.text[0] = '+';
    return number;
}

unsigned card_nas_setting(const struct card *card, enum nas_setting setting)
{
    const uint8_t *file = card->files[EF_NASCONFIG];
    const size_t size =
        card_has_service(card, SERVICE_NAS_CONFIG) ? file_specs[EF_NASCONFIG].size : 0;
    for (size_t at = 0; at + 2 < size; at += 2U + file[at + 1]) {
        if (file[at] == setting)
            return file[at + 2];
    }
    return 0;
}

struct card_location card_location(const struct card *card)
{
    const uint8_t *file = card->files[EF_LOCI];
    const unsigned status = file[LOCI_STATUS] & 7U;
    return (struct card_location){
        .tmsi = osmo_load32be(file),
        .lai = lai_read(file + LOCI_LAI),
        .status = status <= STATUS_AREA_NOT_ALLOWED ? status : STATUS_NOT_UPDATED,
    };
}

void card_set_location(struct card *card, struct card_location location)
{
    uint8_t *file = card->files[EF_LOCI];
    osmo_store32be(location.tmsi, file);
    lai_write(location.lai, file + LOCI_LAI);
    file[LOCI_STATUS] = (uint8_t)location.status;
}

unsigned card_cksn(const struct card *card)
{
    return card->files[EF_KC][AUTH_KC_BYTES] & 7U;
}

const uint8_t *card_kc(const struct card *card)
{
    return card->files[EF_KC];
}

void card_set_key(struct card *card, unsigned cksn, const uint8_t *kc)
{
    struct card_keys keys = {.ksi = cksn};
    if (kc) {
        memcpy(card->files[EF_KC], kc, AUTH_KC_BYTES);
        auth_keys_from_kc(kc, keys.ck, keys.ik);
    }
    card->files[EF_KC][AUTH_KC_BYTES] = (uint8_t)cksn;
    card_set_keys(card, CN_CS, &keys);
}

struct card_keys card_keys(const struct card *card, enum cn_domain domain)
{
    const uint8_t *file = card->files[domain == CN_CS ? EF_KEYS : EF_KEYS_PS];
    struct card_keys keys = {.ksi = file[0] & 7U};
    memcpy(keys.ck, file + 1, AUTH_KEY_BYTES);
    memcpy(keys.ik, file + 1 + AUTH_KEY_BYTES, AUTH_KEY_BYTES);
    if (domain == CN_CS && !card->params.usim) {
        keys.ksi = card_cksn(card);
        auth_keys_from_kc(card_kc(card), keys.ck, keys.ik);
    }
    return keys;
}

static void store_start(struct card *card, enum cn_domain domain, uint32_t start)
{
    ie_put_bits(card->files[EF_START_HFN] + (size_t)domain * START_BYTES, START_FIRST_BIT,
                START_BITS, start);
}

void card_set_keys(struct card *card, enum cn_domain domain, const struct card_keys *keys)
{
    uint8_t *file = card->files[domain == CN_CS ? EF_KEYS : EF_KEYS_PS];
    file[0] = (uint8_t)keys->ksi;
    memcpy(file + 1, keys->ck, AUTH_KEY_BYTES);
    memcpy(file + 1 + AUTH_KEY_BYTES, keys->ik, AUTH_KEY_BYTES);
    store_start(card, domain, 0);
}

uint32_t card_start(const struct card *card, enum cn_domain domain)
{
    return ie_get_bits(card->files[EF_START_HFN] + (size_t)domain * START_BYTES, START_FIRST_BIT,
                       START_BITS);
}

void card_set_start(struct card *card, enum cn_domain domain, uint32_t start)
{
    if (start < ie_get_bits(card->files[EF_THRESHOLD], START_FIRST_BIT, START_BITS))
        store_start(card, domain, start);
    else if (domain == CN_CS)
        card_set_key(card, CKSN_NO_KEY, NULL);
    else
        card_set_keys(card, domain, &(struct card_keys){.ksi = CKSN_NO_KEY});
}

struct card_routing card_routing(const struct card *card)
{
    const uint8_t *file = card->files[EF_PSLOCI];
    const unsigned status = file[PSLOCI_STATUS] & 7U;
    struct card_routing routing = {
        .p_tmsi = osmo_load32be(file),
        .has_signature = ie_get_bits(file + PSLOCI_SIGNATURE, 0, 24) != NO_SIGNATURE,
        .rai = rai_read(file + PSLOCI_RAI),
        .status = status <= STATUS_AREA_NOT_ALLOWED ? status : STATUS_NOT_UPDATED,
    };
    memcpy(routing.signature, file + PSLOCI_SIGNATURE, sizeof(routing.signature));
    return routing;
}

void card_set_routing(struct card *card, struct card_routing routing)
{
    uint8_t *file = card->files[EF_PSLOCI];
    osmo_store32be(routing.p_tmsi, file);
    ie_put_bits(file + PSLOCI_SIGNATURE, 0, 24,
                routing.has_signature ? ie_get_bits(routing.signature, 0, 24) : NO_SIGNATURE);
    rai_write(routing.rai, file + PSLOCI_RAI);
    file[PSLOCI_STATUS] = (uint8_t)routing.status;
}

struct tmsi_text tmsi_format(uint32_t tmsi)
{
    struct tmsi_text out;
    struct text text = TEXT_IN(out.text);
    text_add(&text, "0x%08x", tmsi);
    return out;
}

int card_find_plmn(const struct card *card, enum card_file file, struct plmn plmn)
{
    const struct file_spec *spec = &file_specs[file];
    for (size_t offset = 0; offset < spec->size; offset += spec->entry) {
        if (memcmp(card->files[file] + offset, plmn.bytes, PLMN_BYTES) == 0)
            return (int)(offset / spec->entry);
    }
    return -1;
}

void card_set_forbidden(struct card *card, struct plmn plmn, bool forbidden)
{
    static const struct plmn erased = {{ERASED, ERASED, ERASED}};
    uint8_t *file = card->files[EF_FPLMN];
    int place = card_find_plmn(card, EF_FPLMN, plmn);
    if (forbidden == (place >= 0))
        return;
    if (forbidden)
        place = card_find_plmn(card, EF_FPLMN, erased);
    if (place < 0) {
        /* TS 51.011 10.3.16: a full list loses its oldest entry. */
        place = file_specs[EF_FPLMN].size / PLMN_BYTES - 1;
        memmove(file, file + PLMN_BYTES, (size_t)place * PLMN_BYTES);
    }
    memcpy(file + (size_t)place * PLMN_BYTES, forbidden ? plmn.bytes : erased.bytes, PLMN_BYTES);
}
