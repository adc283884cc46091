// Exponent vectors packed into a few machine words.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace qhaar {

// Generator 0 takes the highest bits of word 0, so that words compare as exponent vectors do. The caller chooses W
// such that no exponent outgrows its bits.
template <int W>
struct Monomial {
    std::array<uint64_t, W> words{};

    bool operator==(const Monomial& other) const {
        uint64_t difference = 0;
        for (int i = 0; i < W; ++i) difference |= words[i] ^ other.words[i];
        return !difference;
    }
    bool operator<(const Monomial& other) const { return words < other.words; }
    Monomial operator+(Monomial other) const {
        for (int i = 0; i < W; ++i) other.words[i] += words[i];
        return other;
    }
    Monomial operator-(Monomial other) const {
        for (int i = 0; i < W; ++i) other.words[i] = words[i] - other.words[i];
        return other;
    }
    Monomial operator&(Monomial other) const {
        for (int i = 0; i < W; ++i) other.words[i] &= words[i];
        return other;
    }
    bool empty() const { return *this == Monomial{}; }
    uint64_t hash(uint64_t tag) const {
        uint64_t h = tag * 0xD6E8FEB86659FD93ull;
        for (int i = 0; i < W; ++i) {
            h = (h ^ words[i]) * 0x9E3779B97F4A7C15ull;
            h ^= h >> 32;
        }
        return (h * 0x9E3779B97F4A7C15ull) >> 32;
    }
};

template <int W>
class Layout {
  public:
    explicit Layout(int generators) : word(generators), offset(generators) {
        int per_word = generators > W ? (generators + W - 1) / W : 1;
        int bits = 64 / per_word < 31 ? 64 / per_word : 31;
        mask = (uint64_t(1) << bits) - 1;
        for (int g = 0; g < generators; ++g) {
            word[g] = g / per_word;
            offset[g] = (per_word - 1 - g % per_word) * bits;
        }
    }
    int size() const { return int(word.size()); }
    int64_t exponent(const Monomial<W>& m, int g) const { return (m.words[word[g]] >> offset[g]) & mask; }
    Monomial<W> power(int g, int64_t exponent) const {
        Monomial<W> m;
        // Writing every word keeps the result in registers.
        for (int i = 0; i < W; ++i) m.words[i] = i == word[g] ? uint64_t(exponent) << offset[g] : 0;
        return m;
    }
    Monomial<W> field(int g) const { return power(g, mask); }
    // The largest generator that occurs, or -1.
    int last(const Monomial<W>& m, int from) const {
        while (from >= 0 && !exponent(m, from)) --from;
        return from;
    }

  private:
    std::vector<int> word, offset;
    uint64_t mask;
};

}  // namespace qhaar
