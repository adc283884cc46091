// What the engine hands to a ring of coefficients to be added up.
//
// A ring has the types Value, for the coefficients of an element, and Scale, for those of a right factor. Both keep a
// power of the ring's q apart, in `low`, so that multiplying by one costs nothing. A coefficient may be held as several
// pieces: `sum` adds links that have one `tag`, and `add_up` takes any.
#pragma once

#include <cstdint>
#include <cstdlib>

// A macro, since compilers drop a call to a function that does nothing else.
#ifdef __GNUC__
#define PREFETCH(address) __builtin_prefetch(address)
#else
#define PREFETCH(address)
#endif

namespace qhaar {

// The job is outside what the kernel does, and the Python engine takes it.
struct Unsupported {};

// One summand: sign q^low times the two coefficients with their own `low` taken out.
template <class Value, class Scale>
struct Link {
    const Value* source;
    const Scale* factor;
    const Link* next;
    int64_t low;
    int32_t sign;
    uint32_t poles;  // how often the common denominator of the rules stands below it
};

// The base of the rings whose coefficients are each one piece.
template <class Ring>
struct Whole {
    uint64_t work = 0;  // about the nanoseconds spent, counted so that choices do not depend on the clock

    static uint64_t tag(int64_t, uint32_t) { return 0; }
    template <class Scale>
    static bool is_long(const Scale&) { return false; }
    static bool mixes_pieces() { return false; }
    static int64_t place(int64_t low, int32_t&) {
        if (std::abs(low) > (int64_t(1) << 60)) throw Unsupported{};
        return low;
    }
    template <class Summand, class Arena, class Emit>
    void add_up(const Summand* first, Arena& arena, size_t limit, Emit emit) {
        if (auto value = static_cast<Ring*>(this)->sum(first, arena, limit); !value.is_zero()) emit(0, value);
    }
    void release() {}
};

}  // namespace qhaar
