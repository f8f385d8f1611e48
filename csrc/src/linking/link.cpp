// Checks a linking problem and chooses its arithmetic.
#include "../range.hpp"
#include "linker.hpp"

namespace cuelift {
namespace {

using namespace detail;

struct Costs {
    const char* name;
    const double* values;
    std::size_t count;
    bool shared;
};

// Refuses NaN and -inf, and returns the greatest finite magnitude.
double check_values(const Costs& costs) {
    double largest = 0;
    for (std::size_t at = 0; at < costs.count; ++at) {
        const double value = costs.values[at];
        if (std::abs(value) <= largest || value == kForbidden) continue;
        if (!(value > -kForbidden)) refuse((costs.shared ? costs.name : cell(costs.name, {at})) + is_not_finite(value));
        largest = std::abs(value);
    }
    return largest;
}

// Depth-first search: an edge to a detection whose visit is unfinished closes a cycle.
void check_acyclic(const LinkProblem& problem) {
    constexpr Index kNoEdge = -1;
    enum : std::uint8_t { kUnseen, kOpen, kDone };
    std::vector<Index> first_edge(problem.detections, kNoEdge), next_edge(problem.edge_count), path;
    for (std::size_t edge = problem.edge_count; edge-- > 0;) {
        next_edge[edge] = std::exchange(first_edge[problem.edges[2 * edge]], Index(edge));
    }
    std::vector<std::uint8_t> state(problem.detections, kUnseen);
    for (std::size_t root = 0; root < problem.detections; ++root) {
        if (state[root] == kUnseen) path.push_back(Index(root));
        while (!path.empty()) {
            const Index from = path.back(), edge = first_edge[from];
            state[from] = edge == kNoEdge ? kDone : kOpen;
            if (edge == kNoEdge) {
                path.pop_back();
                continue;
            }
            first_edge[from] = next_edge[edge];
            const Index to = Index(problem.edges[2 * std::size_t(edge) + 1]);
            if (state[to] == kUnseen) path.push_back(to);
            if (state[to] != kOpen) continue;
            refuse(cell("edges", {edge}) + ", from detection " + std::to_string(from) + " to " + std::to_string(to) +
                   ", closes a cycle, but edges must lead forward in time");
        }
    }
}

void check_edges(const LinkProblem& problem) {
    bool ascending = true;
    for (std::size_t edge = 0; edge < problem.edge_count; ++edge) {
        const std::int64_t* ends = problem.edges + 2 * edge;
        for (const std::size_t end : {0, 1}) {
            if (std::uint64_t(ends[end]) < problem.detections) continue;
            refuse_index(cell("edges", {edge, end}), ends[end], problem.detections, "detections");
        }
        ascending &= ends[0] < ends[1];
    }
    if (!ascending) check_acyclic(problem);
}

template <class Arithmetic>
std::unique_ptr<Linking> link_in(Arithmetic number, const LinkProblem& problem, StopRequest stop) {
    Watch watch(stop);
    return std::make_unique<Linker<Arithmetic>>(problem, number, watch);
}

}  // namespace

std::unique_ptr<Linking> link(const LinkProblem& problem, StopRequest stop) {
    if (problem.detections > kMostLines || problem.edge_count > kMostLines) {
        refuse("there may be at most 2^30 detections and 2^30 edges");
    }
    const double birth = problem.birth_cost.is_shared() ? problem.birth_cost.at(0, 0) : 0,
                 death = problem.death_cost.is_shared() ? problem.death_cost.at(0, 0) : 0;
    const auto costs_of = [&](const char* name, const Term<double>& term, const double& shared) {
        if (!term.fits(problem.detections)) refuse(name + std::string(" must have one value a detection"));
        return term.is_shared() ? Costs{name, &shared, 1, true}
                                : Costs{name, term.values(0), problem.detections, false};
    };
    const Costs all[] = {{"cost", problem.cost, problem.detections, false},
                         {"edge_cost", problem.edge_cost, problem.edge_count, false},
                         costs_of("birth_cost", problem.birth_cost, birth),
                         costs_of("death_cost", problem.death_cost, death)};
    double largest = 0;
    for (const Costs& costs : all) largest = greater(check_values(costs), largest);
    check_edges(problem);

    // A later exclusion may make the answer pay any cost, so the choice rests on them all.
    if (largest <= kSafeMagnitude) return link_in(Rounded(), problem, stop);
    Range range;
    for (const Costs& costs : all) range.include(costs.values, costs.count);
    range.lay_out(4.0 * double(problem.detections));  // each has a cost, an edge, a birth and a death
    if (!range.defeats_doubles(largest)) return link_in(Rounded(), problem, stop);
    return with_exact_arithmetic(range, [&](auto number) { return link_in(number, problem, stop); });
}

}  // namespace cuelift
