// The inner loops. kernels.cpp is compiled once for each instruction set, and one table is chosen at run time.
#pragma once

#include "../task.hpp"

namespace cuelift::detail {

inline constexpr Index kLanes = 8;  // scratch arrays are padded to a multiple of this; the user's arrays are not
inline constexpr Index kSmallRows = 64;
inline constexpr Index kSmallSlots = kLanes;
inline constexpr Index kNarrowSlots = 64;
inline constexpr Index kShortlistLength = 32;
inline constexpr Index kShortlistSlack = 2;
inline constexpr Index kSpan = 32;   // slots that share one word of bits
inline constexpr Index kGroup = 32;  // slots that share one minimum in a tournament

// A row's cheapest slots. No slot off the list has cost + price under `floor`.
struct Shortlist {
    double floor;
    Index length;
    Index slot[kShortlistLength + kShortlistSlack];
    double cost[kShortlistLength];
};

// What to try first, in the hope that all of a row's slots under its limit will fit on its list.
enum class Gate { none, by_cost, by_cost_and_price };

// The state of a search over all slots, padded. A settled or padding slot has +inf for price and distance.
struct Frontier {
    const double* price;
    double* distance;
    double* via;  // row numbers, held as doubles to share the distances' lanes
    Index slots;
};

template <class Number>
struct Settled {
    Index slot;
    Number distance;
};

struct Kernels {
    const char* name;
    // Solves up to kSmallRows x kNarrowSlots. False if it takes more searches, is infeasible, or has NaN or -inf.
    bool (*solve_narrow)(const Task& task, Index most_searches, Optimum<double>& optimum);
    // Solves up to kSmallRows x kSmallSlots with finite penalties. False if a cost is NaN or -inf.
    bool (*solve_small)(const Task& task, Optimum<double>& optimum);
    // The first of a row's cheapest slots that has its bit set in `vacant`. Gives kUnplaced if there is none or a cost
    // may be NaN or -inf. Needs at least kSpan slots.
    Index (*first_choice)(const double* cost, Index slots, const std::uint8_t* vacant);
    // Lists slots with cost + price < limit: all if they fit, else the cheapest. False if a cost is NaN or -inf.
    bool (*shortlist)(const double* cost, const double* price, Index slots, double limit, Gate gate, Shortlist& list);
    // The first slot with its bit set in `vacant` and cost + price equal to the level, or kRejected.
    Index (*find_vacant)(const double* cost, const double* price, const std::uint8_t* vacant, Index slots,
                         double level);
    bool (*all_valid)(const double* cost, Index slots);
    // Lowers each distance to offset + cost + price, and returns the least distance.
    double (*relax)(const Frontier& frontier, const double* cost, double offset, Index row);
    // The first slot at this distance that has its bit set in `vacant`, or else the first at this distance.
    Index (*locate)(const Frontier& frontier, const std::uint8_t* vacant, double distance);
    // Tournament::take_nearest.
    Settled<double> (*take_nearest)(double* distance, double* least_of_group, Index groups, double bound);
    // Changes prices that are all 0 to minus each slot's least cost, if that is likely to help.
    void (*reduce_columns)(const Task& task, double* price);
    // Writes the transposed matrix, negated if asked.
    void (*turn)(const double* cost, Index rows, Index columns, bool negate, double* turned);
};

const Kernels& kernels();

}  // namespace cuelift::detail
