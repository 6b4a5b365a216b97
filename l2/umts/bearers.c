#include "l2/umts/bearers_private.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "l2/umts/packed.h"

enum {
    /* On RACH and FACH, PDUs are at most this, so that length indicators have seven bits. */
    LARGEST_COMMON_PDU = 8 * 125,
    /* What a block of 168 bits leaves after the header with a U-RNTI, and with a C-RNTI */
    SMALLEST_COMMON_UM_PDU = 128,
    SMALLEST_COMMON_AM_PDU = 144,
};

static struct rlc *find(const struct bearers *bearers, unsigned id)
{
    return id <= BEARER_MAX_ID && bearers->existing >> id & 1 ? bearers->entities[id] : NULL;
}

static void take_sdu(void *context, const struct rlc_params *params, const uint8_t *bytes,
                     size_t bits)
{
    struct bearers *bearers = context;
    if (!bearers_take_speech(bearers, params->bearer, bytes, bits) && bearers->ops->sdu)
        bearers->ops->sdu(bearers->context, params->bearer, bytes, packed_octets(bits));
}

static void take_event(void *context, const struct rlc_params *params, enum bearer_event event,
                       uint32_t tag)
{
    const struct bearers *bearers = context;
    for (size_t i = 0; i < SPEECH_CLASSES; i++) {
        if (bearers->sent.current.speech[i] == params->bearer)
            return;
    }
    if (bearers->ops->event && find(bearers, params->bearer))
        bearers->ops->event(bearers->context, params->bearer, event, tag);
}

static void take_tapped(void *context, const struct tapped_pdu *pdu)
{
    const struct bearers *bearers = context;
    if (bearers->ops->tap)
        bearers->ops->tap(bearers->context, pdu);
}

struct bearers *bearers_create(enum l2_side side, struct air_clock *clock,
                               const struct bearers_ops *ops, void *context)
{
    struct bearers *bearers = must_alloc(sizeof(*bearers));
    bearers->sends_uplink = side == L2_HANDSET;
    bearers->clock = clock;
    bearers->ops = ops;
    bearers->context = context;
    bearers->sent.cipher.downlink = !bearers->sends_uplink;
    bearers->received.cipher.downlink = bearers->sends_uplink;
    return bearers;
}

void bearers_destroy(struct bearers *bearers)
{
    if (!bearers)
        return;
    bearers_detach(bearers);
    bearers_hspa_free(bearers);
    for (size_t id = 0; id <= BEARER_MAX_ID; id++)
        rlc_destroy(bearers->entities[id]);
    dch_path_free(&bearers->sent.current);
    dch_path_free(&bearers->sent.other);
    dch_path_free(&bearers->received.current);
    dch_path_free(&bearers->received.other);
    explicit_bzero(bearers, sizeof(*bearers));
    free(bearers);
}

static bool is_logical_channel(unsigned id)
{
    return id >= 1 && id <= MAC_MAX_LOGICAL_CHANNEL;
}

static int check_bearer(const struct bearers *bearers, const struct bearer_config *bearer,
                        struct error *error)
{
    const struct bearer_mapping *mappings[] = {&bearer->dedicated, &bearer->common};
    for (size_t i = 0; i < ARRAY_LEN(mappings); i++) {
        if (mappings[i]->present &&
            (mappings[i]->priority < 1 || mappings[i]->priority > MAC_LOWEST_PRIORITY))
            return error_set(error, "radio bearer %u: the priority must be 1 to 8", bearer->id);
    }
    if (bearer->common.present && (!is_logical_channel(bearer->common.uplink_logical_channel) ||
                                   !is_logical_channel(bearer->common.downlink_logical_channel)))
        return error_set(error, "radio bearer %u needs logical channels, 1 to 15, on RACH and FACH",
                         bearer->id);
    const struct rlc *rlc = find(bearers, bearer->id);
    if (rlc && rlc_params(rlc)->config.mode != bearer->rlc.mode)
        return error_set(error, "radio bearer %u cannot change its RLC mode", bearer->id);
    return rlc_config_check(&bearer->rlc, bearer->id, error);
}

static int check_config(const struct bearers *bearers, const struct bearers_config *config,
                        struct error *error)
{
    if (config->bearer_count > BEARERS_MAX)
        return error_set(error, "there are more than %d radio bearers", BEARERS_MAX);
    uint64_t seen = 0;
    uint64_t transparent = 0;
    for (size_t i = 0; i < config->bearer_count; i++) {
        const struct bearer_config *bearer = &config->bearers[i];
        if (bearer->id < 1 || bearer->id > BEARER_MAX_ID || seen >> bearer->id & 1)
            return error_set(error, "radio bearer %u is there twice, or is not 1 to 32",
                             bearer->id);
        seen |= UINT64_C(1) << bearer->id;
        if (bearer->rlc.mode == RLC_TRANSPARENT && bearer->dedicated.present)
            transparent |= UINT64_C(1) << bearer->id;
        const int status = check_bearer(bearers, bearer, error);
        if (status < 0)
            return status;
    }
    for (size_t i = 0; i < SPEECH_CLASSES && config->speech[0] != 0; i++) {
        if (config->speech[i] > BEARER_MAX_ID || !(transparent >> config->speech[i] & 1))
            return error_set(error, "speech needs three transparent bearers on DCHs");
    }
    return 0;
}

static unsigned largest_pdu(const struct direction *direction, unsigned id)
{
    return (unsigned)max_i64(LARGEST_COMMON_PDU,
                             max_i64(dch_path_largest_pdu(&direction->current, id),
                                     dch_path_largest_pdu(&direction->other, id)));
}

static void configure_entity(struct bearers *bearers, const struct bearer_config *bearer)
{
    static const struct rlc_ops ops = {.sdu = take_sdu, .event = take_event, .tap = take_tapped};
    const struct rlc_params params = {
        .config = bearer->rlc,
        .channel = bearer->id <= BEARER_LAST_SIGNALLING ? LOGICAL_DCCH : LOGICAL_DTCH,
        .bearer = bearer->id,
        .sends_uplink = bearers->sends_uplink,
        .largest_sent = largest_pdu(&bearers->sent, bearer->id),
        .largest_received = largest_pdu(&bearers->received, bearer->id),
        .long_downlink_indicators = bearer->hs_dsch.present && bearer->hs_dsch.long_indicators,
    };
    if (bearers->entities[bearer->id])
        rlc_reconfigure(bearers->entities[bearer->id], &params);
    else
        bearers->entities[bearer->id] = rlc_create(&params, bearers->clock, &ops, bearers);
    bearers->existing |= UINT64_C(1) << bearer->id;
}

static void connect_routes(const struct bearers *bearers, struct direction *direction)
{
    struct dch_path *path = &direction->other;
    for (size_t i = 0; i < path->routes.count; i++) {
        struct mac_route *route = &path->routes.routes[i];
        route->rlc = bearers->entities[path->route_bearers[i]];
        if (rlc_params(route->rlc)->config.mode == RLC_TRANSPARENT)
            route->cipher = &direction->cipher;
    }
    for (size_t i = 0; i < path->hspa.count; i++)
        path->hspa.routes[i].rlc = bearers->entities[path->hspa.routes[i].bearer];
}

static void prepare_change(struct direction *direction, const struct dch_path *path, int activation)
{
    dch_path_free(&direction->other);
    direction->other = *path;
    direction->changing = true;
    direction->activation = activation;
}

void bearers_end_unused(struct bearers *bearers)
{
    uint64_t used = bearers->sent.current.bearers | bearers->received.current.bearers;
    for (size_t i = 0; i < bearers->bearer_count; i++)
        used |= UINT64_C(1) << bearers->configs[i].id;
    const uint64_t ended = bearers->existing & ~used;
    bearers->existing &= used;
    for (unsigned id = 1; id <= BEARER_MAX_ID; id++) {
        if (ended >> id & 1)
            rlc_reestablish(bearers->entities[id], 0);
    }
}

int bearers_configure(struct bearers *bearers, const struct bearers_config *config, int activation,
                      struct error *error)
{
    struct dch_path sent = {0};
    struct dch_path received = {0};
    if (check_config(bearers, config, error) < 0 ||
        dch_path_build(&sent, config, bearers->sends_uplink, error) < 0 ||
        dch_path_build(&received, config, !bearers->sends_uplink, error) < 0) {
        dch_path_free(&sent);
        return -EINVAL;
    }
    if (activation >= 0)
        activation = (int)bearers_activation_cfn(bearers, config, (unsigned)activation);
    prepare_change(&bearers->sent, &sent, activation);
    prepare_change(&bearers->received, &received, activation);

    for (size_t i = 0; i < config->bearer_count; i++) {
        const unsigned id = config->bearers[i].id;
        if (!find(bearers, id)) {
            rlc_destroy(bearers->entities[id]);
            bearers->entities[id] = NULL;
        }
        bearers->configs[i] = config->bearers[i];
        configure_entity(bearers, &config->bearers[i]);
    }
    bearers->bearer_count = config->bearer_count;
    connect_routes(bearers, &bearers->sent);
    connect_routes(bearers, &bearers->received);
    bearers_hspa_prepare(bearers);
    bearers_end_unused(bearers);
    const struct attachment *attachment = &bearers->attachment;
    if (attachment->channels)
        bearers_attach(bearers, attachment->channels, attachment->u_rnti, attachment->c_rnti);
    return 0;
}

unsigned bearers_activation_cfn(const struct bearers *bearers, const struct bearers_config *config,
                                unsigned cfn)
{
    int64_t period =
        max_i64(cctrch_config_period(&config->uplink), cctrch_config_period(&config->downlink));
    const struct cctrch *present[] = {bearers->sent.current.cctrch,
                                      bearers->received.current.cctrch};
    for (size_t i = 0; i < ARRAY_LEN(present); i++) {
        if (present[i])
            period = max_i64(period, cctrch_config_period(cctrch_config(present[i])));
    }
    return (unsigned)((cfn + period - 1) / period * period % CCTRCH_CFN_CYCLE);
}

void bearers_attach(struct bearers *bearers, struct common_channels *channels, uint32_t u_rnti,
                    int32_t c_rnti)
{
    struct attachment *attachment = &bearers->attachment;
    attachment_join(attachment, channels);
    attachment->u_rnti = u_rnti;
    attachment->c_rnti = c_rnti;
    for (size_t i = 0; i < bearers->bearer_count; i++) {
        const struct bearer_config *bearer = &bearers->configs[i];
        if (bearer->common.present)
            attachment_add_bearer(attachment, &bearer->common, bearers->entities[bearer->id]);
    }
    bearers->sent.running = bearers->received.running = false;
}

void bearers_detach(struct bearers *bearers)
{
    attachment_leave(&bearers->attachment);
}

int bearers_send(struct bearers *bearers, unsigned bearer, const uint8_t *bytes, size_t length,
                 uint32_t tag)
{
    struct rlc *rlc = find(bearers, bearer);
    return rlc ? rlc_send(rlc, bytes, 8 * length, tag) : -ENOENT;
}

bool bearers_are_drained(const struct bearers *bearers)
{
    for (unsigned id = 1; id <= BEARER_LAST_SIGNALLING; id++) {
        const struct rlc *rlc = find(bearers, id);
        if (rlc && !rlc_is_drained(rlc))
            return false;
    }
    return true;
}

void bearers_reestablish(struct bearers *bearers, unsigned bearer, uint32_t start)
{
    if (find(bearers, bearer))
        rlc_reestablish(find(bearers, bearer), start);
}

struct bearers_quality bearers_quality(const struct bearers *bearers)
{
    return bearers->quality;
}

unsigned bearers_activation_sequence(const struct bearers *bearers, unsigned bearer, size_t length)
{
    const struct rlc *rlc = find(bearers, bearer);
    if (!rlc)
        return 0;
    const struct direction *sent = &bearers->sent;
    const struct dch_path *path =
        sent->current.bearers >> bearer & 1 ? &sent->current : &sent->other;
    unsigned bits = dch_path_largest_pdu(path, bearer);
    /* Where sizes vary, small PDUs are the safe guess. */
    if (bearers->attachment.channels ||
        (hspa_path_is_present(&path->hspa) && bits > SMALLEST_COMMON_AM_PDU))
        bits = rlc_params(rlc)->config.mode == RLC_ACKNOWLEDGED ? SMALLEST_COMMON_AM_PDU
                                                                : SMALLEST_COMMON_UM_PDU;
    return rlc_activation_sequence(rlc, bits, length);
}

bool bearers_have_passed(const struct bearers *bearers, unsigned bearer, unsigned sequence)
{
    const struct rlc *rlc = find(bearers, bearer);
    return !rlc || rlc_has_passed(rlc, sequence);
}

void bearers_suspend(struct bearers *bearers, unsigned bearer, unsigned sequence)
{
    if (find(bearers, bearer))
        rlc_suspend(find(bearers, bearer), sequence);
}

void bearers_resume(struct bearers *bearers, unsigned bearer)
{
    if (find(bearers, bearer))
        rlc_resume(find(bearers, bearer));
}

void bearers_cipher(struct bearers *bearers, unsigned bearer, bool uplink, unsigned sequence,
                    const struct cipher_config *cipher)
{
    if (find(bearers, bearer))
        rlc_cipher(find(bearers, bearer), uplink, sequence, cipher);
}

void bearers_cipher_transparent(struct bearers *bearers, int activation, enum transparent_hfn hfn,
                                const struct cipher_config *cipher)
{
    const struct transparent_change change = {activation, hfn, *cipher};
    transparent_cipher_change(&bearers->sent.cipher, &change);
    transparent_cipher_change(&bearers->received.cipher, &change);
}

uint32_t bearers_highest_count_of(const struct bearers *bearers, const uint8_t *key)
{
    int64_t highest = 0;
    for (unsigned id = 1; id <= BEARER_MAX_ID; id++) {
        if (find(bearers, id))
            highest = max_i64(highest, rlc_highest_count(find(bearers, id), key));
    }
    const struct direction *directions[] = {&bearers->sent, &bearers->received};
    for (size_t i = 0; i < ARRAY_LEN(directions); i++) {
        const struct cipher_period *period = &directions[i]->cipher.period;
        if (cipher_period_has_key(period, key))
            highest = max_i64(highest, period->offset + directions[i]->cfn);
    }
    return (uint32_t)highest;
}
