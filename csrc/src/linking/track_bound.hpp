// Brings the number of tracks to its bound, by moving a toll on every track.
//
// Too many tracks: the toll rises, and a shortest-path tree grows from every death at once. When one reaches a birth,
// flipping that path leaves one track fewer. Only that tree is then given up, as in muSSP (Wang and others, 2019), so a
// track costs far less than a search of the graph.
#pragma once

#include "pairing.hpp"

namespace cuelift::detail {

template <class Arithmetic>
class TrackRemoval {
public:
    using Number = typename Arithmetic::Number;
    using Search = typename Pairing<Arithmetic>::Search;
    using Label = typename Pairing<Arithmetic>::Label;

    TrackRemoval(Pairing<Arithmetic>& pairing, Search& search)
        : pairing_(pairing),
          graph_(*pairing.graph),
          search_(search),
          exits_(pairing.vertices[kExits].data()),
          entries_(pairing.vertices[kEntries].data()),
          members_(std::size_t(graph_.detections)) {}

    void remove(std::size_t tracks) {
        for (Index exit = 0; exit < graph_.detections; ++exit) {
            if (exits_[exit].mate == kAlone) join(exit, exit);
        }
        while (tracks > 0) {
            const auto [distance, entry] = search_.queue.pop();
            Label& label = search_.labels[entry];
            if (label.distance < distance || distance < label.distance) continue;
            search_.watch->spend(kCellsPerSparseStep);
            const Member& from = members_[label.from];
            if (from.root == kAlone || distance < through(from, *label.arc, entry)) {
                relabel(entry);  // the tree that gave this label has gone
                continue;
            }
            rise_ = std::max(rise_, distance);
            label.distance = Search::closed();
            if (entries_[entry].mate != kAlone) {
                join(entries_[entry].mate, from.root);
            } else {
                flip(entry, from.root);
                --tracks;
            }
        }
        for (Index exit = 0; exit < graph_.detections; ++exit) {
            if (members_[exit].root != kAlone) leave(exit);
        }
        pairing_.toll = pairing_.toll + rise_;
        search_.queue.clear();
        std::fill(search_.labels.begin(), search_.labels.end(), Label());
    }

private:
    using Arc = typename Pairing<Arithmetic>::Arc;

    // An exit's place in a tree. Its dual, and its mate's, are brought up to date only when it leaves.
    struct Member {
        Number offset;  // the rise at which it joined, less its dual
        Index root = kAlone;
        Index next = kAlone;  // in the list of the root's members
    };

    Number through(const Member& from, const Arc& arc, Index entry) const {
        return from.offset + (arc.cost - entries_[entry].dual);
    }

    void join(Index exit, Index root) {
        Member& member = members_[exit];
        member = {rise_ - exits_[exit].dual, root, exit == root ? kAlone : members_[root].next};
        if (exit != root) members_[root].next = exit;
        for (const Arc& arc : graph_.arcs(kExits, exit)) {
            const Number distance = through(member, arc, arc.head);
            Label& label = search_.labels[arc.head];
            if (!(distance < label.distance) || pairing_.excluded[arc.edge]) continue;
            label = {distance, &arc, exit};
            search_.queue.push(distance, arc.head);
        }
    }

    void leave(Index exit) {
        const Number gain = rise_ - members_[exit].offset - exits_[exit].dual;
        exits_[exit].dual = exits_[exit].dual + gain;
        if (const Index mate = exits_[exit].mate; mate != kAlone) entries_[mate].dual = entries_[mate].dual - gain;
        members_[exit].root = kAlone;
    }

    void flip(Index birth, Index root) {
        for (Index exit = root; exit != kAlone; exit = members_[exit].next) leave(exit);
        for (Index entry = birth; entry != kAlone;) {
            const Label& label = search_.labels[entry];
            entries_[entry].mate = label.from;
            entries_[entry].arc = exits_[label.from].arc = label.arc;
            entry = std::exchange(exits_[label.from].mate, entry);
        }
        for (Index exit = root; exit != kAlone; exit = members_[exit].next) relabel(exits_[exit].mate);
    }

    // Finds the entry's distance from the trees that stand.
    void relabel(Index entry) {
        Label best;
        for (const Arc& arc : graph_.arcs(kEntries, entry)) {
            const Member& from = members_[arc.head];
            if (from.root == kAlone || pairing_.excluded[arc.edge]) continue;
            if (const Number distance = through(from, arc, entry); distance < best.distance) {
                best = {distance, &arc, arc.head};
            }
        }
        search_.labels[entry] = best;
        if (best.arc) search_.queue.push(best.distance, entry);
    }

    Pairing<Arithmetic>& pairing_;
    const LinkGraph<Number>& graph_;
    Search& search_;
    typename Pairing<Arithmetic>::Vertex *exits_, *entries_;
    std::vector<Member> members_;
    Number rise_ = Number();  // of the toll so far
};

// Too few tracks, as after an exclusion: the toll falls until one more track pays. False if it reaches 0 first.
template <class Arithmetic>
bool add_track(Pairing<Arithmetic>& pairing, typename Pairing<Arithmetic>::Search& search) {
    using Number = typename Arithmetic::Number;
    auto &exits = pairing.vertices[kExits], &entries = pairing.vertices[kEntries];
    const Index detections = pairing.graph->detections;
    for (Index entry = 0; entry < detections; ++entry) {
        if (entries[entry].mate == kAlone || Arithmetic::is_infinity(entries[entry].alone)) continue;
        const Number distance = entries[entry].alone - entries[entry].dual;
        if (!(distance < pairing.toll)) continue;
        search.labels[entry] = {distance, nullptr, kAlone};
        search.reached.push_back(entry);
        search.queue.push(distance, entry);
    }
    typename Pairing<Arithmetic>::End end{pairing.toll, kAlone, nullptr};
    pairing.template run<kExits, false>(end, search);
    const Number fall = std::max(end.distance, Number());
    for (Index detection = 0; detection < detections; ++detection) {
        exits[detection].dual = exits[detection].dual - fall;
        if (entries[detection].mate != kAlone) entries[detection].dual = entries[detection].dual + fall;
    }
    for (const auto& [distance, entry] : search.settled) {
        if (distance < fall) pairing.shift(kEntries, entry, distance - fall);
    }
    pairing.toll = pairing.toll - fall;
    pairing.augment(kExits, end, search);
    search.clear();
    return end.from != kAlone;
}

}  // namespace cuelift::detail
