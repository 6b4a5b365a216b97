/* The RR procedures on a dedicated channel (TS 44.018 3.4). */
#include <limits.h>

#include <osmocom/gsm/protocol/gsm_04_08.h>

#include "l3/gsm/channel_desc.h"
#include "mobile/gsm/rr_private.h"

/* 10.5.2.31 */
enum rr_result {
    RESULT_NORMAL = 0,
    RESULT_ABNORMAL = 1,
    RESULT_TIMER_EXPIRED = 3,
    RESULT_NO_ACTIVITY = 4,
    RESULT_MODE_UNACCEPTABLE = 9,
    RESULT_FREQUENCY_NOT_IMPLEMENTED = 10,
    RESULT_INVALID_MANDATORY_INFORMATION = 96,
    RESULT_MESSAGE_TYPE_UNKNOWN = 97,
    RESULT_PROTOCOL_ERROR = 111,
};

enum {
    SYNCHRONISED_ACCESS_BURSTS = 4
};

bool rr_send(struct rr *rr, struct message *message)
{
    /* During a channel change, messages wait with those that were not acknowledged. */
    struct lapdm *link = rr->suspended ? rr->suspended : rr->channel.link;
    return link && rr->state != RR_RELEASING && mobile_encode(rr->mobile, message) &&
           lapdm_send(link, message->bytes, message->length) == 0;
}

static void send_result(struct rr *rr, const char *name, enum rr_result result)
{
    struct message message;
    fields_set_number(mobile_compose(&message, name), "cause", result);
    rr_send(rr, &message);
}

static void end(struct rr *rr, enum rr_ending ending)
{
    mobile_debug(rr->mobile, "leaves dedicated mode, ending %d", ending);
    reaction_forget(rr->mobile);
    lapdm_destroy(channel_close(rr));
    lapdm_destroy(rr->suspended);
    rr->suspended = NULL;
    air_timer_stop(&rr->timer);
    idle_resume(rr, ending);
}

void dedicated_end_soon(struct rr *rr, enum rr_ending ending)
{
    air_timer_stop(&rr->access.timer);
    rr->state = RR_RELEASING;
    rr->ending = ending;
    air_timer_start(&rr->timer, 0);
}

/* 3.4.13.1 */
static void disconnect(struct rr *rr, enum rr_ending ending)
{
    const bool linked = rr->state == RR_DEDICATED;
    dedicated_end_soon(rr, ending);
    if (!linked || mobile_has_fault(rr->mobile, FAULT_NEVER_DISCONNECTS))
        return;
    if (gsm_channel_is_traffic(&rr->channel.setup.desc) &&
        mobile_has_fault(rr->mobile, FAULT_NO_DISC_ON_TRAFFIC))
        return;
    lapdm_release(rr->channel.link);
    mobile_start_timer(rr->mobile, &rr->timer, TIMER_T3110);
}

void rr_abort(struct rr *rr)
{
    if (rr->state != RR_IDLE && rr->state != RR_RELEASING)
        disconnect(rr, RR_ABORTED);
}

static void on_release(struct rr *rr, const struct fields *fields)
{
    const bool abnormal = fields_number(fields, "cause", 0) == RESULT_ABNORMAL;
    disconnect(rr, abnormal ? RR_RELEASED_ABNORMALLY : RR_RELEASED);
}

static void send_classmark(struct rr *rr, const struct fields *enquiry)
{
    (void)enquiry;
    struct message message;
    stratum_add_classmark(rr->mobile, mobile_compose(&message, "CLASSMARK CHANGE"), true);
    rr_send(rr, &message);
}

/* Returns false for an algorithm that the mobile lacks. */
static bool read_cipher(const struct rr *rr, const struct fields *fields, struct gsm_cipher *cipher)
{
    if (!fields_has(fields, "cipher"))
        return true;
    const bool start = fields_number(fields, "cipher", 0);
    cipher->algorithm = (unsigned)fields_number(fields, "cipher_algorithm", 0) + 1;
    cipher->receiving = start;
    cipher->sending = start && !mobile_has_fault(rr->mobile, FAULT_SENDS_IN_CLEAR);
    return !start || cipher->algorithm == 1 ||
           (cipher->algorithm == 3 && rr->mobile->params.features.a5_3);
}

/* 3.4.7.2 */
static void on_ciphering(struct rr *rr, const struct fields *fields)
{
    struct gsm_cipher cipher = rr->channel.setup.cipher;
    const bool already = cipher.receiving;
    if (!read_cipher(rr, fields, &cipher) || already) {
        send_result(rr, "RR STATUS", RESULT_PROTOCOL_ERROR);
        return;
    }
    memcpy(cipher.key, card_kc(&rr->mobile->card), GSM_KC_BYTES);
    rr->channel.setup.cipher = cipher;
    channel_update(rr);

    struct message message;
    struct fields *answer = mobile_compose(&message, "CIPHERING MODE COMPLETE");
    if (fields_number(fields, "imeisv_request", 0) & 1)
        mm_add_equipment_identity(rr->mobile, answer, true);
    rr_send(rr, &message);
    mm_ciphering_started(rr->mobile);
}

static bool read_mode(const struct rr *rr, const struct fields *fields, struct channel_setup *setup)
{
    const bool half_rate = setup->desc.type == GSM_TCH_H;
    const unsigned mode = (unsigned)fields_number(fields, "channel_mode", setup->mode);
    const bool traffic = gsm_channel_is_traffic(&setup->desc);
    if (!gsm_mode_is_supported(half_rate, mode) ||
        (half_rate && !rr->mobile->params.features.half_rate))
        return false;
    setup->mode = traffic ? mode : GSM_MODE_SIGNALLING;
    return true;
}

/* 3.4.6.1: the answer names the mode in use, which is the old one if the new is beyond it. */
static void on_mode_modify(struct rr *rr, const struct fields *fields)
{
    read_mode(rr, fields, &rr->channel.setup);
    channel_update(rr);
    struct message message;
    struct fields *answer = mobile_compose(&message, "CHANNEL MODE MODIFY ACKNOWLEDGE");
    fields_set_text(answer, "channel", fields_text(fields, "channel"));
    fields_set_number(answer, "channel_mode", rr->channel.setup.mode);
    rr_send(rr, &message);
    cc_channel_changed(rr->mobile);
}

/* 10.5.2.21: the last bit stands for the first carrier of the cell allocation. */
static void read_mobile_allocation(const struct fields *fields,
                                   const struct carrier_set *allocation,
                                   struct carrier_set *hopping)
{
    uint8_t bits[8];
    const size_t count =
        8 * (size_t)max_i64(fields_bytes(fields, "mobile_allocation", bits, sizeof(bits)), 0);
    for (size_t i = 0; i < count && i < allocation->count; i++) {
        if (ie_get_bits(bits, count - 1 - i, 1))
            hopping->arfcns[hopping->count++] = allocation->arfcns[i];
    }
}

bool dedicated_read_channel(const struct rr *rr, const struct fields *fields,
                            struct channel_setup *setup)
{
    if (fields_has(fields, "cell_channels")) {
        setup->allocation.count = 0;
        carrier_set_add(&setup->allocation, fields, "cell_channels");
    }
    struct carrier_set hopping = {0};
    read_mobile_allocation(fields, &setup->allocation, &hopping);
    carrier_set_add(&hopping, fields, "frequency_list");
    carrier_set_add(&hopping, fields, "frequency_short_list");
    setup->power_level = (unsigned)fields_number(fields, "power_level", setup->power_level);
    setup->timing_advance =
        (unsigned)fields_number(fields, "timing_advance", setup->timing_advance);

    struct error error;
    if (gsm_channel_desc_read(fields, setup->cell->band, hopping.arfcns, hopping.count,
                              &setup->desc, &error) == 0)
        return true;
    mobile_debug(rr->mobile, "cannot use the channel: %s", error.text);
    return false;
}

static const char *failure_message(const struct rr *rr)
{
    return rr->handover ? "HANDOVER FAILURE" : "ASSIGNMENT FAILURE";
}

/* Returns false, having told the network, if the mobile cannot go there. */
static bool change_channel(struct rr *rr, const struct fields *fields, struct channel_setup *setup)
{
    if (!dedicated_read_channel(rr, fields, setup)) {
        send_result(rr, failure_message(rr), RESULT_FREQUENCY_NOT_IMPLEMENTED);
        return false;
    }
    if (!read_mode(rr, fields, setup) || !read_cipher(rr, fields, &setup->cipher)) {
        send_result(rr, failure_message(rr), RESULT_MODE_UNACCEPTABLE);
        return false;
    }
    rr->previous = rr->channel.setup;
    rr->suspended = channel_close(rr);
    rr->state = RR_CHANGING;
    channel_open(rr, setup, fields_number(fields, "starting_time", -1));
    return true;
}

/* 3.4.3 */
static void on_assignment(struct rr *rr, const struct fields *fields)
{
    struct channel_setup setup = rr->channel.setup;
    rr->handover = false;
    if (change_channel(rr, fields, &setup))
        lapdm_establish(rr->channel.link, NULL, 0);
}

/* 3.4.4. The mobile goes only to a cell whose timing it has already found. */
static void on_handover(struct rr *rr, const struct fields *fields)
{
    const unsigned arfcn = (unsigned)fields_number(fields, "cell_arfcn", 0);
    enum gsm_band_id band = rr->serving->band;
    gsm_band_of_arfcn(arfcn, band, &band);
    struct known_cell *target = cells_find(rr, band, arfcn);
    rr->handover = true;
    if (!target || !target->valid ||
        target->follower.sync.bsic != fields_number(fields, "cell_bsic", 0)) {
        send_result(rr, "HANDOVER FAILURE", RESULT_NO_ACTIVITY);
        return;
    }

    struct channel_setup setup = rr->channel.setup;
    if (target != setup.cell) {
        setup.cell = target;
        setup.sync = target->follower.sync;
        setup.allocation = target->info.allocation;
    }
    if (!change_channel(rr, fields, &setup))
        return;
    rr->handover_reference = (uint8_t)fields_number(fields, "handover_reference", 0);
    rr->channel.access_bursts =
        fields_number(fields, "synchronization", 0) ? SYNCHRONISED_ACCESS_BURSTS : UINT_MAX;
}

void dedicated_access_burst_sent(struct rr *rr)
{
    const struct channel *channel = &rr->channel;
    if (channel->access_bursts == 0) {
        lapdm_establish(channel->link, NULL, 0);
    } else if (channel->access_bursts_sent == 1 &&
               channel->access_bursts > SYNCHRONISED_ACCESS_BURSTS) {
        const int64_t milliseconds = gsm_channel_is_traffic(&channel->setup.desc) ? 320 : 675;
        air_timer_start(&rr->timer, mobile_timer_value(rr->mobile, TIMER_T3124,
                                                       milliseconds * AIR_MILLISECOND));
    }
}

static void on_physical_information(struct rr *rr, const struct fields *fields)
{
    if (rr->channel.access_bursts <= SYNCHRONISED_ACCESS_BURSTS)
        return;
    air_timer_stop(&rr->timer);
    rr->channel.access_bursts = 0;
    rr->channel.setup.timing_advance = (unsigned)fields_number(fields, "timing_advance", 0);
    if (mobile_has_fault(rr->mobile, FAULT_MISREADS_ADVANCE))
        rr->channel.setup.timing_advance ^= 2;
    if (mobile_has_fault(rr->mobile, FAULT_LATE_AFTER_HANDOVER))
        rr->channel.first_frame =
            gsm_frame_at(rr->channel.setup.sync.epoch, rr_now(rr) + 800 * AIR_MILLISECOND);
    lapdm_establish(rr->channel.link, NULL, 0);
}

/* 3.4.3.3, 3.4.4.4 */
static void return_to_old_channel(struct rr *rr)
{
    air_timer_stop(&rr->timer);
    lapdm_destroy(channel_close(rr));
    rr->state = RR_RETURNING;
    channel_open(rr, &rr->previous, -1);
    lapdm_establish(rr->channel.link, NULL, 0);
}

/* The result goes ahead of whatever the change has held up. */
static void resume(struct rr *rr)
{
    struct lapdm *suspended = rr->suspended;
    const bool failed = rr->state == RR_RETURNING;
    rr->suspended = NULL;
    rr->state = RR_DEDICATED;
    if (failed)
        send_result(rr, failure_message(rr),
                    rr->handover ? RESULT_TIMER_EXPIRED : RESULT_PROTOCOL_ERROR);
    else
        send_result(rr, rr->handover ? "HANDOVER COMPLETE" : "ASSIGNMENT COMPLETE", RESULT_NORMAL);
    lapdm_take_over(rr->channel.link, suspended);
    lapdm_destroy(suspended);
    rr->serving = rr->channel.setup.cell;
    cc_channel_changed(rr->mobile);
}

static void connected(struct rr *rr)
{
    rr->state = RR_DEDICATED;
    /* 3.3.1.1.4.1 */
    if (rr->serving->info.early_classmark && rr->mobile->params.features.early_classmark)
        send_classmark(rr, NULL);
    mm_connected(rr->mobile);
}

void dedicated_link_event(struct rr *rr, enum lapdm_event event)
{
    if (event == LAPDM_ESTABLISHED) {
        if (rr->state == RR_ESTABLISHING)
            connected(rr);
        else if (rr->state == RR_CHANGING || rr->state == RR_RETURNING)
            resume(rr);
    } else if (rr->state == RR_CHANGING) {
        return_to_old_channel(rr);
    } else {
        end(rr, rr->state == RR_RELEASING ? rr->ending : RR_LINK_FAILED);
    }
}

static void on_timer(void *context)
{
    struct rr *rr = context;
    if (rr->state == RR_CHANGING)
        return_to_old_channel(rr);
    else
        end(rr, rr->ending);
}

void dedicated_init(struct rr *rr)
{
    air_timer_init(&rr->timer, rr->radio->clock, on_timer, rr);
}

/* Clause 8. A CHANNEL RELEASE is obeyed even if it is damaged. */
static void run_procedure(struct rr *rr, const struct message *message)
{
    static const struct {
        const char *name;
        void (*run)(struct rr *rr, const struct fields *fields);
    } procedures[] = {
        {"CHANNEL RELEASE", on_release},         {"CIPHERING MODE COMMAND", on_ciphering},
        {"CHANNEL MODE MODIFY", on_mode_modify}, {"ASSIGNMENT COMMAND", on_assignment},
        {"HANDOVER COMMAND", on_handover},       {"CLASSMARK ENQUIRY", send_classmark},
        {"PHYSICAL INFORMATION", NULL},          {"RR STATUS", NULL},
    };
    for (size_t i = 0; i < ARRAY_LEN(procedures); i++) {
        if (!message_is(message, procedures[i].name))
            continue;
        if (message->status == MESSAGE_BAD_MANDATORY && procedures[i].run != on_release)
            send_result(rr, "RR STATUS", RESULT_INVALID_MANDATORY_INFORMATION);
        else if (procedures[i].run)
            procedures[i].run(rr, &message->fields);
        return;
    }
    send_result(rr, "RR STATUS", RESULT_MESSAGE_TYPE_UNKNOWN);
}

static void act_on(void *context, unsigned bearer, const uint8_t *bytes, size_t length)
{
    (void)bearer;
    struct rr *rr = context;
    struct message message;
    message_decode(&message, CARRIER_DCCH, DOWNLINK, bytes, length);
    if (message.status == MESSAGE_UNREADABLE || fields_number(&message.fields, "skip", 0) != 0)
        return;
    if (rr->state == RR_CHANGING && message_is(&message, "PHYSICAL INFORMATION"))
        on_physical_information(rr, &message.fields);
    else if (rr->state == RR_DEDICATED && message.protocol == PROTOCOL_RR)
        run_procedure(rr, &message);
    else if (rr->state == RR_DEDICATED)
        mm_receive(rr->mobile, &message);
}

/* A handover has its own limits, which the cases check; and a release has no layer 3 answer. */
void dedicated_receive(struct rr *rr, const uint8_t *bytes, size_t length)
{
    const bool urgent = length >= 2 && (bytes[0] & 0xf) == GSM48_PDISC_RR &&
                        (bytes[1] == GSM48_MT_RR_HANDO_CMD || bytes[1] == GSM48_MT_RR_HANDO_INFO ||
                         bytes[1] == GSM48_MT_RR_CHAN_REL);
    reaction_pass(rr->mobile, act_on, rr, 0, bytes, length, urgent);
}
