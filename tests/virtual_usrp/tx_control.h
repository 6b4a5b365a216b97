/*
 * What a USRP's FPGA does with the packets that it is given, under UHD's default policy: only the
 * first packet of a burst is timed, and after an error the next packet is taken for a first.
 * Times are in samples.
 */
#pragma once

#include <cstdint>
#include <deque>
#include <optional>

#include <SoapySDR/Errors.hpp>

class TxControl
{
  public:
    struct Event {
        int code; /* SoapySDR's; 0 acknowledges a burst */
        int64_t time;
    };

    /* When the packet goes out, unless it is dropped. */
    std::optional<int64_t> take(std::optional<int64_t> stamp, int64_t count, bool last, int64_t now)
    {
        advance(now);
        if (drops_next) {
            drops_next = false;
            return {};
        }
        if (!in_burst) {
            const int64_t earliest = std::max(now, end + LEAST_GAP);
            if (stamp && *stamp < earliest) {
                events.push_back({SOAPY_SDR_TIME_ERROR, std::max(now, end)});
                return {};
            }
            began = end = stamp.value_or(earliest);
        }
        const int64_t first = end;
        end += count;
        in_burst = !last;
        if (last)
            events.push_back({0, end});
        return first;
    }

    void advance(int64_t now)
    {
        if (in_burst && end < now)
            fail(SOAPY_SDR_UNDERFLOW);
    }

    /* As if it came at the end of what is waiting. */
    void fail(int code)
    {
        events.push_back({code, end});
        in_burst = false;
        drops_next = true;
    }

    /* The host hears of nothing before it has happened. */
    std::optional<Event> next_event(int64_t now)
    {
        advance(now);
        if (events.empty() || events.front().time > now)
            return {};
        const Event event = events.front();
        events.pop_front();
        return event;
    }

    /* When no more than that many samples will be waiting. */
    int64_t drained_to(int64_t count) const
    {
        return in_burst && end - began > count ? end - count : 0;
    }

    bool is_in_burst() const
    {
        return in_burst;
    }

  private:
    static constexpr int64_t LEAST_GAP = 2;

    bool in_burst = false;
    bool drops_next = false;
    int64_t began = 0;
    int64_t end = 0;
    std::deque<Event> events;
};
