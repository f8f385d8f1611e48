// Solves a linking problem in one kind of arithmetic, and solves it again from that answer with things excluded.
#pragma once

#include <mutex>

#include "../refusals.hpp"
#include "track_bound.hpp"

namespace cuelift::detail {

template <class Arithmetic>
class Linker final : public Linking {
public:
    using Number = typename Arithmetic::Number;

    Linker(const LinkProblem& problem, Arithmetic number, Watch& watch)
        : number_(number), max_tracks_(problem.max_tracks) {
        pairing_.graph = std::make_shared<LinkGraph<Number>>(problem, number);
        pairing_.excluded.assign(problem.edge_count + 1, false);
        start_alone(problem);
        Search search(detections(), watch);
        for (Index exit = 0; exit < detections(); ++exit) pairing_.template place<kExits>(exit, search);
        for (Index entry = 0; entry < detections(); ++entry) place_if_waiting(entry, search);
        finish(search);
    }

    Linker(const Linker& other)
        : number_(other.number_), max_tracks_(other.max_tracks_), pairing_(other.pairing_), sum_(other.sum_) {}

    double total() const override { return number_.to_double(sum_.cost); }

    void write(Index* track, bool* chosen) const override {
        const auto &exits = pairing_.vertices[kExits], &entries = pairing_.vertices[kEntries];
        std::fill_n(track, detections(), kRejected);
        std::fill_n(chosen, pairing_.graph->edge_count, false);
        for (Index first = 0, tracks = 0; first < detections(); ++first) {
            if (entries[first].mate != kAlone) continue;
            Index at = first;
            for (; exits[at].mate != kAlone; at = exits[at].mate) {
                track[at] = tracks;
                chosen[exits[at].arc->edge] = true;
            }
            track[at] = tracks++;
        }
    }

    std::unique_ptr<Linking> without(const Exclusions& exclusions, StopRequest stop) const override {
        check(exclusions);
        auto other = std::make_unique<Linker>(*this);
        Watch watch(stop);
        Search search(detections(), watch);
        other->exclude(exclusions, search);
        other->finish(search);
        return other;
    }

    double total_without(const Exclusions& exclusions, StopRequest stop) const override {
        check(exclusions);
        Watch watch(stop);
        std::unique_ptr<Trial> trial = swap_spare(nullptr);
        if (!trial) trial = std::make_unique<Trial>(*this, watch);
        const double total = trial->total_without(exclusions, *this, watch);
        swap_spare(std::move(trial));
        return total;
    }

private:
    using Search = typename Pairing<Arithmetic>::Search;

    // What some detections add to an answer.
    struct Sum {
        Number cost = Number();
        std::size_t tracks = 0;

        void add(const Pairing<Arithmetic>& pairing, Index detection) {
            const auto &exit = pairing.vertices[kExits][detection], &entry = pairing.vertices[kEntries][detection];
            cost = cost + (exit.mate == kAlone ? exit.alone : exit.arc->cost);
            if (entry.mate == kAlone) cost = cost + entry.alone;
            tracks += exit.mate == kAlone;
        }
    };

    // A copy of the answer, which is changed for each question and then put back as it was.
    class Trial {
    public:
        Trial(const Linker& original, Watch& watch) : copy_(original), search_(original.detections(), watch) {
            search_.changed = &changed_;
        }

        double total_without(const Exclusions& exclusions, const Linker& original, Watch& watch) {
            search_.watch = &watch;
            changed_.clear();
            copy_.exclude(exclusions, search_);
            std::sort(changed_.begin(), changed_.end());
            changed_.erase(std::unique(changed_.begin(), changed_.end()), changed_.end());
            Sum before, after;
            for (const Index detection : changed_) {
                before.add(original.pairing_, detection);
                after.add(copy_.pairing_, detection);
            }
            if (!copy_.suits_bound(original.sum_.tracks + after.tracks - before.tracks)) {
                copy_.finish(search_);
                copy_.pairing_ = original.pairing_;
                return copy_.total();
            }
            for (const Index detection : changed_) restore(detection, original.pairing_);
            return copy_.number_.to_double(original.sum_.cost + (after.cost - before.cost));
        }

    private:
        void restore(Index detection, const Pairing<Arithmetic>& original) {
            Pairing<Arithmetic>& own = copy_.pairing_;
            for (const Side side : {kExits, kEntries})
                own.vertices[side][detection] = original.vertices[side][detection];
            for (const auto& arc : own.graph->arcs(kExits, detection))
                own.excluded[arc.edge] = original.excluded[arc.edge];
        }

        Linker copy_;
        Search search_;
        std::vector<Index> changed_;
    };

    // A trial is taken, not shared, so that threads never wait for each other's searches.
    std::unique_ptr<Trial> swap_spare(std::unique_ptr<Trial> trial) const {
        const std::lock_guard<std::mutex> lock(spare_mutex_);
        return std::exchange(spare_, std::move(trial));
    }

    void check(const Exclusions& exclusions) const {
        const auto check_each = [](const char* name, const std::vector<std::int64_t>& indices, Index count,
                                   const char* things) {
            for (std::size_t at = 0; at < indices.size(); ++at) {
                if (indices[at] < 0 || indices[at] >= count) refuse_index(cell(name, {at}), indices[at], count, things);
            }
        };
        check_each("edges", exclusions.edges, pairing_.graph->edge_count, "edges");
        check_each("detections", exclusions.detections, detections(), "detections");
        check_each("births", exclusions.births, detections(), "detections");
        check_each("deaths", exclusions.deaths, detections(), "detections");
    }

    Index detections() const { return pairing_.graph->detections; }

    // Every entry starts at the cheapest birth's price, since unequal prices would draw the exits' searches far away.
    // One whose own birth is dearer then waits, if no exit takes it.
    void start_alone(const LinkProblem& problem) {
        double cheapest_birth = kForbidden;
        for (std::size_t at = 0; at < problem.detections; ++at) {
            cheapest_birth = lesser(problem.birth_cost.at(0, at), cheapest_birth);
        }
        const Number price = cheapest_birth < kForbidden ? number_.from(cheapest_birth) : Number();
        for (auto& side : pairing_.vertices) side.resize(problem.detections);
        for (std::size_t at = 0; at < problem.detections; ++at) {
            const double birth = problem.birth_cost.at(0, at), death = problem.death_cost.at(0, at);
            const bool can_die = death < kForbidden && problem.cost[at] < kForbidden;
            pairing_.vertices[kExits][at] = {
                Number(), can_die ? number_.from(problem.cost[at]) + number_.from(death) : Arithmetic::infinity(),
                nullptr, kAlone};
            pairing_.vertices[kEntries][at] = {price, birth < kForbidden ? number_.from(birth) : Arithmetic::infinity(),
                                               nullptr, kAlone};
        }
    }

    void place_if_waiting(Index entry, Search& search) {
        const auto& own = pairing_.vertices[kEntries][entry];
        if (own.mate == kAlone && own.dual < own.alone) pairing_.template place<kEntries>(entry, search);
    }

    // Forbids, breaks the pairs that used what is forbidden, and places their vertices again.
    void exclude(const Exclusions& exclusions, Search& search) {
        auto &exits = pairing_.vertices[kExits], &entries = pairing_.vertices[kEntries];
        std::vector<Index> affected(exclusions.deaths.begin(), exclusions.deaths.end()), waiting_exits;
        std::vector<Index> waiting_entries(exclusions.births.begin(), exclusions.births.end());
        for (const Index birth : waiting_entries) entries[birth].alone = Arithmetic::infinity();
        for (const Index death : affected) exits[death].alone = Arithmetic::infinity();
        for (const std::int64_t edge : exclusions.edges) {
            pairing_.excluded[edge] = true;
            affected.push_back(pairing_.graph->tails[edge]);
        }
        for (const std::int64_t detection : exclusions.detections) {
            exits[detection].alone = Arithmetic::infinity();
            for (const auto& arc : pairing_.graph->arcs(kExits, Index(detection))) pairing_.excluded[arc.edge] = true;
            affected.push_back(Index(detection));
        }
        pairing_.excluded.back() = false;
        std::sort(affected.begin(), affected.end());
        affected.erase(std::unique(affected.begin(), affected.end()), affected.end());
        for (const Index exit : affected) {
            auto& own = exits[exit];
            if (own.mate == kAlone ? !Arithmetic::is_infinity(own.alone) : !pairing_.excluded[own.arc->edge]) continue;
            if (own.mate != kAlone)
                entries[waiting_entries.emplace_back(std::exchange(own.mate, kAlone))].mate = kAlone;
            waiting_exits.push_back(exit);
        }
        for (const std::vector<Index>* some : {&affected, &waiting_entries}) {
            if (search.changed) search.changed->insert(search.changed->end(), some->begin(), some->end());
        }
        for (const Index exit : waiting_exits) pairing_.template place<kExits>(exit, search);
        for (const Index entry : waiting_entries) place_if_waiting(entry, search);
    }

    bool suits_bound(std::size_t tracks) const {
        return tracks == max_tracks_ || (tracks < max_tracks_ && !(Number() < pairing_.toll));
    }

    void finish(Search& search) {
        add_up();
        if (suits_bound(sum_.tracks)) return;
        if (sum_.tracks > max_tracks_) TrackRemoval<Arithmetic>(pairing_, search).remove(sum_.tracks - max_tracks_);
        while (sum_.tracks < max_tracks_ && add_track(pairing_, search)) ++sum_.tracks;
        add_up();
    }

    void add_up() {
        Sum sum;
        for (Index detection = 0; detection < detections(); ++detection) sum.add(pairing_, detection);
        sum_ = sum;
    }

    Arithmetic number_;
    std::size_t max_tracks_;
    Pairing<Arithmetic> pairing_;
    Sum sum_;
    mutable std::mutex spare_mutex_;
    mutable std::unique_ptr<Trial> spare_;
};

}  // namespace cuelift::detail
