// Sums of monomials on sites with two states, as rows of bits with whole coefficients.
//
// A monomial is the product of its factors on the sites of a frame, in their order. Site k has bit k + 1 of two planes.
// On a qubit, the first plane alone is X, the second alone is Z, and both are Y. On a mode, the first is the smaller
// letter, the second is the larger, and both are their product. Bit 0 of the first plane is a factor i.
// A row is the two planes, then the exponents of the parameters if there are any, then the limbs of its coefficient.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace qhaar::bits {

using Word = uint64_t;
using Words = std::vector<Word>;

inline int popcount(Word x) {
    x -= x >> 1 & 0x5555555555555555;
    x = (x & 0x3333333333333333) + (x >> 2 & 0x3333333333333333);
    return int(((x + (x >> 4)) & 0x0f0f0f0f0f0f0f0f) * 0x0101010101010101 >> 56);
}

inline bool has(const Word* plane, int bit) { return plane[bit >> 6] >> (bit & 63) & 1; }
inline void flip(Word* plane, int bit) { plane[bit >> 6] ^= Word(1) << (bit & 63); }

template <class Visit>
void each_bit(Word word, int offset, Visit visit) {
    for (; word; word &= word - 1) visit(offset + __builtin_ctzll(word));
}

inline Word mix(Word hash, Word word) {
    unsigned __int128 wide = (unsigned __int128)(hash ^ word) * 0x9e3779b97f4a7c15;
    return Word(wide >> 64) ^ Word(wide);
}

// The hash of a row's monomial, which leaves out its factor i.
inline Word hash_of(const Word* row, int width) {
    Word hash = mix(0x243f6a8885a308d3, row[0] | 1);
    for (int k = 1; k < 2 * width; ++k) hash = mix(hash, row[k]);
    return mix(hash, 0x13198a2e03707344);
}

// Whole numbers are in two's complement, with the lowest limb first.
inline Word sign_of(const Word* number, int limbs) { return Word(int64_t(number[limbs - 1]) >> 63); }

inline void resize(const Word* number, int limbs, Word* target, int wanted) {
    for (int k = 0; k < wanted; ++k) target[k] = k < limbs ? number[k] : sign_of(number, limbs);
}

inline void negate(Word* number, int limbs) {
    bool carry = true;
    for (int k = 0; k < limbs; ++k) carry = (number[k] = ~number[k] + carry) == 0 && carry;
}

// The least b with -2^b <= number < 2^b.
inline int length_of(const Word* number, int limbs) {
    for (int k = limbs - 1; k >= 0; --k)
        if (Word rest = number[k] ^ sign_of(number, limbs)) return 64 * k + 64 - __builtin_clzll(rest);
    return 0;
}

struct Site {
    int id;
    bool is_mode, is_odd;
    int letters[3];  // those of the first plane, of the second and, on a qubit, of both; -1 for none
};

struct Element {
    std::vector<Site> frame;  // by ascending id
    bool has_parameters = false;
    int limbs = 1, length = 0;  // the most bits that a coefficient has
    std::vector<Words> chunks;  // the rows of one monomial are in one chunk
    size_t rows = 0;

    int width() const { return int(frame.size()) / 64 + 1; }
    int key_size() const { return 2 * width() + has_parameters; }
    int stride() const { return key_size() + limbs; }

    template <class Visit>
    void each_row(Visit visit) const {
        const size_t step = size_t(stride());
        for (const Words& chunk : chunks)
            for (size_t start = 0; start < chunk.size(); start += step) visit(&chunk[start]);
    }

    bool same_monomial(const Word* first, const Word* second) const {
        return (first[0] | 1) == (second[0] | 1) && std::equal(first + 1, first + 2 * width(), second + 1);
    }

    // The number of monomials, each of which may have several rows.
    size_t count() const {
        size_t imaginary = 0, found = 0;
        each_row([&](const Word* row) { imaginary += row[0] & 1; });
        if (!has_parameters && (!imaginary || imaginary == rows)) return rows;
        const size_t step = size_t(stride());
        for (const Words& chunk : chunks) {
            std::vector<const Word*> seen(2 * chunk.size() / step + 1);
            for (size_t start = 0; start < chunk.size(); start += step) {
                size_t slot = hash_of(&chunk[start], width()) % seen.size();
                while (seen[slot] && !same_monomial(seen[slot], &chunk[start])) slot = (slot + 1) % seen.size();
                found += !seen[slot];
                seen[slot] = &chunk[start];
            }
        }
        return found;
    }
};

// Sorts letters, each of which is twice its place plus whether it is odd, and returns whether that changes the sign.
inline bool sort_letters(std::vector<int>& letters) {
    int swaps = 0;
    for (size_t k = 1; k < letters.size(); ++k) {
        int letter = letters[k];
        size_t place = k;
        for (; place && letters[place - 1] > letter; --place) swaps ^= letter & (letters[place] = letters[place - 1]);
        letters[place] = letter;
    }
    return swaps & 1;
}

}  // namespace qhaar::bits
