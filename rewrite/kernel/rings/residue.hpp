// Integers modulo a prime below 2^31, in which q is some fixed residue other than 0.
#pragma once

#include <vector>

#include "../arena.hpp"
#include "link.hpp"

namespace qhaar {

// residue q^low, where the residue is at most half of the prime in size.
struct Residue {
    int64_t low;
    int32_t residue;

    bool is_zero() const { return !residue; }
    int32_t unit_sign() const { return std::abs(residue) == 1 ? residue : 0; }
};

class Residues : public Whole<Residues> {
  public:
    using Value = Residue;
    using Scale = Residue;
    using Summand = Link<Residue, Residue>;
    static constexpr Residue ONE{0, 1}, UNIT = ONE;

    void choose(int64_t new_prime, int64_t new_q) {
        prime = new_prime;
        q = new_q;
    }
    static Residue to_scale(Residue value, Arena&) { return value; }

    Residue sum(const Summand* first, Arena&, size_t) {
        int64_t total = 0;
        for (const Summand* link = first; link; link = link->next) {
            int64_t product = int64_t(link->sign * link->source->residue) * link->factor->residue;
            total += link->low == first->low ? product : product % prime * power(link->low - first->low);
            if (std::abs(total) >> 62) total %= prime;
            work += 15;
        }
        total %= prime;
        if (2 * std::abs(total) > prime) total -= total > 0 ? prime : -prime;
        return {first->low, int32_t(total)};
    }

  private:
    int64_t prime = 2, q = 1;
    std::vector<Residue> powers = std::vector<Residue>(1 << 12, ONE);  // by the low bits of their exponents

    int64_t power(int64_t exponent) {
        Residue& known = powers[size_t(exponent) % powers.size()];
        if (known.low == exponent) return known.residue;
        int64_t value = 1, square = q;
        for (int64_t rest = (exponent % (prime - 1) + prime - 1) % (prime - 1); rest; rest /= 2) {
            if (rest % 2) value = value * square % prime;
            square = square * square % prime;
        }
        known = {exponent, int32_t(value)};
        return value;
    }
};

}  // namespace qhaar
