/* The radio's end of the air that it shares with `cellproof mobile`. */
#pragma once

#include <algorithm>
#include <complex>
#include <cstring>
#include <stdexcept>
#include <string>

#include <sys/mman.h>
#include <unistd.h>

#include "phy/radio/ether_layout.h"

using sample = std::complex<float>;

inline int64_t written(const ether_side &side)
{
    return __atomic_load_n(&side.written, __ATOMIC_ACQUIRE);
}

class Ether
{
  public:
    Ether(const std::string &path, const ether_header &wanted)
        : length(sizeof(wanted) + 2 * size_t(wanted.size) * sizeof(sample)),
          fd(memfd_create("ether", MFD_CLOEXEC))
    {
        void *memory = fd < 0 || ftruncate(fd, off_t(length)) != 0
                           ? MAP_FAILED
                           : mmap(nullptr, length, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
        if (memory == MAP_FAILED)
            throw std::runtime_error("no memory for the ether");
        std::memset(memory, 0, length);
        header = new (memory) ether_header(wanted);

        /* A link to memory, because a file's pages stall while they are written to disk. */
        const std::string target =
            "/proc/" + std::to_string(getpid()) + "/fd/" + std::to_string(fd);
        unlink(path.c_str());
        if (symlink(target.c_str(), path.c_str()) != 0)
            throw std::runtime_error("cannot make " + path);
    }

    ~Ether()
    {
        munmap(header, length);
        close(fd);
    }

    /* Calls `visit(place, done, count)` for each run of the ring from `first`. */
    template <class Visit>
    void each_run(const ether_side &side, int64_t first, int64_t count, Visit visit)
    {
        sample *ring =
            reinterpret_cast<sample *>(header + 1) + (&side == &header->uplink) * header->size;
        for (int64_t done = 0; done < count;) {
            const int64_t place = (first + done) % header->size;
            const int64_t run = std::min(count - done, header->size - place);
            visit(ring + place, done, run);
            done += run;
        }
    }

    const size_t length;
    const int fd;
    ether_header *header;
};
