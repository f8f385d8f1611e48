// Dijkstra over the rows' shortlists, and still exact: the rest of each row waits at its floor, and the row is read
// again if the search gets that far.
#pragma once

#include "../watch.hpp"
#include "queues.hpp"
#include "shortlists.hpp"

namespace cuelift::detail {

template <class Arithmetic>
class ShortlistSearch {
public:
    using Number = typename Arithmetic::Number;

    ShortlistSearch(Flow<Arithmetic>& flow, Shortlists<Arithmetic>& lists) : flow_(flow), lists_(lists) {}

    void start() {
        grow(via_, flow_.task.slots);
        open_price_ = flow_.price;
        queue_.start(flow_.task.slots);
        expansions_ = rereads_ = 0;
    }

    // When most rows must be read again anyway, the dense search does it faster.
    bool pays() const { return rereads_ < kRereadsOnTrust || rereads_ * kExpansionsPerReread < expansions_; }

    Status place(Index source, Watch& watch) {
        if (!lists_.reach(source)) return Status::invalid_cost;
        const std::size_t rereads_before = rereads_;
        exit_ = {Arithmetic::infinity(), kNoRow, kRejected};
        nearest_rest_ = Arithmetic::infinity();
        settled_.clear();
        rests_.clear();
        expand(source, Number(), kRounded<Arithmetic>);
        while (true) {
            const Settled<Number> nearest = queue_.take_nearest(lesser(exit_.distance, nearest_rest_));
            if (nearest.slot != kRejected) {
                settle(nearest);
            } else if (nearest_rest_ < exit_.distance) {
                read_nearest_rest();
            } else {
                break;
            }
        }
        if (exit_.row == kNoRow) return Status::infeasible;
        flow_.augment(settled_, exit_, [&](Index slot) { return via_[slot]; });
        for (const auto& visited : settled_) open_price_[visited.slot] = flow_.price[visited.slot];
        queue_.clear();
        watch.spend((rereads_ - rereads_before + 1) * std::size_t(flow_.task.slots) +
                    settled_.size() * kShortlistLength);
        return Status::solved;
    }

private:
    static constexpr std::size_t kRereadsOnTrust = 32;
    static constexpr std::size_t kExpansionsPerReread = 3;

    // The slots that are not on an expanded row's list.
    struct Rest {
        Number distance;  // none of them is nearer through this row
        Number offset;    // add cost + price for a slot's distance through this row
        Index row;
        bool renewable;  // whether a new list could reach further
    };

    void settle(const Settled<Number>& nearest) {
        settled_.push_back(nearest);
        open_price_[nearest.slot] = Arithmetic::infinity();
        const Number offset = nearest.distance - flow_.price[nearest.slot];
        for (Index row = flow_.first_member[nearest.slot]; row != kNoRow; row = flow_.next_member[row]) {
            lists_.reach(row);
            expand(row, offset - flow_.number.from(flow_.held[row]), kRounded<Arithmetic>);
        }
    }

    void expand(Index row, const Number offset, bool renewable) {
        ++expansions_;
        flow_.offer_rejection(exit_, row, offset);
        const Shortlist& list = lists_[row];
        for (Index entry = 0, length = list.length; entry < length; ++entry) {
            relax(list.slot[entry], list.cost[entry], offset, row);
        }
        if (list.floor == kForbidden) return;
        const Number rest =
            list.floor == -kForbidden ? -Arithmetic::infinity() : offset + flow_.number.from(list.floor);
        rests_.push_back({rest, offset, row, renewable && list.length > 0});
        nearest_rest_ = lesser(rest, nearest_rest_);
    }

    // A slot with room ends the search as soon as nothing is strictly nearer, which is early when ties are many.
    void relax(Index slot, double cost, const Number& offset, Index row) {
        if (!kRounded<Arithmetic> && Arithmetic::is_infinity(open_price_[slot])) return;
        const Number through = flow_.number.from(cost) + open_price_[slot] + offset;
        if (!kRounded<Arithmetic> && !(through < exit_.distance)) return;
        via_[slot] += (row - via_[slot]) & -Index(queue_.lower(slot, through));
        if (flow_.room[slot] > 0 && through < exit_.distance) exit_ = {through, row, slot};
    }

    void read_nearest_rest() {
        const auto nearer = [](const Rest& a, const Rest& b) { return a.distance < b.distance; };
        std::iter_swap(std::min_element(rests_.begin(), rests_.end(), nearer), rests_.end() - 1);
        const Rest rest = rests_.back();
        rests_.pop_back();
        nearest_rest_ = Arithmetic::infinity();
        for (const Rest& other : rests_) nearest_rest_ = lesser(other.distance, nearest_rest_);
        const double* cost = flow_.costs(rest.row);
        if (const Index tied = lists_.vacancy_at_floor(rest.row); tied != kRejected) {
            relax(tied, cost[tied], rest.offset, rest.row);
            if (!(rest.distance < exit_.distance)) return;
        }
        ++rereads_;
        if (rest.renewable) {
            lists_.renew(rest.row);
            return expand(rest.row, rest.offset, false);
        }
        for (Index slot = 0; slot < flow_.task.slots; ++slot) {
            if (cost[slot] != kForbidden) relax(slot, cost[slot], rest.offset, rest.row);
        }
    }

    Flow<Arithmetic>& flow_;
    Shortlists<Arithmetic>& lists_;
    Queue<Arithmetic> queue_;
    Aligned<Number> open_price_;  // infinite for the settled, so that nothing reaches them again
    std::vector<Index> via_;
    std::vector<Settled<Number>> settled_;
    std::vector<Rest> rests_;
    Number nearest_rest_{};
    Exit<Number> exit_{};
    std::size_t expansions_ = 0, rereads_ = 0;
};

}  // namespace cuelift::detail
