// Room for a matching's two arrays of partners, on the stack if they are short, and the results that are made of them.
#pragma once

#include <Python.h>
#include <numpy/arrayobject.h>

#include <memory>

#include "cuelift/solver.hpp"

class Partners {
public:
    cuelift::Index *of_row = nullptr, *of_column = nullptr;
    std::size_t rows = 0, columns = 0;

    void make_room(std::size_t row_count, std::size_t column_count) {
        rows = row_count;
        columns = column_count;
        if (rows + columns > kOnStack) on_heap_.reset(new cuelift::Index[rows + columns]);
        of_row = on_heap_ ? on_heap_.get() : on_stack_;
        of_column = of_row + rows;
    }

    std::size_t matched() const {
        std::size_t count = 0;
        for (std::size_t row = 0; row < rows; ++row) count += of_row[row] >= 0;
        return count;
    }

    // These loops write every index and step past only those that belong, since a branch would be mispredicted.
    void write_pairs(npy_intp* pair_rows, npy_intp* pair_columns, std::size_t step) const {
        for (std::size_t row = 0, at = 0, end = matched() * step; at < end; ++row) {
            pair_rows[at] = npy_intp(row);
            pair_columns[at] = of_row[row];
            at += of_row[row] >= 0 ? step : 0;
        }
    }

    void write_unmatched(npy_intp* spare_rows, npy_intp* spare_columns) const {
        const std::size_t pairs = matched();
        write_unmatched(of_row, rows - pairs, spare_rows);
        write_unmatched(of_column, columns - pairs, spare_columns);
    }

private:
    static constexpr std::size_t kOnStack = 1024;

    static void write_unmatched(const cuelift::Index* partner, std::size_t count, npy_intp* out) {
        for (std::size_t index = 0, at = 0; at < count; at += partner[index++] < 0) out[at] = npy_intp(index);
    }

    cuelift::Index on_stack_[kOnStack];
    std::unique_ptr<cuelift::Index[]> on_heap_;
};
