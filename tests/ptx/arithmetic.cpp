// Instructions that work within each lane, and the decoding of all instructions.
#include <cmath>
#include <limits>

#include "tests/ptx/lanes.hpp"

namespace ptx {
namespace {

/// The handler of d = function(a, ...), whose sources are of type T.
template <class Result, class T, class Function>
Handler lanewise(Function) {
  return [](const Instruction& in, Warp& warp, u32 lanes) {
    const u64 *a = warp[in.operand[1]], *b = warp[in.operand[2]], *c = warp[in.operand[3]];
    write(warp[in.operand[0]], lanes, [=](u64 l) {
      if constexpr (std::is_invocable_v<Function, T>)
        return bits_of<Result>(Function{}(as<T>(a[l])));
      else if constexpr (std::is_invocable_v<Function, T, T>)
        return bits_of<Result>(Function{}(as<T>(a[l]), as<T>(b[l])));
      else
        return bits_of<Result>(Function{}(as<T>(a[l]), as<T>(b[l]), as<T>(c[l])));
    });
  };
}

template <class T, class Function>
Handler comparison(Function) {
  return [](const Instruction& in, Warp& warp, u32 lanes) {
    const u64 *a = warp[in.operand[1]], *b = warp[in.operand[2]];
    u64 holds = 0;
    EACH_LANE(l) holds |= u64{Function{}(as<T>(a[l]), as<T>(b[l]))} << l;
    write_predicate(warp, in.operand[0], lanes, holds);
  };
}

template <class T>
Handler compare(std::string_view how) {
  if (how == "eq") return comparison<T>([](T a, T b) { return a == b; });
  if (how == "ne") return comparison<T>([](T a, T b) { return (a < b) != (a > b); });
  if (how == "lt") return comparison<T>([](T a, T b) { return a < b; });
  if (how == "le") return comparison<T>([](T a, T b) { return a <= b; });
  if (how == "gt") return comparison<T>([](T a, T b) { return a > b; });
  if (how == "ge") return comparison<T>([](T a, T b) { return a >= b; });
  if constexpr (std::is_same_v<T, double>) {
    if (how == "neu") return comparison<T>([](T a, T b) { return !(a == b); });
    if (how == "ltu") return comparison<T>([](T a, T b) { return !(a >= b); });
    if (how == "leu") return comparison<T>([](T a, T b) { return !(a > b); });
    if (how == "gtu") return comparison<T>([](T a, T b) { return !(a <= b); });
    if (how == "geu") return comparison<T>([](T a, T b) { return !(a < b); });
  }
  return nullptr;
}

/// A shift's count is 32 bits whatever is shifted, and is clamped, not wrapped.
template <class T, bool kLeft>
void shift(const Instruction& in, Warp& warp, u32 lanes) {
  const u64 *a = warp[in.operand[1]], *b = warp[in.operand[2]];
  write(warp[in.operand[0]], lanes, [=](u64 l) {
    const u64 count = as<u32>(b[l]), most = std::min<u64>(count, 63), value = bits_of(as<T>(a[l]));
    if constexpr (!kLeft && std::is_signed_v<T>)
      return bits_of(as<s64>(value) >> most);
    else
      return bits_of(as<T>(kLeft ? value << most : value >> most)) & -u64{count < 64};
  });
}

template <class T, bool kRemainder>
void divide(const Instruction& in, Warp& warp, u32 lanes) {
  const u64 *a = warp[in.operand[1]], *b = warp[in.operand[2]];
  u64* d = warp[in.operand[0]];
  EACH_ACTIVE(l, lanes) {
    const T x = as<T>(a[l]), y = as<T>(b[l]);
    if (y == 0) warp.fault(in, l, "integer division by zero");
    d[l] = bits_of<T>(kRemainder ? x % y : x / y);
  }
}

template <class T>
Handler bit_operation(std::string_view name) {
  if (name == "popc") return lanewise<u32, T>([](T a) { return std::popcount(a); });
  if (name == "clz") return lanewise<u32, T>([](T a) { return std::countl_zero(a); });
  if (name == "brev") {
    return lanewise<T, T>([](T a) {
      T reversed = 0;
      for (unsigned bit = 0; bit < 8 * sizeof(T); ++bit) reversed = reversed << 1 | (a >> bit & 1);
      return reversed;
    });
  }
  if (name == "prmt" && sizeof(T) == 4) {
    // Each nibble of c picks a byte of b and a, and its top bit asks for that byte's sign.
    return lanewise<u32, u32>([](u32 a, u32 b, u32 c) {
      u32 picked = 0;
      for (unsigned k = 0; k < 4; ++k) {
        const u32 byte = (u64{b} << 32 | a) >> 8 * (c >> 4 * k & 7) & 0xFF;
        picked |= ((c >> 4 * k & 8) != 0 ? (byte >> 7) * 0xFF : byte) << 8 * k;
      }
      return picked;
    });
  }
  if (name == "bfi") {
    return [](const Instruction& in, Warp& warp, u32 lanes) {
      const u64 *field = warp[in.operand[1]], *into = warp[in.operand[2]];
      const u64 *at = warp[in.operand[3]], *length = warp[in.operand[4]];
      write(warp[in.operand[0]], lanes, [=](u64 l) {
        const u64 first = at[l] & 0xFF, count = length[l] & 0xFF;
        const u64 ones = count < 64 ? (u64{1} << count) - 1 : ~u64{0};
        return bits_of<T>(first < 64 ? (into[l] & ~(ones << first)) | (field[l] & ones) << first
                                     : into[l]);
      });
    };
  }
  return nullptr;
}

template <class T>
Handler integer_operation(std::string_view name) {
  using Wide = std::conditional_t<sizeof(T) == 2, s32, s64>;
  using Doubled = std::conditional_t<std::is_signed_v<T>, Wide, std::make_unsigned_t<Wide>>;
  if (name == "add") return lanewise<T, u64>([](u64 a, u64 b) { return a + b; });
  if (name == "sub") return lanewise<T, u64>([](u64 a, u64 b) { return a - b; });
  if (name == "neg") return lanewise<T, u64>([](u64 a) { return -a; });
  if (name == "and") return lanewise<T, u64>([](u64 a, u64 b) { return a & b; });
  if (name == "or") return lanewise<T, u64>([](u64 a, u64 b) { return a | b; });
  if (name == "xor") return lanewise<T, u64>([](u64 a, u64 b) { return a ^ b; });
  if (name == "not") return lanewise<T, u64>([](u64 a) { return ~a; });
  if (name == "mul.lo") return lanewise<T, u64>([](u64 a, u64 b) { return a * b; });
  if (name == "mad.lo") return lanewise<T, u64>([](u64 a, u64 b, u64 c) { return a * b + c; });
  if (name == "min") return lanewise<T, T>([](T a, T b) { return a < b ? a : b; });
  if (name == "max") return lanewise<T, T>([](T a, T b) { return a < b ? b : a; });
  if (name == "shl") return shift<T, true>;
  if (name == "shr") return shift<T, false>;
  if (name == "div") return divide<T, false>;
  if (name == "rem") return divide<T, true>;
  if constexpr (sizeof(T) < 8) {
    if (name == "mul.wide") return lanewise<Doubled, T>([](T a, T b) { return Doubled{a} * b; });
    if (name == "mul.hi")
      return lanewise<T, T>([](T a, T b) { return Doubled{a} * b >> 8 * sizeof(T); });
  }
  if constexpr (std::is_unsigned_v<T>) return bit_operation<T>(name);
  return nullptr;
}

/// A NaN loses, and -0 is below +0.
template <bool kLeast>
double extreme(double a, double b) {
  if (a != a || b != b) return a != a ? b : a;
  if (a == b) return as<double>(kLeast ? bits_of(a) | bits_of(b) : bits_of(a) & bits_of(b));
  return (a < b) == kLeast ? a : b;
}

/// An add or a mul without .rn is left unknown on purpose: ptxas may fuse those, so their PTX does
/// not say what the GPU will compute.
Handler double_operation(std::string_view name) {
  using D = double;
  if (name == "add.rn") return lanewise<D, D>([](D a, D b) { return a + b; });
  if (name == "sub.rn") return lanewise<D, D>([](D a, D b) { return a - b; });
  if (name == "mul.rn") return lanewise<D, D>([](D a, D b) { return a * b; });
  if (name == "div.rn") return lanewise<D, D>([](D a, D b) { return a / b; });
  if (name == "fma.rn") return lanewise<D, D>([](D a, D b, D c) { return std::fma(a, b, c); });
  if (name == "rcp.rn") return lanewise<D, D>([](D a) { return 1 / a; });
  if (name == "sqrt.rn") return lanewise<D, D>([](D a) { return std::sqrt(a); });
  if (name == "neg") return lanewise<D, D>([](D a) { return -a; });
  if (name == "abs") return lanewise<D, D>([](D a) { return std::abs(a); });
  if (name == "min") return lanewise<D, D>([](D a, D b) { return extreme<true>(a, b); });
  if (name == "max") return lanewise<D, D>([](D a, D b) { return extreme<false>(a, b); });
  if (name == "cvt.rzi.s32") {
    return lanewise<s32, D>([](D a) {
      return a != a ? INT32_MIN : static_cast<s32>(std::clamp<D>(a, INT32_MIN, INT32_MAX));
    });
  }
  return nullptr;
}

template <class Function>
Handler logic(Function) {
  return [](const Instruction& in, Warp& warp, u32 lanes) {
    write_predicate(warp, in.operand[0], lanes,
                    Function{}(warp.predicates[in.operand[1]], warp.predicates[in.operand[2]]));
  };
}

Handler predicate_operation(std::string_view name) {
  if (name == "and") return logic([](u32 a, u32 b) { return a & b; });
  if (name == "or") return logic([](u32 a, u32 b) { return a | b; });
  if (name == "xor") return logic([](u32 a, u32 b) { return a ^ b; });
  if (name == "not") return logic([](u32 a, u32) { return ~a; });
  if (name == "mov") return logic([](u32 a, u32) { return a; });
  return nullptr;
}

void select(const Instruction& in, Warp& warp, u32 lanes) {
  const u64 *a = warp[in.operand[1]], *b = warp[in.operand[2]];
  const u32 which = warp.predicates[in.operand[3]];
  write(warp[in.operand[0]], lanes, [=](u64 l) { return choose(which, l, a[l], b[l]); });
}

void unpack(const Instruction& in, Warp& warp, u32 lanes) {
  const Register whole = warp.registers[in.operand[2]];
  write(warp[in.operand[0]], lanes, [&](u64 l) { return whole.lane[l] & UINT32_MAX; });
  write(warp[in.operand[1]], lanes, [&](u64 l) { return whole.lane[l] >> 32; });
}

Handler decode_conversion(std::string_view to, std::string_view from, Instruction& in) {
  in.unit = to == "rn.f64" ? kDouble : kMove;
  return with_integer(from, [&]<class From>(From) {
    if (to == "rn.f64") return lanewise<double, From>([](From a) { return double(a); });
    return with_integer(to,
                        []<class To>(To) { return lanewise<To, From>([](From a) { return a; }); });
  });
}

Handler decode_operation(const Statement& statement, Instruction& in) {
  const std::string_view opcode = statement.opcode;
  const std::string_view name = opcode.substr(0, opcode.rfind('.'));
  const std::string_view type = opcode.substr(opcode.rfind('.') + 1);
  const std::string_view head = opcode.substr(0, opcode.find('.'));
  if (head == "ld" || head == "st" || head == "atom")
    return decode_access(std::string(name), type, in);
  if (head == "shfl" || head == "vote" || head == "bar") return decode_between_lanes(statement, in);
  if (opcode == "membar.cta" || opcode == "nanosleep.u32")
    return [](const Instruction&, Warp&, u32) {};
  if (type == "pred") return predicate_operation(name);
  if (name == "mov" || opcode == "cvta.to.global.u64") {
    in.unit = kMove;
    if (statement.operands.size() == 2) return lanewise<u64, u64>([](u64 a) { return a; });
    if (type != "b64" || statement.operands.size() != 3) return nullptr;
    if (statement.packed_first == 2) return unpack;
    return lanewise<u64, u32>([](u32 low, u32 high) { return u64{high} << 32 | low; });
  }
  if (statement.packed_first != 1) return nullptr;
  if (name == "selp") return select;
  if (type == "f64") {
    in.unit = head == "div" || head == "rcp" || head == "sqrt" ? kSlowDouble : kDouble;
    return head == "setp" ? compare<double>(name.substr(5)) : double_operation(name);
  }
  if (head == "cvt") return decode_conversion(name.substr(4), type, in);
  if (head == "div" || head == "rem") in.unit = kDivide;
  return with_integer(type, [&]<class T>(T) {
    return head == "setp" ? compare<T>(name.substr(5)) : integer_operation<T>(name);
  });
}

}  // namespace

bool decode(const Statement& statement, Instruction& in) {
  std::ranges::copy(statement.operands, in.operand.begin());
  in.offset = statement.offset;
  const std::string_view opcode = statement.opcode;
  const std::size_t operands = statement.operands.size();
  if (opcode == "bra" || opcode == "bra.uni")
    in.flow = Flow::kBranch;
  else if (opcode == "ret" || opcode == "exit")
    in.flow = Flow::kExit;
  else if (opcode == "bar.sync" && operands == 1)
    in.flow = Flow::kBarrier;
  else if (opcode == "bar.red.or.pred" && operands == 3)
    in.flow = Flow::kBarrierOr;
  else
    in.run = decode_operation(statement, in);
  return in.flow != Flow::kNext || in.run != nullptr;
}

}  // namespace ptx
