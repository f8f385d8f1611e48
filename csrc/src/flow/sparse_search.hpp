// Dijkstra over the stored cells of a sparse task. Its time and memory follow those cells.
#pragma once

#include <functional>
#include <map>

#include "../min_heap.hpp"
#include "../watch.hpp"
#include "crowds.hpp"

namespace cuelift::detail {

template <class Arithmetic>
class SparseSearch {
public:
    using Number = typename Arithmetic::Number;

    explicit SparseSearch(Flow<Arithmetic>& flow) : flow_(flow) {}

    void start() {
        rows_ = sparse_rows_of(flow_.task);
        distance_.assign(flow_.task.slots, Arithmetic::infinity());
        grow(via_, flow_.task.slots);
        reached_.clear();
        crowds_.clear();
    }

    bool pays() const { return true; }

    Status place(Index source, Watch& watch) {
        exit_ = {Arithmetic::infinity(), kNoRow, kRejected};
        settled_.clear();
        queue_.clear();
        expand_row(source, Number(), watch);
        while (!queue_.empty() && queue_.top().distance < exit_.distance) {
            const auto [distance, slot] = queue_.pop();
            if (distance_[slot] < distance) continue;
            distance_[slot] = -Arithmetic::infinity();  // so that nothing reaches it again
            settled_.push_back({slot, distance});
            expand_slot(slot, distance - flow_.price[slot], watch);
        }
        if (exit_.row == kNoRow) return Status::infeasible;
        moved_.assign(1, exit_.row);
        flow_.augment(settled_, exit_, [&](Index slot) { return moved_.emplace_back(via_[slot]); });
        for (const Index row : moved_) {
            if (const auto crowd = crowds_.find(flow_.slot[row]); crowd != crowds_.end()) admit(row, crowd->second);
        }
        for (const Index slot : reached_) distance_[slot] = Arithmetic::infinity();
        reached_.clear();
        return Status::solved;
    }

private:
    // As in Crowds, but with heaps only for the slots that some member can move to.
    using Crowd = std::map<Index, Moves<Number>>;

    void expand_row(Index row, const Number& offset, Watch& watch) {
        flow_.offer_rejection(exit_, row, offset);
        for (const Cell<double>& cell : rows_->of(row)) relax(cell.slot, offset + flow_.number.from(cell.cost), row);
        watch.spend(kCellsPerSparseStep + rows_->of(row).size());
    }

    void expand_slot(Index slot, const Number& offset, Watch& watch) {
        if (flow_.task.capacity[slot] > kCrowd) return expand_crowd(slot, offset, watch);
        for (Index row = flow_.first_member[slot]; row != kNoRow; row = flow_.next_member[row]) {
            expand_row(row, offset - flow_.number.from(flow_.held[row]), watch);
        }
    }

    void expand_crowd(Index slot, const Number& offset, Watch& watch) {
        const auto [crowd, is_new] = crowds_.try_emplace(slot);
        for (Index row = flow_.first_member[slot]; is_new && row != kNoRow; row = flow_.next_member[row]) {
            admit(row, crowd->second);
        }
        for (auto& [to, moves] : crowd->second) {
            const auto* move = moves.cheapest(flow_.slot, slot);
            if (move && to != kRejected) {
                relax(to, offset + move->first, move->second);
            } else if (move) {
                flow_.offer_rejection(exit_, move->second, offset - flow_.number.from(flow_.held[move->second]));
            }
        }
        watch.spend(kCellsPerSparseStep * crowd->second.size());
    }

    void admit(Index row, Crowd& crowd) {
        const auto offer = [&](Index to, double cost) {
            if (to == flow_.slot[row] || cost == kForbidden) return;
            crowd[to].add(flow_.number.from(cost) - flow_.number.from(flow_.held[row]), row);
        };
        offer(kRejected, flow_.task.reject[row]);
        for (const Cell<double>& cell : rows_->of(row)) offer(cell.slot, cell.cost);
    }

    void relax(Index slot, const Number& before_price, Index row) {
        const Number through = before_price + flow_.price[slot];
        if (!(through < lesser(distance_[slot], exit_.distance))) return;
        if (flow_.room[slot] > 0) {
            exit_ = {through, row, slot};
            return;
        }
        distance_[slot] = through;
        via_[slot] = row;
        reached_.push_back(slot);
        queue_.push(through, slot);
    }

    Flow<Arithmetic>& flow_;
    const SparseRows<double>* rows_ = nullptr;
    MinHeap<Number> queue_;
    std::vector<Number> distance_;  // infinite between searches
    std::vector<Index> via_, reached_, moved_;
    std::vector<Settled<Number>> settled_;
    std::map<Index, Crowd> crowds_;
    Exit<Number> exit_{};
};

}  // namespace cuelift::detail
