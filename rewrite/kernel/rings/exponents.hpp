// The exponents of several variables as fields of one integer, so that multiplying monomials is an addition.
#pragma once

#include <cstdint>
#include <vector>

#include "link.hpp"

namespace qhaar {

// The first variable, q, has the lowest field. A field of b bits holds the exponents from -2^(b-3) to 2^(b-3) - 1. The
// bits to spare show an overflow after six of them are added.
class Exponents {
  public:
    Exponents() = default;
    // The fields have at most 62 bits in all. With a period, q to its size is its sign.
    Exponents(const std::vector<int64_t>& bits, int64_t period)
        : bits(bits), period(std::abs(period)), negates(period < 0) {
        int64_t offset = 0;
        for (int64_t size : bits) {
            offsets.push_back(offset);
            offset += size;
            bias += uint64_t(1) << (offset - 3);
            guard += uint64_t(3) << (offset - 2);
        }
        first = int(bits[0]);
        guard += ~uint64_t(0) << offset;
    }

    int64_t of(int64_t low, int variable) const {
        int64_t size = int64_t(1) << bits[variable];
        return int64_t((uint64_t(low) + bias) >> offsets[variable] & uint64_t(size - 1)) - size / 8;
    }
    int64_t power(int variable, int64_t exponent) const { return exponent << offsets[variable]; }
    // Equal for monomials that differ by a power of q^2. It ascends with the other exponents, the last one first.
    uint64_t coset(int64_t low) const { return (uint64_t(low) + bias) >> first << 1 | (low & 1); }
    int coset_bits() const { return 63 - first; }

    void check(int64_t low) const {
        if ((uint64_t(low) + bias) & guard) throw Unsupported{};
    }
    // The same power within the first period, and its sign.
    int64_t place(int64_t low, int32_t& sign) const {
        check(low);
        if (!period) return low;
        int64_t exponent = of(low, 0);
        if (uint64_t(exponent) < uint64_t(period)) return low;
        int64_t turns = exponent < 0 ? (exponent + 1) / period - 1 : exponent < 2 * period ? 1 : exponent / period;
        if (negates && turns & 1) sign = -sign;
        return low - turns * period;
    }

  private:
    std::vector<int64_t> bits, offsets;
    int64_t period = 0;
    bool negates = false;
    uint64_t bias = 0, guard = 0;
    int first = 0;
};

}  // namespace qhaar
