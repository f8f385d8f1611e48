// One-to-one matching over lists of cells: Jonker and Volgenant's bids, then shortest paths for the rows that are left.
//
// Invariant: each placed row has the least cost + price on its list, or is rejected because that is no less than the
// limit. A vacant slot has price 0. The lists hold only costs under the limit, and may be made as they are asked for.
#pragma once

#include "../arithmetic.hpp"
#include "../min_heap.hpp"
#include "../sparse_rows.hpp"
#include "../watch.hpp"

namespace cuelift::detail {

template <class Arithmetic>
class Matcher {
public:
    using Number = typename Arithmetic::Number;

    // The limit may be infinite; `most_rise` is then what a row with no second choice bids. `slot_of_row` is the
    // answer's array, and the state meanwhile.
    void start(Index rows, Index slots, const Number& limit, const Number& most_rise, Index* slot_of_row) {
        most_rise_ = most_rise;
        rows_ = rows;
        limit_ = limit;
        slot_of_row_ = slot_of_row;
        if (const std::size_t size = std::size_t(std::max(rows, slots)) + 1; size > slots_.size()) {
            const auto resize = [size](auto&... arrays) { (arrays.resize(size), ...); };
            resize(via_cost_, shorter_, waiting_, reached_, settled_, slots_);
        }
        const Number none = Arithmetic::infinity();
        std::fill_n(slots_.begin(), slots + 1, Slot{Number(), none, none, kNone, kNone});
        slots_[0].held = Number();  // a rejected row adds nothing to the total
        waiting_count_ = 0;
    }

    void seat_nobody() {
        for (Index row = 0; row < rows_; ++row) {
            slot_of_row_[row] = kRejected;
            waiting_[row] = row;
        }
        waiting_count_ = rows_;
    }

    // Given each row's cheapest slot in `slot_of_row`, or kRejected, lets the row that it costs least have each slot.
    void seat_first_choices(const Number* cost) {
        Slot* const slots = this->slots();
        Index* const waiting = waiting_.data();
        Index count = 0;
        for (Index row = 0; row < rows_; ++row) {
            const Index choice = slot_of_row_[row];
            Slot& slot = slots[choice];
            const Index holder = slot.row;
            const bool wins = cost[row] < slot.held;
            slot.row = choose(wins, row, holder);
            slot.held = lesser(cost[row], slot.held);
            waiting[count] = choose(wins, holder, row);
            count += (holder != kNone) & (choice != kRejected);
        }
        for (Index at = 0; at < count; ++at) slot_of_row_[waiting[at]] = kRejected;
        waiting_count_ = count;
    }

    bool is_done() const { return waiting_count_ == 0; }

    // Places the rows that wait. Returns one that has no place, or kGaveUp if the lists do not pay, or else kNone.
    template <class Lists>
    Index finish(Lists& lists, Watch& watch) {
        if (waiting_count_ > kFewWaiting) hold_auction(lists, watch);
        for (Index at = 0; at < waiting_count_; ++at) {
            if (!lists.pays()) return kGaveUp;
            if (!search(waiting_[at], lists, watch)) return waiting_[at];
        }
        return kNone;
    }

    const Number& cost_held(Index slot) const { return slots_[slot + 1].held; }

    static constexpr Index kNone = -1, kGaveUp = -2;

private:
    static constexpr Index kFewWaiting = 6;        // so few are placed sooner by searches alone
    static constexpr std::size_t kBidsPerRow = 4;  // on average; later bids are mostly price wars
    static constexpr int kIdleRounds = 3;          // and so are those of rounds that place nobody

    struct Slot {
        Number price;
        Number distance;  // infinite between searches
        Number held;      // what it costs its row
        Index row;
        Index via;  // the row that a search reached it from
    };

    // A select that compilers do not turn into a branch.
    static Index choose(bool first, Index a, Index b) { return b + ((a - b) & -Index(first)); }

    Slot* slots() { return slots_.data() + 1; }  // so that kRejected may be written to

    // In a bid the row takes its best slot, evicts the holder, and raises the price until its second best is as good.
    // Within a round the bids hardly depend on each other, so the processor overlaps them.
    template <class Lists>
    void hold_auction(Lists& lists, Watch& watch) {
        Slot* const slots = this->slots();
        Index *const waiting = waiting_.data(), *const slot_of_row = slot_of_row_;
        const Number limit = limit_, most_rise = most_rise_;
        int idle_rounds = 0;
        Index stuck = 0, count = waiting_count_;  // rows that cannot outbid come first, and bid no more
        for (std::size_t bids = 0, most = kBidsPerRow * std::size_t(count); count > stuck && bids < most;) {
            const Index first = stuck, end = std::exchange(count, stuck);
            for (Index at = first; at < end; ++at) {
                if (!lists.pays()) return;
                const Index row = waiting[at];
                const Choice choice = choose_from(lists.of(row), slots, limit);
                if (!choice.cell && !Arithmetic::is_infinity(limit)) continue;
                if (choice.cell) {
                    Slot& slot = slots[choice.cell->slot];
                    const Number price = slot.price + lesser(choice.second - choice.best, most_rise);
                    const Index evicted = slot.row;
                    if ((evicted == kNone) | (slot.price < price)) {
                        slot_of_row[choose(evicted == kNone, row, evicted)] = kRejected;
                        slot_of_row[row] = choice.cell->slot;
                        slot.price = price;
                        slot.held = choice.cell->cost;
                        slot.row = row;
                        waiting[count] = evicted;
                        count += evicted != kNone;
                        continue;
                    }
                }
                waiting[count++] = waiting[stuck];
                waiting[stuck++] = row;
            }
            bids += std::size_t(end - first);
            if (count == end && ++idle_rounds == kIdleRounds) break;
            watch.spend(kCellsPerSparseStep * std::size_t(end - first));
        }
        waiting_count_ = count;
    }

    struct Choice {
        Number best, second;       // cost + price, or the limit
        const Cell<Number>* cell;  // null if rejection is best
    };

    static Choice choose_from(const Span<Cell<Number>> list, const Slot* slots, const Number& limit) {
        Choice choice{limit, limit, nullptr};
        std::uintptr_t chosen = 0;  // an integer, since compilers would branch to choose a pointer
        for (const Cell<Number>& cell : list) {
            const Number value = cell.cost + slots[cell.slot].price;
            chosen += (std::uintptr_t(&cell) - chosen) & -std::uintptr_t(value < choice.best);
            choice.second = lesser(choice.second, greater(value, choice.best));
            choice.best = lesser(value, choice.best);
        }
        choice.cell = reinterpret_cast<const Cell<Number>*>(chosen);
        return choice;
    }

    // Dijkstra, to a vacant slot or to a row that can best afford rejection. False if there is neither.
    template <class Lists>
    bool search(const Index source, Lists& lists, Watch& watch) {
        Slot* const slots = this->slots();
        const bool can_reject = !Arithmetic::is_infinity(limit_);
        Number end = limit_, offset = Number();
        Index last_row = source, last_slot = kRejected, reached = 0, settled = 0;
        std::size_t work = kCellsPerSparseStep;
        queue_.clear();
        for (Index row = source;;) {
            const Span<Cell<Number>> list = lists.of(row);
            // Few cells shorten a path, and a branch would mispredict each, so they are picked out first.
            const Cell<Number>** last_shorter = shorter_.data();
            for (const Cell<Number>& cell : list) {
                *last_shorter = &cell;
                last_shorter += cell.cost + slots[cell.slot].price + offset < lesser(slots[cell.slot].distance, end);
            }
            for (const Cell<Number>** shorter = shorter_.data(); shorter < last_shorter; ++shorter) {
                const Cell<Number>& cell = **shorter;
                Slot& slot = slots[cell.slot];
                const Number through = cell.cost + slot.price + offset;
                if (!(through < end)) continue;
                slot.via = row;
                via_cost_[cell.slot] = cell.cost;
                if (slot.row == kNone) {
                    end = through, last_row = row, last_slot = cell.slot;
                    continue;
                }
                reached_[reached] = cell.slot;
                reached += Arithmetic::is_infinity(slot.distance);
                slot.distance = through;
                queue_.push(through, cell.slot);
            }
            work += kCellsPerSparseStep + list.size();
            while (!queue_.empty() && slots[queue_.top().vertex].distance < queue_.top().distance) queue_.pop();
            if (queue_.empty() || !(queue_.top().distance < end)) break;
            const auto nearest = queue_.pop();
            settled_[settled].distance = nearest.distance;
            settled_[settled++].vertex = nearest.vertex;
            Slot& slot = slots[nearest.vertex];
            slot.distance = -Arithmetic::infinity();  // so that nothing reaches it again
            row = slot.row;
            offset = nearest.distance - slot.price - slot.held;
            if (can_reject && offset + limit_ < end) end = offset + limit_, last_row = row, last_slot = kRejected;
        }
        if (Arithmetic::is_infinity(end)) return false;
        for (Index at = 0; at < settled; ++at) {
            Slot& slot = slots[settled_[at].vertex];
            slot.price = slot.price + (end - lesser(settled_[at].distance, end));
        }
        for (Index at = 0; at < reached; ++at) slots[reached_[at]].distance = Arithmetic::infinity();
        Index to = last_slot == kRejected ? std::exchange(slot_of_row_[last_row], kRejected) : last_slot;
        while (to != kRejected) {
            Slot& slot = slots[to];
            slot.row = slot.via;
            slot.held = via_cost_[to];
            to = std::exchange(slot_of_row_[slot.via], to);
        }
        watch.spend(work);
        return true;
    }

    Index rows_ = 0, waiting_count_ = 0;
    Number limit_{}, most_rise_{};
    Index* slot_of_row_ = nullptr;
    Uninitialised<Slot> slots_;
    Uninitialised<Number> via_cost_;
    Uninitialised<const Cell<Number>*> shorter_;
    Uninitialised<Index> waiting_, reached_;
    Uninitialised<typename MinHeap<Number>::Entry> settled_;
    MinHeap<Number> queue_;
};

}  // namespace cuelift::detail
