// A head start for one-to-one matching, after Jonker and Volgenant's augmenting row reduction.
//
// A free row takes its best slot, evicts the holder, and raises the price until its second best is as good. That keeps
// the flow's invariant for a fraction of a search's cost. It leaves prices above their least, so it serves only callers
// who do not want them. Price wars are left to the search.
#pragma once

#include "../watch.hpp"
#include "shortlists.hpp"

namespace cuelift::detail {

class Bidding {
public:
    Bidding(Flow<Rounded>& flow, Shortlists<Rounded>& lists, std::vector<Index>& scratch)
        : flow_(flow), lists_(lists), bidders_(scratch) {}

    // Places what rows it can. False if a cost is NaN or -inf.
    bool run(Watch& watch) {
        const Index rows = flow_.task.rows;
        bidders_.resize(rows);
        std::size_t count = 0;
        for (Index row = 0; row < rows; ++row) {
            bidders_[count] = row;
            count += flow_.slot[row] == kUnplaced;
        }
        const std::size_t most_bids = kBidsPerRow * count;
        // Within a round the bids hardly depend on each other, so the processor overlaps them.
        for (std::size_t bids = 0; count > 0 && bids < most_bids;) {
            bids += count;
            const std::size_t round = std::exchange(count, 0);
            for (std::size_t i = 0; i < round; ++i) {
                if (!lists_.reach(bidders_[i])) return false;
                bidders_[count] = bid(bidders_[i]);
                count += bidders_[count] != kNoRow;
                watch.spend(std::size_t(flow_.task.slots));
            }
        }
        return true;
    }

private:
    struct Choice {
        double best, second;
        Index entry;
    };

    Choice choose(const Shortlist& list) const {
        Choice choice{kForbidden, kForbidden, 0};
        for (Index entry = 0; entry < list.length; ++entry) {
            const double value = list.cost[entry] + flow_.price[list.slot[entry]];
            choice.entry += (entry - choice.entry) & -Index(value < choice.best);
            choice.second = lesser(choice.second, greater(value, choice.best));
            choice.best = lesser(value, choice.best);
        }
        return choice;
    }

    // Returns the row that was evicted.
    Index bid(Index row) {
        const Shortlist& list = lists_[row];
        const double reject = flow_.task.reject[row];
        Choice choice = choose(list);
        if (list.length > 0 && list.floor < lesser(choice.best, reject)) {
            lists_.renew(row);
            choice = choose(list);
        }
        if (!(choice.best < reject && choice.best <= list.floor)) {
            if (reject < kForbidden && reject <= lesser(choice.best, list.floor)) {
                flow_.seat(row, kRejected);
            } else if (std::abs(list.floor) < kForbidden) {  // where costs repeat, a free slot may tie for the best
                const Index tied = lists_.vacancy_at_floor(row);
                if (tied != kRejected) return flow_.seat_alone(row, tied, cost_of(flow_.task, row, tied));
            }
            return kNoRow;
        }
        const Index slot = list.slot[choice.entry];
        double rise = lesser(lesser(choice.second, reject), list.floor) - choice.best;
        // A second best that only stands for "forbidden" must not enter the prices, where it would round the rest away.
        if (!(rise < kModestRise * greater(std::abs(choice.best), std::abs(list.cost[choice.entry])))) rise = 0;
        const double price = flow_.price[slot] + rise;
        if (!(price > flow_.price[slot]) && flow_.room[slot] == 0) return kNoRow;
        flow_.price[slot] = price;
        return flow_.seat_alone(row, slot, list.cost[choice.entry]);
    }

    static constexpr std::size_t kBidsPerRow = 4;   // on average; later bids are mostly price wars
    static constexpr double kModestRise = 1 << 10;  // as a multiple of what the row pays

    Flow<Rounded>& flow_;
    Shortlists<Rounded>& lists_;
    std::vector<Index>& bidders_;
};

}  // namespace cuelift::detail
