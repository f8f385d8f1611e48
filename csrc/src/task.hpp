// One problem as the engines see it, and what they give back. Plain data, so that the vector kernels can share it.
#pragma once

#include "cuelift/solver.hpp"

namespace cuelift::detail {

inline constexpr Index kUnplaced = -2;

// A caller's matrix, row after row, in one of two types.
struct DenseMatrix {
    const double* doubles;
    const float* floats;
    Index rows;
    Index slots;
    bool negated;  // whether a cost is minus what is stored
};

template <class Number>
struct Cell {
    Number cost;
    Index slot;
};

class CostRows;

struct Task {
    const double* cost;  // null if other_costs has them
    Index rows;
    Index slots;
    const double* reject;          // one a row
    const std::int64_t* capacity;  // one a slot
    const double* miss;            // one a slot
    double largest_penalty;        // the greatest magnitude among reject and miss
    bool plain_matching = false;   // capacities of 1, no miss costs, one reject cost, and no need of the least prices
    CostRows* other_costs = nullptr;
};

// An optimum at the least slot prices that support it. A price is what a row pays on top of its cost, so it is the
// negative of the dual v, and -miss for a slot with room.
template <class Number>
struct Optimum {
    Index* slot;
    Number* value;  // one a row: its cost plus its slot's price, or its reject cost
    Number* price;
    Number total;
    double magnitude;  // of the largest number that the answer rests on, which bounds the rounding error
};

enum class Status { solved, invalid_cost, infeasible };

struct Verdict {
    Status status;
    Index row;  // the one that could not be placed
};

}  // namespace cuelift::detail
