// Lets long work be stopped without costing short work anything.
#pragma once

#include <atomic>
#include <chrono>

#include "cuelift/solver.hpp"

namespace cuelift::detail {

// Asking may mean waiting for Python's interpreter lock, so it is done no more often than a person would notice.
inline constexpr std::chrono::milliseconds kStopRequestInterval{50};

// What one step of a search over a sparse graph counts as.
inline constexpr std::size_t kCellsPerSparseStep = 64;

class Watch {
public:
    explicit Watch(StopRequest request, const std::atomic<bool>* stopped = nullptr)
        : request_(request), stopped_(stopped) {}

    // Counts work in matrix cells, and throws Interrupted when told to stop.
    void spend(std::size_t cells) {
        spent_ += cells;
        if (spent_ >= kCellsBetweenLooks) look();
    }

    void look() {
        spent_ = 0;
        if (stopped_ && *stopped_) throw Interrupted();
        if (!request_) return;
        const Clock::time_point now = Clock::now();
        if (asked_ == Clock::time_point()) asked_ = now;
        if (now - asked_ < kStopRequestInterval) return;
        asked_ = now;
        if (request_()) throw Interrupted();
    }

private:
    using Clock = std::chrono::steady_clock;
    static constexpr std::size_t kCellsBetweenLooks = 1 << 18;

    StopRequest request_;
    const std::atomic<bool>* stopped_;
    std::size_t spent_ = 0;
    Clock::time_point asked_;
};

}  // namespace cuelift::detail
