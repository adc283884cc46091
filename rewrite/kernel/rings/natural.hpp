// Natural numbers as limbs, the lowest first. Zero has none.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace qhaar {

#ifdef __SIZEOF_INT128__
using Limb = uint64_t;
using TwoLimbs = unsigned __int128;
#else
using Limb = uint32_t;
using TwoLimbs = uint64_t;
#endif
constexpr int LIMB_BITS = 8 * sizeof(Limb);

using Natural = std::vector<Limb>;

inline size_t significant(const Limb* limbs, size_t size) {
    while (size && !limbs[size - 1]) --size;
    return size;
}

// total += limbs * factor, where `total` has room for the result.
inline void add_product(Limb* __restrict total, const Limb* __restrict limbs, size_t size, Limb factor) {
    Limb carry = 0;
    for (size_t i = 0; i < size; ++i) {
        TwoLimbs product = TwoLimbs(limbs[i]) * factor;
        Limb low = Limb(product) + total[i];
        Limb high = Limb(product >> LIMB_BITS) + (low < total[i]);
        total[i] = low + carry;
        carry = high + (total[i] < carry);
    }
    for (total += size; carry; ++total) carry = (*total += carry) < carry;
}

// total += limbs * factors * 2^shift
inline void add_product(Limb* total, const Limb* limbs, size_t size, const Limb* factors, size_t count,
                        uint64_t shift) {
    total += shift / LIMB_BITS;
    Limb spill = 0;
    for (size_t i = 0; i < count; ++i) {
        TwoLimbs shifted = TwoLimbs(factors[i]) << (shift % LIMB_BITS);
        add_product(total + i, limbs, size, Limb(shifted) | spill);
        spill = Limb(shifted >> LIMB_BITS);
    }
    if (spill) add_product(total + count, limbs, size, spill);
}

inline void multiply(Natural& product, const Limb* limbs, size_t size, const Natural& factor) {
    product.assign(size + factor.size(), 0);
    add_product(product.data(), factor.data(), factor.size(), limbs, size, 0);
    product.resize(significant(product.data(), product.size()));
}

// larger - smaller, of two numbers with `size` limbs.
inline void subtract(Limb* __restrict difference, const Limb* larger, const Limb* smaller, size_t size) {
    Limb borrow = 0;
    for (size_t i = 0; i < size; ++i) {
        Limb part = larger[i] - smaller[i];
        difference[i] = part - borrow;
        borrow = (larger[i] < smaller[i]) | (part < borrow);
    }
}

// Divides in place, unless that would leave a remainder.
inline bool divide_exactly(Limb* limbs, size_t size, Limb divisor) {
    Limb rest = limbs[size - 1] % divisor;
    for (size_t i = size - 1; i--;) rest = Limb((TwoLimbs(rest) << LIMB_BITS | limbs[i]) % divisor);
    if (rest) return false;
    for (size_t i = size; i--;) {
        Limb quotient = rest ? Limb((TwoLimbs(rest) << LIMB_BITS | limbs[i]) / divisor) : limbs[i] / divisor;
        rest = limbs[i] - quotient * divisor;
        limbs[i] = quotient;
    }
    return true;
}

// A positive number as 2^twos times an odd one, whose powers are kept as far as they are short.
class Base {
  public:
    uint64_t twos = 0, odd_bits = 0;  // the odd part is at most 2^odd_bits

    explicit Base(Natural number) {
        auto bit = [&](uint64_t i) { return number[i / LIMB_BITS] >> (i % LIMB_BITS) & 1; };
        uint64_t top = number.size() * LIMB_BITS - 1;
        while (!bit(top)) --top;
        while (!bit(twos)) ++twos;
        odd_bits = top > twos ? top - twos + 1 : 0;
        Natural odd((top - twos) / LIMB_BITS + 1);
        for (uint64_t i = 0; i <= top - twos; ++i) odd[i / LIMB_BITS] |= bit(i + twos) << (i % LIMB_BITS);
        powers = {{1}, odd};
        longest = odd_bits ? std::max<uint64_t>(KEPT_BITS / odd_bits, 1) : 0;
    }
    // The odd part to as much of `exponent` as is kept. That much is taken off `exponent`.
    const Natural& take_power(uint64_t& exponent) {
        uint64_t taken = std::min(exponent, longest);
        exponent -= taken;
        while (powers.size() <= taken) {
            Natural next;
            multiply(next, powers[1].data(), powers[1].size(), powers.back());
            powers.push_back(std::move(next));
        }
        return powers[taken];
    }

  private:
    static constexpr uint64_t KEPT_BITS = 4096;
    std::vector<Natural> powers;
    uint64_t longest;
};

}  // namespace qhaar
