// Integer Laurent polynomials of one parity in q, in a form that vector units add and multiply without carries.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <vector>

#include "../arena.hpp"
#include "link.hpp"

#if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__) && __GNUC__ >= 12
#define VECTORISED __attribute__((flatten, target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#else
#define VECTORISED
#endif

namespace qhaar {

constexpr int DIGIT_BITS = 28;
constexpr int64_t HALF = int64_t(1) << (DIGIT_BITS - 1);
// Digits lie in [-HALF, HALF), so a cell of 64 bits holds their multiples by factors whose sizes sum to this.
constexpr int64_t HEADROOM = int64_t(1) << 35;

// The sum of digits[plane * width + i] 2^(28 plane) q^(low + 2 i). Zero has no planes.
struct Dense {
    int64_t low;
    uint32_t width, planes;
    const int32_t* digits;

    bool is_zero() const { return !planes; }
};

struct Atom {
    uint32_t column, plane;
    int32_t digit;
};

// The same by its nonzero digits alone: the factors that rules give are products of a few binomials.
struct Sparse {
    int64_t low;
    uint32_t width, planes, count;
    const Atom* atoms;

    int32_t unit_sign() const { return count == 1 && !atoms->plane && std::abs(atoms->digit) == 1 ? atoms->digit : 0; }
};

inline constexpr Atom UNIT_ATOM{0, 0, 1};
inline constexpr int32_t ONE_DIGIT = 1;

// Move every carry of one integer a single place, all at once. Returns whether that was enough, as it mostly is.
inline bool carry_once(int64_t* __restrict cells, size_t planes) {
    constexpr size_t BLOCK = 256;
    int64_t high[BLOCK + 1], excess = 0;
    high[0] = 0;
    for (size_t start = 0; start + 1 < planes; start += BLOCK) {
        size_t count = std::min(BLOCK, planes - 1 - start);
        int64_t* block = cells + start;
        for (size_t i = 0; i < count; ++i) high[i + 1] = (block[i] + HALF) >> DIGIT_BITS;
        for (size_t i = 0; i < count; ++i) {
            block[i] = ((block[i] + HALF) & (2 * HALF - 1)) - HALF + high[i];
            excess |= (block[i] + HALF) >> DIGIT_BITS;
        }
        high[0] = high[count];
    }
    cells[planes - 1] += high[0];
    return !excess;
}

// Bring every plane but the last into the range of a digit.
inline void carry(int64_t* cells, size_t width, size_t planes) {
    if (width == 1) {
        if (planes > 8 && carry_once(cells, planes)) return;
        int64_t value = cells[0];
        for (size_t plane = 0; plane + 1 < planes; ++plane) {
            int64_t high = (value + HALF) >> DIGIT_BITS;
            cells[plane] = value - high * 2 * HALF;
            value = cells[plane + 1] + high;
        }
        cells[planes - 1] = value;
        return;
    }
    for (size_t plane = 0; plane + 1 < planes; ++plane) {
        int64_t *__restrict here = cells + plane * width, *__restrict above = here + width;
        for (size_t i = 0; i < width; ++i) {
            int64_t high = (here[i] + HALF) >> DIGIT_BITS;
            here[i] -= high * 2 * HALF;
            above[i] += high;
        }
    }
}

inline void add_multiple(int64_t* __restrict cells, const int32_t* __restrict digits, size_t count, int32_t factor) {
    for (size_t i = 0; i < count; ++i) cells[i] += int64_t(digits[i]) * factor;
}

// Add up the links in `cells`, which start at q^low. Returns the number of planes that are left.
VECTORISED inline size_t accumulate(const Link<Dense, Sparse>* link, int64_t low, int64_t* cells, size_t width,
                                    size_t planes) {
    std::memset(cells, 0, width * planes * sizeof(int64_t));
    int64_t load = 0;
    for (; link; link = link->next) {
        const Dense source = *link->source;
        int64_t* start = cells + (link->low - low) / 2;
        for (const Atom *atom = link->factor->atoms, *end = atom + link->factor->count; atom != end; ++atom) {
            if ((load += std::abs(atom->digit)) > HEADROOM) {
                carry(cells, width, planes);
                load = 1 + std::abs(atom->digit);
            }
            int64_t* target = start + atom->plane * width + atom->column;
            int32_t factor = link->sign * atom->digit;
            if (source.width == width) {
                add_multiple(target, source.digits, width * source.planes, factor);
                continue;
            }
            for (size_t plane = 0; plane < source.planes; ++plane)
                add_multiple(target + plane * width, source.digits + plane * source.width, source.width, factor);
        }
    }
    carry(cells, width, planes);
    for (; planes; --planes) {
        int64_t any = 0;
        for (size_t i = 0; i < width; ++i) any |= cells[(planes - 1) * width + i];
        if (any) break;
    }
    return planes;
}

VECTORISED inline void narrow(int32_t* __restrict digits, const int64_t* __restrict cells, size_t count, size_t planes,
                              size_t stride) {
    if (count == stride) count *= std::exchange(planes, 1);
    for (size_t plane = 0; plane < planes; ++plane)
        for (size_t i = 0; i < count; ++i) digits[plane * count + i] = int32_t(cells[plane * stride + i]);
}

class Polynomials {
  public:
    using Value = Dense;
    using Scale = Sparse;
    using Summand = Link<Dense, Sparse>;
    static constexpr Dense ONE{0, 1, 1, &ONE_DIGIT};
    static constexpr Sparse UNIT{0, 1, 1, 1, &UNIT_ATOM};
    uint64_t work = 0;  // about the nanoseconds spent, counted so that choices do not depend on the clock

    static uint32_t parity(int64_t low) { return low & 1; }
    static Sparse to_scale(const Dense& dense, Arena& arena) {
        size_t cells = size_t(dense.width) * dense.planes;
        uint32_t count = uint32_t(cells - std::count(dense.digits, dense.digits + cells, 0));
        Atom *atoms = arena.take<Atom>(count), *next = atoms;
        for (uint32_t plane = 0; plane < dense.planes; ++plane)
            for (uint32_t i = 0; i < dense.width; ++i)
                if (int32_t digit = dense.digits[size_t(plane) * dense.width + i]) *next++ = {i, plane, digit};
        return {dense.low, dense.width, dense.planes, count, atoms};
    }

    // The sum of a chain of links, whose powers of q all have one parity.
    Dense sum(const Summand* first, Arena& arena, size_t limit) {
        if (!first->next && first->factor->unit_sign()) return copy(*first, arena);
        int64_t low = first->low, high = low;
        size_t planes = 0;
        for (const Summand* link = first; link; link = link->next) {
            const Dense& source = *link->source;
            low = std::min(low, link->low);
            high = std::max(high, link->low + 2 * (int64_t(source.width) + link->factor->width - 2));
            planes = std::max(planes, size_t(source.planes) + link->factor->planes);
            work += 30 + link->factor->count * (4 + uint64_t(source.width) * source.planes / 4);
        }
        // Two numbers of a and b digits have a product of a + b, and fewer than 2^27 such add one more.
        size_t width = size_t(high - low) / 2 + 1;
        ++planes;
        if (width > (size_t(1) << 23)) throw Exceeded{"width"};
        if (width * planes > limit / sizeof(int64_t)) throw Exceeded{"result"};
        if (cells.size() < width * planes) cells.resize(width * planes);
        planes = accumulate(first, low, cells.data(), width, planes);
        if (!planes) return {};
        size_t begin = 0, end = width;
        while (is_zero(begin, width, planes)) ++begin;
        while (is_zero(end - 1, width, planes)) --end;
        int32_t* digits = arena.take<int32_t>((end - begin) * planes);
        narrow(digits, cells.data() + begin, end - begin, planes, width);
        return {low + 2 * int64_t(begin), uint32_t(end - begin), uint32_t(planes), digits};
    }
    void release() { std::vector<int64_t>().swap(cells); }

  private:
    std::vector<int64_t> cells;

    bool is_zero(size_t column, size_t width, size_t planes) const {
        while (planes && !cells[(planes - 1) * width + column]) --planes;
        return !planes;
    }
    // Negating may leave a digit of +HALF, which the bounds above allow for.
    Dense copy(const Summand& link, Arena& arena) {
        const Dense& source = *link.source;
        size_t count = size_t(source.width) * source.planes;
        int32_t* digits = arena.take<int32_t>(count);
        if (link.sign * link.factor->atoms->digit > 0)
            std::memcpy(digits, source.digits, count * sizeof(int32_t));
        else
            for (size_t i = 0; i < count; ++i) digits[i] = -source.digits[i];
        work += 30 + count / 8;
        return {link.low, source.width, source.planes, digits};
    }
};

}  // namespace qhaar
