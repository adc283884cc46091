// The monomials of an element from the largest down, and their text.
#pragma once

#include <array>
#include <string>

#include "../rings/link.hpp"
#include "element.hpp"

namespace qhaar::bits {

// Letters of weight 1 are listed by descending degree, and then lexicographically, upwards or downwards.
class Listing {
  public:
    const Element& element;
    std::vector<int> alphabet;  // the letters of the frame, ascending

    // The monomial at hand: its letters as `sort_letters` has them, the sign that sorting gave, and its rows.
    std::vector<int> letters;
    bool is_negative = false;
    std::vector<const Word*> rows;

    Listing(const Element& element, bool is_upwards) : element(element), is_upwards(is_upwards) {
        for (const Site& site : element.frame)
            std::copy_if(site.letters, site.letters + 3, std::back_inserter(alphabet), [](int x) { return x >= 0; });
        std::sort(alphabet.begin(), alphabet.end());
        codes.emplace_back();
        for (const Site& site : element.frame) {
            auto& code = codes.emplace_back();
            for (int k = 0; k < 3; ++k) {
                auto place = std::lower_bound(alphabet.begin(), alphabet.end(), site.letters[k]) - alphabet.begin();
                code[k] = site.letters[k] < 0 ? -1 : 2 * int(place) + site.is_odd;
            }
        }
        while (alphabet.size() >> symbol_bits) ++symbol_bits;
        entries.reserve(element.rows);
        element.each_row([&](const Word* row) { entries.push_back({key_of(row, 0), row}); });
        sort(entries.data(), entries.data() + entries.size(), 0);
    }

    bool advance() {
        if (next == entries.size()) return false;
        if (next + 8 < entries.size()) PREFETCH(entries[next + 8].row);
        is_negative = decode(entries[next].row);
        rows.assign(1, entries[next++].row);
        while (next < entries.size() && element.same_monomial(rows[0], entries[next].row))
            rows.push_back(entries[next++].row);
        return true;
    }

  private:
    struct Entry {
        Word key;
        const Word* row;
    };

    const bool is_upwards;
    std::vector<std::array<int, 3>> codes;  // by bit
    std::vector<Entry> entries;
    size_t next = 0, symbol_bits = 1;

    bool decode(const Word* row) {
        letters.clear();
        for (int w = 0, n = element.width(); w < n; ++w)
            each_bit((row[w] | row[n + w]) & ~Word(w == 0), 0, [&](int bit) {
                const auto& code = codes[64 * w + bit];
                int state = int(row[w] >> bit & 1) + 2 * int(row[n + w] >> bit & 1) - 1;
                if (code[state] >= 0) return letters.push_back(code[state]);
                letters.push_back(code[0]);
                letters.push_back(code[1]);
            });
        return sort_letters(letters);
    }

    // As many symbols as fit, from this place on, of a sequence that has the degree first and then the letters.
    Word key_of(const Word* row, size_t first) {
        decode(row);
        Word key = 0;
        for (size_t k = first, end = first + 64 / symbol_bits; k < end; ++k) {
            size_t symbol = !k ? letters.size() : k <= letters.size() ? size_t(letters[k - 1] / 2) : 0;
            key = key << symbol_bits | (k && is_upwards ? symbol : alphabet.size() - symbol);
        }
        return key;
    }

    void sort(Entry* begin, Entry* end, size_t first) {
        std::sort(begin, end, [](const Entry& a, const Entry& b) { return a.key < b.key; });
        first += 64 / symbol_bits;
        for (Entry* stop = begin; begin < end; begin = stop) {
            while (stop < end && stop->key == begin->key) ++stop;
            if (stop - begin == 1 || first > alphabet.size()) continue;
            for (Entry* entry = begin; entry < stop; ++entry) {
                if (end - entry > 8) PREFETCH(entry[8].row);
                entry->key = key_of(entry->row, first);
            }
            if (first <= letters.size()) sort(begin, stop, first);
        }
    }
};

// Writes fractions whose denominator is a product of known small primes, in lowest terms.
class Fractions {
  public:
    std::vector<std::pair<uint32_t, int>> primes;  // with their exponents

    // Appends a coefficient without its sign, and a space unless that leaves nothing.
    void write(const Word* number, int limbs, bool is_imaginary, std::string& text) {
        above.assign(number, number + limbs);
        if (sign_of(number, limbs)) negate(above.data(), limbs);
        below.assign(1, 1);
        for (auto [prime, times] : primes) {
            for (int step = prime == 2 ? 32 : 1; step; step /= 2) {
                const Word divisor = prime == 2 ? Word(1) << step : prime;
                while (times >= step && is_multiple(above, divisor)) divide(above, divisor), times -= step;
            }
            for (Word factor = 1; times; factor = 1) {
                for (; times && factor >> 32 == 0; --times) factor *= prime;
                multiply(below, factor);
            }
        }
        const bool has_above = !is_one(above) || (!is_imaginary && !is_one(below)), has_below = !is_one(below);
        if (has_above) write_digits(above, text);
        if (is_imaginary) text += has_above ? " i" : "i";
        if (has_below) write_digits(below, text += '/');
        if (has_above || is_imaginary) text += ' ';
    }

  private:
    Words above, below, spare;

    static bool is_one(Words& number) {
        while (number.size() > 1 && !number.back()) number.pop_back();
        return number.size() == 1 && number[0] == 1;
    }

    static Word divide(Words& number, Word divisor) {
        Word rest = 0;
        for (size_t k = number.size(); k--;) {
            Word limb = number[k];
            number[k] = rest ? Word(((unsigned __int128)rest << 64 | limb) / divisor) : limb / divisor;
            rest = limb - number[k] * divisor;
        }
        return rest;
    }

    bool is_multiple(const Words& number, Word divisor) {
        return divisor & (divisor - 1) ? !divide(spare = number, divisor) : !(number[0] & (divisor - 1));
    }

    static void multiply(Words& number, Word factor) {
        unsigned __int128 carry = 0;
        for (Word& limb : number) limb = Word(carry += (unsigned __int128)limb * factor), carry >>= 64;
        if (carry) number.push_back(Word(carry));
    }

    static void write_digits(Words& number, std::string& text) {
        const size_t start = text.size();
        while (!number.empty()) {
            Word group = divide(number, 1'000'000'000'000'000'000);
            while (!number.empty() && !number.back()) number.pop_back();
            for (int k = 0; k < 18 && (group || !number.empty()); ++k, group /= 10) text += char('0' + group % 10);
        }
        std::reverse(text.begin() + ptrdiff_t(start), text.end());
    }
};

}  // namespace qhaar::bits
