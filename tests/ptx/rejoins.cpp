// Where the lanes that part at a branch meet again: at its nearest post-dominator, which is found
// by the iteration of Cooper, Harvey and Kennedy (2001) on the reversed graph of the control flow.
#include <algorithm>
#include <utility>

#include "tests/ptx/kernel.hpp"

namespace ptx {
namespace {

constexpr u32 kNone = ~u32{0};

/// An instruction is a node, and one more node stands for the kernel's end.
struct FlowGraph {
  explicit FlowGraph(const std::vector<Instruction>& code)
      : end(code.size()), successors(end + 1), predecessors(end + 1) {
    for (u32 pc = 0; pc < end; ++pc) {
      const bool leaves = code[pc].flow == Flow::kBranch || code[pc].flow == Flow::kExit;
      if (code[pc].flow == Flow::kBranch) link(pc, code[pc].target);
      if (!leaves || code[pc].guard != kTrue) link(pc, pc + 1);
      if (successors[pc].empty()) link(pc, end);
    }
  }

  void link(u32 from, u32 to) {
    successors[from].push_back(to);
    predecessors[to].push_back(from);
  }

  /// Returns the nodes in the postorder of a search backwards from the end.
  [[nodiscard]] std::vector<u32> postorder() const {
    std::vector<u32> order;
    std::vector<u32> edges_followed(end + 1);
    std::vector<bool> seen(end + 1);
    seen[end] = true;
    for (std::vector<u32> stack{end}; !stack.empty();) {
      const u32 node = stack.back();
      if (edges_followed[node] == predecessors[node].size()) {
        order.push_back(node);
        stack.pop_back();
      } else if (const u32 next = predecessors[node][edges_followed[node]++]; !seen[next]) {
        seen[next] = true;
        stack.push_back(next);
      }
    }
    return order;
  }

  u32 end;
  std::vector<std::vector<u32>> successors;
  std::vector<std::vector<u32>> predecessors;
};

std::vector<u32> post_dominators(const FlowGraph& graph) {
  const std::vector<u32> order = graph.postorder();
  std::vector<u32> rank(graph.end + 1, kNone);
  for (u32 place = 0; place < order.size(); ++place) rank[order[place]] = place;
  std::vector<u32> dominator(graph.end + 1, kNone);
  dominator[graph.end] = graph.end;
  for (bool changed = true; std::exchange(changed, false);) {
    for (auto node = order.rbegin() + 1; node != order.rend(); ++node) {
      u32 common = kNone;
      for (u32 other : graph.successors[*node]) {
        if (dominator[other] == kNone) continue;
        if (common == kNone) common = other;
        while (common != other) {
          u32& lower = rank[common] < rank[other] ? common : other;
          lower = dominator[lower];
        }
      }
      changed |= std::exchange(dominator[*node], common) != common;
    }
  }
  return dominator;
}

}  // namespace

void find_rejoins(std::vector<Instruction>& code) {
  // As on a GPU, lanes that branch to an exit are not waited for.
  for (Instruction& branch : code) {
    if (branch.flow == Flow::kBranch && code[branch.target].flow == Flow::kExit &&
        code[branch.target].guard == kTrue)
      branch.flow = Flow::kExit;
  }
  const FlowGraph graph(code);
  const std::vector<u32> dominator = post_dominators(graph);
  for (u32 pc = 0; pc < graph.end; ++pc) code[pc].rejoin = std::min(dominator[pc], graph.end);
}

}  // namespace ptx
