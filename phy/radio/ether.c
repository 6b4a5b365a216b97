#include "phy/radio/ether.h"

#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "phy/dsp/noise.h"
#include "phy/radio/ether_layout.h"
#include "util/common.h"
#include "util/system.h"

#define COMMIT_INTERVAL (2 * AIR_MILLISECOND)
#define LOOK_INTERVAL (100 * AIR_MILLISECOND)
/* Bursts are handed over at their start, when their ramp has already begun. */
#define RAMP_ALLOWANCE (100 * AIR_MICROSECOND)

struct shared_file {
    ino_t inode;
    size_t length;
    struct ether_header *header;                     /* NULL while there is none */
    struct wideband *downlinks[ETHER_CARRIER_KINDS]; /* NULL for a kind that is too wide for it */
    struct wideband *uplinks[ETHER_CARRIER_KINDS];   /* likewise */
    struct wideband *uplink;                         /* for the kind that was last sent */
};

struct ether {
    struct radio radio;
    struct ether_params params;
    struct rng rng;
    struct shared_file files[ETHER_MAX_FILES];
    struct air_timer commit_timer;
    struct air_timer look_timer;
};

static struct ether *ether_of(const struct radio *radio)
{
    return container_of(radio, struct ether, radio);
}

static void detach(struct shared_file *file)
{
    if (file->header)
        munmap(file->header, file->length);
    for (size_t i = 0; i < ETHER_CARRIER_KINDS; i++) {
        wideband_destroy(file->downlinks[i]);
        wideband_destroy(file->uplinks[i]);
    }
    *file = (struct shared_file){0};
}

static struct wideband *ring_of(const struct narrowband *carrier, struct ether_header *header,
                                const struct ether_side *side)
{
    return wideband_create(&(struct wideband_params){
        .carrier = *carrier,
        .rate = header->rate,
        .frequency = side->frequency,
        .full_scale_dbm = (float)side->full_scale_dbm,
        .size = (size_t)header->size,
        .ring = (float complex *)(header + 1) + (side == &header->uplink ? header->size : 0),
    });
}

static bool is_sound(const struct ether_header *header, size_t length)
{
    const size_t samples = (length - sizeof(*header)) / (2 * sizeof(float complex));
    return header->magic == ETHER_MAGIC && header->rate >= 1e6 && header->rate <= 1e8 &&
           header->size > 0 && (size_t)header->size == samples;
}

static void attach(const struct ether *ether, struct shared_file *file, const char *path)
{
    struct stat status;
    const int fd = open(path, O_RDWR | O_CLOEXEC);
    if (fd < 0)
        return;
    void *memory = MAP_FAILED;
    if (fstat(fd, &status) == 0 && status.st_size > (off_t)sizeof(*file->header))
        memory = mmap(NULL, (size_t)status.st_size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    close(fd);
    if (memory == MAP_FAILED)
        return;
    *file = (struct shared_file){
        .inode = status.st_ino, .length = (size_t)status.st_size, .header = memory};
    if (!is_sound(file->header, file->length)) {
        detach(file);
        return;
    }
    const struct narrowband *carriers = ether->params.carriers;
    for (size_t i = 0; i < ETHER_CARRIER_KINDS; i++) {
        if (carriers[i].bandwidth >= file->header->rate)
            continue;
        file->downlinks[i] = ring_of(&carriers[i], file->header, &file->header->downlink);
        file->uplinks[i] = ring_of(&carriers[i], file->header, &file->header->uplink);
    }
    file->uplink = file->uplinks[0];
}

static void on_look(void *context)
{
    struct ether *ether = context;
    for (size_t i = 0; i < ether->params.count; i++) {
        struct stat status;
        if (stat(ether->params.paths[i], &status) != 0 || status.st_ino == ether->files[i].inode)
            continue;
        detach(&ether->files[i]);
        attach(ether, &ether->files[i], ether->params.paths[i]);
    }
    air_timer_start(&ether->look_timer, LOOK_INTERVAL);
}

static int64_t downlink_end(const struct shared_file *file)
{
    return __atomic_load_n(&file->header->downlink.written, __ATOMIC_ACQUIRE);
}

static void on_commit(void *context)
{
    struct ether *ether = context;
    for (struct shared_file *file = ether->files; file < ether->files + ETHER_MAX_FILES; file++) {
        if (file->header)
            __atomic_store_n(
                &file->header->uplink.written,
                wideband_commit(file->uplink, ether->radio.clock->now - RAMP_ALLOWANCE),
                __ATOMIC_RELEASE);
    }
    air_timer_start(&ether->commit_timer, COMMIT_INTERVAL);
}

static struct wideband *of_kind(struct wideband *const *rings, air_time sample_period)
{
    for (size_t i = 0; i < ETHER_CARRIER_KINDS; i++) {
        struct wideband *ring = rings[i];
        if (ring && wideband_params(ring)->carrier.sample_period == sample_period)
            return ring;
    }
    return NULL;
}

/* NULL if the file has no place for that carrier. */
static struct wideband *uplink_for(struct shared_file *file, double frequency,
                                   air_time sample_period)
{
    struct wideband *uplink = of_kind(file->uplinks, sample_period);
    if (!uplink || fabs(frequency - file->header->uplink.frequency) > file->header->rate / 2)
        return NULL;
    wideband_take_over(uplink, file->uplink);
    file->uplink = uplink;
    return uplink;
}

static void ether_transmit(struct radio *radio, const struct radio_burst *burst)
{
    for (size_t i = 0; i < ETHER_MAX_FILES; i++) {
        struct wideband *ring = uplink_for(&ether_of(radio)->files[i], burst->frequency,
                                           burst->waveform->sample_period);
        if (ring)
            wideband_add_burst(ring, burst);
    }
}

static void ether_transmit_samples(struct radio *radio, const struct radio_window *window,
                                   const float complex *samples)
{
    for (size_t i = 0; i < ETHER_MAX_FILES; i++) {
        struct wideband *ring =
            uplink_for(&ether_of(radio)->files[i], window->frequency, window->sample_period);
        if (ring)
            wideband_add_samples(ring, window, samples, 1);
    }
}

static void ether_receive_iq(struct radio *radio, const struct radio_window *window,
                             float complex *samples)
{
    struct ether *ether = ether_of(radio);
    const double density = pow(10, ether->params.noise_dbm_per_hz / 10);
    noise_fill(&ether->rng, samples, window->count,
               (float)(density / air_to_seconds(window->sample_period)));
    for (struct shared_file *file = ether->files; file < ether->files + ETHER_MAX_FILES; file++) {
        struct wideband *ring = of_kind(file->downlinks, window->sample_period);
        if (ring)
            wideband_extract(ring, downlink_end(file), window, samples);
    }
}

static air_time ether_now(struct radio *radio)
{
    const struct ether *ether = ether_of(radio);
    const air_time wall = air_from_seconds(system_time()) - RAMP_ALLOWANCE;
    air_time now = AIR_NEVER;
    for (size_t i = 0; i < ether->params.count; i++) {
        const struct shared_file *file = &ether->files[i];
        if (!file->header)
            now = 0;
        for (size_t k = 0; k < ETHER_CARRIER_KINDS; k++) {
            if (file->downlinks[k])
                now = min_i64(now, wideband_known_until(file->downlinks[k], downlink_end(file)));
        }
    }
    return max_i64(now, wall);
}

static void ether_destroy(struct radio *radio)
{
    struct ether *ether = ether_of(radio);
    air_timer_stop(&ether->commit_timer);
    air_timer_stop(&ether->look_timer);
    for (size_t i = 0; i < ether->params.count; i++)
        detach(&ether->files[i]);
    free(ether);
}

static const struct radio_ops ether_ops = {
    .transmit = ether_transmit,
    .receive_iq = ether_receive_iq,
    .destroy = ether_destroy,
    .transmit_samples = ether_transmit_samples,
    .now = ether_now,
};

struct radio *ether_radio_create(struct air_clock *clock, const struct ether_params *params)
{
    struct ether *ether = must_alloc(sizeof(*ether));
    radio_init(&ether->radio, &ether_ops, clock, RADIO_AIR_IQ);
    ether->params = *params;
    ether->rng = rng_stream(params->seed, "ether");
    air_clock_advance(clock, ether_now(&ether->radio));
    air_timer_init(&ether->commit_timer, clock, on_commit, ether);
    air_timer_init(&ether->look_timer, clock, on_look, ether);
    air_timer_start(&ether->look_timer, 0);
    air_timer_start(&ether->commit_timer, 0);
    return &ether->radio;
}
