// Adds up rows in hash tables.
//
// There are many tables, which grow at different times, so that growing takes little more memory and stays inside the
// processor's cache. A row waits in a queue while its slot is fetched.
#pragma once

#include "../rings/link.hpp"
#include "element.hpp"

namespace qhaar::bits {

struct TooFewLimbs {};

// WIDTH and LIMBS are those of the result if they are known when compiling, and otherwise 0.
template <int WIDTH, int LIMBS>
class Sums {
  public:
    size_t rows = 0;

    Sums(const Element& shape, bool is_large)
        : any_width(shape.width()), any_limbs(shape.limbs), extra(shape.has_parameters), tables(is_large ? 256 : 1),
          queue(WAITING * size_t(stride())) {
        for (size_t k = 0; k < tables.size(); ++k) tables[k].make(16 + k / 20, stride());
    }

    int width() const { return WIDTH ? WIDTH : any_width; }
    int limbs() const { return LIMBS ? LIMBS : any_limbs; }
    int key_size() const { return 2 * width() + extra; }
    int stride() const { return key_size() + limbs(); }

    void add(const Word* key, const Word* coefficient, bool is_negative) {
        Word* row = &queue[next * size_t(stride())];
        if (queued == WAITING) insert(row, hashes[next]);
        else ++queued;
        for (int k = 0; k < 2 * width(); ++k) row[k] = key[k];
        if (extra) row[2 * width()] = key[2 * width()];
        row[width()] |= 1;  // marks a slot as used
        unsigned __int128 carry = is_negative;  // with no branch, since signs are as good as random
        for (int k = 0; k < limbs(); ++k, carry >>= 64)
            row[key_size() + k] = Word(carry += coefficient[k] ^ -Word(is_negative));
        Word hash = hashes[next] = full_hash(row);
        Table& table = table_of(hash);
        auto address = reinterpret_cast<uintptr_t>(&table.slots[table.slot(hash) * size_t(stride())]);
        for (uintptr_t line : {0, 64}) PREFETCH(reinterpret_cast<const void*>(address + line));
        next = (next + 1) % WAITING;
    }

    // Moves the rows that are not 0 into the element, with as few limbs as they need.
    void finish(Element& result) {
        for (size_t k = 0; k < queued; ++k) insert(&queue[k * size_t(stride())], hashes[k]);
        std::vector<size_t> kept(tables.size());
        for (size_t k = 0; k < tables.size(); ++k)
            each_nonzero(tables[k], [&](Word* row) {
                result.length = std::max(result.length, length_of(row + key_size(), limbs()));
                ++kept[k];
            });
        result.limbs = result.length / 64 + 1;
        for (size_t k = 0; k < tables.size(); ++k) {
            Words& chunk = result.chunks.emplace_back();
            chunk.reserve(kept[k] * size_t(result.stride()));
            each_nonzero(tables[k], [&](Word* row) {
                row[width()] ^= 1;
                chunk.insert(chunk.end(), row, row + result.stride());
            });
            result.rows += kept[k];
            tables[k].slots = Words();
        }
    }

  private:
    struct Table {
        Words slots;
        size_t size = 0, used = 0;

        void make(size_t count, int stride) { slots = Words((size = count) * size_t(stride)); }
        size_t slot(Word hash) const { return uint32_t(hash) * size >> 32; }
    };

    static constexpr size_t WAITING = 16;
    const int any_width, any_limbs, extra;
    std::vector<Table> tables;
    Words queue;
    Word hashes[WAITING] = {};
    size_t next = 0, queued = 0;

    // Its high bits, which choose the table, depend on the monomial alone.
    Word full_hash(const Word* row) const {
        return hash_of(row, width()) ^ (extra ? uint32_t(mix(1, row[2 * width()])) : 0);
    }

    Table& table_of(Word hash) { return tables[hash >> 56 & (tables.size() - 1)]; }

    template <class Visit>
    void each_nonzero(Table& table, Visit visit) {
        for (size_t start = 0; start < table.slots.size(); start += size_t(stride())) {
            Word* row = &table.slots[start];
            if (std::any_of(row + key_size(), row + stride(), [](Word limb) { return limb; })) visit(row);
        }
    }

    Word* probe(Table& table, const Word* row, Word hash) const {
        for (size_t slot = table.slot(hash);; slot = slot + 1 == table.size ? 0 : slot + 1) {
            Word *held = &table.slots[slot * size_t(stride())], differs = 0;
            if (!(held[width()] & 1)) return held;
            for (int k = 0; k < 2 * width(); ++k) differs |= held[k] ^ row[k];
            if (!differs && (!extra || held[2 * width()] == row[2 * width()])) return held;
        }
    }

    void insert(const Word* row, Word hash) {
        Table& table = table_of(hash);
        Word* held = probe(table, row, hash);
        if (held[width()] & 1) return add_to(held + key_size(), row + key_size());
        for (int k = 0; k < stride(); ++k) held[k] = row[k];
        ++rows;
        if (4 * ++table.used > 3 * table.size) grow(table);
    }

    void add_to(Word* total, const Word* summand) const {
        Word before = sign_of(total, limbs());
        unsigned __int128 carry = 0;
        for (int k = 0; k < limbs(); ++k, carry >>= 64)
            total[k] = Word(carry += (unsigned __int128)total[k] + summand[k]);
        if (before == sign_of(summand, limbs()) && before != sign_of(total, limbs())) throw TooFewLimbs{};
    }

    void grow(Table& table) {
        Table old = std::move(table);
        table.make(old.size * 7 / 4, stride());
        rows -= std::exchange(table.used, 0);
        each_nonzero(old, [&](const Word* row) {
            std::copy(row, row + stride(), probe(table, row, full_hash(row)));
            ++table.used;
        });
        rows += table.used;
    }
};

}  // namespace qhaar::bits
