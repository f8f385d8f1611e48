#include "workspace.hpp"

#include <climits>

#include "arithmetic.hpp"
#include "engine.hpp"

namespace cuelift::detail {
namespace {

// An answer in doubles stands if it rests on nothing larger than this, or on nothing this many times the smallest
// cost. 1e6, the least of the usual stand-ins for "forbidden", is just over it.
constexpr double kSafeMagnitude = 1 << 19;

// Sums of inputs above this could overflow a double.
constexpr double kNearOverflow = 1e280;

// Beyond these sizes a solve far outlasts its allocations, so the thread does not hold on to the memory.
constexpr std::size_t kKeptCells = 1 << 20, kKeptLines = 1 << 13;

thread_local std::unique_ptr<Workspace> spare_workspace;

// The spread of a task's finite, nonzero numbers.
struct Range {
    double smallest = kForbidden, largest = 0;
    int unit = INT_MAX;  // every number is a multiple of 2^unit
    int headroom = 0;    // bits that sums need above the largest number
    bool valid = true;

    explicit Range(const Task& task) {
        include(task.cost, std::size_t(task.rows) * std::size_t(task.slots));
        include(task.reject, task.rows);
        include(task.miss, task.slots);
        double terms = 8.0 * (double(task.rows) + task.slots + 1);  // a path, two prices and a total, with room to spare
        for (Index slot = 0; slot < task.slots; ++slot) terms += task.miss[slot] != 0 ? double(task.capacity[slot]) : 0;
        headroom = std::ilogb(terms) + 1;
    }

    int bits() const { return std::ilogb(largest) + 1 + headroom - unit; }

    bool defeats_doubles(double magnitude) const {
        if (magnitude > kNearOverflow) return largest > 0;
        return magnitude > smallest * kSafeMagnitude && std::ilogb(magnitude) + headroom - unit > 52;
    }

private:
    void include(const double* values, std::size_t count) {
        for (const double* value = values; value < values + count; ++value) {
            valid &= *value > -kForbidden;
            const double size = std::abs(*value);
            if (!(size > 0 && size < kForbidden)) continue;
            smallest = std::min(smallest, size);
            largest = std::max(largest, size);
            const Binary binary(size);
            if (binary.exponent >= unit) continue;
            const Binary lowest_bit(double(binary.mantissa & (0 - binary.mantissa)));
            unit = std::min(unit, binary.exponent + lowest_bit.exponent + 52);
        }
    }
};

template <std::size_t Words>
class ExactEngine {
public:
    static bool holds(const Range& range) { return range.bits() <= Exact<Words>::kBits; }

    Verdict solve(const Task& task, const Range& range, const Outputs& outputs, Watch& watch) {
        if (!engine_) engine_ = std::make_unique<Engine<Exact<Words>>>();
        const Verdict verdict = engine_->solve(task, {range.unit}, watch);
        if (verdict.status == Status::solved) engine_->write(task, outputs, watch);
        return verdict;
    }

private:
    std::unique_ptr<Engine<Exact<Words>>> engine_;
};

}  // namespace

struct Workspace::Engines {
    Engine<Rounded> rounded;
    ExactEngine<3> narrow;   // 1e18 beside 1
    ExactEngine<18> wide;    // 1e308 beside 1
    ExactEngine<35> widest;  // any doubles at all
};

Workspace::Workspace() : engines_(std::make_unique<Engines>()) {}
Workspace::~Workspace() = default;

Verdict Workspace::solve(const Task& task, const Outputs& outputs, Watch& watch) {
    auto& [rounded, narrow, wide, widest] = *engines_;
    const Verdict verdict = rounded.solve(task, {}, watch);
    if (verdict.status == Status::invalid_cost) return verdict;
    const bool solved = verdict.status == Status::solved;
    if (!solved || rounded.magnitude() > kSafeMagnitude) {
        const Range range(task);
        if (!range.valid) return {Status::invalid_cost, kNoRow};
        // A path whose length overflowed looks like no path.
        if (solved ? range.defeats_doubles(rounded.magnitude()) : range.largest > kNearOverflow) {
            if (narrow.holds(range)) return narrow.solve(task, range, outputs, watch);
            if (wide.holds(range)) return wide.solve(task, range, outputs, watch);
            return widest.solve(task, range, outputs, watch);
        }
    }
    if (solved) rounded.write(task, outputs, watch);
    return verdict;
}

Lease::Lease(std::size_t rows, std::size_t slots)
    : workspace_(std::move(spare_workspace)), keep_(rows + slots <= kKeptLines && rows * slots <= kKeptCells) {
    if (!workspace_) workspace_ = std::make_unique<Workspace>();
}

Lease::~Lease() {
    if (keep_) spare_workspace = std::move(workspace_);
}

}  // namespace cuelift::detail
