// Each row's few cheapest slots, and a floor under the rest.
//
// Prices only rise, so a slot that once cost more than rejection is never worth taking, and a floor holds for good. A
// gated matrix is thus read once, and a dense one with scattered costs little more.
#pragma once

#include "flow.hpp"

namespace cuelift::detail {

template <class Arithmetic>
class Shortlists {
public:
    explicit Shortlists(const Flow<Arithmetic>& flow) : flow_(flow) {}

    // False if shortlists cannot be used. Exact numbers cannot go through the kernel, so their lists ignore prices,
    // which needs prices to be >= 0.
    bool start() {
        const Task& task = flow_.task;
        grow(lists_, task.rows);
        if (!kRounded<Arithmetic>) grow(no_prices_, padded(task.slots));
        listed_.assign(task.rows, false);
        const auto negative = [](const auto& price) { return price < typename Arithmetic::Number(); };
        const bool discounted = std::any_of(flow_.price.begin(), flow_.price.end(), negative);
        // Reading the costs alone is quicker, but with few slots it is worth dropping those that prices rule out.
        gate_ = discounted || task.slots <= kShortlistLength ? Gate::by_cost_and_price : Gate::by_cost;
        expect_few_ = task.slots <= kShortlistLength || (task.rows > 0 && task.reject[0] != kForbidden);
        return kRounded<Arithmetic> || !discounted;
    }

    // A row gets its first list when it is first needed. False if a cost is NaN or -inf.
    bool reach(Index row) { return listed_[row] || renew(row); }

    bool renew(Index row) {
        const Task& task = flow_.task;
        Shortlist& list = lists_[row];
        const bool valid = kernels_.shortlist(flow_.costs(row), prices(), task.slots, task.reject[row],
                                              expect_few_ ? gate_ : Gate::none, list);
        listed_[row] = true;
        expect_few_ = list.floor == kForbidden;
        return valid;
    }

    const Shortlist& operator[](Index row) const { return lists_[row]; }

    // A slot with room that ties with the floor, or kRejected. Where costs repeat there often is one.
    Index vacancy_at_floor(Index row) const {
        return kernels_.find_vacant(flow_.costs(row), prices(), flow_.vacant.data(), flow_.task.slots,
                                    lists_[row].floor);
    }

private:
    const double* prices() const {
        if constexpr (kRounded<Arithmetic>) return flow_.price.data();
        return no_prices_.data();
    }

    const Flow<Arithmetic>& flow_;
    const Kernels& kernels_ = kernels();
    std::vector<Shortlist> lists_;
    std::vector<double> no_prices_;
    std::vector<std::uint8_t> listed_;
    Gate gate_ = Gate::none;
    bool expect_few_ = false;  // whether the last row's slots under its reject cost all fitted
};

}  // namespace cuelift::detail
