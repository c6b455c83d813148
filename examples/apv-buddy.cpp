// Yang and Lam's atomic predicates on BuDDy, the paper's BDD library, as a contender. It does what apv-plain does.
//   apt-get install g++ libbdd-dev
//   g++ -O2 -std=c++17 -o apv-buddy examples/apv-buddy.cpp -lbdd
//   pec-bench bench --engine apv-plain --engine-command apv-buddy=./apv-buddy
#include <bdd.h>

#include <chrono>
#include <cstdlib>
#include <iostream>
#include <limits>
#include <map>
#include <string>
#include <vector>

// Just enough JSON for a request: a value is its text, its items, or its members.
struct Json {
  std::string text;
  std::vector<Json> items;
  std::map<std::string, Json> members;
};

Json parse(const char*& at) {
  Json value;
  if (*at == '"') {
    for (at++; *at != '"'; at++) value.text += *at == '\\' ? *++at : *at;
    at++;
  } else if (*at == '[' || *at == '{') {
    const bool isObject = *at++ == '{';
    while (*at != ']' && *at != '}') {
      Json item = parse(at);
      if (isObject) value.members[item.text] = parse(++at);
      else value.items.push_back(std::move(item));
      if (*at == ',') at++;
    }
    at++;
  } else {
    while (*at != ',' && *at != ']' && *at != '}') value.text += *at++;
  }
  return value;
}

struct Field {
  int firstVariable, bits;
  bool isTernary;
  std::string size;  // Only a set has one.
};

// The values below a bound that is given in decimal. Halving the digits yields its bits, the least significant first.
bdd below(const Field& field, std::string bound) {
  bdd less = bddfalse;
  for (int variable = field.firstVariable + field.bits - 1; variable >= field.firstVariable; variable--) {
    int rest = 0;
    for (char& digit : bound) {
      rest = 10 * rest + (digit - '0');
      digit = static_cast<char>('0' + rest / 2);
      rest %= 2;
    }
    less = rest ? bdd_nithvar(variable) | less : bdd_nithvar(variable) & less;
  }
  return bound.find_first_not_of('0') == std::string::npos ? less : bddtrue;
}

bdd encode(const Field& field, const Json& value) {
  bdd set = field.isTernary ? bddtrue : bddfalse;
  for (int bit = static_cast<int>(value.text.size()) - 1; bit >= 0; bit--) {
    if (value.text[bit] == '1') set &= bdd_ithvar(field.firstVariable + bit);
    if (value.text[bit] == '0') set &= bdd_nithvar(field.firstVariable + bit);
  }
  for (size_t i = 0; i < value.items.size(); i += 2) {
    set |= below(field, value.items[i + 1].text) - below(field, value.items[i].text);
  }
  return set;
}

// The same variable order as the built-in engines: the ternary fields first.
std::vector<Field> fieldsOf(std::vector<Json>& layout, int& variables) {
  std::vector<Field> fields;
  for (Json& field : layout) {
    const std::string& type = field.members["type"].text;
    const bool isTernary = type == "ip_prefix" || type == "optional" || type == "tbv";
    fields.push_back({0, std::stoi(field.members["bits"].text), isTernary, field.members["size"].text});
  }
  for (const bool isTernary : {true, false}) {
    for (Field& field : fields) {
      if (field.isTernary != isTernary) continue;
      field.firstVariable = variables;
      variables += field.bits;
    }
  }
  return fields;
}

void refine(std::vector<bdd>& atoms, const bdd& predicate) {
  for (size_t i = 0, count = atoms.size(); i < count; i++) {
    const bdd inside = atoms[i] & predicate;
    if (inside == bddfalse || inside == atoms[i]) continue;
    atoms[i] -= predicate;
    atoms.push_back(inside);
  }
}

int main() {
  std::string line;
  if (!std::getline(std::cin, line)) return EXIT_FAILURE;
  const char* at = line.c_str();
  Json request = parse(at);
  const std::vector<Json>& matches = request.members["matches"].items;
  int variables = 0;
  const std::vector<Field> fields = fieldsOf(request.members["layout"].items, variables);

  const auto start = std::chrono::steady_clock::now();
  bdd_init(1 << 18, 1 << 16);
  bdd_setmaxincrease(1 << 26);
  bdd_gbc_hook(nullptr);  // It would print to standard output, which belongs to the protocol.
  bdd_setvarnum(variables);
  std::vector<bdd> atoms{bddtrue};
  for (const Field& field : fields) {
    if (!field.size.empty()) atoms[0] &= below(field, field.size);
  }
  for (size_t done = 0; done < matches.size(); done++) {
    if (done % (1 + matches.size() / 256) == 0) {
      std::cout << R"({"progress":{"unit":"matches","done":)" << done << R"(,"total":)" << matches.size()
                << R"(,"found":)" << atoms.size() << "}}" << std::endl;
    }
    bdd predicate = bddtrue;
    for (size_t f = fields.size(); f-- > 0;) predicate &= encode(fields[f], matches[done].items[f]);
    refine(atoms, predicate);
  }
  const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;

  std::cout << R"({"atoms":)" << atoms.size() << R"(,"buildSeconds":)" << seconds.count() << "}" << std::endl;
  std::cin.ignore(std::numeric_limits<std::streamsize>::max());  // Stay until the harness has read our memory.
}
