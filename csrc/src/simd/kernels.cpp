// Compiled once for each instruction set; CUELIFT_KERNELS names the table and CUELIFT_KERNELS_NAME the set.
#include "gated_rows.hpp"
#include "lanes.hpp"
#include "narrow_flow.hpp"
#include "pair_costs.hpp"
#include "small_flow.hpp"

namespace {

using cuelift::detail::Frontier;
using cuelift::detail::Gate;
using cuelift::detail::kGroup;
using cuelift::detail::kShortlistLength;
using cuelift::detail::kShortlistSlack;
using cuelift::detail::kSpan;
using cuelift::detail::Settled;
using cuelift::detail::Shortlist;

// Calls visit(first slot, costs) for each eight of a row, with +inf beyond its end.
template <class Visit>
CUELIFT_INLINE void for_each_block(const double* cost, Index begin, Index end, Visit visit) {
    Index first = begin;
    for (; first + kLanes <= end; first += kLanes) visit(first, load(cost + first));
    if (first < end) visit(first, load_first(cost + first, end - first));
}

CUELIFT_KERNEL bool all_valid(const double* cost, Index slots) {
    unsigned bad = 0;
    for_each_block(cost, 0, slots, [&](Index, Lanes costs) { bad |= invalid(costs); });
    return !bad;
}

// The last span overlaps the one before, so that no load is partial.
CUELIFT_KERNEL Index first_choice(const double* cost, Index slots, const std::uint8_t* vacant) {
    const Index last = slots - kSpan;
    Lanes lowest = splat(kForbidden), where = splat(0), total = splat(0);
    for (Index next = 0; next < slots; next += kSpan) {
        const double* span = cost + (next < last ? next : last);
        CUELIFT_UNROLL for (Index i = 0; i < kSpan; i += kLanes) prefetch_ahead(span + i);
        const Lanes a = load(span), b = load(span + kLanes), c = load(span + 2 * kLanes), d = load(span + 3 * kLanes);
        const Lanes low = lesser(lesser(a, b), lesser(c, d));
        total = total + ((a + b) + (c + d));  // the cheapest way to notice a NaN
        where = if_less(low, lowest, splat(next), where);
        lowest = lesser(low, lowest);
    }
    const double best = least(lowest);
    if (invalid(total) || best == kForbidden) return cuelift::detail::kUnplaced;

    const auto vacant_in = [&](Index next) {
        const std::uint8_t* bytes = vacant + next / kLanes;
        return bytes[0] | bytes[1] << 8 | bytes[2] << 16 | std::uint32_t(bytes[3]) << 24;
    };
    const auto open_in = [&](Index next) {
        const Index first = next < last ? next : last;
        std::uint32_t tied = 0;
        CUELIFT_UNROLL for (Index i = 0; i < kSpan; i += kLanes) tied |= equal(load(cost + first + i), splat(best))
                                                                         << i;
        return tied >> (next - first) & vacant_in(next);
    };
    Index next = Index(least(if_less(splat(best), lowest, splat(kForbidden), where)));
    std::uint32_t open = open_in(next);
    while (!open) {
        if ((next += kSpan) >= slots) return cuelift::detail::kUnplaced;
        if (vacant_in(next)) open = open_in(next);
    }
    return next + first_bit(open);
}

// Lists the slots with cost + price under the limit, and any NaN. False if they do not fit.
template <bool Priced>
CUELIFT_INLINE bool collect(const double* cost, const double* price, Index slots, double limit, Shortlist& list) {
    constexpr Index kWord = 64;
    const Lanes limits = splat(limit);
    const auto under = [&](Index first, Lanes costs) {
        return Bits(less_or_nan(Priced ? costs + load(price + first) : costs, limits));
    };
    Index length = 0, begin = 0;
    if (!Priced && slots > kWord) {
        // NumPy's rows seldom start on a cache line, and loads that straddle two take nearly twice as long.
        begin = Index((0 - reinterpret_cast<std::uintptr_t>(cost)) / sizeof(double) % kLanes);
        for (Bits found = under(0, load_first(cost, begin)); found; found &= found - 1)
            list.slot[length++] = first_bit(found);
    }
    for (; begin < slots; begin += kWord) {
        Bits found = 0;
        if (begin + kWord <= slots) {
            CUELIFT_UNROLL for (Index i = 0; i < kWord; i += kLanes) {
                if (!Priced) prefetch_ahead(cost + begin + i);
                found |= under(begin + i, load(cost + begin + i)) << i;
            }
        } else {
            for_each_block(cost, begin, slots,
                           [&](Index first, Lanes costs) { found |= under(first, costs) << (first - begin); });
        }
        Index* next = list.slot + length;
        length += count_bits(found);
        if (length > kShortlistLength) return false;
        do {  // writing a few too many is cheaper than mispredicting how many there are
            CUELIFT_UNROLL for (Index i = 0; i < kShortlistSlack; ++i, found &= found - 1) {
                *next++ = begin + first_bit(found | Bits(1) << (kWord - 1));
            }
        } while (found);
    }
    list.length = length;
    return true;
}

// A level that a dozen or so of a row's slots lie under: a middling one of the minima of 16 interleaved groups.
CUELIFT_KERNEL double shortlist_level(const double* cost, const double* price, Index slots) {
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

bool fetch_costs(const double* cost, Shortlist& list) {
    bool valid = true;
    for (Index entry = 0; entry < list.length; ++entry) {
        list.cost[entry] = cost[list.slot[entry]];
        valid &= list.cost[entry] > -kForbidden;
    }
    return valid;
}

CUELIFT_KERNEL bool list_under(const double* cost, const double* price, Index slots, double limit, Shortlist& list) {
    return price ? collect<true>(cost, price, slots, limit, list) : collect<false>(cost, price, slots, limit, list);
}

bool shortlist(const double* cost, const double* price, Index slots, double limit, Gate gate, Shortlist& list) {
    list.floor = kForbidden;
    if (gate != Gate::none && list_under(cost, gate == Gate::by_cost ? nullptr : price, slots, limit, list)) {
        return fetch_costs(cost, list);
    }
    if (const double level = shortlist_level(cost, price, slots); level < limit) list.floor = limit = level;
    if (limit > -kForbidden && list_under(cost, price, slots, limit, list)) return fetch_costs(cost, list);
    list.length = 0;
    list.floor = -kForbidden;
    return all_valid(cost, slots);
}

Index find_vacant(const double* cost, const double* price, const std::uint8_t* vacant, Index slots, double level) {
    for (Index first = 0; first < slots; first += kLanes) {
        if (!vacant[first / kLanes]) continue;
        const Lanes costs = first + kLanes <= slots ? load(cost + first) : load_first(cost + first, slots - first);
        const unsigned found = equal(costs + load(price + first), splat(level)) & vacant[first / kLanes];
        if (found) return first + first_bit(found);
    }
    return cuelift::kRejected;
}

CUELIFT_KERNEL double relax(const Frontier& frontier, const double* cost, double offset, Index row) {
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

Settled<double> take_nearest(double* distance, double* least_of_group, Index groups, double bound) {
    Lanes nearest = load(least_of_group), where = splat(0);
    for (Index first = kLanes; first < groups; first += kLanes) {
        const Lanes next = load(least_of_group + first);
        where = if_less(next, nearest, splat(first), where);
        nearest = lesser(next, nearest);
    }
    const double shortest = least(nearest);
    if (!(shortest < bound)) return {cuelift::kRejected, bound};
    double firsts[kLanes];
    store(firsts, where);
    const Index lane = first_bit(equal(nearest, splat(shortest))), group = Index(firsts[lane]) + lane;
    double* const members = distance + std::size_t(group) * kGroup;
    Bits tied = 0;
    CUELIFT_UNROLL for (Index i = 0; i < kGroup; i += kLanes) tied |= Bits(equal(load(members + i), splat(shortest)))
                                                                      << i;
    const Bits taken = tied & (0 - tied);
    Lanes others = splat(kForbidden);
    CUELIFT_UNROLL for (Index i = 0; i < kGroup; i += kLanes) {
        others = lesser(select(unsigned(taken >> i), splat(kForbidden), load(members + i)), others);
    }
    members[first_bit(tied)] = kForbidden;
    least_of_group[group] = least(others);
    return {group * kGroup + first_bit(tied), shortest};
}

CUELIFT_KERNEL Index count_equal(const double* cost, Index slots, double value) {
    Index count = 0, first = 0;
    for (; first + kLanes <= slots; first += kLanes) {
        prefetch_ahead(cost + first);
        count += count_bits(equal(load(cost + first), splat(value)));
    }
    const unsigned last_lanes = (1u << (slots - first)) - 1;
    return count + count_bits(equal(load_first(cost + first, slots - first), splat(value)) & last_lanes);
}

CUELIFT_KERNEL Index cells_under_levels(const double* cost, const double* level, Index slots, double offset,
                                        Cell<double>* cells) {
    constexpr Index kWord = 64;
    Index length = 0;
    for (Index begin = 0; begin < slots; begin += kWord) {
        Bits found = 0;
        for_each_block(cost, begin, begin + kWord < slots ? begin + kWord : slots, [&](Index first, Lanes costs) {
            prefetch_ahead(cost + first);
            found |= Bits(less_or_nan(costs, load(level + first) + splat(offset))) << (first - begin);
        });
        for (; found; found &= found - 1) cells[length++] = {cost[begin + first_bit(found)], begin + first_bit(found)};
    }
    return length;
}

CUELIFT_KERNEL double least_of(const double* cost, Index slots) {
    Lanes lowest = splat(kForbidden);
    for_each_block(cost, 0, slots, [&](Index, Lanes costs) { lowest = lesser(costs, lowest); });
    return least(lowest);
}

CUELIFT_KERNEL void lower_to(const double* cost, Index slots, double* least) {
    for_each_block(cost, 0, slots, [&](Index first, Lanes costs) {
        prefetch_ahead(cost + first);
        store(least + first, lesser(costs, load(least + first)));
    });
}

// Compilers vectorise these loops.
template <class Real>
CUELIFT_INLINE void widen_from(const Real* stored, std::size_t count, bool negate, double* costs) {
    const double sign = negate ? -1 : 1;
    for (std::size_t at = 0; at < count; ++at) costs[at] = sign * stored[at];
}

void widen(const DenseMatrix& matrix, std::size_t first, std::size_t count, double* costs) {
    if (matrix.floats) return widen_from(matrix.floats + first, count, matrix.negated, costs);
    widen_from(matrix.doubles + first, count, matrix.negated, costs);
}

CUELIFT_INLINE Lanes load(const float* from) {
    double wide[kLanes];
    widen_from(from, kLanes, false, wide);
    return load(wide);
}

// In tiles of 8 x 8, of which the last overlap those before them.
template <class Real>
CUELIFT_INLINE void turn_from(const Real* cost, Index rows, Index columns, bool negate, double* turned) {
    const std::size_t height = std::size_t(rows), width = std::size_t(columns);
    if (rows < kLanes || columns < kLanes) {
        for (std::size_t column = 0; column < width; ++column) {
            for (std::size_t row = 0; row < height; ++row) {
                *turned++ = negate ? -cost[row * width + column] : cost[row * width + column];
            }
        }
        return;
    }
    constexpr std::size_t kBand = 32;  // rows turned together, whose cache lines stay in the first-level cache
    for (std::size_t band = 0; band < height; band += kBand) {
        for (std::size_t across = 0; across < width; across += kLanes) {
            const std::size_t left = across + kLanes < width ? across : width - kLanes;
            for (std::size_t down = band; down < band + kBand && down < height; down += kLanes) {
                const std::size_t top = down + kLanes < height ? down : height - kLanes;
                Lanes tile[kLanes];
                CUELIFT_UNROLL for (Index i = 0; i < kLanes; ++i) {
                    const Lanes costs = load(cost + (top + i) * width + left);
                    tile[i] = negate ? splat(0) - costs : costs;
                }
                store_transposed(turned + left * height + top, height, tile);
            }
        }
    }
}

CUELIFT_KERNEL void turn(const DenseMatrix& matrix, double* turned) {
    if (matrix.floats) return turn_from(matrix.floats, matrix.rows, matrix.slots, matrix.negated, turned);
    turn_from(matrix.doubles, matrix.rows, matrix.slots, matrix.negated, turned);
}

}  // namespace

namespace cuelift::detail {
extern const Kernels CUELIFT_KERNELS;
const Kernels CUELIFT_KERNELS = {CUELIFT_KERNELS_NAME,
                                 solve_narrow<>,
                                 solve_small<>,
                                 first_choice,
                                 shortlist,
                                 find_vacant,
                                 all_valid,
                                 relax,
                                 locate,
                                 take_nearest,
                                 least_of,
                                 lower_to,
                                 turn,
                                 widen,
                                 cheapest_cells,
                                 take_cheapest_rows,
                                 count_under,
                                 cells_under,
                                 count_equal,
                                 cells_under_levels,
                                 near_boxes,
                                 near_points};
}  // namespace cuelift::detail
