/* The devices that the virtual USRP can be. docs/virtual-usrp.md has the source of each figure. */
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

/* One direction of a front end. Powers are in dBm at its connector, below and above 1 GHz. */
struct Port {
    std::vector<std::string> antennas;
    double most_gain;
    double full_scale[2];   /* at a gain of 0 */
    int64_t buffer_samples; /* in each of its buffers */
    int64_t buffers;
    const char *buffers_argument; /* of the device or the stream, to have more */
    double least_gain = 0;
};

struct Model {
    Port tx;
    Port rx;
    double delay_samples;
    double delay_us;
    double fixed_clock;
    double rate_error; /* of its sample clock's synthesiser */
    std::vector<std::string> references;
    const char *lock_sensor;
    double lock_seconds;
    bool has_timestamps = true;
    bool has_agc = false; /* which is on at first */
    bool dies_if_closed_unplugged = false;
};

inline std::map<std::string, Model> make_models()
{
    const std::vector<std::string> all = {"internal", "external", "gpsdo"};
    const std::vector<std::string> out = {"TX/RX"};
    const std::vector<std::string> in = {"TX/RX", "RX2"};
    /* What Debian's net.core.rmem_max lets a socket hold */
    const Port ethernet_in = {in, 31.5, {-2, 0}, 1, 212992 / 4, "socket_samples"};
    std::map<std::string, Model> models;

    models["b200"] = {{out, 89.75, {-66, -71.8}, 2040, 16, "num_send_frames"},
                      {in, 76, {7.5, 11}, 2040, 16, "num_recv_frames"},
                      98,
                      4,
                      0,
                      7.8e-10,
                      all,
                      "ref_locked",
                      5};
    models["b200"].dies_if_closed_unplugged = true;
    models["n210"] = {{out, 31.5, {-11, -13}, 1, 1 << 18, ""},
                      ethernet_in,
                      20,
                      3,
                      100e6,
                      0,
                      all,
                      "ref_locked",
                      5};
    models["x300"] = {{out, 31.5, {-11, -13}, 1, 1 << 23, ""},
                      ethernet_in,
                      45,
                      0,
                      200e6,
                      0,
                      all,
                      "ref_locked",
                      5};
    models["limesdr"] = {{{"NONE", "BAND1", "BAND2"}, 64, {-49, -58}, 1, 1 << 22, ""},
                         {{"NONE", "LNAH", "LNAL", "LNAW"}, 61, {-6, 5}, 1, 1 << 22, ""},
                         30,
                         5,
                         0,
                         0,
                         {"internal", "external"},
                         "clock_locked",
                         0};
    models["bladerf"] = {{{"TX"}, 0, {7, 4}, 4096, 32, "buffers", -89.75},
                         {{"RX"}, 60, {2, 4}, 4096, 32, "buffers"},
                         27,
                         1,
                         0,
                         0,
                         {"internal", "ref_in"},
                         nullptr,
                         0};
    models["bladerf"].has_agc = true;
    models["hackrf"] = {{out, 61, {-48, -52}, 1, 1 << 21, ""},
                        {in, 116, {0, 0}, 1, 1 << 21, ""},
                        0,
                        0,
                        0,
                        0,
                        {},
                        nullptr,
                        0};
    models["hackrf"].has_timestamps = false;
    return models;
}
