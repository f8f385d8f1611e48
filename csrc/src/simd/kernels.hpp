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
inline constexpr Index kLeafSize = 64;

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

// From 1 to kLeafSize boxes or points. Each axis can be read to the end of its last eight.
struct Leaf {
    const double* coordinates;
    std::size_t stride;  // from one axis to the next
    std::size_t axes;
    Index first_slot;
    Index count;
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
    double (*least_of)(const double* cost, Index slots);
    // Lowers each value to this row's cost.
    void (*lower_to)(const double* cost, Index slots, double* least);
    // Writes the transposed matrix of costs.
    void (*turn)(const DenseMatrix& matrix, double* turned);
    // Writes `count` costs as doubles, from the cell `first` on.
    void (*widen)(const DenseMatrix& matrix, std::size_t first, std::size_t count, double* costs);
    // For each row, its least cost and the first slot that has it, or kRejected if that is not under the gate. Returns
    // the least of all costs and 0, or -inf if one may be NaN.
    double (*cheapest_cells)(const DenseMatrix& matrix, double gate, Index* slot, double* cost);
    // Gives each slot its cheapest row, if that is under the gate, for up to kSmallRows rows. False if two slots want
    // one row, or a cost may be NaN or -inf.
    bool (*take_cheapest_rows)(const DenseMatrix& matrix, double gate, Index* slot_of_row, Index* row_of_slot);
    // These count, and list, a row's cells that are under the gate or NaN.
    Index (*count_under)(const DenseMatrix& matrix, Index row, double gate);
    Index (*cells_under)(const DenseMatrix& matrix, Index row, double gate, Cell<double>* cells);
    Index (*count_equal)(const double* cost, Index slots, double value);
    // Lists the cells whose cost is under level + offset, or NaN. The levels are padded.
    Index (*cells_under_levels)(const double* cost, const double* level, Index slots, double offset,
                                Cell<double>* cells);
    // These list a leaf's items whose 1 - IoU, or squared distance, is under the limit.
    Index (*near_boxes)(const double* box, const Leaf& leaf, double limit, Cell<double>* cells);
    Index (*near_points)(const double* point, const Leaf& leaf, double limit, Cell<double>* cells);
};

const Kernels& kernels();

}  // namespace cuelift::detail
