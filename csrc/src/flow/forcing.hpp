// What the optimum rises by when one pair is forced.
//
// Forcing row i into slot j overfills j and frees a place in i's own slot. The cheapest repair is the shortest path
// from j to that slot in the residual graph; it ends there, so it never moves i. With reduced costs every edge is
// >= 0, and a huge one cancels against nothing. Rejection and all the empty slots are one node, `outside`, so the
// all-pairs pass takes O(min(n, k)^3).
#pragma once

#include "../watch.hpp"
#include "flow.hpp"

namespace cuelift::detail {

template <class Arithmetic>
class Forcing {
public:
    using Number = typename Arithmetic::Number;

    void write(const Task& task, const Arithmetic& number, const Optimum<Number>& optimum, double* out, Watch& watch) {
        const auto reduced = [&](Index row, Index slot) {
            const bool rejects = slot == kRejected;
            const double cost = rejects ? task.reject[row] : row_of(task, row)[slot];
            if (cost == kForbidden || (!rejects && task.capacity[slot] == 0)) return Arithmetic::infinity();
            if (slot == optimum.slot[row]) return Number();
            return std::max(Number(),
                            number.from(cost) + (rejects ? Number() : optimum.price[slot]) - optimum.value[row]);
        };
        number_nodes(task, optimum);
        for (Index row = 0; row < task.rows; ++row) {
            for (Index slot = kRejected; slot < task.slots; ++slot) {
                shorten(node(optimum.slot[row]), node(slot), reduced(row, slot));
            }
        }
        for (Index slot = 0; slot < task.slots; ++slot) {
            if (load_[slot] < task.capacity[slot]) shorten(node(slot), kOutside, Number());
            shorten(kOutside, node(slot), std::max(Number(), optimum.price[slot] + number.from(task.miss[slot])));
        }
        close_paths(watch);
        for (Index row = 0; row < task.rows; ++row) {
            for (Index column = 0; column <= task.slots; ++column) {
                const Index slot = column < task.slots ? column : kRejected;
                const Number step = reduced(row, slot),
                             repair = distance_[node(slot) * nodes_ + node(optimum.slot[row])];
                const bool possible = step < Arithmetic::infinity() && repair < Arithmetic::infinity();
                *out++ = possible ? number.to_double(step + repair) : kForbidden;
            }
        }
    }

private:
    static constexpr std::size_t kOutside = 0;

    std::size_t node(Index slot) const { return slot == kRejected ? kOutside : node_[slot]; }

    void number_nodes(const Task& task, const Optimum<Number>& optimum) {
        load_.assign(task.slots, 0);
        node_.assign(task.slots, kOutside);
        nodes_ = 1;
        for (Index row = 0; row < task.rows; ++row) {
            const Index slot = optimum.slot[row];
            if (slot != kRejected && load_[slot]++ == 0) node_[slot] = nodes_++;
        }
        distance_.assign(nodes_ * nodes_, Arithmetic::infinity());
        for (std::size_t each = 0; each < nodes_; ++each) shorten(each, each, Number());
    }

    void shorten(std::size_t from, std::size_t to, const Number& length) {
        distance_[from * nodes_ + to] = std::min(distance_[from * nodes_ + to], length);
    }

    // Floyd and Warshall's algorithm.
    void close_paths(Watch& watch) {
        const std::size_t nodes = nodes_;
        for (std::size_t middle = 0; middle < nodes; ++middle) {
            const Number* onward = &distance_[middle * nodes];
            for (std::size_t from = 0; from < nodes; ++from) {
                Number* direct = &distance_[from * nodes];
                const Number first_leg = direct[middle];
                if (from == middle || !(first_leg < Arithmetic::infinity())) continue;
                for (std::size_t to = 0; to < nodes; ++to) direct[to] = std::min(direct[to], first_leg + onward[to]);
            }
            watch.spend(nodes * nodes);
        }
    }

    std::vector<Index> load_;
    std::vector<std::size_t> node_;
    std::vector<Number> distance_;
    std::size_t nodes_ = 0;
};

}  // namespace cuelift::detail
