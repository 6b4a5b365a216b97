/* A device's samples, and what it says of them. */
#include <math.h>

#include "phy/radio/usrp/device_private.h"

#define WAIT_SECONDS 0.1
#define SEND_WAIT_SECONDS 0.5

int sdr_start(struct sdr *sdr, struct error *error)
{
    const uhd_stream_cmd_t start = {.stream_mode = UHD_STREAM_MODE_START_CONTINUOUS,
                                    .stream_now = true};
    if (uhd_usrp_set_time_now(sdr->usrp, 0, 0, 0) ||
        uhd_rx_streamer_issue_stream_cmd(sdr->receiver, &start))
        return sdr_fail("start receiving", error);
    return 0;
}

enum sdr_status sdr_receive(struct sdr *sdr, float complex *samples, size_t *count, double *time)
{
    void *buffers[] = {samples};
    uhd_rx_metadata_error_code_t code = UHD_RX_METADATA_ERROR_CODE_NONE;
    bool timed = false;
    int64_t whole = 0;
    double fraction = 0;
    if (uhd_rx_streamer_recv(sdr->receiver, buffers, *count, &sdr->received, WAIT_SECONDS, false,
                             count) ||
        uhd_rx_metadata_error_code(sdr->received, &code) ||
        uhd_rx_metadata_has_time_spec(sdr->received, &timed) ||
        uhd_rx_metadata_time_spec(sdr->received, &whole, &fraction))
        return SDR_BROKEN;
    *time = (double)whole + fraction;
    switch (code) {
    case UHD_RX_METADATA_ERROR_CODE_NONE:
        return timed || !*count ? SDR_OK : SDR_UNTIMED;
    case UHD_RX_METADATA_ERROR_CODE_TIMEOUT:
        return SDR_TIMEOUT;
    case UHD_RX_METADATA_ERROR_CODE_OVERFLOW:
        return SDR_OVERFLOW;
    default:
        return SDR_BROKEN;
    }
}

/* The C API has no way to change metadata, so each packet gets its own. */
static enum sdr_status send_with(struct sdr *sdr, uhd_tx_metadata_handle metadata,
                                 const float complex *samples, size_t count)
{
    const void *buffers[] = {samples};
    size_t sent = 0;
    const uhd_error status =
        uhd_tx_streamer_send(sdr->sender, buffers, count, &metadata, SEND_WAIT_SECONDS, &sent);
    uhd_tx_metadata_free(&metadata);
    return status ? SDR_BROKEN : sent < count ? SDR_TIMEOUT : SDR_OK;
}

enum sdr_status sdr_send(struct sdr *sdr, const float complex *samples, size_t count, double time,
                         bool first)
{
    uhd_tx_metadata_handle metadata = NULL;
    if (uhd_tx_metadata_make(&metadata, true, (int64_t)floor(time), time - floor(time), first,
                             false))
        return SDR_BROKEN;
    return send_with(sdr, metadata, samples, count);
}

void sdr_end_burst(struct sdr *sdr)
{
    static const float complex silence;
    uhd_tx_metadata_handle metadata = NULL;
    if (!uhd_tx_metadata_make(&metadata, false, 0, 0, false, true))
        send_with(sdr, metadata, &silence, 1);
}

static void read_event_time(uhd_async_metadata_handle event, double *time)
{
    bool timed = false;
    int64_t whole = 0;
    double fraction = 0;
    if (!uhd_async_metadata_has_time_spec(event, &timed) && timed &&
        !uhd_async_metadata_time_spec(event, &whole, &fraction))
        *time = (double)whole + fraction;
}

enum sdr_status sdr_sending_event(struct sdr *sdr, double *time)
{
    bool valid = false;
    uhd_async_metadata_event_code_t code = UHD_ASYNC_METADATA_EVENT_CODE_BURST_ACK;
    if (uhd_tx_streamer_recv_async_msg(sdr->sender, &sdr->event, WAIT_SECONDS, &valid))
        return SDR_BROKEN;
    if (!valid)
        return SDR_TIMEOUT;
    uhd_async_metadata_event_code(sdr->event, &code);
    read_event_time(sdr->event, time);
    if (code & UHD_ASYNC_METADATA_EVENT_CODE_TIME_ERROR)
        return SDR_LATE;
    /* A packet lost on its way leaves the transmitter as empty as one that was never sent. */
    const unsigned starved = UHD_ASYNC_METADATA_EVENT_CODE_UNDERFLOW |
                             UHD_ASYNC_METADATA_EVENT_CODE_UNDERFLOW_IN_PACKET |
                             UHD_ASYNC_METADATA_EVENT_CODE_SEQ_ERROR |
                             UHD_ASYNC_METADATA_EVENT_CODE_SEQ_ERROR_IN_BURST;
    return code & starved ? SDR_UNDERFLOW : SDR_OK;
}
