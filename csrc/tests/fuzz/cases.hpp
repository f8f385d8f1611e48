// Seeded problems, and their optima as certified by dual prices.
//
// Ordinary costs are multiples of 1/1024, so that the checks are exact and need no tolerance, even in floats.
#pragma once

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <optional>
#include <random>

#include "../check.hpp"
#include "cuelift/solver.hpp"

using namespace cuelift;
using Doubles = std::vector<double>;

class Dice {
public:
    explicit Dice(std::uint64_t seed) : random_(seed) {}
    std::size_t below(std::size_t limit) { return random_() % limit; }
    bool percent(std::size_t chance) { return below(100) < chance; }
    double cost(std::size_t levels) { return double(below(levels) * (4096 / levels)) / 1024 - 1; }
    template <class T>
    T pick(std::initializer_list<T> options) {
        return options.begin()[below(options.size())];
    }

private:
    std::mt19937_64 random_;
};

struct Case {
    std::size_t rows, slots;
    Doubles cost, reject, miss;
    std::vector<std::int64_t> capacity;

    Problem problem() const { return {cost.data(), rows, slots, reject, capacity, miss}; }
    double paid(std::size_t row, Index slot) const {
        return slot == kRejected ? reject[row] : cost[row * slots + slot];
    }

    // Calls add(term, how many times) for each term of an assignment's total, after checking that it keeps the rules.
    template <class Add>
    void for_each_term(const std::vector<Index>& slot, Add add) const {
        std::vector<std::int64_t> room = capacity;
        for (std::size_t row = 0; row < rows; ++row) {
            CHECK(slot[row] == kRejected || room.at(slot[row])-- > 0);
            CHECK(paid(row, slot[row]) < kForbidden);
            add(paid(row, slot[row]), 1.0);
        }
        for (std::size_t j = 0; j < slots; ++j) add(miss[j], double(room[j]));
    }

    double total(const std::vector<Index>& slot) const {
        double sum = 0;
        for_each_term(slot, [&](double term, double times) { sum += term * times; });
        return sum;
    }
};

inline Case draw(Dice& dice, bool one_to_one) {
    Case made;
    made.rows = dice.below(dice.pick({6, 26, 26, 66, 66, 130, 180}));
    made.slots = one_to_one && dice.percent(50) ? made.rows : dice.below(dice.pick({5, 10, 18, 40, 70, 130, 180}));
    const std::size_t levels = dice.pick({1, 4, 64, 4096, 4096}), forbidden = dice.pick({0, 0, 30, 95});
    const std::size_t most_capacity = dice.pick({2, 4, 20, 60}), never_rejected = dice.pick({0, 0, 10, 100});
    const double row_bias = dice.pick({0, 0, 8}), slot_bias = dice.pick({0, 0, 8}), product = dice.pick({0, 0, 0, 1});
    const bool misses = !one_to_one && dice.percent(50);
    Doubles of_slot;
    for (std::size_t j = 0; j < made.slots; ++j) {
        made.capacity.push_back(one_to_one ? 1 : std::int64_t(dice.below(most_capacity)));
        made.miss.push_back(misses ? dice.cost(levels) : 0);
        of_slot.push_back(slot_bias * dice.cost(levels));
    }
    for (std::size_t i = 0; i < made.rows; ++i) {
        const double reject = dice.percent(never_rejected) ? kForbidden : dice.cost(levels) + 1;
        made.reject.push_back(one_to_one && i > 0 ? made.reject[0] : reject);
        const double of_row = row_bias * dice.cost(levels);
        for (std::size_t j = 0; j < made.slots; ++j) {
            const double cost = dice.cost(levels) + of_row + of_slot[j] + product * double(i * j) / 1024;
            made.cost.push_back(dice.percent(forbidden) ? kForbidden : cost);
        }
    }
    // As with tracks and their detections, most rows have a slot of their own that stands out.
    for (std::size_t i = 0, planted = dice.pick({0, 0, 90}); i < std::min(made.rows, made.slots); ++i) {
        if (dice.percent(planted)) made.cost[i * made.slots + made.slots - 1 - i] = -32 + dice.cost(levels);
    }
    return made;
}

inline Solution certified(const Case& given) {
    const Solution solution = solve(given.problem());
    double bound = 0;
    for (std::size_t i = 0; i < given.rows; ++i) {
        const double u = solution.candidate_price[i];
        CHECK(u <= given.reject[i]);
        for (std::size_t j = 0; j < given.slots; ++j) CHECK(u + solution.slot_price[j] <= given.paid(i, Index(j)));
        bound += u;
    }
    for (std::size_t j = 0; j < given.slots; ++j) {
        CHECK(solution.slot_price[j] <= given.miss[j]);
        bound += double(given.capacity[j]) * solution.slot_price[j];
    }
    CHECK(given.total(solution.slot) == solution.total);
    CHECK(bound == solution.total);
    return solution;
}

// More than all ordinary costs can add up to, and small enough that doubles stay exact.
inline constexpr double kPenalty = 1 << 18;

inline Case forbidding_with(Case given, double stand_in) {
    std::replace(given.cost.begin(), given.cost.end(), kForbidden, stand_in);
    std::replace(given.reject.begin(), given.reject.end(), kForbidden, stand_in);
    return given;
}

// The certified optimum, or nothing. A refusal is right only if the penalised problem cannot avoid the penalty.
inline std::optional<double> optimum(const Case& given) {
    double total = 0;
    const std::string refused = refusal([&] { total = certified(given).total; });
    if (refused.empty()) return total;
    CHECK(mentions(refused, "infeasible"));
    CHECK(certified(forbidding_with(given, kPenalty)).total > kPenalty / 2);
    return std::nullopt;
}

// Each draws its own problems.
void fuzz_slots(Dice& dice);
void fuzz_matching(Dice& dice);
void fuzz_geometry(Dice& dice);
void fuzz_linking(Dice& dice);
