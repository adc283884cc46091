// Coefficients modulo primes below 2^31.
//
// A ring has Scalars, and Sums in which products are added up before they are reduced. Both are 0 when initialised.
#pragma once

#include <array>
#include <cstring>
#include <random>

#include "../words/word.hpp"

#if defined(__x86_64__) && defined(__GNUC__)
#include <immintrin.h>
#define QHAAR_AVX2 __attribute__((target("avx2")))
#endif

namespace qhaar::f4 {

inline uint32_t inverse_modulo(uint32_t value, uint32_t prime) {
    int64_t t0 = 0, t1 = 1;
    for (uint32_t r0 = prime, r1 = value; r1;) {
        uint32_t quotient = r0 / r1;
        r0 = std::exchange(r1, r0 - quotient * r1);
        t0 = std::exchange(t1, t0 - quotient * t1);
    }
    return uint32_t(t0 < 0 ? t0 + prime : t0);
}

// GF(p) itself.
class PrimeField {
  public:
    using Scalar = uint32_t;
    using Sum = uint64_t;
    static constexpr bool SAMPLED = false;

    explicit PrimeField(uint32_t prime) : prime(prime), multiple(uint64_t(prime) << 32) {}

    template <class Body>
    static void run(Body body) {
        body();
    }
    Scalar one() const { return 1; }
    bool is_zero(Scalar a) const { return !a; }
    bool is_one(Scalar a) const { return a == 1; }
    Scalar negative(Scalar a) const { return a ? prime - a : 0; }
    Scalar product(Scalar a, Scalar b) const { return Scalar(uint64_t(a) * b % prime); }
    Scalar inverse(Scalar a) const { return inverse_modulo(a, prime); }
    void add(Sum& sum, Scalar a) const { add_product(sum, a, 1); }
    void add_product(Sum& sum, Scalar a, Scalar b) const {
        sum += uint64_t(a) * b;
        sum = std::min(sum, sum - multiple);
    }
    Scalar take(Sum& sum) const { return Scalar(std::exchange(sum, 0) % prime); }
    void simplify(Scalar&) const {}
    uint64_t complexity(Scalar) const { return 0; }

  private:
    uint32_t prime;
    uint64_t multiple;
};

// Four lanes of Montgomery arithmetic. The upper half of a sum stays below the prime.
struct Portable {
    template <class Body>
    static void run(Body body) {
        body();
    }

    static void add_product(uint64_t* sum, const uint32_t* a, const uint32_t* b, const uint64_t* primes) {
        for (int i = 0; i < 4; ++i) {
            uint64_t total = sum[i] + uint64_t(a[i]) * b[i];
            sum[i] = std::min(total, total - (primes[i] << 32));
        }
    }

    static void take(uint32_t* value, uint64_t* sum, const uint64_t* primes, const uint64_t* inverses) {
        for (int i = 0; i < 4; ++i) {
            uint64_t total = std::exchange(sum[i], 0);
            uint32_t rest = uint32_t((total - uint32_t(total * inverses[i]) * primes[i]) >> 32);
            value[i] = std::min(rest, uint32_t(rest + primes[i]));
        }
    }
};

#ifdef QHAAR_AVX2
struct Avx2 {
    static bool is_there() { return __builtin_cpu_supports("avx2"); }

    // The functions below can be inlined only into code that is compiled for AVX2 too.
    template <class Body>
    QHAAR_AVX2 __attribute__((flatten, noinline)) static void run(Body body) {
        body();
    }

    QHAAR_AVX2 static void add_product(uint64_t* sum, const uint32_t* a, const uint32_t* b, const uint64_t* primes) {
        __m256i total = _mm256_add_epi64(load(sum), _mm256_mul_epu32(widen(a), widen(b)));
        total = _mm256_min_epu32(total, _mm256_sub_epi32(total, _mm256_slli_epi64(load(primes), 32)));
        _mm256_storeu_si256(reinterpret_cast<__m256i*>(sum), total);
    }

    QHAAR_AVX2 static void take(uint32_t* value, uint64_t* sum, const uint64_t* primes, const uint64_t* inverses) {
        __m256i total = load(sum), p = load(primes);
        __m256i rest = _mm256_sub_epi64(total, _mm256_mul_epu32(_mm256_mul_epu32(total, load(inverses)), p));
        rest = _mm256_min_epu32(rest, _mm256_add_epi32(rest, _mm256_slli_epi64(p, 32)));
        rest = _mm256_permutevar8x32_epi32(rest, _mm256_setr_epi32(1, 3, 5, 7, 1, 3, 5, 7));
        _mm_storeu_si128(reinterpret_cast<__m128i*>(value), _mm256_castsi256_si128(rest));
        _mm256_storeu_si256(reinterpret_cast<__m256i*>(sum), _mm256_setzero_si256());
    }

  private:
    QHAAR_AVX2 static __m256i load(const uint64_t* from) {
        return _mm256_loadu_si256(reinterpret_cast<const __m256i*>(from));
    }
    QHAAR_AVX2 static __m256i widen(const uint32_t* from) {
        return _mm256_cvtepu32_epi64(_mm_loadu_si128(reinterpret_cast<const __m128i*>(from)));
    }
};
#endif

// Several images of one field at once, each in a lane with its own odd prime. They share all the work on words.
template <int LANES, class Unit>
class Residues {
  public:
    using Scalar = std::array<uint32_t, LANES>;
    struct alignas(32) Sum {
        uint64_t lanes[LANES];
    };
    static constexpr bool SAMPLED = true;
    uint32_t lost = 0;  // lanes, as bits

    explicit Residues(const std::vector<uint32_t>& given) {
        for (int i = 0; i < LANES; ++i) {
            uint32_t p = given[i], inverse = p;
            for (int step = 0; step < 4; ++step) inverse *= 2 - p * inverse;
            primes[i] = p;
            inverses[i] = inverse;
            unit[i] = uint32_t((uint64_t(1) << 32) % p);
            square[i] = uint32_t(uint64_t(unit[i]) * unit[i] % p);
        }
        give_up(0);
        generator.seed(uint64_t(given[0]) << 32 | given[LANES - 1]);
    }

    template <class Body>
    static void run(Body body) {
        Unit::run(body);
    }
    const Scalar& one() const { return unit; }
    Scalar from_plain(const Scalar& a) const { return product(a, square); }
    Scalar to_plain(const Scalar& a) const {
        Scalar ones;
        ones.fill(1);
        return product(a, ones);
    }

    bool is_zero(const Scalar& a) const {
        uint64_t pairs[LANES / 2], masks[LANES / 2], any = 0;
        std::memcpy(pairs, a.data(), sizeof pairs);
        std::memcpy(masks, heeded.data(), sizeof masks);
        for (int i = 0; i < LANES / 2; ++i) any |= pairs[i] & masks[i];
        return !any;
    }

    bool is_one(const Scalar& a) const { return a == unit; }

    // The lanes in which it is 0, as bits.
    uint32_t zero_lanes(const Scalar& a) const {
        uint32_t lanes = 0;
        for (int i = 0; i < LANES; ++i) lanes |= uint32_t(heeded[i] && !a[i]) << i;
        return lanes;
    }

    // What these lanes hold counts for nothing from now on. The first is the one that the others are compared with.
    void give_up(uint32_t lanes) {
        lost |= lanes;
        if (lost & 1 || lost == (1u << LANES) - 2) throw Unlucky{};
        for (int i = 0; i < LANES; ++i) heeded[i] = lost >> i & 1 ? 0 : NONE;
    }

    Scalar negative(Scalar a) const {
        for (int i = 0; i < LANES; ++i) a[i] = a[i] ? uint32_t(primes[i]) - a[i] : 0;
        return a;
    }

    Scalar product(const Scalar& a, const Scalar& b) const {
        Sum sum{};
        add_product(sum, a, b);
        return take(sum);
    }

    Scalar inverse(const Scalar& a) const {
        if (a == unit || a == negative(unit)) return a;
        if (zero_lanes(a)) throw Unlucky{};
        Scalar plain = to_plain(a);
        for (int i = 0; i < LANES; ++i) plain[i] = inverse_modulo(plain[i], uint32_t(primes[i]));
        return from_plain(plain);
    }

    void add(Sum& sum, const Scalar& a) const { add_product(sum, a, unit); }
    void add_product(Sum& sum, const Scalar& a, const Scalar& b) const {
        for (int i = 0; i < LANES; i += 4) Unit::add_product(sum.lanes + i, &a[i], &b[i], primes + i);
    }

    Scalar take(Sum& sum) const {
        Scalar value;
        for (int i = 0; i < LANES; i += 4) Unit::take(&value[i], sum.lanes + i, primes + i, inverses + i);
        return value;
    }

    Scalar random() {
        Scalar value;
        for (int i = 0; i < LANES; ++i) value[i] = uint32_t((generator() >> 32) * primes[i] >> 32);
        return value;
    }

    void simplify(Scalar&) const {}
    uint64_t complexity(const Scalar&) const { return 0; }

  private:
    uint64_t primes[LANES], inverses[LANES];
    Scalar unit, square, heeded;
    std::mt19937_64 generator;
};

}  // namespace qhaar::f4
