// Capacitated linear assignment by successive shortest paths.
//
// Model. Each of n candidates takes one of k slots or is rejected, and slot j holds at most capacity[j]. Minimise
//
//     L = sum of cost[i][slot[i]] + sum of reject_cost[i] over the rejected + sum of miss_cost[j] * unfilled[j].
//
// +inf forbids a pair or a rejection. NaN, -inf and infeasible problems throw std::invalid_argument, naming the cell.
//
// Certificate. The prices u (candidates) and v (slots) satisfy u[i] + v[j] <= cost[i][j], u[i] <= reject_cost[i] and
// v[j] <= miss_cost[j], and sum(u) + sum(capacity * v) = L. Of all such prices, these have the largest u, which makes
// u[i] exactly what L falls by when candidate i leaves.
//
// Complexity. One shortest path a candidate, O(n^2 k) at worst. Time and memory do not grow with unused capacity.
//
// Determinism. Equal input gives equal output, whatever the thread count or instruction set. Every function may be
// called from many threads at once; each thread keeps its scratch memory between calls.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <stdexcept>
#include <vector>

namespace cuelift {

using Index = std::int32_t;
inline constexpr Index kRejected = -1;
inline constexpr double kForbidden = std::numeric_limits<double>::infinity();

// One value for all, or borrowed values, one for each slot or candidate.
template <class T>
class Term {
public:
    Term(T value = T()) : value_(value) {}
    Term(const std::vector<T>& values) : values_(values.data()), size_(values.size()), shared_(false) {}
    Term(std::vector<T>&&) = delete;  // a temporary would be gone before the solve
    // Problem b of a batch reads `size` values from `values + b * batch_stride`.
    Term(const T* values, std::size_t size, std::size_t batch_stride = 0)
        : values_(values), size_(size), batch_stride_(batch_stride), shared_(false) {}

    bool fits(std::size_t size) const { return shared_ || size_ == size; }
    bool is_shared() const { return shared_; }
    bool varies_by_problem() const { return batch_stride_ != 0; }
    // One problem's values, or null if all share one.
    const T* values(std::size_t problem) const { return shared_ ? nullptr : values_ + problem * batch_stride_; }
    T at(std::size_t problem, std::size_t index) const {
        return shared_ ? value_ : values_[problem * batch_stride_ + index];
    }

private:
    T value_ = T();
    const T* values_ = nullptr;
    std::size_t size_ = 0, batch_stride_ = 0;
    bool shared_ = true;
};

// A borrowed array of either of two types, which is read where it lies.
template <class Narrow, class Wide>
class EitherArray {
public:
    EitherArray() = default;
    EitherArray(const Narrow* values) : narrow_(values) {}
    EitherArray(const Wide* values) : wide_(values) {}

    Wide operator[](std::size_t index) const { return narrow_ ? narrow_[index] : wide_[index]; }
    template <class Work>
    auto visit(Work work) const {
        return narrow_ ? work(narrow_) : work(wide_);
    }

private:
    const Narrow* narrow_ = nullptr;
    const Wide* wide_ = nullptr;
};

using Integers = EitherArray<std::int32_t, std::int64_t>;
using Reals = EitherArray<float, double>;

// Compressed sparse rows: SciPy's indptr, indices and data. A missing cell is forbidden, and a stored zero costs 0. A
// row's cells may come in any order, and duplicates add up. Everything is checked but the length of `starts`.
struct SparseMatrix {
    Integers starts;  // where each row's cells start, and then where the last row's end
    Integers indices;
    Reals values;
    std::size_t stored = 0;     // the length of those two
    const char* name = "cost";  // in errors
};

struct Problem {
    const double* cost = nullptr;  // row-major, candidates x slots; borrowed
    std::size_t candidates = 0;
    std::size_t slots = 0;
    Term<double> reject_cost = kForbidden;
    Term<std::int64_t> capacity = 1;
    Term<double> miss_cost = 0.0;
    const float* float_cost = nullptr;          // in place of cost
    const SparseMatrix* sparse_cost = nullptr;  // in place of cost, and not in a batch
    bool column_major = false;                  // whether sparse_cost holds compressed columns
};

struct Solution {
    std::vector<Index> slot;  // kRejected for a candidate in no slot
    double total = 0;
    std::vector<double> candidate_price;
    std::vector<double> slot_price;
};

Solution solve(const Problem& problem);

// For each candidate, the optimum without it.
std::vector<double> leave_one_out(const Problem& problem);

// For each candidate i, cost[i][slot] + L(without i and the slot) - L(without the slot).
std::vector<double> incremental_costs(const Problem& problem, std::size_t slot);

// Row-major, candidates x (slots + 1): what L rises by if that pair is forced. The last column forces rejection.
std::vector<double> forcing_costs(const Problem& problem);

// Asked about 20 times a second during long work, on the calling thread only. True makes the call throw Interrupted.
using StopRequest = bool (*)();

struct Interrupted : std::runtime_error {
    Interrupted() : std::runtime_error("the solve was interrupted") {}
};

// `size` problems whose cost matrices lie one after another. Problem b has counts[b] real rows; the rest are not read.
struct Batch {
    Problem first;
    std::size_t size = 1;
    const std::int64_t* counts = nullptr;
    bool has_batch_axis = true;  // whether errors name the problem: cost[b, i, j] or cost[i, j]
};

// The caller's arrays, each with a leading batch axis. Null ones are not computed.
struct Outputs {
    Index* slot = nullptr;  // padding rows get kRejected
    double* total = nullptr;
    double* candidate_price = nullptr;  // padding rows get 0
    double* slot_price = nullptr;
    double* leave_one_out = nullptr;      // padding rows get NaN
    double* forcing_costs = nullptr;      // padding rows get +inf
    double* incremental_costs = nullptr;  // padding rows get +inf. If set, all outputs are those without...
    std::size_t incremental_slot = 0;     // ...this slot
};

// Allocates nothing per problem. If several problems are bad, the error is that of the first.
void solve_batch(const Batch& batch, const Outputs& outputs, std::size_t threads = 1, StopRequest stop = nullptr);

// One-to-one matching. With no limit, the shorter side is matched in full. With one, the matching may have any size
// and minimises the sum of cost - limit.
struct Matching {
    const double* cost = nullptr;  // row-major, rows x columns; borrowed
    std::size_t rows = 0;
    std::size_t columns = 0;
    double limit = kForbidden;
    bool maximize = false;                      // minimise -cost instead, so that -inf forbids
    const float* float_cost = nullptr;          // in place of cost
    const SparseMatrix* sparse_cost = nullptr;  // in place of cost
    bool column_major = false;                  // for any of the three
};

// Fills both arrays, with kRejected for the unmatched, and returns the sum of the matched costs.
double match(const Matching& matching, Index* column_of_row, Index* row_of_column, StopRequest stop = nullptr);

// Boxes or points, one after another.
struct Coordinates {
    Reals values;
    std::size_t count = 0;
};

// match() at a cost of 1 - IoU and a limit of 1 - min_iou. A box is x1, y1, x2, y2. Memory follows the near pairs.
void match_boxes(const Coordinates& a, const Coordinates& b, double min_iou, Index* partner_of_a, Index* partner_of_b,
                 StopRequest stop = nullptr);

// The same at a cost of the squared distance, and a limit of max_distance squared.
void match_points(const Coordinates& a, const Coordinates& b, std::size_t dimensions, double max_distance,
                  Index* partner_of_a, Index* partner_of_b, StopRequest stop = nullptr);

// "avx512", "avx2", "neon" or "portable": the best that this processor runs, unless CUELIFT_SIMD names a lesser one.
const char* instruction_set();

}  // namespace cuelift
