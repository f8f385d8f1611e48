// The sparse search's queue of slots by distance, in the form that suits each kind of number.
#pragma once

#include "flow.hpp"

namespace cuelift::detail {

// A distance for each slot, and the least of each group of them. Lowering a distance and taking the nearest need no
// branch, where a heap would mispredict several.
class Tournament {
public:
    void start(Index slots) {
        groups_ = (slots + kGroup - 1) / kGroup;
        distance_.assign(std::size_t(groups_) * kGroup, kForbidden);
        least_.assign(padded(groups_), kForbidden);
    }

    // Whether this is the slot's shortest distance yet.
    bool lower(Index slot, double distance) {
        const bool shorter = distance < distance_[slot];
        distance_[slot] = lesser(distance, distance_[slot]);
        double& least = least_[std::size_t(slot) / kGroup];
        least = lesser(distance, least);
        return shorter;
    }

    // Removes one of the nearest slots. Gives kRejected, and removes nothing, if none is under the bound.
    Settled<double> take_nearest(double bound) {
        return kernels_.take_nearest(distance_.data(), least_.data(), groups_, bound);
    }

    void clear() {
        for (Index group = 0; group < groups_; ++group) {
            if (least_[group] == kForbidden) continue;
            least_[group] = kForbidden;
            std::fill_n(distance_.begin() + std::ptrdiff_t(group) * kGroup, kGroup, kForbidden);
        }
    }

private:
    const Kernels& kernels_ = kernels();
    Aligned<double> distance_, least_;
    Index groups_ = 0;
};

// The same as a binary heap, for exact numbers, whose comparisons are too dear to make many of.
template <class Arithmetic>
class Heap {
public:
    using Number = typename Arithmetic::Number;

    void start(Index slots) {
        grow(distance_, slots);
        place_.assign(slots, kAbsent);
        heap_.clear();
    }

    bool lower(Index slot, const Number& distance) {
        if (place_[slot] == kAbsent) {
            place_[slot] = Index(heap_.size());
            heap_.push_back(slot);
        } else if (!(distance < distance_[slot])) {
            return false;
        }
        distance_[slot] = distance;
        lift(slot, place_[slot]);
        return true;
    }

    Settled<Number> take_nearest(const Number& bound) {
        if (heap_.empty() || !(distance_[heap_[0]] < bound)) return {kRejected, bound};
        const Index nearest = heap_[0], last = heap_.back(), size = Index(heap_.size()) - 1;
        Index hole = 0;
        for (Index child; (child = 2 * hole + 1) < size; hole = child) {
            child += distance_[heap_[child + 1]] < distance_[heap_[child]] && child + 1 < size;
            put(heap_[child], hole);
        }
        lift(last, hole);
        heap_.pop_back();
        place_[nearest] = kAbsent;
        return {nearest, distance_[nearest]};
    }

    void clear() {
        for (const Index slot : heap_) place_[slot] = kAbsent;
        heap_.clear();
    }

private:
    static constexpr Index kAbsent = -1;

    void put(Index slot, Index place) {
        heap_[place] = slot;
        place_[slot] = place;
    }

    // Fills the hole with this slot, or with its parents while they are further away.
    void lift(Index slot, Index hole) {
        for (Index parent; hole > 0 && distance_[slot] < distance_[heap_[parent = (hole - 1) / 2]]; hole = parent) {
            put(heap_[parent], hole);
        }
        put(slot, hole);
    }

    std::vector<Number> distance_;
    std::vector<Index> heap_, place_;
};

template <class Arithmetic>
using Queue = std::conditional_t<kRounded<Arithmetic>, Tournament, Heap<Arithmetic>>;

}  // namespace cuelift::detail
