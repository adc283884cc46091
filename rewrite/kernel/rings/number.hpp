// Rational numbers whose denominators are powers of three known integers, so that sums need no gcd.
//
// With q = a/b, they are the values of polynomial.hpp at that q, but take a few bits where those take a column.
#pragma once

#include <array>
#include <cstring>
#include <utility>

#include "../arena.hpp"
#include "link.hpp"
#include "natural.hpp"

namespace qhaar {

// sign limbs (a/b)^low / (b^span pole^poles)
struct Number {
    int64_t low;
    const Limb* limbs;
    uint32_t size;
    int32_t sign, span, poles;

    bool is_zero() const { return !size; }
    int32_t unit_sign() const { return size == 1 && *limbs == 1 && !span && !poles ? sign : 0; }
};

inline constexpr Limb ONE_LIMB = 1;

class Numbers : public Whole<Numbers> {
  public:
    using Value = Number;
    using Scale = Number;
    using Summand = Link<Number, Number>;
    static constexpr Number ONE{0, &ONE_LIMB, 1, 1, 0, 0}, UNIT = ONE;
    std::array<Base, 3> bases{Base({1}), Base({1}), Base({1})};
    Limb cancelled = 0;  // the pole, if it is to be cancelled: long chains of rules would pile it up

    static Number to_scale(Number value, Arena& arena) {
        Limb* limbs = arena.take<Limb>(value.size);
        std::copy_n(value.limbs, value.size, limbs);
        value.limbs = limbs;
        return value;
    }

    Number sum(const Summand* first, Arena& arena, size_t limit) {
        if (!first->next && first->factor->unit_sign()) {
            Number value = to_scale(*first->source, arena);
            value.low = first->low;
            value.sign *= first->sign * first->factor->sign;
            work += 25 + value.size / 4;
            return value;
        }
        if (Number value; sum_small(first, value, arena)) return value;
        // Take the least power of each base outside, which leaves integers to add.
        Exponents least = exponents(*first), most = least;
        size_t size = 0;
        for (const Summand* link = first; link; link = link->next) {
            Exponents own = exponents(*link);
            for (int i = 0; i < 3; ++i) {
                least[i] = std::min(least[i], own[i]);
                most[i] = std::max(most[i], own[i]);
            }
            size = std::max(size, size_t(link->source->size) + link->factor->size);
        }
        uint64_t bits = 0;
        for (int i = 0; i < 3; ++i) {
            if (most[i] - least[i] > FAR) throw Unsupported{};
            bits += uint64_t(most[i] - least[i]) * (bases[i].twos + bases[i].odd_bits);
        }
        int64_t span = -least[0] - least[1], poles = -least[2];
        if (std::abs(span) > FAR || poles > FAR) throw Unsupported{};
        size += bits / LIMB_BITS + 2;  // one limb for the odd bits, and one for the carries of fewer than 2^32 links
        if (size > std::min<size_t>(limit / sizeof(Limb) / 2, FAR)) throw Exceeded{"result"};
        if (cells.size() < 2 * size) cells.resize(2 * size);
        Limb *plus = cells.data(), *minus = plus + size;
        std::memset(plus, 0, 2 * size * sizeof(Limb));
        for (const Summand* link = first; link; link = link->next)
            add(link->sign * link->source->sign * link->factor->sign > 0 ? plus : minus, *link, least);
        while (size && plus[size - 1] == minus[size - 1]) --size;
        if (!size) return {};
        int32_t sign = plus[size - 1] > minus[size - 1] ? 1 : -1;
        if (sign < 0) std::swap(plus, minus);
        Limb* limbs = arena.take<Limb>(size);
        subtract(limbs, plus, minus, size);
        size = significant(limbs, size);
        for (; cancelled && poles && divide_exactly(limbs, size, cancelled); --poles) size = significant(limbs, size);
        // With a = 1, `low` and `span` say the same.
        int64_t low = least[0] + (bases[0].twos || bases[0].odd_bits ? 0 : std::exchange(span, 0));
        return {low, limbs, uint32_t(size), sign, int32_t(span), int32_t(poles)};
    }
    void release() { Natural().swap(cells); }

  private:
    using Exponents = std::array<int64_t, 3>;  // of a, b and the pole
    static constexpr int64_t FAR = 1 << 30;
    // Products go limb by limb. FLINT has better ways for those of two numbers with more limbs than this.
    static constexpr uint64_t LONGEST_FACTOR = 1 << 11;
    Natural cells, multipliers[2];

    static Exponents exponents(const Summand& link) {
        const Number &source = *link.source, &factor = *link.factor;
        return {link.low, -link.low - source.span - factor.span, -int64_t(source.poles) - factor.poles};
    }

    // The usual case in a free algebra: short integers, and no powers to bring together.
    bool sum_small(const Summand* first, Number& value, Arena& arena) {
        constexpr int HALF_LIMB = LIMB_BITS / 2;
        TwoLimbs sides[2] = {0, 0};
        uint32_t count = 0;
        for (const Summand* link = first; link; link = link->next) {
            const Number &source = *link->source, &factor = *link->factor;
            if ((source.size | factor.size) != 1 || link->low != first->low || *factor.limbs >> HALF_LIMB) return false;
            if (source.span | factor.span | source.poles | factor.poles || ++count >> 15) return false;
            sides[link->sign * source.sign * factor.sign < 0] += TwoLimbs(*source.limbs) * *factor.limbs;
        }
        work += 10 + 15 * count;
        bool is_negative = sides[0] < sides[1];
        TwoLimbs total = sides[is_negative] - sides[!is_negative];
        Limb limbs[2] = {Limb(total), Limb(total >> LIMB_BITS)};
        value = to_scale({first->low, limbs, uint32_t(significant(limbs, 2)), is_negative ? -1 : 1, 0, 0}, arena);
        return true;
    }

    void add(Limb* total, const Summand& link, const Exponents& least) {
        const Number& source = *link.source;
        const Limb* multiplier = link.factor->limbs;
        size_t count = link.factor->size;
        uint64_t shift = 0, turn = 0;
        Exponents own = exponents(link);
        for (int i = 0; i < 3; ++i) {
            uint64_t exponent = uint64_t(own[i] - least[i]);
            shift += exponent * bases[i].twos;
            if (!bases[i].odd_bits) continue;
            if (count + exponent * bases[i].odd_bits / LIMB_BITS > LONGEST_FACTOR) throw Unsupported{};
            while (exponent) {
                Natural& product = multipliers[turn ^= 1];
                multiply(product, multiplier, count, bases[i].take_power(exponent));
                multiplier = product.data();
                count = product.size();
                work += 10 + count * count / 4;
            }
        }
        if (std::min<uint64_t>(source.size, count) > LONGEST_FACTOR) throw Unsupported{};
        work += 30 + uint64_t(source.size) * count;
        if (source.size >= count)
            add_product(total, source.limbs, source.size, multiplier, count, shift);
        else
            add_product(total, multiplier, count, source.limbs, source.size, shift);
    }
};

}  // namespace qhaar
