// An interpreter of the PTX that nvcc makes of the kernels, which lets the tests execute that code
// without a GPU. This header has a decoded kernel and the state of the warps that run it.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace ptx {

using u32 = std::uint32_t;
using u64 = std::uint64_t;

inline constexpr unsigned kLanes = 32;
inline constexpr u32 kAllLanes = ~u32{0};
/// Fresh memory and registers are filled with this byte: a NaN, and an index far out of bounds.
inline constexpr int kPoison = 0xFF;

/// Prints the message and ends the process with status 70.
[[noreturn]] void die(const std::string& message);

/// A register of any width, in every lane.
struct alignas(64) Register {
  u64 lane[kLanes];
};

/// Every kernel's first registers, and first predicates.
enum Special : u32 { kTid, kNtid, kCtaid, kNctaid, kLaneId, kLanesLe, kLanesGe, kSpecials };
enum FixedPredicate : u32 { kFalse, kTrue, kDiscarded, kFixedPredicates };

/// What an instruction is counted as. Moves are those that ptxas mostly removes.
enum Unit { kMove, kPlain, kDivide, kDouble, kSlowDouble, kGlobal, kShared, kUnits };

enum class Flow { kNext, kBranch, kExit, kBarrier, kBarrierOr };

struct Warp;

struct Instruction {
  void (*run)(const Instruction&, Warp&, u32 lanes) = nullptr;
  Flow flow = Flow::kNext;
  Unit unit = kPlain;
  u32 guard = kTrue;
  u32 guard_flip = 0;
  /// Registers or predicates, in the order written. A constant has a register of its own.
  std::array<u32, 6> operand{};
  std::int64_t offset = 0;
  u32 target = 0;
  u32 rejoin = 0;  // Where lanes that part here meet again.
  u32 line = 0;
};

struct Parameter {
  std::size_t offset;
  std::size_t size;
};

struct Kernel {
  std::string name;
  std::vector<Instruction> code;
  std::vector<std::string> text;  // Of each instruction.
  std::vector<Parameter> parameters;
  std::size_t parameter_bytes = 0;
  std::size_t static_shared = 0;
  std::size_t dynamic_shared_at = 0;
  std::size_t most_threads = 1024;
  u32 registers = kSpecials;
  u32 predicates = kFixedPredicates;
  std::vector<std::pair<u32, u64>> constants;
  std::vector<std::unique_ptr<Register[]>> spare_files;
};

struct Counts {
  std::array<u64, kUnits> instructions{};  // Of whole warps.
  u64 lanes = 0;                           // Active ones, summed over those.
  u64 sectors = 0;                         // Of 32 bytes, summed over global accesses.
  u64 wavefronts = 0;  // Passes through shared memory's 32 banks, summed over shared accesses.
  u64 chain = 0;       // The most instructions of one block that must follow one another.
};

/// Those of the calling thread's last launch.
extern thread_local Counts last_counts;

struct Launch {
  Kernel& kernel;
  u32 blocks;
  u32 threads;
  std::vector<char> parameters;
  std::vector<char> shared;
  /// Takes blocks and warps last first.
  bool blocks_reversed;
  bool warps_reversed;
  Counts counts{};
};

struct Warp {
  /// Lanes that run together from `pc` until they reach `rejoin`.
  struct Path {
    u32 pc;
    u32 rejoin;
    u32 lanes;
  };

  [[nodiscard]] u64* operator[](u32 index) const { return registers[index].lane; }
  [[noreturn]] void fault(const Instruction& at, unsigned lane, const std::string& what) const;

  Launch* launch = nullptr;
  std::unique_ptr<Register[]> registers;
  std::vector<u32> predicates;
  std::vector<Path> paths;
  u32 alive = 0;
};

/// An instruction as written. Braces, bars and brackets are gone, and names are resolved.
struct Statement {
  std::string_view opcode;
  std::vector<u32> operands;
  std::size_t packed_first = 0;  // How many of them the first operand's braces or bar held.
  std::int64_t offset = 0;
};

Kernel parse_kernel(std::string_view module, const std::string& name);
/// Sets each branch's `rejoin`.
void find_rejoins(std::vector<Instruction>& code);
/// Returns false if the instruction is unknown.
bool decode(const Statement& statement, Instruction& instruction);
void execute(Launch& launch);

}  // namespace ptx
