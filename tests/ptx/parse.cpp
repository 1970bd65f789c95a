// From a module's text to one kernel's instructions.
#include <algorithm>
#include <map>
#include <utility>

#include "tests/ptx/tokens.hpp"

namespace ptx {
namespace {

std::size_t round_up(std::size_t size, std::size_t multiple) {
  return (size + multiple - 1) / multiple * multiple;
}

struct Variable {
  std::string_view name;
  std::size_t alignment = 0;
  std::size_t size = 0;
};

/// Such as `.align 8 .b8 name[24]`.
Variable read_variable(Tokens& tokens) {
  Variable variable;
  if (tokens.accept(".align")) variable.alignment = tokens.number();
  variable.size = std::stoul(std::string(tokens.take().substr(2))) / 8;
  variable.alignment = std::max(variable.alignment, variable.size);
  variable.name = tokens.take();
  if (tokens.accept("[")) {
    variable.size *= tokens.peek() == "]" ? 0 : tokens.number();
    tokens.expect("]");
  }
  return variable;
}

class Parser {
 public:
  Parser(std::string_view module, std::size_t at) : module_(module), tokens_(module, at) {}

  Kernel parse() {
    kernel_.name = tokens_.take();
    read_header();
    scopes_.emplace_back().names = {{"%tid.x", kTid},          {"%ntid.x", kNtid},
                                    {"%ctaid.x", kCtaid},      {"%nctaid.x", kNctaid},
                                    {"%laneid", kLaneId},      {"%lanemask_le", kLanesLe},
                                    {"%lanemask_ge", kLanesGe}};
    do read_statement();
    while (scopes_.size() > 1);
    for (const auto& [pc, label] : branches_) kernel_.code[pc].target = labels_.at(label);
    find_rejoins(kernel_.code);
    kernel_.dynamic_shared_at = std::max(kernel_.dynamic_shared_at, kernel_.static_shared);
    return std::move(kernel_);
  }

 private:
  struct Scope {
    std::map<std::string_view, u32> names;
    std::map<std::string_view, bool> families;  // Such as %p<9>, and whether they are predicates.
  };

  void read_header() {
    for (tokens_.expect("("); !tokens_.accept(")"); tokens_.accept(",")) {
      tokens_.expect(".param");
      const Variable variable = read_variable(tokens_);
      const std::size_t offset = round_up(kernel_.parameter_bytes, variable.alignment);
      kernel_.parameters.push_back({offset, variable.size});
      kernel_.parameter_bytes = offset + variable.size;
      symbols_[variable.name] = offset;
    }
    while (tokens_.peek() != "{") {
      if (tokens_.accept(".minnctapersm")) {
        tokens_.number();
        continue;
      }
      tokens_.expect(".maxntid");
      kernel_.most_threads = tokens_.number();
      while (tokens_.accept(",")) kernel_.most_threads *= tokens_.number();
    }
  }

  void read_statement() {
    if (tokens_.accept("{")) return void(scopes_.emplace_back());
    if (tokens_.accept("}")) return scopes_.pop_back();
    if (tokens_.accept(".reg")) return read_registers();
    if (tokens_.accept(".pragma")) {
      while (tokens_.take() != ";") continue;
    } else if (tokens_.accept(".shared")) {
      if (!kernel_.code.empty()) tokens_.fail("shared memory is declared late");
      const Variable variable = read_variable(tokens_);
      symbols_[variable.name] = round_up(kernel_.static_shared, variable.alignment);
      kernel_.static_shared = symbols_[variable.name] + variable.size;
      tokens_.expect(";");
    } else if (tokens_.peek().starts_with('$')) {
      labels_[tokens_.take()] = kernel_.code.size();
      tokens_.expect(":");
    } else {
      read_instruction();
    }
  }

  void read_registers() {
    const bool predicate = tokens_.take() == ".pred";
    do {
      const std::string_view name = tokens_.take();
      if (tokens_.accept("<")) {
        tokens_.number();
        tokens_.expect(">");
        scopes_.back().families[name] = predicate;
      } else {
        scopes_.back().names[name] = fresh(predicate);
      }
    } while (tokens_.accept(","));
    tokens_.expect(";");
  }

  void read_instruction() {
    Instruction instruction;
    instruction.line = tokens_.line();
    const char* start = tokens_.peek().data();
    if (tokens_.accept("@")) {
      instruction.guard_flip = tokens_.accept("!") ? kAllLanes : 0;
      instruction.guard = read_value();
    }
    Statement statement{tokens_.take(), {}};
    for (bool first = true; tokens_.peek() != ";"; first = false, tokens_.accept(",")) {
      read_operand(statement);
      if (first) statement.packed_first = statement.operands.size();
    }
    kernel_.text.emplace_back(start, tokens_.take().data());
    if (statement.operands.size() > instruction.operand.size() || !decode(statement, instruction))
      tokens_.fail("unknown instruction: " + kernel_.text.back());
    kernel_.code.push_back(instruction);
  }

  void read_operand(Statement& statement) {
    if (tokens_.accept("{")) {
      for (; !tokens_.accept("}"); tokens_.accept(",")) statement.operands.push_back(read_value());
    } else if (tokens_.accept("[")) {
      statement.operands.push_back(read_value());
      if (tokens_.accept("+")) statement.offset = tokens_.number();
      tokens_.expect("]");
    } else if (tokens_.peek().starts_with('$')) {
      branches_.emplace_back(kernel_.code.size(), tokens_.take());
    } else if (statement.opcode == "mov.pred" && !is_name(tokens_.peek())) {
      statement.operands.push_back(tokens_.number() != 0 ? kTrue : kFalse);
    } else {
      do statement.operands.push_back(read_value());
      while (tokens_.accept("|"));
    }
  }

  static bool is_name(std::string_view word) { return word != "-" && !std::isdigit(word[0]); }

  u32 read_value() {
    if (!is_name(tokens_.peek())) return constant(tokens_.number());
    const std::string_view name = tokens_.take();
    const std::string_view family = name.substr(0, name.find_last_not_of("0123456789") + 1);
    for (std::size_t depth = scopes_.size(); depth-- > 0;) {
      auto* scope = &scopes_[depth];
      if (scope->names.contains(name)) return scope->names[name];
      if (scope->families.contains(family))
        return scope->names[name] = fresh(scope->families[family]);
    }
    if (!symbols_.contains(name)) find_dynamic_shared(name);
    return constant(symbols_[name]);
  }

  void find_dynamic_shared(std::string_view name) {
    constexpr std::string_view kLead = ".extern .shared";
    for (std::size_t at = 0; (at = module_.find(kLead, at)) != module_.npos;) {
      Tokens tokens(module_, at += kLead.size());
      const Variable variable = read_variable(tokens);
      if (variable.name != name) continue;
      symbols_[name] = kernel_.dynamic_shared_at =
          round_up(kernel_.static_shared, variable.alignment);
      return;
    }
    tokens_.fail("unknown name " + std::string(name));
  }

  u32 fresh(bool predicate) { return predicate ? kernel_.predicates++ : kernel_.registers++; }

  u32 constant(u64 value) {
    if (!constants_.contains(value))
      kernel_.constants.emplace_back(constants_[value] = fresh(false), value);
    return constants_[value];
  }

  std::string_view module_;
  Tokens tokens_;
  Kernel kernel_;
  std::vector<Scope> scopes_;
  std::map<std::string_view, u64> symbols_;
  std::map<u64, u32> constants_;
  std::map<std::string_view, u32> labels_;
  std::vector<std::pair<u32, std::string_view>> branches_;
};

}  // namespace

Kernel parse_kernel(std::string_view module, const std::string& name) {
  constexpr std::string_view kLead = ".entry ";
  const std::size_t at = module.find(std::string(kLead) + name + "(");
  if (at == module.npos) die("no PTX for " + name);
  return Parser(module, at + kLead.size()).parse();
}

}  // namespace ptx
