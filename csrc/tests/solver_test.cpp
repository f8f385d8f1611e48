// The C++ interface, and the promises that Python cannot observe.
#include <atomic>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <new>
#include <random>

#include "check.hpp"
#include "cuelift/solver.hpp"

using namespace cuelift;
using Doubles = std::vector<double>;

namespace {
std::atomic<std::size_t> allocations{0};
}

void* operator new(std::size_t size) {
    ++allocations;
    if (void* memory = std::malloc(size ? size : 1)) return memory;
    throw std::bad_alloc();
}
void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t) noexcept { std::free(memory); }

namespace {

Doubles random_costs(std::size_t count) {
    std::mt19937_64 random(count);
    Doubles costs(count);
    for (double& cost : costs) cost = double(random() % 100000) / 1000;
    return costs;
}

void gives_known_answers() {
    const Doubles cost{1, 9, 2, 3, 50, 60};
    const Problem problem{cost.data(), 3, 2, 40.0};
    CHECK(solve(problem).slot == (std::vector<Index>{0, 1, kRejected}));
    CHECK(solve(problem).total == 44);
    CHECK(leave_one_out(problem) == (Doubles{42, 41, 4}));
    CHECK(incremental_costs(problem, 0) == (Doubles{-39, -32, 10}));
    CHECK(forcing_costs(problem) == (Doubles{0, 7, 38, 7, 0, 37, 49, 57, 0}));
}

void solves_empty_problems() {
    CHECK(solve({nullptr, 0, 3, 1.0, 2, 5.0}).total == 30);
    CHECK(solve({nullptr, 3, 0, 1.0}).total == 3);
    CHECK(leave_one_out({}).empty());
    CHECK(match({}, nullptr, nullptr) == 0);
}

void refuses_bad_terms() {
    const Doubles cost{1, 2, 3, std::nan("")}, three{1, 2, 3};
    CHECK(mentions(refusal([&] { solve({cost.data(), 2, 2, 1.0}); }), "cost[1, 1] is NaN"));
    CHECK(mentions(refusal([&] { solve({cost.data(), 1, 2, three}); }), "reject_cost"));
    CHECK(mentions(refusal([&] { solve({cost.data(), 1, 2, 1.0, 1, three}); }), "miss_cost"));
    CHECK(mentions(refusal([&] { solve({cost.data(), 1, 2, 1.0, -1}); }), "capacity"));
    CHECK(mentions(refusal([&] { solve({cost.data(), 3, 1}); }), "infeasible"));
    CHECK(mentions(refusal([&] { incremental_costs({nullptr, 0, 2}, 2); }), "no slot 2"));
    CHECK(mentions(refusal([&] { solve({nullptr, std::size_t(1) << 40, 0}); }), "2^30"));
}

void allocates_nothing_per_problem() {
    constexpr std::size_t kProblems = 50;
    for (const auto& [rows, slots] : {std::pair<std::size_t, std::size_t>{40, 7}, {90, 12}, {50, 70}}) {
        const Doubles cost = random_costs(kProblems * rows * slots);
        Doubles left_out(kProblems * rows), forcing(kProblems * rows * (slots + 1));
        Outputs outputs;
        outputs.leave_one_out = left_out.data();
        outputs.forcing_costs = forcing.data();
        const Batch batch{{cost.data(), rows, slots, 40.0}, kProblems};
        solve_batch(batch, outputs);
        const std::size_t when_warm = allocations;
        solve_batch(batch, outputs);
        CHECK(allocations == when_warm);
    }
}

void threads_change_neither_results_nor_errors() {
    constexpr std::size_t kProblems = 600, kRows = 40, kSlots = 7;
    Doubles cost = random_costs(kProblems * kRows * kSlots);
    const auto slots_with = [&](std::size_t threads) {
        std::vector<Index> slot(kProblems * kRows);
        solve_batch({{cost.data(), kRows, kSlots, 40.0}, kProblems}, {slot.data()}, threads);
        return slot;
    };
    CHECK(slots_with(1) == slots_with(5));
    for (std::size_t b = 100; b < kProblems; ++b) cost[b * kRows * kSlots] = -kForbidden;
    CHECK(mentions(refusal([&] { slots_with(5); }), "cost[100, 0, 0] is -inf"));
}

// Costs i * j make every search visit every slot, so that this would take many seconds.
void stops_when_asked() {
    constexpr std::size_t kSide = 1500, kProblems = 2;
    Doubles cost(kProblems * kSide * kSide);
    for (std::size_t at = 0; at < cost.size(); ++at) cost[at] = double(at / kSide % kSide) * double(at % kSide);
    for (const std::size_t threads : {1, 2}) {
        bool interrupted = false;
        try {
            solve_batch({{cost.data(), kSide, kSide}, kProblems}, {}, threads, [] { return true; });
        } catch (const Interrupted&) {
            interrupted = true;
        }
        CHECK(interrupted);
    }
}

}  // namespace

int main() try {
    gives_known_answers();
    solves_empty_problems();
    refuses_bad_terms();
    allocates_nothing_per_problem();
    threads_change_neither_results_nor_errors();
    stops_when_asked();
    return 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
