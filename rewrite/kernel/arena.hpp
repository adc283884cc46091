// Memory that is handed out piece by piece and given back all at once.
#pragma once

#include <cstdlib>
#include <new>
#include <utility>
#include <vector>

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#endif

namespace qhaar {

// The address sanitizer sees only whole blocks, so it must be told which of their bytes are handed out.
#ifdef __SANITIZE_ADDRESS__
constexpr size_t RED_ZONE = 8;
inline void forbid(void* start, size_t size) { ASAN_POISON_MEMORY_REGION(start, size); }
inline void permit(void* start, size_t size) { ASAN_UNPOISON_MEMORY_REGION(start, size); }
#else
constexpr size_t RED_ZONE = 0;
inline void forbid(void*, size_t) {}
inline void permit(void*, size_t) {}
#endif

// Why a product stops early. The names are those of qhaar.Limits.
struct Exceeded {
    const char* limit;
};

// Keeps returned blocks for reuse, since fresh memory costs a page fault for every page.
class Pool {
  public:
    size_t in_use = 0, limit = size_t(-1);

    Pool() = default;
    Pool(const Pool&) = delete;
    ~Pool() { trim(); }
    char* take(int log) {
        if (in_use + (size_t(1) << log) > limit) throw Exceeded{"result"};
        void* block = spare[log] ? std::exchange(spare[log], spare[log]->next) : std::malloc(size_t(1) << log);
        if (!block) throw std::bad_alloc();
        in_use += size_t(1) << log;
        permit(block, size_t(1) << log);
        return static_cast<char*>(block);
    }
    // Destructors call this when memory has run out, so it must not allocate.
    void give(char* block, int log) noexcept {
        in_use -= size_t(1) << log;
        spare[log] = new (block) Spare{spare[log]};
        forbid(block + sizeof(Spare), (size_t(1) << log) - sizeof(Spare));
    }
    void trim() {
        for (Spare*& first : spare)
            while (first) std::free(std::exchange(first, first->next));
    }

  private:
    struct Spare {
        Spare* next;
    };
    Spare* spare[64] = {};
};

class Arena {
  public:
    explicit Arena(Pool& pool) : pool(pool) {}
    Arena(const Arena&) = delete;
    ~Arena() { clear(); }
    template <class T>
    T* take(size_t count) {
        size_t size = (count * sizeof(T) + RED_ZONE + 7) & ~size_t(7);
        if (size > room) extend(size);
        room -= size;
        permit(next, count * sizeof(T));
        return reinterpret_cast<T*>(std::exchange(next, next + size));
    }
    // Calls `finish` on the item when the arena is cleared.
    void defer(void (*finish)(void*), void* item) {
        deferred = new (take<Deferred>(1)) Deferred{deferred, finish, item};
    }
    void clear() {
        for (; deferred; deferred = deferred->previous) deferred->finish(deferred->item);
        while (Header* block = last) {
            last = block->previous;
            pool.give(reinterpret_cast<char*>(block), block->log);
        }
        room = bytes = 0;
    }
    size_t bytes = 0;

  private:
    struct Header {
        Header* previous;
        int log;
    };
    struct Deferred {
        Deferred* previous;
        void (*finish)(void*);
        void* item;
    };
    Pool& pool;
    Deferred* deferred = nullptr;
    Header* last = nullptr;
    char* next = nullptr;
    size_t room = 0;

    void extend(size_t size) {
        int log = !last ? 12 : last->log < 20 ? last->log + 1 : 20;
        while ((size_t(1) << log) < (size < (1 << 20) ? 4 * size : size) + sizeof(Header)) ++log;
        last = new (pool.take(log)) Header{last, log};
        next = reinterpret_cast<char*>(last + 1);
        room = (size_t(1) << log) - sizeof(Header);
        forbid(next, room);
        bytes += size_t(1) << log;
    }
};

}  // namespace qhaar
