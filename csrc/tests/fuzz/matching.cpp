// match(), match_boxes() and match_points(), against the certified solve().
#include "forms.hpp"

namespace {

struct Answer {
    std::vector<Index> slot, holder;
    double total = 0;
    std::string refused;

    Answer(std::size_t rows, std::size_t slots) : slot(rows), holder(slots) {}

    void check_partners() const {
        for (std::size_t i = 0; i < slot.size(); ++i) CHECK(slot[i] == kRejected || holder.at(slot[i]) == Index(i));
        for (std::size_t j = 0; j < holder.size(); ++j) CHECK(holder[j] == kRejected || slot.at(holder[j]) == Index(j));
    }
};

// Asks in any form: turned, negated, in floats, by columns or sparse.
Answer ask(Doubles cost, std::size_t rows, std::size_t slots, double limit, Dice& dice) {
    const bool maximize = dice.percent(30), turned = dice.percent(50);
    for (double& value : cost) value = maximize ? -value : value;
    Matching matching{nullptr, turned ? slots : rows, turned ? rows : slots, limit, maximize};
    if (turned) cost = transposed(cost, rows, slots);
    std::optional<Sparse> sparse;
    std::vector<float> floats;
    if (dice.percent(30)) {
        matching = sparse.emplace(cost, matching.rows, matching.columns, maximize ? -kForbidden : kForbidden, dice)
                       .in(matching);
    } else {
        matching.column_major = dice.percent(30);
        if (matching.column_major) cost = transposed(cost, matching.rows, matching.columns);
        if (fits_floats(cost) && dice.percent(50)) floats.assign(cost.begin(), cost.end());
        matching.cost = floats.empty() ? cost.data() : nullptr;
        matching.float_cost = floats.data();
    }
    Answer answer(rows, slots);
    Index *of_row = answer.slot.data(), *of_column = answer.holder.data();
    if (turned) std::swap(of_row, of_column);
    answer.refused = refusal([&] { answer.total = (maximize ? -1 : 1) * match(matching, of_row, of_column); });
    if (answer.refused.empty()) answer.check_partners();
    return answer;
}

Case one_to_one(const Doubles& cost, std::size_t rows, std::size_t slots, double limit) {
    return {rows, slots, cost, Doubles(rows, limit), Doubles(slots, 0), std::vector<std::int64_t>(slots, 1)};
}

// The solver is given `shown`, whose optima must be those of `given`.
void check(const Case& given, const Doubles& shown, double limit, Dice& dice) {
    const Answer answer = ask(shown, given.rows, given.slots, limit, dice);
    CHECK(optimum(given) == (answer.refused.empty() ? std::optional(given.total(answer.slot)) : std::nullopt));
    if (!answer.refused.empty()) return CHECK(mentions(answer.refused, "infeasible"));
    double total = 0;
    for (std::size_t i = 0; i < given.rows; ++i)
        total += answer.slot[i] == kRejected ? 0 : given.paid(i, answer.slot[i]);
    CHECK(shown != given.cost || answer.total == total);
}

// Most costs become one value. A few stay above it, so that a leftover slot may not be open at that value.
void check_with_ceiling(Case given, double limit, Dice& dice) {
    const double ceiling = dice.pick({-0.5, 0.0, 1.0, 3.0});
    const std::size_t raised = dice.pick({60, 90, 97}), above = dice.pick({0, 0, 2, 20});
    for (double& cost : given.cost) {
        if (dice.percent(raised) || (cost > ceiling && !dice.percent(above))) cost = ceiling;
    }
    check(given, given.cost, limit, dice);
}

void check_with_stand_in(Case given, Dice& dice) {
    if (given.rows > given.slots) return;
    const std::size_t replaced = dice.pick({100, 100, 70});
    const double stand_in = dice.pick({1e9, 0x1p60, 1e18, DBL_MAX});
    const bool is_the_limit = dice.percent(30);
    std::fill(given.reject.begin(), given.reject.end(), is_the_limit ? kPenalty : kForbidden);
    Doubles huge = given.cost;
    for (std::size_t at = 0; at < huge.size(); ++at) {
        if (huge[at] == 0 && huge.size() < 500 && dice.percent(10)) huge[at] = dice.pick({1e-30, 5e-324});
        if (huge[at] != kForbidden || !dice.percent(replaced)) continue;
        huge[at] = stand_in;
        given.cost[at] = kPenalty;
    }
    check(given, huge, is_the_limit ? stand_in : kForbidden, dice);
}

// As for IDF1, and often with one cell that breaks the form.
void check_padded(Dice& dice) {
    const std::size_t rows = 1 + dice.below(dice.pick({8, 80})), columns = 1 + dice.below(dice.pick({8, 80}));
    const std::size_t side = rows + columns;
    const double dear = dice.pick({2.0, 64.0, kForbidden}), corner = dice.pick({0.0, 0.0, -0.5, 1.0});
    Doubles cost(side * side);
    for (std::size_t at = 0; at < cost.size(); ++at) {
        const std::size_t i = at / side, j = at % side;
        const bool upper = i < rows, left = j < columns, on_diagonal = upper ? j == columns + i : i == rows + j;
        cost[at] = upper == left ? (upper ? 4 * dice.cost(64) + 3 : corner) : on_diagonal ? dice.cost(16) / 2 : dear;
    }
    if (dice.percent(40)) cost[dice.below(cost.size())] = dice.pick({-8.0, 0.0, 100.0, kForbidden});
    check(one_to_one(cost, side, side, kForbidden), cost, kForbidden, dice);
    spoil(cost, side, -kForbidden, dice);
    CHECK(mentions(ask(cost, side, side, kForbidden, dice).refused, "invalid numeric entries"));
}

void check_bad_cell(Case given, double limit, Dice& dice) {
    const std::string name = spoil(given.cost, given.slots, -kForbidden, dice);
    Answer answer(given.rows, given.slots);
    const Matching matching{given.cost.data(), given.rows, given.slots, limit};
    CHECK(mentions(refusal([&] { match(matching, answer.slot.data(), answer.holder.data()); }), name.c_str()));
    CHECK(mentions(ask(given.cost, given.rows, given.slots, limit, dice).refused, "invalid numeric entries"));
}

void check_malformed(const Case& given, Dice& dice) {
    Sparse sparse(given.cost, given.rows, given.slots, kForbidden, dice);
    const bool in_starts = sparse.indices.empty() || dice.percent(50);
    std::vector<std::int64_t>& spoilt = in_starts ? sparse.starts : sparse.indices;
    spoilt[dice.below(spoilt.size())] = dice.pick({-1, -1000000, 1000000, INT32_MAX, INT32_MIN});
    Answer answer(given.rows, given.slots);
    const Matching matching = sparse.in(Matching{nullptr, given.rows, given.slots});
    CHECK(mentions(refusal([&] { match(matching, answer.slot.data(), answer.holder.data()); }),
                   in_starts ? "cost.indptr[" : "cost.indices["));
}

double one_minus_iou(const double* a, const double* b) {
    const auto shared_along = [&](int axis) {
        return std::max(std::min(a[axis + 2], b[axis + 2]) - std::max(a[axis], b[axis]), 0.0);
    };
    const auto area = [](const double* box) { return (box[2] - box[0]) * (box[3] - box[1]); };
    const double shared = shared_along(0) * shared_along(1);
    return shared > 0 ? 1 - shared / (area(a) + area(b) - shared) : 1;
}

}  // namespace

void fuzz_matching(Dice& dice) {
    const Case given = draw(dice, true);
    const double limit = given.rows ? given.reject[0] : kForbidden;
    if (limit < kForbidden || given.rows <= given.slots) {
        check(given, given.cost, limit, dice);
        check_with_ceiling(given, limit, dice);
    }
    check_with_stand_in(given, dice);
    if (dice.percent(30)) check_padded(dice);
    if (given.rows && given.slots) check_bad_cell(given, limit, dice);
    check_malformed(given, dice);
}

void fuzz_geometry(Dice& dice) {
    const bool boxes = dice.percent(50);
    const std::size_t axes = boxes ? 4 : dice.pick({1, 2, 2, 3, 9}), field = dice.pick({1, 8, 40, 200});
    const auto scatter = [&] {
        Doubles items(axes * dice.below(dice.pick({4, 70, 200})));
        for (std::size_t at = 0; at < items.size(); ++at) {
            items[at] = boxes && at % 4 >= 2 ? items[at - 2] + double(dice.below(dice.pick({8, 8, 8, 100})))
                                             : double(dice.below(field));
        }
        return items;
    };
    const Doubles a = scatter(), b = scatter();
    const std::vector<float> b_in_floats(b.begin(), b.end());
    const std::size_t rows = a.size() / axes, slots = b.size() / axes;
    const double reach = boxes ? dice.pick({0.0, 0.25, 0.5, 1.0}) : dice.pick({0.0, 1.0, 3.0, 10.0, 1024.0});
    const double limit = boxes ? 1 - reach : reach * reach;
    Doubles cost(rows * slots);
    for (std::size_t at = 0; at < cost.size(); ++at) {
        const double *first = &a[at / slots * axes], *second = &b[at % slots * axes];
        if (boxes) cost[at] = one_minus_iou(first, second);
        for (std::size_t k = 0; !boxes && k < axes; ++k) cost[at] += (first[k] - second[k]) * (first[k] - second[k]);
    }
    Answer answer(rows, slots);
    const Coordinates of_a{a.data(), rows}, of_b{dice.percent(50) ? Reals(b.data()) : Reals(b_in_floats.data()), slots};
    if (boxes) match_boxes(of_a, of_b, reach, answer.slot.data(), answer.holder.data());
    if (!boxes) match_points(of_a, of_b, axes, reach, answer.slot.data(), answer.holder.data());
    answer.check_partners();
    const Case dense = one_to_one(cost, rows, slots, limit);
    CHECK(std::abs(dense.total(answer.slot) - solve(dense.problem()).total) < 1e-9);  // an IoU rounds
    for (std::size_t i = 0; i < rows; ++i) CHECK(answer.slot[i] == kRejected || dense.paid(i, answer.slot[i]) < limit);
}
