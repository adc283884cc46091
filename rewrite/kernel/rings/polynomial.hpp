// Laurent polynomials in several variables, over the integers or modulo a prime, of which some may be algebraic.
//
// A piece is dense in q^2, times a monomial in all variables. If q is algebraic, a piece is reduced by its `modulus`.
// For each other algebraic variable, a fold replaces the power that is too high.
#pragma once

#include "digits.hpp"
#include "exponents.hpp"

namespace qhaar {

class Polynomials {
    Pool pool;

  public:
    using Value = Dense;
    using Scale = Sparse;
    using Summand = Link<Dense, Sparse>;
    static constexpr Dense ONE{0, 1, 1, &ONE_DIGIT};
    static constexpr Sparse UNIT{0, 1, 1, 1, &UNIT_ATOM};

    struct Fold {
        int variable;
        int64_t degree;
        std::vector<Sparse> lower;  // the pieces of variable^degree
    };

    uint64_t work = 0;  // about the nanoseconds spent, counted so that choices do not depend on the clock
    Exponents exponents;
    Cells cells;
    std::vector<int64_t> modulus;  // monic in q^2, or empty
    std::vector<Fold> folds;
    std::vector<int64_t> pole;  // in q^2, if it is to be cancelled: long chains of rules would pile it up
    Sparse pole_factor{};
    Arena constants{pool};

    int64_t place(int64_t low, int32_t& sign) const { return exponents.place(low, sign); }
    // Products go digit by digit. FLINT has better ways for such a factor.
    static bool is_long(const Sparse& factor) { return factor.count > 2048; }
    uint64_t tag(int64_t low, uint32_t poles) const {
        if (uint64_t(poles) >> (64 - exponents.coset_bits())) throw Unsupported{};
        return uint64_t(poles) << exponents.coset_bits() | exponents.coset(low);
    }
    bool mixes_pieces() const { return !folds.empty(); }

    static Sparse to_scale(const Dense& dense, Arena& arena) {
        size_t cells = size_t(dense.width) * dense.planes;
        uint32_t count = uint32_t(cells - std::count(dense.digits, dense.digits + cells, 0));
        Atom *atoms = arena.take<Atom>(count), *next = atoms;
        for (uint32_t plane = 0; plane < dense.planes; ++plane)
            for (uint32_t i = 0; i < dense.width; ++i)
                if (int32_t digit = dense.digits[size_t(plane) * dense.width + i]) *next++ = {i, plane, digit};
        return {dense.low, dense.width, dense.planes, count, atoms};
    }

    Dense sum(const Summand* first, Arena& arena, size_t limit) {
        if (is_copy(first)) return copy(*first, arena);
        int64_t low = first->low, high = low;
        size_t planes = 0;
        for (const Summand* link = first; link; link = link->next) {
            PREFETCH(link + 2);  // the neighbours of a link mostly belong to the next sums
            const Dense& source = *link->source;
            low = std::min(low, link->low);
            high = std::max(high, link->low + 2 * (int64_t(source.width) + link->factor->width - 2));
            planes = std::max(planes, size_t(source.planes) + link->factor->planes);
            work += 30 + link->factor->count * (4 + uint64_t(source.width) * source.planes / 4);
        }
        // Two numbers of a and b digits have a product of a + b, and fewer than 2^27 such add one more.
        size_t width = size_t(high - low) / 2 + 1;
        ++planes;
        if (!modulus.empty() && width > LONGEST_DIVISION) throw Unsupported{};
        if (width > (size_t(1) << 23)) throw Exceeded{"width"};
        if (width * planes > limit / sizeof(int64_t)) throw Exceeded{"result"};
        exponents.check(high);
        int64_t* start = cells.reserve(width, planes);
        cells.planes = accumulate(first, low, start, width, planes);
        if (!modulus.empty() && width >= modulus.size()) {
            divide(modulus);
            width = modulus.size() - 1;
        } else if (cells.characteristic) {
            for (size_t column = 0; column < width; ++column) cells.settle(column);
        }
        return cells.take(low, 0, width, arena);
    }

    // Calls emit(poles, piece) for each piece of the sum.
    template <class Emit>
    void add_up(const Summand* first, Arena& arena, size_t limit, Emit emit) {
        auto finish = [&](const Summand* chain) {
            uint32_t poles = chain->poles;
            Dense value = sum(chain, arena, limit);
            if (value.is_zero()) return;
            if (poles && !pole.empty() && !is_copy(chain)) cancel(value, poles, arena);
            emit(poles, value);
        };
        uint64_t coset = exponents.coset(first->low);
        const Summand* other = first->next;
        while (other && other->poles == first->poles && exponents.coset(other->low) == coset) other = other->next;
        if (!other && !fold_of(first->low)) return finish(first);
        groups.clear();
        scratch.clear();
        for (const Summand* link = first; link; link = link->next) sort_in(*link);
        while (!groups.empty()) {
            Group group = groups.back();
            groups.pop_back();
            const Fold* fold = fold_of(group.first->low);
            bool lifted = !pole.empty() && !groups.empty() && groups.back().coset == group.coset;
            if (!fold && !lifted) {
                finish(group.first);
                continue;
            }
            const Dense* value = new (scratch.take<Dense>(1)) Dense(sum(group.first, scratch, limit));
            if (value->is_zero()) continue;
            if (!fold) {
                sort_in({value, &pole_factor, nullptr, value->low, 1, group.poles + 1});
                continue;
            }
            int64_t low = value->low - exponents.power(fold->variable, fold->degree);
            for (const Sparse& piece : fold->lower) {
                Summand link{value, &piece, nullptr, 0, 1, group.poles};
                link.low = place(low + piece.low, link.sign);
                sort_in(link);
            }
        }
    }
    void release() { cells.release(); }

  private:
    static constexpr size_t LONGEST_DIVISION = 1 << 16;  // a division is quadratic, and does not pause

    // The links with one tag. Groups are sorted so that the last one feeds only those before it.
    struct Group {
        uint64_t coset;
        uint32_t poles;
        const Summand* first;
    };
    std::vector<Group> groups;
    Arena scratch{pool};

    static bool is_copy(const Summand* first) { return !first->next && first->factor->unit_sign(); }

    const Fold* fold_of(int64_t low) const {
        for (const Fold& fold : folds)
            if (exponents.of(low, fold.variable) >= fold.degree) return &fold;
        return nullptr;
    }
    void sort_in(Summand link) {
        Group key{exponents.coset(link.low), link.poles, nullptr};
        auto group = std::lower_bound(groups.begin(), groups.end(), key, [](const Group& a, const Group& b) {
            return a.coset != b.coset ? a.coset < b.coset : a.poles > b.poles;
        });
        if (group == groups.end() || group->coset != key.coset || group->poles != key.poles)
            group = groups.insert(group, key);
        link.next = group->first;
        group->first = new (scratch.take<Summand>(1)) Summand(link);
    }

    bool divide(const std::vector<int64_t>& divisor) {
        work += cells.width * cells.planes * (3 + divisor.size() / 2);
        return cells.divide(divisor);
    }
    void cancel(Dense& value, uint32_t& poles, Arena& arena) {
        for (size_t degree = pole.size() - 1; poles && value.width > degree; --poles) {
            std::copy_n(value.digits, size_t(value.width) * value.planes, cells.reserve(value.width, value.planes));
            if (!divide(pole) || !cells.is_zero(0, degree)) return;
            value = cells.take(value.low - 2 * int64_t(degree), degree, value.width, arena);
        }
    }

    // Negating may leave a digit of +HALF, which the bounds of digits.hpp allow for.
    Dense copy(const Summand& link, Arena& arena) {
        const Dense& source = *link.source;
        size_t count = size_t(source.width) * source.planes;
        exponents.check(link.low + 2 * int64_t(source.width));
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
