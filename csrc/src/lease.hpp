// Borrows the scratch memory that a thread keeps between calls. It is taken, not shared, because a stop request may run
// code that solves again.
#pragma once

#include <memory>

#ifdef __MINGW32__
#include <cxxabi.h>
extern "C" void* __dso_handle;
#endif

namespace cuelift::detail {

// A large solve far outlasts its allocations, so the thread does not hold on to memory for more lines than this.
inline constexpr std::size_t kKeptLines = 1 << 14;

template <class Memory>
class Lease {
public:
    explicit Lease(bool keep) : keep_(keep), home_(spare()), memory_(std::move(home_)) {
        if (!memory_) memory_ = std::make_unique<Memory>();
    }

    ~Lease() {
        if (keep_) home_ = std::move(memory_);
    }

    Memory& operator*() const { return *memory_; }
    Memory* operator->() const { return memory_.get(); }

protected:
    bool keep_;

private:
    static std::unique_ptr<Memory>& spare() {
        // A plain pointer is quicker to reach than a variable with a destructor, which is checked at every use.
        thread_local std::unique_ptr<Memory>* known = nullptr;
        if (known) return *known;
#ifdef __MINGW32__
        // MinGW frees a thread's variables before it runs their destructors, so this one lives on the heap.
        known = new std::unique_ptr<Memory>;
        abi::__cxa_thread_atexit([](void* kept) { delete static_cast<decltype(known)>(kept); }, known, &__dso_handle);
        return *known;
#else
        thread_local std::unique_ptr<Memory> kept;
        return *(known = &kept);
#endif
    }

    std::unique_ptr<Memory>& home_;
    std::unique_ptr<Memory> memory_;
};

}  // namespace cuelift::detail
