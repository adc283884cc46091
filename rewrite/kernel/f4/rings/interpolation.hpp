// Rational functions modulo a prime from their values, as Interpolation in fields/reconstruction.py finds them.
#pragma once

#include "residues.hpp"

namespace qhaar::f4 {

class Interpolation {
  public:
    using Polynomial = std::vector<uint32_t>;  // from the constant term up, with no leading zero
    Polynomial num, den;

    Interpolation(const std::vector<uint32_t>& points, uint32_t prime) : prime(prime), field(prime), vanishing{1} {
        for (uint32_t point : points) {
            Polynomial lower = vanishing;
            vanishing.insert(vanishing.begin(), 0);
            subtract(vanishing, lower, point, 0);
        }
        for (uint32_t point : points) {
            Polynomial& unit = units.emplace_back(points.size());
            uint32_t carry = 0, value = 0;
            for (size_t k = points.size(); k--;) {
                unit[k] = carry = (field.product(carry, point) + vanishing[k + 1]) % prime;
                value = (field.product(value, point) + carry) % prime;
            }
            scale(unit, field.inverse(value));
        }
    }

    // Whether some function has these values with `spare` points left over. The lowest term of its `den` is then 1.
    bool find(const std::vector<uint32_t>& values, size_t spare) {
        // Sums of the halves of products cannot overflow, so that this loop is plain enough for the vector unit.
        std::vector<uint64_t> low(units.size()), high(units.size());
        for (size_t j = 0; j < units.size(); ++j) {
            const uint32_t *unit = units[j].data(), value = values[j];
            for (size_t k = 0; k < low.size(); ++k) {
                uint64_t product = uint64_t(unit[k]) * value;
                low[k] += product & 0xFFFFFFFF;
                high[k] += product >> 32;
            }
        }
        num.resize(units.size());
        for (size_t k = 0; k < num.size(); ++k) num[k] = uint32_t(((high[k] % prime << 32) + low[k]) % prime);
        trim(num);
        den = {1};
        Polynomial above = vanishing, below;
        while (!num.empty() && above.size() - num.size() <= spare) {
            for (uint32_t inverse = field.inverse(num.back()); above.size() >= num.size(); trim(above)) {
                const size_t shift = above.size() - num.size();
                const uint32_t factor = field.product(above.back(), inverse);
                subtract(above, num, factor, shift);
                subtract(below, den, factor, shift);
            }
            if (above.empty()) return false;
            std::swap(above, num);
            std::swap(below, den);
        }
        const uint32_t inverse = field.inverse(*std::find_if(den.begin(), den.end(), [](uint32_t c) { return c; }));
        scale(num, inverse);
        scale(den, inverse);
        return true;
    }

  private:
    uint32_t prime;
    PrimeField field;
    Polynomial vanishing;
    std::vector<Polynomial> units;  // each is 1 at its point, and 0 at the others

    static void trim(Polynomial& a) {
        while (!a.empty() && !a.back()) a.pop_back();
    }

    void scale(Polynomial& a, uint32_t factor) const {
        for (uint32_t& c : a) c = field.product(c, factor);
    }

    // a -= factor x^shift b, by Shoup's products, which need no division.
    void subtract(Polynomial& a, const Polynomial& b, uint32_t factor, size_t shift) const {
        a.resize(std::max(a.size(), b.size() + shift));
        const uint32_t p = prime, negative = field.negative(factor), ratio = uint32_t((uint64_t(negative) << 32) / p);
        uint32_t* out = a.data() + shift;
        for (size_t k = 0; k < b.size(); ++k) {
            uint32_t product = b[k] * negative - uint32_t(uint64_t(b[k]) * ratio >> 32) * p;
            uint32_t sum = out[k] + std::min(product, product - p);
            out[k] = std::min(sum, sum - p);
        }
    }
};

}  // namespace qhaar::f4
