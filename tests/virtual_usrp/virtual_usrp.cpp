/*
 * A virtual USRP: a SoapySDR module, which libuhd opens as type=soapy,driver=virtual_usrp. It keeps
 * to the wall clock, and shares its air with `cellproof mobile`. docs/virtual-usrp.md has its
 * arguments and faults, and says what it has of the real devices.
 */
#include <atomic>
#include <chrono>
#include <fstream>
#include <mutex>
#include <random>
#include <thread>

#include <SoapySDR/Formats.hpp>
#include <SoapySDR/Registry.hpp>

#include "tests/virtual_usrp/ether.h"
#include "tests/virtual_usrp/front_end.h"
#include "tests/virtual_usrp/tx_control.h"

namespace
{

constexpr double RING_SECONDS = 0.5;
constexpr double MOBILE_PATIENCE_SECONDS = 0.25;
constexpr double FAULT_SECONDS = 0.02;
constexpr double EVENT_POLL_SECONDS = 0.005;
constexpr double LONGEST_DELAY_US = 30;
constexpr double LOOPBACK_LOSS_DB = 30;
constexpr double CONVERTER_NOISE_DBFS = -67;
constexpr double INPUT_NOISE_DBM_PER_HZ = -166;
constexpr int64_t NOISE_SAMPLES = 1 << 16;
constexpr int64_t PACKET_SAMPLES = 2040;

double wall_time()
{
    return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch())
        .count();
}

void sleep_for(double seconds)
{
    std::this_thread::sleep_for(std::chrono::duration<double>(seconds));
}

double from_decibels(double decibels)
{
    return std::pow(10, decibels / 10);
}

sample clipped(sample value)
{
    return {std::min(std::max(value.real(), -1.0F), 1.0F),
            std::min(std::max(value.imag(), -1.0F), 1.0F)};
}

std::string fault_in(const std::string &ether)
{
    std::string word;
    std::ifstream(ether + ".fault") >> word;
    return word;
}

class VirtualUsrp : public FrontEnd
{
  public:
    explicit VirtualUsrp(const SoapySDR::Kwargs &args)
        : FrontEnd(args), args(args), path(args.at("ether")),
          oscillator(1 + number(args, "ppm", 0.05) * 1e-6),
          loopback(number(args, "loopback", 0) != 0),
          locked_at(wall_time() + number(args, "lock", model.lock_seconds))
    {
        if (fault_in(path) == "images")
            throw std::runtime_error("\nThe images in this device do not suit this UHD.\n"
                                     "It has FPGA compatibility number 10, and needs 11.\n");
    }

    std::vector<std::string> listSensors() const override
    {
        std::vector<std::string> sensors;
        if (model.lock_sensor)
            sensors.emplace_back(model.lock_sensor);
        if (model.references.size() > 2)
            sensors.emplace_back("gps_locked");
        return sensors;
    }

    SoapySDR::ArgInfo getSensorInfo(const std::string &) const override
    {
        SoapySDR::ArgInfo info;
        info.type = SoapySDR::ArgInfo::BOOL;
        return info;
    }

    std::string readSensor(const std::string &name) const override
    {
        const std::string fault = fault_in(path);
        if (unplugged || fault == "unplug" || (fault == "sensor" && remove_fault()))
            throw std::runtime_error("no answer to a control packet");
        if (name == "gps_locked")
            return fault == "no-fix" ? "false" : "true";
        return fault == "unlock" || wall_time() < locked_at ? "false" : "true";
    }

    void setHardwareTime(long long nanoseconds, const std::string &) override
    {
        offset = index_now() - std::llround(double(nanoseconds) * 1e-9 * rate);
    }

    SoapySDR::Stream *setupStream(int side, const std::string &format, const std::vector<size_t> &,
                                  const SoapySDR::Kwargs &own) override
    {
        if (format != SOAPY_SDR_CF32)
            throw std::runtime_error("only CF32 is offered");
        const Port &it = port(side);
        const SoapySDR::Kwargs &where = it.buffers_argument == std::string("buffers") ? own : args;
        capacity[side] =
            it.buffer_samples * int64_t(number(where, it.buffers_argument, double(it.buffers)));
        return reinterpret_cast<SoapySDR::Stream *>(&capacity[side]);
    }

    /* UHD calls this from a destructor, so the exception ends the process. */
    void closeStream(SoapySDR::Stream *) override
    {
        if (model.dies_if_closed_unplugged && (unplugged || fault_in(path) == "unplug"))
            throw std::runtime_error("a USB transfer cannot be submitted");
    }

    int activateStream(SoapySDR::Stream *stream, int, long long, size_t) override
    {
        if (stream == reinterpret_cast<SoapySDR::Stream *>(&capacity[SOAPY_SDR_RX]))
            go_on_the_air();
        return 0;
    }

    int deactivateStream(SoapySDR::Stream *, int, long long) override
    {
        return 0;
    }

    int readStream(SoapySDR::Stream *, void *const *buffers, size_t room, int &flags,
                   long long &nanoseconds, long timeout_us) override
    {
        const std::string fault = take_fault();
        if (fault == "unplug") {
            sleep_for(double(timeout_us) * 1e-6);
            return SOAPY_SDR_TIMEOUT;
        }
        if (fault == "gap" || fault == "overflow")
            next_received += samples_in(FAULT_SECONDS);
        const int64_t backlog = index_now() - next_received;
        mobiles_share = std::clamp<int64_t>(backlog, 0, mobiles_share);
        if (backlog - mobiles_share > capacity[SOAPY_SDR_RX] || fault == "overflow") {
            next_received = std::max(next_received, index_now());
            return SOAPY_SDR_OVERFLOW;
        }

        const int64_t count = std::min(int64_t(room), NOISE_SAMPLES);
        sleep_until(next_received + count);
        if (!loopback)
            wait_for_mobile(next_received + count);
        receive(static_cast<sample *>(buffers[0]), count);
        flags = model.has_timestamps ? SOAPY_SDR_HAS_TIME : 0;
        nanoseconds = model.has_timestamps ? stamp_of(next_received) : 0;
        next_received += count;
        return int(count);
    }

    int writeStream(SoapySDR::Stream *, const void *const *buffers, size_t size, int &flags,
                    long long nanoseconds, long) override
    {
        if (stall_sender.exchange(false))
            sleep_for(FAULT_SECONDS);
        const int64_t count = int64_t(size);
        for (int64_t done = 0; done < count; done += PACKET_SAMPLES) {
            std::optional<int64_t> stamp;
            if (flags & SOAPY_SDR_HAS_TIME)
                stamp = std::llround(double(nanoseconds) * 1e-9 * rate) + offset + done;
            const int64_t length = std::min(count - done, PACKET_SAMPLES);
            take_packet(static_cast<const sample *>(buffers[0]) + done, length, stamp,
                        flags & SOAPY_SDR_END_BURST && done + length == count);
        }
        if (flags & SOAPY_SDR_END_BURST)
            log("end of burst");
        return int(count);
    }

    int readStreamStatus(SoapySDR::Stream *, size_t &, int &flags, long long &nanoseconds,
                         long timeout_us) override
    {
        const double deadline = wall_time() + double(timeout_us) * 1e-6;
        for (; wall_time() < deadline; sleep_for(EVENT_POLL_SECONDS)) {
            const std::lock_guard<std::mutex> guard(tx_lock);
            const auto event = unplugged ? std::nullopt : tx.next_event(index_now());
            if (!event)
                continue;
            flags = SOAPY_SDR_HAS_TIME | (event->code ? 0 : SOAPY_SDR_END_BURST);
            nanoseconds = stamp_of(event->time);
            return event->code;
        }
        return SOAPY_SDR_TIMEOUT;
    }

  private:
    int64_t samples_in(double seconds) const
    {
        return std::llround(seconds * rate);
    }
    int64_t index_now() const
    {
        return int64_t(wall_time() * rate * oscillator);
    }
    long long stamp_of(int64_t index) const
    {
        return std::llround(double(index - offset) / rate * 1e9);
    }
    void sleep_until(int64_t index) const
    {
        sleep_for(double(index - index_now()) / rate);
    }
    bool remove_fault() const
    {
        return unlink((path + ".fault").c_str()) == 0;
    }
    void log(const std::string &line) const
    {
        std::ofstream(path + ".log", std::ios::app) << line << '\n';
    }

    void go_on_the_air()
    {
        const double own_delay = model.delay_samples / rate * 1e6 + model.delay_us;
        delay = samples_in(number(args, "delay", std::min(own_delay, LONGEST_DELAY_US)) * 1e-6);
        const double out = full_scale(SOAPY_SDR_TX);
        const double in = full_scale(SOAPY_SDR_RX);
        loopback_gain = float(std::sqrt(from_decibels(out - LOOPBACK_LOSS_DB - in)));

        const double power =
            from_decibels(CONVERTER_NOISE_DBFS) + from_decibels(INPUT_NOISE_DBM_PER_HZ - in) * rate;
        std::normal_distribution<float> gaussian(0, float(std::sqrt(power / 2)));
        noise.resize(2 * NOISE_SAMPLES);
        for (sample &value : noise)
            value = {gaussian(random), gaussian(random)};

        const ether_side downlink = {frequencies[SOAPY_SDR_TX] * oscillator,
                                     out - number(args, "tx_loss", 43), 0};
        const ether_side uplink = {frequencies[SOAPY_SDR_RX] * oscillator,
                                   in + number(args, "rx_loss", 53), 0};
        ether = std::make_unique<Ether>(path, ether_header{ETHER_MAGIC, rate * oscillator,
                                                           int64_t(rate * RING_SECONDS), downlink,
                                                           uplink});
        log("buffers " + std::to_string(capacity[SOAPY_SDR_TX]) + " " +
            std::to_string(capacity[SOAPY_SDR_RX]));
        next_received = index_now();
    }

    std::string take_fault()
    {
        if (!unplugged && wall_time() < next_look)
            return "";
        next_look = wall_time() + FAULT_SECONDS;
        std::string fault = fault_in(path);
        unplugged = unplugged || fault == "unplug";
        if (unplugged)
            return "unplug";
        for (const char *once :
             {"overflow", "gap", "late", "underflow", "stall", "crash", "hang"}) {
            if (fault == once && remove_fault())
                inject(fault);
        }
        return fault;
    }

    void inject(const std::string &fault)
    {
        if (fault == "crash")
            std::abort();
        stall_sender = fault == "stall";
        sleep_for(fault == "hang" ? 3600 : fault == "stall" ? FAULT_SECONDS : 0);
        const std::lock_guard<std::mutex> guard(tx_lock);
        if (fault == "late" || fault == "underflow")
            tx.fail(fault == "late" ? SOAPY_SDR_TIME_ERROR : SOAPY_SDR_UNDERFLOW);
    }

    void take_packet(const sample *samples, int64_t count, std::optional<int64_t> stamp, bool last)
    {
        std::unique_lock<std::mutex> guard(tx_lock);
        const int64_t has_room = tx.drained_to(capacity[SOAPY_SDR_TX] - count);
        guard.unlock();
        sleep_until(has_room);
        guard.lock();
        tx.advance(index_now());
        const bool begins = !tx.is_in_burst() && !last;
        const std::optional<int64_t> first = tx.take(stamp, count, last, index_now());
        guard.unlock();
        if (!first || unplugged)
            return;
        send(samples, *first + delay, count);
        if (begins)
            log("start of burst");
    }

    void send(const sample *samples, int64_t first, int64_t count)
    {
        ether_side &side = ether->header->downlink;
        const int64_t silent =
            written(side) ? std::clamp<int64_t>(first - written(side), 0, ether->header->size) : 0;
        ether->each_run(side, first - silent, silent,
                        [](sample *place, int64_t, int64_t run) { std::fill_n(place, run, 0); });
        ether->each_run(side, first, count, [&](sample *place, int64_t done, int64_t run) {
            std::transform(samples + done, samples + done + run, place, clipped);
        });
        __atomic_store_n(&side.written, first + count, __ATOMIC_RELEASE);
    }

    /* A real mobile is never late, so the time that this takes is not held against the host. */
    void wait_for_mobile(int64_t end)
    {
        const ether_side &side = ether->header->uplink;
        const int64_t began = index_now();
        while (written(side) < end &&
               index_now() - written(side) < samples_in(MOBILE_PATIENCE_SECONDS))
            sleep_for(0.0005);
        mobiles_share += index_now() - began;
    }

    void receive(sample *samples, int64_t count)
    {
        const ether_side &side = loopback ? ether->header->downlink : ether->header->uplink;
        const float gain = loopback ? loopback_gain : 1;
        const sample *hiss = noise.data() + random() % NOISE_SAMPLES;
        const int64_t known = std::clamp<int64_t>(written(side) - next_received, 0, count);
        ether->each_run(side, next_received, known, [&](sample *place, int64_t done, int64_t run) {
            std::transform(place, place + run, hiss + done, samples + done,
                           [gain](sample a, sample b) { return clipped(a * gain + b); });
        });
        std::copy(hiss + known, hiss + count, samples + known);
    }

    const SoapySDR::Kwargs args;
    const std::string path;
    const double oscillator;
    const bool loopback;
    const double locked_at;
    std::minstd_rand random;
    std::vector<sample> noise;
    std::unique_ptr<Ether> ether;
    int64_t delay = 0;
    float loopback_gain = 1;
    int64_t capacity[2] = {};
    int64_t offset = 0; /* from a stamp's sample to the air's */

    int64_t next_received = 0;
    int64_t mobiles_share = 0; /* of the samples that wait to be fetched */
    double next_look = 0;
    std::atomic<bool> unplugged{false};
    std::atomic<bool> stall_sender{false};
    std::mutex tx_lock;
    TxControl tx;
};

SoapySDR::KwargsList find(const SoapySDR::Kwargs &args)
{
    if (!args.count("ether") || fault_in(args.at("ether")) == "unplug")
        return {};
    return {args};
}

SoapySDR::Device *make(const SoapySDR::Kwargs &args)
{
    return new VirtualUsrp(args);
}

const SoapySDR::Registry registry("virtual_usrp", find, make, SOAPY_SDR_ABI_VERSION);

} // namespace
