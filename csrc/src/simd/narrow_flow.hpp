// flow.hpp's shortest paths for at most 64 rows and 32 slots, with the slots across the lanes and sets as bits, so
// that a whole search stays in registers. The invariant is the same, and so the prices are the least.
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
    explicit NarrowFlow(const Task& task) : task_(task) {}

    CUELIFT_INLINE bool solve(Index most_searches, Optimum<double>& optimum) {
        open_slots();
        if (!seat_uncontested(most_searches)) return false;
        for (; waiting_; waiting_ &= waiting_ - 1) {
            if (!place(first_bit(waiting_))) return false;
        }
        report(optimum);
        return true;
    }

private:
    static constexpr Index kSlots = Blocks * kLanes;
    static constexpr Index kOutside = kSlots;  // holds the rejected and the waiting, so that seating needs no branch

    using Row = Lanes[Blocks];

    // Reads one value a slot.
    CUELIFT_INLINE Lanes block(const double* values, int b, double padding = kForbidden) const {
        if (b + 1 < Blocks) return load(values + b * kLanes);
        return load_first(values + b * kLanes, task_.slots - b * kLanes, padding);
    }

    CUELIFT_INLINE const double* costs(Index row) const { return task_.cost + row * task_.slots; }

    static CUELIFT_INLINE double least_of(const Row& values) {
        Lanes lowest = values[0];
        CUELIFT_UNROLL for (int b = 1; b < Blocks; ++b) lowest = lesser(values[b], lowest);
        return least(lowest);
    }

    static CUELIFT_INLINE Bits slots_at(const Row& values, double level) {
        Bits slots = 0;
        CUELIFT_UNROLL for (int b = 0; b < Blocks; ++b) slots |= Bits(equal(values[b], splat(level))) << b * kLanes;
        return slots;
    }

    CUELIFT_INLINE void open_slots() {
        CUELIFT_UNROLL for (int b = 0; b < Blocks; ++b) {
            store(price_ + b * kLanes, splat(0) - block(task_.miss, b, 0));
        }
        for (Index slot = 0; slot < task_.slots; ++slot) {
            room_[slot] = task_.capacity[slot];
            vacant_ |= Bits(room_[slot] > 0) << slot;
            members_[slot] = 0;
        }
        price_[kOutside] = 0;
        room_[kOutside] = 0;
        members_[kOutside] = 0;
    }

    CUELIFT_INLINE void take_place(Index slot) { vacant_ &= ~(Bits(--room_[slot] == 0) << slot); }

    // False if a cost is NaN or -inf, or if too many rows are left waiting.
    CUELIFT_INLINE bool seat_uncontested(Index most_waiting) {
        unsigned bad = 0;
        for (Index row = 0; row < task_.rows; ++row) {
            Row priced;
            CUELIFT_UNROLL for (int b = 0; b < Blocks; ++b) {
                const Lanes cost = block(costs(row), b);
                bad |= invalid(cost);
                priced[b] = cost + load(price_ + b * kLanes);
            }
            const double best = least_of(priced), reject = task_.reject[row];
            const Bits open = slots_at(priced, best) & vacant_ & (Bits(0) - (best < reject));
            const Index slot = first_bit(open | bit(kOutside));
            const bool waits = !open & !(reject < best);
            take_place(slot);
            members_[slot] |= bit(row);
            slot_[row] = slot;
            held_[row] = *(open ? costs(row) + slot : task_.reject + row);
            waiting_ |= Bits(waits) << row;
            if ((most_waiting -= waits) < 0) return false;
        }
        return !bad;
    }

    // Dijkstra. Among equally near ends a rejection wins, then a slot with room. False if there is no path.
    CUELIFT_INLINE bool place(Index source) {
        Row open_price, reached, unsettled;  // a settled slot has +inf in the first and the last
        alignas(64) double via[kSlots];
        CUELIFT_UNROLL for (int b = 0; b < Blocks; ++b) {
            open_price[b] = load(price_ + b * kLanes);
            reached[b] = unsettled[b] = block(costs(source), b) + open_price[b];
            store(via + b * kLanes, splat(source));
        }
        double end = task_.reject[source];
        Index last_row = source, last_slot = kOutside;
        for (double nearest; (nearest = least_of(unsettled)) < end;) {
            const Bits tied = slots_at(unsettled, nearest);
            if (tied & vacant_) {
                last_slot = first_bit(tied & vacant_);
                last_row = Index(via[last_slot]);
                end = nearest;
                break;
            }
            const Index slot = first_bit(tied);
            CUELIFT_UNROLL for (int b = 0; b < Blocks; ++b) {
                const unsigned lane = lanes_of(tied & (0 - tied), b);
                open_price[b] = select(lane, splat(kForbidden), open_price[b]);
                unsettled[b] = select(lane, splat(kForbidden), unsettled[b]);
            }
            for (Bits members = members_[slot]; members; members &= members - 1) {
                const Index row = first_bit(members);
                const double offset = nearest - price_[slot] - held_[row], rejected = offset + task_.reject[row];
                last_row += (row - last_row) & -Index(rejected < end);
                end = rejected < end ? rejected : end;
                CUELIFT_UNROLL for (int b = 0; b < Blocks; ++b) {
                    const Lanes through = block(costs(row), b) + open_price[b] + splat(offset);
                    store(via + b * kLanes, if_less(through, reached[b], splat(row), load(via + b * kLanes)));
                    reached[b] = lesser(through, reached[b]);
                    unsettled[b] = lesser(through, unsettled[b]);
                }
            }
        }
        if (end == kForbidden) return false;
        CUELIFT_UNROLL for (int b = 0; b < Blocks; ++b) {
            store(price_ + b * kLanes, load(price_ + b * kLanes) + greater(splat(end) - reached[b], splat(0)));
        }
        take_place(last_slot);
        for (Index left = move(last_row, last_slot); left != kOutside;) left = move(Index(via[left]), left);
        return true;
    }

    // Returns the slot that the row has left.
    CUELIFT_INLINE Index move(Index row, Index to) {
        const Index from = slot_[row];
        members_[from] &= ~bit(row);
        members_[to] |= bit(row);
        slot_[row] = to;
        held_[row] = *(to == kOutside ? task_.reject + row : costs(row) + to);
        return from;
    }

    CUELIFT_INLINE void report(Optimum<double>& optimum) const {
        double paid = 0, unfilled = 0, largest = 0;
        for (Index row = 0; row < task_.rows; ++row) {
            const double held = held_[row], size = held > -held ? held : -held;
            optimum.slot[row] = slot_[row] == kOutside ? cuelift::kRejected : slot_[row];
            optimum.value[row] = held + price_[slot_[row]];
            paid += held;
            largest = size > largest ? size : largest;
        }
        for (Bits slots = vacant_; slots; slots &= slots - 1) {
            unfilled += task_.miss[first_bit(slots)] * double(room_[first_bit(slots)]);
        }
        Lanes sizes = splat(largest);
        CUELIFT_UNROLL for (int b = 0; b < Blocks; ++b) {
            const Lanes price = load(price_ + b * kLanes);
            store(optimum.price + b * kLanes, price);
            sizes = greater(greater(absolute(price), absolute(block(task_.miss, b, 0))), sizes);
        }
        optimum.total = paid + unfilled;
        optimum.magnitude = greatest(sizes);
    }

    const Task task_;
    Bits vacant_ = 0, waiting_ = 0;
    alignas(64) double price_[kSlots + 1];
    std::int64_t room_[kSlots + 1];
    Bits members_[kSlots + 1];
    Index slot_[cuelift::detail::kSmallRows];
    double held_[cuelift::detail::kSmallRows];  // each row's cost where it is now
};

template <int Blocks = 1>
bool solve_narrow(const Task& task, Index most_searches, Optimum<double>& optimum) {
    if constexpr (Blocks * kLanes < cuelift::detail::kNarrowSlots) {
        if (task.slots > Blocks * kLanes) return solve_narrow<Blocks + 1>(task, most_searches, optimum);
    }
    return NarrowFlow<Blocks>(task).solve(most_searches, optimum);
}

}  // namespace
