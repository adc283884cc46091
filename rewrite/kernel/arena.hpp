// Memory that is handed out piece by piece and given back all at once.
#pragma once

#include <cstdlib>
#include <new>
#include <utility>
#include <vector>

namespace qhaar {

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
        char* block;
        if (spare[log].empty()) {
            block = static_cast<char*>(std::malloc(size_t(1) << log));
            if (!block) throw std::bad_alloc();
        } else {
            block = spare[log].back();
            spare[log].pop_back();
        }
        in_use += size_t(1) << log;
        return block;
    }
    void give(char* block, int log) {
        in_use -= size_t(1) << log;
        spare[log].push_back(block);
    }
    void trim() {
        for (auto& blocks : spare) {
            for (char* block : blocks) std::free(block);
            blocks.clear();
        }
    }

  private:
    std::vector<char*> spare[64];
};

class Arena {
  public:
    explicit Arena(Pool& pool) : pool(pool) {}
    Arena(const Arena&) = delete;
    ~Arena() { clear(); }
    template <class T>
    T* take(size_t count) {
        size_t size = (count * sizeof(T) + 7) & ~size_t(7);
        if (size > room) extend(size);
        room -= size;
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
        bytes += size_t(1) << log;
    }
};

}  // namespace qhaar
