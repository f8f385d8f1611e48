// Dijkstra over each row's shortlist of cheap slots, and still exact.
//
// Prices only rise, so a slot that once cost more than rejection is never worth taking, and a shortlist's floor bounds
// the rest of its row for good. That rest waits in the queue as one entry, at its floor; the row is read again only if
// the search gets that far. A gated matrix is thus read once, and a dense one with scattered costs little more.
#pragma once

#include <type_traits>

#include "flow.hpp"
#include "queue.hpp"
#include "watch.hpp"

namespace cuelift::detail {

template <class Arithmetic>
class SparseSearch {
public:
    using Number = typename Arithmetic::Number;

    explicit SparseSearch(Flow<Arithmetic>& flow) : flow_(flow) {}

    // Exact numbers cannot go through the kernel, so their shortlists ignore prices, which needs prices to be >= 0.
    bool applies() const {
        const Task& task = flow_.task;
        return kRounded || std::all_of(task.miss, task.miss + task.slots, [](double miss) { return miss <= 0; });
    }

    void start() {
        const Task& task = flow_.task;
        grow(lists_, task.rows);
        grow(offset_, task.rows);
        grow(listed_during_, task.rows);
        grow(via_, task.slots);
        grow(touched_, std::size_t(task.slots) + 1);
        distance_.assign(task.slots, Arithmetic::infinity());
        if (!kRounded) grow(no_prices_, padded(task.slots));
        expect_few_ = task.rows > 0 && task.reject[0] != kForbidden;
        expansions_ = rereads_ = 0;
    }

    // When most rows must be read again anyway, the dense search does it faster.
    bool pays() const { return rereads_ < kRereadsOnTrust || rereads_ * kExpansionsPerReread < expansions_; }

    Status place(Index source, Watch& watch) {
        source_ = source;
        if (!list(source)) return Status::invalid_cost;
        const std::size_t rereads_before = rereads_;
        exit_ = {Arithmetic::infinity(), kNoRow, kRejected};
        settled_.clear();
        queue_.clear();
        touched_count_ = 0;
        expand(source, Number());
        while (!queue_.empty() && queue_.top().key < exit_.distance) {
            const auto [distance, node] = queue_.pop();
            if (node < 0) {
                reread(~node);
            } else if (!(distance_[node] < distance)) {
                settle(node, distance);
            }
        }
        if (exit_.row == kNoRow) return Status::infeasible;
        flow_.augment(settled_, exit_, [&](Index slot) { return via_[slot]; });
        for (std::size_t i = 0; i < touched_count_; ++i) distance_[touched_[i]] = Arithmetic::infinity();
        watch.spend((rereads_ - rereads_before + 1) * std::size_t(flow_.task.slots) + settled_.size() * kShortlistLength);
        return Status::solved;
    }

private:
    static constexpr bool kRounded = std::is_same_v<Number, double>;
    static constexpr std::size_t kRereadsOnTrust = 32;
    static constexpr std::size_t kExpansionsPerReread = 3;

    bool list(Index row) {
        const double* price = no_prices_.data();
        if constexpr (kRounded) price = flow_.price.data();
        const Task& task = flow_.task;
        listed_during_[row] = source_;
        const bool valid = kernels_.shortlist(flow_.costs(row), price, task.slots, task.reject[row], expect_few_, lists_[row]);
        expect_few_ = lists_[row].floor == kForbidden;
        return valid;
    }

    void settle(Index slot, const Number& distance) {
        settled_.push_back({slot, distance});
        distance_[slot] = -Arithmetic::infinity();
        const Number offset = distance - flow_.price[slot];
        for (Index row = flow_.first_member[slot]; row != kNoRow; row = flow_.next_member[row]) {
            expand(row, offset - flow_.number.from(flow_.held[row]));
        }
    }

    void expand(Index row, const Number offset) {
        ++expansions_;
        flow_.offer_rejection(exit_, row, offset);
        const Shortlist& shortlist = lists_[row];
        // Which entries improve on their slot is a coin toss, so they are gathered without a branch.
        Settled<Number> nearer[kShortlistLength + 1];
        Index count = 0;
        const Number bound = exit_.distance;
        for (Index entry = 0; entry < shortlist.length; ++entry) {
            const Index slot = shortlist.slot[entry];
            const Number through = flow_.number.from(shortlist.cost[entry]) + flow_.price[slot] + offset;
            nearer[count] = {slot, through};
            count += through < std::min(distance_[slot], bound);
        }
        for (Index i = 0; i < count; ++i) offer_vacancy(nearer[i].slot, nearer[i].distance, row);
        for (Index i = 0; i < count; ++i) enqueue(nearer[i].slot, nearer[i].distance, row);
        if (shortlist.floor == kForbidden) return;
        const bool unbounded = shortlist.floor == -kForbidden;
        const Number rest = unbounded ? -Arithmetic::infinity() : offset + flow_.number.from(shortlist.floor);
        offset_[row] = offset;
        if (rest < exit_.distance) queue_.push({rest, ~row});
    }

    void offer_vacancy(Index slot, const Number& distance, Index row) {
        if (flow_.room[slot] > 0 && distance < exit_.distance) exit_ = {distance, row, slot};
    }

    void enqueue(Index slot, const Number& distance, Index row) {
        if (!(distance < exit_.distance)) return;
        touched_[touched_count_] = slot;
        touched_count_ += !(distance_[slot] < Arithmetic::infinity());
        distance_[slot] = distance;
        via_[slot] = row;
        queue_.push({distance, slot});
    }

    // A shortlist made at today's prices usually reaches further. If this one already was, take the whole row.
    void reread(Index row) {
        ++rereads_;
        if (kRounded && listed_during_[row] != source_) {
            list(row);
            expand(row, offset_[row]);
            return;
        }
        const double* cost = flow_.costs(row);
        const auto through = [&, offset = offset_[row]](Index slot) {
            return flow_.number.from(cost[slot]) + flow_.price[slot] + offset;
        };
        for (Index slot = 0; slot < flow_.task.slots; ++slot) {
            if (flow_.room[slot] > 0 && cost[slot] != kForbidden) offer_vacancy(slot, through(slot), row);
        }
        for (Index slot = 0; slot < flow_.task.slots; ++slot) {
            if (cost[slot] == kForbidden) continue;
            if (const Number distance = through(slot); distance < distance_[slot]) enqueue(slot, distance, row);
        }
    }

    Flow<Arithmetic>& flow_;
    const Kernels& kernels_ = kernels();
    std::vector<Shortlist> lists_;
    std::vector<Index> listed_during_;  // the source of the search that made each row's list
    std::vector<Number> offset_;        // of each expanded row: add cost + price for a slot's distance through it
    std::vector<double> no_prices_;
    std::vector<Number> distance_;      // -infinity once settled
    std::vector<Index> via_;
    std::vector<Index> touched_;
    std::size_t touched_count_ = 0;
    std::vector<Settled<Number>> settled_;
    Queue<Number> queue_;  // of slots, and of ~row for the rest of a row
    Exit<Number> exit_{};
    Index source_ = kNoRow;
    bool expect_few_ = false;
    std::size_t expansions_ = 0, rereads_ = 0;
};

}  // namespace cuelift::detail
