/* A virtual device's settings: all that UHD asks of it before it streams. */
#pragma once

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include <SoapySDR/Device.hpp>

#include "tests/virtual_usrp/models.h"

inline double number(const SoapySDR::Kwargs &args, const char *key, double fallback)
{
    return args.count(key) ? std::stod(args.at(key)) : fallback;
}

class FrontEnd : public SoapySDR::Device
{
  public:
    explicit FrontEnd(const SoapySDR::Kwargs &args)
        : model_name(args.count("model") ? args.at("model") : "b200"),
          model(make_models().at(model_name)),
          references(number(args, "old_module", 0) != 0 ? std::vector<std::string>()
                                                        : model.references),
          agc(model.has_agc), fixed_clock(number(args, "clock", model.fixed_clock))
    {
    }

    std::string getHardwareKey() const override
    {
        return "virtual " + model_name;
    }
    size_t getNumChannels(int) const override
    {
        return 1;
    }
    std::vector<std::string> listAntennas(int side, size_t) const override
    {
        return port(side).antennas;
    }
    void setAntenna(int side, size_t, const std::string &name) override
    {
        require_one_of(port(side).antennas, name);
    }
    std::vector<std::string> listClockSources() const override
    {
        return references;
    }
    void setClockSource(const std::string &name) override
    {
        require_one_of(references, name);
    }
    std::vector<std::string> listGains(int, size_t) const override
    {
        return {"PGA"};
    }
    SoapySDR::Range getGainRange(int side, size_t, const std::string &) const override
    {
        return {port(side).least_gain, port(side).most_gain, 0.25};
    }
    void setGain(int side, size_t, const std::string &, double gain) override
    {
        gains[side] = std::clamp(gain, port(side).least_gain, port(side).most_gain);
    }
    double getGain(int side, size_t, const std::string &) const override
    {
        return gains[side];
    }
    void setGainMode(int, size_t, bool automatic) override
    {
        agc = automatic;
    }
    std::vector<std::string> listFrequencies(int, size_t) const override
    {
        return {"RF", "BB"}; /* without BB, UHD believes that it has a fine tuner */
    }
    SoapySDR::RangeList getFrequencyRange(int, size_t, const std::string &stage) const override
    {
        return {stage == "RF" ? SoapySDR::Range(70e6, 6e9) : SoapySDR::Range(0, 0)};
    }
    double getFrequency(int side, size_t, const std::string &stage) const override
    {
        return stage == "RF" ? frequencies[side] : 0;
    }
    double getSampleRate(int, size_t) const override
    {
        return rate;
    }

    void setFrequency(int side, size_t, const std::string &stage, double frequency,
                      const SoapySDR::Kwargs &) override
    {
        if (stage == "RF")
            frequencies[side] = std::round(frequency / SYNTHESISER_STEP_HZ) * SYNTHESISER_STEP_HZ;
    }

    void setSampleRate(int, size_t, double wanted) override
    {
        rate = fixed_clock > 0 ? fixed_clock / std::round(fixed_clock / wanted)
                               : wanted * (1 + model.rate_error);
    }

  protected:
    const Port &port(int side) const
    {
        return side == SOAPY_SDR_TX ? model.tx : model.rx;
    }

    /* In dBm at the connector. Between a handset's bursts, an AGC goes to its greatest gain. */
    double full_scale(int side) const
    {
        const double base = port(side).full_scale[frequencies[side] > 1e9];
        if (side == SOAPY_SDR_TX)
            return base + gains[side];
        return base - (agc ? model.rx.most_gain : gains[side]);
    }

    const std::string model_name;
    const Model model;
    double rate = 1e6;
    double frequencies[2] = {};
    double gains[2] = {};

  private:
    static constexpr double SYNTHESISER_STEP_HZ = 23e3; /* coarse, so asked and actual differ */

    static void require_one_of(const std::vector<std::string> &names, const std::string &name)
    {
        if (!names.empty() && std::find(names.begin(), names.end(), name) == names.end())
            throw std::runtime_error("invalid option " + name);
    }

    const std::vector<std::string> references;
    bool agc;
    const double fixed_clock;
};
