// Dijkstra over all slots, a whole row at a time. Among equally near slots one with room wins, and then the first: that
// ends searches early when ties are many, and gives a constant matrix the identity.
#pragma once

#include "../watch.hpp"
#include "crowds.hpp"

namespace cuelift::detail {

template <class Arithmetic>
class DenseSearch {
public:
    using Number = typename Arithmetic::Number;

    explicit DenseSearch(Flow<Arithmetic>& flow) : flow_(flow) {}

    void start(std::size_t most_steps = ~std::size_t(0)) {
        steps_ = 0;
        most_steps_ = most_steps;
        crowds_.start(flow_);
        open_price_ = flow_.price;
        grow(distance_, open_price_.size());
        grow(via_, open_price_.size());
    }

    bool pays() const { return steps_ <= most_steps_; }

    Status place(Index source, Watch& watch) {
        const Index slots = flow_.task.slots;
        if (!kernels_.all_valid(flow_.costs(source), slots)) return Status::invalid_cost;
        std::fill_n(distance_.begin(), open_price_.size(), Arithmetic::infinity());
        settled_.clear();
        exit_ = {Arithmetic::infinity(), kNoRow, kRejected};
        for (Number nearest = expand_row(source, Number()); nearest < exit_.distance;) {
            const Index slot = locate(nearest);
            if (flow_.room[slot] > 0) {
                exit_ = {nearest, Index(via_[slot]), slot};
                break;
            }
            settled_.push_back({slot, nearest});
            open_price_[slot] = distance_[slot] = Arithmetic::infinity();
            nearest = expand_slot(slot, nearest - flow_.price[slot]);
        }
        if (exit_.row == kNoRow) return Status::infeasible;
        entered_.clear();
        flow_.augment(settled_, exit_, [&](Index slot) { return entered_.emplace_back(Index(via_[slot])); });
        for (const Index row : entered_) crowds_.admit(flow_, row);
        for (const auto& visited : settled_) open_price_[visited.slot] = flow_.price[visited.slot];
        steps_ += settled_.size();
        watch.spend((settled_.size() + 1) * std::size_t(slots));
        return Status::solved;
    }

private:
    // The expansions return the least distance among the slots not settled.
    Number expand_slot(Index slot, const Number& offset) {
        if (flow_.task.capacity[slot] > kCrowd) return expand_crowd(slot, offset);
        if (flow_.first_member[slot] == kNoRow) return least_distance();
        Number nearest = Number();
        for (Index row = flow_.first_member[slot]; row != kNoRow; row = flow_.next_member[row]) {
            nearest = expand_row(row, offset - flow_.number.from(flow_.held[row]));
        }
        return nearest;
    }

    Number expand_row(Index row, const Number& offset) {
        flow_.offer_rejection(exit_, row, offset);
        const double* cost = flow_.costs(row);
        if constexpr (kRounded<Arithmetic>) {
            return kernels_.relax(frontier(), cost, offset, row);
        } else {
            for (Index to = 0; to < flow_.task.slots; ++to) {
                if (is_open(to) && cost[to] != kForbidden) relax(to, offset + flow_.number.from(cost[to]), row);
            }
            return least_distance();
        }
    }

    Number expand_crowd(Index slot, const Number& offset) {
        if (const auto* move = crowds_.cheapest(flow_, slot, kRejected)) {
            flow_.offer_rejection(exit_, move->second, offset - flow_.number.from(flow_.held[move->second]));
        }
        for (Index to = 0; to < flow_.task.slots; ++to) {
            if (!is_open(to)) continue;
            if (const auto* move = crowds_.cheapest(flow_, slot, to)) relax(to, offset + move->first, move->second);
        }
        return least_distance();
    }

    bool is_open(Index slot) const { return !Arithmetic::is_infinity(open_price_[slot]); }

    void relax(Index to, const Number& before_price, Index row) {
        const Number through = before_price + open_price_[to];
        if (!(through < distance_[to])) return;
        distance_[to] = through;
        via_[to] = row;
    }

    Number least_distance() const {
        const auto end = distance_.begin() + flow_.task.slots;
        return flow_.task.slots ? *std::min_element(distance_.begin(), end) : Arithmetic::infinity();
    }

    Index locate(const Number& nearest) {
        if constexpr (kRounded<Arithmetic>) {
            return kernels_.locate(frontier(), flow_.vacant.data(), nearest);
        } else {
            Index found = kRejected;
            for (Index slot = 0; slot < flow_.task.slots; ++slot) {
                if (nearest < distance_[slot]) continue;
                if (flow_.room[slot] > 0) return slot;
                if (found == kRejected) found = slot;
            }
            return found;
        }
    }

    Frontier frontier() { return {open_price_.data(), distance_.data(), via_.data(), flow_.task.slots}; }

    Flow<Arithmetic>& flow_;
    const Kernels& kernels_ = kernels();
    Crowds<Arithmetic> crowds_;
    Aligned<Number> open_price_;  // infinite for the settled, so that nothing reaches them again
    Aligned<Number> distance_;
    Aligned<double> via_;
    std::vector<Settled<Number>> settled_;
    std::vector<Index> entered_;
    Exit<Number> exit_{};
    std::size_t steps_ = 0, most_steps_ = 0;
};

}  // namespace cuelift::detail
