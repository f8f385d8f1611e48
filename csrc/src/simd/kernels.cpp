// Compiled once for each instruction set; CUELIFT_KERNELS names the table and CUELIFT_KERNELS_NAME the set.
#include "lanes.hpp"
#include "small_flow.hpp"

namespace {

using cuelift::detail::Frontier;
using cuelift::detail::kShortlistLength;
using cuelift::detail::Shortlist;

// Calls visit(first slot, costs) for each eight of a row, with +inf beyond its end.
template <class Visit>
CUELIFT_INLINE void for_each_block(const double* cost, Index begin, Index end, Visit visit) {
    Index first = begin;
    for (; first + kLanes <= end; first += kLanes) visit(first, load(cost + first));
    if (first < end) visit(first, load_first(cost + first, end - first));
}

bool all_valid(const double* cost, Index slots) {
    unsigned bad = 0;
    for_each_block(cost, 0, slots, [&](Index, Lanes costs) { bad |= invalid(costs); });
    return !bad;
}

// Lists the slots with cost + price under the limit, and any NaN. False if they do not fit.
bool collect(const double* cost, const double* price, Index slots, double limit, Shortlist& list) {
    constexpr Index kSpan = 64;
    const Lanes limits = splat(limit);
    Index length = 0;
    for (Index begin = 0; begin < slots; begin += kSpan) {
        Bits found = 0;
        const auto compare = [&](Index first, Lanes costs) {
            found |= Bits(less_or_nan(costs + load(price + first), limits)) << (first - begin);
        };
        if (begin + kSpan <= slots) {
            CUELIFT_UNROLL for (Index i = 0; i < kSpan; i += kLanes) compare(begin + i, load(cost + begin + i));
        } else {
            for_each_block(cost, begin, slots, compare);
        }
        if (length + count_bits(found) > kShortlistLength) return false;
        for (; found; found &= found - 1) list.slot[length++] = begin + first_bit(found);
    }
    list.length = length;
    return true;
}

// A level that a dozen or so of a row's slots lie under: a middling one of the minima of 16 interleaved groups.
double shortlist_level(const double* cost, const double* price, Index slots) {
    constexpr Index kGroupsUnder = 10;
    Lanes even = splat(kForbidden), odd = even;
    for_each_block(cost, 0, slots, [&](Index first, Lanes costs) {
        const Lanes lowered = lesser(costs + load(price + first), even);
        even = odd;
        odd = lowered;
    });
    double minima[2 * kLanes];
    store(minima, even);
    store(minima + kLanes, odd);
    Lanes even_rank = splat(0), odd_rank = even_rank;
    for (const double minimum : minima) {
        even_rank = if_less(splat(minimum), even, even_rank + splat(1), even_rank);
        odd_rank = if_less(splat(minimum), odd, odd_rank + splat(1), odd_rank);
    }
    const Lanes too_high = splat(kGroupsUnder + 1), none = splat(-kForbidden);
    return greatest(greater(if_less(even_rank, too_high, even, none), if_less(odd_rank, too_high, odd, none)));
}

bool shortlist(const double* cost, const double* price, Index slots, double limit, bool expect_few, Shortlist& list) {
    list.floor = kForbidden;
    if (!((expect_few || slots <= kShortlistLength) && collect(cost, price, slots, limit, list))) {
        const double level = shortlist_level(cost, price, slots);
        if (level < limit) list.floor = limit = level;
        if (limit == -kForbidden || !collect(cost, price, slots, limit, list)) {
            list.length = 0;
            list.floor = -kForbidden;
            return all_valid(cost, slots);
        }
    }
    bool valid = true;
    for (Index entry = 0; entry < list.length; ++entry) {
        list.cost[entry] = cost[list.slot[entry]];
        valid &= list.cost[entry] > -kForbidden;
    }
    return valid;
}

double relax(const Frontier& frontier, const double* cost, double offset, Index row) {
    const auto [price, distance, via, slots] = frontier;
    const Lanes offsets = splat(offset), rows = splat(row);
    Lanes nearest = splat(kForbidden), other = nearest;  // two running minima, so that neither waits for the last
    for_each_block(cost, 0, slots, [&, price = price, distance = distance, via = via](Index first, Lanes costs) {
        const Lanes through = costs + load(price + first) + offsets, before = load(distance + first);
        const Lanes after = lesser(through, before), lowered = lesser(after, other);
        store(via + first, if_less(through, before, rows, load(via + first)));
        store(distance + first, after);
        other = nearest;
        nearest = lowered;
    });
    return least(lesser(nearest, other));
}

Index locate(const Frontier& frontier, const std::uint8_t* vacant, double distance) {
    Index found = cuelift::kRejected;
    for (Index first = 0; first < frontier.slots; first += kLanes) {
        const unsigned tied = equal(load(frontier.distance + first), splat(distance));
        if (!tied) continue;
        if (const unsigned open = tied & vacant[first / kLanes]) return first + first_bit(open);
        if (found < 0) found = first + first_bit(tied);
    }
    return found;
}

}  // namespace

namespace cuelift::detail {
extern const Kernels CUELIFT_KERNELS;
const Kernels CUELIFT_KERNELS = {CUELIFT_KERNELS_NAME, solve_small<>, shortlist, all_valid, relax, locate};
}  // namespace cuelift::detail
