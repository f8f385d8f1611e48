// Matches boxes or points from the pairs that are near each other, which a k-d tree finds.
#include "../refusals.hpp"
#include "kd_tree.hpp"
#include "sparse_solver.hpp"

namespace cuelift {
namespace {

using namespace detail;

constexpr double kLargestCoordinate = 1e100;  // so that no area or squared distance overflows
constexpr std::size_t kBoxAxes = 4;

struct Memory {
    KdTree tree;
    Uninitialised<double> query;
};

struct Boxes {
    static constexpr bool kAreBoxes = true;
    static auto kernel() { return kernels().near_boxes; }
    static bool may_be_near(const double* box, std::size_t, double, const double* lower, const double* upper) {
        return (box[0] < upper[0]) & (box[1] < upper[1]) & (lower[0] < box[2]) & (lower[1] < box[3]);
    }
};

struct Points {
    static constexpr bool kAreBoxes = false;
    static auto kernel() { return kernels().near_points; }
    static bool may_be_near(const double* point, std::size_t axes, double limit, const double* lower,
                            const double* upper) {
        double squared = 0;
        for (std::size_t axis = 0; axis < axes; ++axis) {
            const double apart = lesser(greater(point[axis], lower[axis]), upper[axis]) - point[axis];
            squared += apart * apart;
        }
        return squared < limit;
    }
};

template <class Real>
bool is_coordinate(Real value) {
    return std::abs(value) <= Real(std::min<double>(kLargestCoordinate, std::numeric_limits<Real>::max()));
}

void check_coordinates(const char* name, const Coordinates& given, std::size_t axes) {
    if (given.count > kMostLines) refuse(name + std::string(" may have at most 2^30 rows"));
    given.values.visit([&](auto* values) {
        unsigned any_bad = 0;  // with no early exit, the loop is vectorised
        for (std::size_t at = 0; at < given.count * axes; ++at) any_bad |= !is_coordinate(values[at]);
        for (std::size_t at = 0; any_bad && at < given.count * axes; ++at) {
            if (is_coordinate(values[at])) continue;
            const bool finite = std::isfinite(values[at]);
            refuse(cell(name, {at / axes, at % axes}) +
                   (finite ? " is too large: a coordinate may be at most 1e100" : is_not_finite(values[at])));
        }
    });
}

void check_boxes(const char* name, const Coordinates& given) {
    check_coordinates(name, given, kBoxAxes);
    given.values.visit([&](auto* box) {
        for (std::size_t at = 0; at < given.count; ++at, box += kBoxAxes) {
            if (box[0] <= box[2] && box[1] <= box[3]) continue;
            refuse(cell(name, {at}) + (box[0] > box[2] ? " has x2 below x1" : " has y2 below y1") +
                   ", but a box is x1, y1, x2, y2");
        }
    });
}

// A slot is a place in the tree until the end.
template <class Kind>
class NearMatching {
public:
    NearMatching(const Coordinates& a, const Coordinates& b, std::size_t axes, double limit, StopRequest stop)
        : a_(a), rows_(a.count), slots_(b.count), axes_(axes), limit_(limit), stop_(stop), watch_(stop) {
        b.values.visit([&](auto* items) { memory_->tree.build(items, Index(slots_), axes, Kind::kAreBoxes, watch_); });
        memory_->query.resize(axes);
    }

    void solve(Index* partner_of_a, Index* partner_of_b) {
        if (limit_ == kForbidden || are_most_pairs_near()) {
            solve_dense(partner_of_a, partner_of_b);
        } else {
            solve_sparse(partner_of_a);
        }
        for (std::size_t row = 0; row < rows_; ++row) {
            if (partner_of_a[row] != kRejected) partner_of_a[row] = memory_->tree.item_at(partner_of_a[row]);
        }
        invert(partner_of_a, rows_, partner_of_b, slots_);
    }

private:
    // Appends the row's cells under the limit, and returns how many there then are.
    std::size_t list(std::size_t row, std::size_t used) {
        double* const query = memory_->query.data();
        a_.values.visit([&](auto* values) {
            const std::size_t axes = Kind::kAreBoxes ? kBoxAxes : axes_;  // a constant unrolls the loop
            for (std::size_t axis = 0; axis < axes; ++axis) query[axis] = values[row * axes + axis];
        });
        auto& cells = solver_->lists.cells;
        std::size_t leaves = 1;
        memory_->tree.search([&](const double* lower,
                                 const double* upper) { return Kind::may_be_near(query, axes_, limit_, lower, upper); },
                             [&](const Leaf& leaf) {
                                 if (cells.size() < used + kLeafSize) cells.resize(2 * used + kLeafSize);
                                 used += std::size_t(near_(query, leaf, limit_, cells.data() + used));
                                 ++leaves;
                             });
        watch_.spend(leaves * axes_ * kLeafSize);
        return used;
    }

    // The dense matrix is then both smaller and quicker. A few rows tell.
    bool are_most_pairs_near() {
        constexpr std::size_t kSampledRows = 16;
        if (rows_ <= kLeafSize || slots_ <= kLeafSize) return false;
        std::size_t near = 0;
        for (std::size_t sample = 0; sample < kSampledRows; ++sample) near += list(rows_ / kSampledRows * sample, 0);
        return near > slots_ * (kSampledRows / 2);
    }

    void solve_sparse(Index* slot_of_row) {
        SparseRows<double>& lists = solver_->lists;
        lists.start.resize(rows_ + 1);
        std::size_t used = lists.start[0] = 0;
        for (std::size_t row = 0; row < rows_; ++row) lists.start[row + 1] = used = list(row, used);
        lists.cells.resize(used);
        double largest = 0;
        for (const Cell<double>& cell : lists.cells) largest = greater(std::abs(cell.cost), largest);
        solver_->solve(Index(slots_), limit_, largest, slot_of_row, nullptr, watch_);
    }

    void solve_dense(Index* slot_of_row, Index* row_of_slot) {
        constexpr std::uint64_t kMostCells = std::uint64_t(1) << 31;
        if (std::uint64_t(rows_) * slots_ > kMostCells)
            refuse("most pairs are near enough to match, and there are more than 2^31 pairs");
        std::vector<double> cost(rows_ * slots_, kForbidden);
        for (std::size_t row = 0; row < rows_; ++row) {
            for (std::size_t at = list(row, 0); at-- > 0;) {
                cost[row * slots_ + std::size_t(solver_->lists.cells[at].slot)] = solver_->lists.cells[at].cost;
            }
        }
        match({cost.data(), rows_, slots_, limit_}, slot_of_row, row_of_slot, stop_);
    }

    const Coordinates& a_;
    const std::size_t rows_, slots_, axes_;
    const double limit_;
    const StopRequest stop_;
    Watch watch_;
    const decltype(Kind::kernel()) near_ = Kind::kernel();
    const Lease<Memory> memory_{slots_ * axes_ <= kBoxAxes * kKeptLines};
    const SparseLease solver_{rows_, slots_};
};

}  // namespace

void match_boxes(const Coordinates& a, const Coordinates& b, double min_iou, Index* partner_of_a, Index* partner_of_b,
                 StopRequest stop) {
    if (!(min_iou >= 0 && min_iou <= 1)) refuse("min_iou must be from 0 to 1");
    check_boxes("a", a);
    check_boxes("b", b);
    NearMatching<Boxes>(a, b, kBoxAxes, 1 - min_iou, stop).solve(partner_of_a, partner_of_b);
}

void match_points(const Coordinates& a, const Coordinates& b, std::size_t dimensions, double max_distance,
                  Index* partner_of_a, Index* partner_of_b, StopRequest stop) {
    if (!(max_distance >= 0)) refuse("max_distance must be at least 0");
    if (dimensions == 0) refuse("a point must have at least one coordinate");
    check_coordinates("a", a, dimensions);
    check_coordinates("b", b, dimensions);
    NearMatching<Points>(a, b, dimensions, max_distance * max_distance, stop).solve(partner_of_a, partner_of_b);
}

}  // namespace cuelift
