// flow.hpp's shortest paths for at most 64 rows and 64 slots, with the slots across the lanes and sets as bits, so
// that a search hardly leaves the registers. The invariant is the same, and so the prices are the least.
//
// Each row whose cheapest slot has room takes it without a search. In a tracker's matrices that is most of them.
#pragma once

#include "lanes.hpp"

namespace {

using cuelift::detail::Optimum;
using cuelift::detail::Task;

template <int Blocks>
class NarrowFlow {
public:
    NarrowFlow(const Task& task, Index* slot) : task_(task), slot_(slot) {}

    CUELIFT_INLINE bool solve(Index most_searches, Optimum<double>& optimum) {
        open_slots();
        Bits choices[cuelift::detail::kSmallRows];
        if (!find_first_choices(choices)) return false;
        Bits waiting = seat_first_choices(choices);
        if (count_bits(waiting) > most_searches) return false;
        for (; waiting; waiting &= waiting - 1) {
            if (!place(first_bit(waiting))) return false;
        }
        report(optimum);
        return true;
    }

private:
    static constexpr Index kSlots = Blocks * kLanes;
    static constexpr Index kRejected = cuelift::kRejected;

    using Row = Lanes[Blocks];

    CUELIFT_INLINE int blocks() const { return kFixedBlocks ? Blocks : (task_.slots + kLanes - 1) / kLanes; }
    CUELIFT_INLINE const double* costs(Index row) const { return task_.cost + row * task_.slots; }

    CUELIFT_INLINE double* price() { return prices_ + kLanes; }  // +inf for the padding, and 0 at kRejected

    // Reads one value a slot, and 0 for the padding.
    CUELIFT_INLINE Lanes block(const double* values, int b) const {
        if (b + 1 < blocks()) return load(values + b * kLanes);
        return load_first_or_zero(values + b * kLanes, task_.slots - b * kLanes);
    }

    CUELIFT_INLINE double least_of(const Row& values) const {
        Lanes lowest = values[0];
        for (int b = 1; b < blocks(); ++b) lowest = lesser(values[b], lowest);
        return least(lowest);
    }

    CUELIFT_INLINE Bits slots_at(const Row& values, double level) const {
        Bits slots = 0;
        for (int b = 0; b < blocks(); ++b) slots |= Bits(equal(values[b], splat(level))) << b * kLanes;
        return slots;
    }

    CUELIFT_INLINE void open_slots() {
        price()[kRejected] = 0;
        for (int b = 0; b < blocks(); ++b) {
            const unsigned real = lanes_of(~Bits(0) >> (64 - task_.slots), b);
            store(price() + b * kLanes, select(real, splat(0) - block(task_.miss, b), splat(kForbidden)));
        }
        for (Index slot = task_.slots - 1; slot >= 0; --slot) {
            room_[slot] = task_.capacity[slot];
            vacant_ = 2 * vacant_ + (room_[slot] > 0);
            members_[slot] = 0;
        }
    }

    CUELIFT_INLINE void take_place(Index slot) {
        if (--room_[slot] == 0) vacant_ ^= bit(slot);
    }

    // Each row's cheapest slots, or none if rejection is no dearer. False if a cost may be NaN or -inf.
    CUELIFT_INLINE bool find_first_choices(Bits* choices) {
        Lanes total = splat(0);  // the cheapest way to notice a NaN
        const double *cost = task_.cost, *reject = task_.reject;
        for (Index row = 0, rows = task_.rows, slots = task_.slots; row < rows; ++row, cost += slots) {
            Row priced;
            for (int b = 0; b < blocks(); ++b) priced[b] = block(cost, b) + load(price() + b * kLanes);
            Lanes of_row = priced[0];
            for (int b = 1; b < blocks(); ++b) of_row = of_row + priced[b];
            total = total + of_row;
            const double best = least_of(priced);
            choices[row] = slots_at(priced, best) & (Bits(0) - (best < reject[row]));
        }
        return !invalid(total);
    }

    // Apart from the loop above, whose rows can then overlap. Returns the rows that are left waiting.
    CUELIFT_INLINE Bits seat_first_choices(const Bits* choices) {
        Bits waiting = 0, own = 1;
        const double* cost = task_.cost;
        for (Index row = 0, rows = task_.rows, slots = task_.slots; row < rows; ++row, own *= 2, cost += slots) {
            if (const Bits open = choices[row] & vacant_) {
                const Index slot = first_bit(open);
                take_place(slot);
                members_[slot] |= own;
                slot_[row] = slot;
                held_[row] = cost[slot];
            } else {
                slot_[row] = kRejected;
                held_[row] = task_.reject[row];
                if (choices[row] || held_[row] == kForbidden) waiting |= own;
            }
        }
        return waiting;
    }

    // Dijkstra. Among equally near ends a rejection wins, then a slot with room. False if there is no path.
    CUELIFT_INLINE bool place(Index source) {
        Row open_price, reached, unsettled;  // a settled slot has +inf in the first and the last
        alignas(64) double via[kSlots];
        for (int b = 0; b < blocks(); ++b) {
            open_price[b] = load(price() + b * kLanes);
            reached[b] = unsettled[b] = block(costs(source), b) + open_price[b];
            store(via + b * kLanes, splat(source));
        }
        double end = task_.reject[source];
        Index last_row = source, last_slot = kRejected;
        for (double nearest; (nearest = least_of(unsettled)) < end;) {
            const Bits tied = slots_at(unsettled, nearest);
            if (tied & vacant_) {
                last_slot = first_bit(tied & vacant_);
                last_row = Index(via[last_slot]);
                end = nearest;
                break;
            }
            const Index slot = first_bit(tied);
            for (int b = 0; b < blocks(); ++b) {
                const unsigned lane = lanes_of(tied & (0 - tied), b);
                open_price[b] = select(lane, splat(kForbidden), open_price[b]);
                unsettled[b] = select(lane, splat(kForbidden), unsettled[b]);
            }
            for (Bits members = members_[slot]; members; members &= members - 1) {
                const Index row = first_bit(members);
                const double offset = nearest - price()[slot] - held_[row], rejected = offset + task_.reject[row];
                last_row += (row - last_row) & -Index(rejected < end);
                end = rejected < end ? rejected : end;
                for (int b = 0; b < blocks(); ++b) {
                    const Lanes through = block(costs(row), b) + open_price[b] + splat(offset);
                    store(via + b * kLanes, if_less(through, reached[b], splat(row), load(via + b * kLanes)));
                    reached[b] = lesser(through, reached[b]);
                    unsettled[b] = lesser(through, unsettled[b]);
                }
            }
        }
        if (end == kForbidden) return false;
        for (int b = 0; b < blocks(); ++b) {
            store(price() + b * kLanes, load(price() + b * kLanes) + greater(splat(end) - reached[b], splat(0)));
        }
        if (last_slot != kRejected) take_place(last_slot);
        for (Index left = move(last_row, last_slot); left != kRejected;) left = move(Index(via[left]), left);
        return true;
    }

    // Returns the slot that the row has left.
    CUELIFT_INLINE Index move(Index row, Index to) {
        const Index from = slot_[row];
        if (from != kRejected) members_[from] ^= bit(row);
        if (to != kRejected) members_[to] |= bit(row);
        slot_[row] = to;
        held_[row] = to == kRejected ? task_.reject[row] : costs(row)[to];
        return from;
    }

    CUELIFT_INLINE void report(Optimum<double>& optimum) {
        double paid = 0, unfilled = 0, lowest = 0, highest = 0;
        for (Index row = 0; row < task_.rows; ++row) {
            const double held = held_[row];
            optimum.value[row] = held + price()[slot_[row]];
            paid += held;
            lowest = lowest < held ? lowest : held;
            highest = highest > held ? highest : held;
        }
        for (Bits slots = vacant_; slots; slots &= slots - 1) {
            unfilled += task_.miss[first_bit(slots)] * double(room_[first_bit(slots)]);
        }
        Lanes sizes = greater(splat(highest), splat(-lowest));
        for (int b = 0; b < blocks(); ++b) {
            const Lanes prices = block(price(), b);
            store(optimum.price + b * kLanes, prices);
            sizes = greater(greater(absolute(prices), absolute(block(task_.miss, b))), sizes);
        }
        optimum.total = paid + unfilled;
        optimum.magnitude = greatest(sizes);
    }

    const Task& task_;
    Index* const slot_;  // of each row; a waiting row counts as rejected
    Bits vacant_ = 0;
    alignas(64) double prices_[kLanes + kSlots];
    std::int64_t room_[kSlots];
    Bits members_[kSlots];
    double held_[cuelift::detail::kSmallRows];  // each row's cost where it is now
};

template <int Blocks = kFixedBlocks ? 1 : cuelift::detail::kNarrowSlots / kLanes>
bool solve_narrow(const Task& task, Index most_searches, Optimum<double>& optimum) {
    if constexpr (Blocks * kLanes < cuelift::detail::kNarrowSlots) {
        if (task.slots > Blocks * kLanes) return solve_narrow<Blocks + 1>(task, most_searches, optimum);
    }
    return NarrowFlow<Blocks>(task, optimum.slot).solve(most_searches, optimum);
}

}  // namespace
