// The queue of a search over a sparse graph. A vertex whose distance falls is pushed again, and the search passes over
// its stale entries.
#pragma once

#include <vector>

#include "cuelift/solver.hpp"

namespace cuelift::detail {

template <class Number>
class MinHeap {
public:
    struct Entry {
        Number distance;
        Index vertex;
    };

    bool empty() const { return size_ == 0; }
    Entry top() const { return {distance_[0], vertex_[0]}; }
    void clear() { size_ = 0; }

    void push(const Number distance, Index vertex) {
        if (size_ == vertex_.size()) {
            distance_.resize(2 * size_ + kFirstSize);
            vertex_.resize(2 * size_ + kFirstSize);
        }
        lift(distance, vertex, size_++);
    }

    // Sinks the hole to a leaf and lifts the last entry from there, which takes few unpredictable branches.
    Entry pop() {
        const Entry nearest = top();
        const std::size_t size = --size_;
        std::size_t hole = 0;
        for (std::size_t child; (child = 2 * hole + 1) < size; hole = child) {
            child += (distance_[child + 1] < distance_[child]) & (child + 1 < size);
            put(distance_[child], vertex_[child], hole);
        }
        lift(distance_[size], vertex_[size], hole);
        return nearest;
    }

private:
    static constexpr std::size_t kFirstSize = 64;

    void put(const Number distance, Index vertex, std::size_t place) {
        distance_[place] = distance;
        vertex_[place] = vertex;
    }

    void lift(const Number distance, Index vertex, std::size_t hole) {
        for (std::size_t parent; hole > 0 && distance < distance_[parent = (hole - 1) / 2]; hole = parent) {
            put(distance_[parent], vertex_[parent], hole);
        }
        put(distance, vertex, hole);
    }

    // Two arrays, since copying a pair whose halves were just written stalls the processor.
    std::vector<Number> distance_;
    std::vector<Index> vertex_;
    std::size_t size_ = 0;
};

}  // namespace cuelift::detail
