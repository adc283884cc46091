// Whole numbers of any size, as a ring like those of f4/rings.
#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

#include "../f4/words/word.hpp"

namespace qhaar::left {

class Integers {
    using Wide = unsigned __int128;

  public:
    using Limbs = std::vector<uint64_t>;  // the lowest first; in a scalar, with no 0 at the end
    struct Scalar {
        Limbs size;
        bool is_negative = false;
    };
    struct Sum {
        Limbs parts[2];  // the positive and the negative summands
    };

    explicit Integers(f4::Meter& meter) : meter(meter) {}

    Scalar one() const { return {{1}}; }
    bool is_zero(const Scalar& a) const { return a.size.empty(); }
    bool is_one(const Scalar& a) const { return a.size.size() == 1 && a.size[0] == 1 && !a.is_negative; }
    Scalar negative(Scalar a) const { return {std::move(a.size), !a.is_negative}; }

    Scalar product(const Scalar& a, const Scalar& b) const {
        Scalar result{{}, a.is_negative != b.is_negative};
        add_product(result.size, a.size, b.size);
        trim(result.size);
        return result;
    }

    void add_product(Sum& sum, const Scalar& a, const Scalar& b) const {
        add_product(sum.parts[a.is_negative != b.is_negative], a.size, b.size);
    }

    Scalar take(Sum& sum) const {
        for (Limbs& part : sum.parts) trim(part);
        const bool is_negative = less(sum.parts[0], sum.parts[1]);
        Limbs &larger = sum.parts[is_negative], &smaller = sum.parts[!is_negative];
        uint64_t borrow = 0;
        for (size_t k = 0; k < larger.size(); ++k) {
            Wide difference = Wide(larger[k]) - (k < smaller.size() ? smaller[k] : 0) - borrow;
            larger[k] = uint64_t(difference), borrow = uint64_t(difference >> 64) & 1;
        }
        trim(larger);
        Scalar result{larger, is_negative};
        for (Limbs& part : sum.parts) part.clear();
        return result;
    }

    Scalar gcd(const Scalar& a, const Scalar& b) const {
        Limbs x = a.size, y = b.size;
        for (; !y.empty(); x.swap(y)) {
            if (x.size() == 1 && y.size() == 1) return {{std::gcd(x[0], y[0])}};
            if (y.size() > 2 && x.size() == y.size() && !less(x, y)) shorten(x, y);
            divide(x, y, nullptr);
        }
        return {std::move(x)};
    }

    Scalar quotient(Scalar a, const Scalar& b) const {
        Scalar result{{}, a.is_negative != b.is_negative};
        divide(a.size, b.size, &result.size);
        return result;
    }

  private:
    f4::Meter& meter;
    mutable Limbs divisor;

    static void trim(Limbs& a) {
        while (!a.empty() && !a.back()) a.pop_back();
    }

    static bool less(const Limbs& a, const Limbs& b) {
        if (a.size() != b.size()) return a.size() < b.size();
        return std::lexicographical_compare(a.rbegin(), a.rend(), b.rbegin(), b.rend());
    }

    void add_product(Limbs& total, const Limbs& a, const Limbs& b) const {
        if (a.size() > b.size()) return add_product(total, b, a);
        if (total.size() < a.size() + b.size()) total.resize(a.size() + b.size());
        meter.overhead += 10 + a.size() * b.size();
        for (size_t i = 0; i < a.size(); ++i) {
            uint64_t carry = 0, *out = &total[i];
            const uint64_t factor = a[i];
            for (uint64_t limb : b) {
                Wide sum = Wide(factor) * limb + *out + carry;
                *out++ = uint64_t(sum), carry = uint64_t(sum >> 64);
            }
            for (size_t k = i + b.size(); carry; ++k) {
                if (k == total.size()) total.push_back(0);
                carry = (total[k] += carry) < carry;
            }
        }
    }

    // Lehmer's method: the steps of Euclid's algorithm that the leading 62 bits decide are taken at once.
    void shorten(Limbs& x, Limbs& y) const {
        const size_t n = x.size();
        const int shift = 66 - __builtin_clzll(x.back());
        auto leading = [&](const Limbs& z) { return int64_t((Wide(z[n - 1]) << 64 | z[n - 2]) >> shift); };
        int64_t u = leading(x), v = leading(y), a = 1, b = 0, c = 0, d = 1;
        for (int64_t q; v + c > 0 && v + d > 0 && (q = (u + a) / (v + c)) == (u + b) / (v + d);) {
            a = std::exchange(c, a - q * c), b = std::exchange(d, b - q * d), u = std::exchange(v, u - q * v);
        }
        __int128 first = 0, second = 0;
        for (size_t k = 0; k < n; ++k, first >>= 64, second >>= 64) {
            first += __int128(a) * x[k] + __int128(b) * y[k], second += __int128(c) * x[k] + __int128(d) * y[k];
            x[k] = uint64_t(first), y[k] = uint64_t(second);
        }
        trim(x), trim(y);
        if (y.empty()) y = x;
    }

    // Leaves the remainder in `a`. This is Knuth's algorithm D.
    void divide(Limbs& a, const Limbs& b, Limbs* quotient) const {
        if (a.size() < b.size()) return;
        const size_t n = b.size();
        const int shift = __builtin_clzll(b.back());
        meter.overhead += 30 + 2 * n * (a.size() - n + 1);
        a.push_back(0), divisor = b;
        for (Limbs* z : {&a, &divisor})
            for (size_t k = z->size(); shift && k--;)
                (*z)[k] = (*z)[k] << shift | (k ? (*z)[k - 1] >> (64 - shift) : 0);
        if (quotient) quotient->resize(a.size() - n);
        for (size_t j = a.size() - n; j--;) {
            uint64_t *part = &a[j], carry = 0, top = divisor.back();
            uint64_t guess = part[n] >= top ? ~uint64_t(0) : uint64_t((Wide(part[n]) << 64 | part[n - 1]) / top);
            for (size_t k = 0; k < n; ++k) {
                Wide multiple = Wide(guess) * divisor[k] + carry;
                carry = uint64_t(multiple >> 64) + (part[k] < uint64_t(multiple));
                part[k] -= uint64_t(multiple);
            }
            for (part[n] -= carry; part[n]; --guess) {  // at most twice
                Wide sum = 0;
                for (size_t k = 0; k < n; ++k, sum >>= 64) part[k] = uint64_t(sum += Wide(part[k]) + divisor[k]);
                part[n] += uint64_t(sum);
            }
            if (quotient) (*quotient)[j] = guess;
        }
        for (size_t k = 0; shift && k < n; ++k) a[k] = a[k] >> shift | a[k + 1] << (64 - shift);
        trim(a);
        if (quotient) trim(*quotient);
    }
};

}  // namespace qhaar::left
