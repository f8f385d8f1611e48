// A linking problem as a bipartite graph. Each detection has an exit and an entry. An edge pairs an exit with a later
// entry, and an unused detection pairs its exit with its own entry, for nothing. An exit left alone is a death and an
// entry left alone is a birth. A detection's own cost is added to all that its exit can do, except to go unused.
#pragma once

#include <numeric>

#include "../arithmetic.hpp"
#include "../scratch.hpp"
#include "cuelift/linking.hpp"

namespace cuelift::detail {

enum Side { kExits, kEntries };

inline constexpr Side opposite(Side side) { return side == kExits ? kEntries : kExits; }

template <class Number>
struct LinkGraph {
    struct Arc {
        Number cost;
        Index head;  // on the other side
        Index edge;  // edge_count for the arc of an unused detection
    };

    template <class Arithmetic>
    LinkGraph(const LinkProblem& problem, const Arithmetic& number)
        : detections(Index(problem.detections)), edge_count(Index(problem.edge_count)) {
        const auto for_each_edge = [&](auto visit) {
            for (Index edge = edge_count; edge-- > 0;) {
                const Index from = Index(problem.edges[2 * std::size_t(edge)]),
                            to = Index(problem.edges[2 * std::size_t(edge) + 1]);
                if (problem.edge_cost[edge] < kForbidden && problem.cost[from] < kForbidden) visit(edge, from, to);
            }
        };
        tails.resize(problem.edge_count);
        for (std::size_t edge = 0; edge < tails.size(); ++edge) tails[edge] = Index(problem.edges[2 * edge]);
        // A counting sort, which fills each list from its end.
        for (std::vector<std::uint32_t>& start : start_) start.assign(problem.detections + 1, 1);
        for_each_edge([&](Index, Index from, Index to) { ++start_[kExits][from], ++start_[kEntries][to]; });
        for (const Side side : {kExits, kEntries}) {
            start_[side].back() = 0;
            std::partial_sum(start_[side].begin(), start_[side].end(), start_[side].begin());
            arcs_[side].resize(start_[side].back());
        }
        const auto add = [&](const Number& cost, Index from, Index to, Index edge) {
            arcs_[kExits][--start_[kExits][from]] = {cost, to, edge};
            arcs_[kEntries][--start_[kEntries][to]] = {cost, from, edge};
        };
        for_each_edge([&](Index edge, Index from, Index to) {
            add(number.from(problem.cost[from]) + number.from(problem.edge_cost[edge]), from, to, edge);
        });
        for (Index detection = 0; detection < detections; ++detection) add(Number(), detection, detection, edge_count);
    }

    Span<Arc> arcs(Side side, Index vertex) const {
        return {arcs_[side].data() + start_[side][vertex], arcs_[side].data() + start_[side][vertex + 1]};
    }

    const Index detections, edge_count;
    Uninitialised<Index> tails;  // of each edge

private:
    std::vector<std::uint32_t> start_[2];
    Uninitialised<Arc> arcs_[2];
};

}  // namespace cuelift::detail
