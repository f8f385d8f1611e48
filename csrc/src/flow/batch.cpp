// Checks the terms, cuts a batch into tasks and shares them among threads.
#include <algorithm>
#include <future>
#include <mutex>
#include <system_error>

#include "../refusals.hpp"
#include "on_stack.hpp"
#include "workspace.hpp"

namespace cuelift {
namespace {

using namespace detail;

// Threads take problems in runs of about this many cells: tens of microseconds, which is what starting one costs.
constexpr std::size_t kCellsPerRun = 1 << 14;

// What a problem costs however small it is, in cells.
constexpr std::size_t kCellsOfOverhead = 32;

template <class T>
std::string term_cell(const char* name, const Term<T>& term, std::size_t problem, std::size_t index) {
    if (term.is_shared()) return name;
    return term.varies_by_problem() ? cell(name, {problem, index}) : cell(name, {index});
}

void check_shapes(const Batch& batch, const Outputs& outputs) {
    const Problem& problem = batch.first;
    check_size(problem.candidates, problem.slots);
    if (problem.sparse_cost && (batch.size != 1 || batch.counts)) refuse("a sparse cost cannot be a batch");
    if (problem.column_major && !problem.sparse_cost) refuse("only a sparse cost may be column_major");
    if (!problem.capacity.fits(problem.slots)) refuse("capacity must have one value a slot");
    if (!problem.miss_cost.fits(problem.slots)) refuse("miss_cost must have one value a slot");
    if (!problem.reject_cost.fits(problem.candidates)) refuse("reject_cost must have one value a candidate");
    if (outputs.incremental_costs && outputs.incremental_slot >= problem.slots) {
        refuse("there is no slot " + std::to_string(outputs.incremental_slot));
    }
    for (std::size_t b = 0; batch.counts && b < batch.size; ++b) {
        if (batch.counts[b] >= 0 && std::size_t(batch.counts[b]) <= problem.candidates) continue;
        refuse(cell("counts", {b}) + " is " + std::to_string(batch.counts[b]) + ", but must be from 0 to " +
               std::to_string(problem.candidates));
    }
}

// Solves problems of one batch on one thread. Terms that all of them share are read once.
class Worker {
public:
    Worker(const Batch& batch, const Outputs& outputs, Watch& watch)
        : batch_(batch),
          shape_(batch.first),
          outputs_(outputs),
          watch_(watch),
          lease_(Workspace::is_worth_keeping(shape_.candidates, shape_.slots)) {
        task_.slots = Index(shape_.slots);
    }

    void solve(std::size_t b) {
        const std::size_t rows = batch_.counts ? std::size_t(batch_.counts[b]) : shape_.candidates;
        if (is_first_ || shape_.capacity.varies_by_problem() || shape_.miss_cost.varies_by_problem()) {
            read_slot_terms(b);
        }
        if (is_first_ || Index(rows) != task_.rows || shape_.reject_cost.varies_by_problem())
            read_reject_costs(b, rows);
        is_first_ = false;
        task_.rows = Index(rows);
        open_costs(b);
        task_.largest_penalty = std::max(largest_reject_, largest_miss_);
        const Verdict verdict = b == 0 && rows == shape_.candidates
                                    ? space_.solve(task_, outputs_, watch_)
                                    : space_.solve(task_, padded_outputs(b, rows), watch_);
        if (verdict.status != Status::solved) explain(b, verdict);
        watch_.spend(rows * shape_.slots + kCellsOfOverhead);
    }

private:
    // The real rows of one problem.
    Matching costs_of(std::size_t b) const {
        const std::size_t first = b * shape_.candidates * shape_.slots;
        Matching costs{nullptr, std::size_t(task_.rows), shape_.slots};
        if (shape_.sparse_cost) {
            costs.sparse_cost = shape_.sparse_cost;
            costs.column_major = shape_.column_major;
        } else if (shape_.float_cost) {
            costs.float_cost = shape_.float_cost + first;
        } else {
            costs.cost = shape_.cost + first;
        }
        return costs;
    }

    void open_costs(std::size_t b) {
        if (shape_.cost && !shape_.float_cost && !shape_.sparse_cost) {
            task_.cost = shape_.cost + b * shape_.candidates * shape_.slots;
            return;
        }
        const Matching costs = costs_of(b);
        if (costs.sparse_cost) {
            read_sparse(costs, false, space_.sparse_cost);
            space_.cost_rows.open(space_.sparse_cost, task_);
        } else {
            space_.cost_rows.open({costs.cost, costs.float_cost, task_.rows, task_.slots, false}, task_);
        }
    }

    // One value an item: the caller's own, unless all share one.
    template <class T>
    static const T* spread(const Term<T>& term, std::size_t b, std::size_t size, Repeated<T>& repeated) {
        return term.is_shared() ? repeated.of(term.at(b, 0), size) : term.values(b);
    }

    template <class T>
    static const T* with_zero_at(std::size_t index, const T* values, std::size_t size, std::vector<T>& scratch) {
        scratch.assign(values, values + size);
        scratch[index] = 0;
        return scratch.data();
    }

    void read_slot_terms(std::size_t b) {
        const std::size_t slots = shape_.slots;
        task_.capacity = spread(shape_.capacity, b, slots, space_.capacity);
        task_.miss = spread(shape_.miss_cost, b, slots, space_.miss);
        double largest = 0;
        for (std::size_t slot = 0; slot < slots; ++slot) {
            const double size = std::abs(task_.miss[slot]);
            if (task_.capacity[slot] < 0 || !(size < kForbidden)) refuse_slot(b, slot);
            largest = std::max(size, largest);
        }
        largest_miss_ = largest;
        if (outputs_.incremental_costs) leave_out(outputs_.incremental_slot);
    }

    void leave_out(std::size_t slot) {
        task_.capacity = with_zero_at(slot, task_.capacity, shape_.slots, space_.capacity_without_slot);
        task_.miss = with_zero_at(slot, task_.miss, shape_.slots, space_.miss_without_slot);
        largest_miss_ = 0;
        for (std::size_t j = 0; j < shape_.slots; ++j) largest_miss_ = std::max(largest_miss_, std::abs(task_.miss[j]));
    }

    void read_reject_costs(std::size_t b, std::size_t rows) {
        const Term<double>& term = shape_.reject_cost;
        double largest = 0;
        for (std::size_t row = 0; row < (term.is_shared() ? 1 : rows); ++row) {
            const double reject = term.at(b, row);
            if (!(reject > -kForbidden)) refuse_reject_cost(b, row);
            largest = std::max(largest, std::abs(reject));
        }
        largest_reject_ = largest;
        task_.reject = spread(term, b, rows, space_.reject);
    }

    [[noreturn]] void refuse_slot(std::size_t b, std::size_t slot) const {
        if (task_.capacity[slot] < 0) refuse(term_cell("capacity", shape_.capacity, b, slot) + " is negative");
        refuse(term_cell("miss_cost", shape_.miss_cost, b, slot) + is_not_finite(task_.miss[slot]) +
               ", but must be finite");
    }

    [[noreturn]] void refuse_reject_cost(std::size_t b, std::size_t row) const {
        refuse(term_cell("reject_cost", shape_.reject_cost, b, row) + is_not_finite(shape_.reject_cost.at(b, row)));
    }

    // This problem's part of each output, with its padding rows filled in.
    Outputs padded_outputs(std::size_t b, std::size_t rows) const {
        const auto part = [&](auto* all, std::size_t width, auto padding) {
            if (!all) return all;
            auto* own = all + b * shape_.candidates * width;
            std::fill(own + rows * width, own + shape_.candidates * width, padding);
            return own;
        };
        return {part(outputs_.slot, 1, kRejected),
                outputs_.total ? outputs_.total + b : nullptr,
                part(outputs_.candidate_price, 1, 0.0),
                outputs_.slot_price ? outputs_.slot_price + b * shape_.slots : nullptr,
                part(outputs_.leave_one_out, 1, std::numeric_limits<double>::quiet_NaN()),
                part(outputs_.forcing_costs, shape_.slots + 1, kForbidden),
                part(outputs_.incremental_costs, 1, kForbidden),
                outputs_.incremental_slot};
    }

    [[noreturn]] void explain(std::size_t b, Verdict verdict) const {
        const auto problem = batch_.has_batch_axis ? std::optional(b) : std::nullopt;
        if (!shape_.sparse_cost) check_costs(costs_of(b), problem);
        const std::string without =
            outputs_.incremental_costs ? " without slot " + std::to_string(outputs_.incremental_slot) : "";
        refuse("the problem is infeasible" + without + ": no slot is left for " + cell("cost", {problem, verdict.row}) +
               ", and its reject_cost is +inf");
    }

    const Batch& batch_;
    const Problem& shape_;
    const Outputs& outputs_;
    Watch& watch_;
    Lease<Workspace> lease_;
    Workspace& space_ = *lease_;
    Task task_{};
    bool is_first_ = true;
    double largest_reject_ = 0, largest_miss_ = 0;
};

// Hands out runs of problems in order. After an error it lets earlier problems finish, so that the error reported is
// the first one whatever the timing.
class Team {
public:
    Team(const Batch& batch, const Outputs& outputs, std::size_t run)
        : batch_(batch), outputs_(outputs), run_(run), end_(batch.size) {}

    void solve(std::size_t threads, StopRequest stop) {
        std::vector<std::future<void>> helpers;
        helpers.reserve(threads);
        try {
            while (helpers.size() + 1 < threads) {
                helpers.push_back(std::async(std::launch::async, [this] {
                    Watch watch(nullptr, &stopped_);
                    work(watch);
                }));
            }
        } catch (const std::system_error&) {  // the system has no more threads to give; those that started will do
        }
        try {
            Watch watch(stop);
            work(watch);
            for (std::future<void>& helper : helpers) {
                while (helper.wait_for(kStopRequestInterval) == std::future_status::timeout) watch.look();
                helper.get();
            }
        } catch (...) {
            stopped_ = true;  // the futures then wait for their threads as they are destroyed
            throw;
        }
        if (error_) std::rethrow_exception(error_);
    }

private:
    void work(Watch& watch) {
        Worker worker(batch_, outputs_, watch);
        std::size_t b = 0;
        try {
            for (std::size_t first; (first = next_.fetch_add(run_)) < end_;) {
                for (b = first; b < first + run_ && b < end_; ++b) worker.solve(b);
            }
        } catch (const std::invalid_argument&) {
            const std::lock_guard<std::mutex> lock(error_mutex_);
            if (b >= end_) return;
            end_ = b;
            error_ = std::current_exception();
        }
    }

    const Batch& batch_;
    const Outputs& outputs_;
    const std::size_t run_;
    std::atomic<std::size_t> next_{0}, end_;
    std::atomic<bool> stopped_{false};
    std::mutex error_mutex_;
    std::exception_ptr error_;
};

}  // namespace

void solve_batch(const Batch& batch, const Outputs& outputs, std::size_t threads, StopRequest stop) {
    check_shapes(batch, outputs);
    if (solve_on_stack(batch, outputs)) return;
    if (threads > 1) {
        const std::size_t run = kCellsPerRun / (batch.first.candidates * batch.first.slots + kCellsOfOverhead) + 1;
        threads = std::min(threads, batch.size / run);
        if (threads > 1) return Team(batch, outputs, run).solve(threads, stop);
    }
    if (batch.size == 0) return;
    Watch watch(stop);
    Worker worker(batch, outputs, watch);
    for (std::size_t b = 0; b < batch.size; ++b) worker.solve(b);
}

}  // namespace cuelift
