// Successive shortest paths for at most 64 rows and 8 slots, with rows across the lanes and sets of rows as bits.
//
// Here the paths start from the slots, since an inventory has fewer places than a picture has candidates. All rows
// begin rejected. Each slot in turn draws in one row a path, for as long as that lowers the total.
//
// Invariant: value[i] <= cost[i][j] - miss[j] + premium[j] for each slot dealt with, with equality for its members;
// premium >= 0, and 0 for a slot with room. One last pass lowers the premiums as far as they go.
#pragma once

#include "lanes.hpp"

namespace {

using cuelift::detail::Optimum;
using cuelift::detail::Task;

template <int Blocks>
class SmallFlow {
public:
    explicit SmallFlow(const Task& task) : task_(task) {}

    CUELIFT_INLINE bool solve(Optimum<double>& optimum) {
        if (!read_costs()) return false;
        Index largest = 0;
        for (Index slot = 1; slot < task_.slots; ++slot) {
            if (task_.capacity[slot] > task_.capacity[largest]) largest = slot;
        }
        fill_first(largest);
        for (Index slot = 0; slot < task_.slots; ++slot) {
            if (slot == largest) continue;
            for (std::int64_t room = task_.capacity[slot]; room > 0 && draw_row(slot);) --room;
        }
        report(optimum);
        return true;
    }

private:
    static constexpr int kRows = Blocks * kLanes;
    static constexpr Index kNoSlot = cuelift::kRejected;

    CUELIFT_INLINE int blocks() const { return kFixedBlocks ? Blocks : (task_.rows + kLanes - 1) / kLanes; }
    CUELIFT_INLINE Lanes column(Index slot, int block) const { return load(cost_[slot] + block * kLanes); }
    CUELIFT_INLINE Lanes row_costs(Index row) const { return load_first(task_.cost + row * task_.slots, task_.slots); }

    // Padding rows can take no slot and cost nothing to reject.
    CUELIFT_INLINE bool read_costs() {
        unsigned bad = 0;
        for (int block = 0; block < blocks(); ++block) {
            const Index first = block * kLanes, count = block + 1 < blocks() ? kLanes : task_.rows - first;
            Lanes rows[kLanes];
            CUELIFT_UNROLL for (Index i = 0; i < kLanes; ++i) {
                rows[i] = i < count ? row_costs(first + i) : splat(kForbidden);
                bad |= invalid(rows[i]);
            }
            store_transposed(cost_[0] + first, kRows, rows);
            const Lanes reject = load_first(task_.reject + first, count, 0);
            store(held_ + first, reject);
            store(value_ + first, reject);
        }
        for (Index& slot : slot_) slot = kNoSlot;
        return !bad;
    }

    // With every row still free, all of a slot's paths are one step long: select its best rows at once.
    CUELIFT_INLINE void fill_first(Index slot) {
        alignas(64) double change[kRows];
        const auto rows_under = [&](double limit) {
            Bits rows = 0;
            for (int b = 0; b < blocks(); ++b) {
                rows |= Bits(less(load(change + b * kLanes), splat(limit))) << b * kLanes;
            }
            return rows;
        };
        const Lanes miss = splat(task_.miss[slot]);
        for (int b = 0; b < blocks(); ++b) {
            store(change + b * kLanes, column(slot, b) - miss - load(value_ + b * kLanes));
        }
        Bits chosen = rows_under(0);
        double best_left_out = 0;
        if (std::int64_t room = task_.capacity[slot]; count_bits(chosen) > room) {
            Bits undecided = chosen;
            for (chosen = 0; undecided;) {
                const Index pivot = first_bit(undecided);
                const Bits better = rows_under(change[pivot]) & undecided;
                const Bits taken = (better | bit(pivot)) & (Bits(0) - (count_bits(better) < room));
                best_left_out = taken ? best_left_out : change[pivot];
                undecided = taken ? undecided & ~taken : better;
                chosen |= taken;
                room -= count_bits(taken);
            }
        }
        members_[slot] = chosen;
        premium_[slot] = -best_left_out;
        for (int b = 0; b < blocks(); ++b) {
            const Lanes value = column(slot, b) - miss - splat(best_left_out);
            store(value_ + b * kLanes, select(lanes_of(chosen, b), value, load(value_ + b * kLanes)));
        }
        for (; chosen; chosen &= chosen - 1) slot_[first_bit(chosen)] = slot;
    }

    struct Step {
        Index slot;
        Index row_given_up;
        double distance;
        double offset;  // distance + premium - miss: add a row's cost - value for its distance through this slot
    };

    // Dijkstra from `root`. A path ends at a rejected row, or at a slot that does as well with one row fewer.
    CUELIFT_INLINE bool draw_row(Index root) {
        Step steps[kLanes];
        int count = 0, last = 0;
        Lanes reach[Blocks];
        for (int b = 0; b < blocks(); ++b) reach[b] = splat(kForbidden);
        Bits settled = 0;
        double distance = 0, end = kForbidden;
        Index slot = root, row = 0;
        while (slot != kNoSlot) {
            const double emptied = distance + premium_[slot], offset = emptied - task_.miss[slot];
            last = emptied < end ? count : last;
            end = emptied < end ? emptied : end;
            steps[count++] = {slot, row, distance, offset};
            settled |= members_[slot];
            Lanes nearest = splat(kForbidden);
            for (int b = 0; b < blocks(); ++b) {
                const Lanes through = column(slot, b) - load(value_ + b * kLanes) + splat(offset);
                reach[b] = select(lanes_of(settled, b), splat(kForbidden), lesser(through, reach[b]));
                nearest = lesser(reach[b], nearest);
            }
            distance = least(nearest);
            if (!(distance < end)) break;
            Bits tied = 0;
            for (int b = 0; b < blocks(); ++b) {
                tied |= Bits(equal(reach[b], splat(distance))) << b * kLanes;
            }
            row = first_bit(tied);
            slot = slot_[row];
        }
        const bool takes_rejected = slot == kNoSlot;
        if (takes_rejected) end = distance;
        reprice(steps, count, end);
        if (takes_rejected) {
            shift_rows(steps, count, row);
        } else if (last > 0) {
            shift_rows(steps, last, steps[last].row_given_up);
        }
        return takes_rejected || last > 0;
    }

    CUELIFT_INLINE void reprice(const Step* steps, int count, double end) {
        for (const Step* step = steps; step < steps + count; ++step) {
            premium_[step->slot] = step->distance + premium_[step->slot] - end;
            const Bits members = members_[step->slot];
            if (!members) continue;
            const Lanes fall = splat(end - step->distance);
            for (int b = 0; b < blocks(); ++b) {
                const Lanes value = load(value_ + b * kLanes);
                store(value_ + b * kLanes, select(lanes_of(members, b), value - fall, value));
            }
        }
    }

    // Walks back to the root. Finding each row's taker again among the few earlier steps is cheaper than recording it.
    CUELIFT_INLINE void shift_rows(const Step* steps, int earlier, Index row) {
        while (earlier > 0) {
            int taker = 0;
            double best = steps[0].offset + cost_[steps[0].slot][row];
            for (int step = 1; step < earlier; ++step) {
                const double through = steps[step].offset + cost_[steps[step].slot][row];
                taker = through < best ? step : taker;
                best = through < best ? through : best;
            }
            if (slot_[row] != kNoSlot) members_[slot_[row]] &= ~bit(row);
            slot_[row] = steps[taker].slot;
            members_[slot_[row]] |= bit(row);
            row = steps[taker].row_given_up;
            earlier = taker;
        }
    }

    // For each slot, the most that one of these rows would save by moving there, before prices.
    CUELIFT_INLINE Lanes best_saving(Bits rows) const {
        Lanes saving = splat(-kForbidden);
        for (; rows; rows &= rows - 1) {
            const Index row = first_bit(rows);
            saving = greater(splat(held_[row]) - row_costs(row), saving);
        }
        return saving;
    }

    // The warm-started pass. A slot's least price is the most saved by a chain of moves that ends in it, and so is
    // what the other rows gain when one of its members leaves. Chains have fewer links than there are slots.
    CUELIFT_INLINE void find_least_prices(double* price) const {
        Lanes saving[kLanes];
        Bits rejected = ~Bits(0) >> (64 - task_.rows);
        for (Index slot = 0; slot < task_.slots; ++slot) {
            saving[slot] = best_saving(members_[slot]);
            rejected &= ~members_[slot];
        }
        Lanes prices = greater(best_saving(rejected), splat(0) - load_first(task_.miss, task_.slots, 0));
        store(price, prices);
        for (Index links = 1; links < task_.slots; ++links) {
            const Lanes before = prices;
            for (Index slot = 0; slot < task_.slots; ++slot)
                prices = greater(saving[slot] + splat(price[slot]), prices);
            if (equal(before, prices) == kAllLanes) break;
            store(price, prices);
        }
    }

    CUELIFT_INLINE void report(Optimum<double>& optimum) {
        double unfilled = 0;
        Lanes held[Blocks], value[Blocks];
        for (int b = 0; b < blocks(); ++b) held[b] = load(held_ + b * kLanes);
        for (Index slot = 0; slot < task_.slots; ++slot) {
            unfilled += task_.miss[slot] * double(task_.capacity[slot] - count_bits(members_[slot]));
            for (int b = 0; b < blocks(); ++b) {
                held[b] = select(lanes_of(members_[slot], b), column(slot, b), held[b]);
            }
        }
        Lanes total = splat(0), lowest = splat(0);
        for (int b = 0; b < blocks(); ++b) {
            store(held_ + b * kLanes, value[b] = held[b]);
            total = total + held[b];
            lowest = lesser(held[b], lowest);
        }
        find_least_prices(optimum.price);
        for (Index slot = 0; slot < task_.slots; ++slot) {
            for (int b = 0; b < blocks(); ++b) {
                value[b] = select(lanes_of(members_[slot], b), held[b] + splat(optimum.price[slot]), value[b]);
            }
        }
        for (int b = 0; b < blocks(); ++b) store(optimum.value + b * kLanes, value[b]);
        for (Index row = 0; row < blocks() * kLanes; ++row) optimum.slot[row] = slot_[row];
        optimum.total = sum(total) + unfilled;
        optimum.magnitude = task_.largest_penalty - least(lowest);  // the penalties bound held costs from above only
    }

    const Task task_;
    alignas(64) double cost_[kLanes][kRows];
    alignas(64) double value_[kRows];
    alignas(64) double held_[kRows];  // the reject costs, until `report` puts in the members' costs
    alignas(64) Index slot_[kRows];
    Bits members_[kLanes] = {};
    double premium_[kLanes] = {};
};

template <int Blocks = kFixedBlocks ? 1 : cuelift::detail::kSmallRows / kLanes>
bool solve_small(const Task& task, Optimum<double>& optimum) {
    if constexpr (Blocks * kLanes < cuelift::detail::kSmallRows) {
        if (task.rows > Blocks * kLanes) return solve_small<Blocks + 1>(task, optimum);
    }
    return SmallFlow<Blocks>(task).solve(optimum);
}

}  // namespace
