// What the engine hands to a ring of coefficients to be added up.
//
// A ring has the types Value, for the coefficients of an element, and Scale, for those of a right factor. Both keep a
// power of the ring's q apart, in `low`, so that multiplying by one costs nothing.
#pragma once

#include <cstdint>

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
};

}  // namespace qhaar
