// The state of successive shortest paths from the rows, which join one at a time.
//
// The graph has a node for each slot, however large its capacity; an edge is a member moving to another slot. A path
// starts at the new row and ends in a slot with room or in a rejection.
//
// Invariant: each placed row has the least cost + price open to it, or its reject cost if that is less, and a slot
// with room has price -miss. Prices rise only as far as a path needs, so they are always the least that support the
// optimum. Penalties are never subtracted from costs, so a huge one that is not paid rounds nothing.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "../arithmetic.hpp"
#include "../scratch.hpp"
#include "cost_rows.hpp"

namespace cuelift::detail {

inline constexpr Index kNoRow = -1;

inline std::size_t padded(Index count) { return (std::size_t(count) + kLanes - 1) / kLanes * kLanes; }

// The last move of a path.
template <class Number>
struct Exit {
    Number distance;
    Index row;
    Index slot;
};

template <class Arithmetic>
class Flow {
public:
    using Number = typename Arithmetic::Number;

    Task task;
    Arithmetic number;
    Aligned<Number> price;             // padded with zeros
    std::vector<Index> slot;           // of each row
    std::vector<double> held;          // each row's cost where it is now
    std::vector<std::int64_t> room;    // of each slot
    std::vector<std::uint8_t> vacant;  // room > 0, one bit a slot, in whole spans
    std::vector<Index> first_member;   // of each slot
    std::vector<Index> next_member;    // after each row

    void start(const Task& next_task, Arithmetic arithmetic) {
        task = next_task;
        number = arithmetic;
        price.assign(padded(task.slots), Number());
        vacant.assign((std::size_t(task.slots) / kSpan + 1) * (kSpan / kLanes), 0);
        room.assign(task.capacity, task.capacity + task.slots);
        first_member.assign(task.slots, kNoRow);
        slot.assign(task.rows, kUnplaced);
        grow(held, task.rows);
        grow(next_member, task.rows);
        grow(previous_member_, task.rows);
        std::fill_n(vacant.begin(), padded(task.slots) / kLanes, 0xff);
        for (std::size_t j = std::size_t(task.slots); j < padded(task.slots); ++j) mark_full(j);
        if (task.plain_matching) return;
        for (Index j = 0; j < task.slots; ++j) {
            price[j] = Number() - number.from(task.miss[j]);
            if (room[j] == 0) mark_full(j);
        }
    }

    const double* costs(Index row) const { return row_of(task, row); }

    // Ends the path with this row's rejection, if that is allowed and no longer than the best so far.
    void offer_rejection(Exit<Number>& exit, Index row, const Number& offset) const {
        if (task.reject[row] == kForbidden) return;
        const Number distance = offset + number.from(task.reject[row]);
        if (distance < exit.distance) exit = {distance, row, kRejected};
    }

    // Raises the settled slots' prices until the path is tight, then moves its rows. via(j) is the row entering slot j.
    template <class Via>
    void augment(const std::vector<Settled<Number>>& settled, const Exit<Number>& exit, Via via) {
        for (const auto& [j, distance] : settled) {
            if (distance < exit.distance) price[j] = price[j] + (exit.distance - distance);
        }
        if (exit.slot != kRejected && --room[exit.slot] == 0) mark_full(exit.slot);
        for (Index left = move(exit.row, exit.slot); left != kUnplaced;) left = move(via(left), left);
    }

    // Puts an unplaced row in a slot with room, or rejects it.
    void seat(Index row, Index to) {
        if (to != kRejected && --room[to] == 0) mark_full(to);
        move(row, to);
    }

    // Puts an unplaced row in a slot of capacity 1, and returns the row that was there.
    Index seat_alone(Index row, Index to, double cost) {
        const Index evicted = std::exchange(first_member[to], row);
        slot[evicted == kNoRow ? row : evicted] = kUnplaced;
        slot[row] = to;
        held[row] = cost;
        next_member[row] = previous_member_[row] = kNoRow;
        room[to] = 0;
        mark_full(to);
        return evicted;
    }

    void report(Optimum<Number>& optimum) const {
        Number total = Number();
        double magnitude = 0;
        for (Index i = 0; i < task.rows; ++i) {
            const Number paid = number.from(held[i]);
            optimum.slot[i] = slot[i];
            optimum.value[i] = slot[i] == kRejected ? paid : paid + price[slot[i]];
            total = total + paid;
            magnitude = std::max(magnitude, std::abs(held[i]));
        }
        for (Index j = 0; j < task.slots; ++j) {
            optimum.price[j] = price[j];
            magnitude = std::max(magnitude, std::abs(number.to_double(price[j])));
            if (task.miss[j] == 0) continue;
            total = total + number.times(task.miss[j], room[j]);
            magnitude = std::max(magnitude, std::abs(task.miss[j]));
        }
        optimum.total = total;
        optimum.magnitude = magnitude;
    }

private:
    void mark_full(std::size_t full) { vacant[full / kLanes] &= std::uint8_t(~(1u << full % kLanes)); }

    // Returns the slot that the row has left.
    Index move(Index row, Index to) {
        const Index from = slot[row];
        if (from != kUnplaced) {
            const Index before = previous_member_[row], after = next_member[row];
            (before == kNoRow ? first_member[from] : next_member[before]) = after;
            if (after != kNoRow) previous_member_[after] = before;
        }
        slot[row] = to;
        held[row] = to == kRejected ? task.reject[row] : cost_of(task, row, to);
        if (to != kRejected) {
            previous_member_[row] = kNoRow;
            next_member[row] = first_member[to];
            if (first_member[to] != kNoRow) previous_member_[first_member[to]] = row;
            first_member[to] = row;
        }
        return from;
    }

    std::vector<Index> previous_member_;
};

}  // namespace cuelift::detail
