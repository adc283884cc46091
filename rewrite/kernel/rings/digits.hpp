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
            if (source.width == 1 && source.planes < 16) {  // too short for vectors
                for (const int32_t *digit = source.digits, *last = digit + source.planes; digit != last;
                     ++digit, target += width)
                    *target += int64_t(*digit) * factor;
                continue;
            }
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

// A polynomial while it is worked on. Unlike a digit, a cell may hold any integer.
class Cells {
  public:
    size_t width = 0, planes = 0;
    int64_t characteristic = 0;  // below 2^31

    int64_t* reserve(size_t new_width, size_t new_planes) {
        width = new_width;
        planes = new_planes;
        if (cells.size() < width * planes) cells.resize(width * planes);
        return cells.data();
    }
    void release() { std::vector<int64_t>().swap(cells); }

    // Bring the cells of a column into the range of digits.
    void settle(size_t column) {
        int64_t excess = 0;
        if (characteristic) {
            for (size_t plane = planes; plane--;)
                excess = (excess * 2 * HALF + std::exchange(at(plane, column), 0)) % characteristic;
            if (2 * std::abs(excess) > characteristic) excess -= excess > 0 ? characteristic : -characteristic;
        }
        for (size_t plane = 0; plane < planes || excess; ++plane) {
            if (plane == planes) std::fill_n(reserve(width, planes + 1) + plane * width, width, 0);
            int64_t value = at(plane, column) + excess;
            excess = (value + HALF) >> DIGIT_BITS;
            at(plane, column) = value - excess * 2 * HALF;
        }
    }

    // Long division by a polynomial whose integers sum to less than 2^34 in size, and which in characteristic p is
    // monic. It leaves the remainder in the first columns and the quotient after it, or fails at a fraction.
    bool divide(const std::vector<int64_t>& divisor) {
        size_t degree = divisor.size() - 1;
        for (size_t top = width; top-- > degree;) {
            settle(top);
            if (divisor.back() != 1 && !divide_column(top, divisor.back())) return false;
            for (size_t plane = 0; plane < planes; ++plane)
                if (int64_t digit = at(plane, top)) {
                    int64_t* target = &at(plane, top - degree);
                    for (size_t i = 0; i < degree; ++i) target[i] -= digit * divisor[i];
                }
        }
        for (size_t column = 0; column < std::min(degree, width); ++column) settle(column);
        return true;
    }

    bool is_zero(size_t begin, size_t end) {
        for (size_t plane = 0; plane < planes; ++plane)
            if (!is_zero(plane, begin, end)) return false;
        return true;
    }
    // Some columns, which hold digits. Column 0 stands for q^low.
    Dense take(int64_t low, size_t begin, size_t end, Arena& arena) {
        while (planes && is_zero(planes - 1, begin, end)) --planes;
        if (!planes) return {};
        while (is_zero(begin, begin + 1)) ++begin;
        while (is_zero(end - 1, end)) --end;
        int32_t* digits = arena.take<int32_t>((end - begin) * planes);
        narrow(digits, cells.data() + begin, end - begin, planes, width);
        return {low + 2 * int64_t(begin), uint32_t(end - begin), uint32_t(planes), digits};
    }

  private:
    std::vector<int64_t> cells;

    int64_t& at(size_t plane, size_t column) { return cells[plane * width + column]; }
    bool is_zero(size_t plane, size_t begin, size_t end) {
        while (begin < end && !at(plane, begin)) ++begin;
        return begin == end;
    }
    bool divide_column(size_t column, int64_t divisor) {
        int64_t rest = 0;
        for (size_t plane = planes; plane--;) {
            rest = rest * 2 * HALF + at(plane, column);
            at(plane, column) = rest / divisor;
            rest %= divisor;
        }
        settle(column);
        return !rest;
    }
};

}  // namespace qhaar
