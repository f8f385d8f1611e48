// Reads a matrix of doubles or floats where it lies, for the cells under a gate. These only compare, so they can use
// whole registers of any width and still give the same result everywhere.
#pragma once

#include <cstring>

#include "float_registers.hpp"
#include "lanes.hpp"

namespace {

using cuelift::detail::Cell;
using cuelift::detail::DenseMatrix;

// The least number of its type that is not under the gate.
CUELIFT_INLINE double threshold(double gate, const double*) { return gate; }
CUELIFT_INLINE float threshold(double gate, const float*) {
    if (gate > FLT_MAX) return float(kForbidden);
    float nearest = gate < -FLT_MAX ? -FLT_MAX : float(gate);
    std::int32_t bits;
    std::memcpy(&bits, &nearest, sizeof bits);
    bits += nearest < gate ? (bits < 0 ? -1 : 1) : 0;
    std::memcpy(&nearest, &bits, sizeof bits);
    return nearest;
}

template <class Real, bool kNegated>
class GatedRows {
public:
    CUELIFT_INLINE GatedRows(const Real* cost, Index slots, double gate)
        : cost_(cost),
          slots_(slots),
          last_((slots - 1) / kWidth * kWidth),
          last_lanes_((1u << (slots - last_)) - 1),
          gate_(threshold(gate, cost)) {}

    CUELIFT_INLINE double cheapest_cells(Index rows, Index* slot, double* cost) const {
        const Vector step = reg::splat(Real(kWidth));
        Vector total = reg::splat(Real(0)), overall = total;  // the total is the cheapest way to notice a NaN
        const Real* row = cost_;
        for (Index at = 0; at < rows; ++at, row += slots_) {
            Vector lowest = reg::splat(Real(kForbidden)), first = reg::splat(Real(0)), where = first, sum = first;
            const auto take = [&](Vector costs) {
                where = reg::if_less(costs, lowest, first, where);
                lowest = reg::lesser(costs, lowest);
                sum = reg::add(sum, costs);
                first = reg::add(first, step);
            };
            for (Index next = 0; next < last_; next += kWidth) take(block(row + next));
            take(last_block(row));
            total = reg::add(total, sum);
            overall = reg::lesser(lowest, overall);

            const Real best = reg::least(lowest);
            const unsigned open = 0u - (best < gate_), tied = reg::equal(lowest, reg::splat(best)) & open;
            Real firsts[kWidth];
            reg::store(firsts, where);
            const Index lane = first_bit(tied | 1u << (kWidth - 1));
            Index found = Index(firsts[lane]) + lane;
            for (unsigned others = tied & (tied - 1); others; others &= others - 1) {
                const Index other = Index(firsts[first_bit(others)]) + first_bit(others);
                found = other < found ? other : found;
            }
            slot[at] = found | Index(~open);
            cost[at] = best;
        }
        return reg::equal(total, total) == (1u << kWidth) - 1 ? reg::least(overall) : -kForbidden;
    }

    CUELIFT_INLINE bool take_cheapest_rows(Index rows, Index* slot_of_row, Index* row_of_slot) const {
        constexpr Index kNobody = cuelift::detail::kSmallRows;
        Index slot_of[kNobody + 1];
        std::memset(slot_of, 0xff, sizeof slot_of);
        Bits taken = 0, clashes = 0;
        for (Index first = 0; first < slots_; first += kWidth) {
            Vector lowest = reg::splat(gate_), at = reg::splat(Real(0)), sum = at, where = reg::splat(Real(kNobody));
            const Real* row = cost_;
            for (Index count = rows; count > 0; --count, row += slots_, at = reg::add(at, reg::splat(Real(1)))) {
                const Vector costs = first < last_ ? block(row + first) : last_block(row);
                where = reg::if_less(costs, lowest, at, where);
                lowest = reg::lesser(costs, lowest);
                sum = reg::add(sum, costs);
            }
            const unsigned lanes = first < last_ ? (1u << kWidth) - 1 : last_lanes_;
            clashes |= reg::less_or_nan(sum, reg::splat(Real(-FLT_MAX))) & lanes;
            Real choices[kWidth];
            reg::store(choices, where);
            for (Index lane = 0; lanes >> lane; ++lane) {
                const Index choice = Index(choices[lane]);
                const Bits own = Bits(choice != kNobody) << choice % kNobody;
                clashes |= taken & own;
                taken |= own;
                slot_of[choice] = first + lane;
                row_of_slot[first + lane] = choice | -Index(choice == kNobody);
            }
        }
        std::memcpy(slot_of_row, slot_of, std::size_t(rows) * sizeof(Index));
        return !clashes;
    }

    // Calls visit(first slot, bits) for each 64 slots of a row, with a bit for each that is under the gate or NaN.
    template <class Visit>
    CUELIFT_INLINE void for_each_word(Index at, Visit visit) const {
        constexpr Index kWord = 64;
        const Real* row = cost_ + std::size_t(at) * std::size_t(slots_);
        const Vector gate = reg::splat(gate_);
        Index first = 0;
        for (; first + kWord <= last_; first += kWord) {
            Bits found = 0;
            CUELIFT_UNROLL for (Index i = 0; i < kWord; i += kWidth) {
                found |= Bits(reg::less_or_nan(block(row + first + i), gate)) << i;
            }
            visit(first, found);
        }
        Bits found = Bits(reg::less_or_nan(last_block(row), gate)) << (last_ - first);
        for (Index i = 0; first + i < last_; i += kWidth) {
            found |= Bits(reg::less_or_nan(block(row + first + i), gate)) << i;
        }
        visit(first, found);
    }

    CUELIFT_INLINE Index list(Index at, Cell<double>* cells) const {
        const Real* row = cost_ + std::size_t(at) * std::size_t(slots_);
        Index length = 0;
        for_each_word(at, [&](Index first, Bits found) {
            for (; found; found &= found - 1) {
                const Index slot = first + first_bit(found);
                cells[length++] = {kNegated ? -double(row[slot]) : double(row[slot]), slot};
            }
        });
        return length;
    }

private:
    using Vector = decltype(reg::splat(Real()));
    static constexpr Index kWidth = sizeof(Vector) / sizeof(Real);

    CUELIFT_INLINE static Vector with_sign(Vector costs) {
        return kNegated ? reg::subtract(reg::splat(Real(0)), costs) : costs;
    }
    CUELIFT_INLINE static Vector block(const Real* from) {
        if (kWidth > 1) prefetch_ahead(from);
        return with_sign(reg::load(from));
    }
    CUELIFT_INLINE Vector last_block(const Real* row) const {
        prefetch_ahead(row + last_);
        return with_sign(
            reg::load_some(row + last_, last_lanes_, reg::splat(Real(kNegated ? -kForbidden : kForbidden))));
    }

    const Real* const cost_;
    const Index slots_, last_;  // where the last block starts
    const unsigned last_lanes_;
    const Real gate_;
};

template <class Work>
CUELIFT_INLINE auto with_gated_rows(const DenseMatrix& matrix, double gate, Work work) {
    if (matrix.floats) {
        return matrix.negated ? work(GatedRows<float, true>(matrix.floats, matrix.slots, gate))
                              : work(GatedRows<float, false>(matrix.floats, matrix.slots, gate));
    }
    return matrix.negated ? work(GatedRows<double, true>(matrix.doubles, matrix.slots, gate))
                          : work(GatedRows<double, false>(matrix.doubles, matrix.slots, gate));
}

CUELIFT_KERNEL double cheapest_cells(const DenseMatrix& matrix, double gate, Index* slot, double* cost) {
    return with_gated_rows(matrix, gate,
                           [&](const auto& rows) { return rows.cheapest_cells(matrix.rows, slot, cost); });
}

CUELIFT_KERNEL bool take_cheapest_rows(const DenseMatrix& matrix, double gate, Index* slot_of_row, Index* row_of_slot) {
    return with_gated_rows(
        matrix, gate, [&](const auto& rows) { return rows.take_cheapest_rows(matrix.rows, slot_of_row, row_of_slot); });
}

CUELIFT_KERNEL Index count_under(const DenseMatrix& matrix, Index row, double gate) {
    return with_gated_rows(matrix, gate, [&](const auto& rows) {
        Index count = 0;
        rows.for_each_word(row, [&](Index, Bits found) { count += count_bits(found); });
        return count;
    });
}

CUELIFT_KERNEL Index cells_under(const DenseMatrix& matrix, Index row, double gate, Cell<double>* cells) {
    return with_gated_rows(matrix, gate, [&](const auto& rows) { return rows.list(row, cells); });
}

}  // namespace
