// Large arrays that are read at random. On Linux they get huge pages, which spares most misses of the address cache.
#pragma once

#include <new>
#include <vector>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace qhaar::f4 {

template <class Item>
struct Pages {
    using value_type = Item;
    static constexpr size_t PAGE = size_t(1) << 21;

    Pages() = default;
    template <class Other>
    Pages(const Pages<Other>&) {}

    Item* allocate(size_t count) {
        void* start = ::operator new(count * sizeof(Item), alignment(count));
#ifdef MADV_HUGEPAGE
        if (count * sizeof(Item) >= PAGE) madvise(start, count * sizeof(Item), MADV_HUGEPAGE);
#endif
        return static_cast<Item*>(start);
    }

    void deallocate(Item* start, size_t count) { ::operator delete(start, alignment(count)); }
    bool operator==(const Pages&) const { return true; }
    bool operator!=(const Pages&) const { return false; }

  private:
    static std::align_val_t alignment(size_t count) {
        return std::align_val_t(count * sizeof(Item) >= PAGE ? PAGE : 64);
    }
};

template <class Item>
using LargeVector = std::vector<Item, Pages<Item>>;

}  // namespace qhaar::f4
