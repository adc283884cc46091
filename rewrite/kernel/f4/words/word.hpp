// Words, their order, and the count of work that paces a completion.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <limits>
#include <utility>
#include <vector>

#if defined(__GNUC__)
#define QHAAR_APART __attribute__((noinline))
#define QHAAR_PREFETCH(address) __builtin_prefetch(address)
#else
#define QHAAR_APART
#define QHAAR_PREFETCH(address) (void)(address)
#endif

namespace qhaar::f4 {

using Letter = uint16_t;
using Word = std::vector<Letter>;
using Degree = uint64_t;
constexpr Degree NEVER = std::numeric_limits<Degree>::max();
constexpr uint32_t NONE = std::numeric_limits<uint32_t>::max();

// Letters that belong to someone else.
struct Letters {
    const Letter *first, *last;
    Letters(const Letter* first, const Letter* last) : first(first), last(last) {}
    Letters(const Word& word) : first(word.data()), last(word.data() + word.size()) {}
    const Letter* begin() const { return first; }
    const Letter* end() const { return last; }
    size_t size() const { return size_t(last - first); }
};

// As Order in free/order.py.
class Order {
  public:
    std::vector<Degree> weights;
    std::vector<uint8_t> eliminated;  // 1 or 0 for each letter
    bool counting = false;

    uint32_t size() const { return uint32_t(weights.size()); }
    bool graded() const { return std::count(eliminated.begin(), eliminated.end(), 1) == 0; }

    Degree weight(Letters word) const {
        Degree total = 0;
        for (Letter x : word) total += weights[x];
        return total;
    }

    // Negative if `a` is smaller by all that comes before the comparison letter by letter, and 0 for a tie.
    int compare_content(Letters a, Letters b) const {
        int64_t held = 0, heavier = 0;
        for (Letter x : a) held += eliminated[x], heavier += int64_t(weights[x]);
        for (Letter x : b) held -= eliminated[x], heavier -= int64_t(weights[x]);
        if (held || heavier) return (held ? held : heavier) < 0 ? -1 : 1;
        if (!counting) return 0;
        static thread_local std::vector<int> surplus;
        if (surplus.size() < size()) surplus.resize(size());
        for (Letter x : a) ++surplus[x];
        for (Letter x : b) --surplus[x];
        uint32_t first = NONE;
        int sign = 0;
        for (Letters word : {a, b})
            for (Letter x : word) {
                if (surplus[x] && x < first) first = x, sign = surplus[x];
                surplus[x] = 0;
            }
        return sign;
    }

    bool less(Letters a, Letters b) const {
        int sign = compare_content(a, b);
        return sign ? sign < 0 : std::lexicographical_compare(a.begin(), a.end(), b.begin(), b.end());
    }
};

struct Exceeded {
    const char* limit;  // its name in Limits
};
struct OutOfBudget {};
struct Unlucky {};  // a pivot vanishes modulo some of the primes

// The effort of what takes far longer than its work suggests, mostly because it waits for memory. These were fitted to
// the CPU time of the problems in benchmarks/completion_problems.py, and each includes what comes in proportion to it.
namespace cost {
constexpr uint64_t WORK = 2, TRIE_MOVE = 2, COLUMN = 35, RENAMING = 45, SPELT_LETTER = 50, RULE_TERM = 450;
constexpr uint64_t TABLE_ENTRY = 700;
}  // namespace cost

// `work` steers the choices of a run, and one unit of it is about one product of two coefficients. The effort is what
// a budget of budget.py is charged, in about nanoseconds. Neither may depend on the threads or on the processor.
struct Meter {
    uint64_t work = 0, interval = 1 << 22, next = 0, budget = NEVER;
    uint64_t overhead = 0;  // the effort beside that of the work
    std::function<void()> pause;

    uint64_t effort() const { return cost::WORK * work + overhead; }

    void spend(uint64_t amount) {
        if ((work += amount) >= next) stop();
    }

    void allow(uint64_t amount) {
        budget = work + amount;
        next = std::min(next, budget);
    }

    QHAAR_APART void stop() {
        if (work >= budget) throw OutOfBudget{};
        next = std::min(work + interval, budget);
        pause();
    }
};

}  // namespace qhaar::f4
