// Shuffles and votes between the lanes of a warp.
#include "tests/ptx/lanes.hpp"

namespace ptx {
namespace {

/// Every lane that an active one names must be here too, or have ended.
void require_members(const Instruction& in, Warp& warp, u32 lanes, const u64* members) {
  EACH_ACTIVE(l, lanes) {
    if ((members[l] >> l & 1) == 0) warp.fault(in, l, "a lane is not in its own mask");
    if ((members[l] & warp.alive & ~lanes) != 0)
      warp.fault(in, l, "a lane in the mask is on another path");
  }
}

enum class Shuffle { kUp, kDown, kIndex };

template <Shuffle kMode>
void shuffle(const Instruction& in, Warp& warp, u32 lanes) {
  const Register source = warp.registers[in.operand[2]];
  const u64 *b = warp[in.operand[3]], *c = warp[in.operand[4]];
  require_members(in, warp, lanes, warp[in.operand[5]]);
  u32 in_range = 0;
  EACH_ACTIVE(l, lanes) {
    const int self = l, step = b[l] & 31, segment = c[l] >> 8 & 31;
    const int bound = (self & segment) | (c[l] & 31 & ~segment);
    int from = kMode == Shuffle::kUp     ? self - step
               : kMode == Shuffle::kDown ? self + step
                                         : (self & segment) | (step & ~segment);
    const bool valid = kMode == Shuffle::kUp ? from >= bound : from <= bound;
    if (!valid) from = self;
    in_range |= u32{valid} << l;
    warp[in.operand[0]][l] = lanes >> from & 1 ? source.lane[from] : UINT64_MAX;
  }
  write_predicate(warp, in.operand[1], lanes, in_range);
}

enum class Vote { kAll, kAny, kBallot };

template <Vote kMode>
void vote(const Instruction& in, Warp& warp, u32 lanes) {
  const u64* members = warp[in.operand[2]];
  require_members(in, warp, lanes, members);
  const u32 ayes = warp.predicates[in.operand[1]] & lanes;
  if (kMode == Vote::kBallot)
    return write(warp[in.operand[0]], lanes, [=](u64 l) { return ayes & members[l]; });
  u32 carried = 0;
  EACH_ACTIVE(l, lanes) {
    const bool holds =
        kMode == Vote::kAny ? (ayes & members[l]) != 0 : (lanes & ~ayes & members[l]) == 0;
    carried |= u32{holds} << l;
  }
  write_predicate(warp, in.operand[0], lanes, carried);
}

void meet(const Instruction& in, Warp& warp, u32 lanes) {
  require_members(in, warp, lanes, warp[in.operand[0]]);
}

}  // namespace

Handler decode_between_lanes(const Statement& statement, Instruction& in) {
  const std::string_view opcode = statement.opcode;
  if (opcode.starts_with("shfl") && statement.packed_first == 1) {
    std::shift_right(in.operand.begin() + 1, in.operand.end(), 1);
    in.operand[1] = kDiscarded;
  }
  if (opcode == "shfl.sync.up.b32") return shuffle<Shuffle::kUp>;
  if (opcode == "shfl.sync.down.b32") return shuffle<Shuffle::kDown>;
  if (opcode == "shfl.sync.idx.b32") return shuffle<Shuffle::kIndex>;
  if (opcode == "vote.sync.all.pred") return vote<Vote::kAll>;
  if (opcode == "vote.sync.any.pred") return vote<Vote::kAny>;
  if (opcode == "vote.sync.ballot.b32" || opcode == "vote.ballot.sync.b32")
    return vote<Vote::kBallot>;
  if (opcode == "bar.warp.sync") return meet;
  return nullptr;
}

}  // namespace ptx
