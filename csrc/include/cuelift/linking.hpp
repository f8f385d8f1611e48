// Linking detections over time by min-cost flow (Zhang, Li and Nevatia, 2008).
//
// Model. Choose disjoint paths through an acyclic graph of detections, at most max_tracks of them, of least total cost.
// A path pays its first detection's birth cost, the cost of each detection and edge on it, and its last detection's
// death cost. No path at all costs 0, so there is always an answer.
//
// +inf forbids. NaN, -inf, an index out of range and a cycle throw std::invalid_argument, naming the place.
#pragma once

#include <memory>

#include "cuelift/solver.hpp"

namespace cuelift {

// All arrays are borrowed, for the call to link() only.
struct LinkProblem {
    const double* cost = nullptr;  // one a detection; negative for a likely one
    std::size_t detections = 0;
    const std::int64_t* edges = nullptr;  // pairs of an earlier detection and a later one
    const double* edge_cost = nullptr;
    std::size_t edge_count = 0;
    Term<double> birth_cost = 5.0;
    Term<double> death_cost = 5.0;
    std::size_t max_tracks = std::numeric_limits<std::size_t>::max();
};

// Indices of what a second answer must do without.
struct Exclusions {
    std::vector<std::int64_t> edges;
    std::vector<std::int64_t> detections;
    std::vector<std::int64_t> births;  // detections at which no track may start
    std::vector<std::int64_t> deaths;  // and end
};

// An optimum, with the dual prices from which a related problem is solved quickly. It never changes, so many threads
// may ask it at once.
class Linking {
public:
    virtual ~Linking() = default;

    virtual double total() const = 0;

    // Writes each detection's track, or kRejected, and for each edge whether a track takes it. Tracks are numbered in
    // the order of their first detections' indices.
    virtual void write(Index* track, bool* chosen) const = 0;

    // The optimum with all of these forbidden as well. It copies the prices, and searches only near what it must mend.
    virtual std::unique_ptr<Linking> without(const Exclusions& exclusions, StopRequest stop = nullptr) const = 0;

    // The total of that alone. After the first call it copies nothing, so unless the bound on tracks comes into play,
    // its time does not grow with the problem.
    virtual double total_without(const Exclusions& exclusions, StopRequest stop = nullptr) const = 0;
};

std::unique_ptr<Linking> link(const LinkProblem& problem, StopRequest stop = nullptr);

}  // namespace cuelift
