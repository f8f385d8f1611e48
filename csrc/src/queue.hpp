// A binary min-heap. Unlike std::priority_queue it keeps its memory when cleared, picks children without a branch, and
// breaks ties the same way with every standard library.
#pragma once

#include <vector>

#include "cuelift/solver.hpp"

namespace cuelift::detail {

template <class Key>
class Queue {
public:
    struct Entry {
        Key key;
        Index node;
    };

    bool empty() const { return size_ == 0; }
    void clear() { size_ = 0; }
    const Entry& top() const { return entries_[1]; }

    void push(const Entry entry) {
        if (++size_ + 1 > entries_.size()) entries_.resize(2 * size_ + 2);
        rise(size_, entry);
    }

    Entry pop() {
        const Entry first = entries_[1], last = entries_[size_--];
        std::size_t hole = 1;
        for (std::size_t child = 2; child <= size_; child = 2 * hole) {
            child += entries_[child + 1].key < entries_[child].key;  // one past the end still holds `last`
            if (child > size_) break;
            entries_[hole] = entries_[child];
            hole = child;
        }
        rise(hole, last);
        return first;
    }

private:
    void rise(std::size_t hole, const Entry& entry) {
        for (; hole > 1 && entry.key < entries_[hole / 2].key; hole /= 2) entries_[hole] = entries_[hole / 2];
        entries_[hole] = entry;
    }

    std::vector<Entry> entries_;  // counted from 1
    std::size_t size_ = 0;
};

}  // namespace cuelift::detail
