// The costs between one box or point and a leaf of others, whose coordinates lie one axis after another.
#pragma once

#include "lanes.hpp"

namespace {

using cuelift::detail::Cell;
using cuelift::detail::kLeafSize;
using cuelift::detail::Leaf;

CUELIFT_INLINE Lanes along(const Leaf& leaf, std::size_t axis, Index first) {
    return load(leaf.coordinates + axis * leaf.stride + first);
}

// Of the leaf's items whose bits are set, lists those whose cost_of(item) is under the limit.
template <class CostOf>
CUELIFT_INLINE Index list_leaf(const Leaf& leaf, Bits found, double limit, Cell<double>* cells, CostOf cost_of) {
    Index length = 0;
    for (found &= ~Bits(0) >> (64 - leaf.count); found; found &= found - 1) {
        const double cost = cost_of(first_bit(found));
        cells[length] = {cost, leaf.first_slot + first_bit(found)};
        length += cost < limit;
    }
    return length;
}

// Division is slow, so a slightly generous product picks the few pairs that need it.
CUELIFT_KERNEL Index near_boxes(const double* box, const Leaf& leaf, double limit, Cell<double>* cells) {
    constexpr double kSlack = 1e-9;
    const Lanes left = splat(box[0]), top = splat(box[1]), right = splat(box[2]), bottom = splat(box[3]);
    const Lanes area = (right - left) * (bottom - top), zero = splat(0);
    const Lanes least_iou = greater(splat(1 - kSlack - limit), zero);
    alignas(64) double intersections[kLeafSize], unions[kLeafSize];
    Bits found = 0;
    for (Index first = 0; first < leaf.count; first += kLanes) {
        const Lanes x1 = along(leaf, 0, first), y1 = along(leaf, 1, first);
        const Lanes x2 = along(leaf, 2, first), y2 = along(leaf, 3, first);
        const Lanes shared =
            greater(lesser(right, x2) - greater(left, x1), zero) * greater(lesser(bottom, y2) - greater(top, y1), zero);
        const Lanes either = area + (x2 - x1) * (y2 - y1) - shared;
        store(intersections + first, shared);
        store(unions + first, either);
        found |= Bits(less(least_iou * either, shared)) << first;
    }
    return list_leaf(leaf, found, limit, cells, [&](Index item) { return 1 - intersections[item] / unions[item]; });
}

CUELIFT_KERNEL Index near_points(const double* point, const Leaf& leaf, double limit, Cell<double>* cells) {
    alignas(64) double costs[kLeafSize];
    Bits found = 0;
    for (Index first = 0; first < leaf.count; first += kLanes) {
        Lanes squared = splat(0);
        for (std::size_t axis = 0; axis < leaf.axes; ++axis) {
            const Lanes apart = along(leaf, axis, first) - splat(point[axis]);
            squared = squared + apart * apart;
        }
        store(costs + first, squared);
        found |= Bits(less(squared, splat(limit))) << first;
    }
    return list_leaf(leaf, found, limit, cells, [&](Index item) { return costs[item]; });
}

}  // namespace
