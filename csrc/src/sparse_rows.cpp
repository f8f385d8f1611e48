#include "sparse_rows.hpp"

#include <algorithm>
#include <numeric>

#include "arithmetic.hpp"
#include "refusals.hpp"

namespace cuelift::detail {
namespace {

// A line is a row of a CSR matrix or a column of a CSC one.
class Reader {
public:
    Reader(const Matching& matrix)
        : given_(*matrix.sparse_cost),
          name_(given_.name),
          lines_(matrix.column_major ? matrix.columns : matrix.rows),
          width_(matrix.column_major ? matrix.rows : matrix.columns),
          column_major_(matrix.column_major),
          sign_(matrix.maximize ? -1 : 1),
          limit_(matrix.limit) {}

    std::size_t width() const { return width_; }

    double read(SparseRows<double>& out) {
        check_starts();
        out.start.resize(lines_ + 1);
        out.cells.resize(std::size_t(given_.starts[lines_]));
        if (!given_.indices.visit([&](auto* indices) {
                return given_.values.visit([&](auto* values) { return read_tidy(indices, values, out); });
            })) {
            read_untidy(out);
        }
        out.cells.resize(out.start[lines_]);
        return largest_;
    }

private:
    void check_starts() const {
        const auto place = [&](std::size_t line) {
            return cell(name_ + std::string(".indptr"), {line}) + " is " + std::to_string(given_.starts[line]);
        };
        if (given_.starts[0] != 0) refuse(place(0) + ", but must be 0");
        const std::size_t fall = given_.starts.visit(
            [&](auto* starts) { return std::size_t(std::is_sorted_until(starts, starts + lines_ + 1) - starts); });
        if (fall <= lines_) refuse(place(fall) + ", which is less than the one before");
        if (std::uint64_t(given_.starts[lines_]) > given_.stored) {
            refuse(place(lines_) + ", but there are " + std::to_string(given_.stored) + " stored cells");
        }
    }

    // The usual matrix, whose indices ascend and whose values are valid. False for any other.
    template <class Integer, class Real>
    bool read_tidy(const Integer* indices, const Real* values, SparseRows<double>& out) {
        // One loop over all cells mispredicts no line's length. An index may fall only where a line starts.
        const std::size_t stored = out.cells.size();
        Cell<double>* const cells = out.cells.data();
        std::size_t falls = 0, dropped = 0;
        double largest = 0;
        bool valid = true;
        std::int64_t last = -1;
        for (std::size_t at = 0; at < stored; ++at) {
            const double cost = sign_ * values[at];
            const std::int64_t index = indices[at];
            cells[at] = {cost, Index(index)};
            valid &= (cost > -kForbidden) & (std::uint64_t(index) < width_);
            falls += index <= last;
            dropped += !(cost < limit_);
            largest = greater(std::abs(cost), largest);
            last = index;
        }
        for (std::size_t line = 0, before = 0; line <= lines_; ++line) {
            const std::size_t start = out.start[line] = std::size_t(given_.starts[line]);
            if (start < stored) falls -= (start > before) & (indices[start] <= indices[start - (start > 0)]);
            before = start;
        }
        largest_ = largest;
        if (!valid || falls > 0) return false;
        if (dropped > 0) drop_dear_cells(out);
        return true;
    }

    // Sorts each line and adds up its duplicates, as SciPy does.
    void read_untidy(SparseRows<double>& out) {
        Cell<double>* const cells = out.cells.data();
        const auto before = [](const Cell<double>& a, const Cell<double>& b) {
            return a.slot != b.slot ? a.slot < b.slot : a.cost < b.cost;
        };
        std::size_t kept = 0;
        for (std::size_t line = 0; line < lines_; ++line) {
            const std::size_t first = std::size_t(given_.starts[line]), last = std::size_t(given_.starts[line + 1]);
            out.start[line] = kept;
            for (std::size_t at = first; at < last; ++at) {
                const std::int64_t index = given_.indices[at];
                if (std::uint64_t(index) >= width_) {
                    refuse_index(cell(name_ + std::string(".indices"), {at}), index, width_,
                                 column_major_ ? "rows" : "columns");
                }
                cells[at] = {sign_ * given_.values[at], Index(index)};
                check_cost(line, cells[at]);
            }
            std::sort(cells + first, cells + last, before);
            for (std::size_t at = first; at < last; ++at) {
                if (kept == out.start[line] || cells[kept - 1].slot != cells[at].slot) {
                    cells[kept++] = cells[at];
                } else {
                    cells[kept - 1].cost += cells[at].cost;
                    check_cost(line, cells[kept - 1]);
                }
            }
        }
        out.start[lines_] = kept;
        drop_dear_cells(out);
    }

    void check_cost(std::size_t line, const Cell<double>& stored) const {
        if (stored.cost > -kForbidden) return;
        const std::size_t across = std::size_t(stored.slot);
        refuse_cost(cell(name_, {column_major_ ? across : line, column_major_ ? line : across}), sign_ * stored.cost);
    }

    void drop_dear_cells(SparseRows<double>& out) {
        largest_ = 0;
        std::size_t kept = 0, at = 0;
        for (std::size_t line = 1; line <= lines_; out.start[line++] = kept) {
            for (; at < out.start[line]; ++at) {
                const Cell<double> stored = out.cells[kept] = out.cells[at];
                kept += stored.cost < limit_;
                largest_ = greater(stored.cost < limit_ ? std::abs(stored.cost) : 0, largest_);
            }
        }
    }

    const SparseMatrix& given_;
    const char* const name_;
    const std::size_t lines_, width_;
    const bool column_major_;
    const double sign_, limit_;
    double largest_ = 0;
};

// A counting sort, which fills each new row from its end.
void turn(const SparseRows<double>& lines, std::size_t width, SparseRows<double>& out) {
    out.start.assign(width + 1, 0);
    for (const Cell<double>& stored : lines.cells) ++out.start[stored.slot];
    std::partial_sum(out.start.begin(), out.start.end(), out.start.begin());
    out.cells.resize(lines.cells.size());
    for (Index line = lines.rows(); line-- > 0;) {
        for (const Cell<double>& stored : lines.of(line)) out.cells[--out.start[stored.slot]] = {stored.cost, line};
    }
}

}  // namespace

double read_sparse(const Matching& matrix, bool turned, SparseRows<double>& out) {
    Reader reader(matrix);
    if (turned == matrix.column_major) return reader.read(out);
    SparseRows<double> lines;
    const double largest = reader.read(lines);
    turn(lines, reader.width(), out);
    return largest;
}

}  // namespace cuelift::detail
