// link(), cold and warm, against one Bellman-Ford path a track.
#include "cuelift/linking.hpp"

#include <numeric>
#include <utility>

#include "cases.hpp"

namespace {

struct Links {
    Doubles cost, edge_cost, birth, death;
    std::vector<std::int64_t> edges;
    std::size_t max_tracks = 0;

    LinkProblem problem() const {
        return {cost.data(), cost.size(), edges.data(), edge_cost.data(), edge_cost.size(), birth, death, max_tracks};
    }
};

Links draw_links(Dice& dice) {
    Links made;
    const std::size_t count = 2 + dice.below(dice.pick({6, 30, 90})), levels = dice.pick({4, 64, 4096});
    std::vector<std::int64_t> order(count);
    std::iota(order.begin(), order.end(), 0);
    for (std::size_t at = dice.pick({std::size_t(0), count}); at > 1; --at)
        std::swap(order[at - 1], order[dice.below(at)]);
    for (std::size_t tries = count * dice.below(6); tries > 0; --tries) {
        const std::size_t earlier = dice.below(count), later = earlier + 1 + dice.below(8);
        if (later < count) made.edges.insert(made.edges.end(), {order[earlier], order[later]});
    }
    const auto costs = [&](std::size_t size, double scale, std::size_t forbidden) {
        Doubles values(size);
        for (double& value : values) value = dice.percent(forbidden) ? kForbidden : scale * dice.cost(levels);
        return values;
    };
    made.cost = costs(count, -2, dice.pick({0, 5}));
    made.edge_cost = costs(made.edges.size() / 2, 1, dice.pick({0, 10}));
    for (Doubles* ends : {&made.birth, &made.death}) {
        const double scale = dice.pick({0, 1, 8});
        *ends = costs(count, scale, dice.pick({0, 0, 50, 90}));
    }
    made.max_tracks = dice.below(dice.pick({std::size_t(4), count / 4 + 1, 2 * count}));
    return made;
}

double reference_total(const Links& links) {
    struct Arc {
        std::size_t tail, head;
        double cost;
    };
    const std::size_t count = links.cost.size(), source = 2 * count, sink = source + 1;
    std::vector<Arc> arcs;
    for (std::size_t i = 0; i < count; ++i) {
        arcs.insert(arcs.end(),
                    {{source, i, links.birth[i]}, {i, count + i, links.cost[i]}, {count + i, sink, links.death[i]}});
    }
    for (std::size_t e = 0; e < links.edge_cost.size(); ++e) {
        arcs.push_back(
            {count + std::size_t(links.edges[2 * e]), std::size_t(links.edges[2 * e + 1]), links.edge_cost[e]});
    }
    double total = 0;
    for (std::size_t track = 0; track < links.max_tracks; ++track) {
        Doubles distance(sink + 1, kForbidden);
        std::vector<Arc*> via(sink + 1);
        distance[source] = 0;
        for (bool changed = true; std::exchange(changed, false);) {
            for (Arc& arc : arcs) {
                if (!(distance[arc.tail] + arc.cost < distance[arc.head])) continue;
                distance[arc.head] = distance[arc.tail] + arc.cost;
                via[arc.head] = &arc;
                changed = true;
            }
        }
        if (!(distance[sink] < 0)) break;
        total += distance[sink];
        for (std::size_t node = sink; node != source;) {
            Arc& arc = *via[node];
            node = arc.tail;
            arc = {arc.head, arc.tail, -arc.cost};
        }
    }
    return total;
}

// Checks that the answer is disjoint paths that cost the optimum, and returns a few parts of it.
Exclusions check(const Linking& linked, const Links& links, Dice& dice) {
    std::vector<Index> track(links.cost.size());
    const auto chosen = std::make_unique<bool[]>(links.edge_cost.size());
    linked.write(track.data(), chosen.get());
    Exclusions parts;
    double total = 0;
    const std::size_t share = dice.pick({3, 20});
    const auto pay = [&](double cost, std::size_t index, std::vector<std::int64_t>& kind) {
        total += cost;
        if (dice.percent(share)) kind.push_back(std::int64_t(index));
    };
    std::vector<int> entered(track.size()), left(track.size());
    for (std::size_t e = 0; e < links.edge_cost.size(); ++e) {
        if (!chosen[e]) continue;
        const std::size_t from = std::size_t(links.edges[2 * e]), to = std::size_t(links.edges[2 * e + 1]);
        CHECK(track[from] != kRejected && track[from] == track[to] && ++left[from] == 1 && ++entered[to] == 1);
        pay(links.edge_cost[e], e, parts.edges);
    }
    Index tracks = 0;
    for (std::size_t i = 0; i < track.size(); ++i) {
        if (track[i] == kRejected) continue;
        CHECK(entered[i] || track[i] == tracks++);
        pay(links.cost[i], i, parts.detections);
        if (!entered[i]) pay(links.birth[i], i, parts.births);
        if (!left[i]) pay(links.death[i], i, parts.deaths);
    }
    CHECK(std::size_t(tracks) <= links.max_tracks);
    CHECK(total == linked.total() && total == reference_total(links));
    return parts;
}

void forbid(Doubles& costs, const std::vector<std::int64_t>& indices) {
    for (const std::int64_t index : indices) costs[std::size_t(index)] = kForbidden;
}

void check_bad_edge(Links links, Dice& dice) {
    const std::size_t edge = dice.below(links.edge_cost.size());
    const std::int64_t from = links.edges[2 * edge], to = links.edges[2 * edge + 1];
    links.edges.insert(links.edges.end(), {to, from});
    links.edge_cost.push_back(0);
    CHECK(mentions(refusal([&] { link(links.problem()); }), "closes a cycle"));
    links.edges[2 * edge + 1] = dice.pick<std::int64_t>({-1, std::int64_t(links.cost.size()), INT64_MAX, INT64_MIN});
    CHECK(mentions(refusal([&] { link(links.problem()); }), ("edges[" + std::to_string(edge) + ", 1]").c_str()));
}

}  // namespace

void fuzz_linking(Dice& dice) {
    Links links = draw_links(dice), shown = links;
    // Stand-ins that are never paid, to reach each exact arithmetic.
    const double stand_in = dice.pick({kForbidden, kForbidden, 1e15, 1e300});
    for (Doubles* costs : {&shown.cost, &shown.edge_cost, &shown.birth, &shown.death}) {
        for (double& cost : *costs) cost = cost == kForbidden ? dice.pick({stand_in, std::max(stand_in, 1e100)}) : cost;
    }
    std::unique_ptr<Linking> linked = link(shown.problem());
    for (int round = 0; round < 3; ++round) {
        const Exclusions parts = check(*linked, links, dice);
        Exclusions others = check(*linked, links, dice);
        others.edges.insert(others.edges.end(), links.edge_cost.empty() ? 0 : 2, 0);  // perhaps unused, and twice
        for (const Exclusions& each : {parts, others, parts}) {
            CHECK(linked->total_without(each) == linked->without(each)->total());
        }
        linked = linked->without(parts);
        forbid(links.edge_cost, parts.edges);
        forbid(links.cost, parts.detections);
        forbid(links.birth, parts.births);
        forbid(links.death, parts.deaths);
    }
    if (!links.edge_cost.empty()) check_bad_edge(links, dice);
}
