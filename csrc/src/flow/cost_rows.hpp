// Costs that are not plain doubles (floats, negated ones, or a sparse matrix), given as doubles a row at a time so that
// the matrix is never copied.
#pragma once

#include <algorithm>

#include "../simd/kernels.hpp"
#include "../sparse_rows.hpp"

namespace cuelift::detail {

class CostRows {
public:
    // Points the task, whose shape must be set, at this matrix.
    void open(const DenseMatrix& matrix, Task& task) {
        task.cost = matrix.negated ? nullptr : matrix.doubles;
        task.other_costs = this;
        sparse_ = nullptr;
        if (task.cost) return;
        dense_ = matrix;
        const std::size_t cells = std::size_t(task.rows) * std::size_t(task.slots);
        const bool whole = cells <= kCellsInCache;
        open_buffer(task, whole ? cells : std::size_t(task.slots));
        if (!whole) return;
        kernels().widen(matrix, 0, cells, buffer_.data());
        task.cost = buffer_.data();
    }

    void open(const SparseRows<double>& matrix, Task& task) {
        task.cost = nullptr;
        task.other_costs = this;
        sparse_ = &matrix;
        open_buffer(task, std::size_t(task.slots));
    }

    const SparseRows<double>* sparse() const { return sparse_; }

    // Lasts until another row is asked for.
    const double* row(Index row) {
        if (std::exchange(buffered_row_, row) == row) return buffer_.data();
        if (sparse_) {
            std::fill_n(buffer_.begin(), slots_, kForbidden);
            for (const Cell<double>& cell : sparse_->of(row)) buffer_[cell.slot] = cell.cost;
        } else {
            kernels().widen(dense_, std::size_t(row) * slots_, slots_, buffer_.data());
        }
        return buffer_.data();
    }

    double at(Index row, Index slot) const {
        if (!sparse_) return cost_in(dense_, std::size_t(row) * slots_ + std::size_t(slot));
        const Span<Cell<double>> cells = sparse_->of(row);
        const auto before = [&](const Cell<double>& cell) { return cell.slot < slot; };
        const Cell<double>* found = std::partition_point(cells.begin(), cells.end(), before);
        return found != cells.end() && found->slot == slot ? found->cost : kForbidden;
    }

    static double cost_in(const DenseMatrix& matrix, std::size_t at) {
        const double cost = matrix.floats ? matrix.floats[at] : matrix.doubles[at];
        return matrix.negated ? -cost : cost;
    }

private:
    // So few that converting them once beats converting a row at each reading. The register kernels need it too.
    static constexpr std::size_t kCellsInCache = 1 << 14;

    void open_buffer(const Task& task, std::size_t size) {
        slots_ = std::size_t(task.slots);
        buffered_row_ = -1;
        grow(buffer_, size + 1);  // never empty, since a null task.cost means "ask here"
    }

    DenseMatrix dense_{};
    const SparseRows<double>* sparse_ = nullptr;
    std::size_t slots_ = 0;
    Aligned<double> buffer_;
    Index buffered_row_ = -1;
};

inline const double* row_of(const Task& task, Index row) {
    return task.cost ? task.cost + std::size_t(row) * std::size_t(task.slots) : task.other_costs->row(row);
}

inline double cost_of(const Task& task, Index row, Index slot) {
    return task.cost ? row_of(task, row)[slot] : task.other_costs->at(row, slot);
}

// Null for a dense task.
inline const SparseRows<double>* sparse_rows_of(const Task& task) {
    return task.cost ? nullptr : task.other_costs->sparse();
}

}  // namespace cuelift::detail
