// A matching of exits to entries with its dual prices, and the search that gives one vertex its best place.
//
// Invariant: no arc costs less than the duals at its ends, and a matched arc costs just that. No vertex's dual exceeds
// its cost of being alone. A vertex that is alone at a lower dual is waiting for place(). When none is waiting, the
// matching is the cheapest of those with as many tracks, and the cheapest of all if the toll is 0.
#pragma once

#include <algorithm>
#include <utility>

#include "../min_heap.hpp"
#include "../watch.hpp"
#include "graph.hpp"

namespace cuelift::detail {

inline constexpr Index kAlone = -1;

template <class Arithmetic>
class Pairing {
public:
    using Number = typename Arithmetic::Number;
    using Graph = LinkGraph<Number>;
    using Arc = typename Graph::Arc;

    struct Vertex {
        Number dual;
        Number alone;    // the cost of a death or a birth here
        const Arc* arc;  // to its mate, from either side's list
        Index mate;
    };

    // How a search reached a vertex. Between searches every distance is infinite.
    struct Label {
        Number distance = Arithmetic::infinity();
        const Arc* arc = nullptr;
        Index from = kAlone;
    };

    // The memory of the searches, which an answer need not keep.
    struct Search {
        Search(Index detections, Watch& watch) : labels(std::size_t(detections)), watch(&watch) {}

        // Below every distance, so that nothing reaches a settled vertex again.
        static Number closed() { return -Arithmetic::infinity(); }

        void clear() {
            for (const Index vertex : reached) labels[vertex].distance = Arithmetic::infinity();
            reached.clear();
            settled.clear();
            queue.clear();
        }

        std::vector<Label> labels;
        std::vector<Index> reached;
        std::vector<typename MinHeap<Number>::Entry> settled;
        MinHeap<Number> queue;
        Watch* watch;
        std::vector<Index>* changed = nullptr;  // if set, place() notes each detection whose vertices it changes
    };

    // The last move of a path: `from` takes `arc`, or is left alone if that is null.
    struct End {
        Number distance;
        Index from;
        const Arc* arc;
    };

    std::shared_ptr<const Graph> graph;
    Uninitialised<Vertex> vertices[2];
    std::vector<std::uint8_t> excluded;  // of each edge, and one more for the arcs that are no edges
    Number toll = Number();              // the Lagrange multiplier of the bound on tracks, added to every death

    Number cost_alone(Side side, Index vertex) const {
        const Number& alone = vertices[side][vertex].alone;
        return side == kExits && !Arithmetic::is_infinity(alone) ? alone + toll : alone;
    }

    // Dijkstra from a vertex that has no mate, to another such or to one that can best afford to be alone.
    template <Side side>
    void place(Index source, Search& search) {
        End end{cost_alone(side, source), source, nullptr};
        if (!search.changed && place_directly<side>(source, end)) return;
        expand<side, true>(source, Number(), end, search);
        run<side, true>(end, search);
        for (const auto& [distance, head] : search.settled) {
            if (distance < end.distance) shift(opposite(side), head, distance - end.distance);
        }
        if (search.changed) {
            search.changed->insert(search.changed->end(), {source, end.arc ? end.arc->head : source});
            for (const auto& settled : search.settled) {
                search.changed->insert(search.changed->end(),
                                       {settled.vertex, vertices[opposite(side)][settled.vertex].mate});
            }
        }
        vertices[side][source].dual = end.distance;
        augment(side, end, search);
        search.clear();
    }

    // Settles all that is nearer than the best end. Without `kToVacancy`, a path can end only by leaving one alone.
    template <Side side, bool kToVacancy>
    void run(End& end, Search& search) const {
        while (!search.queue.empty() && search.queue.top().distance < end.distance) {
            const auto nearest = search.queue.pop();
            Label& label = search.labels[nearest.vertex];
            if (label.distance < nearest.distance) continue;
            label.distance = Search::closed();
            search.settled.push_back(nearest);
            const Index mate = vertices[opposite(side)][nearest.vertex].mate;
            const Number offset = nearest.distance - vertices[side][mate].dual, alone = cost_alone(side, mate);
            if (!Arithmetic::is_infinity(alone) && offset + alone < end.distance) end = {offset + alone, mate, nullptr};
            expand<side, kToVacancy>(mate, offset, end, search);
        }
        search.watch->spend(search.reached.size() * kCellsPerSparseStep);
    }

    // Moves a matched vertex's dual one way and its mate's the other.
    void shift(Side side, Index vertex, const Number& change) {
        Vertex& own = vertices[side][vertex];
        Vertex& mate = vertices[opposite(side)][own.mate];
        own.dual = own.dual + change;
        mate.dual = mate.dual - change;
    }

    // Flips the path, back to a vertex that had no mate or to a label that came from nowhere.
    void augment(Side side, const End& end, const Search& search) {
        Index from = end.from;
        for (const Arc* arc = end.arc; from != kAlone;) {
            const Index left = vertices[side][from].mate;
            pair(side, from, arc);
            if (left == kAlone) return;
            vertices[opposite(side)][left].mate = kAlone;
            from = search.labels[left].from;
            arc = search.labels[left].arc;
        }
    }

private:
    void pair(Side side, Index vertex, const Arc* arc) {
        vertices[side][vertex].arc = arc;
        vertices[side][vertex].mate = arc ? arc->head : kAlone;
        if (!arc) return;
        vertices[opposite(side)][arc->head].arc = arc;
        vertices[opposite(side)][arc->head].mate = vertex;
    }

    // Most vertices find their first choice vacant, and need no search.
    template <Side side>
    bool place_directly(Index source, End best) {
        const Vertex* heads = vertices[opposite(side)].data();
        for (const Arc& arc : graph->arcs(side, source)) {
            const Number distance = arc.cost - heads[arc.head].dual;
            const bool nearer = int(distance < best.distance) & !excluded[arc.edge];
            best.arc = nearer ? &arc : best.arc;
            best.distance = nearer ? distance : best.distance;
        }
        if (best.arc && heads[best.arc->head].mate != kAlone) return false;
        vertices[side][source].dual = best.distance;
        pair(side, source, best.arc);
        return true;
    }

    template <Side side, bool kToVacancy>
    void expand(Index from, const Number offset, End& end, Search& search) const {
        for (const Arc& arc : graph->arcs(side, from)) {
            const Vertex& head = vertices[opposite(side)][arc.head];
            Label& label = search.labels[arc.head];
            const Number through = offset + (arc.cost - head.dual);
            if (!(through < lesser(label.distance, end.distance)) || excluded[arc.edge]) continue;
            if (head.mate != kAlone) {
                label = {through, &arc, from};
                search.reached.push_back(arc.head);
                search.queue.push(through, arc.head);
            } else if (kToVacancy) {
                end = {through, from, &arc};
            }
        }
    }
};

}  // namespace cuelift::detail
