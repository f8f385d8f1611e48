// The sparse search's queue: a distance for each slot, and the least of each group of them. Lowering a distance and
// taking the nearest need no branch, where a heap would mispredict several.
#pragma once

#include "flow.hpp"

namespace cuelift::detail {

template <class Arithmetic>
class Tournament {
public:
    using Number = typename Arithmetic::Number;

    void start(Index slots) {
        groups_ = (slots + kGroup - 1) / kGroup;
        distance_.assign(std::size_t(groups_) * kGroup, Arithmetic::infinity());
        least_.assign(padded(groups_), Arithmetic::infinity());
    }

    // Whether this is the slot's shortest distance yet.
    bool lower(Index slot, const Number& distance) {
        const bool shorter = distance < distance_[slot];
        distance_[slot] = lesser(distance, distance_[slot]);
        Number& least = least_[std::size_t(slot) / kGroup];
        least = lesser(distance, least);
        return shorter;
    }

    // Removes the first of the nearest slots. Gives kRejected, and removes nothing, if none is under the bound.
    Settled<Number> take_nearest(const Number& bound) {
        if constexpr (kRounded<Arithmetic>) {
            return kernels_.take_nearest(distance_.data(), least_.data(), groups_, bound);
        } else {
            const Index group = first_least(least_.data(), groups_);
            if (!(least_[group] < bound)) return {kRejected, bound};
            Number* const members = &distance_[std::size_t(group) * kGroup];
            const Index nearest = first_least(members, kGroup);
            const Settled<Number> taken{group * kGroup + nearest,
                                        std::exchange(members[nearest], Arithmetic::infinity())};
            least_[group] = members[first_least(members, kGroup)];
            return taken;
        }
    }

    void clear() {
        for (Index group = 0; group < groups_; ++group) {
            if (Arithmetic::is_infinity(least_[group])) continue;
            least_[group] = Arithmetic::infinity();
            std::fill_n(distance_.begin() + std::ptrdiff_t(group) * kGroup, kGroup, Arithmetic::infinity());
        }
    }

private:
    // Most are infinite, which one word shows, where a comparison would read them all.
    static Index first_least(const Number* values, Index count) {
        Index least = 0;
        for (Index i = 1; i < count; ++i) {
            if (!Arithmetic::is_infinity(values[i]) && values[i] < values[least]) least = i;
        }
        return least;
    }

    const Kernels& kernels_ = kernels();
    Aligned<Number> distance_, least_;
    Index groups_ = 0;
};

}  // namespace cuelift::detail
