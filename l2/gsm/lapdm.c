#include "l2/gsm/lapdm.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include <osmocom/core/logging.h>
#include <osmocom/core/msgb.h>
#include <osmocom/gsm/lapdm.h>
#include <osmocom/gsm/protocol/gsm_08_58.h>
#include <osmocom/gsm/rsl.h>
#include <osmocom/gsm/tlv.h>

/* TS 44.006 clause 3 */
enum {
    ADDRESS_EA = 0x01,
    ADDRESS_CR = 0x02,
    ADDRESS_SAPI = 0x1c,
    CONTROL_POLL = 0x10,
    CONTROL_UI = 0x03,
    CONTROL_SABM = 0x2f,
    CONTROL_UA = 0x63,
    CONTROL_RR = 0x01,
    CONTROL_REJ = 0x09,
    LENGTH_EL = 0x01,
    LENGTH_MORE = 0x02,
    HEADER = 3,
    PADDING = 0x2b,
};

enum {
    QUEUE_LENGTH = 8
};

struct queued_message {
    size_t length;
    uint8_t bytes[LAPDM_MAX_MESSAGE];
};

struct lapdm {
    struct lapdm_channel channel;
    struct lapdm_params params;
    const struct lapdm_ops *ops;
    void *context;
    gsm_frame t200_expiry;
    bool used; /* messages have crossed since the link was established */

    /* The library gets one message at a time, so that we know which have been acknowledged. */
    struct queued_message queue[QUEUE_LENGTH];
    size_t head;
    size_t count;
    bool head_given;
    bool head_sent;
};

static struct lapd_datalink *datalink(struct lapdm *link)
{
    return &link->channel.lapdm_dcch.datalink[DL_SAPI0].dl;
}

static bool is_information(const uint8_t *frame)
{
    return (frame[1] & 1) == 0;
}

static bool is_unnumbered(const uint8_t *frame, uint8_t control)
{
    return (frame[1] & ~CONTROL_POLL) == control;
}

static size_t length_of(const uint8_t *frame)
{
    return frame[2] >> 2;
}

bool lapdm_is_fill(const uint8_t *block)
{
    return is_unnumbered(block, CONTROL_UI) && length_of(block) == 0;
}

bool lapdm_is_reject(const uint8_t *block)
{
    return (block[1] & (CONTROL_POLL | 0x0f)) == CONTROL_REJ;
}

bool lapdm_is_command(const uint8_t *block, enum gsm_direction direction)
{
    return !(block[0] & ADDRESS_CR) == (direction == GSM_UPLINK);
}

static void request(struct lapdm *link, uint8_t type, const uint8_t *bytes, size_t length)
{
    struct msgb *message = msgb_alloc_headroom(512, 64, "RLL request");
    message->l3h = msgb_put(message, (unsigned)length);
    if (length) {
        memcpy(message->l3h, bytes, length);
        rsl_rll_push_l3(message, type, RSL_CHAN_SDCCH8_ACCH, 0, 1);
    } else {
        if (type == RSL_MT_REL_REQ)
            msgb_tv_put(message, RSL_IE_RELEASE_MODE, RSL_REL_NORMAL);
        rsl_rll_push_hdr(message, type, RSL_CHAN_SDCCH8_ACCH, 0, 1);
    }
    lapdm_rslms_recvmsg(message, &link->channel);
}

static void drop_head(struct lapdm *link)
{
    link->head = (link->head + 1) % QUEUE_LENGTH;
    link->count--;
    link->head_given = false;
    link->head_sent = false;
}

static void note_acknowledgement(struct lapdm *link)
{
    const struct lapd_datalink *dl = datalink(link);
    if (link->head_sent && dl->state == LAPD_STATE_MF_EST && dl->v_ack == dl->v_send)
        drop_head(link);
}

static void give_next_message(struct lapdm *link)
{
    if (link->count == 0 || link->head_given || datalink(link)->state != LAPD_STATE_MF_EST)
        return;
    link->head_given = true;
    link->used = true;
    request(link, RSL_MT_DATA_REQ, link->queue[link->head].bytes, link->queue[link->head].length);
}

static void report(struct lapdm *link, uint8_t type, const struct tlv_parsed *elements)
{
    const uint8_t *cause = TLVP_VAL(elements, RSL_IE_RLM_CAUSE);
    switch (type) {
    case RSL_MT_EST_IND:
    case RSL_MT_EST_CONF:
        link->ops->event(link->context, LAPDM_ESTABLISHED);
        break;
    case RSL_MT_DATA_IND:
        link->used = true;
        note_acknowledgement(link);
        break;
    case RSL_MT_REL_IND:
    case RSL_MT_REL_CONF:
        link->ops->event(link->context, LAPDM_RELEASED);
        return;
    case RSL_MT_ERROR_IND:
        /* TS 44.006 5.6.4: these end the link; other errors only lose a frame. */
        if (cause && (*cause == MDL_CAUSE_T200_EXPIRED || *cause == MDL_CAUSE_SEQ_ERR ||
                      *cause == MDL_CAUSE_UNSOL_DM_RESP_MF))
            link->ops->event(link->context, LAPDM_FAILED);
        return;
    default:
        return;
    }
    if (TLVP_PRES_LEN(elements, RSL_IE_L3_INFO, 1))
        link->ops->message(link->context, TLVP_VAL(elements, RSL_IE_L3_INFO),
                           TLVP_LEN(elements, RSL_IE_L3_INFO));
}

static int on_indication(struct msgb *message, struct lapdm_entity *entity, void *context)
{
    (void)entity;
    const struct abis_rsl_rll_hdr *header = msgb_l2(message);
    struct tlv_parsed elements;
    const int length = (int)(msgb_l2len(message) - sizeof(*header));
    if ((header->link_id & 7) == 0 && rsl_tlv_parse(&elements, header->data, length) >= 0)
        report(context, header->c.msg_type, &elements);
    msgb_free(message);
    return 0;
}

/* Without a logging context, the library writes every frame to standard error. */
static void silence_library(void)
{
    static const struct log_info no_categories;
    if (!osmo_log_info)
        log_init(&no_categories, NULL);
}

static void start_library(struct lapdm *link)
{
    static const enum gsm_chan_t types[] = {
        [GSM_SDCCH_4] = GSM_LCHAN_SDCCH,
        [GSM_SDCCH_8] = GSM_LCHAN_SDCCH,
        [GSM_TCH_F] = GSM_LCHAN_TCH_F,
        [GSM_TCH_H] = GSM_LCHAN_TCH_H,
    };
    /* The library's own timers never run; see `check_t200`. */
    static const int unused_t200_ms[_NR_DL_SAPI] = {1000, 1000};
    const enum lapdm_mode mode = link->params.sends == GSM_UPLINK ? LAPDM_MODE_MS : LAPDM_MODE_BTS;

    memset(&link->channel, 0, sizeof(link->channel));
    lapdm_channel_init3(&link->channel, mode, unused_t200_ms, unused_t200_ms,
                        types[link->params.channel], NULL);
    lapdm_channel_set_flags(&link->channel, LAPDM_ENT_F_POLLING_ONLY);
    lapdm_channel_set_l3(&link->channel, on_indication, link);
    link->used = false;
}

struct lapdm *lapdm_create(const struct lapdm_params *params, const struct lapdm_ops *ops,
                           void *context)
{
    silence_library();
    struct lapdm *link = must_alloc(sizeof(*link));
    link->params = *params;
    link->ops = ops;
    link->context = context;
    start_library(link);
    return link;
}

void lapdm_destroy(struct lapdm *link)
{
    if (!link)
        return;
    lapdm_channel_exit(&link->channel);
    free(link);
}

void lapdm_establish(struct lapdm *link, const uint8_t *bytes, size_t length)
{
    request(link, RSL_MT_EST_REQ, bytes, length);
}

int lapdm_send(struct lapdm *link, const uint8_t *bytes, size_t length)
{
    if (length == 0 || length > LAPDM_MAX_MESSAGE)
        return -EMSGSIZE;
    if (link->count == QUEUE_LENGTH)
        return -ENOBUFS;
    struct queued_message *message = &link->queue[(link->head + link->count++) % QUEUE_LENGTH];
    memcpy(message->bytes, bytes, length);
    message->length = length;
    return 0;
}

void lapdm_take_over(struct lapdm *to, struct lapdm *from)
{
    while (from->count) {
        lapdm_send(to, from->queue[from->head].bytes, from->queue[from->head].length);
        drop_head(from);
    }
}

void lapdm_release(struct lapdm *link)
{
    request(link, RSL_MT_REL_REQ, NULL, 0);
}

bool lapdm_is_drained(const struct lapdm *link)
{
    return link->count == 0;
}

/*
 * From the first burst of a frame until its answer is overdue, in TDMA frames: the answer's own
 * block, and the far end's time to prepare it (TS 44.006 5.8.1). The network gives a handset two
 * SDCCH blocks, so that a slow one is not buried in repetitions.
 */
static gsm_frame t200_frames(const struct lapdm_params *params)
{
    const gsm_frame sdcch = params->sends == GSM_UPLINK ? 51 : 102;
    const gsm_frame facch = params->channel == GSM_TCH_F ? 34 : 43;
    const bool traffic = params->channel == GSM_TCH_F || params->channel == GSM_TCH_H;
    return (traffic ? facch : sdcch) + params->extra_frames;
}

static void check_t200(struct lapdm *link, gsm_frame frame)
{
    struct lapd_datalink *dl = datalink(link);
    if (!osmo_timer_pending(&dl->t200) || !llist_empty(&dl->tx_queue) || frame < link->t200_expiry)
        return;
    /* Before 1.10 the library sends SABM and DISC once more than N200 + 1 times. */
    const bool establishing =
        dl->state == LAPD_STATE_SABM_SENT || dl->state == LAPD_STATE_DISC_SENT;
    if (establishing && dl->retrans_ctr == dl->n200_est_rel)
        dl->retrans_ctr++;
    osmo_timer_del(&dl->t200);
    dl->t200.cb(dl->t200.data);
}

static bool dequeue(struct lapdm *link, uint8_t *frame)
{
    struct osmo_phsap_prim primitive;
    if (lapdm_phsap_dequeue_prim(&link->channel.lapdm_dcch, &primitive) != 0)
        return false;
    memcpy(frame, msgb_l2(primitive.oph.msg), GSM_BLOCK_BYTES);
    msgb_free(primitive.oph.msg);
    return true;
}

/* The library acknowledges at once. An I frame that is ready by now says the same, and more. */
static bool is_superseded(struct lapdm *link, const uint8_t *frame)
{
    const struct llist_head *queue = &datalink(link)->tx_queue;
    if ((frame[1] & 0x1f) != CONTROL_RR || llist_empty(queue))
        return false;
    const struct msgb *next = llist_entry(queue->next, struct msgb, list);
    return is_information(next->l2h) && next->l2h[1] >> 5 == frame[1] >> 5;
}

bool lapdm_next_block(struct lapdm *link, struct gsm_block *block)
{
    uint8_t *frame = block->bytes;
    check_t200(link, block->first);
    give_next_message(link);
    if (!dequeue(link, frame)) {
        lapdm_write_ui(frame, link->params.sends, NULL, 0);
        return false;
    }
    if (is_superseded(link, frame))
        dequeue(link, frame);

    if (lapdm_is_command(frame, link->params.sends))
        link->t200_expiry = block->first + t200_frames(&link->params);
    if (is_information(frame) && !(frame[2] & LENGTH_MORE) && link->head_given &&
        !link->head_sent) {
        link->head_sent = true;
        if (link->ops->sent)
            link->ops->sent(link->context, link->queue[link->head].bytes,
                            link->queue[link->head].length);
    }
    return true;
}

/*
 * A handset that comes back after a failed channel change sends SABM on a link in use. The library
 * would keep its sequence numbers, and go on repeating the command that sent the handset away.
 */
static void restart_if_asked(struct lapdm *link, const uint8_t *frame)
{
    const bool sapi_0 = (frame[0] & ADDRESS_SAPI) == 0;
    if (!link->used || !sapi_0 || !is_unnumbered(frame, CONTROL_SABM) || length_of(frame) != 0)
        return;
    lapdm_channel_exit(&link->channel);
    start_library(link);
    if (link->head_sent)
        drop_head(link);
    link->head_given = false;
}

void lapdm_receive(struct lapdm *link, const struct gsm_block *block)
{
    /* Unacknowledged frames are for the owner; see `lapdm_read_ui`. */
    if (is_unnumbered(block->bytes, CONTROL_UI) ||
        length_of(block->bytes) > GSM_BLOCK_BYTES - HEADER)
        return;
    restart_if_asked(link, block->bytes);

    struct msgb *message = msgb_alloc_headroom(256, 64, "PH-DATA");
    message->l2h = msgb_put(message, GSM_BLOCK_BYTES);
    memcpy(message->l2h, block->bytes, GSM_BLOCK_BYTES);
    struct osmo_phsap_prim primitive = {.u.data.chan_nr = RSL_CHAN_SDCCH8_ACCH};
    osmo_prim_init(&primitive.oph, SAP_GSM_PH, PRIM_PH_DATA, PRIM_OP_INDICATION, message);
    lapdm_phsap_up(&primitive.oph, &link->channel.lapdm_dcch);
    /* While it remembers a sequence error, the library neither sends polls nor answers them. */
    datalink(link)->seq_err_cond = 0;
    note_acknowledgement(link);
}

static void write_ui(uint8_t *frame, size_t size, bool with_length, enum gsm_direction direction,
                     const uint8_t *bytes, size_t length)
{
    memset(frame, PADDING, size);
    frame[0] = ADDRESS_EA | (direction == GSM_DOWNLINK ? ADDRESS_CR : 0);
    frame[1] = CONTROL_UI;
    if (with_length)
        frame[2] = (uint8_t)(length << 2 | LENGTH_EL);
    if (length)
        memcpy(frame + HEADER - !with_length, bytes, length);
}

void lapdm_write_ui(uint8_t *block, enum gsm_direction direction, const uint8_t *bytes,
                    size_t length)
{
    write_ui(block, GSM_BLOCK_BYTES, true, direction, bytes, length);
}

void lapdm_write_sacch(uint8_t *block, enum gsm_direction direction, const uint8_t *bytes,
                       size_t length)
{
    write_ui(block + LAPDM_SACCH_HEADER, GSM_BLOCK_BYTES - LAPDM_SACCH_HEADER,
             direction == GSM_UPLINK || length == 0, direction, bytes, length);
}

size_t lapdm_read_ui(const struct gsm_block *block, enum gsm_direction direction,
                     const uint8_t **bytes)
{
    const bool sacch = block->logical == GSM_LOGICAL_SACCH;
    const uint8_t *frame = block->bytes + (sacch ? LAPDM_SACCH_HEADER : 0);
    if (!is_unnumbered(frame, CONTROL_UI) || (frame[0] & ADDRESS_SAPI) != 0)
        return 0;
    if (sacch && direction == GSM_DOWNLINK) {
        *bytes = frame + HEADER - 1;
        return LAPDM_SACCH_MESSAGE;
    }
    *bytes = frame + HEADER;
    const size_t room = (size_t)(block->bytes + GSM_BLOCK_BYTES - *bytes);
    return length_of(frame) <= room ? length_of(frame) : 0;
}

size_t lapdm_find_handset_octets(struct gsm_block *block, enum gsm_direction direction,
                                 uint8_t **bytes)
{
    const bool theirs = direction == GSM_UPLINK || is_unnumbered(block->bytes, CONTROL_UA);
    if (block->logical == GSM_LOGICAL_SACCH || !theirs)
        return 0;
    *bytes = block->bytes + HEADER;
    return (size_t)min_i64((int64_t)length_of(block->bytes), GSM_BLOCK_BYTES - HEADER);
}
