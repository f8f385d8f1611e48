// For a full slot with many members, the cheapest one to move to each other slot, without looking at them all.
// The cost of a move before prices never changes, so each pair of slots keeps a heap; departed rows drop out lazily.
#pragma once

#include <functional>
#include <utility>

#include "flow.hpp"

namespace cuelift::detail {

// Up to this many members, scanning their rows is quicker than keeping heaps.
inline constexpr std::int64_t kCrowd = 32;

// The moves that one slot's members can make to one other place.
template <class Number>
class Moves {
public:
    using Move = std::pair<Number, Index>;  // the change in cost, and the row

    void clear() { heap_.clear(); }

    void add(const Number& change, Index row) {
        heap_.emplace_back(change, row);
        std::push_heap(heap_.begin(), heap_.end(), std::greater<>());
    }

    // Null if no row that is still in the slot can go.
    const Move* cheapest(const std::vector<Index>& slot_of_row, Index from) {
        while (!heap_.empty() && slot_of_row[heap_.front().second] != from) {
            std::pop_heap(heap_.begin(), heap_.end(), std::greater<>());
            heap_.pop_back();
        }
        return heap_.empty() ? nullptr : &heap_.front();
    }

private:
    std::vector<Move> heap_;
};

template <class Arithmetic>
class Crowds {
public:
    using Number = typename Arithmetic::Number;

    void start(const Flow<Arithmetic>& flow) {
        first_heap_.assign(flow.task.slots, kNotKept);
        heaps_in_use_ = 0;
    }

    // Null if no member can go there. `to` may be kRejected.
    const typename Moves<Number>::Move* cheapest(const Flow<Arithmetic>& flow, Index from, Index to) {
        if (first_heap_[from] == kNotKept) keep(flow, from);
        return heap(from, to).cheapest(flow.slot, from);
    }

    // To be called when a row has entered a slot.
    void admit(const Flow<Arithmetic>& flow, Index row) {
        const Index from = flow.slot[row];
        if (first_heap_[from] == kNotKept) return;
        for (Index to = kRejected; to < flow.task.slots; ++to) {
            const double cost = to == kRejected ? flow.task.reject[row] : flow.costs(row)[to];
            if (to == from || cost == kForbidden) continue;
            heap(from, to).add(flow.number.from(cost) - flow.number.from(flow.held[row]), row);
        }
    }

private:
    static constexpr std::size_t kNotKept = ~std::size_t(0);

    Moves<Number>& heap(Index from, Index to) { return heaps_[first_heap_[from] + std::size_t(to + 1)]; }

    void keep(const Flow<Arithmetic>& flow, Index from) {
        first_heap_[from] = heaps_in_use_;
        heaps_in_use_ += std::size_t(flow.task.slots) + 1;
        grow(heaps_, heaps_in_use_);
        for (Index to = kRejected; to < flow.task.slots; ++to) heap(from, to).clear();
        for (Index row = flow.first_member[from]; row != kNoRow; row = flow.next_member[row]) admit(flow, row);
    }

    std::vector<std::size_t> first_heap_;
    std::vector<Moves<Number>> heaps_;
    std::size_t heaps_in_use_ = 0;
};

}  // namespace cuelift::detail
