// Short words as numbers, and those of them that a reduction has reached but not yet rewritten.
#pragma once

#include <array>

#include "../words/pages.hpp"
#include "../words/word.hpp"

namespace qhaar::f4 {

// A bit 1, and then the letters. So keys compare by length and then letter by letter.
using Key = uint64_t;

// Of a number that is not 0.
inline uint32_t highest_bit(uint64_t bits) {
#if defined(__GNUC__)
    return 63 - uint32_t(__builtin_clzll(bits));
#else
    uint32_t place = 0;
    for (uint32_t step = 32; step; step /= 2)
        if (bits >> (place + step)) place += step;
    return place;
#endif
}

inline uint32_t lowest_bit(uint64_t bits) { return highest_bit(bits & (0 - bits)); }

inline Key joined(Key a, Key b) { return ((a - 1) << highest_bit(b)) + b; }

// Gives its words from the largest down. A word may be added only if it is below the last one that was taken.
class Front {
  public:
    struct Column {
        Key key;
        uint32_t slot;    // below `slots()`, and its own only until the word is taken
        uint32_t number;  // in the order of arrival
    };

    void clear() {
        for (auto& bucket : buckets) bucket.clear();
        spare.clear();
        filled = 0;
        last = NEVER;
        arrived = used_slots = 0;
        rebuild();
    }

    bool empty() const { return !filled; }
    uint32_t slots() const { return used_slots; }
    uint32_t columns() const { return arrived; }
    size_t bytes() const { return 2 * sizeof(Column) * table.size(); }

    // Makes room for so many calls of `add`.
    void reserve(size_t more) {
        if (2 * (occupied + more) > table.size()) rebuild(more);
    }

    void expect(Key key) const { QHAAR_PREFETCH(&table[place_of(key)]); }

    const Column& add(Key key) {
        Column& column = find(key);
        if (!column.key) {
            uint32_t slot = spare.empty() ? used_slots++ : spare.back();
            if (!spare.empty()) spare.pop_back();
            ++occupied;
            file(column = {key, slot, arrived++});
        }
        return column;
    }

    // A radix heap: each bucket holds the keys whose first difference from the last one is in one bit.
    Column take() {
        uint32_t lowest = lowest_bit(filled);
        auto& bucket = buckets[lowest];
        size_t best = 0;
        for (size_t i = 1; i < bucket.size(); ++i) best = bucket[i].key > bucket[best].key ? i : best;
        Column column = std::exchange(bucket[best], bucket.back());
        bucket.pop_back();
        filled &= filled - 1;
        last = column.key;
        for (const Column& other : bucket) file(other);
        bucket.clear();
        spare.push_back(column.slot);
        return column;
    }

  private:
    std::array<std::vector<Column>, 64> buckets;
    LargeVector<Column> table;  // words that were taken stay until it is rebuilt, and are never asked for
    std::vector<uint32_t> spare;
    uint64_t filled = 0;
    Key last = NEVER;
    size_t occupied = 0;
    uint32_t shift = 0, arrived = 0, used_slots = 0;

    void file(const Column& column) {
        uint32_t bit = highest_bit(column.key ^ last);
        buckets[bit].push_back(column);
        filled |= uint64_t(1) << bit;
    }

    size_t place_of(Key key) const { return key * 0x9E3779B97F4A7C15u >> shift; }

    Column& find(Key key) {
        size_t place = place_of(key);
        while (table[place].key != key && table[place].key) place = (place + 1) & (table.size() - 1);
        return table[place];
    }

    QHAAR_APART void rebuild(size_t more = 0) {
        occupied = used_slots - spare.size();
        shift = 62 - highest_bit(2 * (occupied + more) + 64);
        table.assign(size_t(1) << (64 - shift), {});
        for (auto& bucket : buckets)
            for (const Column& column : bucket) find(column.key) = column;
    }
};

}  // namespace qhaar::f4
