// A k-d tree (Bentley, 1975) over boxes or points, with a bounding box at each node. Unlike a grid, it suits any number
// of axes, any mix of sizes, and clusters.
#pragma once

#include <algorithm>
#include <numeric>

#include "../arithmetic.hpp"
#include "../scratch.hpp"
#include "../simd/kernels.hpp"
#include "../watch.hpp"

namespace cuelift::detail {

class KdTree {
public:
    // Each item has `axes` coordinates. A point is its own lower and upper corner; a box has the lower one first.
    template <class Real>
    void build(const Real* items, Index count, std::size_t axes, bool are_boxes, Watch& watch) {
        count_ = count;
        axes_ = axes;
        dimensions_ = are_boxes ? axes / 2 : axes;
        order_.resize(std::size_t(count));
        std::iota(order_.begin(), order_.end(), 0);
        nodes_.clear();
        bounds_.clear();
        if (count > kLeafSize) split(items, 0, count, watch);
        stride_ = std::size_t(count) + kLanes;
        coordinates_.resize(stride_ * axes);
        for (std::size_t axis = 0; axis < axes; ++axis) {
            double* along = &coordinates_[axis * stride_];
            for (Index at = 0; at < count; ++at) along[at] = items[std::size_t(order_[at]) * axes + axis];
            std::fill_n(along + count, kLanes, 0.0);
        }
    }

    // Leaves hold the items in the tree's own order, in which neighbours are close.
    Index item_at(Index place) const { return order_[place]; }

    // Calls visit(leaf) for each leaf whose bounds, and its ancestors', pass may_hold(lower corner, upper corner).
    template <class MayHold, class Visit>
    void search(MayHold may_hold, Visit visit) const {
        if (nodes_.empty() && count_ > 0) visit(leaf(0, count_));
        for (std::size_t at = 0; at < nodes_.size();) {
            const Node& node = nodes_[at];
            const double* lower = &bounds_[2 * dimensions_ * at];
            if (!may_hold(lower, lower + dimensions_)) {
                at = node.after;
            } else if (++at == node.after) {
                visit(leaf(node.first, node.count));
            }
        }
    }

private:
    static constexpr Index kSplitLeafSize = 32;

    // Nodes lie in preorder, so a search needs no stack.
    struct Node {
        Index first, count;
        std::size_t after;  // the next node that is no descendant
    };

    struct Keyed {
        double key;
        Index item;
        bool operator<(const Keyed& other) const { return key != other.key ? key < other.key : item < other.item; }
    };

    Leaf leaf(Index first, Index count) const { return {coordinates_.data() + first, stride_, axes_, first, count}; }

    template <class Real>
    void split(const Real* items, Index first, Index count, Watch& watch) {
        const std::size_t node = nodes_.size(), upper_corner = axes_ - dimensions_;
        nodes_.push_back({first, count, 0});
        bounds_.resize(2 * dimensions_ * nodes_.size());
        double *const lower = &bounds_[2 * dimensions_ * node], *const upper = lower + dimensions_;
        Index* const members = &order_[first];
        std::size_t widest = 0;
        for (std::size_t axis = 0; axis < dimensions_; ++axis) {
            double low = kForbidden, high = -kForbidden;
            for (Index at = 0; at < count; ++at) {
                const Real* item = items + std::size_t(members[at]) * axes_ + axis;
                low = lesser(double(item[0]), low);
                high = greater(double(item[upper_corner]), high);
            }
            lower[axis] = low, upper[axis] = high;
            if (high - low > upper[widest] - lower[widest]) widest = axis;
        }
        watch.spend(std::size_t(count) * (axes_ + kLanes));
        if (count <= kSplitLeafSize) {
            std::sort(members,
                      members + count);  // libraries leave different orders, which would break ties differently
        } else {
            grow(keyed_, std::size_t(count));
            for (Index at = 0; at < count; ++at) {
                const Real* item = items + std::size_t(members[at]) * axes_ + widest;
                keyed_[at] = {double(item[0]) + item[upper_corner], members[at]};
            }
            const Index half = (count / 2 + kLanes - 1) / kLanes * kLanes;
            std::nth_element(keyed_.begin(), keyed_.begin() + half, keyed_.begin() + count);
            for (Index at = 0; at < count; ++at) members[at] = keyed_[at].item;
            split(items, first, half, watch);
            split(items, first + half, count - half, watch);
        }
        nodes_[node].after = nodes_.size();
    }

    Index count_ = 0;
    std::size_t axes_ = 0, dimensions_ = 0, stride_ = 0;
    Uninitialised<Index> order_;
    Uninitialised<Keyed> keyed_;
    std::vector<Node> nodes_;
    Uninitialised<double> bounds_, coordinates_;
};

}  // namespace cuelift::detail
