#include "ptx.h"

#include <algorithm>
#include <cstring>
#include <unordered_map>

namespace fake {

namespace {

constexpr int kInvalidPtx = 218;
constexpr uint64_t kPoison = 0xdeadbeefdeadbeef;

[[noreturn]] void refuse(const std::string &why) {
    throw Failure(kInvalidPtx, "PTX: " + why);
}

std::vector<std::string> split(const std::string &text, const char *separators) {
    std::vector<std::string> words;
    for (size_t at = 0; (at = text.find_first_not_of(separators, at)) != std::string::npos;) {
        const size_t end = std::min(text.find_first_of(separators, at), text.size());
        words.push_back(text.substr(at, end - at));
        at = end;
    }
    return words;
}

template <typename Value>
bool look_up(const std::map<std::string, Value> &table, const std::string &key, Value &value) {
    const auto found = table.find(key);
    if (found != table.end()) value = found->second;
    return found != table.end();
}

bool read_type(Instruction &instruction, const std::string &word) {
    const bool integer = word.size() > 1 && strchr("bsu", word[0]) && isdigit(word[1]);
    if (!integer && word != "pred") return false;
    const bool first = !instruction.bits;
    instruction.source_bits = static_cast<uint8_t>(integer ? std::stoi(word.substr(1)) : 1);
    instruction.source_signed = word[0] == 's';
    if (first)
        instruction.bits = instruction.source_bits,
        instruction.is_signed = instruction.source_signed;
    return true;
}

Instruction read_opcode(const std::string &opcode) {
    static const std::map<std::string, Op> ops = {
        {"mov", Op::mov},     {"cvta", Op::mov},      {"cvt", Op::cvt},     {"add", Op::add},
        {"sub", Op::sub},     {"mul", Op::mul},       {"mad", Op::mad},     {"div", Op::div},
        {"rem", Op::rem},     {"neg", Op::neg},       {"min", Op::min},     {"max", Op::max},
        {"and", Op::bit_and}, {"or", Op::bit_or},     {"xor", Op::bit_xor}, {"not", Op::bit_not},
        {"lop3", Op::lop3},   {"shl", Op::shl},       {"shr", Op::shr},     {"shf", Op::shf},
        {"prmt", Op::prmt},   {"brev", Op::brev},     {"bfe", Op::bfe},     {"bfi", Op::bfi},
        {"clmad", Op::clmad}, {"setp", Op::setp},     {"selp", Op::selp},   {"ld", Op::ld},
        {"st", Op::st},       {"atom", Op::atom_min}, {"bra", Op::bra},     {"bar", Op::bar},
        {"ret", Op::ret},     {"red", Op::atom_min}};
    static const std::map<std::string, Space> spaces = {{"global", Space::global},
                                                        {"shared", Space::shared},
                                                        {"local", Space::local},
                                                        {"param", Space::param}};
    static const std::map<std::string, Variant> variants = {
        {"lo", Variant::lo}, {"hi", Variant::hi},  {"wide", Variant::wide}, {"eq", Variant::eq},
        {"ne", Variant::ne}, {"lt", Variant::lt},  {"le", Variant::le},     {"gt", Variant::gt},
        {"ge", Variant::ge}, {"l", Variant::left}, {"r", Variant::right}};
    static const std::vector<std::string> harmless = {"cvta.to",  "ld.nc",    "bra.uni", "bar.sync",
                                                      "atom.min", "shf.wrap", "red.min"};
    const std::vector<std::string> words = split(opcode, ".");
    Instruction instruction;
    const bool one_bit = opcode == "mma.sync.aligned.m16n8k256.row.col.s32.b1.b1.s32.and.popc";
    if (one_bit || opcode == "mma.sync.aligned.m16n8k32.row.col.s32.u8.u8.s32") {
        instruction.op = Op::mma, instruction.source_bits = one_bit ? 1 : 8;
        return instruction;
    }
    if (words.empty() || !look_up(ops, words[0], instruction.op))
        refuse("unknown opcode " + opcode);
    for (auto word = words.begin() + 1; word != words.end(); ++word) {
        if (*word == "v2" || *word == "v4")
            instruction.vector = *word == "v2" ? 2 : 4;
        else if (!read_type(instruction, *word) && !look_up(spaces, *word, instruction.space) &&
                 !look_up(variants, *word, instruction.variant) &&
                 std::find(harmless.begin(), harmless.end(), words[0] + "." + *word) ==
                     harmless.end())
            refuse("unknown modifier in " + opcode);
    }
    if (instruction.op == Op::atom_min && opcode != words[0] + ".global.min.u64")
        refuse("unknown opcode " + opcode);
    if (instruction.op == Op::setp && instruction.variant < Variant::eq)
        refuse("unknown comparison in " + opcode);
    return instruction;
}

class KernelParser {
  public:
    explicit KernelParser(Kernel &parsed) : kernel(parsed) {
        kernel.registers = {0, 1};
        kernel.registers.resize(kSpecials);
    }

    void read_heading(const std::vector<std::string> &words) {
        kernel.name = words.at(0);
        for (size_t i = 1; i < words.size(); i++) {
            if (words[i] == ".maxntid")
                kernel.most_threads = static_cast<unsigned>(std::stoul(words.at(i + 1)));
            if (words[i] == ".b8")
                declare(words.at(i + 1), std::stoul(words.at(i + 2)), window_of(Space::param),
                        kernel.parameter_size);
        }
    }

    void read_body(const std::string &body) {
        for (std::string statement : split(body, ";")) {
            for (size_t colon = 0; (colon = statement.find(':')) != std::string::npos;
                 statement.erase(0, colon + 1))
                labels[split(statement.substr(0, colon), " \t\n{}").at(0)] = kernel.code.size();
            read_statement(statement);
        }
        kernel.code.emplace_back();
        for (const auto &[index, label] : branches) {
            if (!labels.count(label)) refuse("unknown label " + label);
            kernel.code[index].offset = static_cast<int64_t>(labels[label]);
        }
    }

  private:
    Kernel &kernel;
    std::unordered_map<std::string, uint32_t> slots = {
        {"%tid.x", kThread},   {"%ntid.x", kThreads}, {"%ctaid.x", kBlockX},
        {"%ctaid.y", kBlockY}, {"%ctaid.z", kBlockZ}, {"%nctaid.x", kBlocks}};
    std::unordered_map<std::string, size_t> declared,
        labels; // how many registers a name stands for; instructions
    std::vector<std::pair<size_t, std::string>> branches;

    uint32_t new_slot(const std::string &name, uint64_t value) {
        kernel.registers.push_back(value);
        return slots[name] = static_cast<uint32_t>(kernel.registers.size() - 1);
    }

    void declare(const std::string &name, size_t size, uint64_t window, size_t &used) {
        used = (used + 15) / 16 * 16;
        new_slot(name, window + used);
        used += size;
    }

    uint32_t slot_of(const std::string &name) {
        const auto found = slots.find(name);
        if (found != slots.end()) return found->second;
        if (isdigit(name[0]) || name[0] == '-')
            return new_slot(name, std::stoull(name, nullptr, 0));
        if (name == "_") return new_slot(name, kPoison);
        const size_t stem = name.find_last_not_of("0123456789") + 1;
        if (!declared.count(name) &&
            (stem == name.size() ||
             std::stoul(name.substr(stem)) >= declared[name.substr(0, stem) + "<"]))
            refuse("undeclared name " + name);
        return new_slot(name, kPoison);
    }

    void read_directive(const std::vector<std::string> &words) {
        if (words[0] == ".local")
            return declare(words.at(4), std::stoul(words.at(5)), window_of(Space::local),
                           kernel.local_size);
        // Shared addresses are 32 bits wide, so their window is added on access.
        if (words[0] == ".shared")
            return declare(words.at(4), std::stoul(words.at(5)), 0, kernel.shared_size);
        if (words[0] != ".reg" && words[0] != ".pragma") refuse("unknown directive " + words[0]);
        for (size_t i = 2; words[0] == ".reg" && i < words.size(); i++) {
            const size_t bracket = words[i].find('<');
            if (bracket == std::string::npos)
                declared[words[i]] = 1;
            else
                declared[words[i].substr(0, bracket + 1)] =
                    std::stoul(words[i].substr(bracket + 1));
        }
    }

    // Loads, stores and atomics keep their address in the last operand.
    void read_operands(Instruction &instruction, const std::string &statement,
                       std::vector<std::string> words) {
        const size_t bracket = statement.find('[');
        if (bracket != std::string::npos) {
            const std::string address =
                statement.substr(bracket + 1, statement.find(']') - bracket - 1);
            const std::vector<std::string> terms = split(address, "+");
            instruction.operands[4] = slot_of(terms.at(0));
            instruction.offset = terms.size() > 1 ? std::stoll(terms[1]) : 0;
            // red is atom without a result.
            if (instruction.op == Op::atom_min && words.size() == 2)
                words.insert(words.begin(), "_");
            words.erase(words.begin() + (instruction.op == Op::st ? 0 : instruction.vector));
        }
        if (words.size() > instruction.operands.size()) refuse("too many operands in " + statement);
        for (size_t i = 0; i < words.size(); i++) instruction.operands[i] = slot_of(words[i]);
        if (instruction.op == Op::mov && words.size() == 3)
            instruction.op = statement.rfind('{') < statement.find(',') ? Op::unpack : Op::pack;
        else if (instruction.op == Op::mov && words.size() != 2)
            refuse("unknown form of " + statement);
    }

    void read_fragments(Instruction &instruction, const std::vector<std::string> &words) {
        if (words.size() != 14) refuse("mma needs 14 operands");
        Fragments registers{};
        for (size_t i = 0; i < 4; i++)
            registers.d[i] = slot_of(words[i]), registers.a[i] = slot_of(words[4 + i]),
            registers.b[i % 2] = slot_of(words[8 + i % 2]), registers.c[i] = slot_of(words[10 + i]);
        instruction.offset = static_cast<int64_t>(kernel.fragments.size());
        kernel.fragments.push_back(registers);
    }

    void read_statement(const std::string &statement) {
        std::vector<std::string> words = split(statement, " \t\n,{}[]");
        if (words.empty()) return;
        if (words[0][0] == '.') return read_directive(words);
        const std::string guard = words[0][0] == '@' ? words[0] : "";
        Instruction instruction = read_opcode(words.at(guard.empty() ? 0 : 1));
        words.erase(words.begin(), words.begin() + (guard.empty() ? 1 : 2));
        instruction.negated = guard.size() > 1 && guard[1] == '!';
        if (!guard.empty()) instruction.guard = slot_of(guard.substr(instruction.negated ? 2 : 1));
        kernel.has_barrier |= instruction.op == Op::bar || instruction.op == Op::mma;
        if (instruction.op == Op::bra)
            branches.emplace_back(kernel.code.size(), words.at(0));
        else if (instruction.op == Op::mma)
            read_fragments(instruction, words);
        else
            read_operands(instruction, statement, words);
        kernel.code.push_back(instruction);
    }
};

Module parse_module(const std::string &text) {
    const std::string entry = ".visible .entry";
    size_t at = text.find(entry);
    const std::vector<std::string> heading = split(text.substr(0, at), " \t\n._");
    if (heading.size() != 9 || heading[0] != "version" || heading[3] != "target" ||
        heading[8] != "64")
        refuse("unknown module heading");
    if (std::any_of(text.begin(), text.end(), [](char c) { return c & 0x80; }))
        refuse("a byte that is not ASCII");
    Module module{static_cast<unsigned>(10 * std::stoi(heading[1]) + std::stoi(heading[2])),
                  static_cast<unsigned>(std::stoi(heading[5])),
                  {}};
    while (at != std::string::npos) {
        const size_t start = at + entry.size(), body = text.find('{', start);
        at = text.find(entry, start);
        Kernel kernel;
        KernelParser parser(kernel);
        parser.read_heading(split(text.substr(start, body - start), " \t\n,()[]"));
        parser.read_body(text.substr(body, at - body));
        module.kernels[kernel.name] = kernel;
    }
    return module;
}

} // namespace

Module parse(const std::string &text) {
    try {
        return parse_module(text);
    } catch (const std::logic_error &failure) {
        refuse(failure.what());
    }
}

} // namespace fake
