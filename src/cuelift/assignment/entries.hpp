// The solver as plain functions that never throw, for machine code that Numba has compiled.
//
// Users' disk caches hold calls to these by name, and outlive an upgrade: a signature here must never change.
#pragma once

#include <cstdio>
#include <new>
#include <stdexcept>

#include "cuelift/solver.hpp"

namespace entries {

using Int = std::int64_t;

enum Outcome : Int { kSolved, kRefused, kOutOfMemory };

// Not a string, since MinGW frees a thread's variables before it runs their destructors.
inline thread_local char last_refusal[512];

template <class Work>
Int guarded(Work work) noexcept {
    try {
        work();
        return kSolved;
    } catch (const std::invalid_argument& error) {
        std::snprintf(last_refusal, sizeof last_refusal, "%s", error.what());
        return kRefused;
    } catch (const std::exception&) {
        return kOutOfMemory;
    }
}

// A negative size stands for one value that all share.
template <class T>
cuelift::Term<T> term(const T* values, Int size) {
    return size < 0 ? cuelift::Term<T>(*values) : cuelift::Term<T>(values, std::size_t(size));
}

// Null results are not computed.
inline Int solve(const double* cost, Int rows, Int slots, const double* reject, Int rejects, const Int* capacity,
                 Int capacities, const double* miss, Int misses, cuelift::Index* slot, double* total,
                 double* candidate_price, double* slot_price, double* leave_one_out) noexcept {
    return guarded([&] {
        const cuelift::Problem problem{cost,
                                       std::size_t(rows),
                                       std::size_t(slots),
                                       term(reject, rejects),
                                       term(capacity, capacities),
                                       term(miss, misses)};
        cuelift::solve_batch({problem, 1, nullptr, false}, {slot, total, candidate_price, slot_price, leave_one_out});
    });
}

// `partners` has room for rows + columns.
inline Int match(const double* cost, Int rows, Int columns, Int maximize, cuelift::Index* partners) noexcept {
    return guarded([&] {
        const cuelift::Matching matching{cost, std::size_t(rows), std::size_t(columns), cuelift::kForbidden,
                                         maximize != 0};
        cuelift::match(matching, partners, partners + rows);
    });
}

}  // namespace entries
