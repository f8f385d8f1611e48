// Memory that is kept between solves.
#pragma once

#include <cstring>
#include <memory>
#include <new>
#include <utility>
#include <vector>

namespace cuelift::detail {

// Starts arrays on a cache line, since vector loads and stores that straddle two take nearly twice as long.
template <class T>
struct OnCacheLine {
    using value_type = T;
    static constexpr std::align_val_t kLine{64};

    OnCacheLine() = default;
    template <class Other>
    OnCacheLine(const OnCacheLine<Other>&) {}

    T* allocate(std::size_t count) { return static_cast<T*>(::operator new(count * sizeof(T), kLine)); }
    void deallocate(T* memory, std::size_t) { ::operator delete(memory, kLine); }
    friend bool operator==(OnCacheLine, OnCacheLine) { return true; }
    friend bool operator!=(OnCacheLine, OnCacheLine) { return false; }
};

template <class T>
using Aligned = std::vector<T, OnCacheLine<T>>;

// Leaves new elements unwritten, for large arrays that are filled at once.
template <class T>
struct WithoutZeroing : std::allocator<T> {
    template <class Other>
    struct rebind {
        using other = WithoutZeroing<Other>;
    };

    template <class Element, class... Arguments>
    void construct(Element* place, Arguments&&... arguments) {
        if constexpr (sizeof...(Arguments) == 0) {
            new (place) Element;
        } else {
            new (place) Element(std::forward<Arguments>(arguments)...);
        }
    }
};

template <class T>
using Uninitialised = std::vector<T, WithoutZeroing<T>>;

template <class T>
struct Span {
    const T *first, *last;

    const T* begin() const { return first; }
    const T* end() const { return last; }
    std::size_t size() const { return std::size_t(last - first); }
};

// Scratch arrays only ever grow, so a batch allocates for its largest problem alone.
template <class Vector>
void grow(Vector& scratch, std::size_t size) {
    if (scratch.size() < size) scratch.resize(size);
}

// Copies of one value. Callers mostly ask for the same again, and then nothing is written.
template <class T>
class Repeated {
public:
    const T* of(T value, std::size_t count) {
        // By bits, since 0 and -0 would give totals of different signs.
        if (copies_.size() <= count || std::memcmp(copies_.data(), &value, sizeof value) != 0) {
            copies_.assign(count + 1, value);
        }
        return copies_.data();
    }

private:
    std::vector<T> copies_;
};

}  // namespace cuelift::detail
